"""Which column of a table plays which role."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.specimens import COLUMNS
from fatigue_core.data.units import find_unit
from fatigue_core.tables import limits
from fatigue_core.tables.counts import counts_specimens, counts_up
from fatigue_core.tables.headers import OUTCOME_ROLES, ROLES, Header
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.roles import Roles, column_named, either, found_headers, not_found, role_doubt
from fatigue_core.tables.rows import column_letter
from fatigue_core.tables.stress_and_life import (
    are_split_by_outcome,
    holds_value,
    life_bounds,
    settle_lives,
    settle_mean_stress,
    settle_strain_units,
    settle_stress,
    take_strains,
)
from fatigue_core.tables.vocabulary import bare, mentioned

# Roles that several columns may share.
_SHARED = (*OUTCOME_ROLES, "comment", "series")


def assign(roles: Roles, by_column: Mapping[int, str], by_role: Mapping[str, str]) -> None:
    """Fills `roles` in as far as it can, so that a preview can show them even if a doubt is raised."""
    table = roles.table
    if len(table.filled_columns) * len(table.body) > limits.MOST_CELLS:
        raise limits.too_many_cells()
    by_column = dict(by_column)
    for role, wanted in by_role.items():
        if wanted and (index := column_named(table, wanted)) is None:
            raise not_found(table, wanted, f"--column {role}")  # not translated
        if wanted and index is not None:
            by_column[index] = role
    roles.chosen = set(by_column)
    for index, role in by_column.items():
        if role:
            roles.take(index, role)
    settled = {*by_role, *(role for role in by_column.values() if role != "comment")}
    settled |= set(OUTCOME_ROLES) if settled & set(OUTCOME_ROLES) else set()
    claims: dict[str, list[int]] = {}
    counts = Counter(header.role for header in table.headers.values())
    for index, header in table.headers.items():
        role = header.role if table.is_own_form else _by_content(roles, index, header, counts[header.role] > 1)
        if role in ROLES and index not in by_column:
            claims.setdefault(role, []).append(index)
    stresses, lives = claims.pop("stress", []), claims.pop("cycles", [])
    for role in (role for role in claims if role not in settled):
        _settle(roles, role, claims[role])
    if "cycles" not in settled and not table.is_own_form and (bounds := life_bounds(roles)):
        roles.take(bounds[0], "cycles")
        roles.latest_life = bounds[1]
    elif lives and "cycles" not in settled:
        settle_lives(roles, lives)
    if "stress" in settled:
        take_strains(roles, stresses)
    elif stresses := stresses + _least_stresses(roles, stresses):
        settle_stress(roles, stresses)
    for index in roles.of(*(role for role in by_role if not by_role[role])):
        del roles.taken[index]
    if not any(header.text for header in table.headers.values()):
        _guess(roles)
    settle_strain_units(roles)
    settle_mean_stress(roles)
    _check(roles)


def _by_content(roles: Roles, index: int, header: Header, has_rivals: bool) -> str:
    """The header's role, unless the cells contradict it."""
    role = header.role
    if counts_specimens(roles, index, header, has_rivals):
        return "count"
    if role in ("", "count") or not (cells := roles.cells(index)):
        return "" if role == "count" else role
    values, kinds = roles.numbers(index), set(cells)
    if header.text.upper() == "S/N" and not values:
        return "specimen"
    if role in ("stress", "cycles"):
        if role == "cycles" and counts_up(values) and header.factor == 1 and len(bare(header.text)) < 3:
            return "specimen"
        is_mark = set(values) <= {0, 1} and len(bare(header.text)) < 3
        return "" if has_rivals and (not values or is_mark) else role
    if role in ("runout", "failed") and min(values, default=0) > 2 and _holds_lives(roles, index):
        return "cycles"
    if role == "runout" and any(value % 1 for value in values) and max(values) < 2:
        # How far the specimen is from turning true.
        return ""
    is_flag = len(kinds) < 3 and all(map(outcome_word, kinds))
    if (role == "outcome" and "review" in header.hints and not is_flag) or (header.text.lower() == "label" and is_flag):
        return ""
    if role == "series" and bare(header.text) != "series":
        is_measured = bool(values) and "property" in mentioned("conditions", header.text)
        return "" if is_measured or len(kinds) > max(len(roles.sample) / 2, 1) else role
    if role == "unit" and bare(header.text) != "unit" and not all(map(find_unit, kinds)):
        return ""
    if role == "origin" and any(map(outcome_word, kinds)):
        return "outcome" if all(map(outcome_word, kinds)) and header.text != "origin" else role
    if role in ("temperature", "mean_stress"):
        return role if values and not any("room" in mentioned("hints", cell) for cell in kinds) else ""
    if role == "retest":
        return role if all(outcome_word(cell) in ("yes", "no") for cell in kinds) else ""
    # Such as "Specimen shape" or "Surface state".
    is_label = len(kinds) <= len(cells) / 2 and not all(map(outcome_word, kinds))
    return "" if role in ("specimen", "outcome") and is_label and roles.condition_in(index) else role


def _holds_lives(roles: Roles, index: int) -> bool:
    """Whether the counts under "run-out" stand in place of the cycles. If beside them, they are only the limit."""
    others = [at for at, header in roles.table.headers.items() if header.role == "cycles"]
    filled = (row for row in roles.table.body if holds_value(row.cell(index)))
    return not any(holds_value(row.cell(at)) for row in filled for at in others[:20])


def _least_stresses(roles: Roles, others: list[int]) -> list[int]:
    """In a test that is wholly in compression, the minimum stress is the one that counts."""
    if any(max(roles.numbers(index), default=0) > 0 for index in others):
        return []
    headers = {index: roles.table.headers[index] for index in roles.spare() if index not in roles.chosen}
    return [
        index
        for index, header in headers.items()
        if header.role == "unrelated" and "minimum" in header.hints and max(roles.numbers(index), default=0) < 0
    ]


def _settle(roles: Roles, role: str, claimants: list[int]) -> None:
    table = roles.table
    if role in _SHARED:
        for index in [index for index in claimants if roles.cells(index)] or claimants[:1]:
            roles.taken[index] = replace(table.headers[index], role=role)
        return

    def merit(index: int) -> tuple[int, ...]:
        header, cells = table.headers[index], roles.cells(index)
        kinds = len(set(cells))
        varies = kinds > (len(cells) / 2 if role == "specimen" else 1)
        # A specimen that is tested again keeps its name, and gets a new running number.
        is_name = (not counts_up(roles.numbers(index)), "run" not in header.hints) if role == "specimen" else ()
        return bool(cells), not header.fault, "second_choice" not in header.hints, varies, *is_name, header.rank

    best = max(claimants, key=merit)
    if not table.headers[best].fault:
        roles.taken[best] = replace(table.headers[best], role=role)
    elif role != "mean_stress":
        text = tr(
            "Column {name} is not read, as it is not in {unit}. Convert it.",
            name=table.name_of(best),
            unit=COLUMNS[role].unit,
        )
        roles.notices.append(Notice("column_unit", text))


def _guess(roles: Roles) -> None:
    """Without a header: lives are the larger numbers and also the more scattered ones."""
    numeric = {}
    for index in (each for each in roles.spare() if each not in roles.chosen):
        values, cells = roles.numbers(index), roles.cells(index)
        is_name = counts_up(values) or (not values and len(set(cells)) > 0.8 * len(roles.sample))
        if is_name and not roles.of("specimen"):
            roles.take(index, "specimen")
        elif values and min(values) > 0 and not set(values) <= {1, 2}:
            numeric[index] = values
    lacking = [role for role in ("stress", "cycles") if not roles.of(role)]
    if len(numeric) > len(lacking):
        numeric = {index: values for index, values in numeric.items() if len(set(values)) > 1}
    by_size = sorted(numeric, key=lambda index: max(numeric[index]))
    by_spread = sorted(numeric, key=lambda index: math.log(max(numeric[index])) - math.log(min(numeric[index])))
    if not lacking or len(numeric) != len(lacking) or by_size != by_spread:
        return
    guessed = []
    for index, role in zip(by_size, lacking, strict=True):
        roles.take(index, role)
        letter = column_letter(index)
        guessed.append(
            tr("column {letter} as the stress", letter=letter)
            if role == "stress"
            else tr("column {letter} as the cycles", letter=letter)
        )
    text = tr("The table has no header. Taken: {columns}. Check that.", columns=guessed)
    roles.notices.append(Notice("columns_guessed", text))


def _check(roles: Roles) -> None:
    table = roles.table
    sizes_only = roles.of("defect_size") and not roles.of("stress", "cycles")
    outcomes_only = (
        not roles.of("cycles")
        and roles.of(*OUTCOME_ROLES)
        and not any(max(roles.numbers(index), default=0) > 1000 for index in roles.spare() if index not in roles.chosen)
    )
    for role in () if sizes_only else ("stress",) if outcomes_only else ("stress", "cycles"):
        if not roles.of(role):
            found = found_headers(table)
            raise role_doubt(
                tr("no stress column was found; {found}", found=found)
                if role == "stress"
                else tr("no cycles column was found; {found}", found=found),
                tr("Head that column “{role}”, or name it with --column {role}=HEADER (or its letter)", role=role),
            )
    for role in (role for role in ROLES if role not in (*_SHARED, "cycles") and len(roles.of(role)) > 1):
        if not are_split_by_outcome(roles, roles.of(role)):
            raise either(table, role, roles.of(role))
