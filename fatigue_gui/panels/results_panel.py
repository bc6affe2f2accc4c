"""What the tests show, the notices that limit it, and the figures that an engineer quotes."""

from html import escape

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import AUTOMATIC
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.views.general import KeyFigure
from fatigue_gui.panels.notice_list import NoticeList
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import Paragraph, link, tooltip


class ResultsPanel(QWidget):
    equation_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.finding, self.notices, self.figures = Paragraph(), NoticeList(), Paragraph()
        self.finding.linkActivated.connect(self.equation_wanted)
        self.figures.setAccessibleName(tr("Results"))
        self.figures.setToolTip(
            tooltip(tr("Square brackets hold 95 % intervals. ⚠ marks what the tests do not settle."))
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        for widget in (self.finding, self.notices, self.figures):
            layout.addWidget(widget)

    def show_evaluation(self, evaluation: Evaluation | None) -> None:
        self.setVisible(evaluation is not None)
        if evaluation is None:
            return
        notices = [*evaluation.notices, *evaluation.hints]
        if not evaluation.fit:
            # A series that is only beginning is no fault, so it gets no warning colour.
            notices.append(Notice("no_fit", evaluation.refusal, warning=len(evaluation.series.specimens) > 2))
        self.notices.show_notices(notices, evaluation.series)
        self.finding.setText(_finding_html(evaluation))
        self.figures.setText(_figures_html(evaluation) if evaluation.fit else "")
        for each in (self.finding, self.figures):
            each.setVisible(bool(each.text()))


def _finding_html(evaluation: Evaluation) -> str:
    is_automatic = evaluation.fit and evaluation.fit.model.id == AUTOMATIC
    return " ".join([escape(evaluation.finding), link("#", tr("Nearest named model")) if is_automatic else ""]).strip()


def _figures_html(evaluation: Evaluation) -> str:
    theme = current_theme()

    def row(figure: KeyFigure, fill: str) -> str:
        mark = f'<span style="color:{theme.warning}">&nbsp;⚠</span>' if figure.uncertain else ""
        interval = f'<br><span style="font-size:10px; color:{theme.muted}">[{escape(figure.interval)}]</span>'
        wrapping = "nowrap" if len(figure.text) < 20 else "normal"
        # A table for each row, so that one long value does not wrap every label.
        return (
            f'<table width="100%" cellspacing="0" cellpadding="2" bgcolor="{fill}"><tr><td>{escape(figure.label)}</td>'
            f'<td align="right" style="white-space:{wrapping}"><b>{escape(figure.text)}</b>{mark}'
            f"{interval * bool(figure.interval)}</td></tr></table>"
        )

    title, leading = results.headline(evaluation)
    first, others = ([each for each in evaluation.figures_that(lead) if not each.is_design] for lead in (True, False))
    rows = [row(each, theme.base) for each in [KeyFigure(evaluation.lead_title, ""), *first]] if first else []
    rows += [row(KeyFigure(title, ""), theme.window if first else theme.base)] if leading else []
    return "".join([*rows, *(row(each, theme.base) for each in leading), *(row(each, theme.window) for each in others)])
