"""Unpacks the archive away from the checkout and uses it with no Python on the path. Run it by `bootstrap.py try`.

On Linux the window is worked by keys under Xvfb. On Windows it only has to start and stay up.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pypdf import PdfReader

DIST = Path(__file__).resolve().parents[1] / "dist"
_PATIENCE_SECONDS = 90


def wait_for(what: str, done: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not done():
        if time.monotonic() > deadline:
            sys.exit(f"Waited in vain for {what}.")
        time.sleep(0.1)


def expect_in(report: Path, text: str) -> None:
    if text not in " ".join(" ".join(page.extract_text() for page in PdfReader(report).pages).split()):
        sys.exit(f"{report.name} does not say “{text}”.")


def work_the_window(command: list[Path], environment: dict[str, str], report: Path) -> None:
    def xdotool(*words: str) -> str:
        return subprocess.run(["xdotool", *words], env=os.environ | display, capture_output=True, text=True).stdout

    def press(title: str, *keys: str) -> None:
        wait_for(f"the window “{title}”", lambda: xdotool("search", "--onlyvisible", "--name", title))
        xdotool("windowfocus", "--sync", xdotool("search", "--onlyvisible", "--name", title).split()[0])
        time.sleep(0.5)
        xdotool(*keys)

    def open_report() -> str:
        # The key does nothing until the fit is there.
        press("20mncr5", "key", "ctrl+r")
        time.sleep(1)
        return xdotool("search", "--onlyvisible", "--name", "^Report")

    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24"], stdout=subprocess.PIPE, text=True
    ) as screen:
        assert screen.stdout is not None
        display = {"DISPLAY": f":{screen.stdout.readline().strip()}"}
        window = subprocess.Popen(command, env=environment | display, cwd=report.parent)
        try:
            wait_for("the report dialog", open_report)
            press("^Report", "key", "Return")
            press("Save the report", "type", str(report))
            xdotool("key", "Return")
            wait_for("the report", report.exists)
        finally:
            window.kill()
            screen.terminate()


def main(home: Path) -> None:
    shutil.unpack_archive(max(DIST.glob("gigacycle-*"), key=lambda archive: archive.stat().st_mtime), home)
    folder, ending = home / "Gigacycle", ".exe" * (sys.platform == "win32")
    environment = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "USERPROFILE") if name in os.environ}
    environment |= {"PATH": str(home / "nothing"), "HOME": str(home), "LANG": "C.UTF-8"}
    example = folder / "examples" / "20mncr5.fatigue"
    for words in (
        ["validate", "--report", "validation.pdf"],
        ["fit", str(example), "--report", "report.pdf", "--curves", "curves.xlsx", "--table", "table.csv"],
        ["advise", "curves.xlsx", "--model", "woehler"],
    ):
        subprocess.run(
            [folder / f"gigacycle-cli{ending}", *words],
            env=environment,
            cwd=home,
            check=True,
            stdout=subprocess.DEVNULL,
        )
    expect_in(home / "validation.pdf", "Passed")
    expect_in(home / "report.pdf", "566 MPa")
    command = [folder / f"Gigacycle{ending}", example]
    if ending:
        with subprocess.Popen(command, env=environment) as window:
            time.sleep(10)
            if window.poll() is not None:
                sys.exit("The window did not stay open.")
            window.kill()
    else:
        work_the_window(command, environment, home / "window.pdf")
        expect_in(home / "window.pdf", "566 MPa")
    print("The stand-alone build works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        main(Path(scratch))
