"""What a duplex fit finds."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.estimation.estimates import Interval
from fatigue_core.models.abilities import Derived
from fatigue_core.models.contract import Quantity
from fatigue_core.models.duplex.structure import LINES, TRANSITION, WITH_LIMIT, WITHOUT_LIMIT
from fatigue_core.models.duplex.transition_life import TransitionLife, log_median
from fatigue_core.models.lines import LIMIT, StructureSolution

_MEDIAN = "transition_life"


@dataclass(frozen=True, eq=False, kw_only=True)
class DuplexSolution(StructureSolution):
    @property
    def _has_limit(self) -> bool:
        return self.curve.structure is WITH_LIMIT

    @cached_property
    def transition_life(self) -> TransitionLife:
        return TransitionLife.of(self.curve, self.problem.series.analysis.probabilities)

    @cached_property
    def median(self) -> float | None:
        """None where the data show no transition."""
        return self.transition_life.cycles(0.5) if self.is_seen(TRANSITION) else None

    def conclusions(self) -> list[Notice]:
        life = self.transition_life
        if self.median is None:
            return []
        early, late = life.cycles(0.1), life.cycles(0.9)
        if early is None or late is None:
            text = tr(
                "The transition is too wide for its life to have a distribution, so only the median is given. Surface "
                "and internal failures overlap over a wide range of lives."
            )
            return [Notice("transition_life_median_only", text)]
        text = tr(
            "An HCF test can end at {late:2} cycles: by then 90 % of specimens are past the transition. Expect "
            "internal failures from {early:2} cycles on.",
            late=late,
            early=early,
        )
        if self.unsettled(*WITHOUT_LIMIT.names):
            text = joined([text, tr("The tests do not settle this range, and it may be wider.")])
        return [Notice("hcf_test_end", text, warning=False)]

    def quantities(self) -> list[Quantity]:
        found = [self.threshold_quantity(tr("Transition stress"), TRANSITION)]
        if self.median:
            is_wide = not self.transition_life.is_distribution
            label, rests_on = tr("Transition life"), WITHOUT_LIMIT.names
            found.append(Quantity(label, "life", self.median, rests_on, _MEDIAN, float, doubtful=is_wide))
        if self._has_limit:
            found.append(self.threshold_quantity(tr("Fatigue limit"), LIMIT))
        return found + [figure for mode, line in LINES.items() for figure in self.line_quantities(line, mode)]

    def details(self) -> dict[str, Any]:
        values, life = self.curve.values, self.transition_life
        wanted = self.problem.series.analysis.probabilities if life.is_distribution else (0.5,)
        return {
            "limit": "yes" if self._has_limit else "no",
            "transition_stress": 10 ** values["mu_transition"] if self.is_seen(TRANSITION) else None,
            "limit_stress": 10 ** values["mu_limit"] if self._has_limit and self.is_seen(LIMIT) else None,
            "transition_life": [{"probability": p, "cycles": life.cycles(p)} for p in wanted if self.median],
        }

    def derived_quantities(self) -> dict[str, Derived]:
        free = self.problem.free(tuple(name for line in LINES.values() for name in line.names[:2]))
        return {_MEDIAN: Derived(log_median, len(free))} if self.median else {}

    def details_within(self, intervals: Mapping[str, Interval]) -> dict[str, Any]:
        details = self.details()
        if self.median:
            quantiles = {each["probability"]: each for each in details["transition_life"]}
            lower, upper = intervals.get(_MEDIAN, (None, None))
            quantiles[0.5] = {"probability": 0.5, "cycles": self.median, "lower": lower, "upper": upper}
            details["transition_life"] = list(quantiles.values())
        return details

    def bound_notices(self, method: str) -> list[Notice]:
        if not any(notice.code == "branches_inferred" for notice in self.notices):
            return []
        text = tr(
            "Without origins, the design curve was tried only on materials that do have two branches. An inferred "
            "split can follow chance patterns and make it too high. Compare it with the automatic curve, and take the "
            "lower."
        )
        return [Notice("bound_unmeasured", text)]
