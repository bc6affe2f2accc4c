"""New, open, import and save."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QFileDialog

from fatigue_core.comparison.starting_model import on_suited_models
from fatigue_core.notices import Notice
from fatigue_core.numerals import echoed
from fatigue_core.project.file_format import SUFFIX, save_project
from fatigue_core.project.opening import is_project_file, open_file
from fatigue_core.project.project import Project
from fatigue_core.tables.outcomes import OutcomeUnknown
from fatigue_core.tables.reader import ReadOptions
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import ask_text, choose
from fatigue_gui.widgets import typed_number
from fatigue_resources import Example

_PROJECTS = f"Gigacycle projects (*{SUFFIX})"
_READABLE = f"Projects and tables (*{SUFFIX} *.csv *.tsv *.txt *.dat);;All files (*)"
_MOST_RECENT = 8
_Read = TypeVar("_Read")


class FileCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document = workspace, workspace.document

    def new(self) -> None:
        if self.may_discard():
            self._load(Project(), None, [])

    def open(self) -> None:
        if path := self._ask_source("Open"):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        with self._workspace.explaining_refusals():
            # A project is read after the question, which may save over this very file.
            if is_project_file(path) and not (open_file(path) and self.may_discard()):
                return
            found = self.read(partial(_opened, path))
            if found and (is_project_file(path) or self.may_discard()):
                self._load(found[0], path if is_project_file(path) else None, found[1])
                self._remember(path)

    def open_example(self, example: Example) -> None:
        self._add(open_file(example.path)[0], [], example.title)

    def import_file(self) -> None:
        if path := self._ask_source("Import as new series"):
            self.import_path(path)

    def import_path(self, path: Path) -> None:
        with self._workspace.explaining_refusals():
            if found := self.read(partial(_opened, path)):
                self._add(*found, path.name)
                self._remember(path)

    def take(self, path: Path) -> None:
        """A file dropped on the window: a project opens, a table joins the open project."""
        (self.open_path if is_project_file(path) else self.import_path)(path)

    def read(self, reader: Callable[[ReadOptions], _Read]) -> _Read | None:
        """Ask for the run-out limit if the table leaves the outcomes open. None if the user gives up."""
        try:
            return reader(ReadOptions())
        except OutcomeUnknown as doubt:
            question = (
                "No column says which tests are run-outs. At how many cycles were tests stopped? Those that reached "
                "this count become run-outs. Leave it empty if every specimen failed."
            )
            answer = ask_text(self._workspace.window, "Run-out limit", question, echoed(doubt.longest))
        return None if answer is None else reader(ReadOptions(runout_at=typed_number(answer) if answer else 1e300))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_target("Save project", _PROJECTS, SUFFIX)
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        self._workspace.commit_typing()
        if not self._document.is_modified:
            return True
        question = "Save the changes to this project?"
        answer = choose(self._workspace.window, question, "They are lost otherwise.", ["Save", "Discard"])
        return answer == "Discard" or (answer == "Save" and self.save())

    def recent(self) -> list[Path]:
        stored = self._workspace.settings.value("recent") or []
        # Qt gives a list of one back as plain text.
        return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]

    def ask_target(self, title: str, file_filter: str, suffix: str) -> Path | None:
        stem = self._document.path.stem if self._document.path else self._document.series.title
        stem = "".join("_" if char in '\\/:*?"<>|' else char for char in stem)[:80]
        window = self._workspace.window
        name, _ = QFileDialog.getSaveFileName(window, title, str(self._folder() / f"{stem}{suffix}"), file_filter)
        if not name:
            return None
        path = Path(name if name.lower().endswith(suffix) else name + suffix)
        # The file dialog has asked only about the name as typed.
        if (
            path != Path(name)
            and path.exists()
            and not choose(window, f"{path.name} exists.", "Replace it?", ["Replace"])
        ):
            return None
        self._workspace.settings.setValue("folder", str(path.parent))
        return path

    def _folder(self) -> Path:
        return Path(str(self._workspace.settings.value("folder") or Path.home()))

    def _ask_source(self, title: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._workspace.window, title, str(self._folder()), _READABLE)
        return Path(name) if name else None

    def _load(self, project: Project, path: Path | None, notices: list[Notice]) -> None:
        self._document.load(project, path)
        self._workspace.banner.show_notices(notices)
        self._workspace.table.setFocus()

    def _add(self, added: Project, notices: list[Notice], name: str) -> None:
        """New series take the place of an empty one. A project that held nothing needs no undo step."""
        project, current = self._document.project, self._document.series
        if project.is_blank and not self._document.undo_stack.count() and not self._document.path:
            self._load(added, None, notices)
            return
        grown = project.adding(added.series)
        first = grown.series[len(project.series)].key
        if not (current.specimens or current.conditions or current.analysis.fixed or current.analysis.options):
            grown = grown.without(current.key)
        self._document.edit(f"import of {name}", grown, first)
        self._workspace.banner.show_notices(notices)

    def _save_to(self, path: Path) -> bool:
        with self._workspace.explaining_refusals():
            save_project(self._document.project, path)
            self._document.mark_saved(path)
            self._remember(path)
            return True
        return False

    def _remember(self, path: Path) -> None:
        path, settings = path.absolute(), self._workspace.settings
        settings.setValue("recent", [str(each) for each in dict.fromkeys([path, *self.recent()])][:_MOST_RECENT])
        settings.setValue("folder", str(path.parent))


def _opened(path: Path, options: ReadOptions) -> tuple[Project, list[Notice]]:
    project, notices = open_file(path, options)
    if is_project_file(path):
        return project, notices
    series, choices = on_suited_models(list(project.series))
    return replace(project, series=tuple(series)), notices + choices
