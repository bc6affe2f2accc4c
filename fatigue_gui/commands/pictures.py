"""Adding and viewing fracture photographs."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFileDialog

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.pictures import SUFFIXES, Picture
from fatigue_core.project.pictures.edits import check_room
from fatigue_core.project.pictures.naming import rows_named
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.pictures.adding import Adder, picture_files
from fatigue_gui.pictures.assign_dialog import AssignDialog
from fatigue_gui.pictures.pointer import Pointer

if TYPE_CHECKING:
    from fatigue_gui.pictures.viewer import Viewer

_FILTER = ";;".join(
    [tr("Pictures ({patterns})", patterns=" ".join(f"*{each}" for each in SUFFIXES)), tr("All files (*)")]
)


class PictureCommands(QObject):
    def __init__(self, workspace: Workspace, drop_other: Callable[[Path], None], save: Callable[[], object]) -> None:
        """`drop_other` takes the files of a drop that are no pictures."""
        super().__init__(workspace.window)
        self._workspace, self._document, self._drop_other = workspace, workspace.document, drop_other
        self._save = save
        self.keeper = workspace.safekeeping.pictures
        self.adder, self.pointer = Adder(self._document, self.keeper.store), Pointer(workspace)
        self.viewer: Viewer | None = None
        # Later, or the program that the files are dragged from would hang while a dialog is open.
        self.pointer.dropped.connect(self._drop, Qt.ConnectionType.QueuedConnection)
        self.pointer.icon_clicked.connect(self.view, Qt.ConnectionType.QueuedConnection)
        self.adder.added.connect(self._show_added)
        self.adder.noticed.connect(self._tell)
        self.keeper.warned.connect(self._warn)
        self.keeper.delivered.connect(self._show_delivered)
        for backlog in (self.adder.backlog, self.keeper.backlog):
            backlog.progressed.connect(self._show_progress)

    def view(self) -> None:
        if self.viewer is None:
            from fatigue_gui.pictures.viewer import Viewer

            self.viewer = Viewer(self._workspace)
            QShortcut(QKeySequence.StandardKey.Save, self.viewer, self._save)
            self.viewer.adding_wanted.connect(self.add)
            self.viewer.dropped.connect(self._drop_in_viewer, Qt.ConnectionType.QueuedConnection)
        specimens = self._document.series.specimens
        if specimens and self._current_row() is None:
            self._workspace.table.select_specimens(
                (next((at for at, each in enumerate(specimens) if each.pictures), 0),)
            )
        self.viewer.present()

    def add(self) -> None:
        settings, parent = self._workspace.settings, QApplication.activeWindow() or self._workspace.window
        folder = str(settings.value("picture_folder") or settings.value("folder") or Path.home())
        if names := QFileDialog.getOpenFileNames(parent, tr("Add pictures"), folder, _FILTER)[0]:
            settings.setValue("picture_folder", str(Path(names[0]).parent))
            self._add([Path(name) for name in names], self._current_row())

    def _current_row(self) -> int | None:
        order, line = self._workspace.table.specimens.order, self._workspace.table.currentIndex().row()
        return order[line] if 0 <= line < len(order) else None

    def _drop_in_viewer(self, paths: list[Path]) -> None:
        self._add([file for path in paths for file in picture_files(path) or [path]], self._current_row())

    def _drop(self, paths: list[Path], row: int | None) -> None:
        self._workspace.commit_typing()
        found = {path: picture_files(path) for path in paths}
        others = [path for path, files in found.items() if not files]
        for path in others:
            self._drop_other(path)
        if files := [file for its_own in found.values() for file in its_own]:
            # A table or a project in the same drop may have changed what the row stands for.
            self._add(files, None if others else row)

    def _add(self, files: Sequence[Path], row: int | None) -> None:
        """The user is asked unless it is plain that all are for the specimen in `row`."""
        series = self._document.series
        try:
            if not series.specimens:
                raise InputError(tr("A picture belongs to a specimen. Enter the specimen first, then drop it there."))
            check_room(self._document.project, len(files))
            named = rows_named(files, series.specimens)
            if row is not None and set(named) <= {row, None}:
                self.adder.add([(file, row) for file in files], series)
                return
            default = row if any(each is not None for each in named) else self._current_row()
            default = default if len(set(named) - {None}) <= 1 else None
            rows = [default if each is None else each for each in named]
            dialog = AssignDialog(QApplication.activeWindow() or self._workspace.window, series, files, rows)
            if accepted(dialog) and (chosen := dialog.chosen()):
                self.adder.add(chosen, series)
        except InputError as error:
            self._warn(error.args[0])

    def _show_added(self, pictures: list[Picture], text: str) -> None:
        self._workspace.status.show_hint(text)
        if self.viewer:
            self.viewer.show_added(pictures)

    def _show_progress(self, activity: str, share: float) -> None:
        self._workspace.status.show_hint(tr("{activity}: {share:%}", activity=activity, share=round(share, 2)))

    def _show_delivered(self, folder: str) -> None:
        self._workspace.status.show_hint(
            tr("The original pictures are in {folder}, beside the project.", folder=folder)
        )

    def _warn(self, text: str) -> None:
        self._tell([Notice("pictures", text)])

    def _tell(self, notices: list[Notice]) -> None:
        self._workspace.banner.add_notices(notices)
        if self.viewer and self.viewer.isVisible():
            # It may cover the banner.
            self.viewer.warn(joined([each.text for each in notices[:2]], "\n"))

    def wait_until_added(self) -> bool:
        """For the pictures that are being read. False if the user gives up."""
        if not self.adder.backlog.wait(self._workspace.window):
            return False
        self.adder.attach_ready()
        return True

    def may_close(self, may_discard: Callable[[], bool]) -> bool:
        """Pictures that are being read count as edits, and originals must reach a project that was just saved."""
        window = self._workspace.window
        if not (self.wait_until_added() and may_discard() and self.keeper.wait(window)):
            return False
        if self.viewer:
            self.viewer.close()
        self.adder.backlog.finish()
        self.pointer.card.task.finish()
        return True
