"""Results on standard output, and messages on standard error.

Commands work in English, so that JSON and files cannot depend on --language. Text for people is translated here.
"""

import errno
import os
import sys
from collections.abc import Iterable
from contextvars import ContextVar
from typing import TYPE_CHECKING

from fatigue_core.data.catalogues import ENGLISH, Catalogue
from fatigue_core.data.language import in_language
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice

if TYPE_CHECKING:
    from fatigue_core.presentation.blocks import DataTable

BAD_INPUT = 2
LANGUAGE: ContextVar[Catalogue] = ContextVar("language", default=ENGLISH)
# Windows gives the second.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)


def emit(text: str, is_message: bool = False) -> None:
    stream = sys.stderr if is_message else sys.stdout
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader such as `head` has seen enough, and the files that were asked for must still be written.
        if not (is_message or error.errno in _CLOSED_PIPE):
            text = tr("The output cannot be written ({cause}). Check the drive that it goes to.", cause=error.strerror)
            raise InputError(text) from None


def complain(text: str) -> None:
    emit(f"gigacycle: {_plain(text)}", is_message=True)


def tell(notices: Iterable[Notice], about: str) -> None:
    for notice in notices:
        if notice.warning:
            line = tr("warning: {about}: {notice}", about=about, notice=notice.text)
        else:
            line = tr("note: {about}: {notice}", about=about, notice=notice.text)
        emit(_plain(line), is_message=True)


def say(text: str) -> None:
    emit(_plain(text))


def say_table(table: "DataTable") -> None:
    rows = in_language(LANGUAGE.get(), [table.header, *table.rows]) if table.rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        say("  " + "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))


def _plain(text: str) -> str:
    """In the user's language, and with ordinary blanks, so that the output can be searched."""
    return in_language(LANGUAGE.get(), text).replace("\u00a0", " ").replace("\u202f", " ")
