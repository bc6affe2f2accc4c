"""The file that a command works on, the files it may write, and the `read` command."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from fatigue_core.notices import InputError, Notice, listed
from fatigue_core.project.file_format import SUFFIX, save_project
from fatigue_core.project.opening import is_project_file, open_file
from fatigue_core.project.project import Project
from fatigue_core.series import Series
from fatigue_core.tables.reader import ReadOptions
from fatigue_core.tables.writer import specimens_csv
from fatigue_core.units import parse_unit
from fatigue_gui.cli.console import tell


def load(arguments: Namespace) -> tuple[Project, list[Series], list[Notice]]:
    """The whole project, the series chosen from it, and what was assumed in reading."""
    path, unit = arguments.file, parse_unit(arguments.unit) if arguments.unit else None
    if path is None:
        series = Series("Given parameters", unit=unit or "MPa")
        return Project((series,)), [series], []
    if is_project_file(path) and (unit or arguments.column or arguments.runout_at):
        raise InputError(
            f"{path.name} is a project, which states its own columns, unit and outcomes. Drop those flags."
        )
    project, notices = open_file(path, ReadOptions(dict(arguments.column), unit, arguments.runout_at))
    tell(notices, path.name)
    chosen = [series for series in project.series if arguments.series in (None, series.name, series.title)]
    if not chosen:
        names = listed([f"“{series.name}”" for series in project.series], 20, "or")
        raise InputError(f"{path.name} has no series “{arguments.series}”. Give --series {names}.")
    # Saving a project over itself must not drop the series that were not chosen.
    return project if is_project_file(path) else replace(project, series=tuple(chosen)), chosen, notices


def check_target(flag: str, target: Path | None, suffix: str, source: Path | None) -> None:
    if target is None:
        return
    if target.suffix.lower() != suffix:
        raise InputError(f"{flag} writes a {suffix} file, not “{target.name}”. Give a name that ends in {suffix}.")
    if suffix != SUFFIX and source and target.resolve() == source.resolve():
        raise InputError(f"{flag} would overwrite the specimens in {source.name}. Give another name.")


def run_read(arguments: Namespace) -> int:
    check_target("--save", arguments.save, SUFFIX, arguments.file)
    project, chosen, _ = load(arguments)
    sys.stdout.write(specimens_csv(chosen))
    if arguments.save:
        save_project(project, arguments.save)
    return 0
