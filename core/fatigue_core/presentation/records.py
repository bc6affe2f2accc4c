"""Results for other programs: strict JSON at full precision, and the curves as CSV."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from fatigue_core.analysis.fitting import Fit, Reading, distinct
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.version import __version__
from fatigue_core.estimation.estimates import Interval
from fatigue_core.models.abilities import HasDerivedIntervals
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.tables.writer import data_fingerprint


def strict(value: Any) -> Any:
    """The value in English, with null in place of every number that JSON cannot hold."""
    if isinstance(value, dict):
        return {name: strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return in_english(value) if isinstance(value, str) else value


def notice_records(notices: Sequence[Notice]) -> list[dict[str, str]]:
    return [{"code": notice.code, "text": notice.text} for notice in notices]


def option_record(fit: Fit) -> dict[str, Any]:
    options = fit.solution.problem.options
    return {each.name: options[each.name] for each in fit.model.options_in_use(fit.series.analysis.options)}


def fit_record(
    fit: Fit,
    lives: Sequence[Reading],
    strengths: Sequence[Reading],
    notices: Sequence[Notice],
    intervals: Mapping[str, Interval] | None = None,
) -> Any:
    def parameter(name: str) -> dict[str, Any]:
        record = {key: item for key, item in asdict(fit.parameters[name]).items() if item != ""}
        if intervals is not None:
            record["lower"], record["upper"] = intervals.get(name, (None, None))
        return record

    solution = fit.solution
    if intervals is not None and isinstance(solution, HasDerivedIntervals):
        details = solution.details_within(intervals)
    else:
        details = solution.details()
    return strict(
        {
            "series": fit.series.title,
            "model": fit.model.id,
            "options": option_record(fit),
            "unit": fit.series.unit,
            "specimens": fit.solution.counts()[0],
            "runouts": fit.solution.counts()[1],
            "parameters": {name: parameter(name) for name in fit.parameters},
            "log_likelihood": fit.log_likelihood,
            "aicc": fit.aicc,
            "life": [
                {"stress": each.stress, "probability": each.probability, "cycles": each.cycles, "lower": each.lower}
                for each in lives
            ],
            "strength": [
                {"cycles": each.cycles, "probability": each.probability, "stress": each.stress, "lower": each.lower}
                for each in strengths
            ],
            "details": details,
            "notices": notice_records(distinct(notices)),
            "seconds": fit.seconds,
        }
    )


def result_json(evaluation: Evaluation) -> bytes:
    """All of a finished evaluation: the command line's record, with the design value and the curves."""
    assert evaluation.fit is not None
    fit, analysis, design = evaluation.fit, evaluation.series.analysis, evaluation.design
    lives, strengths = (evaluation.headline, ()) if fit.solution.only_at is not None else ((), evaluation.headline)
    record = fit_record(fit, lives, strengths, evaluation.notices, evaluation.intervals)
    value = design.headline if design else None
    record["design"] = value and {
        "reliability": analysis.reliability,
        "confidence": analysis.confidence,
        "cycles": value.cycles,
        "stress": value.stress,
    }
    record["curves"] = [
        {
            "curve": curve.kind,
            "probability": curve.probability,
            "cycles": curve.cycles.tolist(),
            "stress": curve.stress.tolist(),
        }
        for curve in evaluation.all_curves
    ]
    record |= {"version": __version__, "fingerprint": data_fingerprint(evaluation.series)}
    return (json.dumps(strict(record), indent=1, allow_nan=False) + "\n").encode()


def result_rows(evaluation: Evaluation) -> list[tuple[str, ...]]:
    """The results in words, for the clipboard and the workbook."""
    assert evaluation.fit is not None
    title, leading = results.headline(evaluation)
    figures = [
        replace(each, label=joined([title, each.label], ", "))
        for each in filter(None, [*leading, results.design_figure(evaluation)])
    ]
    rows: list[tuple[str, ...]] = [(tr("Series"), evaluation.series.title), (tr("Model"), evaluation.fit.model.name)]
    rows += [(tr("Finding"), evaluation.finding)] if evaluation.finding else []
    rows += [(each.label, each.text) for each in results.chosen_options(evaluation.fit)]
    rows += [
        (
            each.label,
            each.text,
            each.interval and tr("95 % interval {interval}", interval=each.interval),
            tr("not settled") if each.uncertain else "",
        )
        for each in (*figures, *evaluation.key_figures)
    ]
    return rows + [(tr("Warning") if each.warning else tr("Note"), each.text) for each in evaluation.notices]
