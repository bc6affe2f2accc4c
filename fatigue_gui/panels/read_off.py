"""Turns a stress into lives, a life into strengths, and both into a failure probability."""

import math
from dataclasses import replace
from html import escape

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from fatigue_core.analysis.design import Design, drawn_at
from fatigue_core.analysis.fitting import Fit, Reading, distinct
from fatigue_core.data.formatting import percent, rounded
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.units import per_unit
from fatigue_core.models import MODELS, as_fitted
from fatigue_core.models.declaration import Number
from fatigue_core.presentation.results import life_text, probability_text, strength_text
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.panels.option_fields import field_label
from fatigue_gui.typed import locale_free, typed_number
from fatigue_gui.widgets import EntryBox, facts_in_a_row, label, tooltip

_CAUTIONS = {"extrapolated": tr("Outside the tested range.")}


class ReadOff(QWidget):
    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits, self._unit = document, fits, document.series.unit
        self.stress, self.cycles = QLineEdit(), QLineEdit()
        self.lives, self.strengths = label(rich=True), label(rich=True)
        self.probability, self.caution = label(rich=True), label(role="fault")
        self._stress_label = label(wrap=False)
        layout = QGridLayout(self)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.setVerticalSpacing(4)
        layout.addWidget(self._stress_label, 0, 0)
        self._cycles_label = label(wrap=False)
        layout.addWidget(self._cycles_label, 1, 0)
        for row, (field, answer) in enumerate(((self.stress, self.lives), (self.cycles, self.strengths))):
            field.setFixedWidth(72)
            field.setAccessibleName((tr("Read life at stress"), tr("Read strength at cycles"))[row])
            field.textChanged.connect(self.refresh)
            layout.addWidget(field, row, 1)
            layout.addWidget(answer, row, 2)
        self.drawn_at, self._drawn_at_label = EntryBox(""), label(wrap=False)
        self.drawn_at.setFixedWidth(72)
        self.drawn_at.entered.connect(self._draw_at)
        layout.addWidget(self._drawn_at_label, 2, 0)
        layout.addWidget(self.drawn_at, 2, 1)
        layout.addWidget(self.probability, 3, 0, 1, 3)
        layout.addWidget(self.caution, 4, 0, 1, 3)
        layout.setColumnStretch(2, 1)
        self.cycles.setPlaceholderText(tr("e.g. 2e6"))

    def _draw_at(self, text: str) -> None:
        self._document.edit_series(self._drawn_at_label.text(), drawn_at(self._document.series, locale_free(text)))

    def _show_drawn_at(self) -> None:
        """The model's own option once more, so that no reading is taken at another ratio than is meant."""
        series = self._document.series
        model = MODELS[series.analysis.model]
        option = next((each for each in model.options if each.name == model.drawn_at), None)
        for widget in (self.drawn_at, self._drawn_at_label):
            widget.setVisible(option is not None)
        if isinstance(option, Number):
            self.drawn_at.setPlaceholderText(option.blank)
            self._drawn_at_label.setText(field_label(option, series))
            self.drawn_at.setAccessibleName(option.label)
            self.drawn_at.setToolTip(option.help)
            self.drawn_at.show_value(series.analysis.options.get(option.name, option.default))

    def refresh(self) -> None:
        series = self._document.series
        self._show_drawn_at()
        plotted = as_fitted(replace(series, specimens=()))
        if plotted.unit != self._unit:
            # The number typed would now mean another stress.
            self._unit = plotted.unit
            self.stress.clear()
        self._stress_label.setText(
            per_unit(tr("Life at strain") if plotted.is_strain else tr("Life at stress"), plotted.unit)
        )
        self._cycles_label.setText(tr("Strain at cycles") if plotted.is_strain else tr("Strength at cycles"))
        self.stress.setPlaceholderText(tr("strain") if plotted.is_strain else tr("stress"))
        evaluation = self._fits.current(series)
        for field in (self.stress, self.cycles):
            field.setEnabled(evaluation is None or evaluation.fit is not None)
        for answer in (self.lives, self.strengths, self.probability):
            answer.setEnabled(evaluation is not None)
        if evaluation is None:
            return
        for answer in (self.lives, self.strengths, self.probability, self.caution):
            answer.clear()
        if evaluation.fit:
            self._read(evaluation.fit, evaluation.design)
        self.probability.setVisible(bool(self.probability.text()))
        self.caution.setVisible(bool(self.caution.text()))

    def _read(self, fit: Fit, design: Design | None) -> None:
        probabilities, faults = fit.series.analysis.probabilities, []
        readings: list[Reading] = []
        stress = cycles = None
        design = design if design and design.headline else None
        names = [*map(percent, probabilities), *([fit.series.analysis.design_name] if design else [])]
        try:
            if self.stress.text().strip():
                level = typed_number(self.stress.text().strip().removesuffix(fit.series.unit))
                lives = [fit.life(level, p) for p in probabilities]
                lives += [design.life(level)] if design else []
                self.lives.setText(_in_a_row(names, [_bare_life(each) for each in lives]))
                readings, stress = lives, lives[0].stress
        except InputError as error:
            faults.append(str(error))
        try:
            if self.cycles.text().strip():
                strengths = [fit.strength(typed_number(self.cycles.text()), p) for p in probabilities]
                strengths += [design.strength(typed_number(self.cycles.text()))] if design else []
                self.strengths.setText(_in_a_row(names, [strength_text(each, fit.series) for each in strengths]))
                readings, cycles = readings + strengths, strengths[0].cycles
        except InputError as error:
            faults.append(str(error))
        if stress and cycles:
            readings.append(fit.probability(stress, cycles))
            self.probability.setText(
                tr(
                    "Failure probability at {stress} within {cycles:brief} cycles: <b>{probability}</b>",
                    stress=escape(fit.series.level_text(stress)),
                    cycles=cycles,
                    probability=probability_text(readings[-1]),
                )
            )
        notices = distinct(notice for reading in readings for notice in reading.notices)
        self.caution.setText(" ".join([*faults, *(_CAUTIONS.get(notice.code, notice.text) for notice in notices)]))
        self.caution.setToolTip(tooltip("\n".join(notice.text for notice in notices)))


def _bare_life(reading: Reading) -> str:
    """Without the word for cycles, which the row has no room for."""
    return rounded(reading.cycles) if reading.cycles and math.isfinite(reading.cycles) else life_text(reading)


def _in_a_row(names: list[str], texts: list[str]) -> str:
    return facts_in_a_row((f"{name}:", text) for name, text in zip(names, texts, strict=True))
