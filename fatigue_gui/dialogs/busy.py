"""A dialog that works in the background, and shows its progress."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from fatigue_core.data.messages import tr
from fatigue_gui.jobs.task import Task


class BusyDialog(QDialog):
    """A subclass puts `progress` in its layout and connects to `task.done`."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(tr("Progress"))
        self.progress.hide()
        self.task = Task(self)
        self.task.progressed.connect(self.progress.setValue)
        self.task.done.connect(self.progress.hide)

    def work(self, work: Callable[[], object]) -> None:
        self.progress.setValue(0)
        self.progress.show()
        self.task.start(self.windowTitle(), work)

    def done(self, result: int) -> None:
        self.task.finish()
        super().done(result)
