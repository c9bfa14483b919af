"""Plans and applies fixes without a server."""

from boundwise_lsp.fixes.planner import Planner
from boundwise_lsp.fixes.trial import tried
from boundwise_lsp.text import Text


def planner_for(session, path, text, checks):
    session.set_buffer(path, text)
    return Planner(Text(text), session.program([path]), checks)


def tried_planner(session, path, text, checks):
    """The planner and the checks, with the guards that their trial left them."""

    def analyze(fixed):
        session.set_buffer(path, fixed)
        return session.analyze([path])

    planner = planner_for(session, path, text, checks)
    guards = tried(planner, checks, analyze)
    return planner.with_guards(guards), [check._replace(guard=guards.get(check, ())) for check in checks]
