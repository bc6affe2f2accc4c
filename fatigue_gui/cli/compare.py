"""The `compare` command: models on each series, or with --against, series under one model."""

import json
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from fatigue_core.analysis.comparison.ranking import rank_models
from fatigue_core.analysis.comparison.two_series import compare_series
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.series import Series
from fatigue_core.presentation import comparisons
from fatigue_core.presentation.comparisons import Comparison
from fatigue_core.project.storage import is_project_file
from fatigue_gui.cli.console import BAD_INPUT, complain, emit, say, say_table, tell
from fatigue_gui.cli.inputs import load, named, with_model_flags


def run(arguments: Namespace) -> int:
    if not arguments.against and (arguments.model or arguments.option or arguments.fix):
        raise InputError(tr("--model, --option and --fix go with --against. Without it, every model is tried."))
    _, chosen, notices = load(arguments)
    with threadpool_limits(1):
        if not arguments.against:
            return max([_rank(_at_life(series, arguments), arguments, notices) for series in chosen])
        reference = _reference(arguments)
        others = [series for series in chosen if series != reference]
        if not others:
            raise InputError(
                tr("There is no series but “{series}”. Give --against another series or file.", series=reference.title)
            )
        reference = replace(reference, analysis=with_model_flags(reference.analysis, arguments))
        return max([_contrast(_at_life(reference, arguments), series, arguments) for series in others])


def _at_life(series: Series, arguments: Namespace) -> Series:
    cycles = arguments.strength_at or series.analysis.reference_cycles
    return replace(series, analysis=replace(series.analysis, reference_cycles=cycles))


def _reference(arguments: Namespace) -> Series:
    is_file = Path(arguments.against).is_file()
    path = Path(arguments.against) if is_file else arguments.file
    if not arguments.model and not is_project_file(path):
        raise InputError(tr("Say under which model to compare the series, such as --model basquin."))
    _, found, _ = load(Namespace(**vars(arguments) | {"file": path, "series": None}), quiet=not is_file)
    if is_file and len(found) > 1:
        raise InputError(
            trn(
                "{file} holds {count} series. Give it as FILE, and name one with --against.",
                "{file} holds {count} series. Give it as FILE, and name one with --against.",
                len(found),
                file=path.name,
            )
        )
    return found[0] if is_file else named(found, arguments.against, path, "--against")[0]


def _rank(series: Series, arguments: Namespace, reading_notices: list[Notice]) -> int:
    ranking = rank_models(series)
    tell(ranking.notices, series.title)
    if arguments.json:
        record = comparisons.ranking_record(replace(ranking, notices=[*reading_notices, *ranking.notices]))
        emit(json.dumps(record if ranking.ranked else record | {"error": ranking.recommendation}))
    else:
        _show(series.title, comparisons.of_models(ranking))
    if not ranking.ranked:
        complain(
            tr(
                "{file}, series “{series}”: no model can be ranked. {reason}",
                file=arguments.file.name,
                series=series.title,
                reason=ranking.skipped[0].reason,
            )
        )
    return 0 if ranking.ranked else BAD_INPUT


def _contrast(reference: Series, series: Series, arguments: Namespace) -> int:
    try:
        difference = compare_series(reference, series)
    except InputError as error:
        complain(joined([arguments.file.name, str(error)], ": "))
        if arguments.json:
            emit(json.dumps({"series": series.title, "against": reference.title, "error": str(error)}))
        return BAD_INPUT
    tell(difference.notices, arguments.file.name)
    if arguments.json:
        emit(json.dumps(comparisons.difference_record(difference)))
    else:
        _show(difference.first.model.name, comparisons.of_series(difference))
    return 0


def _show(title: str, comparison: Comparison) -> None:
    say(joined([title, comparison.verdict], ": "))
    say_table(comparison.table)
    for notice in comparison.notices:
        if notice.code == "skipped":
            say(joined([" ", notice.text]))
    say("")
