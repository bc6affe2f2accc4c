"""Competing modes on one level, their shares against stress, and Stepnov's table."""

import numpy as np

from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.messages import tr
from fatigue_core.estimation.nonparametric import incidence_points
from fatigue_core.models.competing.solution import CompetingSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.views.general import View
from fatigue_core.presentation.views.modes import KAPLAN_MEIER, chosen_level, level_figure, level_points, origin_figure


class CompetingView(View):
    solution: CompetingSolution

    def method(self) -> str:
        if self.solution.positions is None:
            return super().method()
        return tr(
            "Each mode's empirical failure probability is found level by level after Stepnov, with run-outs in the "
            "ranking, and its distribution is fitted to these points by least squares."
        )

    def tables(self) -> list[DataTable]:
        if not self.solution.level_fits:
            return []
        titles = [
            title
            for mode in self.solution.curve.modes
            for title in (tr("Median life, {mode}", mode=mode), tr("Shape m, {mode}", mode=mode))
        ]
        rows = [
            (
                brief(10 ** self.sample.levels[level]),
                *(rounded(value) for fit in fits.values() for value in fit or (np.nan, np.nan)),
            )
            for level, fits in self.solution.level_fits.items()
        ]
        return [DataTable(tr("Each level on its own"), (self.series.stress_symbol, *titles), rows)]

    def figures(self) -> list[Figure]:
        sample, positions = self.sample, self.solution.positions
        x, on_level = chosen_level(self.solution)
        if positions is None:
            observed = {
                mode: incidence_points(sample.y[on_level], sample.in_mode(mode)[on_level])
                for mode in self.solution.curve.modes
            }
            observed[""], symbols = level_points(self.problem, on_level), KAPLAN_MEIER
        else:
            here = on_level[positions.index]
            chances = {**positions.modes, "": positions.specimen}
            observed = {mode: (sample.y[positions.index[here]], chance[here]) for mode, chance in chances.items()}
            symbols = tr("Symbols are the test results, after Stepnov.")
        level = level_figure(self.solution, x, on_level, observed, symbols)
        return [level] if self.solution.only_at is not None else [level, origin_figure(self.solution)]
