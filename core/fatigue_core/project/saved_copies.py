"""Copies of what was saved to another drive. A USB stick or a share may report a file as stored, and still lose it."""

import hashlib
import os
import time
from contextlib import suppress
from pathlib import Path

from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import Damaged
from fatigue_core.project.journal import Journal, Unsaved
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_with_fingerprint

_SUFFIX = ".saved"
_KEPT_SECONDS = 90 * 24 * 3600


def on_one_drive(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.stat().st_dev == second.stat().st_dev
    return False


def is_lost(copy: Unsaved) -> bool:
    """Its file is gone, damaged, or as it was before. What someone else has saved since does not count."""
    if copy.path is None or not os.path.exists(copy.path):  # noqa: PTH110 (Path.exists raises on a drive that fails)
        return True
    try:
        found, fingerprint = load_with_fingerprint(copy.path)
    except InputError as error:
        return isinstance(error, Damaged)
    log = copy.project.log
    # The log only grows, so it also shows the loss of several saves in a row.
    is_earlier = len(found.log) < len(log) and found.log == log[: len(found.log)]
    return is_earlier or (fingerprint == copy.fingerprint and found != copy.project)


class SavedCopies:
    """Each is a journal without edits, whose fingerprint is that of the file that the save replaced."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def file_for(self, path: Path) -> Path:
        name = os.fsencode(os.path.normcase(path.absolute()))
        return self._folder / f"{hashlib.sha256(name).hexdigest()[:16]}{_SUFFIX}"

    def keep(self, project: Project, path: Path, replaced: str | None) -> None:
        """A copy that cannot be written must not leave an older one in its place."""
        copy = Journal(self.file_for(path))
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        with suppress(InputError):
            if not on_one_drive(path, self._folder):
                copy.record(project, path.absolute(), replaced)
                return
        copy.clear()

    def files(self) -> list[Path]:
        return sorted(self._folder.glob(f"*{_SUFFIX}"))

    def remove_old(self) -> None:
        with suppress(OSError):
            for file in self.files():
                if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                    file.unlink()
