"""Blocks of cells to and from a spreadsheet."""

from collections.abc import Sequence
from dataclasses import replace

from fatigue_core.data.entry_forms import EntryForms, with_typed
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import decimal_mark_shown
from fatigue_core.data.retests import with_new_retests
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen, column_of, split_runout_mark
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.grid import join_rows, text_sheet
from fatigue_core.tables.importing import Source, read_source
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.rows import Row, unguarded
from fatigue_core.tables.writer import cell_text

_FLAGS = {"runout": True, "yes": True, "failure": False, "no": False}


def copied(specimens: Sequence[Specimen], columns: Sequence[str], decimal_mark: str) -> str:
    def text(specimen: Specimen, column: str) -> str:
        cell = cell_text(specimen, column)
        if column_of(column).accepts and column not in specimen.unreadable:
            cell = cell.replace(".", decimal_mark)
        # Without its flag beside it, a run-out's count would pass for a failure's.
        return f">{cell}" if column == "cycles" and specimen.runout and "runout" not in columns and cell else cell

    return join_rows(([text(specimen, column) for column in columns] for specimen in specimens), "\t")


def pasted_rows(text: str) -> list[Row]:
    """Spreadsheets separate cells by tabs."""
    return text_sheet(text, "\t", keep_inner_blanks=True).rows


def pasted_table(text: str) -> Source | None:
    """Cells with a header, another separator, or flags that run the other way are read like a file."""
    try:
        source = Source.of_text(tr("Pasted"), text)
    except InputError:
        return None
    headed = any(header.text for table in source.tables for header in table.headers.values())
    other_separator = "\t" not in text and len(source.tables[0].body) > 2 and source.tables[0].sheet.separator in ";|"
    return source if headed or other_separator or _zero_marks_runouts(source) else None


def _zero_marks_runouts(source: Source) -> bool:
    """Pasted straight into the table, such flags would swap the outcomes."""
    try:
        readers = read_source(source, ReadOptions()).readers
    except InputError:
        return False
    zeros = {row.line for row in source.tables[0].body if "0" in row.texts and "1" not in row.texts[1:]}
    return any(entry.specimen.runout and entry.line in zeros for each in readers.values() for entry in each.entries)


def paste(
    series: Series,
    rows: list[Row],
    targets: Sequence[int],
    columns: Sequence[str],
    start: str,
    decimal_mark: str,
    forms: EntryForms | None = None,
) -> tuple[Series, Notice]:
    """Write the rows over the specimens at `targets`, then append, from column `start` among the visible `columns`."""
    width = max((index + 1 for row in rows for index, cell in enumerate(row.cells) if cell.strip()), default=0)
    block = [[unguarded(cell) for cell in (row.cells + [""] * width)[:width]] for row in rows]
    by_column = [list(cells) for cells in zip(*block, strict=True)]
    names = _landing_columns(by_column, list(columns), start)
    marks = {
        mark
        for name, cells in zip(names, by_column, strict=True)
        if column_of(name).accepts
        for cell in cells
        if (mark := decimal_mark_shown(split_runout_mark(cell)[0]))
    }
    decimal_mark = marks.pop() if len(marks) == 1 else decimal_mark
    specimens = list(series.specimens)
    proposals = series.proposed_ids()
    for number, cells in enumerate(block):
        if number < len(targets):
            specimens[targets[number]] = _filled(specimens[targets[number]], names, cells, decimal_mark, forms or {})
        elif any(cell.strip() for cell in cells):
            specimens.append(_filled(Specimen(next(proposals)), names, cells, decimal_mark, forms or {}))
    titles = [column_of(name).title for name in names]
    text = trn(
        "Pasted {count} row into {columns:20}.", "Pasted {count} rows into {columns:20}.", len(block), columns=titles
    )
    text = joined([text, tr("In Run-out, 1 marks a run-out.") if "runout" in names else ""])
    marked = with_new_retests(series.specimens, specimens) if "specimen" in names else tuple(specimens)
    return replace(series, specimens=marked), Notice("pasted", text, warning=False)


def _landing_columns(by_column: list[list[str]], columns: list[str], start: str) -> list[str]:
    def all_words(cells: list[str]) -> bool:
        return all(cell.strip()[:1].isalpha() for cell in cells if cell.strip()) and any(cells)

    if start == "stress" and len(by_column) > 2 and all_words(by_column[0]):
        start = "specimen"
    names = columns[columns.index(start) :]
    if "runout" in names[1 : len(by_column)]:
        cells = by_column[names.index("runout")]
        following = names[names.index("runout") + 1 :][:1]
        # Ratios, sizes or strains, where their column comes next.
        are_values = any(column_of(name).accepts for name in following) and len(by_column) < len(names)
        are_values &= any(cell.strip() and not outcome_word(cell) for cell in cells)
        if are_values or (all_words(cells) and not any(outcome_word(cell) for cell in cells)):
            names.remove("runout")
    if len(by_column) > len(names):
        raise InputError(
            tr(
                "Nothing was pasted: the block has {given} columns, and there are {room} from "
                "{column} on. Start further left, show more columns, or copy the header row too.",
                given=len(by_column),
                room=len(names),
                column=column_of(start).title,
            )
        )
    return names[: len(by_column)]


def _filled(specimen: Specimen, names: list[str], cells: list[str], decimal_mark: str, forms: EntryForms) -> Specimen:
    for name, cell in zip(names, cells, strict=True):
        if name != "runout":
            specimen = with_typed(specimen, name, cell, decimal_mark, forms)
    if "runout" in names:
        cell = cells[names.index("runout")].strip()
        marked = "cycles" in names and split_runout_mark(cells[names.index("cycles")])[1]
        outcome = _FLAGS.get(outcome_word(cell) or "", cell or marked)
        specimen = specimen.with_outcome(
            in_english(tr("{flag}, but the cycles have a >", flag=cell)) if marked and not outcome else outcome
        )
    return specimen
