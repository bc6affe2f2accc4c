"""Reads picture files in the background, and gives them to their specimens as one edit."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.pictures import SUFFIXES, Picture
from fatigue_core.data.series import Series
from fatigue_core.project.pictures.edits import with_pictures
from fatigue_core.project.pictures.originals import RecoveryStore
from fatigue_gui.document import Document
from fatigue_gui.jobs.backlog import Backlog
from fatigue_gui.jobs.worker import checkpoint

# Pictures too, so they get the message on kinds of picture, and not the table reader's.
_OTHER_SUFFIXES = (".bmp", ".gif", ".heic", ".heif", ".webp", ".avif", ".dng", ".jfif", ".jpe", ".jp2", ".emf")
_MOST_NOTICES = 4
_RETRY_MS = 200
# The pictures by the row that their specimen had, and what there is to say.
_Read = tuple[dict[int, list[Picture]], list[Notice]]


def is_picture_file(path: Path) -> bool:
    return path.suffix.lower() in (*SUFFIXES, *_OTHER_SUFFIXES)


def picture_files(path: Path) -> list[Path]:
    """The file itself, or those in a folder and in the folders directly under it."""
    with suppress(OSError):
        if path.is_dir():
            found = (*path.glob("*"), *path.glob("*/*"))
            return sorted(each for each in found if is_picture_file(each) and not each.name.startswith("."))
    return [path] if is_picture_file(path) else []


class Adder(QObject):
    # The pictures, and a sentence on where they went.
    added = Signal(list, str)
    noticed = Signal(list)

    def __init__(self, document: Document, store: RecoveryStore) -> None:
        super().__init__(document)
        self._document, self._store = document, store
        self.backlog = Backlog(self)
        self._ready: list[tuple[Series, _Read]] = []
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self.attach_ready)
        document.replaced.connect(self._give_up)

    def add(self, files: Sequence[tuple[Path, int]], series: Series) -> None:
        """Each file with the row of its specimen."""
        activity = trn("Reading {count} picture", "Reading {count} pictures", len(files))
        self.backlog.add(activity, partial(self._read, files), partial(self._receive, series))

    def _read(self, files: Sequence[tuple[Path, int]]) -> _Read:
        from fatigue_gui.pictures.decoding import read_picture

        pictures, notices = dict[int, list[Picture]](), []
        for number, (path, row) in enumerate(files):
            checkpoint(number / len(files))
            try:
                reading = read_picture(path)
                self._store.keep(reading.picture, reading.original)
            except InputError as error:
                notices.append(Notice("picture_refused", error.args[0]))
            except MemoryError:
                text = tr("There is not enough memory for {file}. Save a smaller copy of it.", file=path.name)
                notices.append(Notice("picture_refused", text))
            else:
                pictures.setdefault(row, []).append(reading.picture)
                notices += [Notice("picture", reading.remark, warning=False)] if reading.remark else []
        return pictures, notices

    def _receive(self, series: Series, result: _Read | InputError) -> None:
        self._ready.append(
            (series, ({}, [Notice("error", result.args[0])]) if isinstance(result, InputError) else result)
        )
        self.attach_ready()

    def attach_ready(self) -> None:
        # An open dialog may hold the series as it was, and would write that back.
        if QApplication.activeModalWidget():
            self._retry.start()
            return
        while self._ready:
            self._attach(*self._ready.pop(0))

    def _attach(self, then: Series, read: _Read) -> None:
        document, (pictures, notices) = self._document, read
        series, added = document.project.find(then.key), dict[int, list[Picture]]()
        for row, its_own in pictures.items():
            if series and (now := _row_now(then, row, series)) is not None:
                added.setdefault(now, []).extend(its_own)
            else:
                text = tr(
                    "{specimen} was changed or removed while its pictures were read. Add them again.",
                    specimen=then.label_of(row),
                )
                notices.append(Notice("picture_refused", text))
        if len(notices) > _MOST_NOTICES + 1:
            rest = len(notices) - _MOST_NOTICES
            text = trn(
                "{count} more file has a fault. Add it alone to see which.",
                "{count} more files have faults. Add fewer at a time to see which.",
                rest,
            )
            notices[_MOST_NOTICES:] = [Notice("picture_refused", text)]
        if series and added:
            every = [picture for its_own in added.values() for picture in its_own]
            before, names = document.project, [series.label_of(row) for row in added]
            description = trn("adding of {count} picture", "adding of {count} pictures", len(every))
            document.edit(description, with_pictures(before, series, added))
            text = trn(
                "Added {count} picture to {specimens:4}. Click the icon beside the ID to view and measure.",
                "Added {count} pictures to {specimens:4}. Click the icon beside the ID to view and measure.",
                len(every),
                specimens=names,
            )
            if document.project is before:
                text = trn("That picture is there already.", "Those pictures are there already.", len(every))
            self.added.emit(every, text)
        if notices:
            self.noticed.emit(notices)

    def _give_up(self) -> None:
        if self.backlog.is_busy or self._ready:
            self.backlog.cancel()
            self._ready.clear()
            text = tr("The pictures that were being read have not been added, since their project was closed.")
            self.noticed.emit([Notice("picture_refused", text)])


def _row_now(then: Series, row: int, now: Series) -> int | None:
    """Typing goes on while pictures are read, so the specimen may have been edited or moved."""
    specimen = then.specimens[row]
    same = [at for at, each in enumerate(now.specimens) if each is specimen]
    if row in same:
        return row
    others = {id(each) for each in then.specimens}
    same = same or [
        at for at, each in enumerate(now.specimens) if each.specimen == specimen.specimen and id(each) not in others
    ]
    return same[0] if len(same) == 1 else None
