"""The posterior over shapes and their parameters, as weighted draws.

For one shape z is linear in (A, B, C) = (1, 1/k, α)/sigma and the log-likelihood is concave, so Newton's method finds
every shape's mode as one array. Draws about those modes are then weighted by the exact posterior.
"""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.progress import Checkpoint
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.families import NORMAL, WEIBULL
from fatigue_core.models.auto.draws import EXTREME_SCALE, Draws, systematic
from fatigue_core.models.auto.origins import origin_log_likelihood
from fatigue_core.models.auto.shapes import KINDS, shapes_for

# Priors, as the median and the deviation of a logarithm: of the slope k, and of the scatter of log life on it.
SLOPE, LIFE_SCATTER = (7.0, 0.85), (0.22, 0.9)
_FIXED_SLOPE_DEVIATION = 0.001
WEIBULL_SHARE = 0.35
# No shape is exact, so a large series counts as at most this many specimens.
MOST_SPECIMENS = 200
_FREEDOM, _WIDENING, _NEWTON_STEPS = 6, 1.1, 6


@dataclass(frozen=True, eq=False)
class _Tests:
    """Stress is centred. `weight` is how many specimens each stands for."""

    x: Floats
    y: Floats
    failed: Flags
    weight: Floats

    @classmethod
    def of(cls, sample: Sample, centre: float) -> "_Tests":
        columns, weight = [sample.x - centre, sample.y, sample.failed.astype(float)], np.ones(len(sample))
        if len(sample) > MOST_SPECIMENS:
            # Results that no plot could tell apart are taken together.
            cells = [
                np.round((each - each.min()) * parts / (np.ptp(each) or 1))
                for each, parts in ((sample.x, 60), (sample.y, 120))
            ]
            _, group = np.unique((cells[0] * 200 + cells[1]) * 2 + sample.failed, return_inverse=True)
            weight = np.bincount(group).astype(float)
            columns = [np.bincount(group, each) / weight for each in columns]
        return cls(columns[0], columns[1], columns[2] > 0.5, weight * min(1, MOST_SPECIMENS / len(sample)))


def _log_prior(a: Floats, b: Floats, k: float | None) -> Floats:
    """As a density over (A, B, C), flat in the life at the middle stress. Flat in α, it would favour steep curves
    wherever the tests leave the slope vague."""
    median, deviation = (k, _FIXED_SLOPE_DEVIATION) if k else SLOPE
    slope, scatter = np.log(a / b / median) / deviation, np.log(b * LIFE_SCATTER[0]) / LIFE_SCATTER[1]
    return np.asarray(-(slope**2 + scatter**2) / 2 - np.log(a * b * b))


def _modes(design: Floats, tests: _Tests, k: float | None) -> tuple[Floats, Floats, Floats]:
    """For a `design` [shape, 3, test] and normal scatter: each mode, its information, and the log-likelihood there
    without the slope of g. A rough prior keeps the modes finite and positive. `k` is the slope, if it is fixed."""
    failures, runouts, stopped = design[:, :, tests.failed], design[:, :, ~tests.failed], tests.weight[~tests.failed]
    count, squares = (
        tests.weight[tests.failed].sum(),
        (failures * tests.weight[tests.failed]) @ failures.transpose(0, 2, 1),
    )
    point = np.ones((len(design), 3)) * [2 * (k or SLOPE[0]), 2, 0]
    point[:, 2] = -(squares[:, 2, :2] * point[:, :2]).sum(axis=1) / squares[:, 2, 2]
    powers, rates = np.array([0.5, count, 0]), np.array([0.002, 0.03, 0])
    off_slope = np.array([1 / k, -1, 0] if k else [0, 0, 0]) / _FIXED_SLOPE_DEVIATION
    for _ in range(_NEWTON_STEPS):
        value, first, second = NORMAL.log_survival((point[:, None] @ runouts)[:, 0])
        pull, inverse = (
            (squares @ point[:, :, None])[:, :, 0],
            np.divide(1, point, out=np.zeros(point.shape), where=powers > 0),
        )
        gradient = (runouts @ (first * stopped)[:, :, None])[:, :, 0] - pull + powers * inverse - rates
        information = (
            squares
            - (runouts * (second * stopped)[:, None]) @ runouts.transpose(0, 2, 1)
            + (powers * inverse**2)[:, None] * np.eye(3)
        )
        held = np.outer(off_slope, off_slope) * inverse[:, 1, None, None] ** 2
        gradient, information = gradient - (held @ point[:, :, None])[:, :, 0], information + held
        step = np.linalg.solve(information, gradient[:, :, None])[:, :, 0]
        log_likelihood = (
            value @ stopped
            - (pull * point).sum(axis=1) / 2
            + count * np.log(point[:, 1])
            + (gradient * step).sum(axis=1) / 2
        )
        point = point + step / np.maximum(1, -1.25 * (step * inverse).min(axis=1, keepdims=True))
    return point, information, log_likelihood


def _log_likelihood(z: Floats, tests: _Tests, is_weibull: Flags) -> Floats:
    """Without the derivative of z."""
    total = np.empty(len(z))
    for family, own, scale, shift in (
        (NORMAL, ~is_weibull, 1.0, 0.0),
        (WEIBULL, is_weibull, EXTREME_SCALE, np.euler_gamma),
    ):
        standard = scale * z[own] - shift
        total[own] = (family.log_density(standard[:, tests.failed])[0] + math.log(scale)) @ tests.weight[tests.failed]
        total[own] += family.log_survival(standard[:, ~tests.failed])[0] @ tests.weight[~tests.failed]
    return total


def posterior(sample: Sample, k: float | None, seed: int, checkpoint: Checkpoint) -> Draws:
    """`k` is the finite-life slope, if it is fixed."""
    centre = float(sample.x.mean())
    tests, shapes = _Tests.of(sample, centre), shapes_for(float(sample.y[sample.failed].min()), float(sample.y.max()))
    bent, scatter = shapes.at(tests.y)
    design = np.stack([tests.x / scatter, bent / scatter, -1 / scatter], axis=1)
    counted = tests.weight[tests.failed]
    of_shape = np.log(shapes.slope(tests.y[tests.failed]) / scatter[:, tests.failed]) @ counted
    of_shape += (
        origin_log_likelihood(sample, shapes)
        + np.log([each.weight / each.shapes for each in KINDS.values()])[shapes.kind]
    )
    mode, information, at_mode = _modes(design, tests, k)
    root = _WIDENING * np.linalg.cholesky(np.linalg.inv(information))
    log_volume = np.log(np.einsum("sii->si", root)).sum(axis=1)
    rough = of_shape + at_mode + _log_prior(mode[:, 0], mode[:, 1], k) + log_volume
    rate = shapes.scatter_rate(bent[:, tests.failed])
    random, parts = np.random.default_rng(seed), []
    for kind in np.unique(shapes.kind):
        checkpoint(None)
        # Each kind gets draws of its own, since an unlikely one may still set the design curve.
        chance = np.where(shapes.kind == kind, np.exp(0.6 * np.minimum(rough - rough[shapes.kind == kind].max(), 0)), 0)
        index, is_weibull = systematic(chance, KINDS[kind].draws), random.random(KINDS[kind].draws) < WEIBULL_SHARE
        point, log_proposal = _proposed(mode[index], root[index], random)
        (a, b, _), z = point.T, np.einsum("dp,dpn->dn", point, design[index])
        steepness = b[:, None] - rate[index] * (z * scatter[index])[:, tests.failed]
        log_weight = (
            _log_likelihood(z, tests, is_weibull)
            + np.log(np.maximum(steepness, 1e-300)) @ counted
            + _log_prior(a, b, k)
        )
        log_weight += (of_shape + log_volume)[index] - log_proposal - np.log(len(index) * chance[index] / chance.sum())
        parts.append((index, point, is_weibull, log_weight))
    index, point, is_weibull, log_weight = map(np.concatenate, zip(*parts, strict=True))
    (a, b, c), weight = point.T[:, :, None], np.exp(log_weight - log_weight.max()) + 1e-300
    return Draws(shapes, index, centre + c / a, a / b, 1 / a, is_weibull[:, None], weight / weight.sum())


def _proposed(mode: Floats, root: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Student draws in ln A, ln B and what is left of C, with their log density but for the volume of `root`."""
    standard = random.standard_normal(mode.shape) / np.sqrt(random.chisquare(_FREEDOM, (len(mode), 1)) / _FREEDOM)
    offset = (root @ standard[:, :, None])[:, :, 0]
    growth = np.clip(offset[:, :2] / mode[:, :2], -8, 8)
    moved = mode[:, :2] * np.expm1(growth)
    # C follows A and B as they really moved.
    first = moved[:, 0] / root[:, 0, 0]
    second = (moved[:, 1] - root[:, 1, 0] * first) / root[:, 1, 1]
    of_c = root[:, 2, 0] * first + root[:, 2, 1] * second + root[:, 2, 2] * standard[:, 2]
    log_density = -(_FREEDOM + 3) / 2 * np.log1p((standard**2).sum(axis=1) / _FREEDOM) - growth.sum(axis=1)
    return mode + np.column_stack([moved, of_c]), log_density
