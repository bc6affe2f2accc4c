"""The project's log of changes to specimen results, newest first."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTableView, QVBoxLayout, QWidget

from fatigue_core.data.log import Change
from fatigue_core.data.messages import tr
from fatigue_gui.table.model import Index
from fatigue_gui.widgets import label, size_within_screen, tooltip


class _Log(QAbstractTableModel):
    def __init__(self, parent: QWidget, log: tuple[Change, ...]) -> None:
        super().__init__(parent)
        self._log = log

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._log)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(Change.HEADER)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return Change.HEADER[section] if is_title else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text = self._log[-1 - index.row()].cells[index.column()]
        return {Qt.ItemDataRole.DisplayRole.value: text, Qt.ItemDataRole.ToolTipRole.value: tooltip(text)}.get(role)


class ChangeLog(QDialog):
    def __init__(self, parent: QWidget, log: tuple[Change, ...]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Log of changes"))
        size_within_screen(self, 940, 480)
        self.table = QTableView()
        self.table.setAccessibleName(tr("Changes"))
        self.table.setModel(_Log(self, log))
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(21)
        self.table.resizeColumnsToContents()
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        for column in range(4):
            header.resizeSection(column, min(header.sectionSize(column) + 16, 220))
        for column in (4, 5):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        hint = tr("Newest first. Undo is logged as a further change.") if log else tr("No result has been changed yet.")
        for widget in (label(hint, "hint"), self.table, buttons):
            layout.addWidget(widget)
