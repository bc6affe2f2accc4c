"""What a staircase evaluation shows."""

from dataclasses import dataclass
from functools import partial
from statistics import median_low
from typing import Any, Literal

import numpy as np

from fatigue_core.data.arrays import Flags
from fatigue_core.data.formatting import brief, percent, rounded
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.contract import DataTable, KeyFigure, NextTest, Solution
from fatigue_core.models.staircase.counting import Strength
from fatigue_core.models.staircase.sequence import Stairs
from fatigue_core.presentation.figure import DESIGN_COLOUR, MAIN_COLOUR, MUTED_COLOUR, Axis, Figure, Points, Trace
from fatigue_core.presentation.specimen_points import specimen_tip

METHODS = {"dixon-mood": "Dixon-Mood", "hueck": "Hück", "likelihood": "Likelihood"}
_HOW = {
    "dixon-mood": "The rarer outcome is counted level by level, by Dixon and Mood's method after ISO 12107.",
    "hueck": "All specimens and a fictitious one are counted on geometric levels, by Hück's method after DIN 50100.",
    "likelihood": "A normal distribution of strength is fitted to all outcomes by maximum likelihood.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class StaircaseSolution(Solution):
    """`tests` are all with an outcome, `stairs` those of the staircase. Both are None without data."""

    tests: Stairs | None
    stairs: Stairs | None
    answers: dict[str, Strength]

    @property
    def _chosen(self) -> Strength:
        return self.answers[self.problem.options["method"]]

    def method(self) -> str:
        return _HOW[self.problem.options["method"]]

    def results_remark(self) -> str:
        analysis = self.problem.series.analysis
        return (
            f"The lower limit is the strength that {percent(analysis.reliability)} of specimens exceed, stated with "
            f"{percent(analysis.confidence)} confidence. The other values are best estimates."
        )

    def counts(self) -> tuple[int, int]:
        used = self.tests if self.problem.options["method"] == "likelihood" else self.stairs
        return (len(used), int((~used.failed).sum())) if used else (0, 0)

    def no_bounds_reason(self) -> str:
        return "" if self._chosen.intervals else "There are too few outcomes for an interval."

    def formula_intervals(self) -> dict[str, tuple[float | None, float | None]]:
        return self._chosen.intervals

    def _texts(self, answer: Strength) -> tuple[str, str, str]:
        text = self.problem.series.stress_text
        sd = "–" if answer.sd is None else f"{rounded(answer.sd)} in log₁₀" if answer.in_logs else text(answer.sd)
        return text(answer.mean) if answer.mean else "–", sd, text(answer.lower) if answer.lower else "–"

    def key_figures(self) -> list[KeyFigure]:
        series, (mean, sd, lower) = self.problem.series, self._texts(self._chosen)
        doubtful = any(notice.warning for notice in self.notices)
        figures = [
            KeyFigure("Mean strength", mean, self.unsettled("mean"), "mean"),
            KeyFigure("Deviation", sd, self.unsettled("sd")),
            KeyFigure(f"Lower limit {series.analysis.design_name}", lower, doubtful or self.unsettled("sd")),
        ]
        stopped = [each.cycles for each in series.specimens if each.runout and each.cycles and not each.excluded]
        if base := self.problem.options["base"] or (median_low(stopped) if stopped else None):
            figures.append(KeyFigure("At a life of", f"{brief(base)} cycles"))
        figures += [KeyFigure("Next level", series.level_text(self.stairs.next_stress))] if self.stairs else []
        for name, answer in self.answers.items():
            if answer is not self._chosen and answer.mean:
                mean, _, lower = self._texts(answer)
                figures.append(
                    KeyFigure(
                        f"{METHODS[name]}: mean, limit",
                        f"{rounded(answer.mean)}, {lower}",
                        doubtful or bool(answer.doubt),
                    )
                )
        return figures

    def details(self) -> dict[str, Any]:
        chosen, stairs, analysis = self._chosen, self.stairs, self.problem.series.analysis
        return {
            "next_stress": stairs.next_stress if stairs else None,
            "step": (stairs.step or None) if stairs else None,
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

    def tables(self) -> list[DataTable]:
        header = (
            "Method",
            "Mean",
            "Deviation",
            f"Lower limit {self.problem.series.analysis.design_name}",
            "Deviation settled",
        )
        rows: list[tuple[str, ...]] = [
            (METHODS[name], *self._texts(each), "no" if each.doubt else "yes") for name, each in self.answers.items()
        ]
        return [DataTable("The three methods side by side", header, rows)] if self.stairs else []

    def next_tests(self, aim: str) -> list[NextTest]:
        if not self.stairs:
            return []
        stairs, answer = self.stairs, self.answers["dixon-mood"]
        what, way = ("failed", "down") if stairs.failed[-1] else ("ran out", "up")
        reason = (
            f"Specimen {self.problem.series.label_of(stairs.rows[-1])} {what}, so the staircase goes one step {way}."
        )
        chance = (
            float(NORMAL.cdf((answer.mean - stairs.next_stress) / answer.sd)) if answer.mean and answer.sd else None
        )
        return [NextTest(stairs.next_stress, reason, exact=True, runout_chance=chance)]

    def figures(self) -> list[Figure]:
        if not self.stairs:
            return []
        stairs, series, chosen = self.stairs, self.problem.series, self._chosen
        order = np.arange(1.0, len(stairs) + 2)
        stress = np.append(stairs.stress, stairs.next_stress)

        def points(taken: Flags, label: str, colour: int, style: Literal["filled", "hollow"]) -> Points:
            rows = tuple((row,) for row in stairs.rows[taken].tolist())
            return Points(
                order[:-1][taken], stairs.stress[taken], label, colour, style, rows, partial(specimen_tip, series)
            )

        drawn = [
            points(stairs.failed, "failure", 0, "filled"),
            points(~stairs.failed, "run-out", MAIN_COLOUR, "hollow"),
        ]
        drawn.append(Points(order[-1:], stress[-1:], "next", 1, "cross"))
        ends = np.array([0.3, order[-1] + 0.7])
        lines = (
            ("mean", chosen.mean, MAIN_COLOUR),
            (f"lower limit {series.analysis.design_name}", chosen.lower, DESIGN_COLOUR),
        )
        traces = [Trace(order, stress, colour=MUTED_COLOUR, width=0.9)]
        traces += [
            Trace(ends, np.full(2, at), name, colour, "dashed" if colour == MAIN_COLOUR else "solid")
            for name, at, colour in lines
            if at
        ]
        every = 1 + len(order) // 18
        margin = 0.8 * (stairs.step or float(np.ptp(stress)))
        bottom = max(min(stress.min(), chosen.lower or np.inf), stress.min() - 4 * margin)
        return [
            Figure(
                "Staircase",
                "The up-and-down chart: each specimen's level in test order.",
                Axis(
                    "Test order",
                    span=(ends[0], ends[1]),
                    ticks={at: f"{at:.0f}" for at in order[every - 1 :: every].tolist()},
                ),
                Axis(series.stress_label, span=(bottom - margin, stress.max() + margin)),
                tuple(traces),
                tuple(each for each in drawn if len(each.x)),
            )
        ]
