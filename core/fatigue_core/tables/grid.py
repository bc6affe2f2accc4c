"""From text to rows of cells, and back."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.tables import limits
from fatigue_core.tables.headers import OUTCOME_ROLES, OWN_HEADER, understood
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.rows import Row, Sheet, starts_as_number

BLANKS = " "
_SEPARATORS = "\t;,|"
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)')
# A spreadsheet's most rows, empty ones included.
_MOST_LINES = 1_100_000
_LONGEST_LINE = 500_000
_WORD = re.compile(r'"[^"]*"|(?:[>≥] *)?[^ \t]+(?: +[\[(][^\])]*[\])])?')
# A quotation mark inside a cell, as in 1/2", opens nothing.
_QUOTED = re.compile(r'(?<![^\s;,|])"(?:[^"]|""){0,20000}+"(?![^\s;,|])')
_NUMBER_OR_WORDS = re.compile(r"[^\W\d]\S*(?: [^\W\d]\S*)*|(?:[>≥] *)?\S+")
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
    lines = _split_at_blanks(text) if separator == BLANKS else _split(text, separator)
    for line, cells in _parted_at_blanks_too(lines, text) if separator == "\t" and not keep_inner_blanks else lines:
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
        raise InputError(
            tr("row {line} has a cell that never ends. Look for a stray quotation mark.", line=line)
        ) from None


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


def _parted_at_blanks_too(lines: Iterator[tuple[int, list[str]]], text: str) -> Iterator[tuple[int, list[str]]]:
    """For a table typed in an editor, where some rows have blanks in place of tabs, or several tabs in a row."""
    sample = [line.split("\t") for line in _sample_lines(_unquoted(text))[:300]]
    sample = [cells for cells in sample if sum(map(starts_as_number, " ".join(cells).split())) > 1 or _is_header(cells)]
    counts = {sum(bool(cell.strip()) for cell in cells) for cells in sample}
    lined_up = len(counts) == 1 and len(set(map(len, sample))) > 1 and _is_header(sample[0])
    widest = max(map(len, sample), default=0)
    commonest = Counter(len(_parted(cells, 0)) for cells in sample).most_common(1)
    width = max(widest, commonest[0][0] if commonest else 0)
    for number, cells in lines:
        filled = [cell for cell in cells if cell.strip()]
        if lined_up and len(filled) in counts:
            yield number, filled
        else:
            yield number, _parted(cells, width) if len(cells) < width and filled else cells


def _parted(cells: list[str], width: int) -> list[str]:
    """Into at most so many cells. With a width of 0, only where two numbers share a cell."""
    if cells[0].lstrip().startswith(("#", "%")) or max(map(len, cells)) > 1000:
        return cells
    for pattern in (_PHRASE, _WORD, _NUMBER_OR_WORDS):
        parts = [part for cell in cells for part in _pieces(cell, pattern, bool(width))]
        if any(re.match(r"[\d.,]+ >?\d", part) and rough_number(part) is None for part in parts):
            continue
        fits = not width or len(parts) == width or len(cells) < len(parts) < width
        has_numbers = sum(rough_number(part) is not None for part in parts) > 1
        if (fits and has_numbers) or (len(parts) == width and _is_header(parts)):
            return parts
    return cells


def _pieces(cell: str, pattern: re.Pattern[str], row_is_short: bool) -> list[str]:
    """A number such as 31 200 stays whole."""
    pieces: list[str] = pattern.findall(cell)
    if len(pieces) < 2 or (rough_number(cell) is not None and "  " not in cell.strip()):
        return [cell]
    return pieces if row_is_short or sum(rough_number(piece) is not None for piece in pieces) > 1 else [cell]


def _is_header(cells: list[str]) -> bool:
    roles = {understood(cell).role for cell in cells[:100] if not starts_as_number(cell)}
    return "stress" in roles and bool(roles & {"cycles", *OUTCOME_ROLES})


def _unquoted(text: str) -> str:
    """The top of the text, with each quoted cell on one line."""
    return _QUOTED.sub(lambda cell: re.sub(r"[\r\n]", " ", cell[0]), text[:60_000])


def _heads_even_rows(lines: list[str], separator: str) -> bool:
    """Whether the separator gives a header of stress and cycles, over rows as wide that have numbers there."""
    try:
        rows = list(csv.reader(lines[:200], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return False
    top = next((at for at, cells in enumerate(rows[:30]) if _is_header(cells)), len(rows))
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
