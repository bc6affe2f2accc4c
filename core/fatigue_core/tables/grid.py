"""From the bytes of a text file to rows of cells, and back."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fatigue_core.notices import InputError, Notice

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r"sep=(.)\r?\n")
# A spreadsheet would run text that starts like this as a formula. An apostrophe in front stops it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def decode(content: bytes) -> tuple[str, list[Notice]]:
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise InputError("this is a workbook or an archive. Save the sheet as CSV, or copy its cells and paste them.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    notices = []
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        encoding = _legacy_encoding(content)
        text = content.decode(encoding, errors="replace")
        message = (
            f"The file is not clean Unicode and was read as {encoding}. Check words with accents or other scripts."
        )
        notices.append(Notice("encoding_guessed", message, warning=False))
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("this is not a text table. Save the results as CSV and open that.")
    return text, notices


def _legacy_encoding(content: bytes) -> str:
    if len(re.findall(rb"[\xc2-\xdf][\x80-\xbf]", content)) > 2 * content.decode("utf-8", "replace").count("\ufffd"):
        return "utf-8"
    # Western text has its accented letters one or two at a time; detectors misjudge so little evidence.
    if not re.search(rb"[\x80-\xff]{3}", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=["cp1252", "cp1251", "gb18030", "cp932"]).best()
    return best.encoding if best else "cp1252"


def split_rows(text: str, separator: str | None = None, keep_inner_blanks: bool = False) -> list[Row]:
    """The rows that hold anything, each with the number of its first line."""
    skipped = 0
    if hint := _SEPARATOR_HINT.match(text):
        separator, text, skipped = hint.group(1), text[hint.end() :], 1
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator or _find_separator(text), strict=False)
    rows, line = [], 1
    try:
        for cells in reader:
            if keep_inner_blanks or any(cell.strip() for cell in cells):
                rows.append(Row(line + skipped, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {line + skipped} has a cell that never ends. Look for a stray quotation mark.") from None
    while rows and not any(cell.strip() for cell in rows[-1].cells):
        rows.pop()
    return rows


def _find_separator(text: str) -> str:
    """The separator that splits most lines into one same number of cells."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:50_000].splitlines() if line.strip()]

    def agreement(separator: str) -> float:
        counts = Counter(count for line in lines if (count := line.count(separator)))
        # A comma is also a decimal and a thousands mark, so any other separator that does nearly as well wins.
        return max(counts.values(), default=0) * (0.6 if separator == "," else 1) + 0.1 * (separator == ",")

    return max(_SEPARATORS, key=agreement)


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def join_rows(rows: Iterable[Sequence[str]], separator: str = ",") -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(rows)
    return output.getvalue()
