"""Seeded edit sequences on a small project, to compare an incremental analysis with a fresh one."""

import random
import re

from boundwise.project.session import Session
from boundwise.project.settings import Settings
from oracles.generator import generate
from oracles.mutation import mutate

_HEADER = """\
#ifndef LIMIT
#define LIMIT 8
#endif
#define SLOT(i) ((i) % LIMIT)
typedef int amount;
enum { STEP = 2 };
struct pool { amount used; int slots[LIMIT]; };
extern struct pool pool;
static inline int clamp(int v)
{
    return v < 0 ? 0 : v > LIMIT - 1 ? LIMIT - 1 : v;
}
int pool_put(int value);
"""
_POOL = """\
#include "pool.h"
struct pool pool = { 1 };
static const int weights[4] = { 1, 2, 3, 4 };
static int weigh(int value)
{
    return 100 / weights[value & 3];
}
int pool_put(int value)
{
    if (pool.used >= LIMIT)
        return -1;
    pool.slots[pool.used] = weigh(value);
    pool.used += STEP;
    return pool.slots[SLOT(clamp(value))];
}
"""
_CALLS = """\
    while (input() > 2)
        shared = pool_put(input());
    shared = pool.slots[clamp(shared)];
"""
_CONFIGURATIONS = (
    "",
    'flags = ["-DLIMIT=5"]',
    'flags = ["-fwrapv", "-funsigned-char"]',
    'pure = ["input"]',
    'effort = "fast"',
    'target = "i386"',
)
_EDITS = (*["slip"] * 5, "move", "indent", "delete", "rename", "silence", "undo", "undo")


class Project:
    """Two units and their header in `folder`. Some edits are saved, and the others stay in buffers."""

    def __init__(self, seed, folder):
        self._random = random.Random(seed)
        self._settings = Settings.from_mapping({"uncalled": seed % 2 == 0})
        main = generate(seed).replace("int main(void) {\n", "int main(void) {\n" + _CALLS)
        if seed % 3 == 2:
            main = main.replace("int main(void)", "int start(void)")
        texts = {"main.c": '#include "pool.h"\n' + main, "pool.c": _POOL, "pool.h": _HEADER}
        self._history = {folder / name: [text] for name, text in texts.items()}
        self._buffers = {}
        for path, (text,) in self._history.items():
            path.write_text(text)
        self._units = [str(path) for path in self._history if path.suffix == ".c"]
        self._configuration = folder / "boundwise.toml"
        self._session = self._new_session(cache=True)

    def _new_session(self, cache):
        session = Session(self._settings, cache=cache)
        for path, text in self._buffers.items():
            session.set_buffer(path, text)
        return session

    def edit(self):
        """Mostly changes a source; now and then the settings, or starts over from the disk cache."""
        chance = self._random.random()
        if chance < 0.08:
            self._configuration.write_text(self._random.choice(_CONFIGURATIONS))
        elif chance < 0.16:
            self._session = self._new_session(cache=True)
        else:
            self._edit_source()

    def _edit_source(self):
        path = self._random.choice(list(self._history))
        history = self._history[path]
        history.append(self._changed(history))
        if self._random.random() < 0.5:
            self._buffers[str(path)] = history[-1]
            self._session.set_buffer(str(path), history[-1])
        else:
            path.write_text(history[-1])
            self._buffers.pop(str(path), None)
            self._session.drop_buffer(str(path))

    def _changed(self, history):
        draw, text = self._random, history[-1]
        lines = text.splitlines(keepends=True)
        at = draw.randrange(len(lines))
        match draw.choice(_EDITS):
            case "slip":
                return mutate(text, draw.random())
            case "move":
                lines.insert(at, draw.choice(("\n", "/* moved */\n", "// one\n// two\n")))
            case "indent":
                lines[at] = "  " + lines[at].replace(" = ", "  =  ")
            case "silence":
                lines[at] = lines[at].rstrip() + " // boundwise: ignore[signed-overflow] checked elsewhere\n"
            case "delete":
                del lines[at]
            case "rename":
                name = draw.choice(re.findall(r"\b(?:[a-z]\d+|value|weigh|v)\b", text) or ["none"])
                return re.sub(rf"\b{name}\b", name + "0", text)
            case _:
                return draw.choice(history)
        return "".join(lines)

    def incremental_report(self):
        return self._session.analyze(self._units)

    def fresh_report(self):
        return self._new_session(cache=False).analyze(self._units)


def first_difference(seed, folder, edits):
    """Describes the first incremental report that is not the fresh one, or gives None."""
    project = Project(seed, folder)
    project.incremental_report()
    for step in range(1, edits + 1):
        project.edit()
        incremental, fresh = project.incremental_report(), project.fresh_report()
        for name in fresh.__dataclass_fields__:
            ours, theirs = getattr(incremental, name), getattr(fresh, name)
            if ours != theirs:
                return f"after edit {step}, {name}: {sorted(map(str, set(ours) ^ set(theirs)))[:2]}"
    return None
