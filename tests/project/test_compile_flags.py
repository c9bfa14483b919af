import json
import os
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundwise import SettingsError
from boundwise.project.commands import split_command
from project.scratch import configuration, database, unit, write


def options_for(command, **settings):
    write({"build/compile_commands.json": database({"../src/a.c": command}), "src/a.c": ""})
    return unit("src/a.c", **settings).options


@given(st.lists(st.text(alphabet="ab \\'\"$-=é")))
def test_splitting_undoes_quoting(words):
    assert split_command(shlex.join(words)) == words


def test_splitting_as_build_tools_quote():
    assert split_command(r'cc -DV=\"1\" "-DS=\"a b\"" a\ b.c') == ["cc", '-DV="1"', '-DS="a b"', "a b.c"]
    windows = r'C:\bin\gcc.exe -I"C:\My Files\inc" -DV=\"1\" src\a.c'
    assert split_command(windows) == [r"C:\bin\gcc.exe", r"-IC:\My Files\inc", '-DV="1"', r"src\a.c"]


def test_flags_that_matter_are_kept_and_the_rest_ignored(here):
    write({"build/config.h": "", "build/more.rsp": "-DFROM_FILE @inner.rsp", "build/inner.rsp": "-I 'a b'"})
    options = options_for(
        "ccache gcc -O2 -Wall -I../inc -I gen -isystem /opt/sdk -iquote../q -DA -D B=2 -DF(x)=x -UA -DE= "
        "-include config.h -include other.h -std=iso9899:2011 -fwrapv -funsigned-char -fshort-enums "
        "-Wp,-DP,-MD,a.d -D_FORTIFY_SOURCE=2 -MF -Dnot.d @more.rsp -fno-such-thing -o -Ia.o -c ../src/a.c"
    )
    assert options.include_folders == ("inc", "build/gen", "build/a b")
    assert (options.quote_folders, options.system_folders) == (("q",), ("/opt/sdk",))
    assert options.macros == (
        ("A", "1"), ("B", "2"), ("F(x)", "x"), ("A", None), ("E", ""), ("P", "1"), ("FROM_FILE", "1"),
    )  # fmt: skip
    assert options.forced_includes == ("build/config.h", "other.h")
    assert (options.standard, options.wrapv, options.short_enums) == ("c11", True, True)
    assert not options.target.char_signed


@pytest.mark.parametrize(
    ("command", "settings", "target"),
    [
        ("x86_64-linux-gnu-gcc -m32", {}, "i386"),
        ("gcc -m32", {"target": "x86-64"}, "x86-64"),
        ("clang --target=aarch64-linux-gnu", {}, "aarch64"),
        ("clang -target thumbv6m-none-eabi", {}, "arm32"),
        ("/opt/bin/msp430-elf-gcc", {}, "msp430"),
        ("cl.exe /c", {}, "win64"),
    ],
)
def test_the_target_follows_the_command(command, settings, target):
    assert options_for(command, **settings).target.name == target


@pytest.mark.parametrize(
    ("command", "size"),
    [("x86_64-w64-mingw32-gcc", 16), ("clang --target=x86_64-pc-windows-gnu", 16), ("cl.exe", 8)],
)
def test_long_double_on_windows_depends_on_the_compiler(command, size):
    assert options_for(command).target.long_double.size == size


def test_microsoft_flags():
    options = options_for("cl.exe /nologo /I../inc /DA=1 /std:c11 /J")
    assert (options.include_folders, options.macros, options.standard) == (("inc",), (("A", "1"),), "c11")
    assert options_for("cc /Users/me/a.c /Data/x.c").macros == ()


def test_strings_are_converted_only_between_different_charsets():
    assert options_for("cc -finput-charset=latin1").converts_to_utf8
    assert not options_for("cc -finput-charset=UTF-8").converts_to_utf8
    assert not options_for("cc -finput-charset=latin1 -fexec-charset=latin1").converts_to_utf8
    assert unit("src/a.c").assumptions == ()
    options_for("cc -fexec-charset=latin1")
    assert "-fexec-charset is not modelled" in unit("src/a.c").assumptions[0]


@pytest.mark.parametrize("flag", ["-mms-bitfields", "-mabi=ilp32", "-ffast-math", "-fopenmp"])
def test_a_flag_that_changes_the_meaning_is_stated(flag):
    options_for("cc " + flag)
    assert f"{flag} is not modelled" in unit("src/a.c").assumptions[0]


def test_dialect_flags():
    options = options_for("cc -fms-extensions -ffreestanding")
    assert (options.ms_extensions, options.macros) == (True, (("__STDC_HOSTED__", "0"),))


def test_what_cannot_be_modelled_is_stated():
    options_for("avr-gcc -fpack-struct")
    stated = "\n".join(unit("src/a.c").assumptions)
    assert "'avr' is not a known target" in stated
    assert "-fpack-struct is not modelled" in stated


def test_a_projects_compiler_needs_permission(here):
    assert options_for("../tools/cc").compiler == "cc"
    assert options_for("../tools/cc", allow_compiler=True).compiler == str(here / "tools/cc")
    assert "is missing" in unit("src/a.c", allow_compiler=True).assumptions[0]
    write({"boundwise.toml": 'compiler = "./mine"'})
    assert options_for("gcc").compiler == "cc"
    assert options_for("gcc", compiler="none").compiler is None


@pytest.mark.parametrize("folder", [".", "build", "build/debug", "cmake-build-release", "out"])
def test_the_database_is_found(folder, here):
    entry = {"directory": str(here), "file": "src/deep/a.c", "arguments": ["cc", "-DX=a b"]}
    write({f"{folder}/compile_commands.json": json.dumps([entry]).encode("utf-16")})
    assert unit("src/deep/a.c").options.macros == (("X", "a b"),)


def test_a_database_elsewhere_is_named_with_p():
    write({"far/compile_commands.json": database({"../a.c": "cc -DX"})})
    assert unit("a.c").options.macros == ()
    assert unit("a.c", build_dir="far").options.macros == (("X", "1"),)
    with pytest.raises(SettingsError, match=r"there is no compile_commands\.json in"):
        unit("a.c", build_dir="near")


def test_a_file_reached_through_a_link_is_recognised(here):
    write({"real/compile_commands.json": database({"a.c": "cc -DA", "b.c": "cc -DB"}, str(here / "real"))})
    os.symlink("real", "link")
    found = unit("link/b.c")
    assert (found.options.macros, found.assumptions) == ((("B", "1"),), ())


def test_compile_flags_txt():
    write({"compile_flags.txt": "-Iinc\r\n-I\r\nmy inc\r\n\r\n-D X=1\r\n"})
    options = unit("src/a.c").options
    assert (options.include_folders, options.macros) == (("inc", "my inc"), (("X", "1"),))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[\n{"file": }]', "compile_commands.json:2: not valid JSON"),
        ("[" * 300_000, "nests too deeply"),
        ("", "is empty"),
        ({}, "must hold a list"),
        ([{"file": "a.c", "directory": "."}], "entry 1 of"),
        ([{"file": "a.c", "directory": ".", "arguments": [1]}], "entry 1 of"),
        (database({"a.c": "cc 'x"}), "quote that is not closed"),
        (database({"a.c": "cc @gone.rsp"}), "gone.rsp"),
        (database({"a.c": "cc @self.rsp"}), "names itself"),
        (b"\0\1\2\0\0\0", "binary"),
    ],
    ids=range(10),
)
def test_a_bad_database_gets_a_message(content, message):
    write({"compile_commands.json": content, "self.rsp": "@self.rsp"})
    with pytest.raises(SettingsError, match=message):
        unit("a.c")


def test_a_changed_database_is_read_again():
    live = configuration()
    for name in ("A", "B"):
        write({"compile_commands.json": database({"a.c": f"cc -D{name}"})})
        assert live.unit("a.c").options.macros == ((name, "1"),)


def test_a_header_gets_the_flags_of_a_unit_that_includes_it():
    write(
        {
            "compile_commands.json": database({"a.c": "cc -DA -Iinc", "b.c": "cc -DB -Iinc"}),
            "a.c": "// #include <deep.h>\n",
            "b.c": "#include <top.h>\n",
            "inc/top.h": '#include "deep.h"\n',
            "inc/deep.h": "",
        }
    )
    found = unit("inc/deep.h")
    assert found.options.macros == (("B", "1"),)
    assert found.assumptions == ("inc/deep.h is compiled with the flags of b.c",)


def test_a_new_file_borrows_from_its_neighbour():
    write({"compile_commands.json": database({"app/a.c": "cc -DAPP", "lib/b.c": "cc -DLIB"})})
    assert unit("lib/new.c").options.macros == (("LIB", "1"),)


def test_headers_are_found_without_a_database():
    write(
        {
            ".git/HEAD": "",
            "src/a.c": '#include <stdio.h>\n#include <lib/api.h>\n#include "board.h"\n#include <io.h>\n',
            "include/lib/api.h": '#include "util.h"\n',
            "common/util.h": "",
            "boards/one/board.h": "",
            "boards/two/board.h": "",
            "compat/io.h": "",
            "compat/stdio.h": "",
        }
    )
    found = unit("src/a.c")
    assert (found.options.include_folders, found.options.quote_folders) == (("include",), ("common",))
    [told] = found.assumed(["src/a.c", "common/util.h"])
    assert told.endswith("headers are also taken from 'common'")


def test_units_of_a_folder():
    write(dict.fromkeys(["a.c", "a.h", "sub/b.c", ".hidden/c.c", "vendor/x/d.c", "sub/b_test.c"], ""))
    write({"boundwise.toml": 'exclude = ["vendor", "*_test.c"]'})
    assert configuration().units_in(".") == ["a.c", "sub/b.c"]
    write({"compile_commands.json": database({"sub/b.c": "cc", "x.cpp": "c++"})})
    assert configuration().units_in(".") == configuration().units_in(None) == ["sub/b.c"]


@pytest.mark.parametrize(
    ("command", "replaced"),
    [
        ("gcc", False),
        ("gcc -std=c99", True),
        ("gcc -ansi", True),
        ("gcc -std=c23", False),
        ("gcc -std=gnu99 -trigraphs", True),
        ("clang -std=c11 -fno-trigraphs", False),
        ("cl /std:c11", False),
        ("cl /Zc:trigraphs", True),
    ],
)
def test_trigraphs_are_replaced_where_the_compiler_would(command, replaced):
    assert options_for(command).trigraphs is replaced
