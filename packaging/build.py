"""Makes the stand-alone folder dist/Gigacycle, and an archive of it. Run it by `bootstrap.py build`."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from fatigue_core import __version__
from fatigue_resources import FONT_FILES, icon_svg

ROOT = Path(__file__).resolve().parents[1]
WORK, FOLDER = ROOT / "build", ROOT / "dist" / "Gigacycle"


def write_icon(path: Path) -> None:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(icon_svg("gigacycle").encode())).render(painter)
    if not image.save(str(path)):
        sys.exit(f"{path} could not be written.")


def write_windows_version(path: Path) -> None:
    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    texts = {
        "ProductName": "Gigacycle",
        "FileDescription": "Gigacycle",
        "FileVersion": __version__,
        "ProductVersion": __version__,
    }
    strings = ", ".join(f"StringStruct({name!r}, {text!r})" for name, text in texts.items())
    path.write_text(
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('040904B0', [{strings}])]), "
        "VarFileInfo([VarStruct('Translation', [1033, 1200])])])"
    )


def write_licences(folder: Path) -> None:
    """Each package's own licence files, and a list of what is there."""
    folder.mkdir()
    lines = [
        "Gigacycle is built on these. Qt is linked dynamically, and its libraries in _internal may be replaced.",
        "",
    ]
    for name in [
        *re.findall(r"^([\w-]+)==", (ROOT / "packaging" / "requirements.txt").read_text(), re.MULTILINE),
        "pyinstaller",
    ]:
        package = distribution(name)
        terms = (
            package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or ["see its files"]
        )[0]
        lines.append(f"{name} {package.version}: {terms.splitlines()[0]}")
        for file in (
            each
            for each in package.files or ()
            if re.search(r"dist-info/.*(licen[sc]e|copying)", each.as_posix(), re.IGNORECASE)
        ):
            target = folder / name / Path(*file.parts[1:])
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(str(package.locate_file(file)), target)
    shutil.copyfile(FONT_FILES[0].with_name("LICENSE.txt"), folder / "DejaVu.txt")
    for place in (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)):
        if (place / "LICENSE.txt").exists():
            shutil.copyfile(place / "LICENSE.txt", folder / "Python.txt")
    shutil.copytree(ROOT / "packaging" / "licences", folder / "Qt")
    lines += [f"Python {platform.python_version()}: PSF-2.0", "DejaVu fonts: see DejaVu.txt"]
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def strip_python() -> None:
    """Some Linux Pythons carry 25 MB of debugging symbols. Stripping the wheels' libraries would break them."""
    inside = FOLDER / "_internal"
    files = [*inside.glob("libpython*"), *inside.glob("python*/lib-dynload/*.so")]
    if files and shutil.which("strip"):
        subprocess.run(["strip", "--strip-debug", *files], check=True)


def main() -> None:
    WORK.mkdir(exist_ok=True)
    write_icon(WORK / "gigacycle.ico")
    write_windows_version(WORK / "version.txt")
    spec = ROOT / "packaging" / "gigacycle.spec"
    flags = ["--noconfirm", "--log-level", "WARN", "--workpath", str(WORK / sys.platform)]
    subprocess.run([sys.executable, "-m", "PyInstaller", *flags, spec], cwd=ROOT, check=True)
    strip_python()
    write_icon(FOLDER / "gigacycle.png")
    write_licences(FOLDER / "licences")
    shutil.copytree(ROOT / "resources" / "fatigue_resources" / "examples", FOLDER / "examples")
    name = FOLDER.with_name(f"Gigacycle-{__version__}-{platform.system()}-{platform.machine()}".lower())
    # A zip file would lose the links and the right to execute that Linux needs.
    archive = shutil.make_archive(str(name), "zip" if sys.platform == "win32" else "gztar", FOLDER.parent, FOLDER.name)
    size = sum(file.stat().st_size for file in FOLDER.rglob("*") if file.is_file() and not file.is_symlink())
    print(f"{FOLDER}: {size / 1e6:.0f} MB. {archive}: {Path(archive).stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
