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
    from ctypes import wintypes

    _USER = ctypes.windll.user32
    _KEYS = {"shift": 0x10, "ctrl": 0x11, "Return": 0x0D}
    _WM_CHAR, _KEY_UP = 0x102, 2

    class _ThreadInfo(ctypes.Structure):
        _fields_ = (
            *((name, wintypes.DWORD) for name in ("size", "flags")),
            *((name, wintypes.HWND) for name in ("active", "focus", "capture", "menu", "moving", "caret")),
            ("caret_area", wintypes.RECT),
        )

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

    def write(text: str) -> None:
        thread = _ThreadInfo(ctypes.sizeof(_ThreadInfo))
        _USER.GetGUIThreadInfo(0, ctypes.byref(thread))
        for char in text:
            _USER.SendMessageW(thread.focus, _WM_CHAR, ord(char), 0)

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

    def write(text: str) -> None:
        _xdotool("type", text)
