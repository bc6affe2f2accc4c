"""What a fit over several stress ratios finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.load_cycle import amplitude_share, mean_per_amplitude
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Inputs
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.lines import LIMIT, scatter_ratio
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.mean_stress.forms import gamma_of, sensitivity_of
from fatigue_core.models.mean_stress.groups import Group, groups_of
from fatigue_core.models.mean_stress.likelihood import REVERSED_LIMIT, RatioLikelihood
from fatigue_core.models.mean_stress.separate_lines import SeparateLines, separate_lines
from fatigue_core.models.stress_ratio import RATIO

TEST_LEVEL = 0.05
_RATIO_ROUNDING = 0.011


@dataclass(frozen=True, eq=False, kw_only=True)
class RatioSolution(Solution):
    curve: RatioCurve
    # In log10 of the equivalent amplitude, for a limit that the data only bracket.
    brackets: dict[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def ratio(self) -> float:
        """The one that the curves are drawn for."""
        return float(self.problem.options["ratio"])

    @property
    def ratios(self) -> Floats:
        return self.problem.sample.inputs[RATIO.name]

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.problem.sample, self.problem.series.quantity)

    @cached_property
    def equivalents(self) -> Floats:
        return self.curve.at(self.ratios).equivalent(self.problem.sample.x)

    @cached_property
    def separate(self) -> SeparateLines | None:
        if self.ml_fit is None:
            return None
        assert isinstance(self.ml_fit.likelihood, RatioLikelihood)
        return separate_lines(self.problem, self.ml_fit.likelihood, self.ml_fit.maximum.theta, self.groups)

    def is_tested(self, ratio: Floats | float) -> np.ndarray:
        low, high = (self.ratios.min(), self.ratios.max()) if len(self.ratios) else (-np.inf, np.inf)
        return np.asarray((low - _RATIO_ROUNDING <= ratio) & (ratio <= high + _RATIO_ROUNDING))

    def is_drawn_as_tested(self) -> bool:
        return bool(self.is_tested(self.ratio))

    def tested_range(self) -> tuple[Floats, Floats] | None:
        """With every specimen moved to the drawn ratio."""
        moved = self.curve.stress(self.equivalents)
        return (moved[np.isfinite(moved)], self.problem.sample.y) if np.isfinite(moved).any() else None

    def possible_tests(self, stresses_about: Callable[[Floats], Floats]) -> tuple[Floats, Inputs] | None:
        """A lab that tests about set mean stresses goes on with those."""
        if not any(each.is_mean for each in self.groups):
            return None
        each = [(group, stresses_about(10 ** self.problem.sample.x[group.members])) for group in self.groups]
        stresses = np.concatenate([own for _, own in each])
        ratios = np.concatenate([group.ratio_at(own, self.problem.series.quantity) for group, own in each])
        possible = np.isfinite(ratios)
        return (stresses[possible], {RATIO.name: ratios[possible]}) if possible.any() else None

    def _mean_stress_figures(self) -> list[Quantity]:
        of_m, of_gamma = tr("Mean stress sensitivity M"), tr("Walker exponent γ")
        if "gamma" in self.parameters:
            return [self.quantity_of("gamma", of_gamma), self.quantity_of("gamma", of_m, convert=sensitivity_of)]
        if "M" in self.parameters:
            return [self.quantity_of("M", of_m), self.quantity_of("M", of_gamma, convert=gamma_of)]
        # Goodman's line is straight, and its slope changes with life.
        cycles = self.problem.series.analysis.reference_cycles
        strength = float(self.curve.at_reversed.strength(math.log10(cycles), 0.5))
        sensitivity = 10**strength / self.problem.options["tensile_strength"] if abs(strength) < 30 else None
        return [Quantity(tr("Sensitivity M at {cycles:brief} cycles", cycles=cycles), "ratio", sensitivity, ("a", "b"))]

    def _limit(self) -> list[Quantity]:
        label = tr("Fatigue limit Sa, R = −1")
        if bracket := self.brackets.get("mu_limit"):
            return [Quantity(label, "stress", None, bracket=(10 ** bracket[0], 10 ** bracket[1]))]
        if "mu_limit" not in self.parameters:
            return []
        return [
            replace(self.quantity_of("mu_limit", label, "stress", lambda mu: 10**mu), rests_on=REVERSED_LIMIT.names)
        ]

    def quantities(self) -> list[Quantity]:
        return [
            *self._mean_stress_figures(),
            self.quantity_of("b", tr("Slope k"), convert=abs),
            *self._limit(),
            self.quantity_of("sigma", tr("Scatter TN = N₉₀/N₁₀"), convert=partial(scatter_ratio, NORMAL)),
        ]

    def details(self) -> dict[str, Any]:
        values, test = self.curve.at_reversed.values, self.separate
        first, *others = (each.value for each in self._mean_stress_figures())
        gamma, sensitivity = (first, others[0]) if "gamma" in values else (others[0] if others else None, first)
        seen = "mu_limit" in values and math.isfinite(sum(self.brackets.get("mu_limit", ())))
        return {
            "ratio": self.ratio,
            "k": -values["b"],
            "gamma": gamma,
            "M": sensitivity,
            "S_D": 10 ** values["mu_limit"] if seen else None,
            "T_N": scatter_ratio(NORMAL, values["sigma"]),
            "groups": [
                {"mean_stress" if each.is_mean else "stress_ratio": each.value, "specimens": int(each.members.sum())}
                for each in self.groups
            ],
            "separate_lines": test and {"statistic": test.statistic, "freedom": test.freedom, "p": test.p},
        }

    def _untested_ratio(self) -> list[Notice]:
        if self.is_drawn_as_tested():
            return []
        low, high = (round(float(each), 2) + 0.0 for each in (self.ratios.min(), self.ratios.max()))
        text = tr(
            "The curves are for R = {ratio:brief}, outside the tested ratios ({tested}), and rest on the form alone. "
            "Choose a ratio among those, or confirm this one by test.",
            ratio=self.ratio,
            tested=tr("{low:brief} to {high:brief}", low=low, high=high)
            if low < high
            else tr("only {ratio:brief}", ratio=low),
        )
        return [Notice("ratio_extrapolated", text)]

    def conclusions(self) -> list[Notice]:
        notices = self._untested_ratio()
        if self.separate and self.separate.p < TEST_LEVEL:
            text = tr(
                "One form does not describe all the tests: a line of its own for each group fits better (p = {p:1}). "
                "Try another form, or evaluate the ratio that you need as a series of its own.",
                p=self.separate.p,
            )
            notices.append(Notice("form_rejected", text))
        return notices

    def bound_notices(self, method: str) -> list[Notice]:
        text = tr(
            "The tests do not rule out a line without a limit, so the design curve is the lower of those with and "
            "without one. Set “Fatigue limit” to Yes if you know that the material has one."
        )
        return [Notice("bound_of_both", text, warning=False)] if self.rival else []

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        notices, values, strength = (
            self._untested_ratio(),
            self.curve.at_reversed.values,
            self.problem.options["tensile_strength"],
        )
        amplitude = 10 ** min(x, 100) * float(amplitude_share(self.curve.form.quantity, self.ratio))
        if strength and amplitude * (1 + mean_per_amplitude(self.ratio)) >= strength:
            text = tr("A quoted value has its maximum stress at or over the tensile strength. No specimen bears that.")
            notices.append(Notice("over_tensile_strength", text))
        if "mu_limit" in values and self.unsettled("sigma_limit"):
            mu, reach = values["mu_limit"], 4 * values["sigma_limit"]
            low, high = self.brackets.get("mu_limit", (mu - reach, mu + reach))
            if math.isfinite(low + high) and min(low, mu - reach) < self.curve.equivalent(x) < max(high, mu + reach):
                text = tr(
                    "A quoted value lies at the {label}, whose scatter the data do not give. Do not design to it "
                    "without more tests there.",
                    label=LIMIT.label,
                )
                notices.append(Notice("unresolved_reading", text))
        return notices
