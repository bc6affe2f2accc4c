"""The random-limit likelihood, with its derivatives taken under the integral.

The slots are ln N at a central ln(S − γ), beta1, ln sigma, the centred and scaled mu_limit, and ln sigma_limit.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import FAMILIES, Family, LogTerms
from fatigue_core.estimation.least_squares import regress
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives, Maximum, Objective, maximise_each
from fatigue_core.estimation.region import Constraint, Region, between
from fatigue_core.models.random_limit.integral import LN10, NAMES, RandomLimitCurve, nodes

NO_LIMIT = tr(
    "The data show no fatigue limit: a straight line describes them about as well. Do not quote this limit; test at "
    "lower stresses to find one."
)
_FLAT = tr("Life hardly falls with stress above the limit, so β₁ is at the end of its range. Try a simpler model.")
_STEEP = tr("The curve is almost level, so β₁ is at the end of its range. Test over a wider range of stress.")
_ONE_SOURCE = tr(
    "The data cannot tell the scatter of life from that of the limit: one is at its smallest value, and the other "
    "carries it all. Test more specimens, both at high stress and near the limit."
)
_WIDE = tr("The scatter is at the largest value allowed. Check the results, or try a simpler model.")
# The lowest limit allowed, below the lowest tested stress, in natural logarithms.
_LIMIT_REACH = 5.0


@dataclass(frozen=True, eq=False)
class RandomLimitLikelihood(LogLikelihood):
    @property
    def resamples(self) -> int:
        return 119

    @cached_property
    def _scaling(self) -> Scaling:
        scaling = Scaling.of(LN10 * self.problem.sample.x)
        return Scaling(scaling.centre, max(scaling.spread, 0.1), scaling.lowest, scaling.highest)

    @property
    def _central_excess(self) -> float:
        return self._scaling.centre + math.log(min(1.5 * self._scaling.spread, 0.7))

    @property
    def _families(self) -> tuple[Family, Family]:
        return FAMILIES[self.problem.options["distribution"]], FAMILIES[self.problem.options["limit_distribution"]]

    @property
    def lowest_limit(self) -> float:
        return self._scaling.lowest - _LIMIT_REACH

    def make_region(self) -> Region:
        fixed, scaling = self.problem.fixed, self._scaling
        equalities = {
            "beta0": lambda value: Constraint({0: 1, 1: -self._central_excess}, value),
            "beta1": lambda value: Constraint({1: 1}, value),
            "sigma": lambda value: Constraint({2: 1}, math.log(value)),
            "mu_limit": lambda value: Constraint({3: 1}, float(scaling.scaled(value))),
            "sigma_limit": lambda value: Constraint({4: 1}, math.log(value)),
        }
        low, high = (float(scaling.scaled(mu)) for mu in (self.lowest_limit, scaling.highest + 1))
        limits = [
            *between(1, -200, -0.05, "beta1", _STEEP, _FLAT),
            *between(2, math.log(0.02), math.log(12), "sigma", _ONE_SOURCE, _WIDE),
            *between(3, low, high, "mu_limit", NO_LIMIT, _WIDE),
            *between(4, math.log(0.002), math.log(1.5), "sigma_limit", _ONE_SOURCE, _WIDE),
        ]
        return Region(5, [equalities[name](fixed[name]) for name in NAMES if name in fixed], limits)

    def _natural(self, theta: Floats) -> Floats:
        location, beta1, log_sigma, mu, log_spread = theta.T
        mu = self._scaling.centre + mu * self._scaling.spread
        return np.array([location - beta1 * self._central_excess, beta1, np.exp(log_sigma), mu, np.exp(log_spread)])

    def values(self, theta: Floats) -> dict[str, float]:
        found = zip(NAMES, self._natural(theta).tolist(), strict=True)
        return {name: self.problem.fixed.get(name, value) for name, value in found}

    def curve(self, theta: Floats) -> RandomLimitCurve:
        return RandomLimitCurve(self.values(theta), *self._families)

    def starts(self) -> Floats:
        """For limits from just under the lowest failure to far below, each with its own regression."""
        sample, scaling, starts = self.problem.sample, self._scaling, []
        stress, log_life = 10 ** sample.x[sample.failed], LN10 * sample.y[sample.failed]
        for gap, less, width in ((0.15, -0.2, 0.05), (0.4, -1.0, 0.25), (1.2, -0.2, 0.1), (4.0, -0.7, 0.3)):
            mu = self.problem.fixed.get("mu_limit", math.log(stress.min()) - gap * scaling.spread)
            excess = np.log(np.maximum(stress - math.exp(mu), 0.02 * stress)) - self._central_excess
            line = regress(
                excess, log_life, slope=self.problem.fixed.get("beta1", None if np.ptp(excess) > 0 else -3.0)
            )
            scatter = math.log(max(float(np.std(log_life - line.slope * excess)), 0.1))
            log_width = math.log(width * scaling.spread)
            starts.append([line.intercept, line.slope, scatter + less, float(scaling.scaled(mu)), log_width])
        return np.array(starts)

    def search(self, starts: Floats) -> Maximum:
        """All starts run with a coarse rule for the integral, and the best one finishes with the fine rule."""
        rough = self.objective(self.observations, order=3)
        ends, log_likelihoods = maximise_each(rough, starts, self.region, self.problem.checkpoint, 1e-3, 14)
        return self.maximise(ends[[log_likelihoods.argmax()]])

    def objective(self, observations: Observations, order: int | None = None) -> Objective:
        survived, failed_by = observations.of_kind(SURVIVED), observations.of_kind(FAILED_BY)
        kinds = {"": ~survived & ~failed_by, SURVIVED: survived, FAILED_BY: failed_by}
        # Simulated campaigns need less precision than the real one.
        points = order or (3 if len(observations) > 1 and len(observations.kinds) > 1 else 6)

        def objective(theta: Floats, sets: Indices) -> Derivatives:
            data = observations.taken(sets)
            parts = [
                self._part(
                    theta, kind, LN10 * data.x[:, chosen], LN10 * data.y[:, chosen], data.weight[:, chosen], points
                )
                for kind, chosen in kinds.items()
                if chosen.any()
            ]
            value, gradient, hessian = (np.sum(pieces, axis=0) for pieces in zip(*parts, strict=True))
            return value, gradient, hessian

        return self.in_chunks(objective, 20 * points * len(observations.kinds))

    def _part(
        self, theta: Floats, kind: str, log_stress: Floats, log_life: Floats, count: Floats, order: int
    ) -> Derivatives:
        """For specimens with one kind of outcome. Axes are [start, specimen, node]."""
        life, limit = self._families
        natural = self._natural(theta)
        at = nodes(log_stress, log_life, natural[:, :, None], life, limit, order)
        beta0, beta1, sigma, mu, spread = natural[:, :, None, None]
        excess, z_limit = at.excess, (at.limit - mu) / spread
        z_life = (log_life[..., None] - beta0 - beta1 * excess) / sigma
        of_life = {"": life.log_density, SURVIVED: life.log_survival, FAILED_BY: life.log_cdf}[kind](z_life)
        of_limit = limit.log_density(z_limit)
        log_node = of_life[0] + of_limit[0] + np.log(at.weight + 1e-300) - np.log(spread)
        is_density: Floats | float = 1.0
        if kind:
            # The limits that decide the outcome alone make one more node.
            z_tail = ((at.last if kind == SURVIVED else at.first)[..., None] - mu) / spread
            tail = (limit.log_survival if kind == SURVIVED else limit.log_cdf)(z_tail)
            nothing = np.zeros(z_tail.shape)
            log_node, z_limit = np.concatenate([log_node, tail[0]], -1), np.concatenate([z_limit, z_tail], -1)
            excess, z_life = np.concatenate([excess, nothing], -1), np.concatenate([z_life, nothing], -1)
            of_life, of_limit = _appended(of_life, (nothing,) * 3), _appended(of_limit, tail)
            is_density = np.append(np.ones(log_node.shape[-1] - 1), 0.0)
        else:
            log_node += math.log(LN10) - np.log(sigma)
        largest = log_node.max(axis=-1, keepdims=True)
        share = np.exp(log_node - largest)
        total = share.sum(axis=-1, keepdims=True)
        share /= total
        weight = (share * count[..., None]).reshape(len(theta), 1, -1)

        # As in the structure likelihood: minus the derivatives of z, the scores, and their covariance over nodes.
        jacobian = np.empty((len(theta), 5, *share.shape[1:]))
        jacobian[:, 0], jacobian[:, 1], jacobian[:, 2] = 1 / sigma, (excess - self._central_excess) / sigma, z_life
        jacobian[:, 3], jacobian[:, 4] = self._scaling.spread / spread, z_limit
        score, hessian = np.empty_like(jacobian), np.zeros((len(theta), 5, 5))
        for slots, (_, first, second) in ((slice(0, 3), of_life), (slice(3, 5), of_limit)):
            np.multiply(jacobian[:, slots], -first[:, None], out=score[:, slots])
            own = jacobian[:, slots].reshape(len(theta), -1, weight.shape[-1])
            curvature = weight * np.broadcast_to(second, share.shape).reshape(weight.shape)
            hessian[:, slots, slots] = (own * curvature) @ own.transpose(0, 2, 1)
        through_z = (score.reshape(len(theta), 5, -1) @ weight.transpose(0, 2, 1))[:, :, 0]
        for scale, others in ((2, slice(0, 2)), (4, slice(3, 4))):
            hessian[:, scale, scale] -= through_z[:, scale]
            hessian[:, scale, others] -= through_z[:, others]
            hessian[:, others, scale] -= through_z[:, others]
        score[:, 2] -= not kind
        score[:, 4] -= is_density
        mean = np.einsum("spnq,snq->spn", score, share)
        flat = score.reshape(len(theta), 5, -1)
        hessian += (flat * weight) @ flat.transpose(0, 2, 1) - (mean * count[:, None]) @ mean.transpose(0, 2, 1)
        return ((largest + np.log(total))[..., 0] * count).sum(axis=1), (mean * count[:, None]).sum(axis=2), hessian


def _appended(terms: LogTerms, more: LogTerms) -> LogTerms:
    value, first, second = (
        np.concatenate([np.broadcast_to(own, terms[0].shape), np.asarray(other)], -1)
        for own, other in zip(terms, more, strict=True)
    )
    return value, first, second
