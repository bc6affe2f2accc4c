"""The model's raw parameters. Ticking one, or typing a value, fixes it."""

from collections.abc import Mapping

from PySide6.QtCore import QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.sample import Sample
from fatigue_core.data.script_hints import without_hints
from fatigue_core.data.units import per_unit
from fatigue_core.estimation.estimates import Estimate, Interval, Status
from fatigue_core.models import MODELS
from fatigue_core.models.declaration import Parameter
from fatigue_core.presentation.results import STATUS_WORDS, parameter_rows, parameter_value, stress_meant, unit_of
from fatigue_core.presentation.symbols import symbol_of
from fatigue_gui.document import Document
from fatigue_gui.theme import current_theme, font
from fatigue_gui.typed import typed_number
from fatigue_gui.widgets import tooltip

_NAME, _MEANING, _VALUE = range(3)


class ParameterTable(QTableWidget):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(0, 3)
        self._document = document
        self._parameters: list[Parameter] = []
        self._fit: Fit | None = None
        self.setAccessibleName(tr("Parameters"))
        self.setFont(font(11))
        self.setHorizontalHeaderLabels([tr("Fix"), tr("Meaning"), tr("Value")])
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(21)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(_MEANING, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.itemChanged.connect(self._edit)

    def show_fit(self, fit: Fit | None, intervals: Mapping[str, Interval]) -> None:
        """`fit` may be outdated: its values then stand until the next one arrives."""
        if self.state() == QAbstractItemView.State.EditingState:
            return
        analysis = self._document.series.analysis
        self._fit = fit if fit and fit.model.id == analysis.model else None
        self._parameters = self._declared()
        details = {
            row.name: tr("{value}, 95 % interval {interval}", value=row.value, interval=row.interval)
            if row.interval
            else row.value
            for row in (parameter_rows(self._fit, intervals) if self._fit else ())
        }
        with QSignalBlocker(self):
            self.setRowCount(len(self._parameters))
            for row, parameter in enumerate(self._parameters):
                self._fill(row, parameter, analysis.fixed.get(parameter.name), details.get(parameter.name, ""))
        for column, least in ((_NAME, 40), (_VALUE, 64)):
            self.setColumnWidth(column, max(self.sizeHintForColumn(column) + 2, least))
        self._fit_rows()

    def _fit_rows(self) -> None:
        # Qt's own estimate forgets the cell's margins, and cuts off the last line.
        room = QRect(0, 0, self.columnWidth(_MEANING) - 18, 0)
        for row in range(self.rowCount()):
            if item := self.item(row, _MEANING):
                needed = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, item.text())
                self.setRowHeight(row, needed.height() + 6)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + self.verticalHeader().length())

    def _declared(self) -> list[Parameter]:
        series = self._document.series
        analysis, model = series.analysis, MODELS[series.analysis.model]
        sample = self._fit.sample if self._fit else Sample.of(series)
        try:
            declared = model.parameters(sample, model.parse_options(analysis.options), analysis.fixed)
        except InputError:
            declared = []
        # A fixed value that no longer applies stays in sight, so that it can be freed.
        stray = analysis.fixed.keys() - {parameter.name for parameter in declared}
        return [
            *declared,
            *(
                Parameter(name, tr("“{name}” is no parameter of this fit: untick it", name=name))
                for name in sorted(stray)
            ),
        ]

    def _estimate(self, name: str) -> Estimate | None:
        return self._fit.parameters.get(name) if self._fit else None

    def _fill(self, row: int, parameter: Parameter, fixed: float | None, in_full: str) -> None:
        estimate = self._estimate(parameter.name) if fixed is None else Estimate(fixed, Status.FIXED)
        value = echoed(fixed) if fixed is not None else parameter_value(estimate) if estimate else ""
        series, is_open = self._document.series, bool(estimate and not estimate.settled)
        remark = ""
        if estimate:
            remark = STATUS_WORDS[estimate.status] if is_open else stress_meant(parameter, estimate, series)
        meaning = joined([per_unit(parameter.label, unit_of(parameter, series)), remark], ": ")
        texts = (symbol_of(parameter.name), meaning, value)
        tip = tooltip(
            "\n".join(
                filter(None, [f"{parameter.name}: {parameter.label}", in_full, estimate.note if estimate else ""])
            )
        )
        theme = current_theme()
        for column, text in enumerate(texts):
            item = self.item(row, column) or QTableWidgetItem()
            if item.tableWidget() is None:
                extra = (Qt.ItemFlag.ItemIsUserCheckable, Qt.ItemFlag.NoItemFlags, Qt.ItemFlag.ItemIsEditable)[column]
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | extra)
                self.setItem(row, column, item)
            item.setText(text)
            item.setToolTip(tip)
            if column == _NAME:
                item.setCheckState(Qt.CheckState.Unchecked if fixed is None else Qt.CheckState.Checked)
            elif column == _MEANING:
                item.setForeground(QColor(theme.warning if is_open else theme.text))

    def _edit(self, item: QTableWidgetItem) -> None:
        parameter = self._parameters[item.row()]
        fixed = dict(self._document.series.analysis.fixed)
        estimate = self._estimate(parameter.name)
        try:
            if item.column() == _VALUE and item.text().strip():
                fixed[parameter.name] = typed_number(item.text())
                parameter.check(fixed[parameter.name])
            elif item.column() == _VALUE or item.checkState() == Qt.CheckState.Unchecked:
                fixed.pop(parameter.name, None)
            elif estimate and estimate.value is not None:
                fixed[parameter.name] = float(f"{estimate.value:.7g}")
            else:
                raise InputError(
                    tr("“{parameter}” has no value yet. Type one beside it to fix it.", parameter=parameter.label)
                )
        except InputError as error:
            self.refused.emit(without_hints(str(error)))
        else:
            self._document.edit_analysis(tr("fixing of {parameter}", parameter=symbol_of(parameter.name)), fixed=fixed)
        with QSignalBlocker(self):
            self._fill(item.row(), parameter, self._document.series.analysis.fixed.get(parameter.name), "")
