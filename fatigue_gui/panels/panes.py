"""The three parts of the window, side by side."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from fatigue_gui.table.pane import TablePane

_SIDE, _WIDE_SIDE, _LEAST_TABLE = 268, 310, 300


class Panes(QSplitter):
    """The table gets what its columns need, and the plot at least half, until the user drags a border."""

    def __init__(self, table: TablePane, plots: QWidget, side: QWidget, settings: QSettings) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        self._table, self._settings = table, settings
        for stretch, pane in ((0, table), (1, plots), (0, side)):
            self.addWidget(pane)
            self.setStretchFactor(self.count() - 1, stretch)
        self._is_dragged = isinstance(state := settings.value("splitter"), QByteArray) and self.restoreState(state)
        self.splitterMoved.connect(self._remember)
        table.table.horizontalHeader().sectionResized.connect(self.share_out)

    def _remember(self) -> None:
        self._is_dragged = True
        self._settings.setValue("splitter", self.saveState())

    def reset(self) -> None:
        self._is_dragged = False
        self._settings.remove("splitter")
        self.share_out()

    def share_out(self) -> None:
        if self._is_dragged:
            return
        side, borders = _SIDE if self.width() < 1440 else _WIDE_SIDE, 2 * self.handleWidth()
        table = max(min(self._table.table.needed_width(), self.width() // 2 - side - borders), _LEAST_TABLE)
        if (sizes := [table, self.width() - table - side - borders, side]) != self.sizes():
            self.setSizes(sizes)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.share_out()
