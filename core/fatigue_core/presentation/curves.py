"""A fit's quantile curves as points, for plots and exports alike."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.arrays import Flags, Floats
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.optimiser import Checkpoint, carry_on
from fatigue_core.fitting import Fit

_POINTS = 161
# Further points go wherever the curve strays this far, in log10 stress, from the chord between two others.
_TOLERANCE = 1e-4
_REFINEMENTS = 3


@dataclass(frozen=True, eq=False)
class QuantileCurve:
    """`mode` names the failure mode whose own curve this is; "" is the whole specimen's. Stress is NaN where none."""

    mode: str
    probability: float
    cycles: Floats
    stress: Floats
    tested: Flags


def life_range(fit: Fit, margin: float = 0.7) -> tuple[int, int]:
    """Whole decades of log10 life around the specimens and the reference life."""
    tested, reference = fit.solution.tested_range(), math.log10(fit.series.analysis.reference_cycles)
    low, high = (tested[1].min() - margin, tested[1].max() + margin) if tested else fit.solution.life_span()
    return max(math.floor(min(low, reference)), 0), math.ceil(max(high, reference))


def quantile_curves(fit: Fit, checkpoint: Checkpoint = carry_on) -> list[QuantileCurve]:
    solution = fit.solution
    if solution.curve is None or solution.only_at is not None:
        return []
    wanted = [("", solution.curve, probability) for probability in fit.series.analysis.probabilities]
    wanted += [(mode, curve, 0.5) for mode, curve in solution.branches().items()]
    low, high = life_range(fit)
    per_decade = max(round(_POINTS / (high - low)), 1)
    grid = low + np.arange((high - low) * per_decade + 1) / per_decade
    curves = []
    for mode, curve, probability in wanted:
        y, x = _traced(curve, probability, grid, checkpoint)
        x = np.where(np.abs(x) < 30, x, np.nan)
        tested = fit.within_tests(x, y) & (solution.occurs(mode, x) if mode else True)
        curves.append(QuantileCurve(mode, probability, 10**y, 10**x, tested))
    return curves


def _traced(curve: LifeCurve, probability: float, y: Floats, checkpoint: Checkpoint) -> tuple[Floats, Floats]:
    x = curve.strength(y, probability)
    for _ in range(_REFINEMENTS):
        checkpoint(None)
        chord = x[:-2] + (x[2:] - x[:-2]) * (y[1:-1] - y[:-2]) / (y[2:] - y[:-2])
        bent = np.flatnonzero(np.abs(x[1:-1] - chord) > _TOLERANCE)
        if not len(bent):
            break
        segments = np.union1d(bent, bent + 1)
        added = (y[segments, None] + np.diff(y)[segments, None] * np.array([0.25, 0.5, 0.75])).ravel()
        order = np.argsort(np.concatenate([y, added]))
        y, x = np.concatenate([y, added])[order], np.concatenate([x, curve.strength(added, probability)])[order]
    return y, x
