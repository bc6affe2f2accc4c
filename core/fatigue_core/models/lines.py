"""What the models built from life lines and thresholds have in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fatigue_core.arrays import Flags, Floats
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.factors import Line, Threshold
from fatigue_core.estimation.structure import LineCurve, StructureCurve
from fatigue_core.models.contract import KeyFigure, Solution
from fatigue_core.models.declaration import Choice, Parameter
from fatigue_core.notices import CannotFit, Notice, counted
from fatigue_core.numerals import rounded
from fatigue_core.problem import Problem
from fatigue_core.sample import Sample

DISTRIBUTION = Choice(
    name="distribution",
    label="Life scatter",
    help="How lives scatter about the line. Weibull is the more cautious at small failure probabilities.",
    default="lognormal",
    choices={"lognormal": "Lognormal", "weibull": "Weibull"},
)
_SCATTER = (1e-6, 100.0)


def named_line(mode: str, label: str) -> Line:
    return Line((f"a_{mode}", f"b_{mode}", f"sigma_{mode}"), label)


def line_parameters(line: Line) -> list[Parameter]:
    a, b, sigma = line.names
    return [
        Parameter(a, f"Intercept of the {line.label}", scaling="intercept", slope=b),
        Parameter(b, f"Slope of the {line.label}, b = −k", (-1000.0, 0.0)),
        Parameter(sigma, f"Scatter of log life about the {line.label}", _SCATTER),
    ]


def threshold_parameters(threshold: Threshold) -> list[Parameter]:
    mu, sigma = threshold.names
    return [
        Parameter(mu, f"Median {threshold.label}, log₁₀", (-15.0, 15.0), "log-stress"),
        Parameter(sigma, f"Scatter of the {threshold.label}, log₁₀", _SCATTER),
    ]


def modes_named(sample: Sample, fixed: Mapping[str, float], prefixes: tuple[str, ...]) -> list[str]:
    """The origins in the data, and further modes whose parameters are all fixed."""
    candidates = {name.removeprefix(prefixes[0]) for name in fixed if name.startswith(prefixes[0])} - {""}
    whole = {mode for mode in candidates if all(prefix + mode in fixed for prefix in prefixes)}
    return sorted({*sample.origins, *whole})


def require_failures(problem: Problem, needed: int, purpose: str) -> None:
    sample = problem.sample
    if sample.failures >= needed:
        return
    if len(sample) and not sample.failures:
        raise CannotFit(
            f"Every specimen is a run-out, and failures are needed: at least {needed} {purpose}. "
            "Test at a higher stress."
        )
    raise CannotFit(
        f"At least {counted(needed, 'failure')} {'is' if needed == 1 else 'are'} needed {purpose}; the series has "
        f"{sample.failures or 'none'}. Enter more results, or fix parameters."
    )


def require_two_levels(problem: Problem, line: Line, failures: Flags) -> None:
    if len(problem.free(line.names[:2])) == 2 and problem.sample.count_levels(failures) < 2:
        level = problem.series.level_text(10 ** float(problem.sample.x[failures].mean()))
        raise CannotFit(
            f"All failures are on one level, {level}, so the slope cannot be estimated. Add failures at another "
            f"stress, or fix the slope {line.names[1]} at a value you trust."
        )


def life_rises() -> CannotFit:
    return CannotFit(
        "In this series life rises with stress, or does not fall, so no S-N curve can be given. Check the stresses "
        "and cycles, or test over a wider range of stress."
    )


def require_falling_life(problem: Problem) -> None:
    """Refuse data in which neither the failures nor the run-outs suggest that life falls as stress rises."""
    sample = problem.sample

    def falls(chosen: Flags) -> bool:
        x, y = sample.x[chosen], sample.y[chosen]
        return bool((x - x.mean()) @ (y - y.mean()) < -1e-12)

    if not (falls(sample.failed) or falls(np.ones(len(sample), dtype=bool))):
        raise life_rises()


def life_scatter(curve: LineCurve) -> float:
    """T_N = N90/N10."""
    low, high = curve.life(0.0, np.array([0.1, 0.9])).tolist()
    return float(10 ** min(high - low, 300))


@dataclass(frozen=True, eq=False, kw_only=True)
class StructureSolution(Solution):
    """The solution of a model that the shared engine fitted."""

    curve: StructureCurve
    brackets: dict[str, tuple[float, float]] = field(default_factory=dict)

    def branches(self) -> dict[str, LifeCurve]:
        return {mode: self.curve.branch(mode) for mode in self.curve.structure.failure_paths}

    def occurs(self, mode: str, x: Floats) -> Flags:
        return self.curve.mode_probability(mode, x, nodes=20) > 0.02

    def line_figures(self, mode: str, line: Line) -> list[KeyFigure]:
        branch = self.curve.branch(mode)
        slope = KeyFigure(f"Slope k, {mode}", rounded(-branch.b), self.unsettled(line.names[1]))
        scatter = KeyFigure(f"Scatter N₉₀/N₁₀, {mode}", rounded(life_scatter(branch)), self.unsettled(line.names[2]))
        return [slope, scatter] if self.only_at is None else [scatter]

    def threshold_figure(self, label: str, threshold: Threshold) -> KeyFigure:
        mu, series = threshold.names[0], self.problem.series
        if mu not in self.brackets:
            return KeyFigure(label, series.stress_text(10 ** self.curve.values[mu]), self.unsettled(*threshold.names))
        low, high = self.brackets[mu]
        if math.isinf(low):
            text = "none seen" if math.isinf(high) else f"none above {series.level_text(10**high)}"
        elif math.isinf(high):
            text = f"above {series.level_text(10**low)}"
        else:
            text = f"{rounded(10**low)} to {series.stress_text(10**high)}"
        return KeyFigure(label, text, uncertain=True)

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        notices = []
        for factor in self.curve.structure.factors:
            if isinstance(factor, Threshold) and self.unsettled(factor.names[1]):
                mu, sigma = (self.curve.values[name] for name in factor.names)
                low, high = self.brackets.get(factor.names[0], (mu - 4 * sigma, mu + 4 * sigma))
                if math.isfinite(low + high) and low + 1e-9 < x < high - 1e-9:
                    text = (
                        f"A reading lies at the {factor.label}, whose scatter the data do not give. "
                        "Do not design to it without more tests there."
                    )
                    notices.append(Notice("unresolved_reading", text))
        return notices
