"""The `fit` command."""

import json
from argparse import Namespace
from dataclasses import replace

from threadpoolctl import threadpool_limits

from fatigue_core.files import write_atomically
from fatigue_core.fitting import Reading, distinct
from fatigue_core.models import MODELS, find_model
from fatigue_core.notices import InputError, Notice, listed
from fatigue_core.numerals import brief, parse_number, percent
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation, evaluate
from fatigue_core.presentation.records import curves_csv, fit_record, notice_records
from fatigue_core.presentation.report import build_report
from fatigue_core.project.file_format import SUFFIX, save_project
from fatigue_core.project.opening import is_project_file
from fatigue_core.series import Series
from fatigue_gui.app import start_drawing_without_display
from fatigue_gui.cli.console import BAD_INPUT, complain, say, tell
from fatigue_gui.cli.inputs import check_target, load


def run(arguments: Namespace) -> int:
    if not arguments.model and not (arguments.file and is_project_file(arguments.file)):
        raise InputError(f"Say which model to fit: --model {listed(list(MODELS), 20, 'or')}.")
    for flag, suffix in (("report", ".pdf"), ("curves", ".csv"), ("save", SUFFIX)):
        check_target(f"--{flag}", getattr(arguments, flag), suffix, arguments.file)
    project, chosen, reading_notices = load(arguments)
    evaluations = []
    for series in [_with_flags(series, arguments) for series in chosen]:
        project = project.with_series(series)
        with threadpool_limits(1):
            evaluation = evaluate(series)
        _print(evaluation, arguments, reading_notices, alone=len(chosen) == 1)
        evaluations.append(replace(evaluation, notices=distinct([*evaluation.notices, *reading_notices])))
    if arguments.save:
        save_project(project, arguments.save)
    if any(evaluation.fit for evaluation in evaluations):
        if arguments.curves:
            write_atomically(arguments.curves, curves_csv(evaluations))
        if arguments.report:
            start_drawing_without_display()
            from fatigue_gui.export.pdf import render_pdf

            write_atomically(arguments.report, render_pdf(build_report(evaluations, log_stress=project.log_stress)))
    return 0 if all(evaluation.fit for evaluation in evaluations) else BAD_INPUT


def _with_flags(series: Series, arguments: Namespace) -> Series:
    """Flags add to a project's own settings. Another model starts from its defaults."""
    analysis = series.analysis
    model = find_model(arguments.model or analysis.model)
    if model.id != analysis.model:
        analysis = replace(analysis, model=model.id, options={}, fixed={})
    fixed = dict(analysis.fixed)
    for name, text in arguments.fix:
        try:
            fixed[name] = parse_number(text)
        except InputError as error:
            raise InputError(f"--fix {name}: {error}") from None
    options = {**analysis.options, **dict(arguments.option)}
    model.parse_options(options)
    probabilities = tuple(dict.fromkeys(arguments.probability)) or analysis.probabilities
    return replace(series, analysis=replace(analysis, options=options, fixed=fixed, probabilities=probabilities))


def _print(evaluation: Evaluation, arguments: Namespace, reading_notices: list[Notice], alone: bool) -> None:
    series, fit = evaluation.series, evaluation.fit
    if fit is None:
        tell(evaluation.notices, series.title)
        where = f"{arguments.file.name}{'' if alone else f', series “{series.title}”'}" if arguments.file else ""
        complain(f"{where or 'Without a file, every parameter must be fixed with --fix'}: {evaluation.refusal}")
        if arguments.json:
            notices = notice_records([*reading_notices, *evaluation.notices])
            record = {"series": series.title, "model": series.analysis.model, "error": evaluation.refusal}
            print(json.dumps(record | {"notices": notices}))
        return
    probabilities = series.analysis.probabilities
    lives = [fit.life(stress, probability) for stress in arguments.life_at for probability in probabilities]
    strengths = [fit.strength(cycles, probability) for cycles in arguments.strength_at for probability in probabilities]
    # The JSON has no reading at the reference life, so it has no notice about one.
    own = fit.notices if arguments.json else evaluation.notices
    cautions = distinct([*own, *(notice for reading in lives + strengths for notice in reading.notices)])
    tell(cautions, series.title)
    if arguments.json:
        print(json.dumps(fit_record(fit, lives, strengths, [*reading_notices, *cautions]), allow_nan=False))
    else:
        say(_summary(evaluation, lives, strengths))


def _summary(evaluation: Evaluation, lives: list[Reading], strengths: list[Reading]) -> str:
    series, fit = evaluation.series, evaluation.fit
    assert fit is not None
    title, leading = results.headline(evaluation)
    pairs = [(each.label, each.text) for each in results.chosen_options(fit)]
    pairs += [(f"{title}, {each.label}", each.text) for each in leading]
    pairs += [(each.label, each.text) for each in evaluation.key_figures]
    for each in lives:
        where = f"{series.level_text(each.stress or 0)}, {percent(each.probability or 0)} fail"
        pairs.append((f"Life at {where}", results.life_text(each)))
    for each in strengths:
        where = f"{brief(each.cycles or 0)} cycles, {percent(each.probability or 0)} fail"
        pairs.append((f"Strength at {where}", results.strength_text(each, series)))
    pairs += [(row.name, f"{row.value}, {row.status}") for row in results.parameter_rows(fit)]
    pairs += [(each.label, each.text) for each in results.goodness(fit)]
    width = max(len(label) for label, _ in pairs)
    lines = [f"  {label:<{width}}  {text}" for label, text in dict.fromkeys(pairs)]
    return "\n".join([f"{series.title}: {fit.model.name}; {results.census(series)}", *lines, ""])
