"""A table of results that can only be read."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from fatigue_core.presentation.blocks import DataTable
from fatigue_gui.widgets import tooltip

ROW_HEIGHT = 22


def read_only_table(name: str) -> QTableWidget:
    table = QTableWidget()
    table.setAccessibleName(name)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
    table.horizontalHeader().setHighlightSections(False)
    return table


def fill_table(table: QTableWidget, data: DataTable, scrolls: bool = False) -> None:
    """Unless it `scrolls` sideways, the first column takes the width that the others leave."""
    table.setColumnCount(len(data.header))
    table.setHorizontalHeaderLabels(data.header)
    table.setRowCount(len(data.rows))
    for column in range(table.columnCount()):
        is_text = not column or all(cells[column][:1].isalpha() for cells in data.rows)
        side = Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight
        if heading := table.horizontalHeaderItem(column):
            heading.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        for row, cells in enumerate(data.rows):
            item = QTableWidgetItem(cells[column])
            item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            item.setToolTip(tooltip(cells[column]) if is_text else "")
            table.setItem(row, column, item)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    if not scrolls:
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
