"""Changing the unit of a series."""

from dataclasses import replace

from fatigue_core.models import MODELS
from fatigue_core.notices import InputError
from fatigue_core.sample import Sample
from fatigue_core.series import Analysis, Series
from fatigue_core.units import conversion_factor


def converted(series: Series, unit: str) -> Series:
    """The same tests in another unit. Fixed parameters and options follow, so the curve stays where it is."""
    factor = conversion_factor(series.unit, unit)
    if factor is None:
        raise InputError(f"{series.unit} cannot be converted to {unit}. Relabel the series instead.")
    specimens = tuple(
        each if each.stress is None else replace(each, stress=_tidied(each.stress * factor))
        for each in series.specimens
    )
    analysis = series.analysis
    for model in (*analysis.shelf, analysis.model):
        analysis = _rescaled(analysis.with_model(model), Sample.of(series), factor)
    plan = replace(
        series.plan,
        lowest=_tidied(series.plan.lowest * factor),
        highest=_tidied(series.plan.highest * factor),
        step=_tidied(series.plan.step * factor),
    )
    return replace(series, unit=unit, specimens=specimens, analysis=analysis, plan=plan)


def _tidied(value: float) -> float:
    """Without the rounding error that would turn 540 into 539.9999999999999 on the way back."""
    short = float(f"{value:.10g}")
    return short if abs(short - value) < 1e-14 * abs(value) else value


def _rescaled(analysis: Analysis, sample: Sample, factor: float) -> Analysis:
    model = MODELS[analysis.model]
    options = dict(analysis.options) | {
        option.name: option.rescaled(analysis.options[option.name], factor)
        for option in model.options
        if option.name in analysis.options
    }
    fixed = dict(analysis.fixed)
    for parameter in model.parameters(sample, model.parse_options(analysis.options), analysis.fixed):
        if parameter.name in fixed:
            value = parameter.rescaled(analysis.fixed, factor)
            if value is None:
                raise InputError(
                    f"The fixed intercept {parameter.name} of “{model.name}” cannot be converted while its slope is "
                    f"free. Fix {parameter.slope} too, or free {parameter.name}."
                )
            fixed[parameter.name] = value
    return replace(analysis, options=options, fixed=fixed)
