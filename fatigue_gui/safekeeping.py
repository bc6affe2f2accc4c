"""Keeps every edit on disk until the project is saved, and marks the files that a window has open."""

import secrets
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.project.journal import Journal
from fatigue_gui.document import Document

_JOURNAL = ".journal"


class Claim:
    """A lock file beside a file. It lapses when its process dies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = path.with_name(f".{path.name}.lock")
        self._lock = QLockFile(str(self._file))
        self._lock.setStaleLockTime(0)

    def held_by_another(self) -> bool:
        """Takes the claim if it is free. In a folder that takes no lock file, nobody holds one."""
        with suppress(OSError):
            # A power cut can leave it empty, and then Qt cannot tell that its owner is gone.
            if not self._file.stat().st_size and time.time() - self._file.stat().st_mtime > 5:
                self._file.unlink()
        if self._lock.isLocked() or self._lock.tryLock(0):
            return False
        return self._lock.error() == QLockFile.LockError.LockFailedError

    def release(self) -> None:
        self._lock.unlock()


class Safekeeping(QObject):
    # The edits cannot be kept safe, and why.
    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self._journal = Journal(folder / f"{secrets.token_hex(6)}{_JOURNAL}")
        self._claim = Claim(self._journal.file)
        self.is_safe = True
        document.edited.connect(self._record)
        document.replaced.connect(self._journal.clear)
        document.saved_state_changed.connect(self._clear_if_saved)

    def _record(self) -> None:
        document = self._document
        try:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._claim.held_by_another()
            self._journal.record(document.project, document.path, document.fingerprint)
        except InputError as error:
            if self.is_safe:
                self.failed.emit(
                    tr("Unsaved edits would not survive a power cut, so save often. {reason}", reason=str(error))
                )
            self.is_safe = False
        else:
            self.is_safe = True

    def _clear_if_saved(self) -> None:
        if not self._document.is_modified:
            self._journal.clear()

    def close(self) -> None:
        self._journal.clear()
        self._claim.release()

    def abandoned(self) -> Iterator[Path]:
        """The journals of windows that ended without closing, newest first. Each is claimed while it is looked at."""
        with suppress(OSError):
            for file in sorted(self._folder.glob(f"*{_JOURNAL}"), key=lambda file: -file.stat().st_mtime):
                claim = Claim(file)
                if not claim.held_by_another():
                    try:
                        yield file
                    finally:
                        claim.release()
