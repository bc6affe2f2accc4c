"""Which curves to draw and quote, whatever the model."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout

from fatigue_core.analysis.fitting import check_share
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import CONFIDENCE_RANGE, RELIABILITY_RANGE
from fatigue_core.models import MODELS
from fatigue_gui.document import Document
from fatigue_gui.typed import percentages_text, typed_number, typed_percentages
from fatigue_gui.widgets import EntryBox, label


class CurveSettings(QObject):
    """Adds its rows to `form`."""

    refused = Signal(str)

    def __init__(self, document: Document, form: QFormLayout) -> None:
        super().__init__(form)
        self._document, self._form, self._is_unfolded = document, form, False
        self.probabilities = EntryBox(tr("Failure probabilities"))
        self.probabilities.setToolTip(tr("The failure probabilities to draw and quote, in percent: 10; 50; 90"))
        self.probabilities.entered.connect(self._set_probabilities)
        self.reference = EntryBox(tr("Reference life"))
        self.reference.setToolTip(tr("The life at which the results quote the strength."))
        self.reference.entered.connect(self._set_reference)
        self.design = QCheckBox(tr("Design curve"))
        self.design.clicked.connect(lambda wanted: document.edit_analysis(tr("design curve"), design_curve=wanted))
        self.reliability, self.confidence = EntryBox(tr("Reliability")), EntryBox(tr("Confidence"))
        self.reliability.setToolTip(tr("Reliability: the percentage of parts that are to survive."))
        self.confidence.setToolTip(tr("Confidence: how sure the curve is to lie on the safe side, in percent."))
        self.reliability.entered.connect(partial(self._set_share, "reliability", RELIABILITY_RANGE))
        self.confidence.entered.connect(partial(self._set_share, "confidence", CONFIDENCE_RANGE))
        shares = QHBoxLayout()
        shares.setSpacing(4)
        for letter, field in (("R", self.reliability), ("C", self.confidence)):
            shares.addWidget(label(letter, wrap=False))
            shares.addWidget(field)
        form.addRow(tr("Curves / %"), self.probabilities)
        form.addRow(tr("Reference life"), self.reference)
        self.design.setMinimumHeight(self.reliability.sizeHint().height())
        form.addRow(self.design, shares)
        self.widgets = (self.probabilities, self.reference, self.design, self.reliability, self.confidence)

    def unfold(self, wanted: bool) -> None:
        self._is_unfolded = wanted
        self._follow()

    def _follow(self) -> None:
        analysis = self._document.series.analysis
        self.probabilities.show_value(percentages_text(analysis.probabilities))
        self.reference.show_value(echoed(analysis.reference_cycles))
        model = MODELS[analysis.model]
        self._form.setRowVisible(self.probabilities, self._is_unfolded and model.draws_curves)
        self._form.setRowVisible(self.reference, self._is_unfolded and model.draws_curves and model.quotes_strength)
        self._form.setRowVisible(self.design, self._is_unfolded)
        self.design.setChecked(analysis.design_curve)
        for field, share in ((self.reliability, analysis.reliability), (self.confidence, analysis.confidence)):
            field.show_value(echoed(100 * share))
            field.setEnabled(analysis.design_curve)

    def _set_share(self, name: str, accepted: tuple[float, float], text: str) -> None:
        try:
            share = round(typed_number(text.strip(" %RCrc")) / 100, 12)
            check_share(name, share, accepted)
            self._document.edit_analysis(
                tr("reliability") if name == "reliability" else tr("confidence"), **{name: share}
            )
        except InputError as error:
            self.refused.emit(str(error))
        self._follow()

    def _set_probabilities(self, text: str) -> None:
        try:
            self._document.edit_analysis(tr("curves"), probabilities=typed_percentages(text))
        except InputError as error:
            self.refused.emit(str(error))
        self._follow()

    def _set_reference(self, text: str) -> None:
        try:
            cycles = typed_number(text)
        except InputError:
            cycles = 0
        if 1 <= cycles <= 1e15:
            self._document.edit_analysis(tr("reference life"), reference_cycles=cycles)
        else:
            self.refused.emit(tr("“{text}” is no reference life. Type a number of cycles, like 1e7 or 2M.", text=text))
        self._follow()
