"""Results for other programs: strict JSON at full precision, and the curves as CSV."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from fatigue_core.confidence.intervals import Interval
from fatigue_core.fitting import Fit, Reading, distinct
from fatigue_core.notices import InputError, Notice
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.tables.rows import guarded


def strict(value: Any) -> Any:
    """The value with null in place of every number that JSON cannot hold."""
    if isinstance(value, dict):
        return {name: strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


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

    return strict(
        {
            "series": fit.series.title,
            "model": fit.model.id,
            "options": option_record(fit),
            "unit": fit.series.unit,
            "specimens": len(fit.sample),
            "runouts": fit.sample.runouts,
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
            "details": fit.solution.details(),
            "notices": notice_records(distinct(notices)),
            "seconds": fit.seconds,
        }
    )


def curves_csv(evaluations: Sequence[Evaluation]) -> bytes:
    """One row for each point of each curve."""
    import pandas as pd

    tables = [
        pd.DataFrame(
            {
                "series": guarded(evaluation.series.title),
                "model": evaluation.series.analysis.model,
                "curve": "design" if curve.confidence else guarded(curve.mode) or "quantile",
                "probability": curve.probability,
                "confidence": curve.confidence or np.nan,
                "cycles": curve.cycles,
                "stress": curve.stress,
                "unit": evaluation.series.unit,
                "extrapolated": (~curve.tested).astype(int),
            }
        )[np.isfinite(curve.stress)]
        for evaluation in evaluations
        for curve in evaluation.all_curves
    ]
    if not tables:
        raise InputError("There is no S-N curve to export. Fit a model to results on two or more stress levels.")
    text = pd.concat(tables).to_csv(index=False, float_format="%.10g", lineterminator="\n")
    # Excel reads a file without the byte-order mark in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
