"""The choice of model and its options, built from the model's declaration."""

import re
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from fatigue_core.models import MODELS
from fatigue_core.models.declaration import Option
from fatigue_core.notices import InputError
from fatigue_core.numerals import brief, echoed
from fatigue_gui.document import Document
from fatigue_gui.panels.option_fields import Field, fields_for, origin_words
from fatigue_gui.widgets import ChoiceBox, EntryBox, decimal_mark, label, typed_number

_MOST_CURVES = 7


class ModelPanel(QWidget):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._built_for: object = None
        self.fields: list[tuple[Option, Field]] = []
        self.models = ChoiceBox("Model", {model.id: model.name for model in MODELS.values()})
        self.models.chosen.connect(self._choose_model)
        self._use = label(role="hint")
        self.probabilities = EntryBox("Failure probabilities")
        self.probabilities.setToolTip("The failure probabilities to draw and quote, in percent: 10; 50; 90")
        self.probabilities.entered.connect(self._set_probabilities)
        self.reference = EntryBox("Reference life")
        self.reference.setToolTip("The life at which the results quote the strength.")
        self.reference.entered.connect(self._set_reference)
        self._form = QFormLayout()
        self._form.setVerticalSpacing(4)
        self._form.addRow("Curves / %", self.probabilities)
        self._form.addRow("Reference life", self.reference)
        self._common_rows = self._form.rowCount()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        layout.addWidget(label("Model", "heading"))
        layout.addWidget(self.models)
        layout.addWidget(self._use)
        layout.addLayout(self._form)
        self.setFocusProxy(self.models)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        series = self._document.series
        analysis, model = series.analysis, MODELS[series.analysis.model]
        self.models.show_value(model.id)
        self._use.setText(model.use)
        self.probabilities.show_value("; ".join(brief(100 * each, 7) for each in analysis.probabilities))
        self.reference.show_value(echoed(analysis.reference_cycles))
        if self._built_for != (wanted := (model.id, origin_words(series), series.unit)):
            self._built_for = wanted
            self._build_fields()
        in_use = model.options_in_use(analysis.options)
        for option, field in self.fields:
            field.show(self._text_of(option))
            self._form.setRowVisible(field.widget, option in in_use)

    def _text_of(self, option: Option) -> str:
        return self._document.series.analysis.options.get(option.name, option.default)

    def _build_fields(self) -> None:
        series = self._document.series
        while self._form.rowCount() > self._common_rows:
            taken = self._form.takeRow(0)
            for item in (taken.labelItem, taken.fieldItem):
                if widget := item.widget():
                    widget.hide()
                    widget.deleteLater()
        self.fields = [
            (option, field)
            for option in MODELS[series.analysis.model].options
            for field in fields_for(option, series, partial(self._text_of, option), self._set_option)
        ]
        previous: QWidget = self.models
        for row, (option, field) in enumerate(self.fields):
            field.widget.setToolTip(option.help)
            self._form.insertRow(row, label(field.label, wrap=False), field.widget)
            self.setTabOrder(previous, field.widget)
            previous = field.widget

    def _choose_model(self, model_id: str) -> None:
        if model_id != self._document.series.analysis.model:
            self._document.edit_analysis("choice of model", model=model_id, options={}, fixed={})

    def _set_option(self, option: Option, text: str) -> None:
        if text != self._text_of(option):
            options = {**self._document.series.analysis.options, option.name: text}
            self._document.edit_analysis(option.label.lower(), options=options)

    def _set_probabilities(self, text: str) -> None:
        separators = r"[;\s%/]+|,\s" if decimal_mark() == "," else r"[;\s%/,]+"
        try:
            percents = sorted({typed_number(part) for part in re.split(separators, text) if part})
        except InputError:
            percents = []
        if percents and len(percents) <= _MOST_CURVES and percents[0] >= 1e-4 and percents[-1] <= 99.9999:
            self._document.edit_analysis("curves", probabilities=tuple(round(each / 100, 12) for each in percents))
        else:
            self.refused.emit(
                f"“{text}” gives no curves. Type up to {_MOST_CURVES} percentages between 0 and 100, like 10; 50; 90."
            )
        self._follow()

    def _set_reference(self, text: str) -> None:
        try:
            cycles = typed_number(text)
        except InputError:
            cycles = 0
        if 1 <= cycles <= 1e15:
            self._document.edit_analysis("reference life", reference_cycles=cycles)
        else:
            self.refused.emit(f"“{text}” is no reference life. Type a number of cycles, like 1e7 or 2M.")
        self._follow()
