"""Bringing results in: open, import, drop and paste all come through here."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.project.changes import changes_between
from fatigue_core.project.project import Project
from fatigue_core.project.storage import is_project_file, load_project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.import_dialog import Accepted, ImportDialog
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.widgets import waiting
from fatigue_resources import Example


class ImportCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._document, self._files = workspace, workspace.document, files

    def open(self) -> None:
        if path := self._files.ask_source(tr("Open")):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        with self._workspace.explaining_refusals():
            if is_project_file(path):
                self._files.open_project(path)
            elif (found := self._read(_source(path), None, always_ask=False)) and self._files.may_discard():
                self._files.load(Project())
                self._take(found, _import_of(path.name))
                self._files.remember(path)

    def open_example(self, example: Example) -> None:
        self._add(load_project(example.path).series, _import_of(example.title))

    def import_file(self) -> None:
        if path := self._files.ask_source(tr("Import")):
            self.import_path(path)

    def import_path(self, path: Path) -> None:
        with self._workspace.explaining_refusals():
            if is_project_file(path):
                self._add(load_project(path).series, _import_of(path.name))
                self._workspace.safekeeping.pictures.look_near(path)
            elif found := self._read(_source(path), self._document.series, always_ask=True):
                self._take(found, _import_of(path.name))
                self._files.remember(path)

    def drop(self, path: Path) -> None:
        """A project opens, and a table joins the open project."""
        (self.open_path if is_project_file(path) else self.import_path)(path)

    def paste(self, source: Source) -> None:
        if found := self._read(source, self._document.series, always_ask=False, joining=True):
            self._take(found, tr("import of the pasted rows"))

    def _read(self, source: Source, shown: Series | None, always_ask: bool, joining: bool = False) -> Accepted | None:
        """The dialog opens whenever something is in doubt or was guessed. None if the user gives up."""
        options = ReadOptions(default_unit=shown.unit if shown and joining else "MPa")
        with waiting():
            dialog = ImportDialog(self._workspace.window, source, options, shown, joining)
        if dialog.outcome and not always_ask and not dialog.needs_a_look:
            dialog.deleteLater()
            return dialog.outcome
        return dialog.outcome if accepted(dialog) else None

    def _take(self, found: Accepted, description: str) -> None:
        series, choices = found.series, list[Notice]()
        if not found.is_appended or (not self._document.series.specimens and series[0].analysis.is_untouched):
            series, choices = on_suited_models(series)
        if found.is_appended:
            self._document.edit_series(description, series[0])
        else:
            self._add(series, description)
        self._workspace.banner.show_notices([*(() if found.was_shown else found.notices), *choices])

    def _add(self, added: Sequence[Series], description: str) -> None:
        """New series take the place of an empty one. A project that held nothing needs no undo step."""
        project, current = self._document.project, self._document.series
        if project.is_blank and not self._document.undo_stack.count() and not self._document.path:
            fresh = replace(project, series=tuple(added))
            self._files.load(replace(fresh, log=changes_between(project, fresh)))
            return
        grown = project.adding(added)
        first = grown.series[len(project.series)].key
        if not (current.specimens or current.conditions or current.analysis.fixed or current.analysis.options):
            grown = grown.without(current.key)
        self._document.edit(description, grown, first)


def _import_of(name: str) -> str:
    return tr("import of {name}", name=name)


def _source(path: Path) -> Source:
    with waiting():
        return Source.of_file(path)
