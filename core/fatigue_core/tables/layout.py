"""Where the tables of a sheet are: their headers, their rows and their titles."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from fatigue_core.data.messages import quoted, tr
from fatigue_core.data.numerals import normalised, tidy
from fatigue_core.data.specimens import RESERVED_NAMES
from fatigue_core.tables import limits
from fatigue_core.tables.headers import OUTCOME_ROLES, OWN_HEADER, ROLES, Header, is_known, understood
from fatigue_core.tables.numbers import is_number, rough_number
from fatigue_core.tables.rows import Row, Sheet, cell_name, column_letter, starts_as_number, unguarded
from fatigue_core.tables.vocabulary import mentioned

_DEEPEST_HEADER = 3
_COMMENT_MARKS = ("#", "%", "//")


@dataclass(frozen=True, eq=False)
class Table:
    """`headers` are by column of the sheet. A table that is not `recognised` has numbers, but no header to go by."""

    sheet: Sheet
    headers: dict[int, Header]
    body: list[Row]
    title: str = ""
    recognised: bool = True
    # The rows above the header that belong to no table.
    above: list[Row] = field(default_factory=list)
    # Of the whole header, with any tables beside this one.
    width: int = 0
    # Written by this program, so that nothing in it is to be guessed.
    is_own_form: bool = False

    @property
    def place(self) -> str:
        return tr("from {cell}", cell=cell_name(min(self.headers), self.body[0].line)) if self.body else ""

    @cached_property
    def filled_columns(self) -> frozenset[int]:
        filled = {index for row in self.body for index, cell in enumerate(row.cells) if cell and not cell.isspace()}
        return frozenset(filled.union(*(row.inherited for row in self.body if row.inherited)) & self.headers.keys())

    @property
    def looks_derived(self) -> bool:
        """Like the points of a fitted curve, or a summary: by its words, and as it gives no outcomes."""
        texts = [self.title, self.sheet.name, *(header.text for header in self.headers.values())]
        of_tests = any(header.role in (*OUTCOME_ROLES, "specimen") for header in self.headers.values())
        lives = [header.text for header in self.headers.values() if header.role == "cycles"]
        at_probability = len(lives) > 1 and all(re.search(r"\d ?%", text) for text in lives)
        by_words = at_probability or any("derived" in mentioned("hints", text) for text in texts)
        return self._is_record or (by_words and not of_tests)

    @property
    def _is_record(self) -> bool:
        """Its cycles count up in even steps, as in a rig's record of one test or along a drawn curve."""
        for index in [index for index, header in self.headers.items() if header.role == "cycles"][:1]:
            counts = _numbers(self.body[:200], index)
            if len(counts) >= 10 and all(0 <= a < b for a, b in pairwise(counts)) and not self.headers[index].is_symbol:
                steps = Counter(f"{b - a:.3g}" for a, b in pairwise(counts))
                ratios = Counter(f"{math.log(b / a):.2g}" for a, b in pairwise(counts) if a)
                return counts[0] <= 1 or max(*steps.values(), *ratios.values()) > 0.7 * len(counts)
        return False

    @cached_property
    def _header_counts(self) -> Counter[str]:
        return Counter(header.text.casefold() for header in self.headers.values())

    def has_twin(self, index: int) -> bool:
        """Whether another column has the same header."""
        return self._header_counts[self.headers[index].text.casefold()] > 1

    def name_of(self, index: int) -> str:
        text = self.headers[index].text
        if text and self.has_twin(index):
            return tr("“{header}” ({letter})", header=text[:60], letter=column_letter(index))
        return quoted(text[:60]) if text else column_letter(index)


def _numbers(rows: list[Row], index: int) -> list[float]:
    return [value for row in rows if (value := rough_number(row.cell(index))) is not None]


def _in_own_form(sheet: Sheet) -> Table:
    top, *body = sheet.rows
    names = [tidy(unguarded(cell) if sheet.separator else cell) for cell in top.cells]
    first = {name: index for index, name in reversed(list(enumerate(names))) if name in RESERVED_NAMES}
    headers = {index: Header(name, name * (first.get(name) == index), 9) for index, name in enumerate(names)}
    headers = _with_unheaded(headers, body, not sheet.separator)
    return Table(sheet, headers, body, width=len(headers), is_own_form=True)


def find_tables(sheet: Sheet) -> list[Table]:
    if len(sheet.rows) > 1 and tuple(sheet.rows[0].cells[: len(OWN_HEADER)]) == OWN_HEADER:
        return [_in_own_form(sheet)]
    tables = _stacked(sheet)
    if not tables and _runs_sideways(sheet):
        width = max(len(row.cells) for row in sheet.rows)
        rows = [Row(at + 1, [row.cell(at) for row in sheet.rows]) for at in range(width)]
        tables = _stacked(replace(sheet, rows=[row for row in rows if row.texts]))
    return tables or _unrecognised(sheet)


def _runs_sideways(sheet: Sheet) -> bool:
    labels = [row.texts[0] for row in sheet.rows[:30] if sum(map(starts_as_number, row.cells[:50])) > 2]
    return len(sheet.rows) <= 30 and {"stress", "cycles"} <= {understood(label).role for label in labels}


def _key_columns(headers: dict[int, Header]) -> list[int]:
    """The columns whose numbers make a row a specimen. Empty if these headers head no table of results."""
    roles = {header.role for header in headers.values()}
    with_stress = "stress" in roles and roles & {"cycles", *OUTCOME_ROLES}
    wanted = ("stress", "cycles") if with_stress else ("defect_size",) * (not roles & {"stress", "cycles"})
    return [index for index, header in headers.items() if header.role in wanted]


def _headers(rows: list[Row], below: list[Row]) -> dict[int, Header]:
    rows = [_split_comment(row, below) for row in rows]
    width = max(max(len(row.cells), max(row.spread or (), default=-1) + 1) for row in rows)
    lines = [[(row.spread or {}).get(index) or row.own(index) for row in rows] for index in range(width)]
    return {
        index: understood(" ".join(dict.fromkeys(filter(None, map(tidy, parts))))) for index, parts in enumerate(lines)
    }


def _split_comment(row: Row, below: list[Row]) -> Row:
    """A header that is a comment, or stands over columns parted by blanks, may have a separator of its own."""
    width = max((len(each.cells) for each in below), default=0)
    # R writes row numbers without a header over them.
    if (
        len(row.cells) == width - 1
        and len(below) > 1
        and all(each.own(0) == str(at) and len(each.cells) == width for at, each in enumerate(below, 1))
    ):
        return replace(row, cells=["", *row.cells])
    if len(row.cells) == width or not row.own(0).lstrip().startswith(_COMMENT_MARKS):
        return row
    text = "\t".join(row.cells).lstrip("#%/ \t")
    for separator in (r"\t", r";", r"\|", r",(?![^(\[]*[)\]])", r" {2,}", r"\s+(?![\s(\[/])(?<!/ )"):
        if len(cells := re.split(separator, text)) == width:
            return replace(row, cells=cells)
    return row


def _has_numbers(row: Row, columns: Iterable[int]) -> bool:
    return any(starts_as_number(row.cell(index)) for index in columns)


def _is_wordy(row: Row) -> bool:
    texts = row.texts
    return 2 * sum(map(starts_as_number, texts)) <= len(texts) and not all(len(text) > 120 for text in texts)


def _is_one_of_the_data(rows: list[Row], at: int) -> bool:
    """Such as "S355, 370, 1e7, RO", whose words could be headers: it has numbers where its neighbour has them."""

    def numbers(row: Row) -> list[int]:
        return [index for index, cell in enumerate(row.cells[:50]) if starts_as_number(cell) and is_number(cell)]

    own = numbers(rows[at])
    return len(own) > 1 and any(numbers(row) == own for row in (*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2]))


def _header_at(rows: list[Row], at: int, floor: int) -> tuple[int, int, dict[int, Header]] | None:
    """The first and past-the-last row of a header that holds this row, and what it says."""
    if not _is_wordy(rows[at]) or _is_one_of_the_data(rows, at):
        return None
    below = [row for row in rows[at + 1 : at + 8] if not _is_wordy(row) or _has_numbers(row, range(len(row.cells)))]
    for first in range(at, max(at - _DEEPEST_HEADER, floor - 1), -1):
        if first < at and (rows[first + 1].after_gap or not _is_wordy(rows[first])):
            return None
        if keys := _key_columns(headers := _headers(rows[first : at + 1], below)):
            break
    else:
        return None
    if first > floor and not rows[first].after_gap and _heads(rows[first - 1], headers, keys):
        first -= 1
    end = at + 1
    while end < len(rows) and end - at < _DEEPEST_HEADER and _continues(rows[end], headers, keys):
        end += 1
    headers = _headers(rows[first:end], below)
    keys = _key_columns(headers)
    for row in rows[end : end + 30]:
        if _has_numbers(row, keys):
            return first, end, headers
        if _is_wordy(row) and _key_columns(_headers([row], below)):
            break
    return None


def _heads(row: Row, headers: dict[int, Header], keys: list[int]) -> bool:
    """Whether the row is the upper line of this header, and not a title."""
    upper = [understood((row.spread or {}).get(index) or row.own(index)) for index in keys]
    return any(each.role == headers[index].role and each.rank > 1 for index, each in zip(keys, upper, strict=True))


def _continues(row: Row, headers: dict[int, Header], keys: list[int]) -> bool:
    """Whether the row is a further line of this header, such as its units."""
    texts = [text for index in keys if (text := row.own(index).strip())]
    if any(re.search(r"\d", row.own(index)) for index, header in headers.items() if header.role == "specimen"):
        return False
    if not texts or any(
        starts_as_number(text) and not re.fullmatch(r"10 ?\^.*|1[e0].*[a-z]{2}.*", normalised(text)) for text in texts
    ):
        return False
    if all(map(starts_as_number, texts)) and len(texts) > 1:
        return False
    in_brackets = all(text[0] in "([" for text in texts)
    return in_brackets or all(map(is_known, texts)) or (len(row.texts) > 1 and not row.after_gap)


def _stacked(sheet: Sheet) -> list[Table]:
    rows, found = sheet.rows, list[tuple[int, int, dict[int, Header]]]()
    at = floor = 0
    keys: list[int] = []
    while at < len(rows) and (found or at < 1000):
        if _has_numbers(rows[at], keys):
            floor = at + 1
        elif header := _header_at(rows, at, floor):
            found.append(header)
            limits.check_series(len(found))
            keys, at, floor = _key_columns(header[2]), header[1] - 1, header[1]
        at += 1
    tables: list[Table] = []
    for number, (first, end, headers) in enumerate(found):
        last = found[number + 1][0] if number + 1 < len(found) else len(rows)
        previous_keys = _key_columns(found[number - 1][2]) if number else []
        over = rows[first - 1] if first and not _has_numbers(rows[first - 1], previous_keys) else None
        body = rows[end:last]
        if number and over is None and headers == found[number - 1][2] and not rows[first].after_gap:
            # The header is repeated, as on each printed page.
            for table in (each for each in tables if each.body and each.body[-1] is rows[first - 1]):
                table.body.extend(body)
            continue
        if number and over:
            tables = [replace(each, body=each.body[:-1]) if each.body[-1] is over else each for each in tables]
        headers = _with_unheaded(headers, body, not sheet.separator)
        for place, part in enumerate(_side_by_side(headers, body[:100])):
            above = (rows[:first] if not number else [over] if over else []) if not place else []
            tables.append(Table(sheet, part, list(body), _title(over, part), above=above, width=len(headers)))
    return tables


def _with_unheaded(headers: dict[int, Header], body: list[Row], in_workbook: bool) -> dict[int, Header]:
    """Cells beyond the header's end are columns too. In a text file, numbers there point to a stray separator."""
    beyond = [row.cells[len(headers) :] for row in body if len(row.cells) > len(headers)]
    if not in_workbook and any(starts_as_number(cell) for cells in beyond for cell in cells):
        return headers
    return headers | dict.fromkeys(range(len(headers), len(headers) + max(map(len, beyond), default=0)), Header())


def _title(over: Row | None, headers: dict[int, Header]) -> str:
    texts = [text for index in headers if over and (text := tidy(over.own(index)))]
    return " ".join(texts).strip("#%: ")[:80] if len(texts) <= 2 else ""


def _side_by_side(headers: dict[int, Header], rows: list[Row]) -> list[dict[int, Header]]:
    """A new table begins where the first table's opening column comes round again."""
    roles = [header.role for header in headers.values()]
    parts: list[dict[int, Header]] = [{}]
    opening = next(role for role in roles if role in ROLES)
    opening = (
        opening if roles.count(opening) > 1 else next((each for each in roles if each in ("stress", "cycles")), "")
    )
    # A lone N over small numbers is the share of nitrogen, or the like.
    lives = [
        index
        for index, header in headers.items()
        if header.role == "cycles" and not (header.is_symbol and max(_numbers(rows, index), default=1) < 1)
    ]
    last_stress = max((index for index, header in headers.items() if header.role == "stress"), default=-1)
    start, has_stress = 0, False
    for index, header in headers.items():
        first, following = bisect_left(lives, start), bisect_left(lives, index)
        whole = has_stress and first < following < len(lives) and index <= last_stress
        if header.role == opening and whole and not _of_same_tests(headers, rows, lives[first], lives[following]):
            parts.append({})
            start, has_stress = index, False
        has_stress |= header.role == "stress"
        parts[-1][index] = header
    return parts


def _of_same_tests(headers: dict[int, Header], rows: list[Row], first: int, second: int) -> bool:
    """Whether one column of lives is derived from the other, as log N and 2N are, or counts to another event."""
    one, other = headers[first], headers[second]
    if one.base != other.base or ("second_choice" in one.hints) != ("second_choice" in other.hints):
        return True
    pairs = zip(_numbers(rows, first), _numbers(rows, second), strict=False)
    return one.factor != other.factor and all(
        math.isclose(a * one.factor, b * other.factor, rel_tol=0.02) for a, b in pairs
    )


def _unrecognised(sheet: Sheet) -> list[Table]:
    """The rows that have numbers in the usual places, under whatever stands over them."""
    patterns = [
        frozenset(at for at, cell in enumerate(row.cells[:200]) if starts_as_number(cell)) for row in sheet.rows[:1000]
    ]
    usual = Counter(pattern for pattern in patterns if len(pattern) > 1).most_common(1)
    if not usual:
        return []
    first = next(at for at, pattern in enumerate(patterns) if len(pattern & usual[0][0]) > 1)
    body, top = sheet.rows[first:], first
    while top > max(first - 2, 0) and len(_split_comment(sheet.rows[top - 1], body[:5]).texts) >= len(usual[0][0]):
        top -= 1
    headers = _headers(sheet.rows[top:first], body[:5]) if top < first else {}
    width = max(len(row.cells) for row in body) if not headers else 0
    headers = _with_unheaded(headers, body, not sheet.separator) if headers else dict.fromkeys(range(width), Header())
    return [Table(sheet, headers, body, "", False, sheet.rows[:top], len(headers))]
