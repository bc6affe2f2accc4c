"""A fit's quantile curves as points, for plots and exports alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.models.abilities import HasBranches

_POINTS = 161
# In log10 stress.
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class QuantileCurve:
    """`mode` names the failure mode whose own curve this is; "" is the whole specimen's. Stress is NaN where none."""

    mode: str
    probability: float
    cycles: Floats
    stress: Floats
    tested: Flags
    # Set for a design curve, which is the lower bound on the quantile.
    confidence: float | None = None

    @property
    def kind(self) -> str:
        return "design" if self.confidence else self.mode or "quantile"


def life_range(fit: Fit, margin: float = 0.7) -> tuple[int, int]:
    """Whole decades of log10 life around the specimens and the reference life."""
    tested, reference = fit.solution.tested_range(), math.log10(fit.series.analysis.reference_cycles)
    low, high = (tested[1].min() - margin, tested[1].max() + margin) if tested else fit.model.usual_lives
    return max(math.floor(min(low, reference)), 0), math.ceil(max(high, reference))


def life_grid(fit: Fit, per_decade: int) -> Floats:
    """Log10 lives over the drawn range, with every whole decade and the reference life among them."""
    (low, high), reference = life_range(fit), math.log10(fit.series.analysis.reference_cycles)
    grid = low + np.arange((high - low) * per_decade + 1) / per_decade
    return np.sort(np.append(grid[np.abs(grid - reference) > 1e-9], reference))


def quantile_curves(fit: Fit, checkpoint: Checkpoint = no_checkpoint) -> list[QuantileCurve]:
    solution = fit.solution
    if solution.curve is None or solution.only_at is not None:
        return []
    wanted = [("", solution.curve, probability) for probability in fit.series.analysis.probabilities]
    wanted += [(mode, curve, 0.5) for mode, curve in fit.branches.items()]
    low, high = life_range(fit)
    grid, curves = life_grid(fit, max(round(_POINTS / (high - low)), 1)), []
    for mode, curve, probability in wanted:
        checkpoint(None)
        y, x = traced(partial(curve.strength, probability=probability), grid, _TOLERANCE, (4, 4, 4))
        tested = fit.within_tests(x, y) & (
            solution.occurs(mode, x) if mode and isinstance(solution, HasBranches) else True
        )
        curves.append(QuantileCurve(mode, probability, 10**y, 10**x, tested))
    return curves


def traced(
    strength: Callable[[Floats], Floats], y: Floats, tolerance: float, splits: tuple[int, ...]
) -> tuple[Floats, Floats]:
    """The curve at y, and closer where it strays from its chords: each round splits such steps into so many."""

    def drawable(y: Floats) -> Floats:
        x = strength(y)
        return np.where(np.abs(x) < 30, x, np.nan)

    x = drawable(y)
    for parts in splits:
        chord = x[:-2] + (x[2:] - x[:-2]) * (y[1:-1] - y[:-2]) / (y[2:] - y[:-2])
        bent = np.flatnonzero(np.abs(x[1:-1] - chord) > tolerance)
        if not len(bent):
            break
        segments = np.union1d(bent, bent + 1)
        added = (y[segments, None] + np.diff(y)[segments, None] * np.arange(1, parts) / parts).ravel()
        order = np.argsort(np.concatenate([y, added]))
        y, x = np.concatenate([y, added])[order], np.concatenate([x, drawable(added)])[order]
    return y, x
