"""Bounds and intervals for one fit, by the method that its options ask for."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from fatigue_core.analysis.confidence.bounds import (
    FormulaBound,
    LikelihoodRatioBound,
    LowestBound,
    PercentileBound,
)
from fatigue_core.analysis.confidence.calibration import CalibratedBound
from fatigue_core.analysis.confidence.derived import critical_root, derived_interval
from fatigue_core.analysis.confidence.intervals import ParameterProfile
from fatigue_core.analysis.confidence.profile import PRECISE, Accuracy
from fatigue_core.analysis.confidence.resampling import refit, simulated_campaigns, stopping_lives
from fatigue_core.analysis.fitting import Fit, check_share
from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import CONFIDENCE_RANGE
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Interval, Status
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.abilities import (
    Bound,
    HasDerivedIntervals,
    HasFormulaBound,
    HasOwnIntervals,
    HasPosterior,
    QualifiesBounds,
    ResamplesSpecimens,
)

NO_BOUND = Notice(
    "no_bound",
    tr(
        "The data set no lower bound on a reading: curves far weaker there fit the tests about as well. Test more "
        "specimens near it, or fix the parameters that the data leave open."
    ),
)
_REFITS = 199
_Refit = tuple[LifeCurve | None, dict[str, float | None]]


class Uncertainty:
    """The fit's own checkpoint hears the progress of this work, and can cancel it."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self._solution, self._problem = fit.solution, fit.solution.problem
        self._asked: str = self._problem.options.get("bound", "")
        self._calibrated: list[CalibratedBound] = []

    @property
    def obstacle(self) -> str:
        """Why this fit can have no bounds at all; "" if it can."""
        if all(each.status is Status.FIXED for each in self.fit.parameters.values()):
            return tr("All parameters are fixed, so there is no confidence bound.")
        return self._solution.no_bounds

    @cached_property
    def method(self) -> str:
        """The option's value, but "exact" where a formula does what calibration would, and "bootstrap" where
        there is no likelihood."""
        if isinstance(self._solution, HasPosterior):
            return "posterior"
        if self._asked == "calibrated" and self._formula("exact", 0.1, 0.9):
            return "exact"
        return self._asked if self._solution.ml_fit or self._asked == "iso-12107" else "bootstrap"

    def _formula(self, method: str, probability: float, confidence: float) -> Callable[[Floats], Floats] | None:
        solution = self._solution
        return (
            solution.formula_bound(method, probability, confidence) if isinstance(solution, HasFormulaBound) else None
        )

    def bound(self, probability: float, confidence: float, accuracy: Accuracy = PRECISE) -> Bound:
        solution, curve = self._solution, self._solution.curve
        check_share("confidence", confidence, CONFIDENCE_RANGE)
        if solution.rival:
            both = (
                Uncertainty(replace(self.fit, solution=each))
                for each in (replace(solution, rival=None), solution.rival)
            )
            return LowestBound([each.bound(probability, confidence, accuracy) for each in both])
        if isinstance(solution, HasPosterior):
            return solution.lower_bound(probability, confidence)
        if curve and (life := self._formula(self.method, probability, confidence)):
            return FormulaBound(life, lambda y: curve.strength(y, probability) + 0.2)
        if solution.ml_fit and self.method == "calibrated":
            self._calibrated.append(
                CalibratedBound(solution.ml_fit, probability, confidence, solution.only_at, accuracy)
            )
            return self._calibrated[-1]
        if solution.ml_fit and self.method == "likelihood-ratio":
            return LikelihoodRatioBound(solution.ml_fit, probability, confidence, accuracy)
        estimate = curve if self._asked == "calibrated" else None
        return PercentileBound(self._curves, probability, confidence, self._problem.checkpoint, estimate)

    def notices(self) -> list[Notice]:
        """What the user should know about the bounds, once they have been computed."""
        notices = self._solution.bound_notices(self.method) if isinstance(self._solution, QualifiesBounds) else []
        notices += self._assumption_notices()
        if self.method == "likelihood-ratio":
            text = tr(
                "The plain likelihood-ratio bound holds less often than it states on small series: a “90 %” bound in "
                "about 70 to 87 % of campaigns. Use the calibrated bound for design."
            )
            notices.append(Notice("bound_uncalibrated", text))
        elif self.method == "bootstrap":
            text = tr("Bootstrap percentile bounds hold less often than they state on small series. Allow a margin.")
            if self._asked != "bootstrap":
                text = joined([tr("This method has no likelihood, so its bound comes from a bootstrap."), text])
            notices.append(Notice("bound_uncalibrated", text))
            if not self._solution.ml_fit and len(self._refits) < 0.8 * _REFITS:
                text = tr(
                    "Only {count} of {total} resampled series could be fitted. Test more specimens.",
                    count=len(self._refits),
                    total=_REFITS,
                )
                notices.append(Notice("few_refits", text))
        return notices

    def _assumption_notices(self) -> list[Notice]:
        # Sorted so that the shortest life of each assumption is the one that stays.
        rested = sorted((each for bound in self._calibrated for each in bound.rests_on.items()), reverse=True)
        reference = math.log10(self.fit.series.analysis.reference_cycles)
        return [
            Notice(
                "bound_assumes",
                joined(
                    [tr("From about {cycles:2} cycles on, the bound rests on an assumption.", cycles=10**y), reason]
                ),
                warning=y <= reference,
            )
            for reason, y in dict(rested).items()
        ]

    def intervals(self) -> dict[str, Interval]:
        """For each parameter that was estimated, and any quantity that the model derives from them."""
        solution = self._solution
        free = [
            name
            for name, each in solution.parameters.items()
            if each.status is not Status.FIXED and each.value is not None
        ]
        if self.obstacle:
            return {}
        if isinstance(solution, HasOwnIntervals):
            return {name: ends for name, ends in solution.intervals().items() if name in free}
        if solution.ml_fit is None:
            return {name: self._percentiles(name) for name in free}
        declared, intervals = self.fit.declared, {}
        for number, name in enumerate(name for name in free if name in declared):
            self._problem.checkpoint(number / len(free))
            intervals[name] = ParameterProfile(solution.ml_fit, declared[name]).interval()
        return intervals | self.derived_intervals()

    def derived_intervals(self) -> dict[str, Interval]:
        solution, ml_fit, intervals = self._solution, self._solution.ml_fit, {}
        if ml_fit and isinstance(solution, HasDerivedIntervals):
            for name, each in solution.derived_quantities().items():
                ends = derived_interval(
                    ml_fit, each.log, critical_root(self._problem.sample.failures, each.coefficients)
                )
                low, high = (None if end is None else 10**end for end in ends)
                intervals[name] = low, high
        return intervals

    def _percentiles(self, name: str) -> Interval:
        values = [value for _, found in self._refits if (value := found.get(name)) is not None]
        if len(values) < _REFITS / 4:
            return None, None
        low, high = np.quantile(values, [0.025, 0.975], method="weibull").tolist()
        return low, high

    def _curves(self) -> list[LifeCurve]:
        curves = [curve for curve, _ in self._refits if curve]
        return curves if len(curves) >= 40 else []

    @cached_property
    def _refits(self) -> list[_Refit]:
        ml_fit = self._solution.ml_fit
        if ml_fit is None:
            return self._slow_refits()
        likelihood = ml_fit.likelihood
        theta = ml_fit.maximum.theta
        campaigns, (sets,) = simulated_campaigns(likelihood, [likelihood.curve(theta)], likelihood.resamples)
        if not len(sets):
            return []
        ends, _ = refit(likelihood, likelihood.objective(campaigns.taken(sets)), np.tile(theta, (len(sets), 1)))
        return [(likelihood.curve(theta), {}) for theta in ends]

    def _slow_refits(self) -> list[_Refit]:
        """By the model's whole procedure, one resampled series at a time."""
        problem, refits = self._problem, []
        random = np.random.default_rng(problem.options["seed"])

        for number in range(_REFITS):
            problem.checkpoint(number / _REFITS)
            specimens = self._resampled(random)
            if again := self.fit.refitted(specimens):
                refits.append((again.curve, {name: each.value for name, each in again.parameters.items()}))
        return refits

    def _resampled(self, random: np.random.Generator) -> tuple[Specimen, ...]:
        if isinstance(self._solution, ResamplesSpecimens):
            return self._solution.resampled(random)
        sample, curve = self._problem.sample, self._solution.curve
        assert curve is not None
        drawn = simulate(curve, 10**sample.x, 10 ** stopping_lives(self._problem), random)
        return tuple(replace(each, level=level) for each, level in zip(drawn, sample.level_names, strict=True))
