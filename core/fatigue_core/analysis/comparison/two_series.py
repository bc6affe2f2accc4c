"""Whether two series differ, by likelihood-ratio tests under one model.

On small series the plain χ² test finds too many differences. Each statistic is therefore referred to the F
distribution that it would have in a normal linear model with as many failures and parameters.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.analysis.comparison.difference import Difference, StrengthRatio, Test
from fatigue_core.analysis.comparison.ranking import uses_origins
from fatigue_core.analysis.comparison.two_posteriors import plausible_differences
from fatigue_core.analysis.confidence.intervals import ParameterProfile
from fatigue_core.analysis.confidence.profile import PRECISE, SearchLine, find_bounds
from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.fitting import Fit, fit_series
from fatigue_core.data.arrays import Floats
from fatigue_core.data.load_cycle import with_own_ratios
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint, without_progress
from fatigue_core.data.series import AUTOMATIC, Analysis, Series
from fatigue_core.data.units import conversion_factor
from fatigue_core.estimation.families import special
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.models.declaration import Parameter
from fatigue_core.models.lines import ORIGINS

_GOLDEN = (math.sqrt(5) - 1) / 2


def compare_series(first: Series, second: Series, checkpoint: Checkpoint = no_checkpoint) -> Difference:
    """Under the first series' analysis, in its unit and at its reference life."""
    if conversion_factor(second.unit, first.unit) is None or first.quantity != second.quantity:
        raise InputError(
            tr(
                "“{first}” holds “{first_quantity}” and “{second}” holds “{second_quantity}”, which do not compare. "
                "Correct one of them in the series details.",
                first=first.title,
                first_quantity=first.stress_label,
                second=second.title,
                second_quantity=second.stress_label,
            )
        )
    second = converted(replace(second, analysis=Analysis()), first.unit)
    if first.analysis.model == AUTOMATIC:
        one, other = (_fitted(series, first.analysis, without_progress(checkpoint)) for series in (first, second))
        tests, ratio = plausible_differences(one, other)
        return Difference(one, other, tests, ratio, _notices(one, other, ratio))
    one, other, pooled = _fits(first, second, without_progress(checkpoint))
    size = _Size(pooled.sample.failures, 2 * pooled.solution.free_count)
    if not size.parameters:
        raise CannotFit(tr("All parameters are fixed, so the two series cannot differ. Free some of them."))
    if size.spare < 1:
        raise CannotFit(tr("The two series have too few failures for a test. Enter more, or choose a simpler model."))
    gain = _ml_fit(one).maximum.value + _ml_fit(other).maximum.value - _ml_fit(pooled).maximum.value
    tests = [size.test("curve", "", gain, pooled.solution.free_count)]
    shared = [each for each in one.declared.values() if each.role and each.name not in one.series.analysis.fixed]
    for number, parameter in enumerate(shared, 1):
        checkpoint(number / (len(shared) + 2))
        if all(getattr(fit.parameters.get(parameter.name), "value", None) is not None for fit in (one, other)):
            tests.append(size.test(parameter.role, parameter.name, _cost_of_sharing(one, other, parameter), 1))
    strength = _strength_ratio(one, other, size.critical_root())
    return Difference(one, other, tests, strength, _notices(one, other, strength))


@dataclass(frozen=True)
class _Size:
    failures: int
    parameters: int

    @property
    def spare(self) -> int:
        return self.failures - self.parameters

    def test(self, subject: str, parameter: str, gain: float, freedom: int) -> Test:
        statistic = max(2 * gain, 0.0)
        ratio = math.expm1(min(statistic / self.failures, 700)) * self.spare / freedom
        return Test(subject, parameter, statistic, freedom, float(special().fdtrc(freedom, self.spare, ratio)))

    def critical_root(self) -> float:
        return math.sqrt(self.failures * math.log1p(float(special().fdtri(1, self.spare, 0.95)) / self.spare))


def _ml_fit(fit: Fit) -> MaximumLikelihoodFit:
    if fit.solution.ml_fit is None:
        raise CannotFit(
            tr(
                "Series are compared by their likelihood, and this fit of “{model}” has none. Choose maximum "
                "likelihood, or another model.",
                model=fit.model.name,
            )
        )
    return fit.solution.ml_fit


def _fitted(series: Series, analysis: Analysis, checkpoint: Checkpoint) -> Fit:
    try:
        return fit_series(replace(series, analysis=analysis), checkpoint)
    except CannotFit as refusal:
        raise CannotFit(joined([series.title, str(refusal)], ": ")) from None


def _fits(first: Series, second: Series, checkpoint: Checkpoint) -> tuple[Fit, Fit, Fit]:
    """Each series alone and the two as one, all three with the same parameters and the same use of origins."""
    specimens = tuple(replace(each, level="") for each in with_own_ratios(first) + with_own_ratios(second))
    both = replace(first, name=tr("the two together"), specimens=specimens)

    def fitted(series: Series, options: Mapping[str, str]) -> Fit:
        fit = _fitted(series, replace(first.analysis, options=options), checkpoint)
        _ml_fit(fit)
        return fit

    options = dict(first.analysis.options)
    for _ in range(3):
        one, other, pooled = fits = [fitted(series, options) for series in (first, second, both)]
        labelled = {uses_origins(fit) is not False for fit in fits if fit.sample.origins}
        if len(labelled) > 1 and ORIGINS in one.model.options:
            options[ORIGINS.name] = "ignore"
        elif len({(tuple(fit.parameters), fit.solution.only_at is None) for fit in fits}) == 1:
            return one, other, pooled
        else:
            # The last variant is the fullest form of the model.
            options |= one.model.variants[-1]
    raise CannotFit(
        tr(
            "The two series do not give “{model}” the same parameters, as their origins or levels differ. Use the same "
            "words for the origins, or choose another model.",
            model=one.model.name,
        )
    )


def _cost_of_sharing(one: Fit, other: Fit, parameter: Parameter) -> float:
    """The log-likelihood lost when both series must have one value of this parameter."""
    profiles = [(ParameterProfile(_ml_fit(fit), parameter), _ml_fit(fit).maximum.value) for fit in (one, other)]

    def loss(position: float) -> float:
        return sum(top - maximum.value if (maximum := profile.at(position)) else 1e6 for profile, top in profiles)

    return _least(loss, profiles[0][0].centre, profiles[1][0].centre)


def _least(loss: Callable[[float], float], start: float, end: float) -> float:
    """By golden section. The ends count too, since the profile of a parameter that is not determined is flat."""
    at_ends = min(loss(start), loss(end))
    near, far = end - _GOLDEN * (end - start), start + _GOLDEN * (end - start)
    at_near, at_far = loss(near), loss(far)
    for _ in range(10):
        if at_near < at_far:
            end, far, at_far = far, near, at_near
            at_near = loss(near := end - _GOLDEN * (end - start))
        else:
            start, near, at_near = near, far, at_far
            at_far = loss(far := start + _GOLDEN * (end - start))
    return min(at_ends, at_near, at_far)


def _strength_ratio(one: Fit, other: Fit, critical: float) -> StrengthRatio | None:
    """The interval holds every pair of strengths whose signed roots lie within a circle of the critical radius."""
    cycles = one.series.analysis.reference_cycles
    first, second = (fit.strength(cycles, 0.5).stress for fit in (one, other))
    if first is None or second is None:
        return None
    angles = np.linspace(0.03, math.pi / 2 - 0.03, 13)

    def shifts(fit: Fit, stress: float, step: float, roots: Floats) -> Floats:
        x, y = (np.full(len(roots), math.log10(value)) for value in (stress, cycles))
        line = SearchLine(x, y, step, 0.0, 1 / abs(step))
        return step * find_bounds(_ml_fit(fit), line, 0.5, lambda _, points: roots[points], PRECISE)[0]

    def end(step: float) -> float | None:
        apart = shifts(other, second, step, critical * np.sin(angles))
        apart -= shifts(one, first, -step, critical * np.cos(angles))
        widest = float(np.abs(apart).max())
        return None if math.isnan(widest) else second / first * 10 ** math.copysign(widest, step)

    return StrengthRatio(cycles, second / first, end(-0.01), end(0.01))


def _notices(one: Fit, other: Fit, strength: StrengthRatio | None) -> list[Notice]:
    notices = []
    for fit in (one, other):
        own = [*fit.notices, *(fit.strength(strength.cycles, 0.5).notices if strength else ())]
        notices += [replace(each, text=joined([fit.series.title, each.text], ": ")) for each in own if each.warning]
    return notices
