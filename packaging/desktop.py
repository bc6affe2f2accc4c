"""Finds another program's windows and presses keys in them: by xdotool on Linux, and by user32 on Windows."""

import ctypes
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def virtual_screen() -> Iterator[str]:
    """Its value for DISPLAY."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as screen:
        try:
            assert screen.stdout is not None
            if not (number := screen.stdout.readline().strip()):
                sys.exit("Xvfb did not start. Run it by itself to see why.")
            yield f":{number}"
        finally:
            screen.terminate()


if sys.platform == "win32":
    _USER = ctypes.windll.user32
    _KEYS = {"shift": 0x10, "ctrl": 0x11, "Return": 0x0D}
    _WM_SETTEXT, _WM_COMMAND, _OK, _KEY_UP = 0xC, 0x111, 1, 2

    @contextmanager
    def screen() -> Iterator[dict[str, str]]:
        yield {}

    def find(title: str) -> int | None:
        window, text = 0, ctypes.create_unicode_buffer(500)
        while window := _USER.FindWindowExW(None, window, None, None):
            _USER.GetWindowTextW(window, text, len(text))
            if _USER.IsWindowVisible(window) and re.search(title, text.value):
                return int(window)
        return None

    def focus(window: int) -> None:
        _USER.SetForegroundWindow(window)
        time.sleep(0.5)

    def press(keys: str) -> None:
        codes = [_KEYS.get(key) or ord(key.upper()) for key in keys.split("+")]
        for code, flags in [*((code, 0) for code in codes), *((code, _KEY_UP) for code in reversed(codes))]:
            _USER.keybd_event(code, _USER.MapVirtualKeyW(code, 0), flags, 0)
            time.sleep(0.05)

    def _descendants(window: int) -> Iterator[int]:
        child = 0
        while child := _USER.FindWindowExW(window, child, None, None):
            yield child
            yield from _descendants(child)

    def accept_file(dialog: int, name: str) -> None:
        """By messages: the system's dialog has a thread of its own, and keys may reach the window under it."""
        kind = ctypes.create_unicode_buffer(100)
        for field in _descendants(dialog) if name else ():
            if _USER.GetClassNameW(field, kind, len(kind)) and kind.value == "Edit" and _USER.IsWindowVisible(field):
                _USER.SendMessageW(field, _WM_SETTEXT, 0, name)
                break
        _USER.PostMessageW(dialog, _WM_COMMAND, _OK, 0)

else:

    def _xdotool(*words: str) -> str:
        return subprocess.run(["xdotool", *words], capture_output=True, text=True, timeout=60).stdout

    @contextmanager
    def screen() -> Iterator[dict[str, str]]:
        """What a program needs in its environment to appear on the screen that is worked."""
        with virtual_screen() as display:
            os.environ["DISPLAY"] = display
            yield {"DISPLAY": display}

    def find(title: str) -> int | None:
        return next(map(int, _xdotool("search", "--onlyvisible", "--name", title).split()), None)

    def focus(window: int) -> None:
        _xdotool("windowfocus", "--sync", str(window))
        time.sleep(0.5)

    def press(keys: str) -> None:
        _xdotool("key", keys)

    def accept_file(dialog: int, name: str) -> None:
        """Without a name, the one that the dialog proposes."""
        focus(dialog)
        if name:
            press("ctrl+a")
            _xdotool("type", name)
        press("Return")
