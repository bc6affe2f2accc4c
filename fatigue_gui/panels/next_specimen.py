"""The small panel under the table that suggests the next stress."""

from dataclasses import replace
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QToolButton, QWidget

from fatigue_core.analysis.advice.next_specimen import AIMS, Advice, aims_of, specimen_for
from fatigue_core.data.messages import tr
from fatigue_core.presentation.advice import advised_test, forecast, outlook
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.dialogs.rig_limits import RigLimits
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.theme import font
from fatigue_gui.widgets import ChoiceBox, Paragraph, disclosure, facts_in_a_row, label

_AIM_TITLES = {
    "design": tr("Design strength"),
    "median": tr("Median strength"),
    "curve": tr("Whole curve"),
    "limit": tr("Fatigue limit"),
    "transition": tr("Transition stress"),
}
_STRAIN_TITLES = {"design": tr("Design strain"), "median": tr("Median strain")}


class NextSpecimen(QFrame):
    # A row has been added for the test.
    started = Signal()

    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits = document, fits
        self.setProperty("role", "footer")
        self.toggle = disclosure(tr("Next specimen"))
        self.toggle.setProperty("role", "heading")
        self.toggle.toggled.connect(self.refresh)
        self.start = QPushButton()
        self.start.setToolTip(tr("Add a row for this test (Ctrl+Return)"))
        self.start.clicked.connect(self.start_row)
        self.aim = ChoiceBox(tr("Aim"), {name: _AIM_TITLES.get(name, text) for name, text in AIMS.items()})
        self.aim.chosen.connect(self._choose_aim)
        self.rig = QToolButton()
        self.rig.setText(tr("Rig…"))
        self.rig.setToolTip(tr("The stresses that the rig can be set to, its frequency and its run-out limit"))
        self.rig.clicked.connect(self._edit_rig)
        self.text = Paragraph()
        self.text.setAccessibleName(tr("Advice"))
        self.text.setFont(font(11))
        self._body = QWidget()
        body = QGridLayout(self._body)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(4)
        body.addWidget(self.text, 0, 0, 1, 3)
        self._aim_label = label(tr("Aim"), wrap=False)
        for column, widget in enumerate((self._aim_label, self.aim, self.rig)):
            body.addWidget(
                widget, 1, column, Qt.AlignmentFlag.AlignRight if widget is self.rig else Qt.AlignmentFlag(0)
            )
        layout = QGridLayout(self)
        layout.setContentsMargins(8, 4, 8, 5)
        layout.setSpacing(3)
        layout.addWidget(self.toggle, 0, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.start, 0, 1, Qt.AlignmentFlag.AlignRight)
        layout.addWidget(self._body, 1, 0, 1, 2)

    def refresh(self) -> None:
        series = self._document.series
        evaluation = self._fits.current(series)
        advice = evaluation.advice if evaluation else None
        self._body.setVisible(self.toggle.isChecked())
        # Earlier advice stays, greyed, so that the table above does not jump.
        self.text.setEnabled(advice is not None)
        self.start.setEnabled(bool(advice and advice.stress))
        aims = aims_of(series)
        for row, name in enumerate(AIMS):
            self.aim.offer(row, name in aims)
        self.aim.show_value(series.plan.aim)
        if evaluation and advice:
            self.start.setText(
                tr("Start at {stress}", stress=advised_test(evaluation.plotted, advice))
                if advice.stress
                else tr("Start")
            )
            self.text.setText(_html(evaluation, advice))
            for widget in (self.aim, self._aim_label):
                widget.setVisible(bool(evaluation.headline) or not evaluation.leads_with_own_figure)
            for name, title in (_STRAIN_TITLES if evaluation.plotted.is_strain else _AIM_TITLES).items():
                self.aim.setItemText(self.aim.findData(name), title)

    def start_row(self) -> None:
        series = self._document.series
        evaluation = self._fits.current(series)
        if evaluation and evaluation.advice and evaluation.advice.stress:
            specimen = specimen_for(series, evaluation.advice)
            self._document.edit_series(tr("next specimen"), replace(series, specimens=(*series.specimens, specimen)))
            self.started.emit()

    def _choose_aim(self, aim: str) -> None:
        series = self._document.series
        self._document.edit_series(tr("aim"), replace(series, plan=replace(series.plan, aim=aim)))

    def _edit_rig(self) -> None:
        dialog = RigLimits(self.window(), self._document.series)
        if accepted(dialog):
            self._document.edit_series(tr("the rig's limits"), dialog.series)


def _html(evaluation: Evaluation, advice: Advice) -> str:
    analysis, design = evaluation.series.analysis, evaluation.design
    bound = design.headline.stress if design and design.headline else None
    estimate = (
        evaluation.fit.strength(analysis.reference_cycles, analysis.design_probability).stress
        if evaluation.fit and bound
        else None
    )
    parts = escape(advice.reason), facts_in_a_row(outlook(advice)), escape(forecast(advice, estimate, bound))
    return "".join(f"<div>{each}</div>" for each in parts if each)
