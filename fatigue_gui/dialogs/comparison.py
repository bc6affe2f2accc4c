"""A dialog that works out a comparison in the background and shows it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.presentation.comparisons import Comparison
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.dialogs.data_table import ROW_HEIGHT, fill_table, read_only_table
from fatigue_gui.panels.notice_list import notices_html
from fatigue_gui.plots.live_view import LiveView
from fatigue_gui.theme import current_theme, font
from fatigue_gui.widgets import label, scrolling, size_within_screen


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
        columns.addLayout(left, 2)
        columns.addWidget(self.view, 3)
        layout = QVBoxLayout(self)
        layout.addLayout(self.controls)
        layout.addWidget(self.verdict)
        layout.addWidget(self.progress)
        layout.addWidget(self._body, 1)
        layout.addStretch()
        layout.addWidget(self.buttons)

    def start(self, work: Callable[[], Comparison]) -> None:
        self.comparison = None
        self.verdict.setText(tr("Fitting…"))
        self._body.hide()
        self.work(work)

    def _receive(self, result: Comparison | InputError) -> None:
        self.verdict.setText(str(result) if isinstance(result, InputError) else result.verdict)
        if isinstance(result, Comparison):
            self.show_comparison(result)

    def show_comparison(self, comparison: Comparison) -> None:
        self.comparison, table = comparison, self.table
        fill_table(table, comparison.table)
        height = table.horizontalHeader().sizeHint().height() + ROW_HEIGHT * table.rowCount()
        table.setFixedHeight(min(height, round(0.6 * self.height())))
        needed = sum(
            max(table.sizeHintForColumn(at), table.horizontalHeader().sectionSizeHint(at))
            for at in range(table.columnCount())
        )
        # On a small screen, the names of the models matter more than their picture.
        self.view.setVisible(needed < 0.75 * self.width())
        table.setMinimumWidth(min(needed + 4, round(0.66 * self.width())))
        self.notices.setText(notices_html(comparison.notices))
        self.view.show_figure(comparison.figure, current_theme())
        self._body.show()
