"""Results in words and rounded numbers, for the results panel, the report and the command line's summary."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fatigue_core.analysis.fitting import Fit, Reading
from fatigue_core.data.formatting import brief, percent, to_places
from fatigue_core.data.messages import joined, span_text, tr, trn
from fatigue_core.data.series import Series
from fatigue_core.data.units import with_unit
from fatigue_core.estimation.estimates import Estimate, Interval, Status
from fatigue_core.models import is_left_out
from fatigue_core.models.declaration import Parameter
from fatigue_core.presentation.evaluation import Evaluation, Step
from fatigue_core.presentation.symbols import symbol_of
from fatigue_core.presentation.views.general import KeyFigure

STATUS_WORDS = {
    Status.ESTIMATED: tr("estimated"),
    Status.FIXED: tr("fixed"),
    Status.AT_LIMIT: tr("at its limit"),
    Status.NOT_IDENTIFIED: tr("not determined"),
}
_SMALLEST_SHOWN = 1e-5


@dataclass(frozen=True)
class ParameterRow:
    name: str
    symbol: str
    label: str
    value: str
    status: str
    interval: str


def life_text(reading: Reading) -> str:
    if reading.cycles is None:
        return "–"
    if reading.cycles == 0:
        return tr("below the model's range")
    return tr("no failure expected") if math.isinf(reading.cycles) else tr("{cycles} cycles", cycles=reading.cycles)


def strength_text(reading: Reading, series: Series) -> str:
    return "–" if reading.stress is None else series.stress_text(reading.stress)


def probability_text(reading: Reading) -> str:
    probability = reading.probability
    if probability is None:
        return "–"
    if probability < _SMALLEST_SHOWN:
        return tr("below {probability:%}", probability=_SMALLEST_SHOWN)
    if probability > 0.999:
        return tr("above {probability:%}", probability=0.999)
    return percent(probability, 2 if probability < 0.1 else 3)


def headline(evaluation: Evaluation) -> tuple[str, list[KeyFigure]]:
    """The title and the rows of the figures that lead the results."""
    series, fit = evaluation.plotted, evaluation.fit
    only_at = fit.solution.only_at if fit else None
    if only_at is None and series.is_strain:
        title = tr("Strain at {cycles:brief} cycles", cycles=series.analysis.reference_cycles)
    elif only_at is None:
        title = tr("Strength at {cycles:brief} cycles", cycles=series.analysis.reference_cycles)
    else:
        title = tr("Life at {stress}", stress=series.level_text(10**only_at))
    return joined([title, evaluation.condition], ", "), [
        KeyFigure(
            tr("{probability:%} fail", probability=reading.probability or 0),
            strength_text(reading, series) if only_at is None else life_text(reading),
            uncertain=bool(reading.notices),
        )
        for reading in evaluation.headline
    ]


def design_figure(evaluation: Evaluation) -> KeyFigure | None:
    """The design value that goes under the headline; "…" while it is being worked out."""
    name, design = tr("Design value {design}", design=evaluation.series.analysis.design_name), evaluation.design
    if evaluation.fit and not evaluation.fit.model.quotes_strength:
        return None
    if Step.DESIGN in evaluation.pending:
        return KeyFigure(name, "…")
    if design is None or design.headline is None:
        return None
    reading = design.headline
    if reading.stress is None or reading.cycles is None:
        return KeyFigure(name, tr("no bound"), uncertain=True)
    text = strength_text(reading, evaluation.plotted) if design.curve else life_text(reading)
    return KeyFigure(name, text, any(notice.warning for notice in design.notices))


def parameter_value(estimate: Estimate) -> str:
    if estimate.value is None:
        return "–"
    # Intercept and slope nearly cancel, so a curve redrawn from them needs more digits than either deserves.
    return brief(estimate.value, 6)


def unit_of(parameter: Parameter, series: Series) -> str:
    return series.unit if parameter.scaling == "stress" else parameter.unit


def stress_meant(parameter: Parameter, estimate: Estimate, series: Series) -> str:
    """By a parameter that is the logarithm of one."""
    if parameter.scaling != "log-stress" or estimate.value is None or estimate.status is Status.NOT_IDENTIFIED:
        return ""
    return series.stress_text(parameter.stress(estimate.value))


def parameter_rows(fit: Fit, intervals: Mapping[str, Interval]) -> list[ParameterRow]:
    declared, rows = fit.declared | {each.name: each for each in fit.solution.derived}, []
    for name, estimate in fit.parameters.items():
        parameter = declared[name]
        value = parameter_value(estimate)
        if estimate.value is not None:
            value = with_unit(value, unit_of(parameter, fit.entered))
            if stress := stress_meant(parameter, estimate, fit.entered):
                value = joined([value, " (", stress, ")"], "")
        interval = span_text(*intervals[name], 4) if name in intervals else ""
        rows.append(
            ParameterRow(name, symbol_of(name), parameter.label, value, STATUS_WORDS[estimate.status], interval)
        )
    return rows


def goodness(fit: Fit) -> list[KeyFigure]:
    figures = ((tr("Log-likelihood"), fit.log_likelihood, 3), ("AICc", fit.aicc, 2))
    return [KeyFigure(label, to_places(value, decimals)) for label, value, decimals in figures if value is not None]


def chosen_options(fit: Fit) -> list[KeyFigure]:
    texts = fit.series.analysis.options
    described = [
        KeyFigure(option.label, option.describe(texts.get(option.name, option.default), fit.entered))
        for option in fit.model.options_in_use(texts)
    ]
    return [each for each in described if each.text]


def census(series: Series) -> str:
    """How many specimens there are, and how many of them no fit uses."""
    excluded = sum(bool(each.excluded) for each in series.specimens)
    faulty = sum(is_left_out(each, series) for each in series.specimens if each.problem and not each.excluded)
    runouts = sum(each.runout for each in series.specimens)
    parts = [trn("{count} specimen", "{count} specimens", len(series.specimens))]
    parts += [trn("{count} run-out", "{count} run-outs", runouts)]
    parts += [tr("{count} excluded", count=excluded)] if excluded else []
    parts += [tr("{count} incomplete and left out of the fit", count=faulty)] if faulty else []
    return joined(parts, ", ")
