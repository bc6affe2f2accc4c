"""The stresses that the rig can be set to, its frequency and its run-out limit."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from fatigue_core.analysis.advice.rig import Rig
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import tidy
from fatigue_core.data.series import CONDITIONS, Plan, Series
from fatigue_core.data.units import per_unit
from fatigue_core.models import as_fitted
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.typed import typed_number
from fatigue_gui.widgets import label, text_field

_LIMITS = {
    "lowest": (tr("Lowest stress"), tr("a tenth under the lowest tested")),
    "highest": (tr("Highest stress"), tr("the highest tested")),
    "step": (tr("Step"), tr("round, and under 1 %")),
}
_OF_STRAIN = {"lowest": tr("Lowest strain"), "highest": tr("Highest strain")}
_CONDITIONS = {"frequency": tr("e.g. 190 Hz or 20 kHz"), "runout_limit": tr("the longest run-out")}


class RigLimits(QDialog):
    """`series` is the edited series once the dialog is accepted."""

    def __init__(self, parent: QWidget, series: Series) -> None:
        super().__init__(parent)
        self.series = series
        self.setWindowTitle(tr("The rig"))
        self.setMinimumWidth(460)
        self.fields: dict[str, QLineEdit] = {}
        form = QFormLayout(self)
        plotted = as_fitted(series)
        for name, (title, blank) in _LIMITS.items():
            value, title = getattr(plotted.plan, name), _OF_STRAIN.get(name, title) if plotted.is_strain else title
            self._add(form, name, per_unit(title, plotted.unit), echoed(value) if value else "", blank)
        for name, blank in _CONDITIONS.items():
            self._add(form, name, CONDITIONS[name], series.conditions.get(name, ""), blank)
        self.fault = label(role="fault")
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))

    def _add(self, form: QFormLayout, name: str, title: str, text: str, blank: str) -> None:
        field = self.fields[name] = text_field(title, text)
        field.setPlaceholderText(blank)
        form.addRow(title, field)

    def accept(self) -> None:
        texts = {name: tidy(field.text()) for name, field in self.fields.items()}
        try:
            lowest, highest, step = (typed_number(texts[name] or "0") for name in _LIMITS)
            rig = Rig(Plan(self.series.plan.aim, lowest, highest, step))
        except InputError as error:
            self.fault.setText(str(error))
            return
        conditions = {**self.series.conditions, **{name: texts[name] for name in _CONDITIONS}}
        self.series = replace(
            self.series, plan=rig.plan, conditions={name: text for name, text in conditions.items() if text}
        )
        super().accept()
