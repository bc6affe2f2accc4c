"""What a staircase evaluation finds."""

from dataclasses import dataclass
from typing import Any

from fatigue_core.data.messages import tr
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.abilities import NextTest
from fatigue_core.models.contract import Solution
from fatigue_core.models.staircase.counting import Strength
from fatigue_core.models.staircase.sequence import Stairs

METHODS = {"dixon-mood": "Dixon-Mood", "hueck": "Hück", "likelihood": tr("Likelihood")}


@dataclass(frozen=True, eq=False, kw_only=True)
class StaircaseSolution(Solution):
    """`tests` are all with an outcome, `stairs` those of the staircase. Both are None without data."""

    tests: Stairs | None
    stairs: Stairs | None
    answers: dict[str, Strength]
    design_limit: float | None

    @property
    def chosen(self) -> Strength:
        return self.answers[self.problem.options["method"]]

    def counts(self) -> tuple[int, int]:
        used = self.tests if self.problem.options["method"] == "likelihood" else self.stairs
        return (len(used), int((~used.failed).sum())) if used else (0, 0)

    def intervals(self) -> dict[str, Interval]:
        return self.chosen.intervals

    def details(self) -> dict[str, Any]:
        chosen, stairs, analysis = self.chosen, self.stairs, self.problem.series.analysis
        return {
            "next_stress": stairs.next_stress if stairs else None,
            "step": (stairs.step or None) if stairs else None,
            "design_limit": self.design_limit,
            "lower_limit": chosen.lower,
            "reliability": analysis.reliability,
            "confidence": analysis.confidence,
            "fatigue_limit": [
                {"probability": p, "stress": chosen.quantile(float(NORMAL.quantile(p)))} for p in analysis.probabilities
            ],
            "methods": {
                name: {"mean": each.mean, "sd": each.sd, "sd_in_logs": each.in_logs, "lower_limit": each.lower}
                for name, each in self.answers.items()
            },
        }

    def next_tests(self, aim: str) -> list[NextTest]:
        if not self.stairs:
            return []
        stairs, answer = self.stairs, self.answers["dixon-mood"]
        name = self.problem.series.label_of(stairs.rows[-1])
        reason = (
            tr("Specimen {name} failed, so the staircase goes one step down.", name=name)
            if stairs.failed[-1]
            else tr("Specimen {name} ran out, so the staircase goes one step up.", name=name)
        )
        chance = (
            float(NORMAL.cdf((answer.mean - stairs.next_stress) / answer.sd)) if answer.mean and answer.sd else None
        )
        return [NextTest(stairs.next_stress, reason, exact=True, runout_chance=chance)]
