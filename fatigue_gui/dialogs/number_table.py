"""Typing or pasting a small table of numbers for an option."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from fatigue_core.data.formatting import with_decimal_mark
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.units import per_unit
from fatigue_core.models.declaration import NumberTable
from fatigue_core.tables.grid import text_sheet
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.typed import locale_free
from fatigue_gui.widgets import label


class NumberTableDialog(QDialog):
    def __init__(self, parent: QWidget, option: NumberTable, text: str, unit: str) -> None:
        super().__init__(parent)
        self._option = option
        self.setWindowTitle(option.label)
        self.resize(440, 420)
        self.table = QTableWidget(1, len(option.columns))
        self.table.setAccessibleName(option.label)
        self.table.setHorizontalHeaderLabels([per_unit(option.columns[0], unit), *option.columns[1:]])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.verticalHeader().setDefaultSectionSize(22)
        self.table.itemChanged.connect(self._keep_a_blank_row)
        self._put([list(map(with_decimal_mark, row)) for row in option.cells(text)], 0, 0)
        self.table.setCurrentCell(0, 0)
        self.fault = label(role="fault")
        layout = QVBoxLayout(self)
        for widget in (label(option.help, "hint"), self.table, self.fault, ok_or_cancel(self)):
            layout.addWidget(widget)
        QShortcut(QKeySequence.StandardKey.Paste, self.table, self._paste)
        QShortcut(QKeySequence.StandardKey.Delete, self.table, self._clear)

    def text(self) -> str:
        columns = range(self.table.columnCount())
        rows = [
            [locale_free(item.text()) if (item := self.table.item(row, column)) else "" for column in columns]
            for row in range(self.table.rowCount())
        ]
        return self._option.written(row for row in rows if any(row))

    def accept(self) -> None:
        # Takes over a cell that is still being typed.
        self.table.setCurrentCell(-1, -1)
        try:
            self._option.parse(self.text())
        except InputError as error:
            self.fault.setText(str(error))
        else:
            super().accept()

    def _keep_a_blank_row(self, item: QTableWidgetItem) -> None:
        self.table.setRowCount(max(self.table.rowCount(), item.row() + 2))

    def _put(self, rows: list[list[str]], top: int, left: int) -> None:
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells, left):
                self.table.setItem(row, column, QTableWidgetItem(cell))

    def _paste(self) -> None:
        rows = [row.cells for row in text_sheet(QApplication.clipboard().text(), "\t").rows]
        top, left = max(self.table.currentRow(), 0), max(self.table.currentColumn(), 0)
        if any(left + len(cells) > self.table.columnCount() for cells in rows):
            self.fault.setText(tr("Nothing was pasted: the block has too many columns. Copy only those shown here."))
        else:
            self._put(rows, top, left)

    def _clear(self) -> None:
        for item in self.table.selectedItems():
            item.setText("")
