"""Specimens as the CSV that reads back unchanged."""

import hashlib
import re
from collections.abc import Sequence

from fatigue_core.data.formatting import exact
from fatigue_core.data.language import in_english
from fatigue_core.data.retests import retests_among
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, FURTHER_COLUMNS, MAIN_COLUMNS, RESERVED_NAMES, Specimen
from fatigue_core.tables.grid import join_rows
from fatigue_core.tables.headers import OWN_HEADER
from fatigue_core.tables.rows import guarded

_NEGATIVE = re.compile(r"-\d+(?:[.,]\d+)?")


def cell_text(specimen: Specimen, column: str) -> str:
    """A cell for other programs: numbers in full, and text that no spreadsheet will run."""
    return _as_text(_cell(specimen, column), column not in COLUMNS)


def _cell(specimen: Specimen, column: str) -> str | float | None:
    if column in specimen.unreadable:
        return specimen.unreadable[column] or "?"
    value: str | float | None = specimen.retest if column == "retest" else specimen.value(column)
    return value


def _as_text(value: str | float | None, is_own: bool) -> str:
    if isinstance(value, str):
        return value if is_own and _NEGATIVE.fullmatch(value) else guarded(value)
    return "" if value is None else exact(value)


def written_rows(all_series: Sequence[Series]) -> list[list[str | float | None]]:
    """Under their header."""
    filled = frozenset[str]().union(*(series.filled for series in all_series))
    further = [column for column in FURTHER_COLUMNS if column in filled]
    # Without this column, a repeated ID would be read back as a retest.
    if any(any(each.retest for each in series.specimens) or retests_among(series.specimens) for series in all_series):
        further.append("retest")
    further += dict.fromkeys(name for series in all_series for name in series.own_names if name in series.filled)
    rows = [
        [
            *(_cell(specimen, column) for column in MAIN_COLUMNS),
            title,
            series.unit,
            *(_cell(specimen, column) for column in further),
        ]
        for series in all_series
        for title in [in_english(series.title)]
        for specimen in series.specimens
    ]
    return [[*OWN_HEADER, *further], *rows]


def specimens_csv(all_series: Sequence[Series]) -> str:
    rows = written_rows(all_series)
    are_own = [name not in RESERVED_NAMES for name in rows[0]]
    return join_rows([list(map(_as_text, row, are_own)) for row in rows])


def data_fingerprint(series: Series) -> str:
    """The SHA-256 of what the command `read` prints for this series."""
    return hashlib.sha256(specimens_csv([series]).encode("utf-8", errors="replace")).hexdigest()
