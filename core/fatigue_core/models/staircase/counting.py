"""The two counting methods: Dixon and Mood's, and Hück's. Each gives a mean and a deviation of strength."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.basquin.regression import tolerance_factor
from fatigue_core.models.staircase.sequence import Stairs


@dataclass(frozen=True)
class Strength:
    """One method's answer; None is what it cannot give, and `doubt` says why or what limits the deviation.
    `sd` is that of log10 stress if `in_logs`."""

    mean: float | None = None
    sd: float | None = None
    lower: float | None = None
    in_logs: bool = False
    doubt: str = ""
    intervals: dict[str, Interval] = field(default_factory=dict)

    def quantile(self, z: float) -> float | None:
        if self.mean is None or self.sd is None:
            return None
        return self.mean * 10 ** min(z * self.sd, 30) if self.in_logs else self.mean + z * self.sd


def _on_lattice(values: Floats, step: float) -> tuple[Floats, float]:
    """Each value's number of steps above the lowest, whole where the levels are even, and the exact step."""
    span = float(np.ptp(values))
    step = span / max(round(span / step), 1) if span else step
    places = (values - values.min()) / step
    return (places.round() if np.abs(places - places.round()).max() < 0.25 else places), step


def telling(lower: float | None, mean: float | None) -> float | None:
    """A limit under half the mean says no more than that there is none."""
    return lower if lower and mean and lower > mean / 2 else None


def _bounded(found: Strength, count: int, problem: Problem) -> Strength:
    """With the fixed values put in, and the lower limit mean − k·sd for count − 1 degrees of freedom."""
    fixed, analysis = problem.fixed, problem.series.analysis
    found = replace(
        found,
        mean=fixed.get("mean", found.mean),
        sd=fixed.get("sd", found.sd),
        doubt="" if "sd" in fixed else found.doubt,
    )
    if count < 2:
        return found
    k = tolerance_factor(analysis.design_probability, analysis.confidence, count - 1)
    t = float(special().stdtrit(count - 1, 0.975))
    if "sd" in fixed:
        k, t = (
            float(NORMAL.quantile(analysis.reliability) + NORMAL.quantile(analysis.confidence) / math.sqrt(count)),
            1.96,
        )
    lower, half = found.quantile(-k), t / math.sqrt(count)
    interval = found.quantile(-half), found.quantile(half)
    return replace(found, lower=telling(lower, found.mean), intervals={"mean": interval})


def dixon_mood(stairs: Stairs, problem: Problem) -> Strength:
    by_failures = 2 * stairs.failed.sum() <= len(stairs)
    places, step = _on_lattice(stairs.stress, stairs.step)
    counted = places[stairs.failed == by_failures]
    mean = float(stairs.stress.min() + step * (counted.mean() + (-0.5 if by_failures else 0.5)))
    spread = float(counted.var())
    if spread > 0.3:
        return _bounded(Strength(mean, 1.62 * step * (spread + 0.029)), len(counted), problem)
    doubt = tr(
        "The outcomes vary too little between levels (D = {spread:brief 2}, not above 0.3) to give the deviation, so "
        "it is set to 0.53 steps. Go on testing, or use a smaller step.",
        spread=spread,
    )
    return _bounded(Strength(mean, 0.53 * step, doubt=doubt), len(counted), problem)


def hueck(stairs: Stairs, problem: Problem) -> Strength:
    """With one fictitious specimen at the next level, and without opening levels that are never visited again."""
    logs = np.log10(np.append(stairs.stress, stairs.next_stress))
    places, step = _on_lattice(logs, float(np.median(np.diff(np.log10(stairs.levels)))))
    first = next((at for at in range(len(places)) if np.abs(places[at + 1 :] - places[at]).min(initial=1) < 0.25), 0)
    places, step = _on_lattice(logs[first:], step)
    count, spread = len(places), float(places.var())
    sd = (
        0.5 * step
        if spread < 0.5
        else step * 10 ** (4.579494 * count**-0.889521) * spread ** (7.235548 * count**-0.405229)
    )
    doubt = tr(
        "The outcomes vary too little between levels to give the deviation, so it is set to half a step. Go on testing."
    )
    mean = float(10 ** (logs[first:].min() + step * places.mean()))
    return _bounded(Strength(mean, sd, in_logs=True, doubt=doubt if spread < 0.5 else ""), count, problem)
