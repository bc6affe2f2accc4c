"""The log-likelihood of any structure, and what its maximum says about each parameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.estimation.estimates import Estimate, Status, standard_errors, with_statuses
from fatigue_core.estimation.factors import Factor, Line, Scaling, Threshold, Values
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.observations import Observations
from fatigue_core.estimation.optimiser import Maximum, Objective
from fatigue_core.estimation.region import Constraint, Region
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure import Structure, StructureCurve
from fatigue_core.estimation.structure_derivatives import StructureDerivatives
from fatigue_core.estimation.thresholds import Unresolved, settle

# Of the slope k of one line through all specimens.
_LEAST_SLOPE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class StructureFit:
    curve: StructureCurve
    parameters: dict[str, Estimate]
    ml_fit: MaximumLikelihoodFit | None
    # For thresholds that the data only bracket: the bracket in log10 stress, by the name of mu.
    brackets: dict[str, tuple[float, float]] = field(default_factory=dict)


def given(structure: Structure, values: Values) -> StructureFit:
    """The curve of a model whose parameters are all fixed, with no data."""
    parameters = {name: Estimate(values[name], Status.FIXED) for name in structure.names}
    return StructureFit(StructureCurve(structure, values), parameters, None)


@dataclass(frozen=True, eq=False)
class StructureLikelihood(LogLikelihood):
    """One structure on one sample. `couplings` are limits that span factors, in slots of the whole θ."""

    structure: Structure
    couplings: Sequence[Constraint] = ()

    @cached_property
    def scaling(self) -> Scaling:
        return Scaling.of(self.problem.sample.x)

    def _parts(self) -> list[tuple[Factor, slice]]:
        return list(zip(self.structure.factors, self.structure.spans, strict=True))

    def make_region(self) -> Region:
        equalities, limits = [], list(self.couplings)
        for factor, span in self._parts():
            equalities += _moved(factor.equalities(self.problem.fixed, self.scaling), span.start)
            limits += _moved(factor.limits(self.scaling), span.start)
        return Region(self.structure.size, equalities, limits)

    def objective(self, observations: Observations) -> Objective:
        likelihood = StructureDerivatives(self.structure, self.scaling, observations)
        return self.in_chunks(likelihood, likelihood.size)

    def values(self, theta: Floats) -> dict[str, float]:
        found = [factor.values(theta[span], self.scaling) for factor, span in self._parts()]
        return {name: self.problem.fixed.get(name, value) for each in found for name, value in each.items()}

    def curve(self, theta: Floats) -> StructureCurve:
        return StructureCurve(self.structure, self.values(theta))

    def other_starts(self, theta: Floats) -> list[Floats]:
        """With blurred thresholds among the tested levels: a sharp or distant one has no gradient."""
        blurred = theta.copy()
        for factor, span in self._parts():
            if isinstance(factor, Threshold):
                blurred[:, span.start] = np.clip(theta[:, span.start], -1.3, 1.3)
                blurred[:, span.stop - 1] = np.maximum(theta[:, span.stop - 1] + 0.7, -1.5)
        return [] if np.array_equal(blurred, theta) else [blurred]

    def assumptions(self, theta: Floats) -> list[Constraint]:
        """A rare mode's line could be all but upright, and such a mode would cause failures at any stress."""
        lines, sample = [(each, span) for each, span in self._parts() if isinstance(each, Line)], self.problem.sample
        # Across a threshold, one line through all specimens says nothing of the slopes.
        if len(lines) < 2 or any(isinstance(each, Threshold) for each in self.structure.factors):
            return []
        pooled, limits = -line_through(self.scaling.scaled(sample.x), sample.y)[1], []
        for line, span in lines:
            if (least := min(_LEAST_SLOPE_SHARE * pooled, -theta[span.start + 1] / 2)) > 0:
                reason = tr(
                    "The tests leave the slope of the {line} open, and k is taken to be at least {k:2}. Test lower, or "
                    "fix that slope.",
                    line=line.label,
                    k=float(least / self.scaling.spread),
                )
                limits.append(Constraint({span.start + 1: -1}, least, reason=reason))
        return limits

    def plausible(self, theta: Floats) -> Floats:
        theta = theta.copy()
        for factor, span in self._parts():
            least = math.log(0.1) if isinstance(factor, Line) else Threshold.slots_of(0, 0.008, self.scaling)[1]
            if factor.names[-1] not in self.problem.fixed and isinstance(factor, Line | Threshold):
                theta[span.stop - 1] = max(theta[span.stop - 1], least)
        return theta

    def identify(self, maximum: Maximum) -> StructureFit:
        maximum, unresolved = self._settle_thresholds(maximum)
        errors, values = standard_errors(maximum, self.region), self.values(maximum.theta)
        flat: dict[str, str] = {}
        for factor, span in self._parts():
            if factor.names[0] in unresolved:
                found = unresolved[factor.names[0]]
                flat |= dict.fromkeys(found.parameters, found.note)
            elif names := factor.flat_parameters(errors[span], maximum.theta[span]):
                flat |= dict.fromkeys(names, factor.advice())
        parameters = with_statuses(values, maximum, self.region, flat, self.problem.fixed)
        brackets = {name: found.bracket for name, found in unresolved.items() if name in found.parameters}
        return StructureFit(
            StructureCurve(self.structure, values), parameters, MaximumLikelihoodFit(self, maximum), brackets
        )

    def _settle_thresholds(self, maximum: Maximum) -> tuple[Maximum, dict[str, Unresolved]]:
        unresolved = {}
        # Last first: a fatigue limit must be out of the way before the transition above it can move.
        for factor, span in self._parts()[::-1]:
            if isinstance(factor, Threshold) and (found := settle(factor, span, maximum, self, self.scaling)):
                unresolved[factor.names[0]] = found
                value, gradient, hessian = self.evaluate(found.theta[None])
                maximum = Maximum(found.theta, float(value[0]), gradient[0], hessian[0])
        return maximum, unresolved


def _moved(constraints: list[Constraint], offset: int) -> list[Constraint]:
    if not offset:
        return constraints
    return [
        replace(constraint, weights={slot + offset: weight for slot, weight in constraint.weights.items()})
        for constraint in constraints
    ]
