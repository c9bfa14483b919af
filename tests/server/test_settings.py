import json
import stat

from server.editor import RICH, Editor
from server.samples import ALARM, GAINS

SIZED = "int slots[SIZE];\nint main(void) { return slots[5]; }\n"
OVERRUN = [("out-of-bounds", "slots[5]")]


def push(editor, **settings):
    editor.notify(
        "workspace/didChangeConfiguration", {"settings": {"boundwise": {"certify": False, **settings}}}
    )


def test_pushed_settings_take_effect_at_once(tmp_path):
    with Editor(tmp_path) as editor:
        file = editor.open(tmp_path / "gains.c", GAINS)
        assert file.hints() == []

        push(editor, showInvariants="diagnostic", showProofs="diagnostic", codeLens=False)
        file.wait()
        assert file.flagged() == [
            *ALARM,
            ("invariant", "for (int i = 0; i < 8; i++)"),
            ("in-bounds", "gains[i]"),
        ]
        assert file.lenses() == []

        push(editor, showInvariants="inlay", showProofs="inlay")
        file.wait()
        invariant, tick = file.hints()
        assert (invariant["label"], invariant["position"]) == ("invariant: 0 <= i <= 8", file.at("i++)|"))
        assert (tick["label"], tick["position"]) == ("✓", file.at("gains[i]|"))
        assert editor.command("boundwise.toggleInvariants") is False
        assert file.hints() == [tick]

        push(editor, disable=["out-of-bounds"])
        file.wait()
        assert file.flagged() == []

        push(editor, effort="deap")
        file.wait()
        assert "did you mean 'deep'?" in file.diagnostics[0]["message"]

        push(editor, analyzeWhileTyping=True)
        file.wait()
        file.replace("[channel]", "[channel & 7]")
        file.wait()
        assert file.flagged() == []


def test_each_folder_has_its_own_settings(tmp_path):
    small, large = tmp_path / "small", tmp_path / "large"
    settings = {
        None: {"flags": ["-DSIZE=3"], "certify": False},
        small.as_uri(): {"flags": ["-DSIZE=4"], "certify": False},
        large.as_uri(): {"flags": ["-DSIZE=8"], "certify": False},
    }
    with Editor(capabilities=RICH, settings=settings, folders=[small, large]) as editor:
        editor.next("workspace/configuration")
        assert editor.open(small / "a.c", SIZED).flagged() == OVERRUN
        assert "3 elements" in editor.open(tmp_path / "outside.c", SIZED).diagnostics[0]["message"]
        file = editor.open(large / "a.c", SIZED)
        assert file.flagged() == []

        event = {"added": [], "removed": [{"uri": large.as_uri(), "name": "large"}]}
        editor.notify("workspace/didChangeWorkspaceFolders", {"event": event})
        file.wait()
        assert file.flagged() == OVERRUN


def test_the_settings_file_is_watched(rich, tmp_path):
    settings = tmp_path / "boundwise.toml"
    settings.write_text('flags = ["-DSIZE=8"]\n')
    file = rich.open(tmp_path / "a.c", SIZED)
    assert file.flagged() == []
    for content, codes in (('flags = ["-DSIZE=4"', ["problem"]), ('flags = ["-DSIZE=4"]', ["out-of-bounds"])):
        settings.write_text(content)
        rich.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": settings.as_uri(), "type": 2}]})
        file.wait()
        assert [code for code, _ in file.flagged()] == codes


def test_commands(plain, tmp_path):
    file = plain.open(tmp_path / "gains.c", GAINS)
    assert "gain_of" in plain.command("boundwise.printIr", file.uri)
    for deep in (True, False):
        assert plain.command("boundwise.analyzeDeeper", file.uri) is deep
        assert file.wait()["deep"] is deep
    answer = plain.answer(
        "workspace/executeCommand", {"command": "boundwise.analyze", "arguments": ["file:///no.c"]}
    )
    assert "is not an open C file" in answer["error"]["message"]


def test_opening_a_workspace_runs_nothing_that_it_names(tmp_path):
    marker, compiler = tmp_path / "ran", tmp_path / "tools" / "gcc"
    compiler.parent.mkdir()
    compiler.write_text(f"#!/bin/sh\necho compiler >> {marker}\nexit 1\n")
    compiler.chmod(compiler.stat().st_mode | stat.S_IXUSR)
    for module in ("boundwise_lsp", "boundwise", "pickle", "json"):
        (tmp_path / f"{module}.py").write_text(f"open({str(marker)!r}, 'a').write('module')\n")
    entry = {"directory": str(tmp_path), "file": "gains.c", "arguments": [str(compiler), "-c", "gains.c"]}
    (tmp_path / "compile_commands.json").write_text(json.dumps([entry]))
    (tmp_path / "boundwise.toml").write_text(f"compiler = {json.dumps(str(compiler))}\n")

    with Editor(tmp_path) as editor:
        file = editor.open(tmp_path / "gains.c", GAINS)
        assert file.flagged() == ALARM
        with (tmp_path / "boundwise.toml").open("a") as settings:
            settings.write("allow_compiler = true\n")
        file.save()
        assert not marker.exists()

        (tmp_path / "boundwise.toml").unlink()
        push(editor, allowCompiler=True)
        file.wait()
        assert set(marker.read_text().split()) == {"compiler"}
