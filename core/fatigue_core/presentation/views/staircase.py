"""The three evaluations of a staircase side by side, and its up-and-down chart."""

from dataclasses import replace
from functools import partial
from statistics import median_low
from typing import Literal

import numpy as np

from fatigue_core.data.arrays import Flags
from fatigue_core.data.formatting import brief, percent, rounded
from fatigue_core.data.messages import tr
from fatigue_core.models.staircase.counting import Strength
from fatigue_core.models.staircase.solution import METHODS, StaircaseSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import DESIGN_COLOUR, MAIN_COLOUR, MUTED_COLOUR, Axis, Figure, Points, Trace
from fatigue_core.presentation.specimen_points import specimen_tip
from fatigue_core.presentation.views.general import KeyFigure, View

_HOW = {
    "dixon-mood": "The rarer outcome is counted level by level, by Dixon and Mood's method after ISO 12107.",
    "hueck": "All specimens and a fictitious one are counted on geometric levels, by Hück's method after DIN 50100.",
    "likelihood": "A normal distribution of strength is fitted to all outcomes by maximum likelihood.",
}


class StaircaseView(View):
    solution: StaircaseSolution

    def method(self) -> str:
        return _HOW[self.options["method"]]

    def remark(self) -> str:
        analysis = self.series.analysis
        return (
            f"The lower limit is the strength that {percent(analysis.reliability)} of specimens exceed, stated with "
            f"{percent(analysis.confidence)} confidence. The other values are best estimates."
        )

    def _texts(self, answer: Strength) -> tuple[str, str, str]:
        text = self.series.stress_text
        sd = "–" if answer.sd is None else f"{rounded(answer.sd)} in log₁₀" if answer.in_logs else text(answer.sd)
        return text(answer.mean) if answer.mean else "–", sd, text(answer.lower) if answer.lower else "–"

    def key_figures(self) -> list[KeyFigure]:
        series, (mean, sd, lower) = self.series, self._texts(self.solution.chosen)
        doubtful = any(notice.warning for notice in self.solution.notices)
        figures = [
            replace(self.worded(self.solution.quantity_of("mean", tr("Mean strength"), "stress")), text=mean),
            KeyFigure("Deviation", sd, self.solution.unsettled("sd")),
            KeyFigure(f"Lower limit {series.analysis.design_name}", lower, doubtful or self.solution.unsettled("sd")),
        ]
        stopped = [each.cycles for each in series.specimens if each.runout and each.cycles and not each.excluded]
        if base := self.options["base"] or (median_low(stopped) if stopped else None):
            figures.append(KeyFigure("At a life of", f"{brief(base)} cycles"))
        figures += (
            [KeyFigure("Next level", series.level_text(self.solution.stairs.next_stress))]
            if self.solution.stairs
            else []
        )
        for name, answer in self.solution.answers.items():
            if answer is not self.solution.chosen and answer.mean:
                mean, _, lower = self._texts(answer)
                figures.append(
                    KeyFigure(
                        f"{METHODS[name]}: mean, limit",
                        f"{rounded(answer.mean)}, {lower}",
                        doubtful or bool(answer.doubt),
                    )
                )
        return figures

    def tables(self) -> list[DataTable]:
        header = (
            "Method",
            "Mean",
            "Deviation",
            f"Lower limit {self.series.analysis.design_name}",
            "Deviation settled",
        )
        rows: list[tuple[str, ...]] = [
            (METHODS[name], *self._texts(each), "no" if each.doubt else "yes")
            for name, each in self.solution.answers.items()
        ]
        return [DataTable("The three methods side by side", header, rows)] if self.solution.stairs else []

    def figures(self) -> list[Figure]:
        if not self.solution.stairs:
            return []
        stairs, series, chosen = self.solution.stairs, self.series, self.solution.chosen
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
