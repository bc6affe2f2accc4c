"""Which column of a table plays which role."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fatigue_core.data.messages import listed
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.data.specimens import COLUMNS
from fatigue_core.data.units import find_unit
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import OUTCOME_ROLES, ROLES, Header, is_time, understood
from fatigue_core.tables.layout import Table
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.rows import column_letter
from fatigue_core.tables.vocabulary import bare, mentioned

_PICK = "Choose the role over each column"
# Where a table has several kinds of stress, S-N curves are drawn for the amplitude.
_PREFERRED = {"amplitude": 3, "": 2, "range": 1, "maximum": 1, "load": 0, "strain": 1}
_SAMPLE = 2000
# Roles that several columns may share.
_SHARED = (*OUTCOME_ROLES, "comment", "series")


@dataclass
class Roles:
    """`taken` holds the header of each column that is read, with its final role."""

    table: Table
    taken: dict[int, Header] = field(default_factory=dict)
    # Columns whose role, or lack of one, the user gave.
    chosen: set[int] = field(default_factory=set)
    notices: list[Notice] = field(default_factory=list)

    def of(self, *roles: str) -> list[int]:
        return [index for index, header in sorted(self.taken.items()) if header.role in roles]

    def cells(self, index: int) -> list[str]:
        return [text for row in self.table.body[:_SAMPLE] if (text := row.cell(index).strip())]

    def numbers(self, index: int) -> list[float]:
        """Roughly read, and none unless the column is mostly numbers."""
        cells = self.cells(index)
        found = [value for text in cells if (value := rough_number(text)) is not None]
        return found if 2 * len(found) >= len(cells) else []

    def spare(self) -> list[int]:
        return [index for index in self.table.headers if index not in self.taken and self.cells(index)]

    def take(self, index: int, role: str) -> None:
        self.taken[index] = understood(self.table.headers[index].text, role)


def column_named(table: Table, wanted: str) -> int | None:
    """By its header, the start of its header, its letter or its number."""
    wanted = tidy(wanted).casefold()
    texts = {index: header.text.casefold() for index, header in table.headers.items()}
    for matches in (
        [index for index, text in texts.items() if text == wanted],
        [index for index, text in texts.items() if re.match(re.escape(wanted) + r"\s*[ (\[/,]", text)],
        [index for index in texts if wanted in (str(index + 1), column_letter(index).lower())],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def assign(roles: Roles, by_column: Mapping[int, str], by_role: Mapping[str, str]) -> None:
    """Fills `roles` in as far as it can, so that a preview can show them even if a doubt is raised."""
    table = roles.table
    by_column = dict(by_column)
    for role, wanted in by_role.items():
        if wanted and (index := column_named(table, wanted)) is None:
            raise InputError(f"no single column is headed “{wanted}”; {_found(table)}. Correct --column {role}.")
        if wanted and index is not None:
            by_column[index] = role
    roles.chosen = set(by_column)
    for index, role in by_column.items():
        if role:
            roles.take(index, role)
    settled = {*by_role, *(role for role in by_column.values() if role != "comment")}
    settled |= set(OUTCOME_ROLES) if settled & set(OUTCOME_ROLES) else set()
    claims: dict[str, list[int]] = {}
    for index, header in table.headers.items():
        role = _by_content(roles, index, header)
        if role in ROLES and role not in settled and index not in by_column:
            claims.setdefault(role, []).append(index)
    for role in sorted(claims, key=lambda role: role in ("stress", "cycles")):
        _settle(roles, role, claims[role])
    if not any(header.text for header in table.headers.values()):
        _guess(roles)
    _check(roles)


def _is_count(values: list[float]) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and values == [values[0] + step for step in range(len(values))]


def _by_content(roles: Roles, index: int, header: Header) -> str:
    """The header's role, unless the cells contradict it."""
    role = header.role
    if role in ("stress", "cycles") and roles.cells(index):
        values = roles.numbers(index)
        if role == "cycles" and _is_count(values) and header.factor == 1 and len(bare(header.text)) < 3:
            return "specimen"
        is_flag = set(values) <= {0, 1} and len(bare(header.text)) < 3
        rivals = sum(each.role == role for each in roles.table.headers.values()) > 1
        return "" if rivals and (not values or is_flag) else role
    if role in ("runout", "failed") and min(roles.numbers(index), default=0) > 2 and _holds_lives(roles, index):
        return "cycles"
    if role == "count":
        counts = roles.numbers(index)
        return (
            role
            if counts and min(counts) == 1 and not _is_count(counts) and not any(each % 1 for each in counts)
            else ""
        )
    if role == "series" and bare(header.text) != "series":
        cells = roles.cells(index)
        return "" if len(set(cells)) > max(len(roles.table.body) / 2, 1) else role
    if role == "unit" and bare(header.text) != "unit" and not all(map(find_unit, roles.cells(index))):
        return ""
    if role == "origin" and any(map(outcome_word, set(roles.cells(index)))):
        return "outcome" if all(map(outcome_word, set(roles.cells(index)))) and header.text != "origin" else role
    return role


def _holds_lives(roles: Roles, index: int) -> bool:
    """Whether the counts under "run-out" stand in place of the cycles. If beside them, they are only the limit."""
    others = [at for at, header in roles.table.headers.items() if header.role == "cycles"]
    return not any(row.cell(index).strip() and row.cell(at).strip() for row in roles.table.body for at in others)


def _settle(roles: Roles, role: str, claimants: list[int]) -> None:
    table = roles.table
    if role in _SHARED:
        filled = [index for index in claimants if roles.cells(index)] or claimants[:1]
        varying = [index for index in filled if len(set(roles.cells(index))) > 1]
        for index in (varying or filled[:1]) if role == "series" else filled:
            roles.take(index, role)
        return

    def merit(index: int) -> tuple[object, ...]:
        header = table.headers[index]
        first_choice = "second_choice" not in mentioned("hints", header.text)
        kind = (
            0
            if header.unit in ("kN", "N")
            else _PREFERRED["" if header.quantity == "load" and header.unit else header.quantity]
        )
        varies = len(set(roles.cells(index))) > 1
        usable = (bool(roles.cells(index)), not header.fault, first_choice, header.base is None)
        return *usable, varies, header.rank > 0, kind, header.rank if role not in ("stress", "cycles") else 0

    merits = {index: merit(index) for index in claimants}
    best = [index for index in claimants if merits[index] == max(merits.values())]
    if role == "cycles":
        best = _lives_side_by_side(roles, claimants, best)
    if role == "stress" and len(best) > 1 and len({table.headers[index].unit for index in best}) == len(best):
        best = [index for index in best if table.headers[index].unit == "MPa"] or best
    if role == "stress" and _split_by_outcome(roles, claimants):
        best = claimants
    elif len(best) > 1 and role == "stress":
        raise _either(table, role, best)
    if table.headers[best[0]].fault and role not in ("stress", "cycles"):
        text = f"Column {table.name_of(best[0])} is not read, as it is not in {COLUMNS[role].unit}. Convert it."
        roles.notices.append(Notice("column_unit", text))
        return
    for index in best if role in ("stress", "cycles") else best[:1]:
        roles.taken[index] = _as_taken(roles, index, role, best)
    if role in ("stress", "cycles") and (others := [table.name_of(each) for each in claimants if each not in best]):
        text = f"Column {table.name_of(best[0])} was taken as the {role}, and not {listed(others, last='or')}."
        roles.notices.append(Notice("column_chosen", text))


def _as_taken(roles: Roles, index: int, role: str, kin: list[int]) -> Header:
    headers = roles.table.headers
    header = headers[index]
    if role == "cycles" and header.role in ("runout", "failed"):
        # Such a column shares the multiplier of the other lives.
        lives = next((headers[at] for at in kin if headers[at].role == "cycles"), understood(header.text, role))
        return replace(lives, text=header.text, outcome="runout" * (header.role == "runout"))
    named_only = role == "cycles" and len(kin) > 1 and are_series([headers[at] for at in kin])
    return replace(header, role=role, fault="" if named_only else header.fault)


def _split_by_outcome(roles: Roles, columns: list[int]) -> bool:
    """Whether failures and run-outs have a column each, as for a spreadsheet's chart."""
    headers = [roles.table.headers[index] for index in columns]
    exclusive = all(sum(bool(row.cell(index).strip()) for index in columns) < 2 for row in roles.table.body)
    return len(columns) > 1 and exclusive and any("runout" in (each.outcome, each.role) for each in headers)


def are_series(headers: list[Header]) -> bool:
    """Columns of lives such as "Nf batch A", or "Cycles (air)" beside "Cycles (water)"."""
    parts = [header.text.partition("(") for header in headers]
    named = all(header.fault.isalpha() and len(header.fault) > 2 and not is_time(header.fault) for header in headers)
    alike = len({bare(name) for name, _, _ in parts}) == 1 and len({rest for _, _, rest in parts}) == len(headers)
    return (named and alike) or all("series" in mentioned("headers", header.text) for header in headers)


def _lives_side_by_side(roles: Roles, claimants: list[int], best: list[int]) -> list[int]:
    """Several columns of lives are all read if they hold repeats, series, or failures and run-outs."""
    headers = [roles.table.headers[index] for index in best]
    if _split_by_outcome(roles, claimants):
        return claimants
    if len({re.sub(r"\d+", "", bare(each.text)) for each in headers}) == 1 or are_series(headers):
        return best
    raise _either(roles.table, "cycles", best)


def _either(table: Table, role: str, claimants: list[int]) -> Doubt:
    cause = f"the columns {listed([table.name_of(index) for index in claimants])} could each be the {role}"
    return Doubt(cause, f"Choose one with --column {role}=HEADER", _PICK)


def _guess(roles: Roles) -> None:
    """Without a header: lives are the larger numbers and also the more scattered ones."""
    guessed, numeric = [], {}
    for index in (each for each in roles.spare() if each not in roles.chosen):
        values, cells = roles.numbers(index), roles.cells(index)
        is_name = _is_count(values) or (not values and len(set(cells)) == len(roles.table.body))
        if is_name and not roles.of("specimen"):
            roles.take(index, "specimen")
        elif values and min(values) > 0 and not set(values) <= {1, 2}:
            numeric[index] = values
    lacking = [role for role in ("stress", "cycles") if not roles.of(role)]
    if len(numeric) > len(lacking):
        numeric = {index: values for index, values in numeric.items() if len(set(values)) > 1}
    by_size = sorted(numeric, key=lambda index: max(numeric[index]))
    by_spread = sorted(numeric, key=lambda index: math.log(max(numeric[index]) / min(numeric[index])))
    if len(numeric) == len(lacking) and by_size == by_spread:
        for index, role in zip(by_size, lacking, strict=True):
            roles.take(index, role)
            guessed.append(f"column {column_letter(index)} as the {role}")
    if guessed:
        roles.notices.append(
            Notice("columns_guessed", f"The table has no header. Taken: {listed(guessed)}. Check that.")
        )


def _found(table: Table) -> str:
    names = [table.name_of(index) for index, header in table.headers.items() if header.text]
    return f"the header has {listed(names, 12)}" if names else "the table has no header"


def _check(roles: Roles) -> None:
    table = roles.table
    sizes_only = roles.of("defect_size") and not roles.of("stress", "cycles")
    spare_numbers = any(
        max(roles.numbers(index), default=0) > 1000 for index in roles.spare() if index not in roles.chosen
    )
    outcomes_only = roles.of(*OUTCOME_ROLES) and not spare_numbers
    for role in () if sizes_only else ("stress",) if outcomes_only else ("stress", "cycles"):
        if not roles.of(role):
            flag = f"Head that column “{role}”, or name it with --column {role}=HEADER (or its letter)"
            raise Doubt(f"no {role} column was found; {_found(table)}", flag, _PICK)
    for role in (role for role in ROLES if role not in (*_SHARED, "cycles") and len(roles.of(role)) > 1):
        if not _split_by_outcome(roles, roles.of(role)):
            raise _either(table, role, roles.of(role))
