"""Another program that has a file open and shares it with nobody, as backup tools on Windows do."""

import errno
import os
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def held(path, seconds=None):
    """To the end of the block, or for so many seconds. Linux has no such hold, so there its errors are imitated."""
    release = _hold_on_windows(path) if sys.platform == "win32" else _imitate_hold(path)
    timer = threading.Timer(seconds or 0, release)
    if seconds:
        timer.start()
    try:
        yield
    finally:
        timer.join() if seconds else release()


def _hold_on_windows(path):
    import _winapi

    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    return lambda: _winapi.CloseHandle(handle)


def _imitate_hold(path):
    def refusing(method):
        def call(*arguments, **options):
            if path in arguments:
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            return method(*arguments, **options)

        return call

    patch = pytest.MonkeyPatch()
    for name in ("open", "replace", "unlink"):
        patch.setattr(Path, name, refusing(getattr(Path, name)))
    return patch.undo
