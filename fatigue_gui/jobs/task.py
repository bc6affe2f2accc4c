"""Work in the background for a dialog or a panel: one piece at a time, and only the newest counts."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from fatigue_gui.jobs.worker import Job, Worker


class Task(QObject):
    # The result, which is an InputError if the work was refused or failed.
    done = Signal(object)
    # In percent.
    progressed = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self._worker = Worker(self)
        self._worker.done.connect(self._receive)
        self._worker.progressed.connect(self._pass_on)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def start(self, activity: str, work: Callable[[], object]) -> None:
        self.cancel()
        self._job = Job(activity, work)
        self._worker.start()
        self._worker.submit(self._job)

    def cancel(self) -> None:
        if self._job:
            self._job.cancelled.set()
        self._job = None

    def finish(self) -> None:
        """Before the owner is destroyed."""
        self.cancel()
        if self._worker.isRunning():
            self._worker.finish()

    def _receive(self, job: Job, result: Any) -> None:
        if job is self._job:
            self._job = None
            self.done.emit(result)

    def _pass_on(self, job: Job, share: float) -> None:
        if job is self._job:
            self.progressed.emit(round(100 * share))
