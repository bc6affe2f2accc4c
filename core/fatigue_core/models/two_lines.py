"""Fitting two lines to failures whose origins may be unknown. The likelihood then has a great many maxima."""

import math
from itertools import combinations

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.region import Constraint
from fatigue_core.estimation.starts import line_through, spread_evenly
from fatigue_core.estimation.structure import Structure

_SCATTER_RATIO = 5
_MOST_CUTS = 10
_MOST_PAIRED = 45
_LINES_PER_SHARE = 3


def similar_scatters(structure: Structure) -> list[Constraint]:
    """Keeps the first two factors' scatters within a factor of 5: else a line shrinks onto two or three points."""
    return [
        Constraint(
            {structure.spans[narrow].stop - 1: 1, structure.spans[1 - narrow].stop - 1: -1},
            -math.log(_SCATTER_RATIO),
            (line.names[2],),
            tr(
                "The scatter of the {line} is held at a fifth of the other's; without origins it would shrink onto a "
                "few points. The curves may be too close together there. Enter the crack origins, or fix this scatter.",
                line=line.label,
            ),
        )
        for narrow, line in enumerate(structure.factors[:2])
    ]


class TwoLines:
    """Guesses at the two lines. `first` and `second` flag the failures known to belong to each."""

    def __init__(self, sample: Sample, first: Flags, second: Flags) -> None:
        scaling = Scaling.of(sample.x)
        self.x, self.y, self.failed = scaling.scaled(sample.x), sample.y, sample.failed
        self._first = first
        self.unknown = sample.failed & ~first & ~second
        # Three failures of known origin keep a line from shrinking onto a chance alignment.
        self.is_inferred = bool(self.unknown.any() and min(first.sum(), second.sum()) < 3)
        levels = np.sort(scaling.scaled(sample.levels))
        self.cuts = spread_evenly((levels[1:] + levels[:-1]) / 2, _MOST_CUTS)
        self.level_step = 2 / max(len(levels) - 1, 1)
        self._pooled = line_through(self.x[self.failed], self.y[self.failed], 0.0)

    def line(self, chosen: Flags) -> tuple[float, float, float]:
        if not chosen.any():
            return self._pooled
        location, slope, log_scale = line_through(self.x[chosen], self.y[chosen], min(self._pooled[1], -0.1))
        if slope > 0:
            location, slope = float(self.y[chosen].mean()), 0.0
        return location, slope, max(log_scale, self._pooled[2] - 1.8)

    def lines(self, on_first: Flags) -> list[float]:
        return [*self.line(on_first), *self.line(self.failed & ~on_first)]

    def splits(self) -> list[Flags]:
        """Guesses at which failures belong to the first line."""
        x, y, unknown = self.x, self.y, self.unknown
        if not unknown.any():
            return [self._first]
        residual = y - self._pooled[0] - self._pooled[1] * x
        guesses = [x > cut for cut in self.cuts]
        guesses += [y < cut for cut in np.quantile(y[self.failed], np.linspace(0.15, 0.85, 6))]
        for cut in np.quantile(residual[self.failed], [0.1, 0.3, 0.5, 0.7, 0.9]):
            guesses += [residual < cut, residual > cut]
        return list({(split := self._first | (unknown & guess)).tobytes(): split for guess in guesses}.values())

    def narrow_and_broad(self, best: Floats, shares: list[Floats]) -> list[tuple[int, list[float], list[float]]]:
        """Pairs of a narrow line, through failures that happen to line up, and a broad one: the pooled line or that
        of the `best` fit so far. They come with the index of the narrow line's share, which is given per failure."""
        x, y = self.x[self.failed], self.y[self.failed]
        anchors = spread_evenly(np.arange(len(x)), _MOST_PAIRED)
        pairs = np.array(list(combinations(anchors, 2)), np.intp).reshape(-1, 2)
        one, other = pairs[np.abs(x[pairs[:, 0]] - x[pairs[:, 1]]) > 0.05].T
        through_two = np.minimum((y[one] - y[other]) / (x[one] - x[other]), 0)
        one, slope = np.append(one, anchors), np.append(through_two, np.full(len(anchors), self._pooled[1]))
        location = y[one] - slope * x[one]
        distance = y - location[:, None] - slope[:, None] * x
        found = []
        for broad in (list(self._pooled), (best[:3] if best[2] > best[5] else best[3:6]).tolist()):
            log_scale = broad[2] - math.log(_SCATTER_RATIO)
            from_broad = (y - broad[0] - broad[1] * x) / math.exp(broad[2])
            ratio = _SCATTER_RATIO * np.exp(np.minimum((from_broad**2 - (distance / math.exp(log_scale)) ** 2) / 2, 8))
            for index, share in enumerate(shares):
                for line in _best_distinct(np.log(1 - share + share * ratio + 1e-9).sum(axis=1), ratio > 1):
                    found.append((index, [location[line], slope[line], log_scale], broad))
        return found


def _best_distinct(scores: Floats, members: Flags) -> list[int]:
    """The best few lines, passing over those that run through much the same failures as a better one."""
    chosen: list[int] = []
    while len(chosen) < _LINES_PER_SHARE and np.isfinite(scores).any():
        chosen.append(int(scores.argmax()))
        own = members[chosen[-1]]
        scores = np.where((members & own).sum(axis=1) >= 0.6 * (members | own).sum(axis=1), -np.inf, scores)
    return chosen
