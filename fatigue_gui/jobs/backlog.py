"""Background work of which every piece counts, done in the order given."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from fatigue_gui.jobs.worker import Job, Worker
from fatigue_gui.widgets import label


class Backlog(QObject):
    # The activity, and the share of it that is done.
    progressed = Signal(str, float)
    emptied = Signal()
    _advanced = Signal(int)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: dict[Job, Callable[[Any], None]] = {}
        self._worker = Worker(self)
        self._worker.done.connect(self._receive)
        self._worker.progressed.connect(self._pass_on)

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def add(self, activity: str, work: Callable[[], object], then: Callable[[Any], None]) -> None:
        """`then` gets the result, which is an InputError if the work was refused or failed."""
        job = Job(activity, work)
        self._jobs[job] = then
        self._worker.start()
        self._worker.submit(job)

    def wait(self, window: QWidget) -> bool:
        """Whether all is done. The user may cancel the wait, but the work goes on."""
        if self._jobs:
            dialog, bar = QDialog(window), QProgressBar(textVisible=False)
            dialog.setWindowTitle("Gigacycle")
            dialog.setMinimumWidth(360)
            buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
            buttons.rejected.connect(dialog.reject)
            layout = QVBoxLayout(dialog)
            for widget in (label(next(iter(self._jobs)).activity), bar, buttons):
                layout.addWidget(widget)
            self._advanced.connect(bar.setValue)
            self.emptied.connect(dialog.accept)
            dialog.exec()
            dialog.deleteLater()
        return not self._jobs

    def cancel(self) -> None:
        for job in self._jobs:
            job.cancelled.set()
        self._jobs.clear()

    def finish(self) -> None:
        """Before the owner is destroyed."""
        self.cancel()
        if self._worker.isRunning():
            self._worker.finish()

    def _receive(self, job: Job, result: Any) -> None:
        if then := self._jobs.pop(job, None):
            then(result)
            if not self._jobs:
                self.emptied.emit()

    def _pass_on(self, job: Job, share: float) -> None:
        if job in self._jobs:
            self.progressed.emit(job.activity, share)
            self._advanced.emit(round(100 * share))
