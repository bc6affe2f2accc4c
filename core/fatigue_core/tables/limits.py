"""How much a file may hold. docs/files.md states these limits."""

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError

MOST_SPECIMENS = 100_000
MOST_SERIES = 2_000
MOST_UNPACKED_MB = 100
# With room for titles and headers.
MOST_ROWS = MOST_SPECIMENS + 5_000
MOST_CELLS = 3_000_000
MOST_COLUMNS = 16_384


def _grouped(count: int) -> str:
    return f"{count:,}"


def too_many_rows() -> InputError:
    text = tr(
        "the file has more than {most} rows. Give one row per specimen, or split the file.",
        most=_grouped(MOST_SPECIMENS),
    )
    return InputError(text)


def too_many_cells() -> InputError:
    return InputError(
        tr(
            "the file spans more than {cells} cells or {columns} columns. Copy the results alone into a new file.",
            cells=_grouped(MOST_CELLS),
            columns=_grouped(MOST_COLUMNS),
        )
    )


def unpacks_too_large() -> InputError:
    return InputError(
        tr("the workbook unpacks to more than {most} MB. Copy the results into a new one.", most=MOST_UNPACKED_MB)
    )


def check_series(count: int) -> None:
    if count > MOST_SERIES:
        raise InputError(
            tr(
                'the file has more than {most} series. Split it, or read it as one series with --split-by "".',
                most=_grouped(MOST_SERIES),
            )
        )
