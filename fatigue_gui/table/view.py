"""The specimen table, made for the keyboard: stress, Tab, cycles, Enter."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from fatigue_core.data.entry_forms import as_typed
from fatigue_core.data.messages import tr
from fatigue_gui.document import Document
from fatigue_gui.table.delegate import ENTER_KEYS, SpecimenDelegate
from fatigue_gui.table.model import ALL_COLUMNS, CYCLES_HELP, TICK_COLUMNS, USED, Index, SpecimenModel

_LEAST_WIDTHS = {USED: 22, "specimen": 34, "stress": 46, "cycles": 86, "origin": 50, "excluded": 100, "comment": 140}
_NARROWEST, _WIDEST = 20, 180
# After the ID of a specimen that has pictures.
ICON_ROOM = 24
_MOST_ROWS_MEASURED = 200
_ID, _STRESS, _CYCLES, _STRAIN = (ALL_COLUMNS.index(name) for name in ("specimen", "stress", "cycles", "strain"))
_Move = QAbstractItemView.CursorAction


class SpecimenTable(QTableView):
    # The selected specimens have changed, or the current one.
    selection_moved = Signal()
    hint_wanted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.specimens = SpecimenModel(document)
        self._wanted_columns: set[str] = set()
        self._fitted_widths: dict[str, int] = {}
        # Where a run of Tabs began: Enter returns there on the next row, as in a spreadsheet.
        self._run_start: int | None = None
        self._tab_target = QModelIndex()
        self._is_closing_editor = False
        self.setModel(self.specimens)
        self.setAccessibleName(tr("Specimens"))
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        delegate = SpecimenDelegate(self)
        delegate.entered.connect(self._go_on)
        self.setItemDelegate(delegate)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(21)
        self.verticalHeader().setToolTip(tr("Test order"))
        header = self.horizontalHeader()
        header.setMinimumSectionSize(_NARROWEST)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        # The style would draw its arrow over a narrow title, so the model puts one in the text.
        header.setSortIndicatorShown(False)
        header.sortIndicatorChanged.connect(self._follow)
        self.horizontalScrollBar().valueChanged.connect(self._keep_ids_in_sight, Qt.ConnectionType.QueuedConnection)
        self.specimens.modelReset.connect(self._unsort)
        self.specimens.modelReset.connect(self._forget_own_widths)
        document.replaced.connect(self._unsort)
        document.changed.connect(self._follow)
        document.replaced.connect(lambda: self.setCurrentIndex(QModelIndex()))
        self._follow()

    def initViewItemOption(self, option: QStyleOptionViewItem) -> None:
        super().initViewItemOption(option)
        # So that the IDs with and without an icon stay in line.
        option.decorationPosition = QStyleOptionViewItem.Position.Right

    def _keep_ids_in_sight(self) -> None:
        """While their column is scrolled away, they head the rows."""
        is_current_shown = self.viewport().rect().contains(self.visualRect(self.currentIndex()))
        self.specimens.head_rows_by_id(self.columnViewportPosition(_ID) < 0)
        if is_current_shown:
            self.updateGeometries()
            self.scrollTo(self.currentIndex())

    def _unsort(self) -> None:
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def _forget_own_widths(self) -> None:
        self._fitted_widths = {name: width for name, width in self._fitted_widths.items() if name in ALL_COLUMNS}

    def _follow(self) -> None:
        series = self.specimens.series
        own = {name for name in series.own_names if series.own_columns.get(name)}
        shown = self.specimens.needed_columns() | self._wanted_columns | own
        for column, name in enumerate(self.specimens.columns):
            self.setColumnHidden(column, name not in shown)
        self._fit_columns(shown)
        if not self.currentIndex().isValid():
            self.go_to_blank_row()
            self.scrollToTop()
        self.selection_moved.emit()

    def _fit_columns(self, shown: set[str]) -> None:
        """Wide enough for the longest entry, as a cut-off number can be misread. The user's own widths stand."""
        metrics, specimens = self.fontMetrics(), self.specimens.series.specimens
        sampled = specimens[:: len(specimens) // _MOST_ROWS_MEASURED + 1] + specimens[-1:]
        sampled = tuple(as_typed(each, forms) for each in sampled) if (forms := self.specimens.forms) else sampled
        for column, name in enumerate(self.specimens.columns):
            if name not in shown or self._fitted_widths.get(name, self.columnWidth(column)) != self.columnWidth(column):
                continue
            title = self.specimens.headerData(column, Qt.Orientation.Horizontal)
            width = metrics.size(0, title).width() + 9
            if name not in TICK_COLUMNS:
                longest = max((specimen.shown(name) for specimen in sampled), key=len, default="")
                width = max(width, metrics.horizontalAdvance(longest + ">" * (name == "cycles")) + 12)
            if name == "specimen" and any(specimen.pictures for specimen in specimens):
                width += ICON_ROOM
            self._fitted_widths[name] = min(max(width, _LEAST_WIDTHS.get(name, _NARROWEST)), _WIDEST)
            self.setColumnWidth(column, self._fitted_widths[name])

    def needed_width(self) -> int:
        """With room for the scroll bar that a longer series will bring."""
        fixed = self.verticalHeader().sizeHint().width() + self.verticalScrollBar().sizeHint().width()
        return fixed + self.horizontalHeader().length()

    def want_column(self, name: str, wanted: bool) -> None:
        self._wanted_columns = self._wanted_columns | {name} if wanted else self._wanted_columns - {name}
        self._follow()

    def visible_columns(self) -> list[str]:
        return [
            name
            for column, name in enumerate(self.specimens.columns)
            if name != USED and not self.isColumnHidden(column)
        ]

    def go_to_column(self, name: str) -> None:
        # The scroll bar does not yet know of a column that has just been shown.
        self.updateGeometries()
        self.setCurrentIndex(self.specimens.index(max(self.rowAt(0), 0), self.specimens.columns.index(name)))
        self.setFocus()

    def go_to_blank_row(self) -> None:
        self.setCurrentIndex(self.specimens.index(len(self.specimens.order), _STRESS))

    def go_to_last_cycles(self) -> None:
        self.setCurrentIndex(self.specimens.index(len(self.specimens.order) - 1, _CYCLES))
        self.setFocus()

    def commit_edit(self) -> None:
        """Take over what is being typed, as before saving."""
        if self.state() == QAbstractItemView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def selected_block(self) -> tuple[list[int], list[str]]:
        """The selected specimens, by their place in the series, and the selected columns."""
        ranges = self.selectionModel().selection()
        rows: set[int] = set()
        columns: set[str] = set()
        for part in (ranges.at(number) for number in range(ranges.count())):
            rows.update(range(part.top(), min(part.bottom() + 1, len(self.specimens.order))))
            columns.update(self.specimens.columns[part.left() : part.right() + 1])
        chosen = [name for name in self.visible_columns() if name in columns]
        return [self.specimens.order[row] for row in sorted(rows)], chosen

    def selected_cells(self) -> list[tuple[int, str]]:
        """Each selected cell, as its specimen's place in the series and its column."""
        order = self.specimens.order
        cells = [(index.row(), self.specimens.columns[index.column()]) for index in self.selectedIndexes()]
        return [(order[row], name) for row, name in cells if row < len(order) and name != USED]

    def select_specimens(self, indices: tuple[int, ...]) -> None:
        rows = [row for row, index in enumerate(self.specimens.order) if index in indices]
        if not rows:
            return
        self.setCurrentIndex(self.specimens.index(rows[0], _STRESS))
        selection = QItemSelection()
        for row in rows:
            selection.select(self.specimens.index(row, 0), self.specimens.index(row, len(self.specimens.columns) - 1))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self.selection_moved.emit()

    def currentChanged(self, current: Index, previous: Index) -> None:
        if current != self._tab_target:
            self._run_start = None
        super().currentChanged(current, previous)
        if current.column() == _CYCLES and not current.data():
            self.hint_wanted.emit(CYCLES_HELP)

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Qt would paint every cell anew whenever an editor opens or closes.
        if not self._is_closing_editor:
            super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.state() != QAbstractItemView.State.EditingState:
            super().focusOutEvent(event)

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        self._is_closing_editor = True
        super().closeEditor(editor, hint)
        self._is_closing_editor = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and self.state() != QAbstractItemView.State.EditingState:
            self._go_on()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        # Tab leaves the table from the end of the blank row, and Shift+Tab from the first cell.
        if self._next_cell(forward).isValid():
            return super().focusNextPrevChild(forward)
        self.setTabKeyNavigation(False)
        moved = super().focusNextPrevChild(forward)
        self.setTabKeyNavigation(True)
        return moved

    def moveCursor(self, action: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        if action not in (_Move.MoveNext, _Move.MovePrevious):
            return super().moveCursor(action, modifiers)
        if self._run_start is None and action == _Move.MoveNext:
            self._run_start = self.currentIndex().column()
        self._tab_target = self._next_cell(action == _Move.MoveNext)
        return self._tab_target

    def _next_cell(self, forward: bool) -> QModelIndex:
        """Tab passes over the tick boxes: the arrow keys and Space work those."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        stops = [self.specimens.columns.index(name) for name in self.visible_columns() if name not in TICK_COLUMNS]
        ahead = [stop for stop in stops if stop > column] if forward else [s for s in stops[::-1] if s < column]
        if ahead:
            return self.specimens.index(row, ahead[0])
        if forward:
            return self.specimens.index(row + 1, _ID if self._run_start == _ID else _STRESS)
        return self.specimens.index(row - 1, stops[-1])

    def _go_on(self) -> None:
        """Enter: to what the specimen still lacks, else to the next row."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        specimen = self.specimens.specimen_at(row)
        if specimen is None:
            return
        start = column if self._run_start is None else self._run_start
        lacking = [
            each
            for each in (_STRESS, _CYCLES, _STRAIN)
            if each > column and not self.isColumnHidden(each) and not specimen.has(self.specimens.columns[each])
        ]
        if lacking:
            self._run_start, self._tab_target = start, self.specimens.index(row, lacking[0])
            self.setCurrentIndex(self._tab_target)
            return
        if self.specimens.specimen_at(row + 1) is None and start != _ID:
            start = _STRESS
        self._run_start = None
        self.setCurrentIndex(self.specimens.index(row + 1, start))
