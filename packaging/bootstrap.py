"""Sets Gigacycle up in an environment of its own, then runs it. Needs Python 3.11 or later and nothing else.

python packaging/bootstrap.py run [ARGUMENTS]    the application, or its command line
python packaging/bootstrap.py test [ARGUMENTS]   the tests
python packaging/bootstrap.py check              ruff, mypy and the layers
python packaging/bootstrap.py build              the stand-alone folder and its archive, in dist/
python packaging/bootstrap.py try                that archive, away from the checkout
python packaging/bootstrap.py windows            on Linux: the tests, the Windows archive and its trial, under Wine
python packaging/bootstrap.py windows short      only the tests marked `windows`, and a trial of the checkout
python packaging/bootstrap.py windows python …   the Windows Python, with these arguments
python packaging/bootstrap.py system             only the Linux packages that all of these need, but for Wine
python packaging/bootstrap.py study NAME         a benchmark or simulation from tests/studies
"""

import ctypes
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from typing import NoReturn

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# library: its package for apt, dnf and pacman
DRAWING_LIBRARIES = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype", "freetype2"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
WINDOW_LIBRARIES = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    **{
        f"libxcb-{name}.so.{version}": (f"libxcb-{name}{version}", "libxcb", "libxcb")
        for name, version in (("randr", 0), ("shape", 0), ("shm", 0), ("sync", 1), ("xfixes", 0), ("xkb", 1))
    },
}
BUILD_PROGRAMS = {"objdump": ("binutils", "binutils", "binutils")}
TRIAL_PROGRAMS = {"Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"), "xdotool": ("xdotool",) * 3}
WINE_PROGRAMS = {
    "wine": ("wine wine64 fonts-wine", "wine", "wine"),
    "wineserver": ("wine wine64 fonts-wine", "wine", "wine"),
    "ld": BUILD_PROGRAMS["objdump"],
    "Xvfb": TRIAL_PROGRAMS["Xvfb"],
    **BUILD_PROGRAMS,
}
INSTALLERS = (
    ["apt-get", "install", "-y", "--no-install-recommends"],
    ["dnf", "install", "-y"],
    ["pacman", "-S", "--needed", "--noconfirm"],
)


def can_load(library: str) -> bool:
    if not library.startswith("lib"):
        return shutil.which(library) is not None
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def ensure_system_libraries(libraries: dict[str, tuple[str, str, str]]) -> None:
    missing = [library for library in libraries if not can_load(library)]
    if not missing:
        return
    lacking = f"These parts of the system are missing: {', '.join(missing)}."
    manager = next((index for index, command in enumerate(INSTALLERS) if shutil.which(command[0])), None)
    if manager is None:
        sys.exit(f"{lacking} Install them with your system's package manager, then try again.")
    packages = sorted({package for library in missing for package in libraries[library][manager].split()})
    commands = [[*INSTALLERS[manager], *packages]]
    if commands[0][0] == "apt-get":
        commands.insert(0, ["apt-get", "update"])
    by_hand = " && ".join(f"sudo {' '.join(command)}" for command in commands)
    if not is_root():
        sys.exit(f"{lacking} Install them with\n\n    {by_hand}\n\nand try again.")
    print(f"{lacking} Installing {', '.join(packages)}.", file=sys.stderr)
    for command in commands:
        subprocess.call(command, stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    if not all(map(can_load, missing)):
        sys.exit(f"The libraries could not be installed. Check the network, then run\n\n    {by_hand}")


def ensure_packages(*requirements: str) -> None:
    """A stamp for each list records what was installed, and with which Python and where."""
    home = hashlib.sha256(f"{sys.version}{ROOT}".encode()).hexdigest()
    if not (PYTHON.exists() and is_stamped("environment", home)):
        print(f"Setting up {ENVIRONMENT}. This happens once.", file=sys.stderr)
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit) as error:
            sys.exit(
                f"{ENVIRONMENT} could not be made ({error}). The folder must be writable; on Debian and Ubuntu, "
                "also run\n\n    sudo apt-get install python3-venv"
            )
        (ENVIRONMENT / "environment.stamp").write_text(home)
    for name in requirements:
        path = ROOT / "packaging" / name
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        if not is_stamped(name, digest):
            print(f"Installing the packages in {name}.", file=sys.stderr)
            install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", str(path)]
            if subprocess.call(install, stdout=sys.stderr):
                sys.exit(
                    "The packages could not be installed. The first start needs a network; check it and try again."
                )
            (ENVIRONMENT / f"{name}.stamp").write_text(digest)


def is_stamped(name: str, digest: str) -> bool:
    stamp = ENVIRONMENT / f"{name}.stamp"
    return stamp.exists() and stamp.read_text() == digest


def run_module(*arguments: str) -> int:
    return run_python("-m", *arguments)


def run_python(*arguments: str) -> int:
    sources = os.pathsep.join(str(ROOT / folder) for folder in ("core", "resources"))
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env={**os.environ, "PYTHONPATH": sources})


def try_under_wine(arguments: list[str]) -> NoReturn:
    if not (sys.platform.startswith("linux") and platform.machine() == "x86_64"):
        sys.exit("`windows` needs Linux on x86-64, for Wine. On Windows itself, use `test`, `build` and `try`.")
    ensure_system_libraries(WINE_PROGRAMS)
    ensure_packages()
    # In this process's place, so that a signal reaches the one that has to end Wine.
    os.execv(PYTHON, [str(PYTHON), str(ROOT / "packaging" / "try_windows.py"), *arguments])


def main(words: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Gigacycle needs Python 3.11 or later. Install it from python.org and try again.")
    command, arguments = words[0] if words else "", words[1:]
    if command == "windows":
        try_under_wine(arguments)
    if command not in ("run", "test", "check", "study", "build", "try", "system") or (
        command == "study" and not arguments
    ):
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    if sys.platform.startswith("linux") and command != "check":
        has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if command == "run" and not (arguments or has_display or os.environ.get("QT_QPA_PLATFORM")):
            sys.exit(
                "There is no display to open the window on. The command line needs none:\n\n"
                "    python packaging/bootstrap.py run fit FILE --model basquin"
            )
        # Root installs all at once, so that a window can open later. Others are asked only for what is needed now.
        opens_window = command == "run" and has_display and len(arguments) < 2
        if command in ("build", "try", "system"):
            programs = {"build": BUILD_PROGRAMS, "try": TRIAL_PROGRAMS}.get(command, BUILD_PROGRAMS | TRIAL_PROGRAMS)
            ensure_system_libraries(DRAWING_LIBRARIES | WINDOW_LIBRARIES | programs)
        elif is_root() or opens_window:
            ensure_system_libraries(DRAWING_LIBRARIES | WINDOW_LIBRARIES)
        elif command != "run" or "--report" in " ".join(arguments):
            ensure_system_libraries(DRAWING_LIBRARIES)
    if command == "system":
        return 0
    if command == "build":
        ensure_packages("requirements.txt", "requirements-build.txt")
        return run_python("packaging/build.py")
    if command == "run":
        ensure_packages("requirements.txt")
        return subprocess.call([str(PYTHON), str(ROOT / "main.py"), *arguments])
    ensure_packages("requirements.txt", "requirements-dev.txt")
    if command == "test":
        return run_module("pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *arguments)
    if command == "try":
        return run_python("packaging/try_build.py")
    if command == "study":
        return run_module(f"tests.studies.{arguments[0]}", *arguments[1:])
    checks = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",))
    layers = "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"
    return max(*(run_module(*each) for each in checks), run_python("-c", layers))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
