"""Unpacks the archive away from the checkout and uses it with no Python on the path. Run it by `bootstrap.py try`.

The window is worked by keys, up to a saved report. With the argument `checkout`, the same is done with main.py.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import desktop
from pypdf import PdfReader
from PySide6.QtGui import QImage

ROOT = Path(__file__).resolve().parents[1]
_EXAMPLE = "20mncr5.fatigue"
_PICTURE = "D13_synthetic.tif"
_PATIENCE_SECONDS = 240


def wait_for(what: str, done: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not done():
        if time.monotonic() > deadline:
            sys.exit(f"Waited in vain for {what}.")
        time.sleep(0.1)


def text_of(report: Path) -> str:
    return " ".join(" ".join(page.extract_text() for page in PdfReader(report).pages).split())


def expect_in(report: Path, text: str) -> None:
    if text not in text_of(report):
        sys.exit(f"{report.name} does not say “{text}”.")


def write_picture(path: Path) -> Path:
    """A synthetic 16-bit TIFF. Reading it takes one of Qt's plug-ins, and its print copy another."""
    image = QImage(400, 300, QImage.Format.Format_Grayscale16)
    image.fill(1000)
    if not image.save(str(path)):
        sys.exit(f"{path} could not be written.")
    return path


def work_the_window(command: list[Path], example: Path, environment: dict[str, str], home: Path) -> Path:
    """Gives the saved report. A busy PC drops keys or takes them late, so each step is safe to repeat."""

    def press_in(title: str, key: str) -> bool:
        if found := desktop.find(title):
            desktop.focus(found)
            desktop.press(key)
            time.sleep(1)
        return bool(found)

    def accept_file(title: str, name: str = "") -> bool:
        if found := desktop.find(title):
            desktop.accept_file(found, name)
            time.sleep(3)
        return bool(found)

    def repeat_until(what: str, done: Callable[[], object], step: Callable[[], object]) -> None:
        wait_for(what, lambda: window.poll() is not None or done() or (step() and done()))
        if window.poll() is not None:
            sys.exit(f"The window ended with the status {window.returncode} before {what}.")

    def saved() -> Path | None:
        """Under the name that the dialog proposes, which a late Return would accept in any case."""
        reports = (folder / f"{example.stem}.pdf" for folder in (home, example.parent))
        return next(filter(Path.exists, reports), None)

    def answer_about_picture() -> bool:
        return press_in(assigning, "Return") or accept_file(adding, picture)

    def has_picture() -> bool:
        """The modified mark alone does not show it: a shortcut that loses its Ctrl types a letter into the table."""
        return bool(desktop.find(r"20mncr5\*")) and not (desktop.find(adding) or desktop.find(assigning))

    picture, adding, assigning = str(write_picture(home / _PICTURE)), "^Add pictures", "^Assign pictures"
    with (
        desktop.screen() as display,
        subprocess.Popen([*command, example], env=environment | display, cwd=home) as window,
    ):
        try:
            repeat_until(
                "the picture dialog", lambda: desktop.find(adding), lambda: press_in("20mncr5", "ctrl+shift+g")
            )
            repeat_until("the picture", has_picture, answer_about_picture)
            # Each key does nothing until the fit, or the preview, is there.
            repeat_until(
                "the report dialog",
                lambda: desktop.find("^Report"),
                lambda: answer_about_picture() or press_in("20mncr5", "ctrl+r"),
            )
            repeat_until("the report", saved, lambda: accept_file("Save the report") or press_in("^Report", "Return"))
        finally:
            window.kill()
    report = saved()
    assert report is not None
    return report


def use(window: list[Path], console: list[Path], example: Path, environment: dict[str, str], home: Path) -> None:
    for words in (
        ["validate", "--report", "validation.pdf"],
        ["fit", str(example), "--report", "report.pdf", "--curves", "curves.xlsx", "--table", "table.csv"],
        ["fit", str(example), "--report", "bericht.pdf", "--language", "de"],
        ["advise", "curves.xlsx", "--model", "woehler"],
    ):
        subprocess.run([*console, *words], env=environment, cwd=home, check=True, stdout=subprocess.PIPE)
    expect_in(home / "validation.pdf", "Passed")
    expect_in(home / "report.pdf", "566 MPa")
    expect_in(home / "bericht.pdf", "Durchläufer")
    report = work_the_window(window, example, environment, home)
    expect_in(report, "566 MPa")
    expect_in(report, _PICTURE)
    if "picture is missing" in text_of(report):
        sys.exit("The report lacks the picture.")


def use_the_archive(home: Path) -> None:
    archives = (ROOT / "dist").glob(f"gigacycle-*-{platform.system().lower()}-*")
    shutil.unpack_archive(max(archives, key=lambda archive: archive.stat().st_mtime), home)
    folder, ending = home / "Gigacycle", ".exe" * (sys.platform == "win32")
    environment = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "USERPROFILE") if name in os.environ}
    environment |= {"PATH": str(home / "nothing"), "HOME": str(home), "LANG": "C.UTF-8"}
    window, console = folder / f"Gigacycle{ending}", folder / f"gigacycle-cli{ending}"
    if not any(folder.rglob("qtbase_de.qm")):
        sys.exit("The build lacks Qt's German.")
    use([window], [console], folder / "examples" / _EXAMPLE, environment, home)
    print("The stand-alone build works.")


def use_the_checkout(home: Path) -> None:
    program = [Path(sys.executable), ROOT / "main.py"]
    example = Path(shutil.copy(ROOT / "resources" / "fatigue_resources" / "examples" / _EXAMPLE, home))
    use(program, program, example, os.environ | {"HOME": str(home)}, home)
    print("The command line and the window work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        (use_the_checkout if sys.argv[1:] == ["checkout"] else use_the_archive)(Path(scratch))
