"""The choice of model and its options, built from the model's declaration."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.models import MODELS
from fatigue_core.models.declaration import Option
from fatigue_gui.document import Document
from fatigue_gui.panels.curve_settings import CurveSettings
from fatigue_gui.panels.option_fields import Field, fields_for, origin_words
from fatigue_gui.widgets import ChoiceBox, disclosure, label


class ModelPanel(QWidget):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._built_for: object = None
        self.fields: list[tuple[Option, Field]] = []
        self.models = ChoiceBox(tr("Model"), {model.id: model.name for model in MODELS.values()})
        self.models.chosen.connect(self.choose_model)
        self.compare = QToolButton()
        self.compare.setText(tr("Compare…"))
        self.compare.setToolTip(tr("Fit every model that applies, and rank them"))
        self._use = label(role="hint")
        self.more = disclosure(tr("More options"))
        self.more.toggled.connect(self._follow)
        self._form = QFormLayout()
        self._form.setVerticalSpacing(4)
        self.curves = CurveSettings(document, self._form)
        self.curves.refused.connect(self.refused)
        self._form.addRow(self.more)
        top = QHBoxLayout()
        top.addWidget(label(tr("Model"), "heading"), 1)
        top.addWidget(self.compare)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        layout.addLayout(top)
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
        if self._built_for != (wanted := (model.id, origin_words(series), series.unit)):
            self._built_for = wanted
            self._build_fields()
        in_use = model.options_in_use(analysis.options)
        for option, field in self.fields:
            field.show(self._text_of(option))
            # An option that has been changed stays in sight.
            tucked_away = option.advanced and not self.more.isChecked() and self._text_of(option) == option.default
            self._form.setRowVisible(field.widget, option in in_use and not tucked_away)

    def _text_of(self, option: Option) -> str:
        return self._document.series.analysis.options.get(option.name, option.default)

    def _build_fields(self) -> None:
        series = self._document.series
        for _, field in self.fields:
            taken = self._form.takeRow(field.widget)
            for item in (taken.labelItem, taken.fieldItem):
                if widget := item.widget():
                    widget.hide()
                    widget.deleteLater()
        self.fields = [
            (option, field)
            for option in MODELS[series.analysis.model].all_options
            for field in fields_for(option, series, partial(self._text_of, option), self._set_option)
        ]
        usual: list[QWidget] = []
        further: list[QWidget] = []
        for option, field in self.fields:
            field.widget.setToolTip(option.help)
            self._form.insertRow(-1 if option.advanced else len(usual), label(field.label, wrap=False), field.widget)
            (further if option.advanced else usual).append(field.widget)
        for one, following in pairwise([self.compare, self.models, *usual, *self.curves.widgets, self.more, *further]):
            self.setTabOrder(one, following)

    def choose_model(self, model_id: str) -> None:
        series = self._document.series
        self._document.edit_series(
            tr("choice of model"), replace(series, analysis=series.analysis.with_model(model_id))
        )

    def _set_option(self, option: Option, text: str) -> None:
        if text != self._text_of(option):
            options = {**self._document.series.analysis.options, option.name: text}
            self._document.edit_analysis(option.label, options=options)
