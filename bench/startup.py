"""Times `boundwise check` on a file of about 50 lines with four standard headers."""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from processes import run
from programs import program
from tables import print_conditions, print_heading, print_row

_LINES = 45  # The generator rounds up to whole functions.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9, help="how many to take the median of (default: 9)")
    runs = parser.parse_args().runs
    if runs < 1:
        parser.error("--runs must be at least 1")

    print_conditions()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        path, text = Path(folder, "small.c"), program(_LINES)
        path.write_text(text)
        check = [sys.executable, "-P", "-m", "boundwise", "check", str(path)]
        print_heading(f"{len(text.splitlines())} lines", "CPU, s", "Wall, s")
        for title, command, count in (
            ("First run ever, with an empty cache", check, 1),
            ("With `--no-cache`", [*check, "--no-cache"], runs),
            ("Unchanged file, from the cache", check, runs),
            ("Python alone", [sys.executable, "-c", ""], runs),
        ):
            results = [run(command, limit=60) for _ in range(count)]
            for result in results:
                if result.status not in (0, 1) or "Traceback" in result.errors:
                    sys.exit(f"{title}: {result.complaint()}")
            cpu, wall, _ = map(median, zip(*(result.cost for result in results), strict=True))
            print_row(title, f"{cpu:.2f}", f"{wall:.2f}")


if __name__ == "__main__":
    main()
