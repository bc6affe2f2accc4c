"""Starts Gigacycle from a checkout. Installed, the same is the `gigacycle` command."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[1:1] = [str(Path(__file__).resolve().parent / folder) for folder in ("core", "resources")]
    from fatigue_gui.cli import main

    sys.exit(main())
