"""Keeps every edit on disk until the project is saved."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from fatigue_core.data.files import PATIENCE_SECONDS
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import Damaged
from fatigue_core.project.journal import Journal
from fatigue_core.project.saved_copies import SavedCopies
from fatigue_gui.claim import Claim
from fatigue_gui.document import Document
from fatigue_gui.pictures.keeper import Keeper

_JOURNAL = ".journal"
_RETRY_MS = 2000


class Safekeeping(QObject):
    # Why the edits cannot be kept safe; empty once they are again.
    warning_changed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self._journal = Journal(folder / f"{secrets.token_hex(6)}{_JOURNAL}")
        self._claim = Claim(self._journal.file)
        self._warning = ""
        self.copies = SavedCopies(folder)
        self.pictures = Keeper(document, folder)
        self.retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self.retry.timeout.connect(lambda: self._record() if document.is_modified else self._clear())
        document.edited.connect(self._record)
        document.replaced.connect(self._clear)
        document.saved_state_changed.connect(self._clear_if_saved)

    @property
    def is_safe(self) -> bool:
        return not self._warning

    @property
    def _patience(self) -> float:
        """A file that stays held must not stall every edit."""
        return PATIENCE_SECONDS if self.is_safe and not self.retry.isActive() else 0

    def _record(self) -> None:
        document = self._document
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._claim.take_over()
        try:
            self._journal.record(document.project, document.path, document.fingerprint, self._patience)
        except InputError as error:
            self.retry.start()
            if self.is_safe:
                self._warning = tr(
                    "Unsaved edits would not survive a power cut, so save often. {cause} Gigacycle keeps trying.",
                    cause=error.args[0],
                )
                self.warning_changed.emit(self._warning)
        else:
            self._withdraw_warning()

    def _clear_if_saved(self) -> None:
        if not self._document.is_modified:
            self._clear()

    def _clear(self) -> None:
        # A journal that stayed would later be offered in place of newer work.
        if not self._journal.clear(patience=0):
            self.retry.start()
        self._withdraw_warning()

    def _withdraw_warning(self) -> None:
        if self._warning:
            self._warning = ""
            self.warning_changed.emit("")

    def close(self) -> None:
        self.retry.stop()
        self._journal.clear()
        self._claim.release()
        self.copies.remove_old()
        self.pictures.close()

    def abandoned(self) -> Iterator[Path]:
        """The journals of windows that ended without closing, newest first. Each is claimed while it is looked at."""
        for file in sorted(self._folder.glob(f"*{_JOURNAL}"), key=_last_changed, reverse=True):
            claim = Claim(file)
            # The folder is this PC's own, so a lock under another name is from before the PC was renamed.
            if (holder := claim.holder()) is None or (not holder.is_here and claim.take_over()):
                try:
                    yield file
                finally:
                    claim.release()


def _last_changed(file: Path) -> float:
    with suppress(OSError):
        return file.stat().st_mtime
    return 0


def recovery_trouble(file: Path, error: Exception) -> str:
    """What to tell the user. A damaged file is set aside, so that it is not met at every start."""
    if isinstance(error, Damaged):
        with suppress(OSError):
            file = file.rename(file.with_suffix(".damaged"))
        return tr("Some unsaved work is damaged and cannot be recovered. What is left of it is in {path}.", path=file)
    if isinstance(error, InputError):
        cause = error.args[0]
    elif isinstance(error, MemoryError):
        cause = tr("There is not enough memory. Close other programs.")
    else:
        logging.error("Recovery failed", exc_info=error)
        cause = tr("The details are in the log file.")
    return tr(
        "Some unsaved work could not be recovered, and is kept. {cause} File ▸ Recover unsaved work tries again.",
        cause=cause,
    )
