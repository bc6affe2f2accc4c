"""A plain message on a Windows that is too old for Qt, in place of the error about a missing DLL."""

import ctypes
import sys

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError

# Windows 10, version 1809. packaging/installer.iss states the same.
OLDEST_WINDOWS = (10, 0, 17763)
_ERROR_ICON = 0x10


def windows_version() -> tuple[int, ...] | None:
    if sys.platform == "win32":
        return tuple(sys.getwindowsversion()[:3])
    return None


def check_windows() -> None:
    version = windows_version()
    if version and version < OLDEST_WINDOWS:
        raise InputError(
            tr(
                "Gigacycle needs 64-bit Windows 10, version 1809, or later. This PC reports Windows {version}. "
                "Run Gigacycle on a newer PC, and let it follow the rig's result file from there. If this PC is newer, "
                "switch off the compatibility mode in the program's properties.",
                version=".".join(map(str, version)),
            )
        )


def leave_if_too_old() -> None:
    try:
        check_windows()
    except InputError as error:
        # A windowed program has no standard streams.
        if sys.platform == "win32" and sys.stderr is None:
            ctypes.windll.user32.MessageBoxW(None, str(error), "Gigacycle", _ERROR_ICON)
        else:
            print(f"gigacycle: {error}", file=sys.stderr)
        sys.exit(2)
