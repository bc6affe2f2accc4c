"""The shown series against another."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton, QWidget

from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.models import MODELS
from fatigue_core.presentation.comparisons import Comparison, of_series
from fatigue_gui.dialogs.comparison import ComparisonDialog
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.typed import typed_number
from fatigue_gui.widgets import ChoiceBox, EntryBox, label


class CompareSeries(ComparisonDialog):
    def __init__(self, parent: QWidget, reference: Series, all_series: list[Series]) -> None:
        super().__init__(parent, tr("Compare series"))
        self._series = {str(series.key): series for series in all_series}
        titles = {key: series.title for key, series in self._series.items()}
        self.other, self.reference = ChoiceBox(tr("Compare"), titles), ChoiceBox(tr("with"), titles)
        self.reference.show_value(str(reference.key))
        self.other.show_value(next(key for key in titles if key != str(reference.key)))
        comparable = {each.id: each.name for each in MODELS.values() if each.variants or each.id == AUTOMATIC}
        self.model = ChoiceBox(tr("by"), comparable)
        self.model.setCurrentIndex(max(self.model.findData(reference.analysis.model), 0))
        self.cycles = EntryBox(tr("at cycles"))
        self.cycles.show_value(echoed(reference.analysis.reference_cycles))
        self.cycles.entered.connect(self._compare)
        for box in (self.other, self.reference, self.model):
            box.chosen.connect(self._compare)
        for field, stretch in ((self.other, 2), (self.reference, 2), (self.model, 2), (self.cycles, 1)):
            self.controls.addWidget(label(field.accessibleName(), wrap=False))
            self.controls.addWidget(field, stretch)
        # Enter belongs to the field of cycles.
        for button in self.buttons.findChildren(QPushButton):
            button.setAutoDefault(False)
        self._compare()

    def _compare(self) -> None:
        first, second = (self._series[box.currentData()] for box in (self.reference, self.other))
        analysis, cycles = first.analysis.with_model(self.model.currentData()), self.cycles.text()

        def work() -> Comparison:
            if first is second:
                raise InputError(tr("Choose two different series."))
            set_up = replace(first, analysis=replace(analysis, reference_cycles=typed_number(cycles)))
            return of_series(compare_series(set_up, second, checkpoint))

        self.start(work)
