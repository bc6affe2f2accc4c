"""How much a file may hold. docs/files.md states these limits."""

from fatigue_core.data.notices import InputError

MOST_SPECIMENS = 100_000
MOST_SERIES = 2_000
MOST_UNPACKED_MB = 100
# With room for titles and headers.
MOST_ROWS = MOST_SPECIMENS + 5_000
MOST_CELLS = 3_000_000
MOST_COLUMNS = 16_384


def too_many_rows(where: str = "the table") -> InputError:
    return InputError(f"{where} has more than {MOST_SPECIMENS:,} rows. Give one row per specimen, or split the file.")


def too_many_cells(where: str = "the table") -> InputError:
    return InputError(
        f"{where} spans more than {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns. Copy the results alone into a "
        "new file."
    )


def check_series(count: int) -> None:
    if count > MOST_SERIES:
        raise InputError(
            f"the file has more than {MOST_SERIES:,} series. Split it, or read it as one series with --column series=."
        )
