"""The stress at which one more specimen is expected to tell most about the user's aim."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fatigue_core.analysis.advice.information import Information, variance
from fatigue_core.analysis.advice.plausible import Outcomes
from fatigue_core.analysis.advice.rig import Rig, plain_rule
from fatigue_core.analysis.fitting import Fit
from fatigue_core.analysis.screening import DOUBTFUL_DATA
from fatigue_core.data.arrays import Floats
from fatigue_core.data.load_cycle import amplitude_share, mean_per_amplitude, proposed_loading
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.sample import Input, Inputs, Sample, each_input
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.likelihood import LogLikelihood, MaximumLikelihoodFit
from fatigue_core.estimation.starts import spread_evenly
from fatigue_core.models import MODELS
from fatigue_core.models.abilities import HasPosterior, NextTest, OffersTests, PlausibleCurves, SuggestsTests
from fatigue_core.models.stress_ratio import RATIO

AIMS = {
    "design": tr("design strength"),
    "median": tr("median strength"),
    "curve": tr("whole curve"),
    "limit": tr("fatigue limit"),
    "transition": tr("transition stress"),
}
FURTHER = (3, 6, 12)
_DESIGN_WEIGHT = 0.6
_MOST_SETTINGS = 6
_CURVES, _MOST_STRESSES = 500, 24


@dataclass(frozen=True)
class Advice:
    """`basis` is "information", "model" for the model's own rule, "rule" for a plain one, or "" without a stress.

    `cycles` is the median life, at most the run-out limit, and `seconds` the mean machine time, or the longest where
    there is no curve. `gain` is the share by
    which the aim's standard error should fall. `shrinkage` is what remains of the design strength's standard error
    after so many further specimens. `settings` are the model's further inputs for the test, such as its stress ratio.
    """

    stress: float | None
    reason: str
    basis: str = ""
    runout_chance: float | None = None
    cycles: float | None = None
    seconds: float | None = None
    gain: float | None = None
    shrinkage: dict[int, float] = field(default_factory=dict)
    settings: dict[Input, float] = field(default_factory=dict)


def aims_of(series: Series) -> list[str]:
    model, fixed = MODELS[series.analysis.model], series.analysis.fixed
    declared = model.parameters(Sample.of(Series()), model.parse_options({}), fixed)
    return ["design", "median", "curve", *(each.aim for each in declared if each.aim)]


def advise(series: Series, fit: Fit | None) -> Advice:
    """Raises InputError if the plan cannot be followed."""
    advice, cautions = _advice(series, fit), []
    if fit and any(each.code in DOUBTFUL_DATA for each in fit.notices):
        cautions.append(tr("Check the results first: this advice rests on doubtful ones."))
    if running := [
        series.label_of(row) for row, each in enumerate(series.specimens) if each.is_running and not each.excluded
    ]:
        cautions.append(tr("Still under test, and not allowed for: {names}.", names=running))
    return replace(advice, reason=joined([*cautions, advice.reason])) if cautions and advice.stress else advice


def _advice(series: Series, fit: Fit | None) -> Advice:
    rig, aim = Rig(series.plan), series.plan.aim
    if aim not in aims_of(series):
        raise InputError(
            tr("This model has no {aim} to aim at. Choose {aims:or}.", aim=AIMS.get(aim, aim), aims=aims_of(series))
        )
    longest = Sample.of(series).y.max(initial=0)
    limit = series.runout_limit or max(series.analysis.reference_cycles, 10.0 ** math.ceil(longest))
    tests = fit.solution.next_tests(aim) if fit and isinstance(fit.solution, SuggestsTests) else []
    own = [test for test in tests if test.exact or _is_within_reach(test, rig)]
    if fit and fit.solution.ml_fit and fit.solution.only_at is None and fit.solution.free_count:
        return _by_information(fit, fit.solution.ml_fit, rig, limit, own[0] if own else None)
    if fit and isinstance(fit.solution, HasPosterior):
        return _by_plausible_curves(fit, fit.solution.plausible(_CURVES), rig, limit)
    if own:
        test = own[0]
        reason = joined([test.reason, "" if rig.allows(test.stress) else tr("That is outside your limits.")])
        seconds = limit / series.frequency if series.frequency and series.runout_limit else None
        return Advice(test.stress, reason, "model", test.runout_chance, seconds=seconds)
    if (rule := plain_rule(series, limit)) is None and not MODELS[series.analysis.model].draws_curves:
        return Advice(None, tr("Begin near the expected fatigue strength."))
    if rule is None:
        return Advice(None, tr("Begin at a level that will surely fail, or give the rig's limits for a suggestion."))
    if not fit or fit.solution.only_at is not None or (series.is_strain and not fit.solution.curve):
        return Advice(
            rig.setting(rule.stress), tr("There is no curve yet, so by a plain rule: {rule}.", rule=rule.reason), "rule"
        )
    reason = tr("This method has no likelihood, so by a plain rule: {rule}.", rule=rule.reason)
    advice = Advice(rig.setting(rule.stress), reason, "rule")
    return _with_outlook(advice, fit.solution.curve, limit, series) if fit.solution.curve else advice


def advised_loading(series: Series, advice: Advice) -> dict[str, float]:
    """The advised ratio by column: as a mean stress where that is what the series gives."""
    if RATIO not in advice.settings or not advice.stress:
        return {}
    ratio = advice.settings[RATIO]
    if "mean_stress" not in proposed_loading(series):
        return {"stress_ratio": round(ratio, 3) + 0.0}
    mean = float(advice.stress * amplitude_share(series.quantity, ratio) * mean_per_amplitude(ratio))
    return {"mean_stress": round(mean, 4 - math.floor(math.log10(advice.stress))) + 0.0}


def specimen_for(series: Series, advice: Advice) -> Specimen:
    """The row for the advised test, as yet without an outcome."""
    loading: dict[str, Any] = advised_loading(series, advice) or proposed_loading(series)
    specimen = MODELS[series.analysis.model].specimen_at(advice.stress or 0)
    return replace(specimen, specimen=next(series.proposed_ids()), **loading).with_outcome("")


def _is_within_reach(test: NextTest, rig: Rig) -> bool:
    return abs(rig.setting(test.stress) / test.stress - 1) < 0.012


def _with_outlook(advice: Advice, curve: LifeCurve, limit: float, series: Series) -> Advice:
    x = math.log10(advice.stress or 1)
    lives = 10 ** np.minimum(curve.life(x, (np.arange(21) + 0.5) / 21), math.log10(limit))
    chance = 1 - float(curve.probability(x, math.log10(limit)))
    seconds = float(lives.mean()) / series.frequency if series.frequency else None
    return replace(advice, runout_chance=chance, cycles=float(lives[10]), seconds=seconds)


def _aim(fit: Fit, likelihood: LogLikelihood, aim: str) -> Callable[[Floats], Floats]:
    analysis, sample = fit.series.analysis, fit.sample
    estimated = [each for each in fit.declared.values() if each.name in fit.parameters.keys() - analysis.fixed.keys()]
    if parameter := next((each for each in estimated if each.aim == aim), None):
        return lambda theta: np.log10([parameter.stress(likelihood.values(theta)[parameter.name])])
    if aim not in ("design", "median", "curve"):
        raise InputError(tr("This fit estimates no {aim}. Choose a form that has one, or another aim.", aim=AIMS[aim]))
    y = np.linspace(sample.y.min(), sample.y.max(), 7) if aim == "curve" else np.log10([analysis.reference_cycles])
    return lambda theta: likelihood.curve(theta).strength(y, 0.5 if aim == "median" else analysis.design_probability)


def _candidates(fit: Fit, rig: Rig, first: NextTest | None) -> tuple[Floats, Inputs]:
    """For each combination of settings that has been tested, the stresses about those tested with it."""
    if isinstance(fit.solution, OffersTests) and (own := fit.solution.possible_tests(rig.candidates)):
        return own
    sample, names = fit.sample, [each.name for each in fit.model.inputs if each.is_setting]
    tested = np.array([np.zeros(len(sample)), *(sample.inputs[name].round(2) for name in names)]).T
    _, examples, group = np.unique(tested, axis=0, return_index=True, return_inverse=True)
    tests = [
        (stress, examples[number])
        for number in spread_evenly(np.arange(len(examples)), _MOST_SETTINGS)
        for stress in rig.candidates(10 ** sample.x[group == number])
    ]
    stresses, like = map(np.array, zip(*tests, *([(rig.setting(first.stress), 0)] if first else []), strict=True))
    return stresses, {name: np.where(name in names, values[like], np.nan) for name, values in sample.inputs.items()}


def _by_information(fit: Fit, ml_fit: MaximumLikelihoodFit, rig: Rig, limit: float, first: NextTest | None) -> Advice:
    series, aim = fit.series, fit.series.plan.aim
    information = Information(ml_fit, math.log10(limit))
    stresses, inputs = _candidates(fit, rig, first)
    each, known = information.of_one(np.log10(stresses), inputs), information.so_far()
    gradient = information.gradient(_aim(fit, ml_fit.likelihood, aim))
    design = gradient if aim == "design" else information.gradient(_aim(fit, ml_fit.likelihood, "design"))
    if not (gradient.any() or first):
        raise InputError(
            tr("The fitted curve has no {aim} here to aim at. Choose another aim or reference life.", aim=AIMS[aim])
        )
    # Tests huddled at the median would leave the scatter open, and the design curve would then hold too seldom.
    guide = np.vstack([gradient, _DESIGN_WEIGHT * design]) if aim in ("median", "limit") else gradient
    after = variance(known + each, gradient)
    best, shrinkage, planned = len(stresses) - 1 if first else int(variance(known + each, guide).argmin()), {}, known
    for count in range(1, FURTHER[-1] + 1):
        planned = planned + each[int(variance(planned + each, guide).argmin())]
        if count in FURTHER and design.any():
            shrinkage[count] = math.sqrt(variance(planned, design) / variance(known, design))
    # The gain from a test that identifies a parameter is beyond a formula that assumes its value.
    gain = None if first else 1 - math.sqrt(after[best] / variance(known, gradient))
    chosen = each_input(inputs, lambda values: values[best])
    settings = {each: float(chosen[each.name]) for each in fit.model.inputs if each.is_setting}
    reason, basis = (first.reason, "model") if first else (_reason(series), "information")
    advice = Advice(float(stresses[best]), reason, basis, gain=gain, shrinkage=shrinkage, settings=settings)
    return _with_outlook(advice, information.curve.given(chosen), limit, series)


def _by_plausible_curves(fit: Fit, curves: PlausibleCurves, rig: Rig, limit: float) -> Advice:
    series, analysis, sample, aim = fit.series, fit.series.analysis, fit.sample, fit.series.plan.aim
    assert fit.solution.curve is not None
    stresses = spread_evenly(rig.candidates(10**sample.x), _MOST_STRESSES)
    reference, first = np.log10([analysis.reference_cycles]), float(sample.y.min())
    y = np.linspace(first, sample.y.max(), 7) if aim == "curve" else reference
    design = curves.strength(reference, analysis.design_probability)
    aims = np.hstack([design, curves.strength(y, 0.5 if aim == "median" else analysis.design_probability)])
    last = math.log10(limit)
    outcomes = Outcomes(curves, aims, np.log10(stresses), (min(first, last - 1), last))
    weights = np.append(_DESIGN_WEIGHT**2 * (aim == "median"), np.ones(len(y)))
    now, gains, shrinkage = outcomes.variances, outcomes.gains(), {}
    best = int((gains @ weights).argmax())
    for count in range(1, FURTHER[-1] + 1):
        outcomes.count_in(int((outcomes.gains() @ weights).argmax()))
        if count in FURTHER:
            shrinkage[count] = math.sqrt(max(outcomes.variances[0] / now[0], 0))
    gain = 1 - math.sqrt(max(1 - gains[best, 1:].sum() / now[1:].sum(), 0))
    advice = Advice(float(stresses[best]), _reason(series), "information", gain=gain, shrinkage=shrinkage)
    return _with_outlook(advice, fit.solution.curve, limit, series)


def _reason(series: Series) -> str:
    cycles = series.analysis.reference_cycles
    of_strain = {
        "design": tr("This strain tells most about the design strain at {cycles:brief} cycles.", cycles=cycles),
        "median": tr("This strain tells most about the median strain at {cycles:brief} cycles.", cycles=cycles),
        "curve": tr("This strain tells most about the whole curve."),
    }
    if series.is_strain and series.plan.aim in of_strain:
        return of_strain[series.plan.aim]
    return {
        "design": tr("This stress tells most about the design strength at {cycles:brief} cycles.", cycles=cycles),
        "median": tr(
            "This stress tells most about the median strength at {cycles:brief} cycles and its scatter.", cycles=cycles
        ),
        "curve": tr("This stress tells most about the whole curve."),
        "limit": tr("This stress tells most about the fatigue limit and its scatter."),
        "transition": tr("This stress tells most about the transition stress."),
    }[series.plan.aim]
