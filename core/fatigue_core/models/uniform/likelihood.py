"""The uniform model's likelihood.

As m falls, gamma and theta grow without bound, so the optimiser works on other slots. With u the centred and scaled
ln s, they are: mu = m times that scale; ln(1/b) at u = 0; and the location's value a0 and slope a1 there. Then

    z = (y − a)/b = [(y − a0)·w − a1·(w − 1)/mu] / b0,    w = exp(mu·u).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import WEIBULL
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives, Objective
from fatigue_core.estimation.region import Constraint, Region, between
from fatigue_core.estimation.starts import line_through
from fatigue_core.models.uniform.curve import NAMES, UniformCurve, unit_shift

M_RANGE = (0.01, 50.0)
M_TOO_LOW = tr(
    "The scatter does not grow as stress falls, so m is at its lower limit, and γ, θ and the cut-off life mean "
    "nothing by themselves. A straight line suits these data better."
)
M_TOO_HIGH = tr(
    "The curve bends so sharply that m is at its upper limit. A model with a fatigue limit suits these data better."
)
_NARROW = tr("The failures lie almost exactly on the curve, so the scatter is too small to trust. Test more specimens.")
_WIDE = tr("The lives scatter too widely for this model. Check the results.")


@dataclass(frozen=True, eq=False)
class UniformLikelihood(LogLikelihood):
    @cached_property
    def _shift(self) -> float:
        return unit_shift(self.problem.series)

    @cached_property
    def _scaling(self) -> Scaling:
        scaling = Scaling.of(np.log(self.problem.sample.x + self._shift))
        return Scaling(scaling.centre, max(scaling.spread, 0.02), scaling.lowest, scaling.highest)

    def _u(self, x: Floats) -> Floats:
        return self._scaling.scaled(np.log(np.maximum(x + self._shift, 1e-3)))

    def make_region(self) -> Region:
        fixed, scaling = self.problem.fixed, self._scaling
        equalities = [Constraint({0: 1}, fixed["m"] * scaling.spread)] if "m" in fixed else []
        equalities += (
            [Constraint({0: scaling.centre / scaling.spread, 1: -1}, math.log(fixed["c"]))] if "c" in fixed else []
        )
        # A fixed gamma or theta decides a1, and both decide a0 too. Those slots are then idle.
        equalities += [Constraint({slot: 1}, 0) for slot in (3, 2)[: 2 - len(self.problem.free(("gamma", "theta")))]]
        limits = between(0, M_RANGE[0] * scaling.spread, M_RANGE[1] * scaling.spread, "m", M_TOO_LOW, M_TOO_HIGH)
        return Region(4, equalities, limits + between(1, -math.log(10), -math.log(0.005), "c", _WIDE, _NARROW))

    def completed(self, theta: Floats) -> Floats:
        """With a0 and a1 as the fixed gamma and theta require."""
        fixed, scaling = self.problem.fixed, self._scaling
        mu, log_precision, a0, a1 = np.moveaxis(theta, -1, 0)
        if "theta" in fixed:
            a1 = -fixed["theta"] * mu * np.exp(-log_precision)
        if "gamma" in fixed:
            cut_off = fixed["gamma"] * np.exp(mu * scaling.centre / scaling.spread - log_precision)
            a0, a1 = (cut_off - a1 / mu, a1) if "theta" in fixed else (a0, mu * (cut_off - a0))
        return np.stack([mu, log_precision, a0, a1], axis=-1)

    def values(self, theta: Floats) -> dict[str, float]:
        mu, log_precision, a0, a1 = self.completed(theta).tolist()
        m = mu / self._scaling.spread
        c = math.exp(m * self._scaling.centre - log_precision)
        found = (m, c, (a0 + a1 / mu) / c, -a1 * math.exp(log_precision) / mu)
        return {name: self.problem.fixed.get(name, value) for name, value in zip(NAMES, found, strict=True)}

    def curve(self, theta: Floats) -> UniformCurve:
        return UniformCurve(self.values(theta), self._shift)

    def starts(self) -> Floats:
        sample, starts = self.problem.sample, []
        u = self._u(sample.x)
        # A fixed gamma ties the cut-off life to m, which leaves narrow ridges and several maxima.
        exponents = np.linspace(0.5, 48, 39) if "gamma" in self.problem.fixed else np.array([0.5, 3, 10, 30])
        for mu in exponents * self._scaling.spread:
            a0, a1, _ = line_through(-np.expm1(-mu * u) / mu, sample.y)
            spread = np.std((sample.y - a0 + a1 * np.expm1(-mu * u) / mu) * np.exp(mu * u))
            starts.append([mu, -math.log(max(float(spread), 0.05)), a0 - 0.4 * spread, a1])
        return np.array(starts)

    def objective(self, observations: Observations) -> Objective:
        survived, failed_by = observations.of_kind(SURVIVED), observations.of_kind(FAILED_BY)
        failed = ~survived & ~failed_by
        # Minus a Gumbel variable of largest values is one of smallest values.
        terms = ((failed, WEIBULL.log_density), (survived, WEIBULL.log_cdf), (failed_by, WEIBULL.log_survival))

        def plain(theta: Floats, sets: Indices) -> Derivatives:
            data = observations.taken(sets)
            u, weight = self._u(data.x), data.weight
            mu, log_precision, a0, a1 = theta.T[:, :, None]
            q, w, v = np.exp(log_precision), np.exp(mu * u), np.expm1(mu * u) / mu
            v1 = (u * w - v) / mu
            z = q * ((data.y - a0) * w - a1 * v)
            z_mu = q * ((data.y - a0) * u * w - a1 * v1)
            z_mu_mu = q * ((data.y - a0) * u * u * w - a1 * (u * u * w - 2 * v1) / mu)
            logs = np.zeros((3, *z.shape))
            for chosen, log_function in terms:
                logs[0][:, chosen], logs[1][:, chosen], logs[2][:, chosen] = log_function(-z[:, chosen])
            first, jacobian = -logs[1] * weight, np.stack([z_mu, z, -q * w, -q * v], axis=1)
            through_z = (jacobian @ first[:, :, None])[:, :, 0]
            hessian = (jacobian * (logs[2] * weight)[:, None]) @ jacobian.transpose(0, 2, 1)
            by_mu = (np.stack([z_mu_mu, -q * u * w, -q * v1], axis=1) @ first[:, :, None])[:, :, 0]
            hessian[:, 0, [0, 2, 3]] += by_mu
            hessian[:, 2:, 0] += by_mu[:, 1:]
            hessian[:, 1, :] += through_z
            hessian[:, [0, 2, 3], 1] += through_z[:, [0, 2, 3]]
            through_z[:, 0] += (weight * failed * u).sum(axis=1)
            through_z[:, 1] += (weight * failed).sum(axis=1)
            return (weight * (logs[0] + failed * (log_precision + mu * u))).sum(axis=1), through_z, hessian

        free = len(self.problem.free(("gamma", "theta"))) == 2
        return self.in_chunks(plain if free else self._through_completed(plain), 4 * len(observations.kinds))

    def _through_completed(self, objective: Objective) -> Objective:
        """The chain rule through `completed`: a complex step gives its Jacobian, and a difference its curvature."""
        step = 1e-6

        def jacobian(theta: Floats) -> Floats:
            return np.asarray(self.completed(theta[..., None, :] + 1e-30j * np.eye(4)).imag / 1e-30)

        def chained(theta: Floats, sets: Indices) -> Derivatives:
            value, gradient, hessian = objective(self.completed(theta), sets)
            here = jacobian(theta)
            change = (jacobian(theta[:, None] + step * np.eye(4)) - jacobian(theta[:, None] - step * np.eye(4))) / (
                2 * step
            )
            bend = np.einsum("spqk,sk->spq", change, gradient)
            return value, (here @ gradient[:, :, None])[:, :, 0], here @ hessian @ here.transpose(0, 2, 1) + bend

        return chained
