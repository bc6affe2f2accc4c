"""A whole file or paste as series: every table of every sheet, with what was assumed and what is still in doubt."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from fatigue_core.data.files import read_bytes
from fatigue_core.data.messages import counted, listed
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.data.series import Series
from fatigue_core.data.units import NO_UNIT, usual_quantity
from fatigue_core.tables import limits
from fatigue_core.tables.body import Unread
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.encoding import decode
from fatigue_core.tables.grid import text_sheet
from fatigue_core.tables.headers import ROLES
from fatigue_core.tables.layout import Table, find_tables
from fatigue_core.tables.outcome_words import is_outcome_title
from fatigue_core.tables.reader import Entry, TableReader
from fatigue_core.tables.roles import Roles, assign, column_named
from fatigue_core.tables.rows import Sheet
from fatigue_core.tables.vocabulary import mentioned
from fatigue_core.tables.workbooks import is_workbook, workbook_sheets


@dataclass(frozen=True, eq=False)
class Source:
    """The tables that a file holds. It is loaded once, and read again for every answer that the user gives."""

    name: str
    tables: list[Table]
    sheets: list[str]
    hidden: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        content = read_bytes(path)
        # Under an ASCII locale, Python hands over the other letters of a file name as undecoded bytes.
        name = path.stem.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
        with naming(path.name):
            if is_workbook(content):
                sheets, hidden = workbook_sheets(content)
                return replace(cls._of_sheets(name, sheets), hidden=hidden)
            text, notices = decode(content)
            return replace(cls.of_text(name, text), notices=notices)

    @classmethod
    def of_text(cls, name: str, text: str) -> "Source":
        return cls._of_sheets(name, [text_sheet(text)])

    @classmethod
    def _of_sheets(cls, name: str, sheets: list[Sheet]) -> "Source":
        limits.check_series(len(sheets))
        if not any(sheet.rows for sheet in sheets):
            raise InputError("the file is empty. Give a table with the columns stress, cycles and runout.")
        tables = [table for sheet in sheets for table in find_tables(sheet)]
        limits.check_series(len(tables))
        if not tables and any(cell.count("\n") > 1 for row in sheets[0].rows for cell in row.cells):
            raise InputError("a cell swallows the rows below it. Look for a stray quotation mark.")
        if not tables:
            raise InputError("there are no specimens. Give a row for each, with its stress and cycles as numbers.")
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
            if not numbers:
                names = listed(list(dict.fromkeys(f"“{table.sheet.name}”" for table in self.tables)), 20, "or")
                remedy = f"Give --sheet {names}" if any(self.sheets) else "It is a text file: drop --sheet"
                raise InputError(f"there is no sheet “{options.sheet}” with a table. {remedy}.")
        numbers = numbers or list(range(len(self.tables)))
        wanted = [header for header in options.columns.values() if header]
        named = [
            at for at in numbers if wanted and all(column_named(self.tables[at], each) is not None for each in wanted)
        ]
        recognised = [at for at in named or numbers if self.tables[at].recognised]
        recognised = [at for at in recognised if not self.tables[at].looks_derived] or recognised
        return recognised or named or [max(numbers, key=lambda at: len(self.tables[at].body))]


@contextmanager
def naming(file_name: str) -> Iterator[None]:
    """Messages about a table continue "FILE: "."""
    try:
        yield
    except InputError as error:
        error.args = (f"{file_name}: {error}",)
        raise


@dataclass(eq=False)
class Imported:
    """`doubt` is the first thing that stands in the way. `readers` are by table, and show how far each one got."""

    series: list[Series] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    readers: dict[int, TableReader] = field(default_factory=dict)
    doubt: InputError | None = None
    doubtful_table: int = 0


def read_source(source: Source, options: ReadOptions) -> Imported:
    for role in options.columns:
        if role not in ROLES:
            raise InputError(f"“{role}” is not a column role. Use {listed(ROLES, 20, 'or')}.")
    numbers = source.usual_tables(options) if options.tables is None else sorted(options.tables)
    reading, entries = Imported(notices=list(source.notices)), list[Entry]()
    for number, name in zip(numbers, _names(source, numbers), strict=True):
        table = source.tables[number]
        where = f"sheet “{table.sheet.name}”, " * (len(source.sheets) > 1)
        reader = reading.readers[number] = TableReader(Roles(table), options)
        reader.unread += [Unread.of(row, "above the header") for row in table.above]
        try:
            by_column = {index: role for (at, index), role in options.roles.items() if at == number}
            assign(reader.roles, by_column, options.columns)
            reader.read()
        except InputError as error:
            if reading.doubt is None:
                error.args = (f"{where}{error}",)
                reading.doubt, reading.doubtful_table = error, number
            continue
        notices = [*reader.roles.notices, *reader.notices, *_account(reader)]
        reading.notices += [
            replace(each, text=f"{name}: {each.text}") if len(numbers) > 1 else each for each in notices
        ]
        entries += [replace(each, series=_series_name(name, each.series, len(numbers) > 1)) for each in reader.entries]
    read_sheets = {source.tables[number].sheet.name for number in numbers}
    if options.sheet is None and (others := [name for name in source.sheets if name not in read_sheets]):
        with_numbers = any(table.sheet.name in others for table in source.tables)
        text = f"Not read, as hidden or without a table of results: sheet {listed([f'“{each}”' for each in others])}."
        reading.notices.append(Notice("sheets_unused", text, with_numbers))
    passed = [table for at, table in enumerate(source.tables) if at not in numbers and table.sheet.name in read_sheets]
    if passed and options.tables in (None, frozenset(source.usual_tables(options))):
        text = f"Not read, as not seeming to hold tests: the table {listed([each.place for each in passed])}."
        reading.notices.append(Notice("table_unused", text))
    try:
        reading.series = _grouped(entries, options, reading.notices)
    except InputError as error:
        reading.doubt = reading.doubt or error
    return reading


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


def _account(reader: TableReader) -> list[Notice]:
    """Of all that was left unread or needs correcting."""
    notices, table = [], reader.roles.table
    if unused := [table.name_of(index) for index in reader.roles.spare() if index not in reader.roles.chosen]:
        text = f"Not read: {'column' if len(unused) == 1 else 'columns'} {listed(unused)}."
        notices.append(Notice("columns_unused", text, warning=False))
    if lines := sorted(each.line for each in reader.unread):
        text = f"Skipped as titles or notes: {counted(len(lines), 'row')} ({listed([str(line) for line in lines])})."
        notices.append(Notice("rows_skipped", text, warning=False))
    needed = {"stress", "cycles"} - {header.role for header in reader.roles.taken.values()}
    failures = [entry.specimen for entry in reader.entries if not entry.specimen.runout]
    # In a staircase, no failure need have a cycle count.
    needed |= {"cycles"} if len(failures) > 2 and not any(each.has("cycles") for each in failures) else set()
    faulty = [
        Unread(entry.line, entry.specimen.specimen, f"kept, but {fault}")
        for entry in reader.entries
        if (fault := next((text for name, text in entry.specimen.faults.items() if name not in needed), ""))
    ]
    if faulty:
        rows = [f"row {each.line} ({each.reason.removeprefix('kept, but ')})" for each in faulty]
        notices.append(Notice("bad_rows", f"Kept, but in need of correction: {listed(rows, 5)}."))
    reader.unread += faulty
    return notices + _cautions(reader)


def _cautions(reader: TableReader) -> list[Notice]:
    roles, notices = reader.roles, []
    timed = any(entry.specimen.has("cycles") for entry in reader.entries if not entry.specimen.runout)
    if roles.of("stress") and not timed and not all(entry.specimen.runout for entry in reader.entries):
        text = "No failure has a cycle count. That serves a staircase evaluation only."
        notices.append(Notice("no_cycles", text, warning=False))
    specimens = [entry.specimen for entry in reader.entries]
    if excluded := [each.specimen for each in specimens if each.excluded and roles.of("valid")]:
        notices.append(Notice("excluded", f"Kept, but excluded as not valid: {listed(excluded)}."))
    remarks = {each.comment for each in specimens if each.comment and not each.excluded}
    invalid = {text for text in list(remarks)[:2000] if "invalid" in mentioned("hints", text)}
    if named := [each.specimen for each in specimens if each.comment in invalid and not each.excluded]:
        notices.append(Notice("called_invalid", f"A remark calls {listed(named)} invalid. Exclude it if so."))
    for index in (each for each in roles.spare() if "condition" in mentioned("hints", roles.table.headers[each].text)):
        if 1 < len(set(roles.cells(index))) <= len(specimens) / 3 and not roles.of("series"):
            text = f"Column {roles.table.name_of(index)} varies. If it parts the series, give it that role."
            notices.append(Notice("mixed_conditions", text))
    return notices


def _grouped(entries: list[Entry], options: ReadOptions, notices: list[Notice]) -> list[Series]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.series, []).append(entry)
    limits.check_series(len(groups))
    if len(entries) > limits.MOST_SPECIMENS:
        raise limits.too_many_rows("the file")
    if not entries:
        raise InputError("there are no specimens under the header. Add a row for each.")
    series = []
    for key, (name, members) in enumerate(groups.items(), 1):
        named = next((entry.unit for entry in members if entry.unit), None)
        for entry in (entry for entry in members if entry.unit not in ("", named)):
            raise InputError(f"row {entry.line} brings a second unit into “{name}”. Use one unit per series.")
        quantity = members[0].quantity
        unit = named or options.unit or (NO_UNIT if quantity == "strain" else options.default_unit)
        if options.unit not in (None, unit):
            notices.append(Notice("unit_unused", f"The file gives the unit of “{name}” as {unit}, and that was kept."))
        if unit in ("kN", "N") or quantity in ("", "load"):
            quantity = usual_quantity(unit)
        series.append(Series(name, tuple(entry.specimen for entry in members), unit, quantity, key=key))
    return series
