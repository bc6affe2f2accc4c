"""Turko's own estimate, from each level's mean and standard deviation of log10 N."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.least_squares import regress
from fatigue_core.models.uniform.likelihood import M_RANGE, M_TOO_HIGH, M_TOO_LOW


@dataclass(frozen=True, eq=False)
class Levels:
    """x is the log10 stress of each level, in the series' unit."""

    x: Floats
    mean: Floats
    deviation: Floats

    @property
    def scale(self) -> Floats:
        return self.deviation * math.sqrt(6) / math.pi

    @property
    def ratio(self) -> Floats:
        """a/b."""
        return self.mean / self.scale - np.euler_gamma


def typed_levels(rows: list[tuple[float, ...]]) -> Levels:
    stress, mean, deviation = np.array(sorted(rows)).reshape(-1, 3).T
    return Levels(np.log10(stress), mean, deviation)


def measured_levels(sample: Sample) -> tuple[Levels, Flags]:
    """The levels that have moments, and the specimens on the others. A run-out leaves its level without any."""
    groups = [sample.level_index == level for level in range(len(sample.levels))]
    usable = [group for group in groups if sample.failed[group].all() and np.ptp(sample.y[group]) > 0]
    columns = [(sample.x[group].mean(), sample.y[group].mean(), sample.y[group].std(ddof=1)) for group in usable]
    used = np.array([np.zeros(len(sample), dtype=bool), *usable]).any(axis=0)
    return Levels(*np.array(columns).reshape(-1, 3).T), np.asarray(~used)


def regress_moments(s: Floats, scale: Floats, ratio: Floats, fixed: Mapping[str, float]) -> dict[str, Estimate]:
    """log b on log s gives m and c. Then a/b on s^m has the slope gamma and the intercept theta."""
    log_c = math.log10(fixed["c"]) if "c" in fixed else None
    free_m = -regress(np.log10(s), np.log10(scale), log_c).slope if "m" not in fixed else fixed["m"]
    m = fixed.get("m", min(max(free_m, M_RANGE[0]), M_RANGE[1]))
    c = 10 ** regress(np.log10(s), np.log10(scale), log_c, -m).intercept
    line = regress(s**m, ratio, fixed.get("theta"), fixed.get("gamma"))
    estimates = plain_estimates({"m": m, "c": c, "gamma": line.slope, "theta": line.intercept}, fixed)
    if m != free_m:
        estimates["m"] = Estimate(m, Status.AT_LIMIT, M_TOO_LOW if m > free_m else M_TOO_HIGH)
    return estimates
