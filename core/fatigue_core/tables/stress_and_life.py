"""Which columns hold the lives, the stress and the strains, by their numbers as well as their names."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.units import conversion_factor
from fatigue_core.tables.headers import Header, is_time, understood
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.roles import Roles, either, role_doubt
from fatigue_core.tables.rows import is_error
from fatigue_core.tables.vocabulary import bare, mentioned

# Where a table has several kinds of stress, S-N curves are drawn for the amplitude.
_PREFERRED = {"amplitude": 3, "": 2, "range": 1, "maximum": 1}
# In Kendall's τ: the least at which life clearly falls with a column, and a clear lead of one column over another.
_FALLS, _LEAD = 0.35, 0.3
_MOST_ROWS_COMPARED, _MOST_COLUMNS_COMPARED = 200, 60


def settle_lives(roles: Roles, claimants: list[int]) -> None:
    headers = roles.table.headers

    def largest(index: int) -> float:
        return math.inf if headers[index].base else max(roles.numbers(index), default=0) * headers[index].factor

    longest = max((largest(index) for index in claimants if not headers[index].base), default=0)

    def merit(index: int) -> tuple[bool, ...]:
        # Beside real lives, an N or Nb over small numbers is a count or the share of an element.
        too_small = headers[index].is_symbol and largest(index) < min(2000, longest / 20)
        return bool(roles.cells(index)), not too_small, *_usable(roles, index), headers[index].rank > 0

    best = _best({index: merit(index) for index in claimants})
    if are_split_by_outcome(roles, claimants):
        best = claimants
    elif not _are_repeats_or_series(roles, best := _without_multiples(roles, best)):
        best = _without_copies(roles, best)
        if len(best) > 1:
            raise either(roles.table, "cycles", best)
    for index in best:
        roles.taken[index] = _as_lives(roles, index, best)
    if others := [roles.table.name_of(each) for each in claimants if each not in best]:
        text = tr(
            "Column {name} was taken as the cycles, and not {others:or}.",
            name=roles.table.name_of(best[0]),
            others=others,
        )
        roles.notices.append(Notice("column_chosen", text))


def life_bounds(roles: Roles) -> tuple[int, int] | None:
    """The columns of a lower and an upper count, which statistics programs make equal for a failure."""
    headers = roles.table.headers
    named = [
        at for at in roles.spare() if at not in roles.chosen and "cycles" in mentioned("headers", headers[at].text)
    ]
    lower, upper = ([at for at in named if hint in headers[at].hints] for hint in ("earliest", "latest"))
    if len(lower) != 1 or len(upper) != 1 or lower == upper:
        return None
    pairs = [(rough_number(row.cell(lower[0])), rough_number(row.cell(upper[0]))) for row in roles.sample]
    exact = sum(first is not None and first == last for first, last in pairs)
    is_open = any(first and last is None for first, last in pairs)
    return (lower[0], upper[0]) if exact and (is_open or 2 * exact > len(pairs)) else None


def _usable(roles: Roles, index: int) -> tuple[bool, ...]:
    header = roles.table.headers[index]
    shown = index not in roles.table.sheet.hidden_columns
    return not header.fault, "second_choice" not in header.hints, header.base is None, shown, _varies(roles, index)


def _varies(roles: Roles, index: int) -> bool:
    return len(set(roles.cells(index))) > 1


def _best(merits: Mapping[int, tuple[float, ...]]) -> list[int]:
    highest = max(merits.values())
    return [index for index, merit in merits.items() if merit == highest]


def _without_copies(roles: Roles, columns: list[int]) -> list[int]:
    """Between columns that say the same there is nothing to ask."""
    headers = roles.table.headers
    kinds = {
        (headers[index].quantity, headers[index].factor, *(row.cell(index) for row in roles.table.body)): index
        for index in columns[::-1]
    }
    return sorted(kinds.values())


def _without_multiples(roles: Roles, columns: list[int]) -> list[int]:
    """Of the same lives as cycles, as reversals and in millions, the cycles."""
    headers = roles.table.headers
    plain = min(columns, key=lambda index: abs(math.log(headers[index].factor)))
    lives = [life * headers[plain].factor for life in roles.numbers(plain)]

    def is_multiple(index: int) -> bool:
        factor, others = headers[index].factor, roles.numbers(index)
        close = (
            math.isclose(a * factor, b, rel_tol=0.02, abs_tol=0.051 * factor)
            for a, b in zip(others, lives, strict=True)
        )
        return factor != headers[plain].factor and len(others) == len(lives) and all(close)

    return [index for index in columns if not is_multiple(index)]


def _are_repeats_or_series(roles: Roles, columns: list[int]) -> bool:
    """Such as N1, N2 and N3. Two columns with the very same header need a question."""
    headers = [roles.table.headers[index] for index in columns]
    names = {re.sub(r"\d+", "", bare(each.text)) for each in headers}
    twins = len(columns) == 2 and all(map(roles.table.has_twin, columns))
    return (len(names) == 1 and not twins) or (not twins and are_series(headers))


def _as_lives(roles: Roles, index: int, kin: list[int]) -> Header:
    headers = roles.table.headers
    header = headers[index]
    if header.role in ("runout", "failed"):
        # Such a column shares the multiplier of the other lives.
        lives = next((headers[at] for at in kin if headers[at].role == "cycles"), understood(header.text, "cycles"))
        return replace(lives, text=header.text, outcome="runout" * (header.role == "runout"))
    named_only = header.fault and len(kin) > 1 and are_series([headers[at] for at in kin])
    return replace(header, role="cycles", fault="" if named_only else header.fault)


def holds_value(text: str) -> bool:
    """Columns made for a chart have #N/A where they show no point."""
    return bool(text.strip()) and not is_error(text)


def are_split_by_outcome(roles: Roles, columns: list[int]) -> bool:
    """Whether failures and run-outs have a column each, as for a spreadsheet's chart."""
    headers = [roles.table.headers[index] for index in columns]
    if len(columns) < 2 or not any("runout" in (each.outcome, each.role) for each in headers):
        return False
    return all(sum(holds_value(row.cell(index)) for index in columns) < 2 for row in roles.table.body)


def are_series(headers: list[Header]) -> bool:
    """Columns of lives such as "Nf batch A", or "Cycles (air)" beside "Cycles (water)"."""
    parts = [header.text.partition("(") for header in headers]
    named = all(header.fault.isalpha() and len(header.fault) > 2 and not is_time(header.fault) for header in headers)
    alike = len({bare(name) for name, _, _ in parts}) == 1 and len({rest for _, _, rest in parts}) == len(headers)
    return (named and alike) or all("series" in mentioned("headers", header.text) for header in headers)


def falls_with(roles: Roles, columns: list[int]) -> dict[int, float]:
    """Kendall's τ between each column's magnitude and the shortness of life, among tests under the same conditions."""
    rows = roles.sample[:: len(roles.sample) // _MOST_ROWS_COMPARED + 1]

    def order(*indices: int) -> Floats:
        values = [next(filter(None, (rough_number(row.cell(at)) for at in indices)), math.nan) for row in rows]
        sizes = np.abs(np.array(values, dtype=float))
        return np.asarray((sizes[:, None] > sizes).astype(float) - (sizes[:, None] < sizes), dtype=float)

    lives = order(*roles.of("cycles")[:_MOST_COLUMNS_COMPARED])
    for index in [*roles.of("series", "stress_ratio", "mean_stress"), *roles.conditions()][:_MOST_COLUMNS_COMPARED]:
        labels = np.unique([row.cell(index)[:100] for row in rows], return_inverse=True)[1]
        within = lives * (labels[:, None] == labels)
        # A measured value puts each test in a group of its own, and one that follows the stress leaves no trend.
        if (
            np.abs(within).sum() >= max(2 * len(rows), 20)
            and index not in columns
            and not _sets_levels(roles, index, columns)
        ):
            lives = within
    found = dict.fromkeys(columns, 0.0)
    for index in columns[:_MOST_COLUMNS_COMPARED]:
        agreement = order(index) * lives
        # The four pairs more keep a few rows from proving anything.
        found[index] = -float(agreement.sum() / (np.abs(agreement).sum() + 8))
    return found


def _sets_levels(roles: Roles, index: int, columns: list[int]) -> bool:
    """Whether its groups are the levels of all these columns, as those of the mean stress are at one stress ratio."""
    rows = roles.sample
    groups = len({row.cell(index) for row in rows})
    return groups > 2 and any(
        len({(row.cell(index), row.cell(at)) for row in rows}) == groups and len(set(roles.cells(at))) == groups
        for at in columns[:_MOST_COLUMNS_COMPARED]
    )


def _numbers_groups(roles: Roles, index: int) -> bool:
    """Whether the column holds 1, 2, 3 and so on, in no unit."""
    header, values = roles.table.headers[index], set(roles.numbers(index))
    whole = bool(values) and not header.unit and not any(value % 1 for value in values)
    counts_up = len(values) > 1 and min(values) in (0, 1) and max(values) - min(values) == len(values) - 1
    return whole and (counts_up or ("numbering" in header.hints and max(values) < 100))


def settle_stress(roles: Roles, claimants: list[int]) -> None:
    table, headers = roles.table, roles.table.headers
    best = claimants if are_split_by_outcome(roles, claimants) else [_best_stress(roles, claimants)]
    for index in best:
        roles.taken[index] = headers[index] if headers[index].role == "stress" else _as_compression(headers[index])
    take_strains(roles, [index for index in claimants if index not in best])
    if others := [table.name_of(each) for each in claimants if each not in roles.taken]:
        text = tr(
            "Column {name} was taken as the stress, and not {others:or}.", name=table.name_of(best[0]), others=others
        )
        roles.notices.append(Notice("column_chosen", text))


def _as_compression(header: Header) -> Header:
    """The least stress of a compression test is its greatest by magnitude."""
    return replace(understood(header.text, "stress"), quantity="maximum")


def _best_stress(roles: Roles, claimants: list[int]) -> int:
    table, headers = roles.table, roles.table.headers
    if table.is_own_form:
        return claimants[0]
    falls = falls_with(roles, claimants)
    steepest = max((falls[index] for index in claimants if not _numbers_groups(roles, index)), default=0)

    def is_ruled_out(index: int) -> bool:
        # In a staircase life hardly falls with the stress, so a header that leaves no doubt needs more against it.
        named_outright = headers[index].rank > 0 and bool(headers[index].measure)
        return steepest >= _FALLS and falls[index] < (-_LEAD if named_outright else min(steepest - _LEAD, 0.2))

    def merit(index: int) -> tuple[float, ...]:
        header = headers[index]
        is_strain = header.quantity == "strain"
        plausible = not _numbers_groups(roles, index) and not _is_share(roles, index)
        named = header.rank > 0 and not (header.is_symbol and header.is_load)
        return (
            bool(roles.cells(index)),
            plausible,
            not is_ruled_out(index),
            *_usable(roles, index),
            header.role != "stress" or named,
            0 if header.is_load else 1 if is_strain else 2,
            _strain_merit(header) if is_strain else not _is_fraction(roles, index),
            _PREFERRED[header.measure] if header.role == "stress" else 1.5,
            is_strain and header.part_of_strain == "total",
        )

    best = _without_copies(roles, _best({index: merit(index) for index in claimants}))
    lead = max(falls[index] for index in best)
    best = [index for index in best if lead < _FALLS or falls[index] > lead - _LEAD]
    if len(best) > 1 and len({headers[index].unit for index in best}) == len(best):
        best = [index for index in best if headers[index].unit == "MPa"] or best
    if len(best) > 1:
        raise either(table, "stress", best)
    _check_against_unnamed(roles, best[0], falls[best[0]], claimants)
    return best[0]


def _is_fraction(roles: Roles, index: int) -> bool:
    """Such as a stress level, which is a stress over the static strength."""
    values = roles.numbers(index)
    return not roles.table.headers[index].unit and any(each % 1 for each in values) and max(map(abs, values)) < 1.5


def _is_share(roles: Roles, index: int) -> bool:
    """Such as that of sulphur under S, or of phosphorus under P."""
    header = roles.table.headers[index]
    name = bare(re.split(r"[(\[/,_ ]", header.text)[0])
    return name in ("s", "p") and header.unit in ("", "%") and max(map(abs, roles.numbers(index)), default=1) < 0.2


def _check_against_unnamed(roles: Roles, index: int, falls: float, claimants: list[int]) -> None:
    """A weak name is not trusted where life falls with a column whose name is not understood."""
    table = roles.table
    header, numbering = table.headers[index], _numbers_groups(roles, index)
    if not (numbering or _is_share(roles, index) or not header.rank or (header.is_symbol and falls < _FALLS)):
        return
    unnamed = [at for at in (*roles.spare(), *roles.of("level")) if at not in (*claimants, *roles.chosen)]
    unnamed = [
        at
        for at in unnamed
        if roles.numbers(at) and table.headers[at].role in ("", "level") and not _numbers_groups(roles, at)
    ]
    if rivals := [at for at, each in falls_with(roles, unnamed).items() if each > max(0.5, falls + _LEAD)]:
        raise either(table, "stress", [index, *rivals])
    if numbering and ("numbering" in header.hints or falls < -_FALLS):
        raise role_doubt(
            tr(
                "column {name} seems to number groups of tests, and no other gives the stress",
                name=table.name_of(index),
            ),
            tr("Name the stress with --column stress=HEADER"),
        )


def _strain_merit(header: Header) -> int:
    return {"total": 2, "": 2, "plastic": 1, "elastic": 0}[header.part_of_strain]


def take_strains(roles: Roles, candidates: list[int]) -> None:
    """The total and the plastic amplitude, from among the columns that were not taken as the stress."""
    headers = roles.table.headers
    of_strain = any(roles.taken[index].quantity == "strain" for index in roles.of("stress"))
    usable = [
        index
        for index in candidates
        if headers[index].quantity == "strain" and headers[index].measure != "maximum" and roles.numbers(index)
        if not understood(headers[index].text, "strain").fault
        and not mentioned("headers", headers[index].text).keys() & {"failed"}
    ]
    for role, parts in (("strain", () if of_strain else ("total", "")), ("plastic_strain", ("plastic",))):
        merits = {
            index: (*_usable(roles, index), _PREFERRED[headers[index].measure], bool(headers[index].part_of_strain))
            for index in usable
            if headers[index].part_of_strain in parts
        }
        if merits and not roles.of(role):
            roles.take(_best(merits)[0], role)


def settle_strain_units(roles: Roles) -> None:
    """Where no unit is named, by the size of the total strain: no test has an amplitude of more than 10 %."""
    bare_columns = [
        index
        for index in roles.of("strain", "plastic_strain")
        if not roles.taken[index].unit and not any(re.search("[%‰εm]", cell) for cell in roles.cells(index))
    ]
    beside = [index for index in roles.of("stress") if roles.taken[index].quantity == "strain"]
    largest = max((abs(value) for index in (*bare_columns, *beside) for value in roles.numbers(index)), default=0)
    for index in bare_columns if largest > 0.1 and not roles.table.is_own_form else ():
        header, name = roles.taken[index], roles.table.name_of(index)
        roles.taken[index] = replace(header, factor=header.factor * (0.01 if largest < 30 else 1e-6))
        if largest < 30:
            text = tr("Column {name} names no unit, and was read as percent. Check that.", name=name)
        else:
            text = tr("Column {name} names no unit, and was read as microstrain. Check that.", name=name)
        roles.notices.append(Notice("strain_unit", text))


def settle_mean_stress(roles: Roles) -> None:
    """It is kept in the unit of the stress. One that cannot be, such as a mean load beside a stress, has no role."""
    stress = next((roles.taken[index] for index in roles.of("stress")), Header())
    for index in roles.of("mean_stress"):
        mean = roles.taken[index]
        factor = conversion_factor(mean.unit, stress.unit) if mean.unit and stress.unit else 1.0
        alike = mean.is_load == stress.is_load or not (mean.unit or stress.unit) or mean.text == "mean_stress"
        if factor and (index in roles.chosen or (alike and stress.quantity != "strain")):
            factor *= mean.factor if mean.unit else stress.factor
            roles.taken[index] = replace(mean, factor=factor, unit=stress.unit or mean.unit)
        else:
            del roles.taken[index]
