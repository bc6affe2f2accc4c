"""Where the duplex search begins. The first of the two lines is the surface line."""

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.lines import FAR_BELOW, limit_starts
from fatigue_core.models.two_lines import TwoLines

# Whether the narrow line is the surface (1) or the internal one (−1), and the transition's centre and width.
_NARROW_TRANSITIONS = [(side, *shape) for side in (1, -1) for shape in ((3.0, 6.0), (1.0, 1.0), (0.0, 0.5))]


def from_splits(guesses: TwoLines) -> Floats:
    return np.array(
        [
            [*guesses.lines(on_surface), *transition]
            for on_surface in guesses.splits()
            for transition in _transitions(guesses, on_surface)
        ]
    )


def through_runouts(guesses: TwoLines) -> Floats:
    """Without a limit, only a shallow internal line can account for the run-outs."""
    x, failed, starts = guesses.x, guesses.failed, []
    for cut in guesses.cuts if guesses.unknown.any() else ():
        if failed[x > cut].any() and not failed[x < cut].all():
            starts.append(
                [*guesses.line(failed & (x > cut)), *guesses.line(x < cut), cut, np.log(guesses.level_step / 8)]
            )
    return np.array(starts).reshape(-1, 8)


def narrow_branches(guesses: TwoLines, best: Floats) -> Floats:
    x, starts = guesses.x[guesses.failed], []
    shares = [NORMAL.cdf((side * x - centre) / width) for side, centre, width in _NARROW_TRANSITIONS]
    for index, narrow, broad in guesses.narrow_and_broad(best, shares):
        side, centre, width = _NARROW_TRANSITIONS[index]
        starts.append([*(narrow + broad if side > 0 else broad + narrow), side * centre, np.log(width)])
    return np.array(starts)


def with_limit(guesses: TwoLines, starts: Floats, best_without: Floats) -> Floats:
    """Each start with a limit where the run-outs begin, and the best fit without a limit with several."""
    limits = limit_starts(guesses.x, guesses.failed)
    from_best = [[*best_without, *limit] for limit in (FAR_BELOW, *limits)]
    return np.array(
        [*from_best, *([*start, *limit] for start in starts for limit in limits[: 1 if len(starts) > 7 else 3])]
    )


def _transitions(guesses: TwoLines, on_surface: Flags) -> list[tuple[float, float]]:
    """A transition as narrow as this split allows, and a wide one."""
    upper, lower = guesses.x[on_surface], guesses.x[guesses.failed & ~on_surface]
    if not len(upper) or not len(lower):
        return [(1.2 if len(lower) else -1.2, np.log(0.1)), (0.0, 0.0)]
    misplaced = [np.count_nonzero(upper < cut) + np.count_nonzero(lower > cut) for cut in guesses.cuts]
    centre = float(guesses.cuts[np.argmin(misplaced)]) if misplaced else 0.0
    overlap = float(lower.max() - upper.min())
    fitting = (centre, np.log(max(overlap / 2, guesses.level_step / 4)))
    return [fitting] if guesses.unknown.any() and overlap > 0.8 else [fitting, (centre, 0.3)]
