"""Wine with a Windows Python and the pinned Windows wheels, set up once in the user's cache folder."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from desktop import virtual_screen

ROOT = Path(__file__).resolve().parents[1]
PYTHON_VERSION, ICU_VERSION = "3.11", "78"
REQUIREMENTS = [ROOT / "packaging" / f"requirements{part}.txt" for part in ("", "-dev", "-build")]
_SET_UP_SECONDS = 900
# No Mono, Gecko, menu entries or debugger: each would open a dialog or reach for the network.
_DISABLED = ("mscoree", "mshtml", "winemenubuilder.exe", "winedbg.exe")
_PROGRAMS = ("python.exe", "Gigacycle.exe", "gigacycle-cli.exe")


def cache_folder() -> Path:
    """Named after all that decides its contents."""
    recipe = b"".join(path.read_bytes() for path in (*REQUIREMENTS, Path(__file__)))
    key = hashlib.sha256(recipe + subprocess.check_output(["wine", "--version"], stderr=subprocess.DEVNULL))
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gigacycle", f"wine-{key.hexdigest()[:12]}")


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def pinned_for_windows(text: str) -> list[str]:
    """Without their markers, which pip would judge by this system."""
    return re.findall(r"""^([\w.-]+==[^\s;]+)(?:\s*; sys_platform == "win32")?\s*$""", text, re.MULTILINE)


def _run(*command: str | Path, env: Mapping[str, str] | None = None) -> str:
    words = " ".join(map(str, command))
    # Into a file, since the services that Wine starts would keep a pipe open.
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        try:
            status = subprocess.call(
                command, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=_SET_UP_SECONDS
            )
        except subprocess.TimeoutExpired:
            sys.exit(f"This did not end within {_SET_UP_SECONDS} s: {words}")
        log.seek(0)
        output = log.read()
    if status:
        sys.exit(f"{output}\nThis failed: {words}\nThe first run needs a network; check it and try again.")
    return output


def _install_python(home: Path) -> None:
    if not shutil.which("micromamba"):
        sys.exit(
            "micromamba is missing. It fetches the Windows Python from conda-forge. Install it from its makers or "
            "with your system's package manager, put it on the path, and try again."
        )
    print(f"Installing Python {PYTHON_VERSION} and ICU {ICU_VERSION} for Windows, from conda-forge.", flush=True)
    create = ["micromamba", "create", "--yes", "--quiet", "--root-prefix", str(home / "downloads"), "--always-copy"]
    create += ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    _run(*create, "--prefix", home / "python", f"python={PYTHON_VERSION}")
    _run(*create, "--prefix", home / "icu", f"icu={ICU_VERSION}")
    # Holds only pip, and would be taken for Lib.
    shutil.rmtree(home / "python" / "lib", ignore_errors=True)
    print(f"Installing the Windows wheels of {', '.join(path.name for path in REQUIREMENTS)}.", flush=True)
    _run(
        *(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:"),
        *("--platform", "win_amd64", "--python-version", PYTHON_VERSION),
        *("--target", home / "python" / "Lib" / "site-packages"),
        *sorted({pin for path in REQUIREMENTS for pin in pinned_for_windows(path.read_text())}),
    )


def _add_system_libraries(home: Path) -> None:
    """What Windows 10 has and Wine 8 lacks. They never go into the archive."""
    system, icu = home / "prefix/drive_c/windows/system32", home / "icu/Library/bin"
    imports = _run("objdump", "-p", home / "python/Lib/site-packages/PySide6/Qt6Core.dll")
    converters = sorted(set(re.findall(r"\b(?:ucnv|UCNV)_\w+", imports)))
    colour = ("OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile")
    forwarded = {
        "icuuc": {name: f"icuuc{ICU_VERSION}.{name}_{ICU_VERSION}" for name in converters},
        "bcryptprimitives": {"ProcessPrng": "advapi32.SystemFunction036"},
        # Any function that returns 0: there is no colour profile.
        "mscms": dict.fromkeys(colour, "kernel32.IsDebuggerPresent"),
    }
    for library, names in forwarded.items():
        definition, target = home / "downloads" / f"{library}.def", system / f"{library}.dll"
        definition.write_text("\n".join([f"LIBRARY {library}", "EXPORTS", *map(" = ".join, names.items()), ""]))
        target.unlink(missing_ok=True)
        _run("ld", "-m", "i386pep", "--shared", "-e", "0", "-o", target, definition)
    # Wine's own C runtime lacks functions that numpy calls.
    for file in (icu / f"icuuc{ICU_VERSION}.dll", icu / f"icudt{ICU_VERSION}.dll", home / "python/ucrtbase.dll"):
        (system / file.name).unlink(missing_ok=True)
        shutil.copyfile(file, system / file.name)


def _make_prefix(home: Path) -> None:
    print("Setting Wine up as 64-bit Windows 10.", flush=True)
    # In the registry, because the stand-alone build is tried with an empty environment.
    lines = ["REGEDIT4", r"[HKEY_CURRENT_USER\Software\Wine\DllOverrides]", *(f'"{name}"=""' for name in _DISABLED)]
    for program in _PROGRAMS:
        lines.append(rf"[HKEY_CURRENT_USER\Software\Wine\AppDefaults\{program}\DllOverrides]")
        lines += [f'"{name}"="native,builtin"' for name in ("ucrtbase", "mscms")]
    settings = home / "downloads" / "settings.reg"
    settings.write_text("\n".join([*lines, ""]))
    with _server(home / "prefix") as environment:
        _run("wine", "wineboot", "--init", env=environment)
        _run("wine", "winecfg", "-v", "win10", env=environment)
        _run("wine", "regedit", "/S", windows_path(settings), env=environment)
    _add_system_libraries(home)
    # Wine links Documents and the like to the real home folder.
    for folder in (home / "prefix/drive_c/users").glob("*/*"):
        if folder.is_symlink():
            folder.unlink()
            folder.mkdir()


@contextmanager
def _server(prefix: Path) -> Iterator[dict[str, str]]:
    """The environment for programs in this prefix. On leaving, all of them are ended."""
    unwanted = ("WINE", "PYTHON", "QT_", "WAYLAND", "VIRTUAL_ENV", "TMP", "TEMP", "LC_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(unwanted)}
    environment |= {"WINEPREFIX": str(prefix), "WINEARCH": "win64", "WINEDEBUG": "-all", "LANG": "C.UTF-8"}
    environment["WINEDLLOVERRIDES"] = ";".join(f"{name}=" for name in _DISABLED)
    with virtual_screen() as display:
        environment["DISPLAY"] = display
        try:
            yield environment
        finally:
            for flag in ("--kill", "--wait"):
                subprocess.call(["wineserver", flag], env=environment, timeout=60)


def set_up() -> Path:
    assert sys.platform == "linux"
    import fcntl

    home = cache_folder()
    home.parent.mkdir(parents=True, exist_ok=True)
    with (home.parent / "wine.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / "ready").exists():
            print(f"Setting up {home}. This happens once for each set of pinned packages.", flush=True)
            shutil.rmtree(home, ignore_errors=True)
            home.mkdir()
            _install_python(home)
            _make_prefix(home)
            for folder in ("downloads", "icu"):
                shutil.rmtree(home / folder)
            (home / "ready").touch()
    return home


class Windows:
    def __init__(self, home: Path, environment: dict[str, str]) -> None:
        self._python = home / "python"
        self._environment = environment | {
            "WINEPATH": ";".join(map(windows_path, (self._python, self._python / "Library" / "bin"))),
            "PYTHONPATH": ";".join(windows_path(ROOT / folder) for folder in ("core", "resources")),
            "PYTHONPYCACHEPREFIX": windows_path(home / "bytecode"),
            "PYTHONIOENCODING": "utf-8",
            "PYTHONUNBUFFERED": "1",
        }

    def python(self, *arguments: str, seconds: float | None = None) -> int:
        """Runs the Windows Python in the checkout, and gives its exit status."""
        # Its standard streams must be pipes: a file or a terminal of Linux is no valid handle there.
        process = subprocess.Popen(
            ["wine", self._python / "python.exe", *arguments],
            cwd=ROOT,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert process.stdin and process.stdout
        process.stdin.close()
        # Not to the end of the pipe, which a program left behind would keep open.
        relay = threading.Thread(target=_relay, args=(process.stdout.fileno(),), daemon=True)
        relay.start()
        try:
            status = process.wait(seconds)
        except subprocess.TimeoutExpired:
            sys.exit(f"This did not end within {seconds} s under Wine: python {' '.join(arguments)}")
        relay.join(2)
        return status


def _relay(pipe: int) -> None:
    while chunk := os.read(pipe, 65536):
        os.write(sys.stdout.fileno(), chunk)


@contextmanager
def windows() -> Iterator[Windows]:
    """A fresh copy of the prefix, so that no run sees the settings or the programs of another."""
    home = set_up()
    with tempfile.TemporaryDirectory(prefix="run-", dir=home, ignore_cleanup_errors=True) as scratch:
        prefix = Path(scratch, "prefix")
        shutil.copytree(home / "prefix", prefix, symlinks=True, copy_function=_link_or_copy)
        with _server(prefix) as environment:
            # Wine's services start now, and stay, so that they inherit no pipe of a later program.
            _run("wineserver", "--persistent=60", env=environment)
            _run("wine", "wineboot", env=environment)
            yield Windows(home, environment)


def _link_or_copy(source: str, target: str) -> None:
    (shutil.copy2 if source.endswith(".reg") else os.link)(source, target)
