import os
import subprocess
from pathlib import Path

from server.samples import GAINS
from support import ROOT, require


def test_the_plugin_in_a_real_neovim(tmp_path):
    file = tmp_path / "my café" / "gains.c"
    file.parent.mkdir()
    file.write_text(GAINS.replace("return", "/* é😀 */ return"))
    homes = {f"XDG_{part}_HOME": str(tmp_path / part) for part in ("CONFIG", "DATA", "STATE")}
    path = os.pathsep.join([str(Path(require("boundwise-lsp")).parent), os.environ["PATH"]])
    command = [
        require("nvim"),
        "--headless",
        "--clean",
        "-n",
        "--cmd",
        "lua vim.opt.rtp:append(vim.env.PLUGIN)",
    ]
    run = subprocess.run(
        [*command, "-c", "lua dofile(vim.env.SCRIPT)", file],
        env={
            **os.environ,
            **homes,
            "PATH": path,
            "PLUGIN": str(ROOT / "editors" / "neovim"),
            "SCRIPT": str(Path(__file__).with_name("neovim.lua")),
        },
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (run.returncode, run.stdout) == (0, "all steps passed"), run.stderr
    assert file.read_text().startswith("#include <assert.h>\n")
    assert "{\n    assert(channel < 8);\n    int offset" in file.read_text()
