"""From text to rows of cells, and back."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from fatigue_core.data.notices import InputError
from fatigue_core.tables import limits
from fatigue_core.tables.rows import Row, Sheet

BLANKS = " "
_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)')
# A spreadsheet's most rows, empty ones included.
_MOST_LINES = 1_100_000
_LONGEST_LINE = 500_000
_WORD = re.compile(r'"[^"]*"|(?:[>≥] *)?[^ \t]+(?: +[\[(][^\])]*[\])])?')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")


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
    for line, cells in _split_at_blanks(text) if separator == BLANKS else _split(text, separator):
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
    return Sheet("", rows, separator)


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=None):
        if len(line) > _LONGEST_LINE:
            raise limits.too_many_cells()
        yield line


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {line} has a cell that never ends. Look for a stray quotation mark.") from None


def _split_at_blanks(text: str) -> Iterator[tuple[int, list[str]]]:
    """If the columns are lined up, a short row's cells go under the columns that they overlap."""
    sample = [line for line in _sample_lines(text) if re.search(r"(?<!\S)\d", line)]
    # Where two blanks part the columns, one blank may stand inside a cell.
    roomy = sum(len(_PHRASE.findall(line)) > 1 for line in sample) == len(sample)
    is_split_well = all(
        re.fullmatch(r"[>≥]? ?\d{1,3}( \d{3})+", phrase) or not re.search(r"\d [\d>]", phrase)
        for line in sample
        for phrase in _PHRASE.findall(line)
    )
    pattern = _PHRASE if roomy and is_split_well else _WORD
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


def _sample_lines(text: str) -> list[str]:
    lines = text[:50_000].splitlines()[: -1 if len(text) > 50_000 else None]
    return [line for line in lines if line.strip() and not line.lstrip().startswith(("#", "%"))]


def _find_separator(text: str) -> str:
    """The separator that splits most lines into one same number of cells."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in _sample_lines(text)]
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
