"""What a comparison of models or of series shows: sentences, a table and a figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

from fatigue_core.analysis.comparison.difference import Difference, StrengthRatio, Test
from fatigue_core.analysis.comparison.ranking import Ranked, Ranking
from fatigue_core.analysis.curves import quantile_curves
from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.formatting import percent, rounded, to_places, with_decimal_mark
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Analysis, Series
from fatigue_core.models import as_fitted
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import Figure, Stroke
from fatigue_core.presentation.records import notice_records, option_record, strict
from fatigue_core.presentation.results import strength_text
from fatigue_core.presentation.sn_figure import Overlay, sn_figure
from fatigue_core.presentation.views import view_of

_SIGNIFICANT = 0.05
_MOST_DRAWN = 3
_STROKES: tuple[Stroke, ...] = ("solid", "dashed", "dash-dot", "dotted")


@dataclass(frozen=True, eq=False)
class Comparison:
    verdict: str
    table: DataTable
    figure: Figure
    notices: list[Notice]


def _median(fit: Fit, label: str, stroke: Stroke) -> Overlay:
    fit = replace(fit, series=replace(fit.series, analysis=replace(fit.series.analysis, probabilities=(0.5,))))
    return Overlay(label, fit.series, tuple(quantile_curves(fit)), with_points=False, stroke=stroke)


def medians_figure(fitted: Sequence[tuple[Series, Fit | None]], log_stress: bool = True) -> Figure:
    """Several series with their median curves, in the first one's unit."""
    overlays = [
        replace(_median(fit, series.title, stroke), with_points=True) if fit else Overlay(series.title, series, ())
        for (series, fit), stroke in zip(fitted, cycle(_STROKES))
    ]
    figure = sn_figure(replace(fitted[0][0], specimens=()), None, overlays, log_stress)
    return replace(figure, caption=tr("The series with their median curves. Open symbols with an arrow are run-outs."))


def ranking_figure(ranking: Ranking, also: Ranked | None = None) -> Figure:
    """The medians of the leading models, each in its best variant, and of one more."""
    leaders = list({each.fit.model.id: each for each in ranking.ranked[::-1]}.values())
    leaders.sort(key=lambda each: (each is not ranking.recommended, each.aicc))
    drawn = dict.fromkeys(filter(None, [ranking.recommended, *leaders[:_MOST_DRAWN], also]))
    fits = [(automatic.model.name, automatic)] if (automatic := ranking.opinion.automatic) else []
    fits += [(each.name, each.fit) for each in drawn]
    overlays = [_median(fit, name, stroke) for (name, fit), stroke in zip(fits, cycle(_STROKES))]
    series = ranking.series
    over_stress = series if as_fitted(series) is series else replace(series, analysis=Analysis())
    return replace(sn_figure(over_stress, None, overlays), caption=tr("Median curves of the leading models."))


def _remark(ranked: Ranked, ranking: Ranking) -> str:
    if ranked.is_rejected:
        return tr("rejected")
    if ranked.open_parameters:
        return trn("{count} parameter open", "{count} parameters open", ranked.open_parameters)
    if ranked.doubt:
        return tr("groups unconfirmed") if ranked.is_inferred else tr("outside its range")
    return tr("nearest") if ranked is ranking.recommended else ""


def of_models(ranking: Ranking) -> Comparison:
    series = ranking.series
    cycles, p = series.analysis.reference_cycles, series.analysis.design_probability
    rows: list[tuple[str, ...]] = [
        (
            each.name,
            str(each.parameters),
            to_places(each.aicc, 1),
            percent(each.weight, 2) if each.weight >= 0.001 else joined(["<", percent(0.001)], "\u00a0"),
            *(strength_text(each.fit.strength(cycles, probability), series) for probability in (p, 0.5)),
            _remark(each, ranking),
        )
        for each in ranking.ranked
    ]
    header = (
        tr("Model"),
        tr("Parameters"),
        "AICc",
        tr("Weight"),
        *(tr("{probability:%} at {cycles:brief}", probability=each, cycles=cycles) for each in (p, 0.5)),
        tr("Remark"),
    )
    left = [each for each in ranking.skipped if each.model is not ranking.first_choice]
    skipped = [
        Notice("skipped", tr("Skipped, “{model}”: {reason}", model=each.model.name, reason=each.reason), False)
        for each in left
        if each.model.variants
    ]
    if never_ranked := [each.model.name for each in left if not each.model.variants]:
        text = tr("Not ranked, as they have no AICc that compares with these: {models:quoted}.", models=never_ranked)
        skipped.append(Notice("skipped", text, False))
    table = DataTable(tr("Models, best first"), header, rows)
    notices = [*_of_automatic(ranking), *ranking.notices, *skipped]
    return Comparison(ranking.recommendation, table, ranking_figure(ranking), notices)


def _of_automatic(ranking: Ranking) -> list[Notice]:
    """It has no AICc, and so no row."""
    series, analysis = ranking.series, ranking.series.analysis
    if (fit := ranking.opinion.automatic) is None:
        return []
    readings = (fit.strength(analysis.reference_cycles, each) for each in (analysis.design_probability, 0.5))
    low, median = (strength_text(each, series) for each in readings)
    text = tr(
        "The automatic curve gives {low} for {probability:%} and {median} for 50\u00a0% at {cycles:brief} cycles.",
        low=low,
        median=median,
        probability=analysis.design_probability,
        cycles=analysis.reference_cycles,
    )
    return [Notice("automatic_values", text, False)]


def ranking_record(ranking: Ranking) -> Any:
    return strict(
        {
            "series": ranking.series.title,
            "ranking": [
                {
                    "model": each.fit.model.id,
                    "options": option_record(each.fit),
                    "aicc": each.aicc,
                    "weight": each.weight,
                    "recommended": each is ranking.recommended,
                }
                for each in ranking.ranked
            ],
            "skipped": [{"model": each.model.id, "reason": each.reason} for each in ranking.skipped],
            "recommendation": ranking.recommendation,
            "first_choice": ranking.first_choice and ranking.first_choice.id,
            "distance": ranking.distance and vars(ranking.distance),
            "notices": notice_records(ranking.notices),
        }
    )


def _strength_sentence(difference: Difference, strength: StrengthRatio) -> str:
    sign = 1 if strength.ratio >= 1 else -1

    def change(ratio: float) -> str:
        value = 100 * sign * (ratio - 1)
        return to_places(value, int(abs(value) < 3))

    low, high = (strength.lower, strength.upper)[::sign]
    interval = tr("the data leave its 95 % interval open")
    if low is not None and high is not None:
        interval = tr("95\u00a0% interval {low} to {high}\u00a0%", low=change(low), high=change(high))
    first, second, by = difference.first.series.title, difference.second.series.title, change(strength.ratio)
    finding = (
        tr(
            "“{second}” is {change}\u00a0% stronger than “{first}” at {cycles:brief} cycles",
            second=second,
            change=by,
            first=first,
            cycles=strength.cycles,
        )
        if sign > 0
        else tr(
            "“{second}” is {change}\u00a0% weaker than “{first}” at {cycles:brief} cycles",
            second=second,
            change=by,
            first=first,
            cycles=strength.cycles,
        )
    )
    if low is not None and sign * (low - 1) > 0:
        return tr("{finding}; {interval}.", finding=finding, interval=interval)
    return tr("{finding}; {interval}, so this may be chance.", finding=finding, interval=interval)


def _test_row(difference: Difference, test: Test) -> tuple[str, ...]:
    one, other = (
        {
            each.quantity.parameter: each
            for each in view_of(fit).key_figures()
            if each.quantity and each.quantity.convert
        }.get(test.parameter)
        for fit in (difference.first, difference.second)
    )
    label = (
        one.label if one else difference.first.declared[test.parameter].label if test.parameter else tr("Whole curve")
    )
    values = [
        figure.text if figure else rounded(fit.parameters[test.parameter].value or 0) if test.parameter else ""
        for figure, fit in ((one, difference.first), (other, difference.second))
    ]
    p_value = with_decimal_mark("<\u00a00.001") if test.p_value < 0.001 else rounded(test.p_value, 2)
    return label, *values, p_value, tr("differs") if test.p_value < _SIGNIFICANT else tr("no difference shown")


def of_series(difference: Difference) -> Comparison:
    first, second = difference.first, difference.second
    sentences = [_strength_sentence(difference, difference.strength)] if difference.strength else []
    if difference.tests[0].p_value < _SIGNIFICANT:
        sentences.append(tr("The two series do not share one curve."))
    elif (ratio := difference.strength) and not (ratio.lower or 0) <= 1 <= (ratio.upper or math.inf):
        sentences.append(tr("Over the whole curve, the difference is not proven."))
    else:
        sentences.append(tr("One curve describes both series, which does not prove them equal."))
    header = (tr("Test"), first.series.title, second.series.title, "p", tr("Finding"))
    title = tr("Likelihood-ratio tests") if first.solution.ml_fit else tr("Tests on the plausible curves")
    table = DataTable(title, header, [_test_row(difference, test) for test in difference.tests])
    figure = medians_figure([(fit.series, fit) for fit in (first, second)])
    return Comparison(joined(sentences), table, figure, difference.notices)


def difference_record(difference: Difference) -> Any:
    return strict(
        {
            "series": difference.second.series.title,
            "against": difference.first.series.title,
            "model": difference.first.model.id,
            "options": option_record(difference.first),
            "tests": [vars(test) for test in difference.tests],
            "strength_ratio": difference.strength and vars(difference.strength),
            "notices": notice_records(difference.notices),
        }
    )
