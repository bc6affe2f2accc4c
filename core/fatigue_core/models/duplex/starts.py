"""Where the duplex search begins. Its likelihood has several peaks, and without origins a great many."""

from itertools import combinations

import numpy as np

from fatigue_core.arrays import Flags, Floats
from fatigue_core.estimation.factors import Frame
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.starts import line_through, spread_evenly
from fatigue_core.sample import Sample

_MOST_CUTS = 10
_LINES_PER_TRANSITION = 3
# side, centre and width, in scaled stress
_NARROW_TRANSITIONS = [(side, *shape) for side in (1, -1) for shape in ((3.0, 6.0), (1.0, 1.0), (0.0, 0.5))]


class Starts:
    """`surface` and `internal` flag the failures of known origin."""

    def __init__(self, sample: Sample, frame: Frame, surface: Flags, internal: Flags) -> None:
        self._x, self._y, self._failed = frame.scaled(sample.x), sample.y, sample.failed
        self._surface, self._internal = surface, internal
        self._unknown = sample.failed & ~surface & ~internal
        self._levels = np.sort(frame.scaled(sample.levels))
        self._cuts = spread_evenly((self._levels[1:] + self._levels[:-1]) / 2, _MOST_CUTS)
        self._step = 2 / max(len(self._levels) - 1, 1)
        self._pooled = line_through(self._x[self._failed], self._y[self._failed])

    def without_limit(self) -> Floats:
        starts = []
        for on_surface in self._splits():
            lines = [*self._line(on_surface), *self._line(self._failed & ~on_surface)]
            starts += [[*lines, *transition] for transition in self._transitions(on_surface)]
        return np.array(starts)

    def through_runouts(self) -> Floats:
        """Without a limit, only a shallow internal line can account for the run-outs."""
        starts = []
        for cut in self._cuts if self._unknown.any() else ():
            upper = self._failed & (self._x > cut)
            if upper.any() and not self._failed[self._x < cut].all():
                starts.append([*self._line(upper), *self._line(self._x < cut), cut, np.log(self._step / 8)])
        return np.array(starts).reshape(-1, 8)

    def narrow_branches(self, best: Floats) -> Floats:
        """Starts that keep one broad line and lay a narrow one through failures that happen to line up."""
        x, y = self._x[self._failed], self._y[self._failed]
        pairs = np.array(list(combinations(spread_evenly(np.arange(len(x)), 45), 2)), np.intp).reshape(-1, 2)
        first, second = pairs[np.abs(x[pairs[:, 0]] - x[pairs[:, 1]]) > 0.05].T
        slope = np.minimum((y[first] - y[second]) / (x[first] - x[second]), 0)
        location = y[first] - slope * x[first]
        distance = y - location[:, None] - slope[:, None] * x
        starts = []
        for broad in (np.array(self._pooled), best[:3] if best[2] > best[5] else best[3:6]):
            log_scale = broad[2] - np.log(5)
            from_broad = (y - broad[0] - broad[1] * x) / np.exp(broad[2])
            ratio = 5 * np.exp(np.minimum((from_broad**2 - (distance / np.exp(log_scale)) ** 2) / 2, 8))
            # The narrow line takes a share that rises towards high stress (surface) or low stress (internal).
            for side, centre, width in _NARROW_TRANSITIONS:
                share = NORMAL.cdf((side * x - centre) / width)
                for pair in _best_distinct(np.log(1 - share + share * ratio + 1e-9).sum(axis=1), ratio > 1):
                    lines = ([location[pair], slope[pair], log_scale], list(broad))[::side]
                    starts.append([*lines[0], *lines[1], side * centre, np.log(width)])
        return np.array(starts).reshape(-1, 8)

    def with_limit(self, starts: Floats, best_without: Floats) -> Floats:
        """Each start with a limit where the run-outs begin, and the best fit without a limit with many."""
        runouts, failures = self._x[~self._failed], self._x[self._failed]
        far_below = [*best_without, -1e3, np.log(0.01)]
        if not len(runouts):
            return np.array([far_below])
        centre = (runouts.max() + failures.min()) / 2
        width = max(abs(runouts.max() - failures.min()) / 2, self._step / 4)
        limits = [(centre, np.log(width)), (failures.min() - self._step / 2, np.log(self._step / 8)), (-2.0, 0.5)]
        from_best = [[*best_without, *limit] for limit in limits]
        if len(starts) < 8:
            return np.array([far_below, *from_best, *([*start, *limit] for start in starts for limit in limits)])
        return np.array([far_below, *from_best, *([*start, *limits[0]] for start in starts)])

    def _line(self, chosen: Flags) -> tuple[float, float, float]:
        if not chosen.any():
            return self._pooled
        location, slope, log_scale = line_through(self._x[chosen], self._y[chosen], min(self._pooled[1], -0.1))
        if slope > 0:
            location, slope = float(self._y[chosen].mean()), 0.0
        return location, slope, max(log_scale, self._pooled[2] - 1.8)

    def _transitions(self, on_surface: Flags) -> list[tuple[float, float]]:
        """A transition as narrow as this split allows, and a wide one."""
        upper, lower = self._x[on_surface], self._x[self._failed & ~on_surface]
        if not len(upper) or not len(lower):
            return [(1.2 if len(lower) else -1.2, np.log(0.1)), (0.0, 0.0)]
        misplaced = [np.count_nonzero(upper < cut) + np.count_nonzero(lower > cut) for cut in self._cuts]
        centre = float(self._cuts[np.argmin(misplaced)]) if misplaced else 0.0
        overlap = float(lower.max() - upper.min())
        fitting = (centre, np.log(max(overlap / 2, self._step / 4)))
        return [fitting] if self._unknown.any() and overlap > 0.8 else [fitting, (centre, 0.3)]

    def _splits(self) -> list[Flags]:
        """Guesses at which failures began at the surface."""
        x, y, unknown = self._x, self._y, self._unknown
        if not unknown.any():
            return [self._surface]
        residual = y - self._pooled[0] - self._pooled[1] * x
        guesses = [x > cut for cut in self._cuts]
        guesses += [y < cut for cut in np.quantile(y[self._failed], np.linspace(0.15, 0.85, 6))]
        for cut in np.quantile(residual[self._failed], [0.1, 0.3, 0.5, 0.7, 0.9]):
            guesses += [residual < cut, residual > cut]
        splits = {(split := self._surface | (unknown & guess)).tobytes(): split for guess in guesses}
        return list(splits.values())


def _best_distinct(scores: Floats, members: Flags) -> list[int]:
    """The best few lines, passing over those that run through much the same failures as a better one."""
    chosen: list[int] = []
    scores = scores.copy()
    while len(chosen) < _LINES_PER_TRANSITION and np.isfinite(scores).any():
        chosen.append(int(scores.argmax()))
        own = members[chosen[-1]]
        scores[(members & own).sum(axis=1) >= 0.6 * (members | own).sum(axis=1)] = -np.inf
    return chosen
