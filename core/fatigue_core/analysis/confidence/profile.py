"""The profile likelihood of a point of a quantile curve.

The claim "F(x, y) = p" is tested by its signed root r = ±√(2·(ℓ̂ − ℓ₀)), where ℓ₀ is the highest log-likelihood of any
curve that makes the claim true. r is positive where the claim is worse than the estimate: lower stress or shorter
life. One test serves strength and life, so their bounds lie on one curve.

The claim is held by a quadratic penalty, so that hundreds of claims, or of simulated campaigns, are one array.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices, Numbers
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED
from fatigue_core.estimation.optimiser import Derivatives, Objective, maximise_each

# Per specimen: this penalty holds the claim to about 3 %, and the rest is extrapolated.
_PENALTY = 12.0
_MOST_SEARCH_STEPS = 30
# A claim that has moved by less than this share of its margin keeps to the maximum that it had.
_NEARBY = 0.15
# x and y for each set, and p.
Claim = tuple[Floats, Floats, float]


@dataclass(frozen=True)
class Accuracy:
    """With `polish`, a last run under a far stiffer penalty follows."""

    tolerance: float
    iterations: int
    polish: bool = False


PRECISE = Accuracy(1e-8, 60, polish=True)
# Good to a hundredth of the margin, which no plot or rounded figure shows.
DRAWN = Accuracy(3e-4, 40, polish=True)
ROUGH = Accuracy(4e-3, 20)
# Good to 0.01 in r, which is far less than the noise of a simulation.
SIMULATED = Accuracy(3e-2, 20)


def _violation(likelihood: LogLikelihood, x: Floats, y: Floats, probability: float) -> Objective:
    """Φ⁻¹(F(x, y)) − Φ⁻¹(p) at each set's own point, from the likelihood of one imagined specimen there."""
    kind, sign = (FAILED_BY, 1.0) if probability <= 0.5 else (SURVIVED, -1.0)
    log_tail, target = likelihood.at_points(x, y, kind), float(NORMAL.quantile(probability))

    def violation(theta: Floats, sets: Indices) -> Derivatives:
        value, gradient, hessian = log_tail(theta, sets)
        value = np.minimum(value, -1e-6)
        z = special().ndtri_exp(value)
        rate = np.where(z < -1e3, -1 / z, np.exp(value + z * z / 2) * math.sqrt(2 * math.pi))[:, None]
        bend = (rate * (1 + z[:, None] * rate) * gradient)[:, :, None] * gradient[:, None, :]
        return sign * z - target, sign * rate * gradient, sign * (rate[:, :, None] * hessian + bend)

    return violation


def _penalised(objective: Objective, violation: Objective, penalty: float) -> Objective:
    def penalised(theta: Floats, sets: Indices) -> Derivatives:
        (value, gradient, hessian), (off, slope, bend) = objective(theta, sets), violation(theta, sets)
        # Far from the claim, the violation's own curvature would only mislead the step.
        near = np.where(np.abs(off) < 0.3, off, 0)[:, None, None]
        hessian = hessian - penalty * (slope[:, :, None] * slope[:, None, :] + near * bend)
        return value - penalty / 2 * off**2, gradient - penalty * off[:, None] * slope, hessian

    return penalised


def best_of_starts(
    likelihood: LogLikelihood, objective: Objective, starts: list[Floats], sets: Indices, accuracy: Accuracy
) -> tuple[Floats, Floats]:
    """For each of `sets`, the best end and its value from its row in each array of `starts`."""
    owner, limits = np.tile(sets, len(starts)), (accuracy.tolerance, accuracy.iterations, len(starts))
    theta, value = maximise_each(
        lambda theta, at: objective(theta, owner[at]),
        np.vstack(starts),
        likelihood.region,
        likelihood.problem.checkpoint,
        *limits,
    )
    best = value.reshape(len(starts), -1).argmax(axis=0) * len(sets) + np.arange(len(sets))
    return theta[best], value[best]


def foretold_ranks(
    ml_fit: MaximumLikelihoodFit, objective: Objective, truth: Floats, sets: Indices, claim: Claim
) -> Floats:
    """For data sets simulated from a curve that meets the claim: what ranks them much as r would, without a refit.

    The score statistic does that on smooth parts of the curve. At a threshold it is better to ask how much they
    prefer the real estimate to the truth. The two ranks are added.
    """
    likelihood = ml_fit.likelihood
    with np.errstate(all="ignore"):
        value, gradient, _ = objective(np.tile(truth, (len(sets), 1)), sets)
        preference = np.nan_to_num(objective(np.tile(ml_fit.maximum.theta, (len(sets), 1)), sets)[0] - value)
        scores = np.nan_to_num(gradient) @ likelihood.region.free_projector
        slope = np.nan_to_num(_violation(likelihood, *claim)(truth[None], np.zeros(1, dtype=np.intp))[1][0])
    score = -scores @ np.linalg.solve(scores.T @ scores / len(sets) + 0.1 * np.eye(len(truth)), slope)
    return np.asarray(np.argsort(np.argsort([score, preference], kind="stable")).sum(axis=0), dtype=float)


def signed_roots(
    likelihood: LogLikelihood,
    objective: Objective,
    maxima: tuple[Floats, Floats],
    claim: Claim,
    starts: list[Floats],
    accuracy: Accuracy,
    is_near: Flags | None = None,
) -> tuple[Floats, Floats]:
    """r for each set's claim, and the curve that attains ℓ₀. `maxima` are each set's θ̂ and ℓ̂.

    Sets whose first start `is_near` that curve are only polished. Without those flags, a negative r is given as 0.
    """
    (best, highest), violation = maxima, _violation(likelihood, *claim)
    every, penalty = np.arange(len(best)), _PENALTY * len(likelihood.modes)
    theta, value = starts[0].copy(), highest.copy()
    with np.errstate(all="ignore"):
        side = np.nan_to_num(-np.sign(violation(best, every)[0]))
    side, is_near = (np.maximum(side, 0), side < 0) if is_near is None else (side, is_near & accuracy.polish)
    if len(sets := np.flatnonzero((side != 0) & ~is_near)):
        held = _penalised(objective, violation, penalty)
        theta[sets], value[sets] = best_of_starts(
            likelihood, held, [each[sets] for each in starts], sets, ROUGH if accuracy is DRAWN else accuracy
        )
    if accuracy.polish:
        penalty *= 30
        theta, value = best_of_starts(likelihood, _penalised(objective, violation, penalty), [theta], every, accuracy)
    with np.errstate(all="ignore"):
        strain = penalty * violation(theta, every)[0] ** 2
        reached = np.sqrt(np.maximum(2 * (highest - value) - strain, 0))
        # r is nearly linear in the violation, and the penalty's pull gives its slope.
        size = np.where(strain < reached**2, reached + strain / reached, np.sqrt(reached**2 + 3 * strain))
    return side * np.nan_to_num(size, nan=1e3, posinf=1e3), theta


def roots_at(ml_fit: MaximumLikelihoodFit, claim: Claim) -> Floats:
    """Roughly, r for each of these claims on the real sample; 0 in place of a negative one."""
    likelihood, count = ml_fit.likelihood, len(claim[0])
    maxima = np.tile(ml_fit.maximum.theta, (count, 1)), np.full(count, ml_fit.maximum.value)
    starts = [maxima[0], *likelihood.other_starts(maxima[0])]
    return signed_roots(likelihood, likelihood.of_sample, maxima, claim, starts, ROUGH)[0]


@dataclass(frozen=True, eq=False)
class SearchLine:
    """From the points (x, y) of the estimate, in steps of (dx, dy), for at most `reach` steps."""

    x: Floats
    y: Floats
    dx: float
    dy: float
    reach: Numbers

    @property
    def reaches(self) -> Floats:
        return np.broadcast_to(self.reach, self.x.shape)

    def taken(self, chosen: Flags) -> "SearchLine":
        return replace(self, x=self.x[chosen], y=self.y[chosen], reach=self.reaches[chosen])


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
    found, warm_at, last_side = np.full(count, np.nan), np.zeros(count), np.zeros(count)
    active = np.arange(count)
    precision = 30 * math.sqrt(accuracy.tolerance) / 100
    for step in range(_MOST_SEARCH_STEPS):
        if not len(active):
            break
        t, reach = distance[active], line.reaches[active]
        x, y = line.x[active] + t * line.dx, line.y[active] + t * line.dy
        maxima = np.tile(maximum.theta, (len(active), 1)), np.full(len(active), maximum.value)
        starts = [warm[active], *likelihood.other_starts(maxima[0])]
        starts += [maxima[0]] if step and len(starts) > 1 else []
        is_near = np.abs(t - warm_at[active]) < _NEARBY * t
        roots, theta = signed_roots(
            likelihood, likelihood.of_sample, maxima, (x, y, probability), starts, accuracy, is_near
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
        warm[active[near]], warm_at[active[near]] = theta[near], t[near]

        low, high, below, above = inner[active], outer[active], inner_excess[active], outer_excess[active]
        with np.errstate(all="ignore"):
            onward = np.minimum(t * np.clip(1.05 * (1 - excess / np.abs(roots)), min(1.1 + 0.3 * step, 3), 3), reach)
            distance[active] = np.where(np.isnan(high), onward, low + (high - low) * below / (below - above))
        done = np.where(np.isnan(high), t >= reach, (np.abs(excess) < precision) | (high - low < precision * t))
        found[active] = np.where(np.isnan(high), np.nan, distance[active])
        active = active[~done]
    # A search that has not closed in keeps to the safe side.
    found[active] = outer[active]
    return found, warm
