"""Projects on disk: saved whole or not at all, with the previous version kept beside them."""

import hashlib
from contextlib import suppress
from pathlib import Path

from fatigue_core.data.files import (
    check_writable,
    explaining_write_errors,
    move_into_place,
    read_bytes,
    staged,
    staged_again,
)
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import SUFFIX, Damaged, decoded, encoded, project_entry
from fatigue_core.project.pictures.entries import with_print_copies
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


def _spare_of(path: Path) -> Path:
    """Takes the previous version while another program holds its usual file."""
    return path.with_name(f"{path.stem}~{path.suffix}{_PREVIOUS}")


class _LastSaved:
    """The next save usually finds this on disk. With pictures, comparing is far quicker than hashing and decoding."""

    content, fingerprint = b"", ""


def _fingerprint(content: bytes) -> str:
    is_known = content and content == _LastSaved.content
    return _LastSaved.fingerprint if is_known else hashlib.sha256(content).hexdigest()


def fingerprint_on_disk(path: Path) -> str | None:
    """Tells whether someone else has written the file. None if it cannot be read."""
    try:
        return _fingerprint(read_bytes(path, _LARGEST_PROJECT_MB))
    except InputError:
        return None


def fingerprint_of(project: Project) -> str:
    """What saving it would give."""
    return _fingerprint(_content(project))


def _content(project: Project) -> bytes:
    return with_print_copies(encoded(project_entry(project), indent=1), project)


def save_project(project: Project, path: Path | str) -> str:
    """Returns the fingerprint of what was written. If it fails, the previous version is untouched."""
    path, content = Path(path), _content(project)
    check_writable(path)
    old = content
    # A drive that is gone is reported by the writing.
    with suppress(OSError):
        old = read_bytes(path, _LARGEST_PROJECT_MB) if path.exists() else content
    with explaining_write_errors(path), staged(path.resolve(), content) as new_file:
        if old == content or _would_spoil(_previous_of(path), old):
            move_into_place(new_file, path.resolve())
        else:
            with staged_again(path, old) as old_file:
                move_into_place(new_file, path.resolve())
                _keep_as_previous(old_file, path)
    _LastSaved.content, _LastSaved.fingerprint = content, _fingerprint(content)
    return _LastSaved.fingerprint


def _keep_as_previous(old_file: Path, path: Path) -> None:
    """The project is saved by now, whatever becomes of this."""
    with suppress(OSError):
        try:
            move_into_place(old_file, _previous_of(path))
        except OSError:
            move_into_place(old_file, _spare_of(path))
        else:
            _spare_of(path).unlink(missing_ok=True)


def _would_spoil(previous: Path, content: bytes) -> bool:
    """A damaged file must not take the place of the last sound one."""
    if content and content == _LastSaved.content:
        return False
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
        damage.previous = next(filter(_is_sound, (_spare_of(path), _previous_of(path))), None)
        if damage.previous:
            text = tr(
                "{damage}. The previous version, {file}, can be opened.",
                damage=damage.args[0],
                file=damage.previous.name,
            )
        else:
            text = tr("{damage}. Correct the file, or open another copy.", damage=damage.args[0])
        damage.args = (text,)
        raise


def _is_sound(path: Path) -> bool:
    try:
        decoded(read_bytes(path, _LARGEST_PROJECT_MB), path.name)
    except InputError:
        return False
    return True


def load_project(path: Path | str) -> Project:
    return load_with_fingerprint(Path(path))[0]
