"""What a fit of competing modes finds."""

from dataclasses import dataclass, field
from typing import Any

from fatigue_core.models.competing.stepnov import Positions
from fatigue_core.models.competing.structure import mode_line
from fatigue_core.models.contract import Quantity
from fatigue_core.models.lines import StructureSolution


@dataclass(frozen=True, eq=False, kw_only=True)
class CompetingSolution(StructureSolution):
    # For Stepnov's method: the empirical points, and each level's own median life and shape by mode.
    positions: Positions | None = None
    level_fits: dict[int, dict[str, tuple[float, float] | None]] = field(default_factory=dict)

    def quantities(self) -> list[Quantity]:
        return [figure for mode in self.curve.modes for figure in self.line_quantities(mode_line(mode), mode)]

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
