"""The straight line by least squares, with its band and its test for lack of fit."""

import numpy as np

from fatigue_core.data.formatting import rounded
from fatigue_core.data.messages import joined, tr
from fatigue_core.models.basquin.solution import LeastSquaresSolution
from fatigue_core.presentation.figure import Mark, Points, Trace
from fatigue_core.presentation.views.general import KeyFigure, View


class BasquinView(View):
    def method(self) -> str:
        if not isinstance(self.solution, LeastSquaresSolution):
            return super().method()
        return tr(
            "The line is fitted to the failures by least squares, after ASTM E739 (withdrawn in 2024), with its "
            "confidence band and its test for lack of fit. The pearl-string scatter is after DIN 50100."
        )

    def key_figures(self) -> list[KeyFigure]:
        figures = super().key_figures()
        if not isinstance(self.solution, LeastSquaresSolution):
            return figures
        if deviation := self.solution.regression.pearl_string:
            figures.append(KeyFigure(tr("Pearl-string deviation"), rounded(deviation)))
        if (test := self.solution.regression.lack_of_fit(self.solution.confidence)) is None:
            return [*figures, KeyFigure(tr("Lack of fit"), tr("needs repeats"))]
        fails = test.statistic > test.critical
        text = joined([rounded(test.statistic), ">" if fails else "≤", rounded(test.critical)])
        return [*figures, KeyFigure(tr("Lack of fit F"), text, fails)]

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        if not isinstance(self.solution, LeastSquaresSolution):
            return []
        line, confidence = self.solution.regression, self.solution.confidence
        x, label = np.linspace(line.x.min(), line.x.max(), 40), tr("{share:%} band of the median", share=confidence)
        lives = (line.median(x) + side * line.band(x, confidence) for side in (-1, 1))
        return [Trace(10 ** np.clip(y, -30, 30), 10**x, label, 2, "dotted") for y in lives]
