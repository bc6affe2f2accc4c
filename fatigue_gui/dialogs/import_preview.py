"""A file's table as it stands, with a choice of role over each column and each row's verdict beside it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from fatigue_core.data.messages import tr
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.tables.layout import Table
from fatigue_core.tables.reader import TableReader
from fatigue_core.tables.rows import column_letter
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import ChoiceBox

_MOST_ROWS, _MOST_COLUMNS = 300, 60
_ROLE_NAMES = {"": tr("Own column")} | {name: column.title for name, column in COLUMNS.items()}
_ROLE_NAMES |= {"runout": tr("Mark = run-out"), "failed": tr("Mark = failure"), "outcome": tr("Outcome")}
_ROLE_NAMES |= {"retest": tr("Mark = retest")}
_ROLE_NAMES |= {"valid": tr("Mark = valid"), "count": tr("Count"), "series": tr("Series"), "unit": tr("Unit")}


class ImportPreview(QTableWidget):
    # A column of the sheet, and its role.
    role_chosen = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Preview"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(21)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.boxes: dict[int, ChoiceBox] = {}
        self._table: Table | None = None
        self._columns: list[int] = []

    def show_table(self, table: Table, reader: TableReader | None) -> None:
        if table is not self._table:
            self._fill(table)
        taken, theme = reader.roles.taken if reader else {}, current_theme()
        roles = dict.fromkeys(reader.splitting if reader else (), "series")
        roles |= {index: header.role for index, header in taken.items()}
        for index, box in self.boxes.items():
            box.show_value(roles.get(index, ""))
            box.setEnabled(reader is not None)
            column = self._columns.index(index) + 1
            self.setColumnWidth(column, max(self.columnWidth(column), box.needed_width() + 1))
        verdicts = {each.line: (tr("not read"), theme.window) for each in reader.unread} if reader else {}
        for entry in reader.entries[: 20 * _MOST_ROWS] if reader else ():
            verdicts[entry.line] = _verdict(entry.specimen)
        for at, row in enumerate(table.body[:_MOST_ROWS], 1):
            text, fill = verdicts.get(row.line, ("", theme.base))
            self.setItem(at, 0, QTableWidgetItem(text))
            for column in range(self.columnCount()):
                if item := self.item(at, column):
                    item.setBackground(QColor(fill))
                    read = not column or self._columns[column - 1] in roles
                    item.setForeground(QColor(theme.text if read else theme.muted))
        self.setColumnWidth(0, max(self.sizeHintForColumn(0), 76))

    def _fill(self, table: Table) -> None:
        self._table, rows = table, table.body[:_MOST_ROWS]
        filled = [at for at, header in table.headers.items() if header.text or any(row.cell(at) for row in rows)]
        self._columns = filled[:_MOST_COLUMNS]
        self.setRowCount(0)
        self.setColumnCount(len(self._columns) + 1)
        self.setRowCount(len(rows) + 1)
        self.setHorizontalHeaderLabels(
            [tr("Read as"), *(table.headers[at].text or column_letter(at) for at in self._columns)]
        )
        self.setVerticalHeaderLabels(["", *(str(row.line) for row in rows)])
        self.setRowHeight(0, 26)
        self.boxes = {}
        for column, index in enumerate(self._columns, 1):
            box = self.boxes[index] = ChoiceBox(tr("Role of column {column}", column=table.name_of(index)), _ROLE_NAMES)
            box.chosen.connect(partial(self.role_chosen.emit, index))
            self.setCellWidget(0, column, box)
            for at, row in enumerate(rows, 1):
                self.setItem(at, column, QTableWidgetItem(row.cell(index)[:200]))
            width = self.fontMetrics().horizontalAdvance(table.headers[index].text) + 12
            self.setColumnWidth(column, min(max(width, self.sizeHintForColumn(column), 124), 220))


def _verdict(specimen: Specimen) -> tuple[str, str]:
    theme = current_theme()
    if specimen.excluded:
        return tr("retest") if specimen.retest else tr("excluded"), theme.window
    if specimen.problem:
        return tr("incomplete"), theme.warning_fill
    return (tr("run-out"), theme.selection) if specimen.runout else (tr("failure"), theme.base)
