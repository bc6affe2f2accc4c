"""What each column of a table is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fatigue_core.notices import InputError, listed
from fatigue_core.numerals import tidy
from fatigue_core.specimens import COLUMNS
from fatigue_core.tables.grid import Row
from fatigue_core.tables.vocabulary import bare, look_up
from fatigue_core.units import find_unit

ROLES = (*COLUMNS, "series", "unit")
_HEADER_WITHIN = 50
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?:/|,| in )\s*(.+))")
# Units that leave a column's numbers as they are.
_PLAIN_UNITS = {
    "cycles": {"", "1", "n", "nf", "cycles", "zyklen"},
    "hardness": {"", "hv"},
    "frequency": {"", "hz"},
    **{name: {"", "μm", "um"} for name, column in COLUMNS.items() if column.unit == "µm"},
}


@dataclass(frozen=True)
class Header:
    index: int
    text: str
    # The header without its unit, and the unit as written.
    name: str
    unit: str


@dataclass(frozen=True)
class Layout:
    row: Row
    columns: dict[str, Header]
    unused: list[Header]


def _header(index: int, cell: str) -> Header:
    text = tidy(cell).lstrip("# ")
    match = _WITH_UNIT.fullmatch(text)
    if match:
        return Header(index, text, match.group(1), (match.group(2) or match.group(3) or "").strip())
    name, _, last = text.replace("_", " ").rpartition(" ")
    if name and find_unit(last) and _role(name) == "stress":
        return Header(index, text, name, last)
    return Header(index, text, text, "")


def _role(name: str) -> str | None:
    if look_up("quantities", name):
        return "stress"
    return "runout" if look_up("outcome_headers", name) else look_up("headers", name)


def names_columns(cells: list[str]) -> bool:
    """Whether this row is a header with both a stress and a cycles column."""
    return {"stress", "cycles"} <= {_role(_header(0, cell).name) for cell in cells}


def find_layout(rows: list[Row], chosen: Mapping[str, str]) -> Layout:
    """`chosen` gives the user's own header for some roles."""
    for role in chosen:
        if role not in ROLES:
            raise InputError(f"“{role}” is not a column role. Use {listed(ROLES, 20, 'or')}.")
    candidates = [(row, _claims(row, chosen)) for row in rows[:_HEADER_WITHIN]]
    row, claims = max(candidates, key=lambda pair: len({"stress", "cycles", *chosen} & pair[1].keys()))
    if not claims:
        row = max(rows[:_HEADER_WITHIN], key=lambda each: len(each.cells))
    headers = [_header(index, cell) for index, cell in enumerate(row.cells)]
    found = listed([f"“{header.text[:40]}”" for header in headers if header.text], 12)
    for role, wanted in chosen.items():
        if role not in claims:
            raise InputError(f"no column is headed “{wanted}”; row {row.line} has {found}. Correct --column {role}.")
    for role in ("stress", "cycles"):
        if role not in claims:
            raise InputError(
                f"no {role} column was found; row {row.line} has {found}. Head that column “{role}”, or name it with "
                f"--column {role}=HEADER."
            )
    for role, claimants in claims.items():
        if len(claimants) > 1 and role in ("stress", "cycles", "runout", "origin", "series", "unit", "excluded"):
            raise InputError(
                f"the columns {listed([f'“{each.text}”' for each in claimants])} could each be the {role}. Rename all "
                f"but one, or choose with --column {role}=HEADER."
            )
    columns = {role: claimants[0] for role, claimants in claims.items()}
    _check_units(columns)
    return Layout(row, columns, [header for header in headers if header not in columns.values()])


def _claims(row: Row, chosen: Mapping[str, str]) -> dict[str, list[Header]]:
    claims: dict[str, list[Header]] = {}
    for index, cell in enumerate(row.cells):
        header = _header(index, cell)
        roles = [role for role, wanted in chosen.items() if tidy(wanted).casefold() == header.text.casefold()]
        if not roles and (role := _role(header.name)) and role not in chosen:
            roles = [role]
        for role in roles:
            claims.setdefault(role, []).append(header)
    return claims


def _check_units(columns: Mapping[str, Header]) -> None:
    """A multiplier or foreign unit that went unnoticed would make every value wrong."""
    for role, header in columns.items():
        if role == "stress":
            known = not header.unit or find_unit(header.unit) or _role(header.unit) == "stress"
        else:
            known = role not in _PLAIN_UNITS or bare(header.unit) in _PLAIN_UNITS[role]
        if not known:
            wanted = "a unit such as MPa" if role == "stress" else COLUMNS[role].unit or "single cycles"
            raise InputError(
                f"column “{header.text}” is in “{header.unit}”, which cannot be read. Convert it to {wanted}."
            )
