from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from boundwise.source.span import Span
from boundwise_lsp.settings import EditorSettings, read_settings
from boundwise_lsp.text import LineMap, Text
from boundwise_lsp.views.markup import Markup


def test_only_cr_and_lf_end_a_line():
    text = Text("a\fb\u2028c\r\nd\re\n")
    assert text.lines == ["a\fb\u2028c", "d", "e", ""]
    assert text.location(text.offset(3, 1)) == (3, 1)
    assert text.newline == "\r\n"


def test_columns_in_each_encoding():
    text = Text("é😀x")
    assert [text.units(1, 3, encoding) for encoding in ("utf-8", "utf-16", "utf-32")] == [6, 3, 2]
    assert [text.column(1, units, "utf-16") for units in range(6)] == [1, 2, 2, 3, 4, 4]


@given(*[st.lists(st.sampled_from("abcdef"), min_size=1, max_size=12)] * 2)
def test_a_followed_line_has_the_same_text_and_order(old, new):
    moves = LineMap(Text("\n".join(old)), Text("\n".join(new)))
    pairs = [(n, moves.follow(Span("f", n, 1, n, 2))) for n in range(1, len(old) + 1)]
    kept = [(n, span.line) for n, span in pairs if span]
    assert all(old[before - 1] == new[after - 1] for before, after in kept)
    assert [after for _, after in kept] == sorted({after for _, after in kept})


def test_lines_between_two_edits_are_followed():
    moves = LineMap(Text("a\nb\nc\nd"), Text("new\na\nb\nchanged\nd"))
    assert moves.follow(Span("f", 1, 1, 2, 2)) == Span("f", 2, 1, 3, 2)
    assert moves.follow(Span("f", 2, 1, 4, 2)) is None


def test_markdown_shows_user_text_as_it_is():
    page = Markup(markdown=True)
    plain = "0 <= 2 * i < \\length(my_row) && v[i] is in [0, 7]"
    assert page.prose(plain) == plain
    assert page.prose("'*p' isn't in 'v[i]'") == "`*p` isn't in `v[i]`"
    assert page.code("c == '`'") == "`` c == '`' ``"
    page.listing(['s == "```"'])
    assert str(page) == '````c\ns == "```"\n````'


@given(st.lists(st.sampled_from([*"ab1 *_`~[]()<>&;#!\\:/=", "amp", "http", "<b>", "](x)"]), max_size=12))
def test_no_text_is_read_as_markup(pieces):
    text = f"is {''.join(pieces)}".strip()
    (inline,) = MarkdownIt().enable("strikethrough").parseInline(Markup(markdown=True).prose(text))
    assert [(token.type, token.content) for token in inline.children] == [("text", text)]


def test_settings_are_split_between_server_and_analyzer():
    given_ = {"showProofs": "inlay", "code_lens": "no", "buildDir": "out", "target": "", "serverPath": "/x"}
    settings, complaints = read_settings({"boundwise": given_})
    assert settings == EditorSettings(show_proofs="inlay", analysis='{"build_dir": "out"}')
    assert complaints == ["the setting 'code_lens' must be true or false, not \"no\""]
