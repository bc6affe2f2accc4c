"""What a duplex fit shows."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fatigue_core.data.formatting import rounded
from fatigue_core.data.notices import Notice
from fatigue_core.models.contract import KeyFigure
from fatigue_core.models.duplex.structure import LINES, TRANSITION, WITH_LIMIT
from fatigue_core.models.duplex.transition_life import TransitionLife
from fatigue_core.models.lines import LIMIT, StructureSolution
from fatigue_core.models.mode_figures import origin_figure
from fatigue_core.presentation.figure import Axis, Figure, Mark, Trace


@dataclass(frozen=True, eq=False, kw_only=True)
class DuplexSolution(StructureSolution):
    @property
    def _has_limit(self) -> bool:
        return self.curve.structure is WITH_LIMIT

    @cached_property
    def _transition_life(self) -> TransitionLife:
        return TransitionLife.of(self.curve, self.problem.series.analysis.probabilities)

    @cached_property
    def _median(self) -> float | None:
        """None where the data show no transition."""
        return self._transition_life.cycles(0.5) if self.is_seen(TRANSITION) else None

    def advice(self) -> list[Notice]:
        life = self._transition_life
        if self._median is None:
            return []
        early, late = life.cycles(0.1), life.cycles(0.9)
        if early is None or late is None:
            text = (
                "The transition is too wide for its life to have a distribution, so only the median is given. "
                "Surface and internal failures overlap over a wide range of lives."
            )
            return [Notice("transition_life_median_only", text)]
        text = (
            f"An HCF test can end at {rounded(late, 2)} cycles: by then 90 % of specimens are past the transition. "
            f"Expect internal failures from {rounded(early, 2)} cycles on."
        )
        if self.unsettled(*self.curve.structure.names[:8]):
            text += " The tests do not settle this range, and it may be wider."
        return [Notice("hcf_test_end", text, warning=False)]

    def key_figures(self) -> list[KeyFigure]:
        figures = [self.threshold_figure("Transition stress", TRANSITION)]
        if self._median:
            doubtful = self.unsettled(*self.curve.structure.names[:8]) or not self._transition_life.is_distribution
            figures.append(KeyFigure("Transition life", f"{rounded(self._median)} cycles", doubtful))
        if self._has_limit:
            figures.append(self.threshold_figure("Fatigue limit", LIMIT))
        return figures + [figure for mode, line in LINES.items() for figure in self.line_figures(line, mode)]

    def details(self) -> dict[str, Any]:
        values, life = self.curve.values, self._transition_life
        wanted = self.problem.series.analysis.probabilities if life.is_distribution else (0.5,)
        return {
            "limit": "yes" if self._has_limit else "no",
            "transition_stress": 10 ** values["mu_transition"] if self.is_seen(TRANSITION) else None,
            "limit_stress": 10 ** values["mu_limit"] if self._has_limit and self.is_seen(LIMIT) else None,
            "transition_life": [{"probability": p, "cycles": life.cycles(p)} for p in wanted if self._median],
        }

    def bound_notices(self, method: str) -> list[Notice]:
        if any(notice.code == "branches_inferred" for notice in self.notices):
            return [_UNMEASURED]
        return [_CAUTIOUS] if method == "calibrated" else []

    def marks(self) -> list[Mark]:
        return [Mark("x", self._median, "HCF | VHCF")] if self._median else []

    def figures(self) -> list[Figure]:
        return [*self._transition_figure(), origin_figure(self)]

    def _transition_figure(self) -> list[Figure]:
        life = self._transition_life
        if self._median is None or not life.is_distribution or not math.isfinite(life.y.sum()):
            return []
        return [
            Figure(
                "Transition life",
                "Distribution of the transition life: the share of specimens that have passed from surface to "
                "internal failure by each life. Its median is the border between HCF and VHCF.",
                Axis("Cycles N", "powers"),
                Axis("Probability / %", span=(0, 100)),
                (Trace(10**life.y, 100 * life.probabilities, "transition life", width=2.0),),
                marks=(Mark("x", self._median, f"median {rounded(self._median)}", label_before=True),),
            )
        ]


_UNMEASURED = Notice(
    "bound_unmeasured",
    "How often the design curve holds was measured with known origins only. An inferred split can follow chance "
    "patterns and make it too high. Compare it with a simpler model's, and take the lower.",
)
_CAUTIOUS = Notice(
    "bound_cautious",
    "Near the transition and the fatigue limit the design curve can be more cautious than stated: in simulation a "
    "“90 %” bound held there in 97 to 100 % of campaigns.",
    warning=False,
)
