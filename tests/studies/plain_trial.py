"""The yardstick for the automatic curve's caution: a plain grid of shapes, and the lowest bound among its kinds."""

from itertools import product

import numpy as np
from scipy.special import expit, log_ndtr, logsumexp, ndtri

_DRAWS = 24


def _cells(y):
    """Rows of kind, knee, slope ratio, width, second knee and second ratio."""
    knees = np.linspace(y.min(), y.max(), 13)[1:-1]
    cells = [(0, 0, 1, 1, 99, 0)]
    cells += [
        (1 + (w > 0.1), knee, r, w, 99, 0)
        for knee, r, w in product(knees, (0.02, 0.1, 0.3, 0.65), (0.02, 0.15, 0.4, 0.8))
    ]
    later = np.arange(7, y.max() - 0.2, 0.5)
    cells += [
        (3, knee, 0.05, 0.1, again, r) for knee, again, r in product(knees, later, (0.5, 1, 2)) if again > knee + 0.5
    ]
    return np.array(cells).T[:, :, None]


def trial_bound(sample, lives, probability=0.1, confidence=0.9):
    kind, knee, ratio, width, again, second = _cells(sample.y)

    def warped(y):
        return (
            y
            - (1 - ratio) * width * np.logaddexp(0, (y - knee) / width)
            + second * width * np.logaddexp(0, (y - again) / width)
        )

    y, failed, centre = sample.y, sample.failed, sample.x.mean()
    fall = 1 - (1 - ratio) * expit((y - knee) / width) + second * expit((y - again) / width)
    middle = warped(y).mean(axis=1, keepdims=True)
    design = np.stack(np.broadcast_arrays(sample.x - centre, warped(y) - middle, -1.0), axis=2)
    point, count = np.tile([20.0, 2.0, 0.0], (len(kind), 1)), failed.sum()
    for _ in range(14):
        z = (design @ point[:, :, None])[:, :, 0]
        hazard = np.exp(-z * z / 2 - 0.9189385 - log_ndtr(-z))
        gradient = (design * -np.where(failed, z, hazard)[:, :, None]).sum(axis=1)
        information = (design * np.where(failed, 1, hazard * (hazard - z))[:, :, None]).transpose(0, 2, 1) @ design
        gradient[:, 1] += count / point[:, 1]
        information[:, 1, 1] += count / point[:, 1] ** 2
        step = np.linalg.solve(information + 1e-9 * np.eye(3), gradient[:, :, None])[:, :, 0]
        point += step / np.maximum(1, -1.5 * step[:, 1:2] / point[:, 1:2])
    root = 1.2 * np.linalg.cholesky(np.linalg.inv(information + 1e-9 * np.eye(3)))
    normal = np.random.default_rng(1).standard_normal((len(kind), _DRAWS, 3))
    draws = point[:, None] + normal @ root.transpose(0, 2, 1)
    z, (a, b, c) = draws @ design.transpose(0, 2, 1), np.moveaxis(draws, 2, 0)
    with np.errstate(all="ignore"):
        # The prior is flat in α, ln β and ln sigma.
        weight = np.where(failed, -z * z / 2, log_ndtr(-z)).sum(axis=2) + (count - 1) * np.log(b) - 2 * np.log(a)
        weight += (
            np.log(fall[:, failed]).sum(axis=1, keepdims=True)
            + (normal**2).sum(axis=2) / 2
            + np.linalg.slogdet(root)[1][:, None]
        )
    weight = np.nan_to_num(weight, nan=-np.inf, neginf=-np.inf)
    strength = (
        centre + ((c + ndtri(probability))[..., None] - b[..., None] * (warped(lives) - middle)[:, None]) / a[..., None]
    )
    found = []
    for own in (kind[:, 0] == each for each in np.unique(kind)):
        total = logsumexp(weight[own])
        share = np.exp(weight[own] - total).ravel()
        bound = np.quantile(
            strength[own].reshape(-1, len(lives)), 1 - confidence, axis=0, weights=share, method="inverted_cdf"
        )
        found.append((total - np.log(own.sum()), bound))
    best = max(evidence for evidence, _ in found)
    return np.min([bound for evidence, bound in found if evidence > best - np.log(10)], axis=0)
