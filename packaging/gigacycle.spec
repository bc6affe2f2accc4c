# The one-folder build, for Windows and Linux alike. packaging/build.py prepares the files in build/ and runs this.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
RESOURCES = ROOT / "resources" / "fatigue_resources"
ON_WINDOWS = sys.platform == "win32"

UNUSED_MODULES = [
    *("tkinter", "matplotlib", "IPython", "pytest", "hypothesis", "mypy", "pygments", "setuptools", "pypdf"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pandas.io.clipboard", "sqlite3", "ssl", "_ssl"),
    *(f"scipy.{name}" for name in ("stats", "optimize", "signal", "spatial", "interpolate", "integrate", "ndimage", "fft", "sparse")),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "Test", "Designer", "DBus")),
]
UNUSED_FILES = re.compile(
    r"Qt6(Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs)|opengl32sw|[/\\]translations[/\\](?!qtbase_)"
    r"|plugins[/\\](egldeviceintegrations|generic|tls|networkinformation|platformthemes)"
    r"|q(vnc|eglfs|linuxfb|minimalegl|vkkhrdisplay|pdf|webp|icns|tga|wbmp|virtualkeyboardplugin)\."
)

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT / folder) for folder in (".", "core", "resources")],
    datas=[
        *((str(RESOURCES / folder), f"fatigue_resources/{folder}") for folder in ("fonts", "icons", "examples", "languages")),
        (str(ROOT / "docs"), "fatigue_resources/docs"),
        (str(ROOT / "core" / "fatigue_core" / "tables" / "vocabulary.toml"), "fatigue_core/tables"),
    ],
    runtime_hooks=[str(ROOT / "packaging" / "start_hook.py")],
    excludes=UNUSED_MODULES,
)
# Without the GTK theme plug-in, nothing needs these.
UNUSED_LIBRARIES = re.compile(r"^lib(gtk|gdk|atk|atspi|cairo|pango|epoxy|pixman|gio|gmodule|jpeg|thai|datrie|fribidi)")
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        icon=str(ROOT / "build" / "gigacycle.ico") if ON_WINDOWS else None,
        version=str(ROOT / "build" / "version.txt") if ON_WINDOWS else None,
    )


COLLECT(
    # Windows does not tell capitals apart, so the two names differ by more.
    program("Gigacycle", console=False),
    program("gigacycle-cli", console=True),
    [entry for entry in (*analysis.binaries, *analysis.datas) if not (UNUSED_FILES.search(entry[0]) or UNUSED_LIBRARIES.search(entry[0]))],
    upx=False,
    name="Gigacycle",
)
