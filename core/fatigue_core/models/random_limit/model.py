"""The random-limit model's declaration, fit and results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from fatigue_core.data.language import localised
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates, standard_errors, with_statuses
from fatigue_core.estimation.families import FAMILIES
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.optimiser import maximise_each
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.contract import Model, Quantity, Solution
from fatigue_core.models.declaration import Parameter
from fatigue_core.models.lines import DISTRIBUTION, require_failures, require_falling_life
from fatigue_core.models.random_limit.integral import NAMES, RandomLimitCurve
from fatigue_core.models.random_limit.likelihood import NO_LIMIT, RandomLimitLikelihood

# Half the 95 % point of χ² with one degree of freedom.
_SIGNIFICANT = 1.92


@dataclass(frozen=True, eq=False, kw_only=True)
class _RandomLimitSolution(Solution):
    curve: RandomLimitCurve

    @property
    def _limit_seen(self) -> bool:
        return bool(localised(self.parameters["mu_limit"].note) != localised(NO_LIMIT))

    def quantities(self) -> list[Quantity]:
        exponent = self.quantity_of("beta1", tr("Exponent above the limit"), convert=abs)
        if not self._limit_seen:
            return [Quantity(tr("Fatigue limit"), "stress", None, bracket=(0, math.inf)), exponent]
        # The location is the median of a lognormal limit, and the 63 % point of a Weibull one.
        low, central = (tr("Fatigue limit, {p:% 2} fail", p=p) for p in (0.1, float(self.curve.limit_family.cdf(0.0))))
        return [
            Quantity(low, "stress", math.exp(self.curve.limit(0.1)), ("mu_limit", "sigma_limit")),
            self.quantity_of("mu_limit", central, "stress", math.exp),
            exponent,
        ]

    def details(self) -> dict[str, Any]:
        probabilities = self.problem.series.analysis.probabilities if self._limit_seen else ()
        return {"fatigue_limit": [{"probability": p, "stress": math.exp(self.curve.limit(p))} for p in probabilities]}

    def conclusions(self) -> list[Notice]:
        sample = self.problem.sample
        if not len(sample) or sample.runouts or not self._limit_seen or "mu_limit" in self.problem.fixed:
            return []
        text = tr("No specimen ran out, so the fatigue limit rests on the bend of the curve alone. Confirm it by test.")
        return [Notice("limit_from_curvature", text)]


class RandomLimit(Model):
    id = "random-limit"
    name = tr("Random fatigue limit")
    use = tr("For a curve that bends smoothly into a fatigue limit, with scatter that grows near it.")
    equation = (
        tr("ln N = β_{0} + β_{1}·ln(S − γ) + σ·ε   for S > γ"),
        tr("ln γ, the logarithm of the specimen’s own limit, has location μ_{limit} and scale σ_{limit}"),
    )
    source = tr("Pascual and Meeker (1999), the random fatigue-limit model.")
    options = (
        DISTRIBUTION,
        replace(
            DISTRIBUTION,
            name="limit_distribution",
            label=tr("Limit scatter"),
            help=tr("How the specimens' limits scatter."),
        ),
    )

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            Parameter("beta0", tr("Intercept of ln N"), scaling="intercept", slope="beta1", base=math.e),
            Parameter("beta1", tr("Slope of ln N over ln(S − γ)"), (-1000.0, -0.001), role="slope"),
            Parameter("sigma", tr("Scatter of ln N for a given limit"), (1e-4, 100.0), role="scatter"),
            Parameter(
                "mu_limit",
                tr("Location of the fatigue limit, ln"),
                (-40.0, 40.0),
                "log-stress",
                base=math.e,
                aim="limit",
            ),
            Parameter("sigma_limit", tr("Scatter of the fatigue limit, ln"), (1e-5, 5.0)),
        ]

    def solve(self, problem: Problem) -> Solution:
        ml_fit = None
        if len(problem.sample) or problem.free(NAMES):
            parameters, ml_fit = _fit(problem)
        else:
            parameters = plain_estimates({name: problem.fixed[name] for name in NAMES}, problem.fixed)
        families = (FAMILIES[problem.options[name]] for name in ("distribution", "limit_distribution"))
        curve = RandomLimitCurve({name: each.value or 0.0 for name, each in parameters.items()}, *families)
        return _RandomLimitSolution(problem=problem, parameters=parameters, curve=curve, ml_fit=ml_fit)


def _fit(problem: Problem) -> tuple[dict[str, Estimate], MaximumLikelihoodFit]:
    sample = problem.sample
    require_failures(problem, max(len(problem.free(NAMES)), 1), tr("for a random fatigue limit"))
    needed, levels = len(problem.free(("beta0", "beta1", "mu_limit"))), sample.count_levels(sample.failed)
    if levels < min(needed, 2) or len(sample.levels) < needed:
        raise CannotFit(
            tr(
                "A curve that bends needs {needed} stress levels, with failures on two of them. Test on more levels, "
                "fix the slope and the location of the limit, or choose the straight line.",
                needed=needed,
            )
        )
    if "beta1" not in problem.fixed:
        require_falling_life(problem)
    likelihood = RandomLimitLikelihood(problem, [""] * len(sample))
    maximum = likelihood.search(likelihood.starts())
    errors = standard_errors(maximum, likelihood.region)
    flat = {
        name: tr(
            "The data do not determine {name}. Test more specimens, both at high stress and near the limit.", name=name
        )
        for name, error in zip(NAMES, errors, strict=True)
        if error > 100
    }
    parameters = with_statuses(likelihood.values(maximum.theta), maximum, likelihood.region, flat, problem.fixed)
    if "mu_limit" not in problem.fixed:
        straight = likelihood.fixing("mu_limit", likelihood.lowest_limit)
        rough = straight.objective(straight.observations, order=3)
        _, without = maximise_each(rough, straight.starts()[:1], straight.region, problem.checkpoint, 1e-2, 14)
        if maximum.value - without[0] < _SIGNIFICANT:
            for name in problem.free(NAMES[3:]):
                parameters[name] = Estimate(parameters[name].value, Status.NOT_IDENTIFIED, NO_LIMIT)
    return parameters, MaximumLikelihoodFit(likelihood, maximum)
