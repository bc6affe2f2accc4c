"""The shown series as a Qt table, with a blank row waiting at the end."""

from dataclasses import replace
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QIcon

from fatigue_core.data.entry_forms import EntryForms, as_typed, with_typed
from fatigue_core.data.load_cycle import proposed_loading
from fatigue_core.data.messages import tr
from fatigue_core.data.retests import with_new_retests
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, FURTHER_COLUMNS, MAIN_COLUMNS, Specimen, column_of
from fatigue_core.data.stock_phrases import RETESTED
from fatigue_core.models import MODELS, entry_forms, faults_for, is_left_out
from fatigue_core.tables.numbers import rough_number
from fatigue_gui.document import Document
from fatigue_gui.theme import Theme, current_theme, icon
from fatigue_gui.typed import typed_mark
from fatigue_gui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# No own column can have this name.
USED = ""
_LAST = ("excluded", "comment")
# A series' own columns follow these.
ALL_COLUMNS = (USED, *(name for name in COLUMNS if name not in _LAST), *_LAST)
TICK_COLUMNS = (USED, "runout")
_LOADING = ("stress_ratio", "mean_stress")
_NO_PARENT = QModelIndex()
CYCLES_HELP = tr("Type 2500000, 2.5e6 or 2.5M. A leading > marks a run-out.")
_HELP = {
    USED: tr("Untick to exclude a specimen from the fit. It stays on the plot and in the report."),
    "cycles": CYCLES_HELP,
    "runout": tr("Ticked: the test was stopped without failure."),
    "origin": tr("Where the crack began. Pick a word or type a new one."),
    "level": tr("A name shared by the specimens of one nominal level."),
    "excluded": tr("The reason for leaving the specimen out of the fit."),
    **dict.fromkeys(("strain", "plastic_strain"), tr("Type it as a fraction, 0.004, or as 0.4%.")),
    **{name: tr("The square root of the projected area.") for name, column in COLUMNS.items() if column.unit == "µm"},
}
_FORM_HELP = {
    "defect_size": tr("Defect size: the square root of the projected area."),
    **dict.fromkeys(("strain", "plastic_strain", "cycles"), tr("The model's options set how this is typed.")),
}
_TICKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}

_LONGEST_ROW_TITLE = 12


class SpecimenModel(QAbstractTableModel):
    """Sorting changes only `order`, the specimen shown on each row; the series keeps the test order."""

    # The user unticked this specimen, and should be asked why.
    exclusion_wanted = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.series = document.series
        self.columns = (*ALL_COLUMNS, *self.series.own_names)
        self.order: list[int] = []
        self._sorted_by: tuple[str, bool] | None = None
        self._heads_rows_by_id = False
        self._next_id = next(self.series.proposed_ids())
        document.changed.connect(self._follow)

    @property
    def forms(self) -> EntryForms:
        return entry_forms(self.series)

    def needed_columns(self) -> set[str]:
        model = MODELS[self.series.analysis.model]
        further = {*self.series.filled_columns, *model.wanted_columns(self.series)}
        # The model's own columns take the room of an empty one for origins.
        spared = set() if model.asks_origin or "origin" in self.series.filled else {"origin"}
        return {USED, *MAIN_COLUMNS} - spared | (further & set(FURTHER_COLUMNS))

    def _follow(self) -> None:
        series, before = self._document.series, self.series
        count, shown = len(series.specimens), len(self.order)
        self._next_id = next(series.proposed_ids())
        columns = (*ALL_COLUMNS, *series.own_names)
        if series.key != before.key or columns != self.columns:
            self.beginResetModel()
            self.series, self.columns, self.order = series, columns, list(range(count))
            self._sorted_by = None
            self.endResetModel()
        elif count > shown:
            # The blank row becomes the new specimen, so that the cursor and an open editor stay on it.
            self.beginInsertRows(_NO_PARENT, shown + 1, count)
            appended = series.specimens[:shown] == before.specimens
            self.order = [*self.order, *range(shown, count)] if appended else self._ordered(series.specimens)
            self.series = series
            self.endInsertRows()
        elif count < shown:
            self.beginRemoveRows(_NO_PARENT, count + 1, shown)
            self.series, self.order = series, self._ordered(series.specimens)
            self.endRemoveRows()
        self.series = series
        looks_alike = series.stress_label == before.stress_label and self.forms == entry_forms(before)
        if series.key == before.key and count == shown and looks_alike:
            # Painting the whole table for one edit would take longer than most fits.
            changed = [
                row for row, index in enumerate(self.order) if series.specimens[index] is not before.specimens[index]
            ]
            if changed:
                self.dataChanged.emit(self.index(changed[0], 0), self.index(changed[-1], len(self.columns) - 1))
                self.dataChanged.emit(self.index(count, 0), self.index(count, len(self.columns) - 1))
        else:
            self._announce()

    def _announce(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.order), len(self.columns) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.order))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        name = self.columns[column] or "excluded"
        self._sorted_by = None if column < 0 else (name, order == Qt.SortOrder.DescendingOrder)
        self.layoutAboutToBeChanged.emit()
        before, self.order = self.order, self._ordered(self.series.specimens)
        # The cursor and the selection stay with their specimens.
        rows = {index: row for row, index in enumerate(self.order)}
        held = [each for each in self.persistentIndexList() if each.row() < len(before)]
        self.changePersistentIndexList(held, [self.index(rows[before[each.row()]], each.column()) for each in held])
        self.layoutChanged.emit()
        self._announce()

    def _ordered(self, specimens: tuple[Specimen, ...]) -> list[int]:
        if self._sorted_by is None:
            return list(range(len(specimens)))
        name, descending = self._sorted_by

        def key(row: int) -> Any:
            value = specimens[row].value(name)
            if name not in COLUMNS:
                number = rough_number(value)
                return number is None, number or 0, value
            # By length first, so that S2 comes before S10.
            return (len(value), value) if name == "specimen" else (value is None, 0 if value is None else value)

        return sorted(range(len(specimens)), key=key, reverse=descending)

    def specimen_at(self, row: int) -> Specimen | None:
        return self.series.specimens[self.order[row]] if 0 <= row < len(self.order) else None

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if self.columns[index.column()] not in TICK_COLUMNS:
            return _EDITABLE
        return _TICKABLE

    def head_rows_by_id(self, wanted: bool) -> None:
        if wanted != self._heads_rows_by_id:
            self._heads_rows_by_id = wanted
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.order))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole:
                return None
            if section >= len(self.order):
                return "+"
            row = self.order[section]
            return self.series.id_of(row)[-_LONGEST_ROW_TITLE:] if self._heads_rows_by_id else str(row + 1)
        name = self.columns[section]
        if role == Role.DisplayRole:
            arrows: dict[object, str] = {(name, False): " ▴", (name, True): " ▾"}
            title = (
                "✓"
                if name == USED
                else self.forms[name].heading
                if name in self.forms
                else self.series.heading_of(name)
            )
            return _in_two_lines(title) + arrows.get(self._sorted_by, "")
        if role == Role.ToolTipRole and name in self.forms:
            return _FORM_HELP.get(name) or column_of(name).title
        if role == Role.ToolTipRole:
            return (
                self.series.stress_label
                if name == "stress"
                else _HELP.get(name) or tooltip(name * (section >= len(ALL_COLUMNS)))
            )
        return _alignment(name) if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        name, specimen = self.columns[index.column()], self.specimen_at(index.row())
        if role == Role.TextAlignmentRole:
            return _alignment(name)
        if specimen is None:
            return self._blank_row(name, role)
        if role in (Role.DisplayRole, Role.EditRole):
            if name in TICK_COLUMNS:
                return None
            text = as_typed(specimen, self.forms).shown(name)
            if name == "cycles" and not text and not is_left_out(specimen, self.series):
                return ">" if specimen.runout else "F"
            marked = name == "cycles" and specimen.runout and text and name not in specimen.unreadable
            return f">{text}" if marked else text
        if role == Role.DecorationRole:
            return _picture_icon(current_theme()) if name == "specimen" and specimen.pictures else None
        if role == Role.CheckStateRole and name in TICK_COLUMNS:
            return _TICKED[specimen.runout if name == "runout" else not specimen.excluded]
        if role == Role.ForegroundRole and specimen.excluded:
            return QColor(current_theme().muted)
        faults = faults_for(specimen, self.series)
        if role == Role.BackgroundRole and faults:
            theme = current_theme()
            missing = not specimen.has(name) or specimen.is_running if name in faults else True
            if name in faults or (name == USED and is_left_out(specimen, self.series)):
                return QColor(theme.warning_fill if missing else theme.error_fill)
        if role == Role.ToolTipRole:
            is_prose = name == "comment" or name not in ALL_COLUMNS
            return tooltip(
                faults.get(name) or remark_on(specimen, self.series) or (specimen.shown(name) if is_prose else "")
            )
        return None

    def _proposed(self) -> Specimen:
        loading: dict[str, Any] = proposed_loading(self.series)
        return Specimen(self._next_id, **loading)

    def _blank_row(self, name: str, role: int) -> Any:
        if name == "specimen" and role in (Role.DisplayRole, Role.EditRole):
            return self._next_id
        if role in (Role.DisplayRole, Role.EditRole) and name in proposed_loading(self.series):
            return self._proposed().shown(name)
        if name == "runout" and role == Role.CheckStateRole:
            return Qt.CheckState.Unchecked
        return QColor(current_theme().muted) if role == Role.ForegroundRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name, row = self.columns[index.column()], index.row()
        # R or a mean stress typed into the blank row takes the place of the one proposed.
        before = self.specimen_at(row) or (Specimen(self._next_id) if name in _LOADING else self._proposed())
        if role == Role.CheckStateRole:
            ticked = Qt.CheckState(value) == Qt.CheckState.Checked
            if name == USED and not ticked:
                self.exclusion_wanted.emit(self.order[row])
                return False
            after = before.with_outcome(ticked) if name == "runout" else replace(before, excluded="")
        elif value == (self.data(index, Role.EditRole) or ""):
            # The text shown is rounded, so taking it back would change the value.
            return False
        else:
            text = value.strip().removesuffix(self.series.unit) if name in ("stress", "mean_stress") else value
            after = with_typed(before, name, text or value, typed_mark(value), self.forms)
        specimens = list(self.series.specimens)
        if row < len(self.order):
            specimens[self.order[row]] = after
        else:
            specimens.append(after)
        is_result = name in ("specimen", "stress", "cycles", "runout")
        marked = with_new_retests(self.series.specimens, specimens) if is_result else tuple(specimens)
        self._document.edit_series(_edit_name(name, after.specimen), replace(self.series, specimens=marked))
        return True


@cache
def _picture_icon(_theme: Theme) -> QIcon:
    return icon("picture")


def _edit_name(column: str, specimen: str) -> str:
    names = {
        USED: tr("inclusion of {specimen}", specimen=specimen),
        "specimen": tr("id of {specimen}", specimen=specimen),
        "stress": tr("stress of {specimen}", specimen=specimen),
        "cycles": tr("cycles of {specimen}", specimen=specimen),
        "runout": tr("run-out of {specimen}", specimen=specimen),
        "origin": tr("origin of {specimen}", specimen=specimen),
        "level": tr("level of {specimen}", specimen=specimen),
        "defect_size": tr("defect size of {specimen}", specimen=specimen),
        "fga_size": tr("fga size of {specimen}", specimen=specimen),
        "fisheye_size": tr("fish-eye size of {specimen}", specimen=specimen),
        "hardness": tr("hardness of {specimen}", specimen=specimen),
        "stress_ratio": tr("stress ratio of {specimen}", specimen=specimen),
        "frequency": tr("frequency of {specimen}", specimen=specimen),
        "excluded": tr("excluded of {specimen}", specimen=specimen),
        "comment": tr("comment of {specimen}", specimen=specimen),
    }
    return names.get(column) or tr("{column} of {specimen}", column=column_of(column).title, specimen=specimen)


def remark_on(specimen: Specimen, series: Series) -> str:
    """Why a specimen is not fitted, or what else is wrong with it."""
    if specimen.retest and specimen.excluded == RETESTED:
        return tr("Tested again after a run-out, so left out of the fit. Tick it to include it.")
    if specimen.excluded:
        return tr("Excluded: {reason}", reason=specimen.shown("excluded"))
    if specimen.is_running and specimen.cycles:
        return tr("Under test. When it ends, type F over its cycles for a failure, or > for a run-out.")
    if specimen.is_running:
        return tr("Under test. Type its cycles when it ends: with > for a run-out, or F for a failure without a count.")
    if is_left_out(specimen, series):
        return tr("Left out of the fit, {problem}.", problem=specimen.problem)
    return next((f"{fault}." for fault in faults_for(specimen, series).values()), "")


def _in_two_lines(title: str) -> str:
    """Narrow columns leave room for the plot. The unit goes under the name; else the title breaks near its middle."""
    name, _, unit = title.partition(" / ")
    breaks = [at + 1 for at, letter in enumerate(title[:-1]) if letter in " -"]
    if unit or not breaks:
        return f"{name}\n{unit}".strip()
    at = min(breaks, key=lambda at: abs(2 * at - len(title)))
    return f"{title[:at].strip()}\n{title[at:]}"


def _alignment(name: str) -> Qt.AlignmentFlag:
    if name in TICK_COLUMNS:
        return Qt.AlignmentFlag.AlignCenter
    side = Qt.AlignmentFlag.AlignRight if column_of(name).accepts else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


_TICKABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_ANSWERED = {
    role.value
    for role in (
        Role.DisplayRole,
        Role.EditRole,
        Role.CheckStateRole,
        Role.TextAlignmentRole,
        Role.ForegroundRole,
        Role.BackgroundRole,
        Role.ToolTipRole,
        Role.DecorationRole,
    )
}
