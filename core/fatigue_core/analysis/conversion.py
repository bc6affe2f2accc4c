"""Changing the unit of a series."""

from dataclasses import replace

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.units import conversion_factor, scaled
from fatigue_core.models import MODELS, as_fitted


def converted(series: Series, unit: str) -> Series:
    """The same tests in another unit. Fixed parameters and options follow, so the curve stays where it is."""
    factor = conversion_factor(series.unit, unit)
    if factor is None:
        raise InputError(
            tr("{old} cannot be converted to {new}. Relabel the series instead.", old=series.unit, new=unit)
        )
    specimens = tuple(each.rescaled(factor) for each in series.specimens)
    analysis = series.analysis
    for model in (*analysis.other_models, analysis.model):
        analysis = _rescaled(analysis.with_model(model), Sample.of(series), factor)
    plan = replace(
        series.plan,
        lowest=scaled(series.plan.lowest, factor),
        highest=scaled(series.plan.highest, factor),
        step=scaled(series.plan.step, factor),
    )
    # Limits of strain have nothing to do with the unit of stress.
    plan = plan if as_fitted(series) is series else series.plan
    return replace(series, unit=unit, specimens=specimens, analysis=analysis, plan=plan)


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
                    tr(
                        "The fixed intercept {name} of “{model}” cannot be converted while its slope is free. Fix "
                        "{slope} too, or free {name}.",
                        name=parameter.name,
                        model=model.name,
                        slope=parameter.slope,
                    )
                )
            fixed[parameter.name] = value
    return replace(analysis, options=options, fixed=fixed)
