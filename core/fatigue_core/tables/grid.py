"""From text to rows of cells, and back."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, pairwise

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.tables import limits
from fatigue_core.tables.headers import OWN_HEADER, is_header, understood
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.rows import Row, Sheet
from fatigue_core.tables.typed_tables import PHRASE, WORD, Columns, mixed_columns

BLANKS = " "
_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)')
# A spreadsheet's most rows, empty ones included.
_MOST_LINES = 1_100_000
_LONGEST_LINE = 500_000
# A line after the last one, which shows whether a quoted cell was closed.
_END = "\uffff\ufffe"
# A quotation mark inside a cell, as in 1/2", opens nothing.
_QUOTED = re.compile(r'(?<![^\s;,|])"(?:[^"]|""){0,20000}+"(?![^\s;,|])')


def text_sheet(text: str, separator: str | None = None, keep_inner_blanks: bool = False) -> Sheet:
    """The rows that hold anything, each with the number of its first line."""
    skipped = 0
    if hint := _SEPARATOR_HINT.match(text):
        separator, text, skipped = hint.group(1), text[hint.end() :], 1
    if max(text.count("\n"), text.count("\r")) > _MOST_LINES:
        raise limits.too_many_rows()
    separator = separator or _find_separator(text)
    rows: list[Row] = []
    gap, size = False, 0
    mixed = _mixed_columns(text) if separator in ("\t", BLANKS) and not keep_inner_blanks else None
    lines = _split_at_blanks(text) if separator == BLANKS and not mixed else _split(text, "\t" if mixed else separator)
    for line, cells in lines:
        filled = bool("".join(cells).strip())
        if filled or keep_inner_blanks:
            rows.append(Row(line + skipped, cells, gap))
            size += len(cells)
        gap = not filled
        if len(rows) > limits.MOST_ROWS:
            raise limits.too_many_rows()
        if size > limits.MOST_CELLS or len(cells) > limits.MOST_COLUMNS:
            raise limits.too_many_cells()
    while rows and not rows[-1].texts:
        rows.pop()
    if mixed:
        rows = [Row(row.line, mixed.parted(row.cells), row.after_gap) for row in rows]
    return Sheet("", rows, separator)


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=None):
        if len(line) > _LONGEST_LINE:
            raise limits.too_many_cells()
        yield line


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = csv.reader(chain(_lines(text), [_END]), delimiter=separator, skipinitialspace=True), 1
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                # A quotation mark that is left open does no harm in the last row.
                cells[-1] = cells[-1].removesuffix(_END).rstrip()
                if "\n" in cells[-1]:
                    break
                yield line, cells
                return
            yield line, cells
            line = reader.line_num + 1
    raise InputError(tr("a cell in row {line} swallows the rows below it. Look for a stray quotation mark.", line=line))


def _mixed_columns(text: str) -> Columns | None:
    lines = _sample_lines(_QUOTED.sub("q", text[:60_000]))[:300]
    has_tabs = any("\t" in line.strip() for line in lines)
    # Blanks alone part a table well, unless some rows have more words than others.
    if not has_tabs and len({len(WORD.findall(line)) for line in lines if re.search(r"\d +\d", line)}) < 2:
        return None
    rows = [[cell.lstrip(" ") for cell in line.split("\t")] for line in lines]
    columns = mixed_columns(rows)
    if columns is None or has_tabs:
        return columns
    is_full = all(len(columns.parted(row)) == columns.count for row in rows if re.search(r"\d +\d", row[0]))
    return columns if columns.header and is_full else None


def _split_at_blanks(text: str) -> Iterator[tuple[int, list[str]]]:
    """If the columns are lined up, a short row's cells go under the columns that they overlap."""
    sample = [line for line in _sample_lines(text) if re.search(r"(?<!\S)\d", line)]
    # Where two blanks part the columns, one blank may stand inside a cell.
    roomy = sum(len(PHRASE.findall(line)) > 1 for line in sample) == len(sample)
    is_split_well = all(
        re.fullmatch(r"[>≥]? ?\d{1,3}( \d{3})+", phrase) or not re.search(r"\d [\d>]", phrase)
        for line in sample
        for phrase in PHRASE.findall(line)
    )
    pattern = PHRASE if roomy and is_split_well else WORD
    spans = [[match.span() for match in pattern.finditer(line)] for line in sample]
    fullest = [each for each in spans if len(each) == max(map(len, spans))]
    columns = [(min(a for a, _ in column), max(b for _, b in column)) for column in zip(*fullest, strict=True)]
    lined_up = all(left[1] < right[0] for left, right in pairwise(columns))
    for number, line in enumerate(_lines(text), 1):
        found = list(pattern.finditer(line.rstrip("\n")))
        places = [
            next((at for at, (a, b) in enumerate(columns) if match.start() < b and a < match.end()), -1)
            for match in (found if lined_up and len(found) < len(columns) else ())
        ]
        cells = [match.group().strip('"') for match in found]
        if line.lstrip().startswith(("#", "%")):
            cells = [line.strip()]
        elif places and -1 not in places and len(set(places)) == len(places):
            by_place = dict(zip(places, cells, strict=True))
            cells = [by_place.get(at, "") for at in range(len(columns))]
        yield number, cells


def _unquoted(text: str) -> str:
    """The top of the text, with each quoted cell on one line."""
    return _QUOTED.sub(lambda cell: re.sub(r"[\r\n]", " ", cell[0]), text[:60_000])


def _heads_even_rows(lines: list[str], separator: str) -> bool:
    """Whether the separator gives a header of stress and cycles, over rows as wide that have numbers there."""
    try:
        rows = list(csv.reader(lines[:200], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return False
    top = next((at for at, cells in enumerate(rows[:30]) if is_header(cells)), len(rows))
    if not (body := rows[top + 1 : top + 41]):
        return False
    roles = [understood(cell).role for cell in rows[top][:100]]

    def fits(cells: list[str]) -> bool:
        numbered = {role for role, cell in zip(roles, cells, strict=False) if rough_number(cell) is not None}
        return len(cells) == len(rows[top]) and {"stress", "cycles"} <= numbered

    return sum(map(fits, body)) > 0.6 * len(body)


def _sample_lines(text: str) -> list[str]:
    lines = re.split(r"\r\n?|\n", text[:50_000])[: -1 if len(text) > 50_000 else None] or [text[:50_000]]
    return [line for line in lines if line.strip() and not line.lstrip().startswith(("#", "%"))]


def _find_separator(text: str) -> str:
    """The separator that splits most lines into one same number of cells."""
    if text.startswith(",".join(OWN_HEADER)):
        return ","
    lines = _sample_lines(_unquoted(text))
    if proven := next((each for each in _SEPARATORS if each in text and _heads_even_rows(lines, each)), None):
        return proven
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines]
    # Titles and notes may outnumber the rows of a short table, and say nothing about it.
    lines = [line for line in lines if not re.search(r"(?:[^\W\d]+,? ){4}", line)] or lines

    def agreement(separator: str) -> float:
        counts = Counter(count for line in lines if (count := line.count(separator)))
        if len(counts) == 1 and counts.total() == len(lines) and min(counts) > 1:
            return len(lines) + (separator != ",")
        # A comma is also a decimal and a thousands mark, so any other separator that does nearly as well wins.
        return max(counts.values(), default=0) * (0.6 if separator == "," else 1) + 0.1 * (separator == ",")

    best = max(_SEPARATORS, key=agreement)
    numbers_apart = sum(bool(re.search(r"\d +>? ?\d", line)) for line in lines)
    grouped = sum(bool(re.search(r"\d \d{3}(?!\d)", line)) for line in lines)
    header_has_comma = any("," in line for line in lines if not re.search(r"\d", line))
    if best == "," and numbers_apart > len(lines) / 2 and not (header_has_comma and grouped):
        return BLANKS
    several_words = sum(len(line.split()) > 1 for line in lines if re.search(r"(?<!\S)\d", line))
    return BLANKS if agreement(best) < 0.2 * several_words else best


def join_rows(rows: Iterable[Sequence[str]], separator: str = ",") -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(rows)
    return output.getvalue()
