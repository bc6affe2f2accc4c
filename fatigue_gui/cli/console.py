"""Messages on standard error."""

import sys
from collections.abc import Iterable

from fatigue_core.models.contract import DataTable
from fatigue_core.notices import Notice

BAD_INPUT = 2


def complain(text: str) -> None:
    print(f"gigacycle: {_plain(text)}", file=sys.stderr)


def tell(notices: Iterable[Notice], about: str) -> None:
    for notice in notices:
        print(f"{'warning' if notice.warning else 'note'}: {about}: {_plain(notice.text)}", file=sys.stderr)


def say(text: str) -> None:
    print(_plain(text))


def say_table(table: DataTable) -> None:
    rows = [table.header, *table.rows] if table.rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        say("  " + "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))


def _plain(text: str) -> str:
    """With ordinary blanks, so that the output can be searched."""
    return text.replace("\u00a0", " ").replace("\u202f", " ")
