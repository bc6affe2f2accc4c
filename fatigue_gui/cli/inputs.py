"""The file that a command works on, the files it may write, and the `read` command."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import parse_number
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.units import parse_unit
from fatigue_core.models import find_model, switched
from fatigue_core.project.file_format import SUFFIX
from fatigue_core.project.opening import open_file
from fatigue_core.project.pictures.originals import missing_originals, take_originals_along
from fatigue_core.project.project import Project
from fatigue_core.project.storage import is_project_file, save_project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.writer import specimens_csv
from fatigue_gui.cli.console import emit, tell

DECIMAL_MARKS = {"point": ".", "comma": ","}


def load(arguments: Namespace, quiet: bool = False) -> tuple[Project, list[Series], list[Notice]]:
    """The whole project, the series chosen from it, and what was assumed in reading."""
    path, unit = arguments.file, parse_unit(arguments.unit) if arguments.unit else None
    if path is None:
        series = Series(tr("Given parameters"), unit=unit or "MPa")
        return Project((series,)), [series], []
    if is_project_file(path) and (
        unit
        or arguments.column
        or arguments.runout_at
        or arguments.sheet
        or arguments.decimal
        or arguments.split_by is not None
    ):
        raise InputError(
            tr(
                "{file} is a project, which states its own series, columns, unit and outcomes. Drop those flags.",
                file=path.name,
            )
        )
    mark = DECIMAL_MARKS.get(arguments.decimal)
    options = ReadOptions(
        dict(arguments.column), unit, arguments.runout_at, arguments.sheet, mark, split_by=arguments.split_by
    )
    project, notices = open_file(path, options)
    tell([] if quiet else notices, path.name)
    chosen = named(project.series, arguments.series, path, "--series")
    # Saving a project over itself must not drop the series that were not chosen.
    return project if is_project_file(path) else replace(project, series=tuple(chosen)), chosen, notices


def with_model_flags(analysis: Analysis, arguments: Namespace) -> Analysis:
    """Flags add to a project's own settings for that model."""
    model = find_model(arguments.model or analysis.model)
    analysis = switched(analysis, model.id)
    fixed, options = dict(analysis.fixed), {**analysis.options, **dict(arguments.option)}
    for name, text in arguments.fix:
        try:
            fixed[name] = parse_number(text)
        except InputError as error:
            raise InputError(joined([f"--fix {name}", str(error)], ": ")) from None
    model.parse_options(options)
    return replace(analysis, options=options, fixed=fixed)


def named(all_series: Sequence[Series], name: str | None, path: Path, flag: str) -> list[Series]:
    chosen = [series for series in all_series if name in (None, series.name, series.title)]
    if not chosen:
        names = [series.name for series in all_series]
        raise InputError(
            tr(
                "{file} has no series “{name}”. Give {flag} {names:quoted or 20}.",
                file=path.name,
                name=name,
                flag=flag,
                names=names,
            )
        )
    return chosen


def check_target(flag: str, target: Path | None, suffixes: tuple[str, ...], source: Path | None) -> None:
    if target is None:
        return
    if target.suffix.lower() not in suffixes:
        raise InputError(
            tr(
                "{flag} cannot write “{file}”. Give a name that ends in {suffixes:or}.",
                flag=flag,
                file=target.name,
                suffixes=list(suffixes),
            )
        )
    if SUFFIX not in suffixes and source and target.resolve() == source.resolve():
        raise InputError(
            tr("{flag} would overwrite the specimens in {file}. Give another name.", flag=flag, file=source.name)
        )


def run_read(arguments: Namespace) -> int:
    check_target("--save", arguments.save, (SUFFIX,), arguments.file)
    project, chosen, _ = load(arguments)
    emit(specimens_csv(chosen).removesuffix("\n"))
    if arguments.save:
        save(project, arguments)
    return 0


def save(project: Project, arguments: Namespace) -> None:
    save_project(project, arguments.save)
    if arguments.file and (missing := take_originals_along(project, arguments.file, arguments.save)):
        tell([Notice("originals_missing", missing_originals(missing))], arguments.save.name)
