"""The C files that the server's tests open."""

from support import CASES

GAINS = """\
static int gains[8];

int gain_of(unsigned channel)
{
    int offset = 3;
    return gains[channel] / offset;
}

void reset(void)
{
    for (int i = 0; i < 8; i++)
        gains[i] = 0;
}
"""
ALARM = [("out-of-bounds", "gains[channel]")]

FIND = (CASES / "library" / "span.c").read_text().partition("void to_hex")[0]
