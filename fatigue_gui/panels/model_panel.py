"""The choice of model and its options, built from the model's declaration."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.models import MODELS, switched
from fatigue_core.models.declaration import Option
from fatigue_gui.dialogs.model_chooser import ModelChooser
from fatigue_gui.dialogs.questions import accepted, choose
from fatigue_gui.document import Document
from fatigue_gui.panels.curve_settings import CurveSettings
from fatigue_gui.panels.option_fields import Field, fields_for, origin_words
from fatigue_gui.widgets import ChoiceBox, EntryBox, disclosure, label, tooltip

_WIDEST_FIELD = 220


class ModelPanel(QWidget):
    refused = Signal(str)
    # The chooser has closed on a model, so typing can go on.
    picked = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._built_for: object = None
        self.fields: list[tuple[Option, Field]] = []
        self.models = ModelBox(document)
        self.models.chosen.connect(self.choose_model)
        self.models.picked.connect(self._pick_model)
        self.compare = QToolButton()
        self.compare.setText(tr("Compare…"))
        self.compare.setToolTip(tr("Fit every model that applies, and rank them"))
        self.settings = disclosure(tr("Settings"))
        self.settings.setProperty("role", "heading")
        self.settings.toggled.connect(self._follow)
        self.more = disclosure(tr("More options"))
        self.more.toggled.connect(self._follow)
        self._form = QFormLayout()
        self._form.setVerticalSpacing(4)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.curves = CurveSettings(document, self._form)
        self.curves.refused.connect(self.refused)
        self._form.addRow(self.more)
        top = QHBoxLayout()
        top.addWidget(self.settings)
        top.addStretch()
        top.addWidget(self.compare)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.models)
        layout.addLayout(top)
        layout.addLayout(self._form)
        self.setFocusProxy(self.models)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        series = self._document.series
        analysis, model = series.analysis, MODELS[series.analysis.model]
        self.models.show_value(model.id)
        self.models.setToolTip(tooltip(model.use))
        is_open = self.settings.isChecked()
        self.curves.unfold(is_open)
        self._form.setRowVisible(self.more, is_open)
        if self._built_for != (wanted := (model.id, origin_words(series), series.unit)):
            self._built_for = wanted
            self._build_fields()
        in_use = model.options_in_use(analysis.options)
        for option, field in self.fields:
            field.show(self._text_of(option))
            if isinstance(field.widget, ChoiceBox | EntryBox):
                # A field that would be clipped beside its label moves under it.
                field.widget.setMinimumWidth(min(field.widget.needed_width(), _WIDEST_FIELD))
            is_wanted = option.prominent or (is_open and (self.more.isChecked() or not option.advanced))
            # An option that has been changed stays in sight.
            is_changed = self._text_of(option) != option.default
            self._form.setRowVisible(field.widget, option in in_use and (is_wanted or is_changed))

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
        for one, following in pairwise(
            [self.models, self.settings, self.compare, *usual, *self.curves.widgets, self.more, *further]
        ):
            self.setTabOrder(one, following)

    def go_to_option(self, name: str) -> None:
        for option, field in self.fields:
            if option.name == name:
                if field.widget.isHidden():
                    self.more.setChecked(option.advanced or self.more.isChecked())
                    self.settings.setChecked(True)
                field.widget.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def _pick_model(self, model_id: str) -> None:
        series, holds_ranges = self._document.series, False
        # A series holds amplitudes unless somebody says otherwise, and taking ranges for them would double a class.
        is_open = series.specimens and series.quantity == "amplitude" and series.analysis.model != model_id
        if is_open and MODELS[model_id].usual_quantity == "range":
            ranges, amplitudes = tr("Ranges"), tr("Amplitudes")
            question = tr("Are the stresses in the table ranges or amplitudes?")
            explanation = tr("A range runs from minimum to maximum. Amplitudes are half of that, and will be doubled.")
            if (answer := choose(self.window(), question, explanation, [ranges, amplitudes])) is None:
                return
            holds_ranges = answer is ranges
        self.choose_model(model_id, holds_ranges)
        self.picked.emit()

    def choose_model(self, model_id: str, in_usual_quantity: bool = False) -> None:
        series = self._document.series
        if in_usual_quantity or (not series.specimens and series.quantity == "amplitude"):
            series = replace(series, quantity=MODELS[model_id].usual_quantity or series.quantity)
        self._document.edit_series(tr("choice of model"), replace(series, analysis=switched(series.analysis, model_id)))

    def _set_option(self, option: Option, text: str) -> None:
        if text != self._text_of(option):
            options = {**self._document.series.analysis.options, option.name: text}
            self._document.edit_analysis(option.label, options=options)


class ModelBox(ChoiceBox):
    """The arrow keys step through the models; a click opens the chooser in place of a list."""

    picked = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(tr("Model"), {model.id: model.name for model in MODELS.values()})
        self._document = document

    def showPopup(self) -> None:
        dialog = ModelChooser(self.window(), self._document.series)
        if accepted(dialog):
            self.picked.emit(dialog.chosen)
