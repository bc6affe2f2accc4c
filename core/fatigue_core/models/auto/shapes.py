"""The shapes that the automatic curve weighs. x and y are log10 of stress and life.

    x = α − g(y)/k + sigma·e^(trend·(progress³ − 0.3))·ε

g bends the life axis. Its mean slope is 1 up to the first turn, so k is the finite-life slope, and each turn changes
that slope over some width. `progress` runs from 0 to 1 as the strength falls from the first failure to the longest
test, so that scatter may grow or shrink towards a fatigue limit.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.estimation.families import NORMAL, special


class ShapeKind(IntEnum):
    LINE = 0
    KNEE = 1
    BEND = 2
    SECOND_FALL = 3
    STEEPENING = 4


@dataclass(frozen=True)
class KindPrior:
    """Its weight, the deviation of its trend in scatter, and how many shapes and draws stand for it."""

    weight: float
    trend: float
    shapes: int
    draws: int


KINDS = {
    ShapeKind.LINE: KindPrior(0.8, 0.3, 5, 700),
    ShapeKind.KNEE: KindPrior(1.8, 0.48, 300, 3000),
    ShapeKind.BEND: KindPrior(0.5, 0.4, 80, 1200),
    ShapeKind.SECOND_FALL: KindPrior(0.33, 0.43, 220, 2400),
    ShapeKind.STEEPENING: KindPrior(0.6, 0.3, 30, 600),
}
# In log10 cycles: no second fall begins sooner, and tests must reach further to be asked about one.
_EARLIEST_SECOND_FALL, _VERY_HIGH_CYCLE = 6.0, 7.3
_NEVER = 99.0


@dataclass(frozen=True, eq=False)
class Shapes:
    """`turns`, `changes` and `widths` are [turn, shape, 1]; `trend` is [shape, 1]. `span` holds the tested lives."""

    kind: Indices
    turns: Floats
    changes: Floats
    widths: Floats
    trend: Floats
    span: tuple[float, float]

    def __len__(self) -> int:
        return len(self.kind)

    def _bent(self, y: Floats) -> Floats:
        past = (y - self.turns) / self.widths
        softplus = np.maximum(past, 0) + np.log1p(np.exp(-np.minimum(np.abs(past), 40)))
        return np.asarray(y + (self.changes * self.widths * softplus).sum(axis=0))

    @cached_property
    def _finite_life_slope(self) -> Floats:
        """The mean slope of `_bent` up to the first turn. An early turn leaves too little to quote a slope of."""
        first, last = self.span
        end = np.clip(self.turns[0], first + min(1, (last - first) / 3), last)
        return np.asarray((self._bent(end) - self._bent(np.array([first]))) / (end - first))

    @cached_property
    def _ends(self) -> tuple[Floats, Floats]:
        first, last = np.split(self._bent(np.array(self.span)) / self._finite_life_slope, 2, axis=1)
        return (first + last) / 2, last - first

    def at(self, y: Floats) -> tuple[Floats, Floats]:
        """g, which is 0 halfway, and the scatter over sigma, as [shape, life]."""
        bent = self._bent(y) / self._finite_life_slope - self._ends[0]
        return bent, np.exp(self.trend * (np.clip(bent / self._ends[1] + 0.5, 0, 1) ** 3 - 0.3))

    def slope(self, y: Floats) -> Floats:
        """dg/dy."""
        turned = (self.changes * special().expit((y - self.turns) / self.widths)).sum(axis=0)
        return np.asarray((1 + turned) / self._finite_life_slope)

    def scatter_rate(self, bent: Floats) -> Floats:
        """The derivative of ln scatter by g."""
        return 3 * self.trend / self._ends[1] * np.clip(bent / self._ends[1] + 0.5, 0, 1) ** 2


def spread_points(count: int, dimensions: int) -> Floats:
    """Evenly through the unit cube, as [dimension, point], by multiples of irrational numbers."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23][: dimensions - 1])
    return np.vstack([(np.arange(count) + 0.5) / count, (0.5 + np.outer(steps, np.arange(count))) % 1])


def _geometric(share: Floats, least: float, most: float) -> Floats:
    return np.asarray(least * (most / least) ** share)


def _of_kind(kind: ShapeKind, first: float, last: float) -> list[list[Numbers]]:
    """For each of three turns: its life, the slope after it, and its width."""
    place, ratio, width, _, plateau, again, ending, has_end = spread_points(KINDS[kind].shapes, 8)
    knee = first + (last - first) * (0.06 + 0.9 * place)
    none: list[Numbers] = [_NEVER, np.nan, 1.0]
    if kind is ShapeKind.LINE:
        return [[_NEVER + 0 * place, 1.0, 1.0], none, none]
    if kind is ShapeKind.KNEE:
        return [[knee, _geometric(ratio**1.6, 0.006, 0.5), _geometric(width, 0.01, 0.08)], none, none]
    if kind is ShapeKind.BEND:
        return [[knee, _geometric(ratio, 0.01, 0.5), _geometric(width, 0.15, 0.9)], none, none]
    if kind is ShapeKind.STEEPENING:
        return [[knee, _geometric(ratio, 1.4, 3.0), _geometric(width, 0.1, 0.6)], none, none]
    knee = first + (last - 0.8 - first) * (0.06 + 0.9 * place)
    earliest = np.maximum(knee + 0.5, _EARLIEST_SECOND_FALL)
    fall = earliest + (last - 0.1 - earliest) * plateau
    limit = np.where(has_end < 0.4, fall + 0.7 + (last - fall - 0.7).clip(0) * ending, _NEVER)
    width = _geometric(width, 0.04, 0.25)
    return [
        [knee, _geometric(ratio, 0.02, 0.3), width],
        [fall, _geometric(again, 0.35, 3.0), width],
        [limit, 0.03, width],
    ]


def shapes_for(first: float, last: float) -> Shapes:
    """For tests that lasted from `first` to `last`."""
    last = max(last, first + 0.2)
    kinds = [
        kind for kind in ShapeKind if kind is not ShapeKind.SECOND_FALL or last > max(_VERY_HIGH_CYCLE, first + 1.5)
    ]
    table = np.concatenate(
        [
            np.reshape(
                np.broadcast_arrays(*(each for turn in _of_kind(kind, first, last) for each in turn)), (3, 3, -1)
            )
            for kind in kinds
        ],
        axis=2,
    )[: 3 if ShapeKind.SECOND_FALL in kinds else 1, ..., None]
    turns, slopes, widths = table.swapaxes(0, 1)
    shares = {kind: spread_points(KINDS[kind].shapes, 4)[0 if kind is ShapeKind.LINE else 3] for kind in kinds}
    trend = np.concatenate([KINDS[kind].trend * NORMAL.quantile(0.03 + 0.94 * shares[kind]) for kind in kinds])
    changes = np.nan_to_num(np.diff(slopes, axis=0, prepend=1.0))
    kind = np.repeat(kinds, [KINDS[kind].shapes for kind in kinds])
    return Shapes(kind, turns, changes, widths, trend[:, None], (first, last))
