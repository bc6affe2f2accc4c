"""The `advise` command."""

import json
import time
from argparse import Namespace
from dataclasses import replace

from threadpoolctl import threadpool_limits

from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.formatting import exact
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS, as_fitted
from fatigue_core.presentation.advice import advice_record, advised_test, forecast, outlook
from fatigue_core.presentation.records import notice_records, strict
from fatigue_core.project.storage import is_project_file
from fatigue_gui.cli.console import BAD_INPUT, complain, emit, say, tell
from fatigue_gui.cli.inputs import load, with_model_flags


def run(arguments: Namespace) -> int:
    if not (arguments.model or is_project_file(arguments.file)):
        raise InputError(tr("Say which model to advise by: --model {models:or 20}.", models=list(MODELS)))
    _, chosen, notices = load(arguments)
    with threadpool_limits(1):
        return max([_advise(_with_flags(series, arguments), arguments, notices) for series in chosen])


def _with_flags(series: Series, arguments: Namespace) -> Series:
    analysis = with_model_flags(series.analysis, arguments)
    analysis = replace(analysis, reference_cycles=arguments.strength_at or analysis.reference_cycles)
    given = {name: value for name in ("aim", "lowest", "highest", "step") if (value := getattr(arguments, name))}
    stated = {"frequency": arguments.frequency, "runout_limit": arguments.stop_at}
    conditions = {**series.conditions, **{name: exact(value) for name, value in stated.items() if value}}
    return replace(series, analysis=analysis, plan=replace(series.plan, **given), conditions=conditions)


def _advise(series: Series, arguments: Namespace, reading_notices: list[Notice]) -> int:
    fit, estimate, bound = None, None, None
    try:
        try:
            fit = fit_series(series)
            notices = list(fit.notices)
        except CannotFit as refusal:
            notices = [Notice("no_fit", str(refusal), warning=False), *refusal.notices]
        started, series = time.perf_counter(), as_fitted(series)
        advice = advise(series, fit)
        seconds = time.perf_counter() - started
    except InputError as error:
        complain(
            tr(
                "{file}, series “{series}”: {problem}",
                file=arguments.file.name,
                series=series.title,
                problem=str(error),
            )
        )
        if arguments.json:
            emit(json.dumps({"series": series.title, "error": str(error)}))
        return BAD_INPUT
    if fit and advice.shrinkage:
        reading = fit.strength(series.analysis.reference_cycles, series.analysis.design_probability)
        estimate, bound = reading.stress, lower_bounds(fit, series.analysis.confidence, strengths=[reading])[1][0].lower
    tell(notices, series.title)
    if arguments.json:
        more = {"notices": notice_records([*reading_notices, *notices]), "seconds": seconds}
        emit(json.dumps(strict(advice_record(series, advice, estimate, bound) | more)))
    else:
        lines = [
            advice.reason,
            *(joined(fact, ": ") for fact in outlook(advice)),
            forecast(advice, estimate, bound),
        ]
        if advice.stress:
            say(tr("{series}: next specimen at {stress}", series=series.title, stress=advised_test(series, advice)))
        else:
            say(tr("{series}: next specimen open", series=series.title))
        say(joined([joined(["  ", line, "\n"], "") for line in lines if line], ""))
    return 0
