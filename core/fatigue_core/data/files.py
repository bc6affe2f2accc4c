"""Reading and writing whole files, with messages that a user can act on."""

import errno
import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from fatigue_core.data.notices import InputError

_LARGEST_FILE_MB = 20


def read_bytes(path: Path, largest_mb: int = _LARGEST_FILE_MB) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(largest_mb * 2**20 + 1)
    except OSError as error:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.") from None
        if isinstance(error, FileNotFoundError):
            raise InputError(f"{path} does not exist. Check the name and the folder.") from None
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check your access, and that no other program holds it."
        ) from None
    if len(content) > largest_mb * 2**20:
        raise InputError(f"{path.name} is larger than {largest_mb} MB. Give a file with one row per specimen.")
    return content


def check_writable(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file name.")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"{path} is read-only or no ordinary file. Choose another name.")


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards the file holds either all of `content` or what it held before, even after a power cut."""
    check_writable(path)
    try:
        _replace(path.resolve(), content)
    except OSError as error:
        remedy = {
            errno.ENOSPC: "Free some space, or choose another drive.",
            errno.ENOENT: "Choose a folder that exists, or connect its drive again.",
            errno.EROFS: "Choose a drive that can be written to.",
        }.get(error.errno or 0, "Close it in other programs, check the drive, or choose another folder.")
        raise InputError(f"{path} cannot be written ({error.strerror}). {remedy}") from None


def _replace(target: Path, content: bytes) -> None:
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        _rename(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)
    # The new name is durable only once its folder is flushed. Windows has no such call.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _rename(temporary: Path, target: Path) -> None:
    # On Windows a virus scanner or the search index may hold a new file for a moment.
    for _ in range(10 if os.name == "nt" else 0):
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(0.05)
    temporary.replace(target)
