"""The `fit` command."""

import json
from argparse import Namespace
from dataclasses import replace
from functools import reduce

from threadpoolctl import threadpool_limits

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.conversion import converted
from fatigue_core.analysis.fitting import Reading, check_analysis, distinct
from fatigue_core.analysis.joining import joined_series
from fatigue_core.analysis.literature import preset_series
from fatigue_core.data.language import localised, speaking
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation, Step, evaluate, refine
from fatigue_core.presentation.records import fit_record, notice_records
from fatigue_core.project.storage import is_project_file
from fatigue_gui.cli.console import BAD_INPUT, LANGUAGE, complain, emit, say, tell
from fatigue_gui.cli.inputs import load, with_model_flags
from fatigue_gui.cli.outputs import check_outputs, write_outputs


def run(arguments: Namespace) -> int:
    if not (arguments.model or arguments.preset or (arguments.file and is_project_file(arguments.file))):
        raise InputError(tr("Say which model to fit: --model {models:or 20}.", models=list(MODELS)))
    check_outputs(arguments)
    project, chosen, reading_notices = load(arguments)
    if arguments.join:
        project = project.adding([joined_series(chosen)])
        chosen = [project.series[-1]]
    evaluations = []
    for series in [_with_flags(series, arguments) for series in chosen]:
        project = project.with_series(series)
        with threadpool_limits(1):
            evaluation = reduce(refine, _steps_to_print(arguments), evaluate(series))
            _print(evaluation, arguments, reading_notices, alone=len(chosen) == 1)
        evaluations.append(evaluation.noting(reading_notices))
    with threadpool_limits(1):
        write_outputs(arguments, project, evaluations)
    return 0 if all(evaluation.fit for evaluation in evaluations) else BAD_INPUT


def _steps_to_print(arguments: Namespace) -> list[Step]:
    readings = arguments.json or arguments.life_at or arguments.strength_at
    design = arguments.reliability or (arguments.confidence and not readings)
    return [
        Step.INFLUENCE,
        *[Step.DESIGN] * bool(design and not arguments.json),
        *[Step.INTERVALS] * arguments.intervals,
    ]


def _with_flags(series: Series, arguments: Namespace) -> Series:
    if arguments.preset:
        series = _with_preset(series, arguments)
    analysis = with_model_flags(series.analysis, arguments)
    analysis = replace(
        analysis,
        probabilities=tuple(dict.fromkeys(arguments.probability)) or analysis.probabilities,
        design_curve=bool(analysis.design_curve or arguments.reliability or arguments.confidence),
        reliability=arguments.reliability or analysis.reliability,
        confidence=arguments.confidence or analysis.confidence,
    )
    check_analysis(analysis)
    return replace(series, analysis=analysis)


def _with_preset(series: Series, arguments: Namespace) -> Series:
    published = converted(preset_series(arguments.preset), series.unit)
    if arguments.model not in (None, published.analysis.model):
        raise InputError(
            tr(
                "{preset} belongs to the model {model}. Drop --model.",
                preset=arguments.preset,
                model=published.analysis.model,
            )
        )
    return replace(series, analysis=published.analysis) if arguments.file else published


def _print(evaluation: Evaluation, arguments: Namespace, reading_notices: list[Notice], alone: bool) -> None:
    series, fit = evaluation.series, evaluation.fit
    if fit is None:
        tell(evaluation.notices, series.title)
        file, problem = arguments.file, evaluation.refusal
        if not file:
            complain(tr("Without a file, every parameter must be fixed with --fix: {problem}", problem=problem))
        elif alone:
            complain(joined([file.name, problem], ": "))
        else:
            complain(tr("{file}, series “{series}”: {problem}", file=file.name, series=series.title, problem=problem))
        if arguments.json:
            notices = notice_records([*reading_notices, *evaluation.notices])
            record = {"series": series.title, "model": series.analysis.model, "error": evaluation.refusal}
            emit(json.dumps(record | {"notices": notices}))
        return
    probabilities = series.analysis.probabilities
    lives = [fit.life(stress, probability) for stress in arguments.life_at for probability in probabilities]
    strengths = [fit.strength(cycles, probability) for cycles in arguments.strength_at for probability in probabilities]
    if arguments.confidence:
        lives, strengths = lower_bounds(fit, arguments.confidence, lives, strengths)
    # The JSON has no reading at the reference life, so it has no notice about one.
    quoted = [*evaluation.headline, evaluation.design and evaluation.design.headline] if arguments.json else []
    unread = {notice for reading in quoted if reading for notice in reading.notices}
    own = [notice for notice in evaluation.notices if notice not in unread and notice not in reading_notices]
    cautions = distinct([*own, *(notice for reading in lives + strengths for notice in reading.notices)])
    tell(cautions, series.title)
    if arguments.json:
        intervals = evaluation.intervals if arguments.intervals else None
        emit(json.dumps(fit_record(fit, lives, strengths, [*reading_notices, *cautions], intervals), allow_nan=False))
    else:
        with speaking(LANGUAGE.get()):
            say(_summary(evaluation, lives, strengths, arguments.confidence))


def _summary(evaluation: Evaluation, lives: list[Reading], strengths: list[Reading], confidence: float | None) -> str:
    series, fit = evaluation.plotted, evaluation.fit
    assert fit is not None

    def bounded(text: str, lower: str) -> str:
        if not confidence:
            return text
        return tr(
            "{value}; lower bound at {confidence:%} confidence: {bound}", value=text, confidence=confidence, bound=lower
        )

    def within(text: str, interval: str) -> str:
        return tr("{value} (95 % interval: {interval})", value=text, interval=interval) if interval else text

    title, leading = results.headline(evaluation)
    pairs = [(each.label, each.text) for each in results.chosen_options(fit)]
    pairs += [(joined([title, each.label], ", "), each.text) for each in leading]
    if evaluation.design and (design := results.design_figure(evaluation)):
        pairs.append((joined([title, series.analysis.design_name], ", "), design.text))
    pairs += [(each.label, within(each.text, each.interval)) for each in evaluation.key_figures]
    for each in lives:
        name = tr(
            "Life at {stress}, {share:%} fail", stress=series.level_text(each.stress or 0), share=each.probability or 0
        )
        lower = results.life_text(replace(each, cycles=each.lower))
        pairs.append((name, bounded(results.life_text(each), lower)))
    for each in strengths:
        cycles, share = each.cycles or 0, each.probability or 0
        name = (
            tr("Strain at {cycles:brief} cycles, {share:%} fail", cycles=cycles, share=share)
            if series.is_strain
            else tr("Strength at {cycles:brief} cycles, {share:%} fail", cycles=cycles, share=share)
        )
        lower = results.strength_text(replace(each, stress=each.lower), series)
        pairs.append((name, bounded(results.strength_text(each, series), lower)))
    pairs += [
        (row.name, within(joined([row.value, row.status], ", "), row.interval))
        for row in results.parameter_rows(fit, evaluation.intervals)
    ]
    pairs += [(each.label, each.text) for each in results.goodness(fit)]
    pairs = localised(pairs)
    width = max(len(label) for label, _ in pairs)
    lines = [f"  {label:<{width}}  {text}" for label, text in dict.fromkeys(map(tuple, pairs))]
    heading = joined([series.title, ": ", fit.model.name, "; ", results.census(evaluation.series)], "")
    return joined([heading, evaluation.finding, *lines], "\n") + "\n"
