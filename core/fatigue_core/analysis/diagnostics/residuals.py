"""Residuals that serve every model: Φ⁻¹ of the fitted failure probability at each specimen's stress and life.

If the model is right they are standard normal at every stress. A run-out's residual is a lower limit.
"""

from dataclasses import dataclass

import numpy as np

from fatigue_core.analysis.confidence.resampling import stopping_lives
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.families import NORMAL

# Residuals are cut off at the 1 in 30,000 points, so that all can be drawn.
LARGEST = 4.0


@dataclass(frozen=True)
class Between:
    """How many failures lie between two quantile curves, and how many the fit expects there."""

    low: float
    high: float
    observed: int
    expected: float
    failures: int


def residuals(fit: Fit) -> Floats:
    assert fit.solution.curve is not None
    chance = fit.solution.curve.given(fit.sample.inputs).probability(fit.sample.x, fit.sample.y)
    return np.asarray(NORMAL.quantile(np.clip(chance, NORMAL.cdf(-LARGEST), NORMAL.cdf(LARGEST))))


def between_curves(fit: Fit, values: Floats) -> Between | None:
    """For the outermost drawn curves. Stopping tests hides long lives, which the expected number allows for."""
    probabilities, sample, curve = fit.series.analysis.probabilities, fit.sample, fit.solution.curve
    low, high = min(probabilities), max(probabilities)
    if low == high or curve is None:
        return None
    visible = curve.given(sample.inputs).probability(sample.x, stopping_lives(fit.solution.problem))
    share = (np.clip(visible, low, high) - low).sum() / max(visible.sum(), 1e-9)
    inside: Flags = sample.failed & (NORMAL.quantile(low) <= values) & (values <= NORMAL.quantile(high))
    return Between(low, high, int(inside.sum()), float(share * sample.failures), sample.failures)
