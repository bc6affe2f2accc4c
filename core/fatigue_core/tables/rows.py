"""Rows of cells as text, from any kind of file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

_NUMBER_START = re.compile(r"[\s\u200b>≥＞=(]*[-+−]?[.,]?\d")
# A spreadsheet would run text that starts like this as a formula. An apostrophe in front stops it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Typed(str):
    """A cell that its workbook holds as a number. It says nothing about how the numbers typed as text are written."""


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: list[str]
    after_gap: bool = False
    # The text of merged cells that begin above this row, and of those that begin to the left, by column.
    inherited: Mapping[int, str] | None = None
    spread: Mapping[int, str] | None = None

    def own(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def cell(self, index: int) -> str:
        text = self.own(index)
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


def starts_as_number(text: str) -> bool:
    return _NUMBER_START.match(text) is not None


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
