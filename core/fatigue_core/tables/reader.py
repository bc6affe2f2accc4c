"""From a text table to series of specimens."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fatigue_core.notices import InputError, Notice, counted, listed
from fatigue_core.numerals import decimal_mark_shown, is_ambiguous, tidy
from fatigue_core.series import Series
from fatigue_core.specimens import COLUMNS, NO_REASON, Specimen, split_runout_mark
from fatigue_core.tables import outcomes
from fatigue_core.tables.grid import Row, unguarded
from fatigue_core.tables.headers import Layout, find_layout
from fatigue_core.tables.vocabulary import look_up
from fatigue_core.units import find_unit, parse_unit, usual_quantity

_NUMBER_COLUMNS = [name for name, column in COLUMNS.items() if column.accepts]


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a table leaves open: the header of a role, the unit, and the run-out limit."""

    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    runout_at: float | None = None
    default_unit: str = "MPa"


def read_rows(rows: list[Row], name: str, options: ReadOptions) -> tuple[list[Series], list[Notice]]:
    """Every row under the header becomes a specimen, readable or not. Messages continue "FILE: "."""
    if not rows:
        raise InputError("the file is empty. Give a table with the columns stress, cycles and runout.")
    layout = find_layout(rows, options.columns)
    body, notices = _body(rows, layout)
    cells = {role: [_cell(row, header.index) for row in body] for role, header in layout.columns.items()}
    unused = [header for header in layout.unused if any(_cell(row, header.index).strip() for row in body)]
    if unused:
        names = listed([f"“{header.text}”" if header.text else f"number {header.index + 1}" for header in unused])
        text = f"Not read: {'column' if len(unused) == 1 else 'columns'} {names}. Rename a column to have it read."
        notices.append(Notice("columns_unused", text))

    specimens = [Specimen()] * len(body)
    marks = _decimal_marks(cells, body, layout, notices)
    for role in (role for role in cells if role in COLUMNS and role != "runout"):
        texts = [_exclusion(text) for text in cells[role]] if role == "excluded" else cells[role]
        specimens = [
            specimen.with_text(role, text, marks.get(role, ".")) if text else specimen
            for specimen, text in zip(specimens, texts, strict=True)
        ]
    for index in (index for index, row in enumerate(body) if look_up("summaries", row.cells[0])):
        specimens[index] = specimens[index].with_text("excluded", "looks like a summary row")
        text = (
            f"Row {body[index].line}, “{tidy(body[index].cells[0])}”, looks like a summary. It is kept, but excluded."
        )
        notices.append(Notice("summary_row", text))
    if "specimen" not in cells:
        specimens = [replace(specimen, specimen=str(number)) for number, specimen in enumerate(specimens, 1)]
    specimens = _with_outcomes(specimens, cells, layout, options, bool(unused), notices)
    if all(specimen.stress is None for specimen in specimens):
        raise InputError(
            f"column “{layout.columns['stress'].text}” holds no number; row {body[0].line} has "
            f"“{cells['stress'][0][:40]}”. Check that the header matches the columns."
        )
    faulty = [
        f"row {row.line} ({next(iter(specimen.faults.values()))})"
        for row, specimen in zip(body, specimens, strict=True)
        if specimen.faults
    ]
    if faulty:
        notices.append(Notice("bad_rows", f"Kept, but in need of correction: {listed(faulty, 5)}."))
    return _as_series(specimens, cells, body, layout, name, options, notices), notices


def _cell(row: Row, index: int) -> str:
    return unguarded(row.cells[index]) if index < len(row.cells) else ""


def _body(rows: list[Row], layout: Layout) -> tuple[list[Row], list[Notice]]:
    body: list[Row] = []
    skipped = []
    width = len(layout.row.cells)
    for row in rows:
        has_numbers = all(re.search(r"\d", _cell(row, layout.columns[role].index)) for role in ("stress", "cycles"))
        if row is layout.row:
            continue
        is_comment = row.cells[0].lstrip().startswith("#") and len(row.cells) < width and not has_numbers
        if row.line < layout.row.line or row.cells == layout.row.cells or is_comment:
            skipped.append(row)
        elif any(cell.strip() for cell in row.cells[width:]):
            raise InputError(
                f"row {row.line} has {len(row.cells)} cells, but the header has {width}. Put quotation marks around "
                "any cell that holds the separator, such as a number with commas."
            )
        elif any("\n" in cell and cell.count(",") + cell.count(";") + cell.count("\t") >= width for cell in row.cells):
            raise InputError(f"a cell in row {row.line} swallows the rows below it. Look for a stray quotation mark.")
        elif not body and not has_numbers and _is_unit(_cell(row, layout.columns["stress"].index)):
            raise InputError(f"row {row.line} looks like a row of units. Move them into the header, as “stress (MPa)”.")
        else:
            body.append(row)
    if not body:
        raise InputError(f"there are no specimens under the header in row {layout.row.line}. Add a row for each.")
    if not skipped:
        return body, []
    text = f"Skipped as titles or comments: {counted(len(skipped), 'row')} ({listed([str(r.line) for r in skipped])})."
    return body, [Notice("rows_skipped", text, warning=False)]


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"[\[(].*[\])]", text.strip())) or find_unit(text) not in (None, "none")


def _exclusion(text: str) -> str:
    return {"no": "", "yes": NO_REASON}.get(outcomes.outcome_word(text) or "", text)


def _decimal_marks(
    cells: Mapping[str, list[str]], body: Sequence[Row], layout: Layout, notices: list[Notice]
) -> dict[str, str]:
    """For the columns with values like 1.250: the mark that the column shows, else the one that the table shows."""
    numbers = {role: [split_runout_mark(text)[0] for text in cells[role]] for role in _NUMBER_COLUMNS if role in cells}
    doubtful = {role: [is_ambiguous(text) for text in texts] for role, texts in numbers.items()}
    if not any(any(flags) for flags in doubtful.values()):
        return {}
    shown = {role: {mark for text in texts if (mark := decimal_mark_shown(text))} for role, texts in numbers.items()}
    marks = {}
    for role in (role for role, flags in doubtful.items() if any(flags)):
        first = doubtful[role].index(True)
        example, header = numbers[role][first].strip(), layout.columns[role].text
        evidence = shown[role] or set().union(*shown.values())
        if role == "cycles" and not shown[role]:
            # Cycles are whole, so the mark groups thousands.
            marks[role] = "," if "." in example else "."
        elif len(evidence) == 1:
            marks[role] = next(iter(evidence))
            continue
        elif not evidence and "." in example:
            marks[role] = "."
        else:
            raise InputError(
                f"row {body[first].line}, column “{header}”: “{example}” could have a decimal or a thousands mark. "
                "Write the column without thousands marks, and with one kind of decimal mark."
            )
        kind = "a decimal" if marks[role] in example else "a thousands"
        notices.append(Notice("number_format", f"In column “{header}”, “{example}” was read with {kind} mark."))
    return marks


def _with_outcomes(
    specimens: list[Specimen],
    cells: Mapping[str, list[str]],
    layout: Layout,
    options: ReadOptions,
    unused_columns: bool,
    notices: list[Notice],
) -> list[Specimen]:
    if "runout" in cells:
        if options.runout_at is not None:
            notices.append(Notice("limit_unused", "The file gives each outcome, so the run-out limit was not applied."))
        return outcomes.from_column(specimens, cells["runout"], layout.columns["runout"], "runout" in options.columns)
    if options.runout_at is not None:
        return outcomes.from_limit(specimens, options.runout_at)
    for role in ("comment", "origin"):
        marked = [outcomes.outcome_word(text) == "runout" for text in cells.get(role, ())]
        if any(marked):
            text = f"The run-outs were taken from the words in column “{layout.columns[role].text}”. Check them."
            notices.append(Notice("outcome_from_words", text))
            return [each.with_outcome(mark or each.runout) for each, mark in zip(specimens, marked, strict=True)]
    if not any(specimen.runout for specimen in specimens):
        notices += outcomes.check_all_failed(specimens, unused_columns or any(cells.get("comment", ())))
    return specimens


def _as_series(
    specimens: list[Specimen],
    cells: Mapping[str, list[str]],
    body: Sequence[Row],
    layout: Layout,
    name: str,
    options: ReadOptions,
    notices: list[Notice],
) -> list[Series]:
    stress = layout.columns["stress"]
    groups: dict[str, list[int]] = {}
    for index, label in enumerate(cells.get("series", [""] * len(body))):
        groups.setdefault(tidy(label) or name, []).append(index)
    series = []
    for key, (label, members) in enumerate(groups.items(), 1):
        named = {find_unit(stress.unit)} - {None}
        for index in members if "unit" in cells else ():
            try:
                named |= {parse_unit(text)} if (text := tidy(cells["unit"][index])) else set()
            except InputError as error:
                raise InputError(f"row {body[index].line}: {error}") from None
            if len(named) > 1:
                raise InputError(
                    f"row {body[index].line} brings a second unit into “{label}”. Use one unit per series."
                )
        unit = next(iter(named), None) or options.unit or options.default_unit
        if options.unit not in (None, unit):
            notices.append(Notice("unit_unused", f"The file gives the unit of “{label}” as {unit}, and that was kept."))
        quantity = look_up("quantities", stress.name) or look_up("quantities", stress.unit) or usual_quantity(unit)
        series.append(Series(label, tuple(specimens[index] for index in members), unit, quantity, key=key))
    return series
