"""Office Open XML workbooks (ECMA-376)."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache, partial
from xml.etree.ElementTree import Element

from fatigue_core.tables import limits
from fatigue_core.tables.rows import Struck, Typed
from fatigue_core.tables.workbooks.archive import Archive, attributes, child, local
from fatigue_core.tables.workbooks.number_formats import BUILT_IN, sections_of, shown
from fatigue_core.tables.workbooks.worksheet import FilledRow, Malformed, Merge, Run, Style, Worksheet, text_of

_YES = ("1", "true")
_PLAIN = Style()
_MOST_KNOWN = 50_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def main_part(archive: Archive) -> str:
    found = [target for kind, target in _relations(archive, "").values() if kind == "officeDocument"]
    return found[0] if found else "xl/workbook.xml"


def _relations(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that this one refers to, by ID."""
    folder, name = posixpath.split(part)
    return {  # not translated
        each.get("Id", ""): (
            each.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/"),
        )
        for _, each in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._main = archive, main_part(archive)
        self._relations = _relations(archive, self._main)
        parts = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"} | dict(self._relations.values())
        self._from_1904 = False
        self._styles: dict[str | None, Style] = {}
        # The formats of conditional formatting that would change what a cell means.
        self._telling_rules: set[str] = set()
        self._read_styles(parts["styles"])
        # Most cells repeat another, in kind, style and value.
        self._known: dict[tuple[str | None, ...], str] = {}
        self._strings: list[str | list[Run]] = []
        self._further_strings = archive.elements(parts["sharedStrings"], "si")

    def worksheets(self) -> list[Worksheet]:
        if self._main not in self._archive:
            raise Malformed
        sheets = []
        for tag, element in self._archive.elements(self._main, "workbookPr", "sheet"):
            about = attributes(element)
            self._from_1904 |= about.get("date1904") in _YES
            kind, part = self._relations.pop(about.get("id", ""), ("", "")) if tag == "sheet" else ("", "")
            if kind == "worksheet":
                sheets.append((part, about))
            elif tag == "sheet" and not kind:
                raise Malformed
        if len(dict(sheets)) < len(sheets):
            raise Malformed
        limits.check_series(len(sheets))
        return [self._worksheet(part, about) for part, about in sheets]

    def _worksheet(self, part: str, about: dict[str, str]) -> Worksheet:
        rows, cells, numbered = _size(self._archive.read(part))
        is_hidden = about.get("state", "visible") != "visible"
        return Worksheet(about.get("name", ""), is_hidden, rows, cells, partial(self._rows, part), numbered)

    def _read_styles(self, part: str) -> None:
        codes, struck, formats = dict(BUILT_IN), list[bool](), list[tuple[int, int]]()
        for tag, element in self._archive.elements(part, "numFmts", "fonts", "cellXfs", "dxfs"):
            if tag == "numFmts":
                codes |= {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in element}
            elif tag == "fonts":
                struck = [_is_struck(font) for font in element]
            elif tag == "cellXfs":
                formats = [(int(each.get("numFmtId", 0)), int(each.get("fontId", 0))) for each in element]
            else:
                self._telling_rules |= {str(at) for at, each in enumerate(element) if any(map(_is_telling, each))}
        for at, (code, font) in enumerate(formats):
            self._styles[str(at)] = Style(sections_of(codes.get(code, "")), any(struck[font : font + 1]))
        self._styles[None] = self._styles.get("0", _PLAIN)

    def _rows(self, part: str, sheet: Worksheet) -> Iterator[FilledRow]:
        number = -1
        for tag, element in self._archive.elements(part, "row", "col", "mergeCell", "conditionalFormatting"):
            if tag == "row":
                # Rows and cells need not say where they stand.
                place = element.get("r") or re.sub(r"\D", "", element[0].get("r", "") if len(element) else "")
                number = int(place) - 1 if place else number + 1
                if cells := self._cells(element):
                    yield FilledRow(number, cells, element.get("hidden") in _YES or element.get("ht") == "0")
            elif tag == "col" and element.get("hidden") in _YES:
                first = max(int(element.get("min", 1)), 1)
                sheet.hidden_columns.update(range(first - 1, min(int(element.get("max", 1)), first + 256)))
            elif tag == "mergeCell" and (ends := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", element.get("ref", ""))):
                sheet.merges.append(Merge(int(ends[2]) - 1, _column(ends[1]), int(ends[4]) - 1, _column(ends[3])))
            elif any(rule.get("dxfId") in self._telling_rules for rule in element):
                sheet.ruled.append(element.get("sqref", ""))

    def _cells(self, row: Element) -> dict[int, str]:
        cells, column, known = {}, -1, self._known
        for cell in row:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if not len(cell):
                continue
            stored = cell[-1]
            key = cell.get("t"), cell.get("s"), stored.tag, stored.text
            if (text := known.get(key)) is None:
                text = self._text(cell, self._styles.get(key[1], _PLAIN))
                is_value = local(stored.tag) == "v" and key[0] != "inlineStr" and (stored.text or "").strip()
                if is_value and len(known) < _MOST_KNOWN:
                    known[key] = text
            if text and not text.isspace():
                cells[column] = text
        return cells

    def _text(self, cell: Element, style: Style) -> str:
        kind, stored = cell.get("t", "n"), cell[-1]
        if kind == "inlineStr" and (inline := child(cell, "is")) is not None:
            return _styled(_string(inline), style)
        found = stored if local(stored.tag) == "v" else child(cell, "v")
        value = (found.text or "") if found is not None else ""
        if not value or value.isspace():
            formula = child(cell, "f")
            # A formula that was never calculated is not an empty cell.
            return f"={formula.text or '?'}" if formula is not None and kind != "str" else ""
        if kind == "s":
            return _styled(self._shared(int(value)), style)
        if kind == "n" and not (style.sections or style.struck) and value.isdigit() and len(value) < 16:
            return Typed(value)
        if kind == "n":
            try:
                value = shown(float(value), style.sections, self._from_1904)
            except ValueError:
                value = value.strip()
        elif kind == "b":
            value = "true" if value.strip() in _YES else "false"
        elif kind == "d":
            value = value.replace("T00:00:00", "").replace("T", " ")
        return Struck(value) if style.struck else value

    def _shared(self, index: int) -> str | list[Run]:
        """They are read only as far as needed, so that a look at the top of a huge sheet is quick."""
        while index >= len(self._strings):
            if (further := next(self._further_strings, None)) is None:
                raise Malformed
            self._strings.append(_string(further[1]))
        return self._strings[index]


def _size(part: bytes) -> tuple[int, int, int]:
    """About how many rows and cells hold a value, and how many rows two numbers. Parsing a sheet only to refuse it
    would take too long."""
    cells = (part.count(b"v>") + part.count(b"is>")) // 2
    count = part.count(b"row>")
    if min(count, cells) <= 1000:
        return min(count, cells), cells, 0
    rows = [row for row in part.split(b"row>", 2**21) if b"</v>" in row or b":v>" in row or b"is>" in row]
    numbered = sum(row.count(b"v>") // 2 - row.count(b' t="s') > 1 for row in rows)
    return min(len(rows), cells), cells, numbered


@lru_cache(maxsize=limits.MOST_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters := letters.replace("$", "").upper()):
        raise Malformed
    return int(sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1]))) - 1


def _is_struck(font: Element) -> bool:
    strike = child(font, "strike")
    return strike is not None and strike.get("val", "1") in _YES


def _is_telling(part_of_format: Element) -> bool:
    sections = sections_of(part_of_format.get("formatCode", ""))
    return _is_struck(part_of_format) or any(each.before or each.after for each in sections)


def _string(item: Element) -> str | list[Run]:
    """Phonetic guides are left out."""
    runs = []
    for part in item:
        if (tag := local(part.tag)) == "t":
            runs.append(Run(_unescaped(part)))
        elif tag == "r" and (font := child(part, "rPr")) is not None:
            raised = any(each.get("val") == "superscript" for each in font)
            runs.append(Run(_unescaped(child(part, "t")), _is_struck(font), raised))
        elif tag == "r":
            runs.append(Run(_unescaped(child(part, "t"))))
    return runs[0].text if len(runs) == 1 and runs[0].struck is None else runs


def _unescaped(element: Element | None) -> str:
    text = (element.text or "") if element is not None else ""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).replace("\r\n", "\n") if "_x" in text else text


def _styled(string: str | list[Run], style: Style) -> str:
    if isinstance(string, str):
        return Struck(string) if style.struck else string
    return text_of(string, style.struck)
