"""The right part of the window: the design value, the model, the results, and what is folded away."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from fatigue_core.data.messages import joined, tr
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.lead import lead_of
from fatigue_core.presentation.results import goodness
from fatigue_core.presentation.views import view_of
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.panels.lead_card import LeadCard
from fatigue_gui.panels.model_panel import ModelPanel
from fatigue_gui.panels.parameter_table import ParameterTable
from fatigue_gui.panels.results_panel import ResultsPanel
from fatigue_gui.widgets import disclosure, label, tooltip


class SidePane(QScrollArea):
    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits = document, fits
        self.lead, self.model, self.results = LeadCard(), ModelPanel(document), ResultsPanel()
        self.results.notices.model_wanted.connect(self.model.choose_model)
        self.results.notices.option_wanted.connect(self.model.go_to_option)
        self.results.equation_wanted.connect(self.model.compare.click)
        self.parameters, self._goodness = ParameterTable(document), label(role="hint")
        self.parameters_toggle = disclosure(tr("Parameters"))
        self.parameters_toggle.setProperty("role", "heading")
        self.parameters_toggle.toggled.connect(self._unfold_parameters)
        self._had_fixed = False
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.setSpacing(5)
        for widget in (self.lead, self.model, self.results, self.parameters_toggle, self.parameters, self._goodness):
            layout.addWidget(widget)
        layout.addStretch()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(250)
        self.setFocusProxy(self.model)

    def refresh(self) -> None:
        series = self._document.series
        evaluation, outdated = self._fits.latest(series), self._fits.current(series) is None
        for widget in (self.lead, self.results):
            widget.setEnabled(not outdated)
        self._show_lead(evaluation, outdated)
        self.results.show_evaluation(evaluation)
        # A fixed value changes every result, so it comes into sight.
        if series.analysis.fixed and not self._had_fixed:
            self.parameters_toggle.setChecked(True)
        self._had_fixed = bool(series.analysis.fixed)
        self._show_parameters()

    def _show_lead(self, evaluation: Evaluation | None, outdated: bool) -> None:
        if not self._fits.is_busy and (outdated or (evaluation and evaluation.pending)):
            self.lead.show_lead(None, tr("The calculation was cancelled. F5 goes on."))
        elif evaluation and evaluation.fit:
            reason = (
                tr("This fit has none.")
                if evaluation.series.analysis.design_curve
                else tr("It is switched off under Settings.")
            )
            self.lead.show_lead(lead_of(evaluation), reason)
        else:
            self.lead.show_lead(None, tr("It appears as soon as there is a curve."))
        design = evaluation.design if evaluation else None
        remark = view_of(evaluation.fit).remark() if evaluation and evaluation.fit else ""
        self.lead.setToolTip(tooltip(remark or (design.description if design and design.headline else "")))

    def _show_parameters(self) -> None:
        evaluation, is_open = self._fits.latest(self._document.series), self.parameters_toggle.isChecked()
        fit = evaluation.fit if evaluation else None
        for widget in (self.parameters, self._goodness):
            widget.setVisible(is_open)
        if is_open:
            self.parameters.show_fit(fit, evaluation.intervals if evaluation else {})
            self._goodness.setText(
                joined([joined([each.label, each.text]) for each in goodness(fit)], "; ") if fit else ""
            )

    def _unfold_parameters(self, is_open: bool) -> None:
        self._show_parameters()
        if is_open and self.parameters_toggle.hasFocus():
            QTimer.singleShot(30, self, lambda: self.ensureWidgetVisible(self._goodness, 0, 8))
