"""The posterior over shapes and their parameters, as weighted draws.

For one shape z is linear in (A, B, C) = (1, 1/k, α)/sigma and the log-likelihood is concave, so Newton's method finds
every shape's mode as one array. Draws about those modes are then weighted by the exact posterior.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices, Numbers
from fatigue_core.data.progress import Checkpoint
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.families import NORMAL, WEIBULL
from fatigue_core.models.auto.origins import origin_log_likelihood
from fatigue_core.models.auto.shapes import PRIOR, ShapeKind, Shapes, shapes_for

DRAWS = (600, 2400, 900, 2400, 300)
# Priors, as the median and the deviation of a logarithm: of the slope k, and of the scatter of log life on it.
SLOPE, LIFE_SCATTER = (9.0, 1.1), (0.22, 0.9)
WEIBULL_SHARE = 0.3
# No shape is exact, so a large series counts as at most this many specimens.
MOST_SPECIMENS = 200
_FREEDOM, _WIDENING, _NEWTON_STEPS = 6, 1.1, 6
# The smallest extreme value distribution is shifted and scaled to mean 0 and deviation 1.
_EXTREME_SCALE = math.pi / math.sqrt(6)


@dataclass(frozen=True, eq=False)
class Draws:
    """Each has the `shapes` entry at its `index`. Parameters are [draw, 1], and weights add up to 1."""

    shapes: Shapes
    index: Indices
    alpha: Floats
    k: Floats
    sigma: Floats
    is_weibull: Flags
    weight: Floats

    @cached_property
    def kind(self) -> Indices:
        return self.shapes.kind[self.index]

    @cached_property
    def kinds(self) -> dict[ShapeKind, float]:
        """The posterior probability of each kind that was tried."""
        return {ShapeKind(kind): float(self.weight[self.kind == kind].sum()) for kind in np.unique(self.kind)}

    def taken(self, chosen: Indices | Flags) -> "Draws":
        columns = (self.index, self.alpha, self.k, self.sigma, self.is_weibull)
        index, alpha, k, sigma, is_weibull = (each[chosen] for each in columns)
        return Draws(self.shapes, index, alpha, k, sigma, is_weibull, self.weight[chosen] / self.weight[chosen].sum())

    def thinned(self, count: int) -> "Draws":
        """So many of equal weight."""
        return replace(self.taken(_systematic(self.weight, count)), weight=np.full(count, 1 / count))

    def moments(self, y: Floats) -> tuple[Floats, Floats]:
        """The mean and the deviation of log strength, as [draw, life]."""
        bent, scatter = self.shapes.at(y)
        return self.alpha - bent[self.index] / self.k, self.sigma * scatter[self.index]

    def strength(self, y: Floats, probability: float) -> Floats:
        mean, deviation = self.moments(y)
        extreme = (WEIBULL.quantile(probability) + np.euler_gamma) / _EXTREME_SCALE
        return mean + deviation * np.where(self.is_weibull, extreme, NORMAL.quantile(probability))

    def quantile(self, values: Floats, share: Numbers) -> Floats:
        """Of each column of `values` [draw, column]; the `share` may differ by column."""
        order = np.argsort(values.T, axis=1)
        weights = self.weight[order]
        ranked = zip(
            np.broadcast_to(share, len(order)),
            weights.cumsum(axis=1) - weights / 2,
            np.take_along_axis(values.T, order, 1),
            strict=True,
        )
        return np.array([np.interp(*each) for each in ranked])


@dataclass(frozen=True, eq=False)
class _Tests:
    """Stress is centred. `weight` is how many specimens each stands for."""

    x: Floats
    y: Floats
    failed: Flags
    weight: Floats

    @classmethod
    def of(cls, sample: Sample, centre: float) -> "_Tests":
        columns, weight = (sample.x - centre, sample.y, sample.failed), np.ones(len(sample))
        if len(sample) > MOST_SPECIMENS:
            # Results that no plot could tell apart are taken together.
            cells = [
                np.round((each - each.min()) * parts / (np.ptp(each) or 1))
                for each, parts in ((sample.x, 60), (sample.y, 120))
            ]
            _, group, weight = np.unique(
                (cells[0] * 200 + cells[1]) * 2 + sample.failed, return_inverse=True, return_counts=True
            )
            columns = tuple(np.bincount(group, each) / weight for each in columns)
        return cls(columns[0], columns[1], columns[2] > 0.5, weight * min(1, MOST_SPECIMENS / len(sample)))


def _systematic(weight: Floats, count: int) -> Indices:
    return np.searchsorted(weight.cumsum() / weight.sum(), (np.arange(count) + 0.5) / count)


def _log_prior(a: Floats, b: Floats) -> Floats:
    """As a density over (A, B, C), flat in α."""
    slope, scatter = np.log(a / b / SLOPE[0]) / SLOPE[1], np.log(b * LIFE_SCATTER[0]) / LIFE_SCATTER[1]
    return np.asarray(-(slope**2 + scatter**2) / 2 - np.log(a * a * b))


def _modes(design: Floats, tests: _Tests) -> tuple[Floats, Floats, Floats]:
    """For a `design` [shape, 3, test] and normal scatter: each mode, its information, and the log-likelihood there
    without the slope of g. A rough prior keeps the modes finite and positive."""
    failures, runouts, stopped = design[:, :, tests.failed], design[:, :, ~tests.failed], tests.weight[~tests.failed]
    count, squares = (
        tests.weight[tests.failed].sum(),
        (failures * tests.weight[tests.failed]) @ failures.transpose(0, 2, 1),
    )
    point = np.ones((len(design), 3)) * [2 * SLOPE[0], 2, 0]
    point[:, 2] = -(squares[:, 2, :2] * point[:, :2]).sum(axis=1) / squares[:, 2, 2]
    powers, rates = np.array([0.5, count, 0]), np.array([0.002, 0.03, 0])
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
        (WEIBULL, is_weibull, _EXTREME_SCALE, np.euler_gamma),
    ):
        standard = scale * z[own] - shift
        total[own] = (family.log_density(standard[:, tests.failed])[0] + math.log(scale)) @ tests.weight[tests.failed]
        total[own] += family.log_survival(standard[:, ~tests.failed])[0] @ tests.weight[~tests.failed]
    return total


def posterior(sample: Sample, seed: int, checkpoint: Checkpoint) -> Draws:
    centre = float(sample.x.mean())
    tests, shapes = _Tests.of(sample, centre), shapes_for(float(sample.y[sample.failed].min()), float(sample.y.max()))
    bent, scatter = shapes.at(tests.y)
    design = np.stack([tests.x / scatter, bent / scatter, -1 / scatter], axis=1)
    counted = tests.weight[tests.failed]
    of_shape = np.log(shapes.slope(tests.y[tests.failed]) / scatter[:, tests.failed]) @ counted
    of_shape += origin_log_likelihood(sample, shapes) + np.log(
        PRIOR[shapes.kind] / np.bincount(shapes.kind)[shapes.kind]
    )
    mode, information, at_mode = _modes(design, tests)
    root = _WIDENING * np.linalg.cholesky(np.linalg.inv(information))
    log_volume = np.log(np.einsum("sii->si", root)).sum(axis=1)
    rough = of_shape + at_mode + _log_prior(mode[:, 0], mode[:, 1]) + log_volume
    rate = shapes.scatter_rate(bent[:, tests.failed])
    random, parts = np.random.default_rng(seed), []
    for kind in np.unique(shapes.kind):
        checkpoint(None)
        # Each kind gets draws of its own, since an unlikely one may still set the design curve.
        chance = np.where(shapes.kind == kind, np.exp(0.6 * np.minimum(rough - rough[shapes.kind == kind].max(), 0)), 0)
        index, is_weibull = _systematic(chance, DRAWS[kind]), random.random(DRAWS[kind]) < WEIBULL_SHARE
        point, log_proposal = _proposed(mode[index], root[index], random)
        (a, b, _), z = point.T, np.einsum("dp,dpn->dn", point, design[index])
        steepness = b[:, None] - rate[index] * (z * scatter[index])[:, tests.failed]
        log_weight = (
            _log_likelihood(z, tests, is_weibull) + np.log(np.maximum(steepness, 1e-300)) @ counted + _log_prior(a, b)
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
