"""Test conditions that stand over a table, as in "Material: 42CrMo4; R = -1"."""

import re
from collections.abc import Iterator

from fatigue_core.data.load_cycle import ratio_in
from fatigue_core.data.numerals import tidy
from fatigue_core.tables.reader import TableReader
from fatigue_core.tables.vocabulary import look_up

_CLAUSE_END = re.compile(r";|, |\s{2,}")
_MOST_ROWS, _LONGEST = 60, 80
# A column of the same name overrules a condition, and so do these.
_COLUMNS = {"stress_ratio": ("stress_ratio", "mean_stress")}


def stated_conditions(reader: TableReader) -> dict[str, str]:
    """Those that are given once, and that neither a column nor the name of a series may contradict."""
    table, values = reader.roles.table, dict[str, set[str]]()
    for cells in ([table.title], *(row.texts for row in table.above[-_MOST_ROWS:])):
        for name, value in _statements(list(cells)):
            values.setdefault(name, set()).add(value)
    series = {entry.series for entry in reader.entries}
    if not values or len(series) != 1:
        return {}
    filled = set[str]().union(*{entry.specimen.filled for entry in reader.entries})
    later = [each.text for each in reader.unread[len(table.above) :][:_MOST_ROWS]]
    for name, value in (found for text in (*series, *later) for found in _statements([text])):
        values.get(name, set()).add(value)
    return {
        name: found.pop()
        for name, found in values.items()
        if len(found) == 1 and not filled.intersection(_COLUMNS.get(name, (name,)))
    }


def _statements(cells: list[str]) -> Iterator[tuple[str, str]]:
    """From "name: value" in one cell, or a name with its value in the next."""
    clauses = [tidy(part).lstrip("#%/ ") for cell in cells for part in _CLAUSE_END.split(cell[:500])]
    for clause, following in zip(clauses, [*clauses[1:], ""], strict=False):
        word, _, value = (each.strip() for each in clause.replace("=", ":", 1).partition(":"))
        if not value and len(cells) > 1 and not (re.search("[:=]", following) or look_up("stated", following)):
            value = following
        if (name := look_up("stated", word)) and 0 < len(value) <= _LONGEST and _is_plausible(name, value):
            yield name, value


def _is_plausible(name: str, value: str) -> bool:
    """R may be a radius, f a force and T a thickness."""
    if name == "stress_ratio":
        return (ratio := ratio_in(value)) is not None and ratio < 1
    if name == "frequency":
        return value.casefold().endswith("hz")
    return name != "temperature" or "°" in value or look_up("hints", value) == "room"
