"""A dialog that works out a comparison in the background and shows it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fatigue_core.notices import InputError
from fatigue_core.presentation.comparisons import Comparison
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.panels.results_panel import notices_html
from fatigue_gui.plots.live_view import LiveView
from fatigue_gui.theme import current_theme, font
from fatigue_gui.widgets import label, scrolling, size_within_screen

_ROW_HEIGHT = 22


class ComparisonDialog(BusyDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        size_within_screen(self, 1240, 640)
        self.comparison: Comparison | None = None
        self.task.done.connect(self._receive)
        self.controls = QHBoxLayout()
        self.verdict, self.notices = label(), label(rich=True)
        self.verdict.setFont(font(14, bold=True))
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notices.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.table = read_only_table(title)
        self.view = LiveView(lambda _x, _y: "")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._lay_out()

    def _lay_out(self) -> None:
        left = QVBoxLayout()
        left.addWidget(self.table)
        left.addWidget(scrolling(self.notices), 1)
        self._body = QWidget()
        columns = QHBoxLayout(self._body)
        columns.setContentsMargins(0, 0, 0, 0)
        columns.addLayout(left, 11)
        columns.addWidget(self.view, 9)
        layout = QVBoxLayout(self)
        layout.addLayout(self.controls)
        layout.addWidget(self.verdict)
        layout.addWidget(self.progress)
        layout.addWidget(self._body, 1)
        layout.addStretch()
        layout.addWidget(self.buttons)

    def start(self, work: Callable[[], Comparison]) -> None:
        self.comparison = None
        self.verdict.setText("Fitting…")
        self._body.hide()
        self.work(work)

    def _receive(self, result: Comparison | InputError) -> None:
        self.verdict.setText(str(result) if isinstance(result, InputError) else result.verdict)
        if isinstance(result, Comparison):
            self.show_comparison(result)

    def show_comparison(self, comparison: Comparison) -> None:
        self.comparison, table = comparison, self.table
        table.setColumnCount(len(comparison.table.header))
        table.setHorizontalHeaderLabels(comparison.table.header)
        table.setRowCount(len(comparison.table.rows))
        for column in range(table.columnCount()):
            side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
            if heading := table.horizontalHeaderItem(column):
                heading.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            for row, cells in enumerate(comparison.table.rows):
                item = QTableWidgetItem(cells[column])
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                table.setItem(row, column, item)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        table.setFixedHeight(table.horizontalHeader().sizeHint().height() + _ROW_HEIGHT * table.rowCount())
        self.notices.setText(notices_html(comparison.notices))
        self.view.show_figure(comparison.figure, current_theme())
        self._body.show()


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
    table.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
    table.horizontalHeader().setHighlightSections(False)
    return table
