"""Lets `python -m boundwise` stand for the command."""

import sys

from boundwise.cli.main import as_process

if __name__ == "__main__":
    sys.exit(as_process())
