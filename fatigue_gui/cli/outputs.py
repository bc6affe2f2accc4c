"""The files that `fit` writes."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from fatigue_core.data.catalogues import ENGLISH
from fatigue_core.data.files import write_atomically
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.presentation.blocks import Laboratory, Printout
from fatigue_core.presentation.curve_tables import (
    SEPARATORS,
    CsvStyle,
    curves_csv,
    curves_over,
    sheet_csv,
    stress_life_table,
)
from fatigue_core.presentation.evaluation import Evaluation, Step, completed, refine
from fatigue_core.presentation.report import build_report, contents_for
from fatigue_core.presentation.workbook import workbook
from fatigue_core.project.file_format import SUFFIX
from fatigue_core.project.project import Project
from fatigue_gui.app import start_drawing_without_display, user_settings
from fatigue_gui.cli.console import tell
from fatigue_gui.cli.inputs import DECIMAL_MARKS, check_target, save
from fatigue_gui.languages import find_language

_SUFFIXES = {
    "report": (".pdf",),
    "curves": (".csv", ".xlsx"),
    "table": (".csv",),
    "model-table": (".csv",),
    "save": (SUFFIX,),
}


def check_outputs(arguments: Namespace) -> None:
    """Before the work, so that none is wasted."""
    for flag, suffixes in _SUFFIXES.items():
        check_target(f"--{flag}", getattr(arguments, flag.replace("-", "_")), suffixes, arguments.file)
    _style(arguments)


def _style(arguments: Namespace) -> CsvStyle:
    mark = DECIMAL_MARKS[arguments.write_decimal]
    return CsvStyle(SEPARATORS[arguments.separator or ("semicolon" if mark == "," else "comma")], mark)


def write_outputs(arguments: Namespace, project: Project, evaluations: list[Evaluation]) -> None:
    if arguments.save:
        save(project, arguments)
    if not any(evaluation.fit for evaluation in evaluations):
        return
    is_workbook = arguments.curves and arguments.curves.suffix.lower() == ".xlsx"
    if arguments.report or is_workbook or arguments.model_table:
        evaluations = [completed(each) for each in evaluations]
    elif arguments.curves or arguments.table:
        evaluations = [refine(each, Step.DESIGN) for each in evaluations]
    if is_workbook:
        write_atomically(arguments.curves, workbook(evaluations, arguments.lives))
    elif arguments.curves:
        curves = [(each.plotted, curves_over(each, arguments.lives)) for each in evaluations]
        write_atomically(arguments.curves, curves_csv(curves, _style(arguments)))
    if arguments.table:
        if len(evaluations) > 1:
            raise InputError(tr("--table holds one curve of one series. Choose the series with --series."))
        table = stress_life_table(evaluations[0], arguments.table_probability, arguments.points, arguments.lives)
        write_atomically(arguments.table, table.csv(_style(arguments)))
        tell([Notice("table", table.remark, warning=False)], arguments.table.name)
    if arguments.model_table:
        if len(evaluations) > 1:
            raise InputError(tr("--model-table holds the table of one series. Choose the series with --series."))
        write_atomically(arguments.model_table, sheet_csv(evaluations[0], _style(arguments)))
    if arguments.report:
        language = find_language(arguments.language or project.report.language or ENGLISH.code)
        contents = contents_for(evaluations, project.report.sections)
        write_pdf(arguments.report, partial(build_report, contents, project, language=language))


def write_pdf(path: Path, printout: Callable[[Laboratory], Printout]) -> None:
    """With the laboratory's details and paper as they were entered in the window."""
    start_drawing_without_display()
    from fatigue_gui.export.letterhead import remembered_laboratory, remembered_paper
    from fatigue_gui.export.pages import Pages

    settings = user_settings()
    write_atomically(path, Pages.of(printout(remembered_laboratory(settings)), remembered_paper(settings)).pdf())
