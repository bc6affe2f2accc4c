"""Reading and writing whole files, with messages that a user can act on."""

import ctypes
import errno
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError

_Result = TypeVar("_Result")
_LARGEST_FILE_MB = 20
_LINKED_FROM_BYTES = 2**20
# A backup tool, a virus scanner or the search index holds a file for about a second at most.
PATIENCE_SECONDS = 2.0
# No write takes this long, so an older temporary file is what a crash has left.
_ABANDONED_AFTER_SECONDS = 3600
# How a file system says that it has no way to flush.
_UNSUPPORTED = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS, errno.EBADF)
_REPLACE_EXISTING, _WRITE_THROUGH = 1, 8


def _is_held(error: OSError) -> bool:
    """Windows reports a file that another program holds as it reports a lack of rights."""
    return error.errno in (errno.EACCES, errno.EBUSY)


def retried(action: Callable[[], _Result], seconds: float = PATIENCE_SECONDS) -> _Result:
    """Tries again while another program holds the file."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return action()
        except OSError as error:
            if not _is_held(error) or time.monotonic() >= deadline:
                raise
        time.sleep(0.05)


def read_bytes(path: Path, largest_mb: int = _LARGEST_FILE_MB) -> bytes:
    largest = largest_mb * 2**20

    def read() -> bytes | None:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > largest:
                return None
            # In pieces: one call would reserve the whole limit, and a pipe or a growing file states no size.
            content = bytearray()
            while len(content) <= largest and (piece := file.read(2**18)):
                content += piece
        return bytes(content) if len(content) <= largest else None

    try:
        if path.is_dir():
            raise InputError(tr("{path} is a folder. Choose a file in it.", path=path))
        content = retried(read)
    except FileNotFoundError:
        raise InputError(tr("{path} does not exist. Check the name and the folder.", path=path)) from None
    except OSError as error:
        raise InputError(
            tr(
                "{path} cannot be read ({cause}). Check your access, and that no other program holds it.",
                path=path,
                cause=error.strerror,
            )
        ) from None
    if content is None:
        raise InputError(
            tr(
                "{file} is larger than {size} MB. Give a file with one row per specimen.",
                file=path.name,
                size=largest_mb,
            )
        )
    return content


def check_writable(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            raise InputError(tr("{path} is a folder. Give a file name.", path=path))
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(tr("{path} is read-only or no ordinary file. Choose another name.", path=path))


def is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def explaining_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_full(error):
            remedy = tr("Free some space, or choose another drive.")
        elif error.errno == errno.ENOENT:
            remedy = tr("Choose a folder that exists, or connect its drive again.")
        elif error.errno == errno.EROFS:
            remedy = tr("Choose a drive that can be written to.")
        else:
            remedy = tr("Close it in other programs, check the drive, or choose another folder.")
        cause = tr("{path} cannot be written ({cause}).", path=path, cause=error.strerror)
        raise InputError(joined([cause, remedy])) from None


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards the file holds either all of `content` or what it held before, even after a power cut."""
    check_writable(path)
    with explaining_write_errors(path):
        replace_content(path.resolve(), content)


def replace_content(target: Path, content: bytes, patience: float = PATIENCE_SECONDS) -> None:
    with staged(target, content) as temporary:
        move_into_place(temporary, target, patience)


@contextmanager
def staged(target: Path, content: bytes) -> Iterator[Path]:
    """A temporary file beside `target`, with `content` flushed to the disk. It is removed unless it is moved."""
    temporary = _temporary_beside(target)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


@contextmanager
def staged_again(target: Path, content: bytes) -> Iterator[Path]:
    """As `staged`, for what `target` holds now. A large file gets a second name instead, where the drive allows it."""
    link = _temporary_beside(target)
    with suppress(OSError, NotImplementedError):
        if len(content) > _LINKED_FROM_BYTES:
            link.hardlink_to(target.resolve())
    if not link.exists():
        with staged(target, content) as temporary:
            yield temporary
        return
    try:
        yield link
    finally:
        with suppress(OSError):
            link.unlink(missing_ok=True)


def _temporary_beside(target: Path) -> Path:
    prefix = f".{target.name[:40]}."
    _remove_abandoned(target.parent, prefix)
    return target.with_name(f"{prefix}{secrets.token_hex(4)}.tmp")


def _remove_abandoned(folder: Path, prefix: str) -> None:
    pattern = re.compile(re.escape(prefix) + r"[0-9a-f]{8}\.tmp")
    with suppress(OSError):
        for file in (each for each in folder.iterdir() if pattern.fullmatch(each.name)):
            if time.time() - file.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                file.unlink()


def move_into_place(temporary: Path, target: Path, patience: float = PATIENCE_SECONDS) -> None:
    """Returns once the drive says that it has stored the new name."""
    retried(lambda: _rename(temporary, target), patience)
    try:
        # Windows stores a file's name when the file is flushed, and Linux when its folder is.
        flushed, mode = (target, os.O_RDWR) if sys.platform == "win32" else (target.parent, os.O_RDONLY)
        descriptor = retried(lambda: os.open(flushed, mode), patience)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if not (_is_held(error) or error.errno in _UNSUPPORTED):
            raise


def _rename(source: Path, target: Path) -> None:
    if sys.platform == "win32":
        # As `Path.replace`, which cannot ask for the write-through.
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not kernel.MoveFileExW(str(source), str(target), _REPLACE_EXISTING | _WRITE_THROUGH):
            raise ctypes.WinError(ctypes.get_last_error())
    else:
        source.replace(target)


def hide(path: Path) -> None:
    """On Linux, a dot at the start of its name does that."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetFileAttributesW(str(path), stat.FILE_ATTRIBUTE_HIDDEN)
