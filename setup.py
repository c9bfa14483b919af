"""Compiles the hot modules with mypyc where that works, and otherwise leaves the package pure Python.

BOUNDWISE_COMPILE=0 skips compiling, and BOUNDWISE_COMPILE=1 makes a failure to compile fatal.
Editable installs are always pure, because a compiled module would hide edits to its source.
"""

import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("analysis", "boundwise")
HOT = (
    "numeric/*.py", "memory/*.py", "interpreter/*.py", "frontend/preprocess/*.py",
    "frontend/syntax/outline.py", "frontend/syntax/splitter.py", "ir/nodes.py", "ir/types.py", "ir/walk.py",
    "report/build.py", "report/functions.py", "report/reasons.py", "report/verdicts.py",
    "resources/bounds.py",
)  # fmt: skip
# options.py is public API, and includes.py needs a `__file__`, which mypyc gets wrong while importing.
KEPT_PURE = ("__init__.py", "interpreter/options.py", "preprocess/includes.py")

MODE = os.environ.get("BOUNDWISE_COMPILE", "")
if MODE not in ("", "0", "1"):
    raise SystemExit(f"BOUNDWISE_COMPILE must be 0 or 1, not '{MODE}'")


def translate(folder: str) -> list[Extension]:
    """Writes the hot modules as C. They share one library, so that calls between them are direct."""
    from mypyc.build import mypycify

    paths = [path for pattern in HOT for path in sorted(PACKAGE.glob(pattern))]
    sources = [str(path) for path in paths if not any(map(path.match, KEPT_PURE))]
    # The C must not depend on which packages happen to be installed.
    options = ["--config-file=", "--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    extensions: list[Extension] = mypycify(
        [*options, f"--cache-dir={folder}/cache", *sources],
        opt_level="1",
        debug_level="0",
        multi_file=True,
        group_name="boundwise.compiled",
        target_dir=folder,
    )
    for extension in extensions:
        extension.extra_compile_args = [flag for flag in extension.extra_compile_args if flag != "-Werror"]
        extension.include_dirs.append(f"{folder}/boundwise")
    return extensions


class BuildOnAllCores(build_ext):
    """setuptools would compile the files of one extension in turn."""

    def build_extensions(self) -> None:
        compile_files = self.compiler.compile
        with ThreadPoolExecutor(os.cpu_count()) as pool:

            def compile_each(sources: list[str], **options: object) -> list[str]:
                return list(pool.map(lambda source: compile_files([source], **options)[0], sources))

            self.compiler.compile = compile_each
            self.parallel = True
            super().build_extensions()


class CompileIfPossible(build_ext):
    """Adds every compiled module to the build, or none."""

    def run(self) -> None:
        self.extensions = []
        if self.editable_mode or self.inplace:
            return
        # What an earlier build left here would hide newer sources.
        for stale in Path(self.build_lib).rglob(f"*{EXTENSION_SUFFIXES[0]}"):
            stale.unlink()
        with tempfile.TemporaryDirectory() as folder:
            try:
                library = self.compile_in(folder)
            except (Exception, SystemExit) as error:
                if MODE == "1":
                    raise
                self.warn(f"boundwise stays pure Python, which is slower, because compiling failed: {error}")
            else:
                shutil.copytree(library, self.build_lib, dirs_exist_ok=True)

    def compile_in(self, folder: str) -> str:
        build = BuildOnAllCores(Distribution({"ext_modules": translate(folder)}))
        build.build_lib, build.build_temp = f"{folder}/library", f"{folder}/objects"
        build.ensure_finalized()
        build.run()
        return build.build_lib


if MODE == "0":
    setup()
else:
    # The real extensions are known only once mypyc has run, which reading the metadata must not wait for.
    setup(ext_modules=[Extension("boundwise.compiled", [])], cmdclass={"build_ext": CompileIfPossible})
