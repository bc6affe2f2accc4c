"""What a fit of one line shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import percent, rounded
from fatigue_core.data.messages import counted
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.factors import Line
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.basquin.regression import FailureLine
from fatigue_core.models.contract import KeyFigure
from fatigue_core.models.lines import StructureSolution, scatter_ratio
from fatigue_core.presentation.figure import Trace


@dataclass(frozen=True, eq=False, kw_only=True)
class BasquinSolution(StructureSolution):
    line: Line

    @cached_property
    def regression(self) -> FailureLine:
        return FailureLine(self.problem)

    def key_figures(self) -> list[KeyFigure]:
        return self.line_figures(self.line)

    def details(self) -> dict[str, Any]:
        values = self.curve.values
        return {"k": -values["b"], "T_N": scatter_ratio(self.line.family, values["sigma"])}

    def life_span(self) -> tuple[float, float]:
        return 4.0, 8.0

    def formula_bound(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        problem = self.problem
        classical = self.line.family is NORMAL and "sigma" not in problem.fixed and problem.sample.failures > 0
        if classical and method == "iso-12107":
            return partial(self.regression.tolerance_limit, probability=probability, confidence=confidence)
        if classical and method == "exact" and (self.summit is None or not problem.sample.runouts):
            return partial(self.regression.exact_bound, probability=probability, confidence=confidence)
        return None

    def bound_notices(self, method: str) -> list[Notice]:
        runouts = self.problem.sample.runouts
        text = f"The limit after ISO 12107 rests on the failures, and leaves out {counted(runouts, 'run-out')}."
        return [Notice("runouts_unused", text)] if method == "iso-12107" and runouts and self.summit else []


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquaresSolution(BasquinSolution):
    @property
    def _confidence(self) -> float:
        return float(self.problem.options["band"]) / 100

    def method(self) -> str:
        return (
            "The line is fitted to the failures by least squares, after ASTM E739 (withdrawn in 2024), with its "
            "confidence band and its test for lack of fit. The pearl-string scatter is after DIN 50100."
        )

    def advice(self) -> list[Notice]:
        sample, notices = self.problem.sample, []
        if sample.runouts:
            text = (
                f"Least squares leaves out {counted(sample.runouts, 'run-out')} "
                f"({self.problem.names(~sample.failed)}), which biases the line. Maximum likelihood uses them."
            )
            notices.append(Notice("runouts_unused", text))
        if (test := self.regression.lack_of_fit(self._confidence)) and test.statistic > test.critical:
            text = "The level means stray from the line more than their scatter explains. Try a model that bends."
            notices.append(Notice("lack_of_fit", text))
        return notices

    def key_figures(self) -> list[KeyFigure]:
        figures, test = super().key_figures(), self.regression.lack_of_fit(self._confidence)
        if self.regression.pearl_string:
            figures.append(KeyFigure("Pearl-string deviation", rounded(self.regression.pearl_string)))
        if test is None:
            return [*figures, KeyFigure("Lack of fit", "needs repeats")]
        fails = test.statistic > test.critical
        text = f"{rounded(test.statistic)} {'>' if fails else '≤'} {rounded(test.critical)}"
        return [*figures, KeyFigure("Lack of fit F", text, fails)]

    def details(self) -> dict[str, Any]:
        test = self.regression.lack_of_fit(self._confidence)
        return super().details() | {
            "runouts_left_out": self.problem.sample.runouts,
            "lack_of_fit": test and {"F": test.statistic, "critical": test.critical},
            "pearl_string": self.regression.pearl_string,
        }

    def extra_traces(self) -> list[Trace]:
        line = self.regression
        x = np.linspace(line.x.min(), line.x.max(), 40)
        label = f"{percent(self._confidence)} band of the median"
        lives = (line.median(x) + side * line.band(x, self._confidence) for side in (-1, 1))
        return [Trace(10 ** np.clip(y, -30, 30), 10**x, label, 2, "dotted") for y in lives]

    def formula_intervals(self) -> dict[str, tuple[float | None, float | None]]:
        return self.regression.intervals()
