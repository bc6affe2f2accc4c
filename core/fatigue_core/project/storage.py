"""Projects on disk: saved whole or not at all, with the previous version kept beside them."""

import hashlib
from contextlib import suppress
from pathlib import Path

from fatigue_core.data.files import check_writable, read_bytes, write_atomically
from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import SUFFIX, Damaged, decoded, encoded, project_entry
from fatigue_core.project.project import Project

_PREVIOUS = ".bak"
# A project spells its column names out on every row, so it may be far larger than the table that it came from.
_LARGEST_PROJECT_MB = 200


def is_project_file(path: Path) -> bool:
    return path.name.lower().endswith((SUFFIX, SUFFIX + _PREVIOUS))


def is_previous_version(path: Path) -> bool:
    return path.suffix.lower() == _PREVIOUS


def _previous_of(path: Path) -> Path:
    return path.with_name(path.name + _PREVIOUS)


def _fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint_on_disk(path: Path) -> str | None:
    """Tells whether someone else has written the file. None if it cannot be read."""
    try:
        return _fingerprint(read_bytes(path, _LARGEST_PROJECT_MB))
    except InputError:
        return None


def save_project(project: Project, path: Path | str) -> str:
    """Returns the fingerprint of what was written."""
    path, content = Path(path), encoded(project_entry(project), indent=1)
    check_writable(path)
    old = content
    # A drive that is gone is reported by the writing.
    with suppress(OSError):
        old = read_bytes(path, _LARGEST_PROJECT_MB) if path.exists() else content
    if old != content and not _would_spoil(_previous_of(path), old):
        write_atomically(_previous_of(path), old)
    write_atomically(path, content)
    return _fingerprint(content)


def _would_spoil(previous: Path, content: bytes) -> bool:
    """A damaged file must not take the place of the last sound one."""
    try:
        decoded(content, "")
    except InputError as error:
        return isinstance(error, Damaged) and previous.exists()
    return False


def load_with_fingerprint(path: Path) -> tuple[Project, str]:
    content = read_bytes(path, _LARGEST_PROJECT_MB)
    try:
        return decoded(content, path.name), _fingerprint(content)
    except Damaged as damage:
        remedy, previous = "Correct the file, or open another copy", _previous_of(path)
        with suppress(InputError):
            decoded(read_bytes(previous, _LARGEST_PROJECT_MB), previous.name)
            damage.previous, remedy = previous, f"The previous version, {previous.name}, can be opened"
        damage.args = (f"{damage}. {remedy}.",)
        raise


def load_project(path: Path | str) -> Project:
    return load_with_fingerprint(Path(path))[0]
