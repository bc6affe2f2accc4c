"""Specimens as the CSV that reads back unchanged."""

import hashlib
from collections.abc import Sequence

from fatigue_core.data.formatting import exact
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import FURTHER_COLUMNS, MAIN_COLUMNS, Specimen
from fatigue_core.tables.grid import join_rows
from fatigue_core.tables.rows import guarded


def cell_text(specimen: Specimen, column: str) -> str:
    """A cell for other programs: numbers in full, and text that no spreadsheet will run."""
    value = getattr(specimen, column)
    if column in specimen.unreadable:
        return guarded(specimen.unreadable[column] or "?")
    if isinstance(value, str):
        return guarded(value)
    return "" if value is None else exact(value)


def specimens_csv(all_series: Sequence[Series]) -> str:
    filled = {column for series in all_series for column in series.filled_columns}
    further = [column for column in FURTHER_COLUMNS if column in filled]
    rows = [
        [
            *(cell_text(specimen, column) for column in MAIN_COLUMNS),
            guarded(series.title),
            series.unit,
            *(cell_text(specimen, column) for column in further),
        ]
        for series in all_series
        for specimen in series.specimens
    ]
    return join_rows([[*MAIN_COLUMNS, "series", "unit", *further], *rows])


def data_fingerprint(series: Series) -> str:
    """The SHA-256 of what the command `read` prints for this series."""
    return hashlib.sha256(specimens_csv([series]).encode("utf-8", errors="replace")).hexdigest()
