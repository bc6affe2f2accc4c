"""Whether a column says how many specimens each row stands for."""

from itertools import pairwise

from fatigue_core.tables.headers import Header
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.vocabulary import bare, look_up, mentioned, words_of

_REPEATS = ("replicates", "repeats", "repetitions")
_FREQUENCIES = ("frequency", "freq")


def counts_up(values: list[float]) -> bool:
    steps = {b - a for a, b in pairwise(values)}
    # A long table is sampled at even steps.
    return len(values) > 2 and values[0] in (0, 1) and (steps == {1} or (len(values) > 100 and len(steps) == 1))


def counts_specimens(roles: Roles, index: int, header: Header, has_rivals: bool) -> bool:
    name = bare(header.text)
    is_named = {"counting", "several"} <= header.hints.keys() and len(words_of(header.text)) < 4
    may_number = look_up("hints", name) == "several" or name == "number" or (header.text == "n" and has_rivals)
    if not (header.role == "count" or is_named or may_number or name in _FREQUENCIES):
        return False
    values = roles.numbers(index)
    if not values or min(values) < 0 or max(values) == 0 or any(each % 1 for each in values):
        return False
    if name in _FREQUENCIES:
        return 2 * values.count(1) > len(values) > values.count(1) and _only_stops_are_several(roles, index)
    if may_number:
        # Under these, 1, 1, 2, 1 counts the specimens, and 1, 2, 1, 2 or 1, 1, 2, 2, 3 numbers them.
        is_steady = 2 * sum(a == b for a, b in pairwise(values)) > len(values)
        is_steady = is_steady or (2 * values.count(1) > len(values) and _only_stops_are_several(roles, index))
        return is_steady and min(values) <= 1 < max(values) < 1000 and not _only_rises(values)
    if name in _REPEATS and all(b in (1, a + 1) for a, b in pairwise(values)):
        return 2 * values.count(1) > len(values)
    if is_named or mentioned("headers", header.text):
        return not (counts_up(values) and len(values) > 4)
    # "Count" may number the rows or the cycles, and "weight" may be in grams.
    least = 10 if "weight" not in name else 1 if name == "weight" else 0
    return min(filter(None, values)) <= least and not counts_up(values)


def _only_rises(values: list[float]) -> bool:
    return values == sorted(values) and len(set(values)) > 2


def _only_stops_are_several(roles: Roles, index: int) -> bool:
    """A statistician's frequency is above 1 where tests end on one round count. That of a rig is so anywhere."""
    columns = [at for at, header in roles.table.headers.items() if header.role == "cycles" and at != index][:1]
    rows = [row for row in roles.sample if (rough_number(row.cell(index)) or 0) > 1]
    lives = [rough_number(row.cell(at)) or 0 for row in rows for at in columns]
    is_sparse = len({tuple(row.cell(at) for at in roles.table.headers if at != index) for row in rows}) == len(rows)
    return bool(lives) and is_sparse and all(float(f"{life:.1e}") == life for life in lives)
