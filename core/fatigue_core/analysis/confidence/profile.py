"""The profile likelihood of a point of a quantile curve.

The claim "F(x, y) = p" is tested by its signed root r = ±√(2·(ℓ̂ − ℓ₀)), where ℓ₀ is the highest log-likelihood of any
curve that makes the claim true. r is positive where the claim is worse than the estimate: lower stress or shorter
life. One test serves strength and life, so their bounds lie on one curve.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED
from fatigue_core.estimation.optimiser import Derivatives, Objective, maximise_each

# Per specimen: a spring this stiff holds the claim to about 3 %, and the rest is extrapolated.
_STIFFNESS = 12.0
_MOST_SEARCH_STEPS = 30


@dataclass(frozen=True)
class Accuracy:
    tolerance: float
    iterations: int
    stiffness: tuple[float, ...]


PRECISE = Accuracy(1e-7, 60, (_STIFFNESS, 30 * _STIFFNESS))
# Good to a hundredth of the margin, which no plot or rounded figure shows.
DRAWN = Accuracy(3e-4, 40, PRECISE.stiffness)
ROUGH = Accuracy(2e-3, 30, (_STIFFNESS,))


def _miss(likelihood: LogLikelihood, x: Floats, y: Floats, probability: float) -> Objective:
    """Φ⁻¹(F(x, y)) − Φ⁻¹(p) at each set's own point, from the likelihood of one imagined specimen there."""
    kind, sign = (FAILED_BY, 1.0) if probability <= 0.5 else (SURVIVED, -1.0)
    log_tail = likelihood.at_points(x, y, kind)
    target = float(NORMAL.quantile(probability))

    def miss(theta: Floats, sets: Indices) -> Derivatives:
        value, gradient, hessian = log_tail(theta, sets)
        value = np.minimum(value, -1e-6)
        z = special().ndtri_exp(value)
        rate = np.where(z < -1e3, -1 / z, np.exp(value + z * z / 2) * math.sqrt(2 * math.pi))[:, None]
        bend = (rate * (1 + z[:, None] * rate) * gradient)[:, :, None] * gradient[:, None, :]
        return sign * z - target, sign * rate * gradient, sign * (rate[:, :, None] * hessian + bend)

    return miss


def best_of_starts(
    likelihood: LogLikelihood, objective: Objective, starts: list[Floats], sets: Indices, accuracy: Accuracy
) -> tuple[Floats, Floats]:
    """For each of `sets`, the best end and its value from its row in each array of `starts`."""
    owner = np.tile(sets, len(starts))
    theta, value = maximise_each(
        lambda theta, number: objective(theta, owner[number]),
        np.vstack(starts),
        likelihood.region,
        likelihood.problem.checkpoint,
        accuracy.tolerance,
        accuracy.iterations,
    )
    best = value.reshape(len(starts), -1).argmax(axis=0) * len(sets) + np.arange(len(sets))
    return theta[best], value[best]


def signed_roots(
    likelihood: LogLikelihood,
    objective: Objective,
    maxima: tuple[Floats, Floats],
    claim: tuple[Floats, Floats, float],
    warm: Floats,
    accuracy: Accuracy,
    only_positive: bool = False,
) -> tuple[Floats, Floats]:
    """r for each set's `claim` (x, y, p), and the curve that attains ℓ₀. `maxima` are each set's θ̂ and ℓ̂."""
    (best, highest), miss = maxima, _miss(likelihood, *claim)
    with np.errstate(all="ignore"):
        side = -np.sign(miss(best, np.arange(len(best)))[0])
    sets = np.flatnonzero(side > 0 if only_positive else np.isfinite(side))
    roots, ends = np.zeros(len(best)), best.copy()
    if not len(sets):
        return roots, ends
    starts = [warm[sets], *likelihood.other_starts(best[sets])]
    if len(starts) > 1 and not np.array_equal(warm, best):
        starts.append(best[sets])
    for per_specimen in accuracy.stiffness:
        stiffness = per_specimen * len(likelihood.modes)
        theta, value = best_of_starts(likelihood, _held(objective, miss, stiffness), starts, sets, accuracy)
        starts = [theta]
    with np.errstate(all="ignore"):
        strain = stiffness * miss(theta, sets)[0] ** 2
        reached = np.sqrt(np.maximum(2 * (highest[sets] - value) - strain, 0))
        # r is nearly linear in the miss, and the spring's pull gives its slope.
        size = np.where(strain < reached**2, reached + strain / reached, np.sqrt(reached**2 + 3 * strain))
    roots[sets], ends[sets] = side[sets] * np.nan_to_num(size, nan=1e3, posinf=1e3), theta
    return roots, ends


def _held(objective: Objective, miss: Objective, stiffness: float) -> Objective:
    def penalised(theta: Floats, sets: Indices) -> Derivatives:
        (value, gradient, hessian), (off, slope, bend) = objective(theta, sets), miss(theta, sets)
        # Far from the claim, the miss's own curvature would only mislead the step.
        pull = np.where(np.abs(off) < 0.3, off, 0)[:, None, None]
        hessian = hessian - stiffness * (slope[:, :, None] * slope[:, None, :] + pull * bend)
        return value - stiffness / 2 * off**2, gradient - stiffness * off[:, None] * slope, hessian

    return penalised


@dataclass(frozen=True, eq=False)
class SearchLine:
    """From the points (x, y) of the estimate, in steps of (dx, dy), for at most `reach` steps."""

    x: Floats
    y: Floats
    dx: float
    dy: float
    reach: float


def find_bounds(
    ml_fit: MaximumLikelihoodFit,
    line: SearchLine,
    probability: float,
    critical: Callable[[Floats, Indices], Floats],
    accuracy: Accuracy,
) -> tuple[Floats, Floats]:
    """How many steps it takes for |r| to reach the `critical` value for that life and point; NaN if it never does.
    Also the curves that pass through those points."""
    likelihood, maximum, count = ml_fit.likelihood, ml_fit.maximum, len(line.x)
    inner, outer = np.zeros(count), np.full(count, np.nan)
    inner_excess, outer_excess = -critical(line.y, np.arange(count)), np.full(count, np.nan)
    distance, warm = np.ones(count), np.tile(maximum.theta, (count, 1))
    found, curves, last_side = np.full(count, np.nan), warm.copy(), np.zeros(count)
    active = np.arange(count)
    precision = 30 * math.sqrt(accuracy.tolerance) / 100
    for step in range(_MOST_SEARCH_STEPS):
        if not len(active):
            break
        t = distance[active]
        x, y = line.x[active] + t * line.dx, line.y[active] + t * line.dy
        maxima = np.tile(maximum.theta, (len(active), 1)), np.full(len(active), maximum.value)
        roots, theta = signed_roots(
            likelihood, likelihood.of_sample, maxima, (x, y, probability), warm[active], accuracy
        )
        excess = -np.sign(line.dx + line.dy) * roots - critical(y, active)
        within = excess < 0
        # The Illinois rule: an end that stays put twice counts half, which keeps false position quick.
        repeated = np.sign(excess) == last_side[active]
        outer_excess[active[within & repeated]] /= 2
        inner_excess[active[~within & repeated]] /= 2
        last_side[active] = np.sign(excess)
        inner[active[within]], inner_excess[active[within]] = t[within], excess[within]
        outer[active[~within]], outer_excess[active[~within]] = t[~within], np.minimum(excess[~within], 3)
        near = excess < 1
        warm[active[near]] = curves[active[near]] = theta[near]

        low, high, below, above = inner[active], outer[active], inner_excess[active], outer_excess[active]
        with np.errstate(all="ignore"):
            onward = np.minimum(
                t * np.clip(1.05 * (1 - excess / np.abs(roots)), min(1.1 + 0.3 * step, 3), 3), line.reach
            )
            distance[active] = np.where(np.isnan(high), onward, low + (high - low) * below / (below - above))
        done = np.where(np.isnan(high), t >= line.reach, (np.abs(excess) < precision) | (high - low < precision * t))
        found[active] = np.where(np.isnan(high), np.nan, distance[active])
        active = active[~done]
    # A search that has not closed in keeps to the safe side.
    found[active] = outer[active]
    return found, curves
