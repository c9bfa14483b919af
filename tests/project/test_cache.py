import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from boundwise import Session, Settings, analyze
from boundwise.project import report_cache
from boundwise.report.build import Analyzer
from boundwise.source.cache_folder import cache_folder, load_entry, store_entry
from project.scratch import open_checks, write

SOURCE = """\
#include "size.h"
#if __has_include("extra.h")
#define LAST 9
#else
#define LAST 3
#endif
int table[SIZE];
int get(void) {
    return table[LAST];
}
"""


@pytest.fixture(autouse=True)
def analyses(here, monkeypatch):
    """One item for each time that the analyzer really ran."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(here / ".cache"))
    write({"a.c": SOURCE, "inc/size.h": "#define SIZE 4\n", "boundwise.toml": 'flags = ["-Iinc"]\n'})
    runs, real = [], Analyzer.analyze
    monkeypatch.setattr(Analyzer, "analyze", lambda *a, **k: runs.append(1) or real(*a, **k))
    return runs


def entries(part="reports"):
    return sorted(Path(cache_folder(part)).glob("*"))


def test_a_second_run_is_served_from_disk(analyses):
    settings = Settings(observe=True)
    assert analyze("a.c", settings) == analyze("a.c", settings)
    assert len(analyses) == 1


def test_without_the_cache_nothing_is_read_or_written(analyses):
    analyze("a.c", cache=False)
    assert entries() == []
    analyze("a.c")
    analyze("a.c", cache=False)
    assert len(analyses) == 3


@pytest.mark.parametrize(
    "change",
    [
        {"a.c": "\n" + SOURCE},
        {"inc/size.h": "#define SIZE 2\n"},
        {"size.h": "#define SIZE 2\n"},
        {"extra.h": ""},
        {"boundwise.toml": 'flags = ["-Iinc"]\neffort = "fast"'},
        {"boundwise.toml": 'flags = ["-Iinc"]\ntarget = "msp430"'},
    ],
    ids=["moved", "header", "shadowed", "appeared", "setting", "target"],
)
def test_any_change_is_a_miss(change, analyses):
    analyze("a.c")
    write(change)
    report = analyze("a.c")
    assert len(analyses) == 2
    assert report == analyze("a.c", cache=False)


def test_another_build_of_the_product_is_a_miss(analyses, monkeypatch):
    analyze("a.c")
    monkeypatch.setattr(report_cache, "_product", lambda: "another")
    analyze("a.c")
    assert len(analyses) == 2


def test_suppression_is_not_stored(analyses):
    write({"extra.h": ""})
    assert open_checks(analyze("a.c", Settings(disable=["out-of-bounds"]))) == []
    assert open_checks(analyze("a.c")) == [("a.c", 9, "out-of-bounds")]
    assert len(analyses) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-9], lambda data: data.replace(b'"proved"', b'"alarm"')],
    ids=["empty", "cut", "altered"],
)
def test_a_damaged_entry_is_a_miss_and_is_replaced(damage, analyses):
    report = analyze("a.c")
    [entry] = entries()
    entry.write_bytes(damage(entry.read_bytes()))
    assert analyze("a.c") == analyze("a.c") == report
    assert len(analyses) == 2


def test_only_saved_text_is_stored():
    session = Session()
    session.set_buffer("a.c", SOURCE + "int more;\n")
    session.analyze("a.c")
    assert entries() == []
    session.set_buffer("a.c", SOURCE)
    session.analyze("a.c")
    assert len(entries()) == 1


def test_an_unwritable_cache_does_no_harm(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("a.c"))
    assert analyze("a.c") == analyze("a.c", cache=False)


def test_the_least_recently_used_entries_go():
    for age, key in enumerate("abc"):
        store_entry("part", key, "x" * 9_000, limit=30_000)
        os.utime(Path(cache_folder("part"), key), (age, age))
    assert load_entry("part", "a")
    store_entry("part", "d", "x" * 9_000, limit=30_000)
    assert [path.name for path in entries("part")] == ["a", "c", "d"]


def test_an_entry_under_another_key_is_a_miss():
    store_entry("part", "a", 1, limit=10_000)
    entries("part")[0].rename(Path(cache_folder("part"), "b"))
    assert load_entry("part", "b") is None


def test_readers_never_see_half_an_entry():
    def write_and_read(letter):
        store_entry("part", "key", letter * 300_000, limit=1 << 30)
        return load_entry("part", "key")

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, "ab" * 30)) <= {"a" * 300_000, "b" * 300_000}
