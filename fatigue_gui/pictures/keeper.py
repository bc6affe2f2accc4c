"""Sees to it that every picture's original is somewhere safe. All copying is done in the background."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import Picture
from fatigue_core.project.pictures.entries import pictures_in
from fatigue_core.project.pictures.originals import (
    RecoveryStore,
    copy_originals,
    file_name,
    folder_beside,
    folders_near,
    lacking_in,
    missing_originals,
    names_in,
    read_original,
)
from fatigue_core.project.saved_copies import on_one_drive
from fatigue_gui.document import Document
from fatigue_gui.jobs.backlog import Backlog
from fatigue_gui.jobs.worker import checkpoint


class Keeper(QObject):
    warned = Signal(str)
    # The originals of a saved project are all beside it, in the folder of this name.
    delivered = Signal(str)

    def __init__(self, document: Document, recovery_folder: Path) -> None:
        super().__init__(document)
        self._document = document
        self.store = RecoveryStore(recovery_folder)
        self.backlog = Backlog(self)
        # The project files that the open project's pictures came from or went to, the latest first.
        self._relatives: list[Path] = []
        self._seen: set[str] = set()
        self._deliveries, self._has_failed = 0, False
        # Files beside a project that are known to be whole. Until it ends, only the worker uses this.
        self._verified: set[Path] = set()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._look_after_new)
        document.replaced.connect(self._start_anew)
        document.edited.connect(self._soon.start)

    def _start_anew(self) -> None:
        self._relatives, self._seen = [self._document.path] if self._document.path else [], set()
        self._soon.start()

    def look_near(self, project_file: Path) -> None:
        self._relatives = list(dict.fromkeys([project_file, *self._relatives]))

    def original_of(self, picture: Picture) -> bytes | None:
        """For a worker thread, since the drive may be slow."""
        return read_original(picture, self._folders(self._relatives))

    def _folders(self, relatives: list[Path]) -> list[Path]:
        return [self.store.folder, *(folder for each in relatives for folder in folders_near(each))]

    def _look_after_new(self) -> None:
        document = self._document
        new = {each.digest: each for each in pictures_in(document.project) if each.digest not in self._seen}
        if new:
            self._seen |= new.keys()
            work = partial(self._secure, list(new.values()), self._relatives, document.path, not document.is_modified)
            self.backlog.add(tr("Keeping the pictures safe"), work, self._warn)

    def _secure(self, pictures: list[Picture], relatives: list[Path], path: Path | None, is_saved: bool) -> str:
        """Puts into the store all that a recovery would not find. Gives a warning if any is due."""
        for picture in pictures:
            checkpoint(None)
            self.store.keep_copy(picture)
        away = lacking_in(folder_beside(path), pictures) if path else pictures
        unsafe = away
        for folder in self._folders([path] if path else []):
            unsafe = lacking_in(folder, unsafe)
        if missing := _copy(unsafe, self._folders(relatives), self.store.folder):
            return _missing_text(missing, folder_beside(relatives[0]) if relatives else None)
        if away and path and is_saved:
            return trn(
                "The original of {count} picture is not in {folder} yet. Save the project to copy it there.",
                "The originals of {count} pictures are not in {folder} yet. Save the project to copy them there.",
                len(away),
                folder=folder_beside(path).name,
            )
        return ""

    def saved(self) -> None:
        """The originals follow the project file, each only once."""
        path = self._document.path
        assert path
        self.look_near(path)
        if pictures := list(pictures_in(self._document.project)):
            folder = folder_beside(path)
            activity = tr("Copying the original pictures to {folder}", folder=folder.name)
            work = partial(self._deliver, pictures, self._relatives, folder)
            self._deliveries += 1
            self.backlog.add(activity, work, partial(self._report_delivery, folder))

    def _deliver(self, pictures: list[Picture], relatives: list[Path], folder: Path) -> tuple[int, int]:
        """Gives the numbers copied and missing."""
        due, stored = lacking_in(folder, pictures), names_in(self.store.folder)
        for name, picture in {file_name(each): each for each in pictures}.items():
            # While the store still has the original, a file that was cut off or changed can be replaced.
            if name in stored and folder / name not in self._verified and picture not in due:
                checkpoint(None)
                due += [] if read_original(picture, [folder]) else [picture]
        missing = _copy(due, self._folders(relatives), folder)
        self._verified |= {folder / name for name in stored.intersection(map(file_name, pictures))}
        return len(due) - missing, missing

    def _report_delivery(self, folder: Path, result: tuple[int, int] | InputError) -> None:
        self._deliveries, self._has_failed = self._deliveries - 1, isinstance(result, InputError)
        if isinstance(result, InputError):
            text = tr("The project is saved, but not all of its original pictures. Save again once this is mended:")
            self.warned.emit(joined([text, result.args[0]]))
        elif all(result):
            self.warned.emit(_missing_text(result[1], folder))
        elif result[0]:
            self.delivered.emit(folder.name)

    def _warn(self, result: str | InputError) -> None:
        if result:
            self.warned.emit(result.args[0] if isinstance(result, InputError) else result)

    def wait(self, window: QWidget) -> bool:
        """Whether the window may close: not before the originals have arrived, or a warning can be read."""
        if not self._deliveries:
            return True
        return self.backlog.wait(window) and not self._has_failed

    def close(self) -> None:
        self._soon.stop()
        self.backlog.finish()
        # A stick or a share may report a file as stored, and still lose it.
        self.store.tidy([each for each in self._verified if on_one_drive(each, self.store.folder)])


def _copy(pictures: list[Picture], sources: list[Path], target: Path) -> int:
    """Gives the number that were not found."""
    missing = 0
    for number, was_found in enumerate(copy_originals(pictures, sources, target), 1):
        missing += not was_found
        checkpoint(number / len(pictures) if was_found else None)
    return missing


def _missing_text(count: int, folder: Path | None) -> str:
    fact = missing_originals(count)
    if folder is None:
        return joined([fact, tr("For full detail, add the same files again.")])
    remedy = tr(
        "For full detail, put the folder {folder} beside the project, or add the same files again.", folder=folder.name
    )
    return joined([fact, remedy])
