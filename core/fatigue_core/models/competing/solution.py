"""What a fit of competing modes shows."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.nonparametric import incidence_points
from fatigue_core.models.competing.stepnov import Positions
from fatigue_core.models.competing.structure import mode_line
from fatigue_core.models.contract import DataTable, KeyFigure
from fatigue_core.models.lines import StructureSolution
from fatigue_core.models.mode_figures import chosen_level, level_figure, origin_figure, specimen_points
from fatigue_core.presentation.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class CompetingSolution(StructureSolution):
    # For Stepnov's method: the empirical points, and each level's own median life and shape by mode.
    positions: Positions | None = None
    level_fits: dict[int, dict[str, tuple[float, float] | None]] = field(default_factory=dict)

    def method(self) -> str:
        if self.positions is None:
            return super().method()
        return (
            "Each mode's empirical failure probability is found level by level after Stepnov, with run-outs in the "
            "ranking, and its distribution is fitted to these points by least squares."
        )

    def key_figures(self) -> list[KeyFigure]:
        return [figure for mode in self.curve.modes for figure in self.line_figures(mode_line(mode), mode)]

    def derived_label(self, name: str) -> str:
        return f"Median life on this level, {name.removeprefix('nm_')}"

    def bound_notices(self, method: str) -> list[Notice]:
        analysis = self.problem.series.analysis
        x = self.curve.strength(np.log10(analysis.reference_cycles), analysis.design_probability)
        if method != "calibrated" or self.only_at is not None or x >= self.problem.sample.x[0]:
            return []
        text = (
            "Below the lowest tested level, the data often set competing modes no bound: in simulation a “90 %” "
            "bound was there and held in 83 % of campaigns. Test one level lower."
        )
        return [Notice("bound_coverage", text)]

    def details(self) -> dict[str, Any]:
        if self.positions is None:
            return {}
        sample, positions, levels = self.problem.sample, self.positions, []
        for level, fits in self.level_fits.items():
            here = sample.level_index[positions.index] == level
            modes = {
                mode: {
                    "probability": positions.modes[mode][here].tolist(),
                    "median_life": fit[0] if fit else None,
                    "m": fit[1] if fit else None,
                }
                for mode, fit in fits.items()
            }
            cycles = [self.problem.series.specimens[sample.rows[index]].cycles for index in positions.index[here]]
            levels.append({"stress": float(f"{10 ** sample.levels[level]:.12g}"), "cycles": cycles, "modes": modes})
        return {"levels": levels}

    def tables(self) -> list[DataTable]:
        if not self.level_fits:
            return []
        titles = [title for mode in self.curve.modes for title in (f"Median life, {mode}", f"Shape m, {mode}")]
        rows = [
            (
                brief(10 ** self.problem.sample.levels[level]),
                *(rounded(value) for fit in fits.values() for value in fit or (np.nan, np.nan)),
            )
            for level, fits in self.level_fits.items()
        ]
        return [DataTable("Each level on its own", (self.problem.series.stress_symbol, *titles), rows)]

    def figures(self) -> list[Figure]:
        sample, positions = self.problem.sample, self.positions
        x, on_level = chosen_level(self)
        if positions is None:
            observed = {
                mode: incidence_points(sample.y[on_level], sample.in_mode(mode)[on_level]) for mode in self.curve.modes
            }
            observed[""], method = specimen_points(self.problem, on_level), "after Kaplan and Meier"
        else:
            here = on_level[positions.index]
            chances = {**positions.modes, "": positions.specimen}
            observed = {mode: (sample.y[positions.index[here]], chance[here]) for mode, chance in chances.items()}
            method = "after Stepnov"
        level = level_figure(self, x, on_level, observed, method)
        return [level] if self.only_at is not None else [level, origin_figure(self)]
