"""The right part of the window: model, results, parameters."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.presentation.results import goodness
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.panels.model_panel import ModelPanel
from fatigue_gui.panels.parameter_table import ParameterTable
from fatigue_gui.panels.results_panel import ResultsPanel
from fatigue_gui.widgets import label


class SidePane(QScrollArea):
    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits = document, fits
        self.model = ModelPanel(document)
        self.results = ResultsPanel()
        self.results.model_wanted.connect(self.model.choose_model)
        self.parameters = ParameterTable(document)
        self._goodness = label(role="hint")
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(10, 8, 10, 8)
        layout.setSpacing(5)
        layout.addWidget(self.model)
        layout.addSpacing(6)
        layout.addWidget(self.results)
        layout.addSpacing(6)
        layout.addWidget(label(tr("Parameters"), "heading"))
        layout.addWidget(self.parameters)
        layout.addWidget(self._goodness)
        layout.addStretch()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(250)
        self.setFocusProxy(self.model)

    def refresh(self) -> None:
        evaluation = self._fits.latest(self._document.series)
        outdated = self._fits.current(self._document.series) is None
        fit = evaluation.fit if evaluation else None
        self.results.show_evaluation(evaluation, outdated, idle=not self._fits.is_busy)
        self.parameters.show_fit(fit, evaluation.intervals if evaluation else {})
        self._goodness.setText(", ".join(f"{each.label} {each.text}" for each in goodness(fit)) if fit else "")
