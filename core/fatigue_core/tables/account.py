"""Notices on all that was left unread, or needs correcting."""

import re
from collections import Counter

from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.tables.body import Unread
from fatigue_core.tables.layout import Table
from fatigue_core.tables.reader import TableReader
from fatigue_core.tables.remarks import MOST_REMARKS_READ, doubting_remarks
from fatigue_core.tables.vocabulary import mentioned

_MOST_ROWS_LISTED = 300


def unused_sheets(sheets: list[str], tables: list[Table], read: list[int]) -> list[Notice]:
    used = {tables[at].sheet.name for at in read}
    if not (others := [name for name in sheets if name not in used]):
        return []
    text = tr("Not read, as hidden or without a table of results: sheet {names:quoted}.", names=others)
    return [Notice("sheets_unused", text, any(table.sheet.name not in used for table in tables))]


def unused_tables(tables: list[Table], read: list[int]) -> list[Notice]:
    used, numbers = {tables[at].sheet.name for at in read}, set(read)
    passed = [table.place for at, table in enumerate(tables) if at not in numbers and table.sheet.name in used]
    text = tr("Not read, as not seeming to hold tests: the table {places}.", places=passed)
    return [Notice("table_unused", text)] if passed else []


def account(reader: TableReader) -> list[Notice]:
    notices, roles = [], reader.roles
    unused = [at for at in reader.own if at >= 0 and at not in (*roles.taken, *roles.chosen, *reader.splitting)]
    if unused and not roles.table.is_own_form:
        names = list(map(roles.table.name_of, unused))
        text = trn(
            "Kept as an own column, without a role: {names}.",
            "Kept as own columns, without a role: {names}.",
            len(names),
            names=names,
        )
        notices.append(Notice("columns_unused", text, warning=False))
    if lines := sorted(each.line for each in reader.unread):
        text = trn(
            "Skipped as titles or notes: {count} row ({rows}).",
            "Skipped as titles or notes: {count} rows ({rows}).",
            len(lines),
            rows=lines,
        )
        notices.append(Notice("rows_skipped", text, warning=False))
    return [*notices, *_faulty_rows(reader), *_cautions(reader)]


def _faulty_rows(reader: TableReader) -> list[Notice]:
    """They are also added to the reader's list of rows that need a look."""
    absent = {"stress", "cycles"} - {header.role for header in reader.roles.taken.values()}
    failures = [entry.specimen for entry in reader.entries if not entry.specimen.runout]
    # In a staircase, no failure need have a cycle count.
    absent |= {"cycles"} if len(failures) > 2 and not any(each.has("cycles") for each in failures) else set()
    # A row that stands for many specimens is named once.
    distinct = {(each.line, each.specimen.cycles, *each.specimen.unreadable.values()): each for each in reader.entries}
    faulty = [
        (entry, fault)
        for entry in distinct.values()
        if entry.specimen.faults
        and (fault := next((text for name, text in entry.specimen.faults.items() if name not in absent), ""))
    ]
    reader.unread += [
        Unread(each.line, each.specimen.specimen, tr("kept, but {fault}", fault=fault), True)
        for each, fault in faulty[:_MOST_ROWS_LISTED]
    ]
    rows = [tr("row {line} ({fault})", line=each.line, fault=fault) for each, fault in faulty[:5]] + [""] * len(
        faulty[5:]
    )
    return [Notice("bad_rows", tr("Kept, but in need of correction: {rows:5}.", rows=rows))] if faulty else []


def _cautions(reader: TableReader) -> list[Notice]:
    roles, notices, specimens = reader.roles, [], [entry.specimen for entry in reader.entries]
    failures = [each for each in specimens if not each.runout]
    if roles.of("stress") and failures and not any(each.has("cycles") for each in failures):
        text = tr("No failure has a cycle count. That serves a staircase evaluation only.")
        notices.append(Notice("no_cycles", text, warning=False))
    if roles.of("valid") and (excluded := [each.specimen for each in specimens if each.excluded]):
        notices.append(Notice("excluded", tr("Kept, but excluded as not valid: {names}.", names=excluded)))
    used = [each for each in specimens if each.comment and not each.excluded]
    remarks = list(dict.fromkeys(each.comment for each in used))[:MOST_REMARKS_READ]
    hints = {text: mentioned("hints", re.sub(r"\d+", " ", text)) for text in remarks}
    notices += doubting_remarks(
        Series(specimens=tuple(specimens)),
        (row for row, each in enumerate(specimens) if each.comment and not (each.excluded or each.problem)),
    )
    ids = Counter(each.specimen for each in specimens)
    if named := [
        each.specimen
        for each in used
        if "retest" in hints.get(each.comment, ()) and not (each.runout or each.retest) and ids[each.specimen] == 1
    ]:
        text = tr(
            "A remark on {names} speaks of an earlier test. Exclude it if the specimen had run out before.", names=named
        )
        notices.append(Notice("called_retest", text))
    return notices
