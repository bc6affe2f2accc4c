"""The paper's own evaluation: Stepnov's empirical probabilities for two modes, fitted by least squares."""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.progress import Checkpoint
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, standard_errors, with_statuses
from fatigue_core.estimation.factors import PowerLine, Scaling, Values
from fatigue_core.estimation.least_squares import sum_of_squares
from fatigue_core.estimation.likelihood import not_converged
from fatigue_core.estimation.optimiser import Maximum, maximise
from fatigue_core.estimation.region import Region
from fatigue_core.estimation.starts import line_through

# A typical error of a plotting position. It scales the sum of squares like a log-likelihood.
_TYPICAL_ERROR = 0.05


@dataclass(frozen=True, eq=False)
class Positions:
    """One entry for each failure: its place in the sample, the specimen's probability, and each mode's."""

    index: Indices
    specimen: Floats
    modes: dict[str, Floats]


def plotting_positions(sample: Sample, modes: list[str]) -> Positions:
    places, whole, parts = [], [], []
    for level in range(len(sample.levels)):
        members = np.flatnonzero(sample.level_index == level)
        counts = np.zeros(2)
        for rank, index in enumerate(members[np.lexsort((~sample.failed[members], sample.y[members]))], 1):
            if not sample.failed[index]:
                continue
            own = np.array([sample.modes[index] == mode for mode in modes], dtype=float)
            so_far, probability = counts + own / 2, (rank - 0.5) / len(members)
            # The smaller root of c1·c2·t² − (c1 + c2)·t + F = 0, in a form that holds for c1·c2 = 0 too.
            t = 2 * probability / (so_far.sum() + np.sqrt(so_far.sum() ** 2 - 4 * so_far.prod() * probability))
            places.append(index)
            whole.append(probability)
            parts.append(t * so_far)
            counts += own
    return Positions(np.array(places), np.array(whole), dict(zip(modes, np.array(parts).T, strict=True)))


def _fit(
    line: PowerLine, x: Floats, y: Floats, target: Floats, scaling: Scaling, fixed: Values, checkpoint: Checkpoint
) -> tuple[Maximum, Region]:
    scaled_x = scaling.scaled(x)

    def residuals(theta: Floats, _sets: Indices) -> Floats:
        z = (y - theta[:, :1] - theta[:, 1:2] * scaled_x) * np.exp(-theta[:, 2:])
        return (line.family.cdf(z) - target) / _TYPICAL_ERROR

    location, slope, _ = line_through(scaled_x[target > 0], y[target > 0])
    starts = np.array([[location + shift, slope, scale] for shift in (0, 0.4, 1) for scale in (-2.0, -1.0, 0.0)])
    region = Region(line.slots, line.equalities(fixed, scaling), line.limits(scaling))
    maximum = maximise(sum_of_squares(residuals), starts, region, checkpoint)
    if maximum is None:
        raise not_converged()
    return maximum, region


def fit_all_levels(
    line: PowerLine, sample: Sample, index: Indices, target: Floats, fixed: Values, checkpoint: Checkpoint
) -> dict[str, Estimate]:
    scaling = Scaling.of(sample.x)
    maximum, region = _fit(line, sample.x[index], sample.y[index], target, scaling, fixed, checkpoint)
    flat = dict.fromkeys(line.flat_parameters(standard_errors(maximum, region), maximum.theta), line.advice())
    return with_statuses(line.values(maximum.theta, scaling), maximum, region, flat, fixed)


def fit_one_level(
    line: PowerLine, y: Floats, target: Floats, own: Flags, checkpoint: Checkpoint
) -> tuple[float, float] | None:
    """Median life and Weibull shape. None unless the mode has two different lives on this level."""
    if len(set(y[own].tolist())) < 2:
        return None
    x = np.zeros(len(y))
    maximum, _ = _fit(line, x, y, target, Scaling.of(x), {line.names[1]: 1.0}, checkpoint)
    median, _, shape = line.values(maximum.theta, Scaling.of(x)).values()
    return median, shape
