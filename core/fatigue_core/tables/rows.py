"""Rows of cells as text, from any kind of file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from fatigue_core.data.notices import Notice

# A date or a time is no number.
_NUMBER_START = re.compile(r"(?!\d{4}-\d\d-\d\d|\d+:\d\d)[\s\u200b>≥＞=(]*[-+−–]?[.,]?\d")
# What a spreadsheet shows for a formula that went wrong, in any language.
_ERROR = re.compile(r"#(?:N/[ADB]|NV|N\.A\.|[^\W\d][\w/]*[!?]|¡[\w/]*!|¿\w+\?|##+)|Err:\d+", re.IGNORECASE)
# A spreadsheet would run text that starts like this as a formula. An apostrophe in front stops it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Typed(str):
    """A cell that its workbook holds as a number. It says nothing about how the numbers typed as text are written."""


class Shortened(Typed):
    """A number that its format shows divided by `divisor`, and without a sign of that."""

    divisor: float


class Struck(str):
    """A cell that is struck out."""


class Corrected(str):
    """What is left of a cell of which the part `struck` is struck out."""

    struck: str

    @classmethod
    def of(cls, text: str, struck: str) -> "Corrected":
        cell = cls(text)
        cell.struck = struck
        return cell


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: list[str]
    after_gap: bool = False
    # The text of merged cells that begin above this row, and of those that begin to the left, by column.
    inherited: Mapping[int, str] | None = None
    spread: Mapping[int, str] | None = None
    hidden: bool = False

    def own(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def cell(self, index: int) -> str:
        text = self.cells[index] if index < len(self.cells) else ""
        return self.inherited.get(index, text) if self.inherited else text

    @property
    def texts(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file is one sheet without a name. `separator` is "" for a workbook's."""

    name: str
    rows: list[Row] = field(default_factory=list)
    separator: str = ""
    hidden_columns: frozenset[int] = frozenset()
    notices: list[Notice] = field(default_factory=list)


def starts_as_number(text: str) -> bool:
    return _NUMBER_START.match(text) is not None


def is_error(text: str) -> bool:
    return _ERROR.fullmatch(text.strip()) is not None


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell_name(index: int, line: int) -> str:
    return f"{column_letter(index)}{line}"


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
