"""The open project. Every change passes through `edit`, which is what makes it undoable."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from fatigue_core.data.series import Series
from fatigue_core.project.changes import changes_between
from fatigue_core.project.project import Project


class Document(QObject):
    # The project, or the choice of series in it, has changed.
    changed = Signal()
    # Another project has taken its place. `changed` follows.
    replaced = Signal()
    saved_state_changed = Signal()
    # An edit has been made, undone or redone. It comes before `changed`.
    edited = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.series = self.project.series[0]
        self.path: Path | None = None
        # Of the file as it was last opened or saved.
        self.fingerprint: str | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.saved_state_changed)

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, project: Project, path: Path | None, fingerprint: str | None = None, unsaved: bool = False) -> None:
        self.path, self.fingerprint = path, fingerprint
        self.undo_stack.clear()
        self.replaced.emit()
        self.show(project, project.series[0].key)
        if unsaved:
            self.undo_stack.resetClean()
            self.edited.emit()

    def mark_saved(self, path: Path, fingerprint: str) -> None:
        self.path, self.fingerprint = path, fingerprint
        self.undo_stack.setClean()
        self.saved_state_changed.emit()

    def show(self, project: Project, key: int) -> None:
        """Put a state on screen without recording it."""
        self.project = project
        self.series = project.find(key) or project.series[0]
        self.changed.emit()

    def change_to(self, project: Project, key: int) -> None:
        self.project = replace(project, log=self.project.log + changes_between(self.project, project))
        self.edited.emit()
        self.show(self.project, key)

    def select(self, key: int) -> None:
        if key != self.series.key:
            self.show(self.project, key)

    def edit(self, description: str, project: Project, key: int | None = None) -> None:
        """`key` is the series to show afterwards."""
        if project != self.project:
            self.undo_stack.push(_Edit(self, description, project, self.series.key if key is None else key))

    def edit_series(self, description: str, series: Series) -> None:
        self.edit(description, self.project.with_series(series))

    def edit_analysis(self, description: str, **changes: Any) -> None:
        self.edit_series(description, replace(self.series, analysis=replace(self.series.analysis, **changes)))


class _Edit(QUndoCommand):
    """Holds whole states; they share all that did not change."""

    def __init__(self, document: Document, description: str, project: Project, key: int) -> None:
        super().__init__(description)
        self._document = document
        self._before, self._after = (
            (replace(document.project, log=()), document.series.key),
            (replace(project, log=()), key),
        )

    def redo(self) -> None:
        self._document.change_to(*self._after)

    def undo(self) -> None:
        self._document.change_to(*self._before)
