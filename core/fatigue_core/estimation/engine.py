"""Maximum likelihood for any structure: search, then judge each parameter."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fatigue_core.arrays import Floats
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.factors import Threshold, Values
from fatigue_core.estimation.identification import parameters_at_limits, standard_errors
from fatigue_core.estimation.likelihood import Likelihood
from fatigue_core.estimation.optimiser import Peak, maximise
from fatigue_core.estimation.region import Constraint, Region
from fatigue_core.estimation.structure import Structure, StructureCurve
from fatigue_core.estimation.thresholds import Unresolved, settle
from fatigue_core.notices import CannotFit
from fatigue_core.problem import Problem


@dataclass(frozen=True, eq=False)
class Maximum:
    curve: StructureCurve
    parameters: dict[str, Estimate]
    log_likelihood: float | None
    # For thresholds that the data only bracket: the bracket in log10 stress, by the name of mu.
    brackets: dict[str, tuple[float, float]] = field(default_factory=dict)


def not_converged() -> CannotFit:
    return CannotFit(
        "The fit did not settle on one answer, so no curve is shown. Check the results and any fixed parameters, "
        "add specimens, or try a simpler model."
    )


def given(structure: Structure, values: Values) -> Maximum:
    """The curve of a model whose parameters are all fixed, with no data."""
    parameters = {name: Estimate(values[name], Status.FIXED) for name in structure.names}
    return Maximum(StructureCurve(structure, values), parameters, None)


class Search:
    """One structure on one sample. `couplings` are limits that span factors, in slots of the whole θ."""

    def __init__(
        self, structure: Structure, problem: Problem, modes: Sequence[str], couplings: Sequence[Constraint] = ()
    ) -> None:
        self._structure, self._problem = structure, problem
        self.likelihood = Likelihood(structure, problem.sample, modes, problem.checkpoint)
        self.frame = self.likelihood.frame
        pins, limits = [], list(couplings)
        for factor, span in zip(structure.factors, structure.spans, strict=True):
            pins += _moved(factor.pins(problem.fixed, self.frame), span.start)
            limits += _moved(factor.limits(self.frame), span.start)
        self.region = Region(structure.size, pins, limits)

    def climb(self, starts: Floats) -> Peak:
        peak = maximise(self.likelihood, starts, self.region, self._problem.checkpoint)
        if peak is None:
            raise not_converged()
        return peak

    def improve(self, peak: Peak, starts: Floats) -> Peak:
        """The higher of this peak and the best that further starts reach."""
        other = maximise(self.likelihood, starts, self.region, self._problem.checkpoint) if len(starts) else None
        return other if other and other.value > peak.value + 1e-6 else peak

    def judge(self, peak: Peak) -> Maximum:
        structure, fixed = self._structure, self._problem.fixed
        peak, unresolved = self._settle_thresholds(peak)
        errors = standard_errors(peak, self.region)
        values: dict[str, float] = {}
        flat: dict[str, str] = {}
        for factor, span in zip(structure.factors, structure.spans, strict=True):
            values |= factor.values(peak.theta[span], self.frame)
            if factor.names[0] in unresolved:
                found = unresolved[factor.names[0]]
                flat |= dict.fromkeys(found.parameters, found.note)
            else:
                flat |= dict.fromkeys(factor.flat_parameters(errors[span], peak.theta[span]), factor.advice())
        given_values = {name: fixed[name] for name in values if name in fixed}
        parameters = (
            {name: Estimate(value) for name, value in values.items()}
            | parameters_at_limits(peak, self.region, values)
            | {name: Estimate(values[name], Status.NOT_IDENTIFIED, note) for name, note in flat.items()}
            | {name: Estimate(value, Status.FIXED) for name, value in given_values.items()}
        )
        brackets = {name: found.bracket for name, found in unresolved.items() if name in found.parameters}
        return Maximum(StructureCurve(structure, values | given_values), parameters, peak.value, brackets)

    def _settle_thresholds(self, peak: Peak) -> tuple[Peak, dict[str, Unresolved]]:
        problem, unresolved = self._problem, {}
        # Last first: a fatigue limit must be out of the way before the transition above it can move.
        for factor, span in zip(self._structure.factors[::-1], self._structure.spans[::-1], strict=True):
            if not isinstance(factor, Threshold):
                continue
            found = settle(factor, span, peak, self.likelihood, self.region, problem)
            if found:
                unresolved[factor.names[0]] = found
                with np.errstate(all="ignore"):
                    value, gradient, hessian = self.likelihood(found.theta[None])
                peak = Peak(found.theta, float(value[0]), gradient[0], hessian[0])
        return peak, unresolved


def _moved(constraints: list[Constraint], offset: int) -> list[Constraint]:
    if not offset:
        return constraints
    return [
        replace(constraint, weights={slot + offset: weight for slot, weight in constraint.weights.items()})
        for constraint in constraints
    ]
