"""One way in for every file, in the window and on the command line."""

import warnings
from pathlib import Path

from fatigue_core.files import read_bytes
from fatigue_core.notices import InputError, Notice
from fatigue_core.project.file_format import SUFFIX, load_project
from fatigue_core.project.project import Project
from fatigue_core.series import Series
from fatigue_core.tables.grid import decode, split_rows
from fatigue_core.tables.reader import ReadOptions, read_rows


def is_project_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def open_file(path: Path | str, options: ReadOptions | None = None) -> tuple[Project, list[Notice]]:
    """A project file, or a table as a new project, with notices on what was assumed in reading it."""
    path = Path(path)
    if is_project_file(path):
        return load_project(path), []
    content = read_bytes(path)
    try:
        text, decoding_notices = decode(content)
        series, notices = read_rows(split_rows(text), _name_of(path), options or ReadOptions())
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise
    return Project(tuple(series)), decoding_notices + notices


def _name_of(path: Path) -> str:
    # Under an ASCII locale, Python hands over the other letters of a file name as undecoded bytes.
    return path.stem.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def read_series(path: Path | str) -> list[Series]:
    """The series of a project file or a table. What was assumed in reading is issued as warnings."""
    project, notices = open_file(path)
    for notice in notices:
        warnings.warn(notice.text, stacklevel=2)
    return list(project.series)
