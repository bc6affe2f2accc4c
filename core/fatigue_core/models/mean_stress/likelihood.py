"""The log-likelihood of a line, with or without a fatigue limit, over an equivalent amplitude that has a parameter.

The slots are those of the Wöhler line, and then the form's parameter.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.estimation.estimates import Estimate, Status, standard_errors, with_statuses
from fatigue_core.estimation.factors import Line, Scaling, Threshold
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives, Maximum, Objective
from fatigue_core.estimation.region import Constraint, Region, between
from fatigue_core.estimation.structure import Structure, StructureCurve, Term, single_line
from fatigue_core.estimation.structure_likelihood import StructureFit, StructureLikelihood
from fatigue_core.models.lines import LIMIT, LINE_LABEL
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.mean_stress.forms import Form
from fatigue_core.models.stress_ratio import RATIO

LINE = Line(("a", "b", "sigma"), LINE_LABEL)
REVERSED_LIMIT = replace(LIMIT, label=tr("fatigue limit at R = −1"))
WITHOUT_LIMIT = single_line(LINE)
WITH_LIMIT = Structure(
    (LINE, REVERSED_LIMIT),
    {"": {0: Term.DENSITY, 1: Term.CDF}},
    ({0: Term.SURVIVAL, 1: Term.CDF}, {1: Term.SURVIVAL}),
)
# A slot of 1 is this much of gamma or M, which then moves the fit about as much as the other slots do.
VALUE_SPREAD = 0.25
# A standard error of gamma or M that spans their whole range.
_VAGUE = 0.5


@dataclass(frozen=True, eq=False)
class RatioLikelihood(LogLikelihood):
    """`guess` is a value of the form's parameter near the estimate, at which the stresses are scaled."""

    structure: Structure
    form: Form
    guess: float

    def _at_reversed(self, value: float) -> StructureLikelihood:
        """Of the same specimens at their equivalent amplitudes."""
        sample = self.problem.sample
        moved = replace(sample, x=self.form.equivalent(sample.x, sample.inputs[RATIO.name], value))
        return StructureLikelihood(replace(self.problem, sample=moved), self.modes, self.structure)

    @cached_property
    def plain(self) -> StructureLikelihood:
        return self._at_reversed(self.guess)

    def make_region(self) -> Region:
        scaling, fixed, slot = self.plain.scaling, self.problem.fixed, self.structure.size
        equalities, limits = [], []
        for factor, span in zip(self.structure.factors, self.structure.spans, strict=True):
            equalities += [_moved(each, span.start) for each in factor.equalities(fixed, scaling)]
            limits += [_moved(each, span.start) for each in factor.limits(scaling)]
        parameter = self.form.parameter
        if parameter is None or parameter.name in fixed:
            value = fixed[parameter.name] if parameter else 0.0
            return Region(slot + 1, [*equalities, Constraint({slot: 1}, value / VALUE_SPREAD)], limits)
        note = tr(
            "{name} is at the end of its range: the mean stress acts otherwise than this form allows. Check R and "
            "whether the stresses are amplitudes, ranges or maxima, or try another form.",
            name=parameter.name,
        )
        return Region(slot + 1, equalities, limits + between(slot, 0, 1 / VALUE_SPREAD, parameter.name, note))

    def _value(self, theta: Floats) -> float:
        return min(max(float(theta[-1]) * VALUE_SPREAD, 0.0), 1.0)

    def values(self, theta: Floats) -> dict[str, float]:
        parameter, values = self.form.parameter, self.plain.values(theta)
        own = {parameter.name: self.problem.fixed.get(parameter.name, self._value(theta))} if parameter else {}
        return {name: values[name] for name in LINE.names} | own | values

    def curve(self, theta: Floats) -> RatioCurve:
        at_reversed = StructureCurve(self.structure, self.values(theta))
        return RatioCurve(at_reversed, self.form, self._value(theta), self.problem.options["ratio"])

    def other_starts(self, theta: Floats) -> list[Floats]:
        return self.plain.other_starts(theta)

    def plausible(self, theta: Floats) -> Floats:
        return self.plain.plausible(theta)

    def identify(self, maximum: Maximum) -> StructureFit:
        """A limit that the levels cannot resolve is settled as for a Wöhler line, on the equivalent amplitudes."""
        held = self._at_reversed(self._value(maximum.theta))
        found = held.identify(maximum_at(held, _slots(self.values(maximum.theta), held.scaling)))
        maximum = maximum_at(self, np.append(_slots(found.curve.values, self.plain.scaling), maximum.theta[-1]))
        flat = {name: each.note for name, each in found.parameters.items() if each.status is Status.NOT_IDENTIFIED}
        if self.form.parameter and standard_errors(maximum, self.region)[-1] * VALUE_SPREAD > _VAGUE:
            flat[self.form.parameter.name] = tr(
                "The tests do not determine {name}, so the curves are a guess away from the tested ratios. Test at a "
                "ratio far from these, or fix it.",
                name=self.form.parameter.name,
            )
        values = self.values(maximum.theta)
        parameters: dict[str, Estimate] = with_statuses(values, maximum, self.region, flat, self.problem.fixed)
        curve = StructureCurve(self.structure, values)
        return StructureFit(curve, parameters, MaximumLikelihoodFit(self, maximum), found.brackets)

    def objective(self, observations: Observations) -> Objective:
        survived, failed_by = observations.of_kind(SURVIVED), observations.of_kind(FAILED_BY)
        failed, scaling, size = ~survived & ~failed_by, self.plain.scaling, self.structure.size + 1
        ratios = np.nan_to_num(observations.inputs[RATIO.name], nan=self.problem.options["ratio"])
        observations, has_limit = replace(observations, inputs={RATIO.name: ratios}), self.structure is WITH_LIMIT

        def objective(theta: Floats, sets: Indices) -> Derivatives:
            # Axes: [start, specimen]; the Jacobians of the two z have the slot between them.
            data, (location, slope, log_scale, *limit, slot) = observations.taken(sets), theta.T[..., None]
            ratio, value, per_life = data.inputs[RATIO.name], slot * VALUE_SPREAD, np.exp(-log_scale)
            u = scaling.scaled(self.form.equivalent(data.x, ratio, value) + 0 * slot)
            rate, bend = self.form.rates(ratio, value)
            rate, bend = rate * VALUE_SPREAD / scaling.spread, bend * VALUE_SPREAD**2 / scaling.spread
            z, of_life = (data.y - location - slope * u) * per_life, np.zeros((len(theta), size, u.shape[1]))
            of_life[:, 0], of_life[:, 1], of_life[:, 2] = -per_life, -u * per_life, -z
            of_life[:, -1] = -slope * rate * per_life
            per_stress = np.exp(-limit[1]) if has_limit else np.zeros(())
            w = (u - limit[0]) * per_stress if has_limit else None
            logs = _log_terms(z, w, failed, survived, failed_by) * data.weight
            gradient, hessian = _through(of_life, logs[1], logs[2], 2)
            across = (logs[1] * -rate * per_life).sum(axis=1)
            hessian[:, 1, -1] += across
            hessian[:, -1, 1] += across
            hessian[:, -1, -1] += (logs[1] * -slope * bend * per_life).sum(axis=1)
            if w is not None:
                of_limit = np.zeros_like(of_life)
                of_limit[:, 3], of_limit[:, 4], of_limit[:, -1] = -per_stress, -w, rate * per_stress
                more_gradient, more_hessian = _through(of_limit, logs[3], logs[4], 4)
                mixed = (of_life * logs[5][:, None]) @ of_limit.swapaxes(1, 2)
                gradient, hessian = gradient + more_gradient, hessian + more_hessian + mixed + mixed.swapaxes(1, 2)
                hessian[:, -1, -1] += (logs[3] * bend * per_stress).sum(axis=1)
            failures = data.weight[:, failed].sum(axis=1)
            gradient[:, 2] -= failures
            return logs[0].sum(axis=1) - failures * log_scale[:, 0], gradient, hessian

        return self.in_chunks(objective, 2 * len(observations.kinds))


def _log_terms(z: Floats, w: Floats | None, failed: Flags, survived: Flags, failed_by: Flags) -> Floats:
    """Each specimen's log-likelihood, and its derivatives by z, z·z, w, w·w and z·w. w is the limit's variable."""
    logs = np.zeros((3 if w is None else 6, *z.shape))
    for chosen, terms in ((failed, NORMAL.log_density), (survived, NORMAL.log_survival), (failed_by, NORMAL.log_cdf)):
        if chosen.any():
            logs[0][:, chosen], logs[1][:, chosen], logs[2][:, chosen] = terms(z[:, chosen])
    if w is None:
        return logs
    above, logs[3], logs[4] = NORMAL.log_cdf(w)
    logs[0] += above
    if survived.any():
        z, w, above = z[:, survived], w[:, survived], above[:, survived]
        total = np.logaddexp(logs[0][:, survived], NORMAL.log_survival(w)[0])
        of_z, of_w = NORMAL.log_density(z)[0], NORMAL.log_density(w)[0]
        by_z, by_w = -np.exp(of_z + above - total), -np.exp(of_w + NORMAL.log_cdf(z)[0] - total)
        both = -np.exp(of_z + of_w - total) - by_z * by_w
        logs[:, :, survived] = total, by_z, -by_z * (z + by_z), by_w, -by_w * (w + by_w), both
    return logs


def _through(jacobian: Floats, first: Floats, second: Floats, scale: int) -> tuple[Floats, Floats]:
    """Gradient and Hessian by way of one standard variable, whose derivatives by the slot of its ln `scale` are minus
    its own first ones."""
    gradient = (jacobian @ first[..., None])[..., 0]
    hessian = (jacobian * second[:, None]) @ jacobian.swapaxes(1, 2)
    hessian[:, scale] -= gradient
    hessian[:, :, scale] -= gradient
    hessian[:, scale, scale] += gradient[:, scale]
    return gradient, hessian


def _moved(constraint: Constraint, offset: int) -> Constraint:
    return replace(constraint, weights={slot + offset: weight for slot, weight in constraint.weights.items()})


def _slots(values: Mapping[str, float], scaling: Scaling) -> Floats:
    a, b, sigma = LINE.coefficients(values)
    limit = Threshold.slots_of(values["mu_limit"], values["sigma_limit"], scaling) if "mu_limit" in values else ()
    return np.array([a + b * scaling.centre, b * scaling.spread, math.log(sigma), *limit])


def maximum_at(likelihood: LogLikelihood, theta: Floats) -> Maximum:
    value, gradient, hessian = likelihood.evaluate(theta[None])
    return Maximum(theta, float(value[0]), gradient[0], hessian[0])
