"""Reads many more random lab tables than the tests do. `python -m tests.studies.layouts [COUNT]`."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.core.tables.test_random_layouts import check


def main(count=5000):
    results = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(10_000, 10_000 + count):
            try:
                results["read rightly" if check(Path(folder), seed) else "asked"] += 1
            except AssertionError:
                results["read otherwise"] += 1
                print(f"table {seed} differs", flush=True)
    print(dict(results))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
