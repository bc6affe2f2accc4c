"""Shows how a file was understood, takes the user's corrections, and says where its specimens go."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from fatigue_core.analysis.fitting import distinct
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.data.units import UNITS
from fatigue_core.presentation.results import census
from fatigue_core.presentation.sn_figure import Overlay, sn_figure
from fatigue_core.tables.appending import appended
from fatigue_core.tables.doubts import Doubt, ReadOptions
from fatigue_core.tables.headers import OUTCOME_ROLES
from fatigue_core.tables.importing import Source, read_source
from fatigue_core.tables.rows import column_letter
from fatigue_gui.dialogs.import_preview import ImportPreview
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.panels.notice_list import notices_html
from fatigue_gui.plots.figure_view import FigureView
from fatigue_gui.theme import current_theme
from fatigue_gui.typed import typed_number
from fatigue_gui.widgets import (
    ChoiceBox,
    EntryBox,
    label,
    menu_text,
    scrolling,
    size_within_screen,
    waiting,
)

_ALL_FAILED = 1e300
# No header is a blank.
_AUTOMATIC = " "
_MOST_LISTED = 200
_MOST_DRAWN = 6


@dataclass(frozen=True)
class Accepted:
    """New series, or the shown series with the specimens appended."""

    series: list[Series]
    notices: list[Notice]
    is_appended: bool
    was_shown: bool = False


class ImportDialog(QDialog):
    """`outcome` is None while a doubt is open. `shown` is the series that could take the specimens."""

    def __init__(
        self, parent: QWidget, source: Source, options: ReadOptions, shown: Series | None, joining: bool
    ) -> None:
        super().__init__(parent)
        self._source, self._shown = source, shown
        self._options = replace(options, tables=None)
        self.outcome: Accepted | None = None
        self._proposal: list[Notice] = []
        self.setWindowTitle(tr("Import {file}", file=source.name))
        size_within_screen(self, 1180, 640)
        self._imported = read_source(source, self._options)
        self._build()
        doubt = self._imported.doubt
        if isinstance(doubt, Doubt) and doubt.likely_limit:
            text = tr("No column says which tests are run-outs. The run-out limit below is a proposal: check it.")
            self._proposal = [Notice("limit_proposed", text)]
            self.limit.setText(echoed(doubt.likely_limit))
            self._options = replace(self._options, runout_at=doubt.likely_limit)
            self._imported = read_source(source, self._options)
        self.append.setChecked(joining and len(self._imported.series) < 2)
        self._settle()
        if self.outcome is None and self._imported.doubt is None:
            self.new.setChecked(True)
            self._proposal.append(Notice("other_kind", tr("These rows are of another kind than the series on screen.")))
            self._settle()
        first = self._imported.doubtful_table if self._imported.doubt else min(self._imported.readers)
        with QSignalBlocker(self.tables):
            self.tables.setCurrentRow(first)

    @property
    def options(self) -> ReadOptions:
        return self._options

    @property
    def needs_a_look(self) -> bool:
        return self.outcome is None or any(notice.warning for notice in self.outcome.notices)

    def _build(self) -> None:
        self.tables = QListWidget()
        self.tables.setAccessibleName(tr("Tables in the file"))
        for number, table in enumerate(self._source.tables):
            item = QListWidgetItem(", ".join(filter(None, [table.sheet.name, table.title, table.place])), self.tables)
            item.setCheckState(Qt.CheckState.Checked if number in self._imported.readers else Qt.CheckState.Unchecked)
        self.tables.setFixedHeight(min(self.tables.count(), 4) * 19 + 6)
        if self.tables.count() == 1:
            self.tables.hide()
        self.tables.currentRowChanged.connect(self._show)
        self.tables.itemChanged.connect(self._choose_tables)
        self.preview = ImportPreview()
        self.preview.role_chosen.connect(self._choose_role)
        self.view = FigureView(11)
        self.summary, self.notices = label(role="heading"), label(rich=True)
        self.notices.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.unit = ChoiceBox(tr("Unit"), {"": tr("As in the file"), **{unit: unit for unit in UNITS}})
        self.unit.chosen.connect(lambda unit: self._answer(unit=unit or None))
        self.decimal = ChoiceBox(
            tr("Decimal mark"), {"": tr("Automatic"), ".": tr("Point: 1.5"), ",": tr("Comma: 1,5")}
        )
        self.decimal.chosen.connect(lambda mark: self._answer(decimal_mark=mark or None))
        self.split = ChoiceBox(tr("Split by"), self._splits())
        self.split.setToolTip(tr("The column whose values divide the table into series."))
        self.split.chosen.connect(lambda name: self._answer(split_by=None if name == _AUTOMATIC else name))
        self.limit, self.all_failed = EntryBox(tr("Run-out limit"), tr("cycles")), QCheckBox(tr("All failed"))
        self.limit.setToolTip(tr("For a table without outcomes: tests that reached this count are run-outs."))
        self.limit.textEdited.connect(self._choose_limit)
        self.all_failed.clicked.connect(self._choose_limit)
        self.new = QRadioButton(tr("As new series"))
        self.append = QRadioButton(
            menu_text(tr("Append to “{series}”", series=self._shown.title[:30])) if self._shown else ""
        )
        self.new.setChecked(True)
        for button in (self.new, self.append):
            if self._shown is None:
                button.hide()
            button.clicked.connect(self._show)
        self.buttons = ok_or_cancel(self)
        self._import = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self._import.setText(tr("Import"))
        self._lay_out()

    def _splits(self) -> dict[str, str]:
        """A column goes by its header, which holds for all tables, and else by its number."""
        choices = {_AUTOMATIC: tr("Automatic"), "": tr("Nothing: one series")}
        for table in self._source.tables[:_MOST_LISTED]:
            for index in sorted(table.filled_columns)[:_MOST_LISTED]:
                header, letter = table.headers[index].text, column_letter(index)
                if table.headers[index].role in ("stress", "cycles") and table.headers[index].rank > 1:
                    continue
                if header and not table.has_twin(index):
                    choices[header] = header[:60]
                else:
                    choices[str(index + 1)] = tr("Column {letter}", letter=letter)
        return choices

    def _lay_out(self) -> None:
        answers = QGridLayout()
        for column, field in enumerate((self.split, self.unit, self.decimal, self.limit)):
            answers.addWidget(label(field.accessibleName(), "hint", wrap=False), 0, column)
            answers.addWidget(field, 1, column)
            answers.setColumnStretch(column, 1)
        answers.addWidget(self.all_failed, 1, 4)
        answers.setColumnStretch(4, 1)
        grid = QGridLayout(self)
        left = QVBoxLayout()
        left.addWidget(self.tables)
        left.addWidget(self.preview, 1)
        right = QVBoxLayout()
        right.addWidget(self.summary)
        right.addWidget(self.view, 5)
        right.addWidget(scrolling(self.notices), 4)
        bottom = QHBoxLayout()
        bottom.addWidget(self.new)
        bottom.addWidget(self.append)
        bottom.addWidget(self.buttons, 1)
        grid.addLayout(left, 0, 0)
        grid.addLayout(right, 0, 1)
        grid.addLayout(answers, 1, 0, 1, 2)
        grid.addLayout(bottom, 2, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 1)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()
        self._import.setFocus()
        super().showEvent(event)

    def _answer(self, **answers: Any) -> None:
        self._options = replace(self._options, **answers)
        with waiting():
            self._imported = read_source(self._source, self._options)
        self._show()

    def _choose_tables(self) -> None:
        ticked = (at for at in range(self.tables.count()) if self.tables.item(at).checkState() == Qt.CheckState.Checked)
        self._answer(tables=frozenset(ticked))

    def _choose_role(self, index: int, role: str) -> None:
        number = self.tables.currentRow()
        kin = OUTCOME_ROLES if role in OUTCOME_ROLES else () if role in ("", "comment", "series") else (role,)
        # The role moves to this column from any that had it.
        roles = {place: "" if place[0] == number and old in kin else old for place, old in self._options.roles.items()}
        self._answer(roles=roles | {(number, index): role})

    def _choose_limit(self) -> None:
        self._proposal = []
        self.limit.setEnabled(not self.all_failed.isChecked())
        try:
            limit = _ALL_FAILED if self.all_failed.isChecked() else typed_number(self.limit.text())
        except InputError:
            limit = 0
        self._answer(runout_at=limit if limit > 0 else None)

    def _settle(self) -> list[Notice]:
        """Sets the outcome, and returns all that there is to say about it."""
        imported, self.outcome = self._imported, None
        self.append.setEnabled(len(imported.series) < 2)
        if not self.append.isEnabled():
            self.new.setChecked(True)
        series, notices = imported.series, list(distinct([*self._proposal, *imported.notices]))
        try:
            if imported.doubt:
                raise imported.doubt
            if self._shown and self.append.isChecked():
                has_ids = all(reader.roles.of("specimen") for reader in imported.readers.values())
                grown, more = appended(self._shown, series[0], has_ids)
                series, notices = [grown], [*more, *notices]
        except InputError as error:
            text = error.question if isinstance(error, Doubt) else str(error)
            return [Notice("doubt", text), *notices]
        self.outcome = Accepted(series, notices, self.append.isChecked(), self.isVisible())
        return notices

    def _show(self) -> None:
        notices, imported, number = self._settle(), self._imported, self.tables.currentRow()
        reader = imported.readers.get(number)
        self.preview.show_table(self._source.tables[number], reader)
        unread = sorted(reader.unread if reader else (), key=lambda each: each.line)
        rows = [
            Notice(
                "row",
                tr("Row {row}, {reason}: {text}", row=each.line, reason=each.reason, text=each.text),
                each.is_kept,
            )
            for each in unread[:_MOST_LISTED]
        ]
        # The rows of the table on show are listed one by one.
        listed = ("rows_skipped", "columns_unused", *(["bad_rows"] if list(imported.readers) == [number] else []))
        said = [notice for notice in notices if notice.code not in listed]
        self.notices.setText(notices_html([*said[:_MOST_LISTED], *rows]))
        splitting = [each.roles.table.name_of(at) for each in imported.readers.values() for at in each.splitting]
        if self._options.split_by is None:
            automatic = tr("Automatic: {columns}", columns=list(dict.fromkeys(splitting)))
            self.split.setItemText(0, automatic if splitting else tr("Automatic"))
        self._import.setEnabled(self.outcome is not None)
        self._import.setDefault(True)
        every = Series(specimens=tuple(each for series in imported.series for each in series.specimens))
        summary = census(every)
        if (count := len(imported.series)) > 1:
            summary = trn("{count} series: {specimens}", "{count} series: {specimens}", count, specimens=summary)
        self.summary.setText(summary if self.outcome else tr("A question is open"))
        first, *others = imported.series or [Series()]
        overlays = [Overlay(each.title, each, ()) for each in imported.series[:_MOST_DRAWN] if others]
        self.view.show_figure(
            sn_figure(replace(first, specimens=()) if others else first, None, overlays), current_theme()
        )
