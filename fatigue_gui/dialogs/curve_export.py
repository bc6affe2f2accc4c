"""Which curves to write, over which lives, and in which form."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from fatigue_core.analysis.design import drawn_at
from fatigue_core.data.files import write_atomically
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.models.declaration import Number
from fatigue_core.presentation.curve_tables import (
    SEPARATORS,
    CsvStyle,
    Lives,
    curves_csv,
    curves_over,
    drawn_lives,
    sheet_csv,
    stress_life_table,
)
from fatigue_core.presentation.evaluation import Evaluation, completed, evaluate
from fatigue_core.presentation.workbook import workbook
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.panels.option_fields import field_label
from fatigue_gui.typed import decimal_mark, locale_free, percentages_text, typed_number, typed_percentages
from fatigue_gui.widgets import ChoiceBox, label, text_field

_FORMS = {
    "csv": tr("All curves (CSV)"),
    "xlsx": tr("Excel workbook with a chart"),
    "table": tr("Stress-life table for FE tools"),
}
_SEPARATOR_NAMES = {",": tr("Comma"), ";": tr("Semicolon"), "\t": tr("Tab")}


class CurveExport(BusyDialog):
    """`ask_target` takes a suffix. After it closes, `written` says what was written, if anything was."""

    def __init__(
        self, parent: QWidget, evaluation: Evaluation, settings: QSettings, ask_target: Callable[[str], Path | None]
    ) -> None:
        super().__init__(parent, tr("Export curves"))
        assert evaluation.fit is not None
        self.evaluation, self._settings, self._ask_target, self.written = evaluation, settings, ask_target, ""
        analysis, lives = evaluation.series.analysis, drawn_lives(evaluation.fit)
        forms = _FORMS | ({"table": tr("Strain-life table for FE tools")} if evaluation.plotted.is_strain else {})
        self.form = ChoiceBox(tr("Form"), forms | ({"sheet": evaluation.sheet.title} if evaluation.sheet else {}))
        option = next(
            (each for each in evaluation.fit.model.options if each.name == evaluation.fit.model.drawn_at), None
        )
        self._drawn_at = analysis.options.get(option.name, option.default) if option else ""
        self.drawn_at = text_field(field_label(option, evaluation.series) if option else "", self._drawn_at)
        self.drawn_at.setPlaceholderText(option.blank if isinstance(option, Number) else "")
        self.lowest, self.highest = (
            text_field(tr("From cycles"), echoed(lives.lowest)),
            text_field(tr("To cycles"), echoed(lives.highest)),
        )
        self.per_decade, self.points = _count(tr("Points per decade"), 1, 500, 20), _count(tr("Points"), 2, 1000, 20)
        self.probabilities = text_field(tr("Failure probabilities / %"), percentages_text(analysis.probabilities))
        curves = {"": tr("Design curve {name}", name=analysis.design_name)} if analysis.design_curve else {}
        self.curve = ChoiceBox(
            tr("Curve"), curves | {repr(each): tr("{share:%} fail", share=each) for each in analysis.probabilities}
        )
        self.separator = ChoiceBox(tr("Separator"), {mark: _SEPARATOR_NAMES[mark] for mark in SEPARATORS.values()})
        self.decimal = ChoiceBox(tr("Decimal mark"), {".": tr("Point"), ",": tr("Comma")})
        self._remembered = {"form": self.form, "separator": self.separator, "decimal": self.decimal}
        usual = {"separator": ";" if decimal_mark() == "," else ",", "decimal": decimal_mark()}
        for name, box in self._remembered.items():
            box.setCurrentIndex(max(box.findData(settings.value(f"export/{name}", usual.get(name))), 0))
        self.fault = label(role="fault")
        self._rows = QFormLayout(self)
        for field in (
            self.form,
            self.drawn_at,
            self.curve,
            self.probabilities,
            self.lowest,
            self.highest,
            self.per_decade,
            self.points,
            self.separator,
            self.decimal,
        ):
            self._rows.addRow(field.accessibleName(), field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(tr("Export…"), QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self._export)
        buttons.rejected.connect(self.reject)
        for widget in (self.fault, self.progress, buttons):
            self._rows.addRow(widget)
        self.setMinimumWidth(440)
        self.form.chosen.connect(self._show_fields)
        self.task.done.connect(self._receive)
        self._show_fields()

    def _show_fields(self) -> None:
        form = self.form.currentData()
        for fields, shown in (
            ((self.curve, self.points), form == "table"),
            ((self.probabilities, self.per_decade), form in ("csv", "xlsx")),
            ((self.lowest, self.highest), form != "sheet"),
            ((self.drawn_at,), form != "sheet" and bool(self.drawn_at.accessibleName())),
            ((self.separator, self.decimal), form != "xlsx"),
        ):
            for field in fields:
                self._rows.setRowVisible(field, shown)

    def _export(self) -> None:
        form, curve, points, evaluation = (
            self.form.currentData(),
            self.curve.currentData(),
            self.points.value(),
            self.evaluation,
        )
        try:
            lives = Lives(typed_number(self.lowest.text()), typed_number(self.highest.text()), self.per_decade.value())
            lives.grid()
            is_moved = form != "sheet" and self.drawn_at.text() != self._drawn_at
            other = drawn_at(evaluation.series, locale_free(self.drawn_at.text())) if is_moved else None
            probabilities = typed_percentages(self.probabilities.text())
            style = CsvStyle() if form == "xlsx" else CsvStyle(self.separator.currentData(), self.decimal.currentData())
        except InputError as error:
            self.fault.setText(str(error))
            return

        def write(path: Path) -> tuple[Evaluation, str]:
            finished, remark = completed(evaluate(other, checkpoint) if other else evaluation), ""
            if finished.fit is None:
                raise InputError(finished.refusal)
            if form == "sheet":
                content = sheet_csv(finished, style)
            elif form == "table":
                table = stress_life_table(finished, float(curve) if curve else None, points, lives)
                content, remark = table.csv(style), table.remark
            elif form == "xlsx":
                content = workbook([finished], lives, probabilities)
            else:
                content = curves_csv([(finished.plotted, curves_over(finished, lives, probabilities))], style)
            write_atomically(path, content)
            cautions = [
                each.text for each in finished.notices if other and each.warning and each not in evaluation.notices
            ]
            return evaluation if other else finished, joined([tr("Written to {path}.", path=path), remark, *cautions])

        if path := self._ask_target(".xlsx" if form == "xlsx" else ".csv"):
            self.fault.clear()
            self.work(partial(write, path))

    def _receive(self, result: tuple[Evaluation, str] | InputError) -> None:
        if isinstance(result, InputError):
            self.fault.setText(str(result))
            return
        self.evaluation, self.written = result
        for name, box in self._remembered.items():
            self._settings.setValue(f"export/{name}", box.currentData())
        self.accept()


def _count(name: str, least: int, most: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, value=value)
    box.setAccessibleName(name)
    return box
