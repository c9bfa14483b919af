"""Plans and applies fixes without a server."""

from boundwise_lsp.fixes.planner import Planner
from boundwise_lsp.text import Text


def planner_for(session, path, text, checks):
    session.set_buffer(path, text)
    return Planner(Text(text), session.program([path]), checks)


def applied(text, fix):
    for offset, inserted in reversed(fix.edits):
        text = text[:offset] + inserted + text[offset:]
    return text
