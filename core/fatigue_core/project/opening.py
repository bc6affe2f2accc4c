"""One way in for every file, in the window and on the command line."""

import warnings
from pathlib import Path

from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.project.project import Project
from fatigue_core.project.storage import is_project_file, load_project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, naming, read_whole


def open_file(path: Path | str, options: ReadOptions | None = None) -> tuple[Project, list[Notice]]:
    """A project file, or a table as a new project, with notices on what was assumed in reading it."""
    path = Path(path)
    if is_project_file(path):
        return load_project(path), []
    source = Source.of_file(path)
    with naming(path.name):
        series, notices = read_whole(source, options or ReadOptions())
    return Project(tuple(series)), notices


def read_series(path: Path | str) -> list[Series]:
    """The series of a project file or a table. What was assumed in reading is issued as warnings."""
    project, notices = open_file(path)
    for notice in notices:
        warnings.warn(notice.text, stacklevel=2)
    return list(project.series)
