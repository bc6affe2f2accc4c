"""Workbooks of Excel 97 to 2003 ([MS-XLS], BIFF8)."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import partial
from itertools import pairwise

from fatigue_core.tables import limits
from fatigue_core.tables.rows import Struck
from fatigue_core.tables.workbooks.number_formats import BUILT_IN, sections_of, shown
from fatigue_core.tables.workbooks.worksheet import FilledRow, Locked, Malformed, Merge, Run, Style, Worksheet, text_of

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_HEAD, _PLACE = struct.Struct("<2H"), struct.Struct("<3H")


class _Record(IntEnum):
    FORMULA = 0x06
    EOF = 0x0A
    DATE_1904 = 0x22
    FILE_PASS = 0x2F
    FONT = 0x31
    CONTINUE = 0x3C
    COL_INFO = 0x7D
    BOUND_SHEET = 0x85
    MUL_RK = 0xBD
    XF = 0xE0
    MERGE_CELLS = 0xE5
    SST = 0xFC
    LABEL_SST = 0xFD
    NUMBER = 0x203
    LABEL = 0x204
    BOOL_ERR = 0x205
    STRING = 0x207
    ROW = 0x208
    RK = 0x27E
    FORMAT = 0x41E
    BOF = 0x809


_VALUES = {_Record[name].value for name in ("FORMULA", "MUL_RK", "LABEL_SST", "NUMBER", "LABEL", "BOOL_ERR", "RK")}


def _records(stream: bytes) -> Iterator[tuple[int, list[bytes]]]:
    """Up to the end of the first substream, without the charts inside it. Each comes with its continuations."""
    at = depth = kind = 0
    parts: list[bytes] = []
    begin, end, more = _Record.BOF.value, _Record.EOF.value, _Record.CONTINUE.value
    while True:
        following, length = _HEAD.unpack_from(stream, at)
        data, at = stream[at + 4 : at + 4 + length], at + 4 + length
        if following == more:
            parts.append(data)
            continue
        if depth == 1:
            yield kind, parts
        kind, parts = following, [data]
        depth += (kind == begin) - (kind == end)
        if depth <= 0:
            return


class _Strings:
    """Reads texts, which may change their width of character where a record is continued."""

    def __init__(self, parts: list[bytes], at: int) -> None:
        self._parts, self._part, self._at = parts, 0, at

    @property
    def is_finished(self) -> bool:
        return self._part == len(self._parts) - 1 and self._at >= len(self._parts[-1])

    def _take(self, count: int) -> bytes:
        pieces = []
        while count:
            if self._at >= len(self._parts[self._part]):
                self._part, self._at = self._part + 1, 0
            pieces.append(self._parts[self._part][self._at : self._at + count])
            self._at, count = self._at + len(pieces[-1]), count - len(pieces[-1])
        return b"".join(pieces)

    def _integer(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def next(self, length_size: int = 2) -> tuple[str, list[tuple[int, int]]]:
        """A text, and where each further font begins in it."""
        left, flags = self._integer(length_size), self._integer(1)
        runs, phonetic = self._integer(2 * bool(flags & 8)), self._integer(4 * bool(flags & 4))
        wide = bytearray()
        while left:
            if self._at >= len(self._parts[self._part]):
                flags = self._integer(1)
            width = 1 + (flags & 1)
            if not (count := min(left, (len(self._parts[self._part]) - self._at) // width)):
                raise Malformed
            piece, left = self._take(count * width), left - count
            wide += piece if width == 2 else piece.decode("latin-1").encode("utf-16-le")
        fonts = list(_HEAD.iter_unpack(self._take(4 * runs)))
        self._take(phonetic)
        return wide.decode("utf-16-le", "replace"), fonts


class Xls:
    def __init__(self, stream: bytes) -> None:
        self._stream, self._from_1904 = stream, False
        self._fonts: list[Run] = []
        self._styles: list[Style] = []
        self._strings: list[tuple[str, list[tuple[int, int]]]] = []

    def worksheets(self) -> list[Worksheet]:
        codes, formats, sheets = dict(BUILT_IN), [], list[tuple[int, int, int, str]]()
        for kind, parts in _records(self._stream):
            data = parts[0]
            if kind == _Record.FILE_PASS:
                raise Locked
            if kind == _Record.DATE_1904:
                self._from_1904 = bool(data[0])
            elif kind == _Record.FONT:
                # No font has the number 4.
                self._fonts += [Run("", bool(data[2] & 8), data[8] == 1)] * (2 if len(self._fonts) == 4 else 1)
            elif kind == _Record.FORMAT:
                codes[_HEAD.unpack_from(data)[0]] = _Strings(parts, 2).next()[0]
            elif kind == _Record.XF:
                formats.append(_HEAD.unpack_from(data))
            elif kind == _Record.BOUND_SHEET:
                start, hidden, sheet_type = struct.unpack_from("<I2B", data)
                sheets.append((start, hidden, sheet_type, _Strings(parts, 6).next(1)[0]))
            elif kind == _Record.SST:
                strings = _Strings(parts, 8)
                while not strings.is_finished and len(self._strings) < struct.unpack_from("<I", data, 4)[0]:
                    self._strings.append(strings.next())
        limits.check_series(len(sheets))
        self._styles = [
            Style(sections_of(codes.get(code, "")), bool(self._font(font).struck)) for font, code in formats
        ]
        ends = dict(pairwise([*sorted({each[0] for each in sheets}), len(self._stream)]))
        found = []
        for start, hidden, kind, name in sheets:
            stream = self._stream[start : ends.pop(start)]
            if kind == 0:
                found.append(Worksheet(name, bool(hidden & 3), *_size(stream), partial(self._rows, stream)))
        return found

    def _font(self, number: int) -> Run:
        return self._fonts[number] if number < len(self._fonts) else Run("")

    def _rows(self, stream: bytes, sheet: Worksheet) -> Iterator[FilledRow]:
        rows: dict[int, dict[int, str]] = defaultdict(dict)
        hidden, formula = set(), None
        for kind, parts in _records(stream):
            data = parts[0]
            if kind in _VALUES:
                row, column, style = formula = _PLACE.unpack_from(data)
                if kind == _Record.MUL_RK:
                    for at, (style, packed) in enumerate(struct.iter_unpack("<Hi", data[4:-2]), column):
                        rows[row][at] = self._text(_unpacked(packed), style)
                else:
                    rows[row][column] = self._text(self._value(kind, parts), style)
            elif kind == _Record.STRING and formula:
                rows[formula[0]][formula[1]] = self._text(_Strings(parts, 0).next(), formula[2])
            elif kind == _Record.ROW and data[12] & 0x20:
                hidden.add(_HEAD.unpack_from(data)[0])
            elif kind == _Record.COL_INFO and data[8] & 1:
                first, last = _HEAD.unpack_from(data)
                sheet.hidden_columns.update(range(first, min(last + 1, 256)))
            elif kind == _Record.MERGE_CELLS:
                sheet.merges += [Merge(a, c, b, d) for a, b, c, d in struct.iter_unpack("<4H", data[2:])]
        for number in sorted(rows):
            if cells := {column: text for column, text in rows[number].items() if text.strip()}:
                yield FilledRow(number, cells, number in hidden)

    def _value(self, kind: int, parts: list[bytes]) -> float | tuple[str, list[tuple[int, int]]]:
        data = parts[0]
        if kind == _Record.RK:
            return _unpacked(struct.unpack_from("<i", data, 6)[0])
        if kind == _Record.LABEL_SST:
            return self._strings[int.from_bytes(data[6:10], "little")]
        if kind == _Record.LABEL:
            return _Strings(parts, 6).next()
        if kind == _Record.BOOL_ERR:
            return _flag_or_error(data[6], bool(data[7])), []
        if kind == _Record.FORMULA and data[12:14] == b"\xff\xff":
            # A text follows in a record of its own.
            return _flag_or_error(data[8], data[6] == 2) if data[6] in (1, 2) else "", []
        return float(struct.unpack_from("<d", data, 6)[0])

    def _text(self, value: float | tuple[str, list[tuple[int, int]]], style_number: int) -> str:
        style = self._styles[style_number] if style_number < len(self._styles) else Style()
        if isinstance(value, float):
            text = shown(value, style.sections, self._from_1904)
            return Struck(text) if style.struck else text
        text, fonts = value
        starts = [0, *(start for start, _ in fonts), len(text)]
        looks = [Run(""), *(self._font(font) for _, font in fonts)]
        runs = [Run(text[a:b], *look[1:]) for (a, b), look in zip(pairwise(sorted(starts)), looks, strict=True)]
        return text_of(runs, style.struck)


def _size(stream: bytes) -> tuple[int, int]:
    rows, cells, several = set(), 0, _Record.MUL_RK.value
    for kind, (data, *_) in _records(stream):
        if kind in _VALUES:
            rows.add(data[:2])
            cells += len(data) // 6 - 1 if kind == several else 1
    return len(rows), cells


def _flag_or_error(code: int, is_error: bool) -> str:
    return _ERRORS.get(code, "#N/A") if is_error else "true" if code else "false"


def _unpacked(packed: int) -> float:
    """An RK number: an integer or the upper 30 bits of a double, perhaps in hundredths."""
    value = float(packed >> 2 if packed & 2 else struct.unpack("<d", struct.pack("<2i", 0, packed & ~3))[0])
    return value / 100 if packed & 1 else value
