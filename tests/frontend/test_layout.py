"""Random structs and unions have the sizes, alignments and offsets that gcc gives them."""

import platform
import random
import re
import subprocess
from dataclasses import replace

import pytest

import support
from boundwise.ir.target import TARGETS
from frontend.loading import clean

INTEGERS = {"char": 8, "unsigned short": 16, "int": 32, "unsigned": 32, "long long": 64, "_Bool": 1}
OTHERS = ["float", "double", "long double", "void *", "long", "loose", "enum small", "enum wide"]
PRELUDE = """
typedef int loose __attribute__((aligned(2)));
enum __attribute__((packed)) small { SMALL = 300 };
enum wide { WIDE = -(1LL << 40) };
"""


def attributes(rng, plain):
    choices = ["packed", f"aligned({rng.choice([1, 2, 4, 8, 32])})"]
    return "" if plain else "".join(f" __attribute__(({each}))" for each in choices if rng.random() < 0.12)


def record(rng, number, earlier, plain):
    """The definition, the type's name, and the names of its members."""
    members, names = [], []
    for position in range(rng.randint(1, 7)):
        name, integer = f"m{position}", rng.choice(list(INTEGERS))
        if rng.random() < 0.5:
            width = rng.choice([0, rng.randint(1, INTEGERS[integer]), min(3, INTEGERS[integer])])
            name = name if width and rng.random() < 0.85 else ""
            members.append(f"{integer} {name} : {width}{attributes(rng, plain) if name else ''};")
        else:
            type = rng.choice([integer, rng.choice(OTHERS), rng.choice(earlier or [integer])])
            members.append(f"{type} {name}{rng.choice(['', '', '[3]'])}{attributes(rng, plain)};")
        names += [name] if name else []
    type = f"{rng.choice(['struct', 'struct', 'union'])} r{number}"
    text = f"{type} {{ {' '.join(members)} char last; }}{attributes(rng, plain)};"
    if rng.random() < 0.2:
        text = f"#pragma pack(push, {rng.choice([1, 2, 4])})\n{text}\n#pragma pack(pop)"
    return text, type, [*names, "last"]


def gcc_objects(source, flags, folder):
    """The bytes of each object. Reading them from assembly needs no C library for the target."""
    (folder / "layout.c").write_text(source)
    command = [support.require("gcc"), "-w", "-S", "-o", "-", *flags, str(folder / "layout.c")]
    sizes = {"byte": 1, "value": 2, "long": 4, "quad": 8}
    objects = {}
    for line in subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines():
        if found := re.fullmatch(r"(\w+):", line):
            data = objects[found[1]] = bytearray()
        elif found := re.fullmatch(r"\s*\.(byte|value|long|quad|zero)\s+(-?\d+)", line) if objects else None:
            size = sizes.get(found[1]) or int(found[2])
            data += (0 if found[1] == "zero" else int(found[2]) % (1 << 8 * size)).to_bytes(size, "little")
    return objects


@pytest.mark.skipif(platform.machine() != "x86_64", reason="gcc is asked for x86 layouts")
@pytest.mark.parametrize(
    ("target", "flags"),
    [
        (TARGETS["x86-64"], []),
        (TARGETS["i386"], ["-m32"]),
        (replace(TARGETS["x86-64"], microsoft_layout=True), ["-mms-bitfields"]),
    ],
    ids=["x86-64", "i386", "microsoft"],
)
def test_layout_equals_that_of_gcc(target, flags, tmp_path):
    rng = random.Random(7)
    definitions, types, facts = {}, [], []
    for number in range(400):
        text, type, names = record(rng, number, types[:20], plain=target.microsoft_layout)
        types.append(type)
        definitions[f"r{number}"] = text
        facts.append(f"int r{number}_size[] = {{ sizeof({type}), _Alignof({type}) }};")
        for name in names:
            if re.search(rf"{name} :", text):
                facts.append(f"{type} r{number}_{name} = {{ .{name} = -1 }};")
            else:
                facts.append(f"int r{number}_{name} = __builtin_offsetof({type}, {name});")
    source = "\n".join([PRELUDE, *definitions.values(), *facts, ""])
    expected = gcc_objects(source, flags, tmp_path)
    objects = clean(source, target=target, compiler=None).globals
    assert len(objects) == len(facts)
    for name, variable in objects.items():
        content = 0
        for offset, value, bits in variable.initial:
            content |= (value.value % (1 << bits.width) << bits.shift if bits else value.value) << 8 * offset
        assert content == int.from_bytes(expected[name], "little"), (name, definitions[name.split("_")[0]])


def test_short_enums_take_the_smallest_type():
    text = "enum a { A = 200 } a; enum b { B = -200 } b; enum c { C = 70000 } c;"
    objects = clean(text, short_enums=True).globals.values()
    assert [each.type.name for each in objects] == ["unsigned char", "short", "unsigned int"]


def test_an_attribute_named_pack_is_not_the_pragma():
    assert clean("struct __attribute__((pack)) s { char c; int i; } x;").globals["x"].type.size == 8


def test_microsofts_extensions_make_a_tagged_struct_an_anonymous_member():
    text = "struct base { int a; }; struct derived { struct base; int b; } x;"
    assert [clean(text, ms_extensions=on).globals["x"].type.size for on in (False, True)] == [4, 8]
