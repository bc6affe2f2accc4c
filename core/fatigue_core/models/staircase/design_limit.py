"""A lower limit that holds: a quantile of the posterior of the strength that the share R of specimens exceeds.

Strength is normal, with a flat prior on its mean. A few yes-or-no outcomes cannot rule out a huge deviation, so the
prior on that says what choosing the step said: that the two are of one size.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.staircase.probit import log_likelihoods, outcomes_by_level
from fatigue_core.models.staircase.sequence import Stairs

# In steps. The prior density falls as sd^−POWER up to the largest usual deviation, and steeply beyond it.
SMALLEST_SD, LARGEST_USUAL_SD = 0.3, 3.7
POWER, POWER_BEYOND, _LARGEST_SD = 1.25, 9.0, 20.0
# In steps above the highest level. Without it, run-outs alone would promise any strength.
_HIGHEST_MEAN = 2.0
_GRID, _NEGLIGIBLE = 60, 10.0


@dataclass(frozen=True)
class DesignLimit:
    """With the posterior's median deviation, and its upper bound at the same confidence, both in steps."""

    stress: float
    likely_sd: float
    highest_sd: float


def design_limit(tests: Stairs, step: float, problem: Problem) -> DesignLimit | None:
    """None until a specimen has run out: failures alone set no floor."""
    analysis, fixed = problem.series.analysis, problem.fixed
    if tests.failed.all() and "mean" not in fixed:
        return None
    levels, failures, runouts = outcomes_by_level(tests)
    z, tail = float(NORMAL.quantile(analysis.design_probability)), 1 - analysis.confidence
    centre = fixed.get("mean", float(np.median(tests.stress)))
    is_sd_in_logs = "sd" in fixed and problem.options["method"] == "hueck"
    if not is_sd_in_logs:
        known = {name: value / step for name, value in fixed.items()}
        limit, *sds = _limit(levels / step, failures, runouts, known, z, tail)
        if limit * step >= centre / 2:
            return DesignLimit(limit * step, *sds)
    # In log stress, where a normal distribution would reach towards zero.
    log_step = float(np.log10(1 + step / centre))
    known = {"mean": float(np.log10(centre)) / log_step} if "mean" in fixed else {}
    if "sd" in fixed:
        known["sd"] = (fixed["sd"] if is_sd_in_logs else float(np.log10(1 + fixed["sd"] / centre))) / log_step
    limit, *sds = _limit(np.log10(levels) / log_step, failures, runouts, known, z, tail)
    stress = 10 ** max(limit * log_step, -300)
    return DesignLimit(stress if is_sd_in_logs else min(stress, centre / 2), *sds)


def _limit(
    levels: Floats, failures: Floats, runouts: Floats, known: Mapping[str, float], z: float, tail: float
) -> tuple[float, float, float]:
    """The limit, and the median and the upper bound of the deviation, all in steps."""
    sds = np.array([known["sd"]]) if "sd" in known else np.geomspace(SMALLEST_SD, _LARGEST_SD, 2 * _GRID + 1)[1::2]
    ends = (known["mean"],) * 2 if "mean" in known else (levels[0] - 5 * sds, levels[-1] + _HIGHEST_MEAN)
    low, high = (np.broadcast_to(end, sds.shape) for end in ends)
    # Each deviation has its own means, which close in on where its likelihood is.
    for count in (12, 12, _GRID):
        width = (high - low) / count
        means = low + width * (np.arange(count)[:, None] + 0.5)
        posterior = log_likelihoods(levels, failures, runouts, means, sds)
        kept = np.where(posterior >= posterior.max(axis=0) - _NEGLIGIBLE, means, np.nan)
        low, high = np.maximum(np.nanmin(kept, axis=0) - width, low), np.minimum(np.nanmax(kept, axis=0) + width, high)
    prior = sds**-POWER * np.maximum(sds / LARGEST_USUAL_SD, 1) ** (POWER - POWER_BEYOND)
    weights = np.exp(posterior - posterior.max()) * prior * sds * (1 if "mean" in known else width)
    likely, highest = (_quantile(sds, weights.sum(axis=0), share) for share in (0.5, 1 - tail))
    return _quantile(means + z * sds, weights, tail), likely, highest


def _quantile(values: Floats, weights: Floats, share: float) -> float:
    distinct, index = np.unique(values.ravel(), return_inverse=True)
    mass = np.bincount(index, weights.ravel())
    return float(np.interp(share * mass.sum(), np.cumsum(mass) - mass / 2, distinct))
