"""A fit over several stress ratios: each ratio's points and curve, all on one axis, and the Haigh diagram."""

from dataclasses import replace

import numpy as np

from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.data.units import per_unit
from fatigue_core.models.mean_stress.groups import groups_of
from fatigue_core.models.mean_stress.solution import TEST_LEVEL, RatioSolution
from fatigue_core.models.stress_ratio import RATIO
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    MUTED_COLOUR,
    Axis,
    Figure,
    Mark,
    Points,
    Trace,
    quantile_trace,
)
from fatigue_core.presentation.specimen_points import Places, specimen_points, tested_places
from fatigue_core.presentation.views.general import KeyFigure, NumberSheet, View
from fatigue_core.presentation.views.haigh import Haigh, group_label

_FORMS = {
    "walker": tr("The equivalent amplitude is Walker's."),
    "sensitivity": tr("The equivalent amplitude is that of the sensitivity M."),
    "goodman": tr("The equivalent amplitude is Goodman's."),
}


def _by_group(series: Series, sample: Sample, places: Places) -> list[Points]:
    """Failures in the colour and symbol of their ratio, and run-outs in its colour."""
    if not (groups := groups_of(sample, series.quantity)):
        return specimen_points(series, {}, places)
    failures, others = [], []
    for colour, group in enumerate(groups):
        own = {row: places[row] for row, member in zip(sample.rows, group.members, strict=True) if member}
        for points in specimen_points(series, {}, own):
            if points.style == "filled":
                failures.append(replace(points, label=group_label(group, series), colour=colour))
            else:
                others.append(replace(points, colour=colour))
    for points in specimen_points(series, {}, {row: places[row] for row in places.keys() - set(sample.rows)}):
        left_out = replace(points, label=tr("left out"), colour=MUTED_COLOUR, style="open")
        others.append(left_out if points.style == "filled" else replace(points, colour=MUTED_COLOUR))
    return [*failures, *others]


class MeanStressView(View):
    solution: RatioSolution

    @classmethod
    def specimens(cls, series: Series) -> list[Points]:
        return _by_group(series, Sample.of(series, (RATIO,)), tested_places(series))

    def condition(self) -> str:
        return tr("R\u00a0=\u00a0{ratio:brief}", ratio=self.solution.ratio)

    def method(self) -> str:
        has_limit = "mu_limit" in self.solution.parameters
        limit = tr("A specimen fails only if that lies above its own fatigue limit, which is lognormal.")
        return joined([_FORMS[self.options["form"]], limit if has_limit else "", super().method()])

    def key_figures(self) -> list[KeyFigure]:
        if (test := self.solution.separate) is None:
            return super().key_figures()
        fails = test.p < TEST_LEVEL
        verdict = tr("no, p = {p:1}", p=test.p) if fails else tr("yes, p = {p:1}", p=test.p)
        return [*super().key_figures(), KeyFigure(tr("One form fits all"), verdict, fails)]

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        """Each group's median curve, about its own tests."""
        traces: list[Mark | Points | Trace] = []
        for colour, group in enumerate(self.solution.groups):
            tested, lives = self.sample.x[group.members], self.sample.y
            x = np.linspace(tested.min() - 0.25, tested.max() + 0.25, 400)
            y = self.solution.curve.at(group.ratio_at(10**x, self.series.quantity)).life(x, 0.5)
            # Where the limit ends the line, it goes on level.
            y[np.flatnonzero(np.isposinf(y))[-1:]] = lives.max() + 0.2
            y = np.where((y > lives.min() - 0.2) & (y <= lives.max() + 0.2), y, np.nan)
            traces.append(Trace(10**y, 10**x, group_label(group, self.series), colour))
        return traces

    def design_settings(self) -> list[float]:
        return Haigh(self.solution, {}).design_ratios()

    def figures(self) -> list[Figure]:
        return [Haigh(self.solution, self.design_values).figure(), *([self._equivalent()] if len(self.sample) else [])]

    def sheet(self) -> NumberSheet:
        return Haigh(self.solution, self.design_values).sheet()

    def _equivalent(self) -> Figure:
        sample, curve, x = self.sample, self.solution.curve.at_reversed, self.solution.equivalents
        places = dict(zip(sample.rows, zip((10**sample.y).tolist(), (10**x).tolist(), strict=True), strict=True))
        y, margin = np.linspace(sample.y.min() - 0.3, sample.y.max() + 0.4, 120), 0.14 * np.ptp(x) + 0.02
        return Figure(
            tr("Equivalent"),
            tr("All specimens at their equivalent amplitude for R = −1. If the form suits, the groups mingle."),
            Axis(CYCLES_LABEL, "powers", (10 ** y[0], 10 ** y[-1])),
            Axis(
                per_unit(tr("Equivalent amplitude"), self.series.unit),
                "log",
                (10 ** (x.min() - margin), 10 ** (x.max() + margin)),
            ),
            tuple(quantile_trace(10**y, 10 ** curve.strength(y, p), p) for p in self.series.analysis.probabilities),
            tuple(_by_group(self.series, sample, places)),
        )

    def tables(self) -> list[DataTable]:
        tables, test = [Haigh(self.solution, self.design_values).table()], self.solution.separate
        if test and test.lines:
            title = tr(
                "A line for each group: likelihood ratio {statistic} on {freedom} degrees of freedom, p = {p:1}",
                statistic=test.statistic,
                freedom=test.freedom,
                p=test.p,
            )
            rows: list[tuple[str, ...]] = [
                (
                    group_label(line.group, self.series),
                    brief(line.group.members.sum()),
                    brief((line.group.members & ~self.sample.failed).sum()),
                    rounded(-line.b),
                )
                for line in test.lines
            ]
            tables.append(DataTable(title, (tr("Group"), tr("Specimens"), tr("Run-outs"), tr("Own slope k")), rows))
        return tables
