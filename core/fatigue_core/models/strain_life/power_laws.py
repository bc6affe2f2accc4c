"""A coefficient and an exponent from a line in logarithms, with their 95 % intervals. Either may be given."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.estimation.censored_regression import censored_regression
from fatigue_core.estimation.estimates import Interval
from fatigue_core.estimation.families import special

_OPEN: Interval = (None, None)
_ONE_LEVEL = math.log10(1.01)


@dataclass(frozen=True)
class PowerLaw:
    """`freedom` is what the tests leave for the scatter."""

    coefficient: float
    exponent: float
    intervals: tuple[Interval, Interval]
    freedom: int


@dataclass(frozen=True, eq=False)
class _Line:
    """y = a + b·u. `reach` is the covariance of (a, b) times the square of Student's critical value."""

    a: float
    b: float
    reach: Floats
    freedom: int


def _line(
    u: Floats, y: Floats, observed: Flags, slope: float | None, through: tuple[float, float] | None
) -> _Line | None:
    """None if the observed points do not determine it."""
    # (a, b) is known + free·coefficients.
    known, free = np.array([0.0, slope or 0.0]), np.eye(2)[:, : 2 if slope is None else 1]
    if through:
        known[0] = through[1] - known[1] * through[0]
        free = np.array([[-through[0]], [1.0]])[:, : int(slope is None)]
    if not free.size:
        return _Line(float(known[0]), float(known[1]), np.zeros((2, 2)), 1)
    spanned = np.append(u[observed], through[:1] if through else [])
    if not observed.any() or (slope is None and np.ptp(spanned) <= _ONE_LEVEL):
        return None
    design = np.column_stack([np.ones(len(u)), u])
    found = censored_regression(design @ free, y - design @ known, observed)
    critical = float(special().stdtrit(max(found.freedom, 1), 0.975))
    a, b = (known + free @ found.coefficients).tolist()
    return _Line(a, b, critical**2 * free @ found.covariance @ free.T, found.freedom)


def _power(exponent: float) -> float:
    return float(10 ** min(max(exponent, -300), 300))


def over_life(
    values: Floats, reversals: Floats, failed: Flags, coefficient: float | None, exponent: float | None
) -> PowerLaw | None:
    """value = coefficient·reversals^exponent. Life is the dependent variable, and the line is then inverted.
    None unless life falls as the value rises."""
    through = (math.log10(coefficient), 0.0) if coefficient else None
    line = _line(np.log10(values), np.log10(reversals), failed, 1 / exponent if exponent else None, through)
    if line is None or line.b >= -1e-6 or abs(line.a / line.b) > 30:
        return None
    (of_a, across), (_, of_b) = line.reach.tolist()
    intervals = _OPEN, _OPEN
    if line.freedom and (lead := line.b**2 - of_b) > 0:
        # Fieller's interval: the values at which the band of the line reaches one reversal.
        middle = line.a * line.b - across
        root, width = math.sqrt(max(middle**2 - lead * (line.a**2 - of_a), 0)), math.sqrt(of_b)
        intervals = (
            (_power((-middle - root) / lead), _power((-middle + root) / lead)),
            (1 / (line.b + width), 1 / (line.b - width)),
        )
    elif line.freedom:
        intervals = _OPEN, (None, 1 / (line.b - math.sqrt(of_b)))
    return PowerLaw(_power(-line.a / line.b), 1 / line.b, intervals, line.freedom)


def over_strain(
    stresses: Floats, plastic: Floats, coefficient: float | None, exponent: float | None
) -> PowerLaw | None:
    """stress = coefficient·plastic^exponent, with stress as the dependent variable. None unless it rises."""
    through = (0.0, math.log10(coefficient)) if coefficient else None
    line = _line(np.log10(plastic), np.log10(stresses), np.ones(len(plastic), dtype=bool), exponent, through)
    if line is None or line.b <= 1e-6:
        return None
    of_a, of_b = np.sqrt(np.diag(line.reach)).tolist()
    intervals = (_power(line.a - of_a), _power(line.a + of_a)), (line.b - of_b, line.b + of_b)
    return PowerLaw(_power(line.a), line.b, intervals if line.freedom else (_OPEN, _OPEN), line.freedom)
