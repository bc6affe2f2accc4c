"""Tables typed in an editor, where some rows have blanks in place of tabs, or several tabs in a row."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from fatigue_core.tables.headers import is_header, understood
from fatigue_core.tables.numbers import is_number, rough_number
from fatigue_core.tables.rows import starts_as_number

PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")
WORD = re.compile(r'"[^"]*"|(?:[>≥] *)?[^ \t]+(?: +[\[(][^\])]*[\])])?')
_NUMBER_OR_WORDS = re.compile(r"[^\W\d]\S*(?: [^\W\d]\S*)*|(?:[>≥] *)?\S+")
_LONGEST_ROW = 1000


@dataclass(frozen=True)
class Columns:
    """`numeric` are those in which a specimen has numbers. `header` is the row that names them, as tabs part it."""

    count: int
    numeric: tuple[int, ...]
    header: Sequence[str] = ()

    def fit(self, cells: Sequence[str]) -> bool:
        return all(at < len(cells) and _is_one_number(cells[at]) for at in self.numeric)

    def parted(self, cells: list[str]) -> list[str]:
        """In the first way that fills all columns, or else puts numbers where they belong."""
        if len(cells) == self.count and (all(cells) or not cells[0]) and " " not in "".join(cells):
            return cells
        if cells == self.header:
            return next(way for way in islice(_ways(cells), 1, None) if len(way) == self.count)
        ways: list[list[str]] = []
        for way in _ways(cells):
            is_full = len(way) == self.count and way[-1] and self.fit(way)
            # Parting at every blank would also cut 31 200 in two.
            if is_full and (len(ways) < 3 or not any(map(self._fit_in, ways))):
                return way
            ways.append(way)
        units = [way for way in ways[1:2] if len(cells) < len(way) == self.count]
        return next(iter([*filter(self._fit_in, ways[2::-1]), *units]), cells)

    def _fit_in(self, cells: Sequence[str]) -> bool:
        return len(cells) <= self.count and self.fit(cells)


def _is_one_number(cell: str) -> bool:
    return cell.isdigit() or (rough_number(cell) is not None and "  " not in cell.strip())


def _ways(cells: list[str]) -> Iterator[list[str]]:
    """At tabs alone, then at ever more of the blanks."""
    yield cells
    if sum(map(len, cells)) < _LONGEST_ROW and cells and not cells[0].lstrip().startswith(("#", "%")):
        phrases = [phrase for cell in cells for phrase in PHRASE.findall(cell)]
        yield phrases
        yield [part for each in phrases for part in ([each] if is_number(each) else _NUMBER_OR_WORDS.findall(each))]
        yield [word for each in phrases for word in WORD.findall(each)]


def _named_by(header: list[str], names: list[str]) -> Columns:
    roles = [understood(name).role for name in names[:100]]
    return Columns(len(names), tuple(roles.index(role) for role in ("stress", "cycles") if role in roles), header)


def mixed_columns(sample: list[list[str]]) -> Columns | None:
    """From the first rows, parted at tabs. None if tabs alone part as many of them well."""
    rows = [cells for cells in sample if sum(map(starts_as_number, " ".join(cells[:100]).split()[:100])) > 1]
    by_tabs = columns = None
    for cells in sample[: sample.index(rows[0])][-30:] if rows else ():
        ways = list(_ways(cells))
        if names := next((way for way in ways[1:2] + ways[3:] if is_header(way)), None):
            columns, by_tabs = _named_by(cells, names), _named_by(cells, cells) if is_header(cells) else None
    if columns is None:
        shapes = Counter(tuple(map(_is_one_number, way)) for cells in rows for way in list(_ways(cells))[2:3])
        shape = next((each for each, _ in shapes.most_common(1)), ())
        by_tabs = columns = Columns(len(shape), tuple(at for at, is_numeric in enumerate(shape) if is_numeric))
        # Without a header, nothing tells an empty cell from a second tab.
        if len(columns.numeric) < 2 or len(set(map(len, rows))) == 1:
            return None

    def is_tabbed(cells: list[str]) -> bool:
        is_short = len(cells) < len(columns.parted(cells))
        return by_tabs is not None and by_tabs.fit(cells) and not is_short

    def has_gap(cells: list[str]) -> bool:
        """An empty cell between tabs is no sign of mixing."""
        way = columns.parted(cells)
        is_short = len(way) == sum(map(bool, cells)) < columns.count
        return by_tabs is not None and "" in cells and (len(cells) == by_tabs.count or is_short)

    if all(is_tabbed(cells) or has_gap(cells) for cells in rows):
        return None
    parted = sum(columns.fit(way) and len(way) <= columns.count for way in map(columns.parted, rows))
    return columns if parted > max(sum(map(is_tabbed, rows)), 0.7 * len(rows)) else None
