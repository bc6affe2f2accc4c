"""A series' name, what its stress column measures, and its test conditions."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.data.numerals import tidy
from fatigue_core.data.series import CONDITIONS, Series
from fatigue_core.data.units import QUANTITIES, UNITS
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.widgets import ChoiceBox, label, size_within_screen, text_field

_EXAMPLES = {
    "loading": tr("e.g. axial"),
    "stress_ratio": tr("e.g. −1"),
    "frequency": tr("e.g. 20 kHz"),
    "runout_limit": tr("e.g. 1e7 cycles"),
}


class SeriesDetails(QDialog):
    def __init__(self, parent: QWidget, series: Series) -> None:
        super().__init__(parent)
        self._series = series
        self.setWindowTitle(tr("Series details"))
        size_within_screen(self, 820, 380)
        self.name, self.source = text_field(tr("Name"), series.shown_name), text_field(tr("Source"), series.source)
        self.name.selectAll()
        self.quantity = ChoiceBox(tr("Stress column"), {key: name for key, (name, _) in QUANTITIES.items()})
        self.quantity.show_value(series.quantity)
        self.unit = ChoiceBox(tr("Unit"), {unit: unit for unit in UNITS})
        self.unit.show_value(series.unit)
        self.simulated = QCheckBox(tr("Simulated, not test results"))
        self.simulated.setChecked(series.simulated)
        self.conditions = {key: text_field(title, series.conditions.get(key, "")) for key, title in CONDITIONS.items()}

        left, right = QFormLayout(), QFormLayout()
        left.addRow(label(tr("Series"), "heading"))
        for field in (self.name, self.quantity, self.unit, self.source):
            left.addRow(field.accessibleName(), field)
        left.addRow("", self.simulated)
        right.addRow(label(tr("Test conditions, for the report"), "heading"))
        for key, field in self.conditions.items():
            field.setPlaceholderText(_EXAMPLES.get(key, ""))
            right.addRow(CONDITIONS[key], field)
        columns = QHBoxLayout()
        columns.addLayout(left, 4)
        columns.addSpacing(14)
        columns.addLayout(right, 5)
        layout = QVBoxLayout(self)
        layout.addLayout(columns)
        layout.addWidget(ok_or_cancel(self))

    def edited(self) -> Series:
        """Everything but the unit, whose change needs a further question."""
        name = tidy(self.name.text())
        conditions = {**self._series.conditions, **{key: tidy(field.text()) for key, field in self.conditions.items()}}
        return replace(
            self._series,
            name=self._series.name if name in ("", self._series.shown_name) else name,
            quantity=self.quantity.currentData(),
            source=tidy(self.source.text()),
            simulated=self.simulated.isChecked(),
            conditions={key: text for key, text in conditions.items() if text},
        )
