"""How far the sheets of a zipped workbook reach, found before the library sets memory aside for all of that area."""

import io
import re
import zipfile
from dataclasses import dataclass, field

from fatigue_core.data.notices import InputError
from fatigue_core.tables import limits

# First and last (row, column).
Merge = tuple[tuple[int, int], tuple[int, int]]

_FAR_CELL = re.compile(rb' r=["\']([A-Z]{2,3})\d+["\'][^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)( [^>]*)?/?>")


@dataclass
class _Reach:
    rows: int = 0
    columns: int = 1
    merges: list[Merge] = field(default_factory=list)

    def check(self) -> None:
        if self.rows > limits.MOST_ROWS:
            raise limits.too_many_rows("a sheet")
        if self.rows * self.columns > limits.MOST_CELLS:
            raise limits.too_many_cells("a sheet")


def check_archive(content: bytes) -> list[list[Merge]]:
    """Refuses a workbook past the limits. For ods, whose merged cells the library omits, gives them by sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MOST_UNPACKED_MB * 2**20 or len(members) > 20_000:
            raise InputError(
                f"the workbook unpacks to more than {limits.MOST_UNPACKED_MB} MB. Copy the results into a new one."
            )
        reaches = []
        for member in members:
            # Reading also proves the stated size, by its checksum.
            with archive.open(member) as file:
                part = file.read(member.file_size + 1)
            if member.filename == "content.xml":
                return [each.merges for each in _ods_reaches(part)]
            if b"sheetData" in part[:200_000]:
                reaches.append(_xlsx_reach(part))
                _check_together(reaches)
    return []


def _check_together(reaches: list[_Reach]) -> None:
    reaches[-1].check()
    if sum(each.rows * each.columns for each in reaches) > limits.MOST_CELLS:
        raise limits.too_many_cells("the workbook")


def _xlsx_reach(part: bytes) -> _Reach:
    """Cells that are only formatted have no closing tag, and do not count."""
    end = max(part.rfind(b"</c>"), part.rfind(b":c>"), 0)
    rows = re.findall(rb' r=["\'][A-Z]*(\d+)["\']', part[max(end - 100_000, 0) : end])
    reach = _Reach(int(rows[-1]) if rows else part.count(b"row>", 0, end), 26)
    reach.check()
    for letters in set(_FAR_CELL.findall(part)):
        reach.columns = max(reach.columns, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
    return reach


def _ods_reaches(part: bytes) -> list[_Reach]:
    def count(name: bytes) -> int:
        found = re.search(rb"number-" + name + rb'="(\d{1,12})"', attributes) if b"number-" in attributes else None
        return int(found.group(1)) if found else 1

    if part.count(b"</table:table-row>") > limits.MOST_ROWS:
        raise limits.too_many_rows("the workbook")
    reaches: list[_Reach] = []
    row = next_row = column = 0
    for match in _ODS_TAG.finditer(part):
        tag, attributes = match.group(1), match.group(2) or b""
        if tag == b"table":
            reaches.append(_Reach())
            next_row = 0
        elif tag == b"table-row":
            row, next_row, column = next_row, next_row + count(b"rows-repeated"), 0
        elif reaches:
            first, column = column, column + count(b"columns-repeated")
            if b"value-type" in attributes:
                reaches[-1].rows, reaches[-1].columns = next_row, max(reaches[-1].columns, column)
                reaches[-1].check()
            if b"spanned" in attributes:
                last = row + count(b"rows-spanned") - 1, first + count(b"columns-spanned") - 1
                reaches[-1].merges.append(((row, first), last))
    _check_together(reaches or [_Reach()])
    return reaches
