"""OpenDocument spreadsheets. They store each number beside the text that is shown for it."""

import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from fatigue_core.tables import limits
from fatigue_core.tables.rows import Struck
from fatigue_core.tables.workbooks.archive import Archive, attributes, elements, local
from fatigue_core.tables.workbooks.number_formats import Section, number_text
from fatigue_core.tables.workbooks.worksheet import FilledRow, Merge, Run, Worksheet, text_of

CONTENT = "content.xml"
_SHOWN_NUMBER = re.compile(r"(\D*?)([-−]?\d(?:[\d.,'’\s]*\d)?(?:E[-+]?\d+)?)(.*)", re.DOTALL)
_BARE_NUMBER = re.compile(r"-?[\d.,]+(?:E[-+]?\d+)?|#*")
_DEEPEST_STYLE = 20
# A row, and how often it is repeated.
_Block = tuple[FilledRow, int]


class Ods:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        # The properties of each style, with those of its text, table and so on side by side.
        self._styles: dict[str, dict[str, str]] = {}
        self._looked_up: dict[tuple[str | None, str], str | None] = {}
        self._column_styles: list[str | None] = []

    def worksheets(self) -> list[Worksheet]:
        part = self._archive.read(CONTENT)
        # Parsing a sheet only to refuse it would take too long.
        if part.count(b":table>") == 1 and (count := part.count(b":table-row>")) > limits.MOST_SPECIMENS:
            rows = part.split(b":table-row>", limits.MOST_ROWS)
            if count > limits.MOST_ROWS or sum(row.count(b':value="') > 1 for row in rows) > limits.MOST_SPECIMENS:
                raise limits.too_many_rows()
        for _, style in self._archive.elements("styles.xml", "style"):
            self._add_style(style)
        sheets, number = list[Worksheet](), 0
        sheet, blocks = self._begin_sheet()
        for tag, element in elements(part, ("style", "table-column", "table-row", "table")):
            about = attributes(element)
            if tag == "style":
                self._add_style(element)
            elif tag == "table-column":
                self._add_columns(about, sheet)
            elif tag == "table-row":
                repeats = _count(about, "number-rows-repeated")
                # The top of a sheet that is past the limits is enough to tell what it holds.
                if sheet.row_count <= limits.MOST_ROWS and sheet.cell_count <= limits.MOST_CELLS:
                    cells = self._cells(element, number, about.get("default-cell-style-name"), sheet)
                    blocks += [(FilledRow(number, cells, _is_hidden(about)), repeats)] if cells else []
                    sheet.row_count += repeats * bool(cells)
                    sheet.cell_count += repeats * len(cells)
                number += repeats
            else:
                sheet.name = about.get("name", "")
                sheet.hidden = self._property(about.get("style-name"), "display") == "false"
                sheets.append(sheet)
                limits.check_series(len(sheets))
                if sum(min(each.cell_count, limits.MOST_CELLS) for each in sheets) > 2 * limits.MOST_CELLS:
                    raise limits.too_many_cells()
                (sheet, blocks), number = self._begin_sheet(), 0
        return sheets

    def _begin_sheet(self) -> tuple[Worksheet, list[_Block]]:
        blocks: list[_Block] = []
        self._column_styles = []
        return Worksheet("", False, 0, 0, partial(_rows, blocks)), blocks

    def _add_style(self, style: Element) -> None:
        properties = {name: value for part in (*style, style) for name, value in attributes(part).items()}
        self._styles[properties.get("name", "")] = properties

    def _property(self, style: str | None, name: str) -> str | None:
        if (style, name) not in self._looked_up:
            properties = self._styles.get(style or "", {})
            for _ in range(_DEEPEST_STYLE):
                if name not in properties:
                    properties = self._styles.get(properties.get("parent-style-name", ""), {})
            self._looked_up[style, name] = properties.get(name)
        return self._looked_up[style, name]

    def _is_struck(self, style: str | None) -> bool | None:
        line = self._property(style, "text-line-through-style") or self._property(style, "text-line-through-type")
        return None if line is None else line != "none"

    def _add_columns(self, about: dict[str, str], sheet: Worksheet) -> None:
        first = len(self._column_styles)
        count = min(_count(about, "number-columns-repeated"), limits.MOST_COLUMNS - first)
        self._column_styles += [about.get("default-cell-style-name")] * count
        if _is_hidden(about):
            sheet.hidden_columns.update(range(first, first + min(count, 256)))

    def _cells(self, row: Element, number: int, row_style: str | None, sheet: Worksheet) -> dict[int, str]:
        cells, column = dict[int, str](), 0
        for cell in row:
            about = attributes(cell)
            first, column = column, column + _count(about, "number-columns-repeated")
            if local(cell.tag) != "table-cell" or not (len(cell) or "value-type" in about):
                continue
            if column > limits.MOST_COLUMNS:
                raise limits.too_many_cells()
            for at in range(first, column):
                style = about.get("style-name") or row_style or next(iter(self._column_styles[at : at + 1]), None)
                if (text := self._text(cell, about, style)).strip():
                    cells[at] = text
                else:
                    break
            down, across = _count(about, "number-rows-spanned"), _count(about, "number-columns-spanned")
            if down + across > 2:
                sheet.merges.append(Merge(number, first, number + down - 1, first + across - 1))
        return cells

    def _text(self, cell: Element, about: dict[str, str], style: str | None) -> str:
        runs: list[Run] = []
        for paragraph in (each for each in cell if local(each.tag) == "p"):
            runs += [Run("\n")] if runs else []
            runs += self._runs(paragraph, Run(""))
        text = text_of(runs, bool(self._is_struck(style)))
        kind = about.get("value-type")
        if kind in ("float", "percentage", "currency") and "value" in about:
            value = _number(float(about["value"]), text.strip(), kind == "percentage")
        elif kind == "date" and "date-value" in about:
            value = about["date-value"].replace("T00:00:00", "").replace("T", " ")
        elif kind == "boolean" and "boolean-value" in about:
            value = about["boolean-value"]
        else:
            return text or about.get("string-value", "")
        return Struck(value) if self._is_struck(style) else value

    def _runs(self, element: Element, outer: Run) -> Iterator[Run]:
        tag, style = local(element.tag), attributes(element).get("style-name") if element.attrib else None
        if style:
            position = self._property(style, "text-position") or "0"
            struck = self._is_struck(style)
            outer = Run("", outer.struck if struck is None else struck, bool(re.match("super|[1-9]", position)))
        yield Run({"s": " ", "tab": " ", "line-break": "\n"}.get(tag) or element.text or "", *outer[1:])
        for inner in element:
            yield from self._runs(inner, outer)
            yield Run(inner.tail or "", *outer[1:])


def _count(about: dict[str, str], name: str) -> int:
    return max(int(about[name]), 1) if name in about else 1


def _is_hidden(about: dict[str, str]) -> bool:
    return about.get("visibility", "visible") != "visible"


def _rows(blocks: list[_Block], _sheet: Worksheet) -> Iterator[FilledRow]:
    for row, repeats in blocks:
        for number in range(row.number, row.number + repeats):
            yield FilledRow(number, dict(row.cells), row.hidden)


def _number(value: float, text: str, is_percentage: bool) -> str:
    """The stored value, with what the shown text puts round it."""
    if is_percentage:
        return Section(after="%", shift=2).text(value)
    if _BARE_NUMBER.fullmatch(text) and not text.startswith("0") and (abs(value) < 1000 or not _shift(value, text)):
        return number_text(value)
    if not (parts := _SHOWN_NUMBER.fullmatch(text[:200])):
        return Section(text.strip("#"), shows_number=False).text(value)
    before, digits, after = parts.groups()
    if after.startswith(("^", "⁶", "⁷", "⁸", "⁹")) and digits == "10":
        return Section(text, shows_number=False).text(value)
    return Section(before, after, _shift(value, digits), len(digits) * bool(re.fullmatch(r"0\d+", digits))).text(value)


def _shift(value: float, digits: str) -> int:
    """The power of ten of a format that shows thousands or millions. The decimal mark of the text is not known."""
    if "E" in digits:
        return 0
    whole = float(re.sub(r"\D", "", digits[:30]) or 0)
    decimals = len(found[1]) if (found := re.search(r"[.,](\d{1,20})$", digits)) else 0
    for shift in (0, -3, -6, -9):
        if any(abs(abs(value) * 10.0 ** (shift + places) - whole) <= 0.5 + 1e-9 * whole for places in (0, decimals)):
            return shift
    return 0
