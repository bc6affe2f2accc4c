"""A staircase's design limit, its three conventional evaluations side by side, and its up-and-down chart."""

from dataclasses import replace
from functools import partial
from statistics import median_low
from typing import Literal

import numpy as np

from fatigue_core.data.arrays import Flags
from fatigue_core.data.formatting import rounded
from fatigue_core.data.messages import joined, tr
from fatigue_core.models.staircase.counting import Strength
from fatigue_core.models.staircase.design_limit import LARGEST_USUAL_SD, POWER, POWER_BEYOND, SMALLEST_SD
from fatigue_core.models.staircase.solution import METHODS, StaircaseSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import (
    DESIGN_COLOUR,
    MAIN_COLOUR,
    MUTED_COLOUR,
    Axis,
    Figure,
    Points,
    Stroke,
    Trace,
)
from fatigue_core.presentation.specimen_points import specimen_tip
from fatigue_core.presentation.views.general import KeyFigure, View

_HOW = {
    "dixon-mood": tr("The rarer outcome is counted level by level, by Dixon and Mood's method after ISO 12107."),
    "hueck": tr(
        "All specimens and a fictitious one are counted on geometric levels, by Hück's method after DIN 50100."
    ),
    "likelihood": tr("A normal distribution of strength is fitted to all outcomes by maximum likelihood."),
}
# Notices that do not touch the design limit.
_OF_COUNTING = {"broken_sequence", "uneven_step"}


class StaircaseView(View):
    solution: StaircaseSolution

    def method(self) -> str:
        prior = tr(
            "The prior density of the deviation falls with the power {power:brief} of it from {least:brief} to "
            "{most:brief} steps, and with the power {beyond:brief} above.",
            power=POWER,
            beyond=POWER_BEYOND,
            least=SMALLEST_SD,
            most=LARGEST_USUAL_SD,
        )
        design = tr(
            "The design limit is a Bayesian bound from all outcomes, for a normal distribution of strength with a flat "
            "prior on its mean."
        )
        return joined([_HOW[self.options["method"]], design, "" if "sd" in self.problem.fixed else prior])

    def remark(self) -> str:
        analysis = self.series.analysis
        return tr(
            "The design limit is the strength that {reliability:%} of specimens exceed, stated with {confidence:%} "
            "confidence. The conventional limit is the named method's figure for the same, given for comparison. The "
            "other values are best estimates.",
            reliability=analysis.reliability,
            confidence=analysis.confidence,
        )

    def _texts(self, answer: Strength) -> tuple[str, str, str]:
        text = self.series.stress_text
        sd = "–" if answer.sd is None else tr("{sd} in log₁₀", sd=answer.sd) if answer.in_logs else text(answer.sd)
        return text(answer.mean) if answer.mean else "–", sd, text(answer.lower) if answer.lower else "–"

    def key_figures(self) -> list[KeyFigure]:
        series, (mean, sd, lower) = self.series, self._texts(self.solution.chosen)
        doubtful, name = any(notice.warning for notice in self.solution.notices), series.analysis.design_name
        limit, method = self.solution.design_limit, METHODS[self.options["method"]]
        figures = [
            KeyFigure(
                tr("Design limit {design}", design=name),
                series.stress_text(limit) if limit else "–",
                any(notice.warning and notice.code not in _OF_COUNTING for notice in self.solution.notices),
                is_design=True,
            ),
            KeyFigure(
                tr("Conventional limit, {method}", method=method), lower, doubtful or self.solution.unsettled("sd")
            ),
            replace(self.worded(self.solution.quantity_of("mean", tr("Mean strength"), "stress")), text=mean),
            KeyFigure(tr("Deviation"), sd, self.solution.unsettled("sd")),
        ]
        stopped = [each.cycles for each in series.specimens if each.runout and each.cycles and not each.excluded]
        if base := self.options["base"] or (median_low(stopped) if stopped else None):
            figures.append(KeyFigure(tr("At a life of"), tr("{cycles:brief} cycles", cycles=base)))
        if self.solution.stairs:
            figures.append(KeyFigure(tr("Next level"), series.level_text(self.solution.stairs.next_stress)))
        for name, answer in self.solution.answers.items():
            if answer is not self.solution.chosen and answer.mean:
                label = tr("For comparison, {method}", method=METHODS[name])
                text = tr("limit {limit}, mean {mean}", limit=self._texts(answer)[2], mean=rounded(answer.mean))
                figures.append(KeyFigure(label, text, doubtful or bool(answer.doubt)))
        return figures

    def tables(self) -> list[DataTable]:
        lower = tr("Conventional limit {design}", design=self.series.analysis.design_name)
        header = (tr("Method"), tr("Mean"), tr("Deviation"), lower, tr("Method's condition met"))
        rows: list[tuple[str, ...]] = [
            (METHODS[name], *self._texts(each), tr("no") if each.doubt else tr("yes"))
            for name, each in self.solution.answers.items()
        ]
        return [DataTable(tr("The conventional methods side by side"), header, rows)] if self.solution.stairs else []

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
            points(stairs.failed, tr("failure"), 0, "filled"),
            points(~stairs.failed, tr("run-out"), MAIN_COLOUR, "hollow"),
        ]
        drawn.append(Points(order[-1:], stress[-1:], tr("next"), 1, "cross"))
        ends = np.array([0.3, order[-1] + 0.7])
        limit, name = self.solution.design_limit, series.analysis.design_name
        lines: tuple[tuple[str, float | None, int, Stroke], ...] = (
            (tr("mean"), chosen.mean, MAIN_COLOUR, "dashed"),
            (tr("conventional limit"), chosen.lower, MUTED_COLOUR, "dotted"),
            (tr("design limit {design}", design=name), limit, DESIGN_COLOUR, "solid"),
        )
        traces = [Trace(order, stress, colour=MUTED_COLOUR, width=0.9)]
        traces += [Trace(ends, np.full(2, at), label, colour, style) for label, at, colour, style in lines if at]
        every = 1 + len(order) // 18
        ticks = {at: f"{at:.0f}" for at in order[every - 1 :: every].tolist()}
        margin = 0.8 * (stairs.step or float(np.ptp(stress)))
        bottom = min(stress.min(), limit or np.inf, max(chosen.lower or np.inf, stress.min() - 4 * margin))
        return [
            Figure(
                tr("Staircase"),
                tr("The up-and-down chart: each specimen's level in test order."),
                Axis(tr("Test order"), span=(ends[0], ends[1]), ticks=ticks),
                Axis(series.stress_label, span=(bottom - margin, stress.max() + margin)),
                tuple(traces),
                tuple(each for each in drawn if len(each.x)),
            )
        ]
