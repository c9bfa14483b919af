import codecs

import pytest

from boundwise import Effort, Kind, Settings, SettingsError
from boundwise.project.targets import target_named, triple_of
from project.scratch import unit, write


def test_values_are_converted():
    settings = Settings.from_mapping(
        {"flags": "-DA='x y' -I inc", "effort": "deep", "target": "ARM64", "disable": ["assertion"]}
        | {"heap-budget": "4 KiB", "stack_budget": "2M", "follow_units": 0, "uncalled": None}
    )
    assert settings.flags == ("-DA=x y", "-I", "inc")
    assert (settings.effort, settings.target, settings.disable) == (Effort.DEEP, "aarch64", (Kind.ASSERTION,))
    assert (settings.heap_budget, settings.stack_budget) == (4096, 2 << 20)
    assert (settings.follow_units, settings.uncalled) == (0, None)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('efort = "deep"', "'efort' is not a setting; did you mean 'effort'?"),
        ('effort = "hard"', "the choices are fast, normal, deep"),
        ('target = "i368"', "did you mean 'i386'?"),
        ('disable = ["out-of-bound"]', "did you mean 'out-of-bounds'?"),
        ('fail-on = ["assertion"]', "the choices are memory-leak, unbounded-allocation"),
        ('entries = "main"', "must be a list of strings"),
        ('pure = ["f()"]', "'f()' is not one"),
        ("uncalled = 1", "must be true or false"),
        ("heap_budget = true", "must be a number of bytes"),
        ("stack_budget = -1", "must be a number of bytes"),
        ('flags = "-D\'"', "has a quote that is not closed"),
        ("observe = true", "'observe' is not a setting"),
        ("allow_compiler = true", "cannot be set by a file of the project"),
        ("[boundwise]", "'boundwise' is not a setting"),
        ("effort = deep", "not valid TOML"),
        ("flags = [", "not valid TOML"),
    ],
)
def test_a_wrong_line_is_named(line, message):
    write({"boundwise.toml": f"# effort = target =\nfollow_units = 2\n{line}\n"})
    with pytest.raises(SettingsError) as raised:
        unit("a.c")
    assert "boundwise.toml:3: " in str(raised.value)
    assert message in raised.value.message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_the_file_as_people_save_it(encoding, end):
    write({"boundwise.toml": codecs.encode(f'# réglages{end}flags = ["-Ientêtes"]{end}', encoding)})
    assert unit("a.c").options.include_folders == ("entêtes",)


def test_the_caller_wins_over_the_nearest_file():
    write(
        {
            "boundwise.toml": 'target = "win64"',
            "lib/boundwise.toml": 'flags = "-Iinc -DN=1"\neffort = "deep"\nentries = ["a"]\npure = ["p"]\n'
            "uncalled = true\nheap_budget = 9",
        }
    )
    found = unit(
        "lib/src/a.c", flags="-Imine -DN=2", entries=["b"], pure=["q"], uncalled=False, heap_budget=0
    )
    settings = found.context.settings
    assert found.options.include_folders == ("mine", "lib/inc")
    assert found.options.macros == (("N", "1"), ("N", "2"))
    assert (settings.effort, settings.entries, settings.pure) == (Effort.DEEP, ("b",), ("p", "q"))
    assert (settings.uncalled, settings.heap_budget, settings.target) == (False, 0, None)


def test_the_editors_paths_start_at_its_workspace(here):
    found = unit(str(here / "w/src/a.c"), flags="-Iinc", workspace=(str(here / "other"), str(here / "w")))
    assert found.options.include_folders == (str(here / "w/inc"),)


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("x86_64", "x86-64"),
        ("x86_64-pc-linux-gnu", "x86-64"),
        ("x86_64-w64-mingw32", "win64"),
        ("i686-linux-gnu", "i386"),
        ("arm-none-eabi", "arm32"),
        ("thumbv7em-none-eabihf", "arm32"),
        ("cortex-m4", "arm32"),
        ("16-bit", "msp430"),
        ("i686-w64-mingw32", None),
        ("x86_64-linux-gnux32", None),
        ("arm64-apple-darwin", None),
        ("aarch64_be-linux-gnu", None),
        ("armv7eb-linux", None),
        ("avr", None),
    ],
)
def test_target_names(name, target):
    assert target_named(name) == target


def test_triples_in_compiler_names():
    names = ("/opt/arm-none-eabi-gcc-12.2", r"C:\avr\avr-gcc.exe", "gcc-12", "clang")
    assert list(map(triple_of, names)) == ["arm-none-eabi", "avr", None, None]
