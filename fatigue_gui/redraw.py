"""Brings the window up to date in steps, so that keys typed meanwhile get their turn between them."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from fatigue_gui.jobs.worker import WINDOW_AT_WORK

# Most fits arrive within this time, and then the window is redrawn once and does not flicker.
_DELAY_MS = 150


class Redraw(QObject):
    finished = Signal()

    def __init__(self, parent: QObject, *steps: Callable[[], None]) -> None:
        super().__init__(parent)
        self._steps = steps
        self._left: list[Callable[[], None]] = []
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self.soon)
        self._turn = QTimer(self, singleShot=True, interval=1, timerType=Qt.TimerType.PreciseTimer)
        self._turn.timeout.connect(self._take_step)

    @property
    def is_under_way(self) -> bool:
        return bool(self._left)

    @property
    def is_due(self) -> bool:
        return self.is_under_way or self._delay.isActive()

    def later(self) -> None:
        self._delay.start()

    def soon(self) -> None:
        self._delay.stop()
        self._left = list(self._steps)
        self._turn.start()

    def stop(self) -> None:
        self._delay.stop()
        self._turn.stop()
        self._left = []

    def _take_step(self) -> None:
        step = self._left.pop(0)
        if self._left:
            self._turn.start()
        with WINDOW_AT_WORK:
            step()
        if not self._left:
            self.finished.emit()
