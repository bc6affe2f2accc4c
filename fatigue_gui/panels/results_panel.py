"""The figures that an engineer quotes, and the notices that limit them."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.models import MODELS
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.views import view_of
from fatigue_core.presentation.views.general import KeyFigure
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import label, tooltip


class ResultsPanel(QWidget):
    model_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.heading = label(tr("Results"), "heading")
        self.figures, self.notices = label(rich=True), label(rich=True)
        self.figures.setAccessibleName(tr("Results"))
        self.notices.setAccessibleName(tr("Notices"))
        self.finding = label()
        self.notices.linkActivated.connect(self.model_wanted)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        for widget in (self.heading, self.finding, self.figures, self.notices):
            layout.addWidget(widget)

    def show_evaluation(self, evaluation: Evaluation | None, outdated: bool, idle: bool) -> None:
        warnings = sum(notice.warning for notice in evaluation.notices) if evaluation and evaluation.fit else 0
        heading = (
            trn("Results, with {count} warning", "Results, with {count} warnings", warnings)
            if warnings
            else tr("Results")
        )
        cancelled = idle and (outdated or bool(evaluation and evaluation.pending))
        self.heading.setText(tr("Results: cancelled, F5 goes on") if cancelled else heading)
        self.figures.setToolTip(_explanation(evaluation))
        self.figures.setEnabled(not outdated)
        self.notices.setEnabled(not outdated)
        notices = [*evaluation.notices, *evaluation.hints] if evaluation else []
        if evaluation and not evaluation.fit:
            # An empty series is no fault, so it gets no warning colour.
            notices.insert(0, Notice("no_fit", evaluation.refusal, warning=bool(evaluation.series.specimens)))
        self.figures.setText(_figures_html(evaluation) if evaluation and evaluation.fit else "")
        self.finding.setText(evaluation.finding if evaluation else "")
        self.finding.setVisible(bool(self.finding.text()))
        self.figures.setVisible(bool(self.figures.text()))
        self.notices.setText(notices_html(notices, with_remedies=True))
        self.notices.setVisible(bool(notices))


def _explanation(evaluation: Evaluation | None) -> str:
    design = evaluation.design if evaluation else None
    lines = [design.description] if design and design.headline else []
    lines += [view_of(evaluation.fit).remark()] if evaluation and evaluation.fit and not lines else []
    return tooltip(
        "\n".join(
            [*filter(None, lines), tr("Square brackets hold 95 % intervals. ⚠ marks what the tests do not settle.")]
        )
    )


def _figures_html(evaluation: Evaluation) -> str:
    theme = current_theme()

    def row(figure: KeyFigure, fill: str, colour: str = "") -> str:
        mark = f'<span style="color:{theme.warning}">&nbsp;⚠</span>' if figure.uncertain else ""
        interval = f'<br><span style="font-size:10px; color:{theme.muted}">[{escape(figure.interval)}]</span>'
        style = f' style="color:{colour}"' if colour else ""
        # A table for each row, so that one long value does not wrap every label.
        return (
            f'<table width="100%" cellspacing="0" cellpadding="2" bgcolor="{fill}"><tr><td>{escape(figure.label)}</td>'
            f'<td align="right" style="white-space:nowrap"><b{style}>{escape(figure.text)}</b>{mark}'
            f"{interval * bool(figure.interval)}</td></tr></table>"
        )

    title, leading = results.headline(evaluation)
    rows = [row(each, theme.base) for each in [KeyFigure(title, ""), *leading]] if leading else []
    if design := results.design_figure(evaluation):
        rows.append(row(design, theme.base, theme.design))
    rows += [
        row(each, theme.base, theme.design) if each.is_design else row(each, theme.window)
        for each in evaluation.key_figures
    ]
    return "".join(rows)


def _remedy_html(notice: Notice) -> str:
    if not notice.remedy_model:
        return ""
    text = escape(tr("Use “{model}”", model=MODELS[notice.remedy_model].name))
    return f'<br><a href="{notice.remedy_model}" style="color:{current_theme().accent}"><b>{text}</b></a>'


def notices_html(notices: Sequence[Notice], with_remedies: bool = False) -> str:
    theme = current_theme()
    rows = [
        f'<tr><td width="3" bgcolor="{theme.warning if notice.warning else theme.accent}"></td>'
        f'<td bgcolor="{theme.warning_fill if notice.warning else theme.base}" style="padding:4px 6px; font-size:11px">'
        f"{escape(notice.text)}{_remedy_html(notice) * with_remedies}</td></tr>"
        for notice in notices
    ]
    gap = '<tr><td colspan="2" style="font-size:3px"></td></tr>'  # not translated
    return f'<table width="100%" cellspacing="0" cellpadding="0">{gap.join(rows)}</table>'
