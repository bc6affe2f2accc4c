"""Crack origins as evidence about the shape: where the origin changes with life, the curve is likely to turn.

A second fall is the duplex model's shape, with the change on its plateau. Competing modes give a steepening.
"""

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.families import special
from fatigue_core.estimation.starts import spread_evenly
from fatigue_core.models.auto.shapes import ShapeKind, Shapes

_MISPLACED = 0.05
# How often a shape of each kind goes with a change of origin at its own turn.
_TIED = {
    ShapeKind.LINE: 0.0,
    ShapeKind.KNEE: 0.3,
    ShapeKind.BEND: 0.3,
    ShapeKind.SECOND_FALL: 0.9,
    ShapeKind.STEEPENING: 0.9,
}


def origin_log_likelihood(sample: Sample, shapes: Shapes) -> Floats:
    """For each shape, of which failures have the origin with the longest lives. Zero with fewer than two origins."""
    if len(sample.origins) < 2:
        return np.zeros(len(shapes))
    latest = max(sample.origins, key=lambda mode: sample.y[sample.in_mode(mode)].mean())
    known = spread_evenly(np.flatnonzero(sample.failed & ~sample.in_mode("")), 100)
    y, is_late = sample.y[known], sample.in_mode(latest)[known]

    def of_change(at: Floats, width: Numbers) -> Floats:
        chance = _MISPLACED + (1 - 2 * _MISPLACED) * special().expit((y - at) / width)
        return np.asarray(np.where(is_late, chance, 1 - chance).prod(axis=1))

    has_plateau = (shapes.kind == ShapeKind.SECOND_FALL)[:, None]
    turn = np.where(has_plateau, shapes.turns[:2].mean(axis=0), shapes.turns[0])
    tied = of_change(turn, np.where(has_plateau, 0.1 + np.ptp(shapes.turns[:2], axis=0) / 8, 0.15 + shapes.widths[0]))
    anywhere = of_change(np.linspace(*shapes.span, 20)[:, None], 0.3).mean()
    by_chance = special().beta(is_late.sum() + 1, (~is_late).sum() + 1)
    share = np.array([_TIED[kind] for kind in ShapeKind])[shapes.kind]
    return np.asarray(np.log(share * tied + (1 - share) * (0.8 * by_chance + 0.2 * anywhere)))
