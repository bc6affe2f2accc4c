"""What the readers of the three kinds of workbook have in common."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fatigue_core.tables.rows import Corrected, Struck
from fatigue_core.tables.workbooks.number_formats import Section

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


class Malformed(ValueError):
    """The file breaks the rules of its format."""


class Locked(Exception):
    """The workbook has a password."""


class FilledRow(NamedTuple):
    """Rows and columns count from 0. `cells` holds only those with text."""

    number: int
    cells: dict[int, str]
    hidden: bool = False


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class Style(NamedTuple):
    sections: tuple[Section, ...] = ()
    struck: bool = False


class Run(NamedTuple):
    """A stretch of text in one font. `struck` is None where the cell's font decides."""

    text: str
    struck: bool | None = None
    raised: bool = False


@dataclass
class Worksheet:
    """Its size is known before its rows are read. The lists and sets are complete once they have been."""

    name: str
    hidden: bool
    row_count: int
    cell_count: int
    read: Callable[["Worksheet"], Iterator[FilledRow]]
    # The rows with two numbers or more, where that is quickly told.
    numbered_rows: int = 0
    merges: list[Merge] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    # The ranges in which a rule of conditional formatting strikes cells out or marks them.
    ruled: list[str] = field(default_factory=list)


def text_of(runs: Iterable[Run], cell_is_struck: bool) -> str:
    """A raised 7 makes 10⁷ of "107". Where only a part is struck out, the rest is its correction."""
    kept, struck = "", ""
    for run in runs:
        text = run.text.translate(_RAISED) if run.raised else run.text
        if cell_is_struck if run.struck is None else run.struck:
            struck += text
        else:
            kept += text
    if not struck.strip():
        return kept
    return Corrected.of(kept.strip(), struck.strip()) if kept.strip() else Struck(struck)
