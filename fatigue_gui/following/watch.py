"""Notices that a rig's file has changed, and reads it off the window's thread."""

import contextvars
import logging
import queue
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.rig_link import RigLink
from fatigue_core.project.following.reading import NeedsALook, RigTable, read_link

# Shares often send no notice of a change.
POLL_MS = 2000
# Lets a writer finish.
SETTLE_MS = 300
# Nor need their times and sizes be fresh. But each reading may be in the rig's way, so it is done seldom.
_REREAD_SECONDS = 60
_COLLECT_MS = 20

Reading = RigTable | InputError
_Stamp = tuple[int, ...] | None
# None if there is nothing new.
_Result = tuple[_Stamp, Reading] | None


def how_read(link: RigLink) -> RigLink:
    """Without what has no bearing on reading the file."""
    return replace(link, rows=(), counts_up=False, repeats_rows=None)


def _stamp(path: Path) -> _Stamp:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino
    return None


class Watch(QObject):
    changed = Signal()

    def __init__(self, link: RigLink, parent: QObject) -> None:
        super().__init__(parent)
        self.link = how_read(link)
        # None until the first has come in.
        self.reading: Reading | None = None
        self._results: queue.SimpleQueue[_Result] = queue.SimpleQueue()
        self._stamp: _Stamp = None
        self._read_at = 0.0
        self._watcher = QFileSystemWatcher(self)
        self._poll = QTimer(self, interval=POLL_MS)
        self._settle = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._collect = QTimer(self, interval=_COLLECT_MS)
        self._watcher.fileChanged.connect(lambda: self._settle.isActive() or self._settle.start())
        self._poll.timeout.connect(self._look)
        self._settle.timeout.connect(self._look)
        self._collect.timeout.connect(self._take_result)
        self._poll.start()
        self._look()

    @property
    def is_reading(self) -> bool:
        return self._collect.isActive()

    def stop(self) -> None:
        self.blockSignals(True)
        self._watcher.blockSignals(True)
        for timer in (self._poll, self._settle, self._collect):
            timer.stop()
        self.deleteLater()

    def _look(self) -> None:
        if self.is_reading:
            return
        self._collect.start()
        is_fresh = time.monotonic() - self._read_at < _REREAD_SECONDS
        work = (_read_if_changed, self.link, self._stamp if is_fresh else None, self._results)
        # Not a worker that is waited for: a share that is down can hang for minutes, and the window must close.
        threading.Thread(target=contextvars.copy_context().run, args=work, daemon=True).start()

    def _take_result(self) -> None:
        if self._results.empty():
            return
        self._collect.stop()
        if (result := self._results.get()) is None:
            return
        (self._stamp, reading), self._read_at = result, time.monotonic()
        # The system drops the watch on a file that is replaced.
        if self._stamp and not self._watcher.files():
            self._watcher.addPath(self.link.path)
        if reading != self.reading:
            self.reading = reading
            self.changed.emit()


def _read_if_changed(link: RigLink, known: _Stamp, results: "queue.SimpleQueue[_Result]") -> None:
    path = Path(link.path)
    stamp = _stamp(path)
    if stamp and stamp == known:
        results.put(None)
        return
    reading: Reading
    try:
        reading = read_link(link)
    except InputError as error:
        reading = error.with_traceback(None)
    except Exception:
        logging.exception("Reading %s failed", path)
        reading = InputError(tr("Reading it failed on an error in Gigacycle. The details are in the log file."))
    if _stamp(path) != stamp:
        # It was written meanwhile, so this may be half the old and half the new.
        results.put(None)
    else:
        # A file that was held can be read later, though it has not changed.
        results.put((stamp if isinstance(reading, RigTable | NeedsALook) else None, reading))
