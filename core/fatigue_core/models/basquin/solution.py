"""What a fit of one line finds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.factors import Line
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.basquin.regression import FailureLine
from fatigue_core.models.contract import Quantity
from fatigue_core.models.lines import StructureSolution, scatter_ratio


@dataclass(frozen=True, eq=False, kw_only=True)
class BasquinSolution(StructureSolution):
    line: Line

    @cached_property
    def regression(self) -> FailureLine:
        return FailureLine(self.problem)

    def quantities(self) -> list[Quantity]:
        return self.line_quantities(self.line)

    def details(self) -> dict[str, Any]:
        values = self.curve.values
        return {"k": -values["b"], "T_N": scatter_ratio(self.line.family, values["sigma"])}

    def formula_bound(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        problem = self.problem
        classical = self.line.family is NORMAL and "sigma" not in problem.fixed and problem.sample.failures > 0
        if classical and method == "iso-12107":
            return partial(self.regression.tolerance_limit, probability=probability, confidence=confidence)
        if classical and method == "exact" and (self.ml_fit is None or not problem.sample.runouts):
            return partial(self.regression.exact_bound, probability=probability, confidence=confidence)
        return None

    def bound_notices(self, method: str) -> list[Notice]:
        runouts = self.problem.sample.runouts
        if method != "iso-12107" or not (runouts and self.ml_fit):
            return []
        text = trn(
            "The limit after ISO 12107 rests on the failures, and leaves out {count} run-out.",
            "The limit after ISO 12107 rests on the failures, and leaves out {count} run-outs.",
            runouts,
        )
        return [Notice("runouts_unused", text)]


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquaresSolution(BasquinSolution):
    @property
    def confidence(self) -> float:
        return float(self.problem.options["band"]) / 100

    def conclusions(self) -> list[Notice]:
        sample, notices = self.problem.sample, []
        if sample.runouts:
            text = trn(
                "Least squares leaves out {count} run-out ({names}), which biases the line. Maximum likelihood uses "
                "them.",
                "Least squares leaves out {count} run-outs ({names}), which biases the line. Maximum likelihood uses "
                "them.",
                sample.runouts,
                names=self.problem.names(~sample.failed),
            )
            notices.append(Notice("runouts_unused", text))
        if (test := self.regression.lack_of_fit(self.confidence)) and test.statistic > test.critical:
            text = tr("The level means stray from the line more than their scatter explains. Try a model that bends.")
            notices.append(Notice("lack_of_fit", text))
        return notices

    def details(self) -> dict[str, Any]:
        test = self.regression.lack_of_fit(self.confidence)
        return super().details() | {
            "runouts_left_out": self.problem.sample.runouts,
            "lack_of_fit": test and {"F": test.statistic, "critical": test.critical},
            "pearl_string": self.regression.pearl_string,
        }

    def intervals(self) -> dict[str, Interval]:
        return self.regression.intervals()
