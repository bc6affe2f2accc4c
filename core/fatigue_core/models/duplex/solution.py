"""What a duplex fit shows."""

from dataclasses import dataclass
from typing import Any

from fatigue_core.models.contract import KeyFigure
from fatigue_core.models.duplex.structure import LIMIT, LINES, TRANSITION, WITH_LIMIT
from fatigue_core.models.lines import StructureSolution


@dataclass(frozen=True, eq=False, kw_only=True)
class DuplexSolution(StructureSolution):
    # Each specimen's branch, "" where unknown.
    assigned: tuple[str, ...]

    @property
    def _has_limit(self) -> bool:
        return self.curve.structure is WITH_LIMIT

    def key_figures(self) -> list[KeyFigure]:
        figures = [self.threshold_figure("Transition stress", TRANSITION)]
        if self._has_limit:
            figures.append(self.threshold_figure("Fatigue limit", LIMIT))
        return figures + [figure for mode, line in LINES.items() for figure in self.line_figures(mode, line)]

    def details(self) -> dict[str, Any]:
        values = self.curve.values
        limit_seen = self._has_limit and self.brackets.get("mu_limit", (0.0, 0.0))[0] > -float("inf")
        return {
            "limit": "yes" if self._has_limit else "no",
            "transition_stress": 10 ** values["mu_transition"],
            "limit_stress": 10 ** values["mu_limit"] if limit_seen else None,
        }
