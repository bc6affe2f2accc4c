"""The hidden lock file that marks a file as open, and who holds it."""

import getpass
import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QSysInfo

from fatigue_core.data.files import hide
from fatigue_core.data.messages import tr


@dataclass(frozen=True)
class Holder:
    """`is_here` says that it runs on this PC, where a lock lapses with its process."""

    is_here: bool
    statement: str


class Claim:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = path.with_name(f".{path.name}.lock")
        # Qt's lock names no user, and on Windows nothing can be added to it.
        self._user_file = path.with_name(f".{path.name}.user")
        self._lock = QLockFile(str(self._file))
        self._lock.setStaleLockTime(0)

    def holder(self) -> Holder | None:
        """Takes the claim if it is free. In a folder that takes no lock file, nobody holds one."""
        if self._take() or self._lock.error() != QLockFile.LockError.LockFailedError:
            return None
        process, pc, _ = self._lock.getLockInfo()
        # A power cut can leave it empty or filled with zeros, and then Qt cannot tell that its owner is gone.
        if process <= 0 and self.take_over():
            return None
        own_names = ("", QSysInfo.machineHostName().casefold(), os.environ.get("COMPUTERNAME", "").casefold())
        if pc.casefold() in own_names:
            return Holder(True, tr("{file} is open in another window.", file=self.path.name))
        user, since = "", datetime.now()
        with suppress(OSError):
            since = datetime.fromtimestamp(self._file.stat().st_mtime)
            user = self._user_file.read_text("utf-8", "replace").strip("\0\r\n")[:80]
        file, time = self.path.name, since.strftime("%Y-%m-%d %H:%M")
        if not user:
            return Holder(False, tr("{file} was opened on the PC {pc} at {time}.", file=file, pc=pc, time=time))
        text = tr("{file} was opened by {user} on the PC {pc} at {time}.", file=file, user=user, pc=pc, time=time)
        return Holder(False, text)

    def take_over(self) -> bool:
        """Fails while the system knows that the holder lives."""
        return self._take() or (self._lock.removeStaleLockFile() and self._take())

    def _take(self) -> bool:
        if self._lock.isLocked():
            return True
        if not self._lock.tryLock(0):
            return False
        hide(self._file)
        with suppress(OSError, KeyError, ImportError):
            # Windows refuses to overwrite a hidden file.
            self._user_file.unlink(missing_ok=True)
            self._user_file.write_text(getpass.getuser(), "utf-8", "replace")
            hide(self._user_file)
        return True

    def release(self) -> None:
        if self._lock.isLocked():
            with suppress(OSError):
                self._user_file.unlink(missing_ok=True)
            self._lock.unlock()
