"""A whole file or paste as series: every table of every sheet, with what was assumed and what is still in doubt."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from fatigue_core.data.files import read_bytes
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.data.series import Series
from fatigue_core.tables import limits
from fatigue_core.tables.account import account, unused_sheets, unused_tables
from fatigue_core.tables.assigning import assign
from fatigue_core.tables.body import Unread
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.encoding import decode
from fatigue_core.tables.grid import text_sheet
from fatigue_core.tables.grouping import grouped
from fatigue_core.tables.headers import ROLES
from fatigue_core.tables.layout import Table, find_tables
from fatigue_core.tables.outcome_words import is_outcome_title
from fatigue_core.tables.reader import TableReader
from fatigue_core.tables.resemblance import holds_tests, resembles_results
from fatigue_core.tables.roles import Roles, column_named, not_found
from fatigue_core.tables.rows import Sheet
from fatigue_core.tables.workbooks.sheets import is_workbook, read_workbook

_OF_EXPORTED_CURVES = {"model", "curve", "probability", "extrapolated"}


@contextmanager
def _uncollected() -> Iterator[None]:
    """The collector would go over the growing heap of rows again and again, for a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True, eq=False)
class Source:
    """The tables that a file holds. It is loaded once, and read again for every answer that the user gives."""

    name: str
    tables: list[Table]
    sheets: list[str]
    hidden: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @classmethod
    @_uncollected()
    def of_file(cls, path: Path) -> "Source":
        content = read_bytes(path)
        # Under an ASCII locale, Python hands over the other letters of a file name as undecoded bytes.
        name = path.stem.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
        with naming(path.name):
            if is_workbook(content):
                book = read_workbook(content, _holds_results)
                source = cls._of_sheets(name, book.sheets)
                return replace(source, sheets=source.sheets + book.too_large, hidden=book.hidden, notices=book.notices)
            text, notices = decode(content)
            return replace(cls.of_text(name, text), notices=notices)

    @classmethod
    def of_text(cls, name: str, text: str) -> "Source":
        return cls._of_sheets(name, [text_sheet(text)])

    @classmethod
    def _of_sheets(cls, name: str, sheets: list[Sheet]) -> "Source":
        limits.check_series(len(sheets))
        if not any(sheet.rows for sheet in sheets):
            raise InputError(tr("the file is empty. Give a table with the columns stress, cycles and runout."))
        tables = [table for sheet in sheets for table in find_tables(sheet)]
        limits.check_series(len(tables))
        if (
            not tables
            and sheets[0].separator
            and any(cell.count("\n") > 1 for row in sheets[0].rows for cell in row.cells)
        ):
            raise InputError(tr("a cell swallows the rows below it. Look for a stray quotation mark."))
        if not tables:
            raise InputError(tr("there are no specimens. Give a row for each, with its stress and cycles as numbers."))
        if all({each.text for each in table.headers.values()} >= _OF_EXPORTED_CURVES for table in tables):
            raise InputError(tr("these are points of exported curves, not tests. Open the project or the specimens."))
        return cls(name, tables, [sheet.name for sheet in sheets])

    def usual_tables(self, options: ReadOptions) -> list[int]:
        """Those that are read unless the user says otherwise."""
        numbers = [at for at, table in enumerate(self.tables) if table.sheet.name not in self.hidden]
        if options.sheet is not None:
            numbers = [
                at
                for at, table in enumerate(self.tables)
                if tidy(table.sheet.name).casefold() == tidy(options.sheet).casefold()
            ]
            if not numbers and any(self.sheets):
                names = list(dict.fromkeys(table.sheet.name for table in self.tables))
                raise InputError(
                    tr(
                        "there is no sheet “{sheet}” with a table. Give --sheet {names:quoted or 20}.",
                        sheet=options.sheet,
                        names=names,
                    )
                )
            if not numbers:
                raise InputError(
                    tr(
                        "there is no sheet “{sheet}” with a table. It is a text file: drop --sheet.",
                        sheet=options.sheet,
                    )
                )
        numbers = numbers or list(range(len(self.tables)))
        wanted = [header for header in options.columns.values() if header]
        named = [
            at for at in numbers if wanted and all(column_named(self.tables[at], each) is not None for each in wanted)
        ]
        recognised = [at for at in named or numbers if self.tables[at].recognised]
        recognised = [at for at in recognised if not self.tables[at].looks_derived] or recognised
        return recognised or named or [max(numbers, key=lambda at: len(self.tables[at].body))]


def _holds_results(sheet: Sheet) -> bool:
    return any(table.recognised and not table.looks_derived for table in find_tables(sheet))


@contextmanager
def naming(file_name: str) -> Iterator[None]:
    """Messages about a table continue "FILE: "."""
    try:
        yield
    except InputError as error:
        error.args = (joined([file_name, error.args[0]], ": "),)
        raise


@dataclass(eq=False)
class Imported:
    """`doubt` is the first thing that stands in the way. `readers` are by table, and show how far each one got."""

    series: list[Series] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    readers: dict[int, TableReader] = field(default_factory=dict)
    doubt: InputError | None = None
    doubtful_table: int = 0


@_uncollected()
def read_source(source: Source, options: ReadOptions) -> Imported:
    for role in options.columns:
        if role not in ROLES:
            raise InputError(tr("“{role}” is not a column role. Use {roles:or 30}.", role=role, roles=ROLES))
    usual = source.usual_tables(options) if options.tables is None or options.sheet is None else []
    numbers = usual if options.tables is None else sorted(options.tables)
    reading = Imported(notices=list(source.notices))
    errors = {at: error for at in numbers if (error := _read_table(source, at, options, reading))}
    read = [at for at in numbers if at not in errors]
    if options.tables is None and len(source.sheets) > 1:
        with_tests = {source.tables[at].sheet for at in read if holds_tests(reading.readers[at])}
        with_tests |= {source.tables[at].sheet for at in errors if resembles_results(reading.readers[at].roles)}
        if with_tests:
            read = [at for at in read if source.tables[at].sheet in with_tests]
            errors = {at: error for at, error in errors.items() if source.tables[at].sheet in with_tests}
    for at, error in list(errors.items())[:1]:
        if len(source.sheets) > 1:
            error.args = (tr("sheet “{sheet}”, {problem}", sheet=source.tables[at].sheet.name, problem=error.args[0]),)
        reading.doubt, reading.doubtful_table = error, at
    numbers = sorted([*read, *errors])
    reading.readers = {at: reading.readers[at] for at in numbers}
    _gather(source, numbers, read, reading)
    if options.sheet is None:
        reading.notices += unused_sheets(source.sheets, source.tables, numbers)
    if options.tables is None or sorted(options.tables) == usual:
        reading.notices += unused_tables(source.tables, numbers)
    tables = [source.tables[at] for at in numbers]
    try:
        if options.split_by and tables and all(column_named(each, options.split_by) is None for each in tables):
            raise not_found(tables[0], options.split_by, "--split-by")
        reading.series = grouped([reading.readers[at] for at in read], options, reading.notices)
    except InputError as error:
        reading.doubt = reading.doubt or error
    return reading


def _read_table(source: Source, number: int, options: ReadOptions, reading: Imported) -> InputError | None:
    table = source.tables[number]
    reader = reading.readers[number] = TableReader(Roles(table), options)
    reader.unread += [Unread.of(row, tr("above the header")) for row in table.above]
    try:
        assign(
            reader.roles, {index: role for (at, index), role in options.roles.items() if at == number}, options.columns
        )
        reader.read()
        if sum(len(each.entries) for each in reading.readers.values()) > limits.MOST_SPECIMENS:
            raise limits.too_many_rows()
    except InputError as error:
        reader.entries = []
        return error
    return None


def _gather(source: Source, numbers: list[int], read: list[int], reading: Imported) -> None:
    """Names each specimen's series, and collects the notices of all tables."""
    several, sheets = len(numbers) > 1, set[Sheet]()
    for number, name in zip(numbers, _names(source, numbers), strict=True):
        reader, sheet = reading.readers[number], source.tables[number].sheet
        if number in read:
            notices = [
                *(() if sheet in sheets else sheet.notices),
                *reader.roles.notices,
                *reader.notices,
                *account(reader),
            ]
            reading.notices += [
                replace(each, text=joined([name, each.text], ": ")) if several else each for each in notices
            ]
            sheets.add(sheet)
        for entry in reader.entries:
            entry.series = _series_name(name, entry.series, several)


def read_whole(source: Source, options: ReadOptions) -> tuple[list[Series], list[Notice]]:
    reading = read_source(source, options)
    if reading.doubt:
        raise reading.doubt
    return reading.series, reading.notices


def _names(source: Source, numbers: list[int]) -> list[str]:
    """Each table's title or sheet. Tables of failures and of run-outs share a name, and so become one series."""
    tables = [source.tables[number] for number in numbers]
    on_sheet = Counter(table.sheet.name for table in tables)
    names, seen = [], Counter[str]()
    for table in tables:
        parts = [table.sheet.name] * (len(on_sheet) > 1) + [table.title] * (on_sheet[table.sheet.name] > 1)
        name = ", ".join(part for part in parts if part and not is_outcome_title(part)) or source.name
        seen[name] += not any(map(is_outcome_title, parts))
        names.append(name if seen[name] < 2 else f"{name} ({seen[name]})")
    return names


def _series_name(table_name: str, label: str, several_tables: bool) -> str:
    return f"{table_name}, {label}" if label and several_tables and label != table_name else label or table_name
