"""Tests, builds and tries the Windows program under Wine. Run it by `bootstrap.py windows`."""

import shutil
import signal
import sys
import time

from wine import ROOT, Windows, windows

_PYTEST = ("-m", "pytest", "-q", "-p", "no:cacheprovider")
# The arguments for Python, and the seconds after which it is taken to hang.
FULL = (
    (_PYTEST, 5400),
    (("packaging/build.py",), 3600),
    (("packaging/try_build.py",), 1800),
)
SHORT = (
    ((*_PYTEST, "-m", "windows and not slow_on_wine"), 2400),
    (("packaging/try_build.py", "checkout"), 900),
)


def run(system: Windows, arguments: tuple[str, ...], seconds: int) -> bool:
    print(f"Under Wine: python {' '.join(arguments)}", flush=True)
    start = time.monotonic()
    status = system.python(*arguments, seconds=seconds)
    print(f"That {'failed after' if status else 'took'} {time.monotonic() - start:.0f} s.", flush=True)
    return not status


def main(words: list[str]) -> int:
    if words and words != ["short"] and words[0] != "python":
        sys.exit("After `windows` may follow `short`, or `python` and its arguments.")
    # Leaving by an exception ends Wine and the virtual screen.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, _frame: sys.exit(128 + number))
    with windows() as system:
        if words[:1] == ["python"]:
            return system.python(*words[1:])
        tests, *steps = SHORT if words else FULL
        if not words:
            # A Linux build there holds links, which Wine cannot delete. Its archive stays.
            shutil.rmtree(ROOT / "dist" / "Gigacycle", ignore_errors=True)
        # A test that fails does not hide what the build and its trial would show.
        passed = [run(system, *tests), all(run(system, *step) for step in steps)]
    print("All passed under Wine." if all(passed) else "Something failed under Wine: see above.")
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
