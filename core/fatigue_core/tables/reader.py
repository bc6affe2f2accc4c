"""From one table, with its roles assigned, to specimens."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import listed
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.data.specimens import COLUMNS, NO_REASON, Specimen
from fatigue_core.data.units import find_unit, parse_unit
from fatigue_core.tables import limits
from fatigue_core.tables.body import Body, Unread, specimen_rows
from fatigue_core.tables.doubts import Doubt, ReadOptions
from fatigue_core.tables.headers import Header, multiplier_noted
from fatigue_core.tables.numbers import Cell, decimal_mark_for, marks_shown, rough_number, taken_apart, value_of
from fatigue_core.tables.outcome_sources import OutcomeSources
from fatigue_core.tables.outcome_words import is_outcome_title, outcome_in, outcome_word
from fatigue_core.tables.outcomes import Evidence
from fatigue_core.tables.roles import Roles, are_series
from fatigue_core.tables.rows import Row, unguarded
from fatigue_core.tables.vocabulary import bare, look_up, mentioned

_DASHES = ("-", "–", "—")


@dataclass(frozen=True)
class Entry:
    """A specimen with what is known about its series."""

    specimen: Specimen
    series: str
    unit: str
    quantity: str
    line: int


@dataclass
class TableReader:
    roles: Roles
    options: ReadOptions
    notices: list[Notice] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    def read(self) -> None:
        self._table, body = self.roles.table, specimen_rows(self.roles, self.notices)
        self.unread += body.unread
        self._rows, sections, self._life_columns = self._one_life_per_row(self._repeated(body))
        if len(self._rows) > limits.MOST_SPECIMENS:
            raise limits.too_many_rows()
        labels = self._labels(sections)
        limits.check_series(len(set(labels)))
        self._fields: list[dict[str, Any]] = [{"unreadable": {}} for _ in self._rows]
        self._read_numbers()
        self._correct_lives()
        self._read_texts()
        specimens = [
            Specimen(**fields).with_outcome(outcome) if isinstance(outcome, str) else Specimen(runout=outcome, **fields)
            for fields, outcome in zip(
                self._fields, self._outcome_sources(sections).outcomes(self.options.runout_at), strict=True
            )
        ]
        quantity = next((self.roles.taken[index].quantity for index in self.roles.of("stress")), "")
        parts = zip(specimens, labels, self._units(), self._rows, strict=True)
        self.entries = [Entry(specimen, label, unit, quantity, row.line) for specimen, label, unit, row in parts]

    def _repeated(self, body: Body) -> Body:
        """A row with a count stands for so many specimens."""
        for index in self.roles.of("count"):
            counts = [max(round(rough_number(row.cell(index)) or 1), 1) for row in body.rows]
            if sum(counts) > limits.MOST_SPECIMENS:
                raise limits.too_many_rows()
            places = [at for at, count in enumerate(counts) for _ in range(count)]
            if len(places) > len(counts):
                text = f"Each row stands for as many specimens as column {self._table.name_of(index)} says."
                self.notices.append(Notice("counted_rows", text))
            return Body([body.rows[at] for at in places], [body.sections[at] for at in places])
        return body

    def _one_life_per_row(self, body: Body) -> tuple[list[Row], list[str], list[int]]:
        """A row with lives in several columns stands for several specimens."""
        columns = self.roles.of("cycles")
        if len(columns) < 2:
            return body.rows, body.sections, columns * len(body.rows)
        found = [
            (row, section, index)
            for row, section in zip(body.rows, body.sections, strict=True)
            for index in [each for each in columns if taken_apart(row.cell(each)).number] or columns[:1]
        ]
        names = listed([self._table.name_of(index) for index in columns])
        self.notices.append(Notice("several_lives", f"Each life in the columns {names} is a specimen of its own."))
        return [each[0] for each in found], [each[1] for each in found], [each[2] for each in found]

    def _column(self, index: int) -> list[str]:
        cells = [row.cell(index) for row in self._rows]
        # A workbook knows text from formulas, so nothing in it is guarded.
        return list(map(unguarded, cells)) if self._table.sheet.separator else cells

    def _labels(self, sections: list[str]) -> list[str]:
        parts = [self._column(index) for index in self.roles.of("series")]
        named = [section for section in dict.fromkeys(sections) if not is_outcome_title(section)]
        if not parts and len(named) > 1 and all(0 < len(section) <= 60 for section in named):
            parts.append([section if section in named else "" for section in sections])
            self.notices.append(
                Notice("sections", f"The titles {listed([f'“{each}”' for each in named])} part the series.")
            )
        headers = {index: self.roles.taken[index].text for index in self.roles.of("cycles")}
        if len(headers) > 1 and are_series([self._table.headers[index] for index in headers]):
            parts.append([headers[index] for index in self._life_columns])
        return [", ".join(filter(None, map(tidy, texts))) for texts in zip(*parts, [""] * len(self._rows), strict=True)]

    def _read_numbers(self) -> None:
        taken, rows = self.roles.taken, self._rows
        columns = {
            header.role: [index] * len(rows)
            for index, header in taken.items()
            if getattr(COLUMNS.get(header.role), "accepts", None)
        }
        if self._life_columns:
            columns["cycles"] = self._life_columns
        if len(stresses := self.roles.of("stress")) > 1:
            columns["stress"] = [next((at for at in stresses if row.cell(at).strip()), stresses[0]) for row in rows]
        self._columns = columns
        texts = {
            role: [unguarded(row.cell(index)) for row, index in zip(rows, indices, strict=True)]
            for role, indices in columns.items()
        }
        self._cells = {role: list(map(taken_apart, each)) for role, each in texts.items()}
        numbers = {role: [cell.number for cell in cells] for role, cells in self._cells.items()}
        elsewhere = {mark for each in numbers.values() for mark in marks_shown(each)}
        for role, indices in columns.items() if rows else ():
            header, name = taken[indices[0]], self._table.name_of(indices[0])
            self._check_header(indices[0], header)
            whole = role == "cycles" and header.factor <= 1 and not header.base
            mark = self.options.decimal_mark or decimal_mark_for(
                numbers[role], name, whole, elsewhere, self._table.sheet.separator, self.notices
            )
            for fields, cell, text, index in zip(self._fields, self._cells[role], texts[role], indices, strict=True):
                if cell.number:
                    self._read_number(fields, cell, text, mark, taken[index])
        if "stress" in columns and rows and not any("stress" in fields for fields in self._fields):
            cause = f"column {self._table.name_of(columns['stress'][0])} holds no number"
            raise Doubt(cause, "Name the right one with --column stress=HEADER", "Choose the role over each column")

    def _correct_lives(self) -> None:
        """For what the header does not say: a multiplier in a note, and a 10⁷ that lost its superscript."""
        timed = [fields for fields in self._fields if fields.get("cycles", 0) > 0]
        headers = [self.roles.taken[index] for index in self.roles.of("cycles")]
        if not timed or any(header.factor != 1 or header.base for header in headers):
            return
        lives = sorted(fields["cycles"] for fields in timed)
        noted = next(((note, factor) for note in self._notes()[:200] if (factor := multiplier_noted(note))), None)
        flat = [fields for fields in timed if fields["cycles"] in (106, 107, 108, 109, 1010)]
        if noted and lives[-1] < 1e6:
            text = f"The cycles were multiplied by {echoed(noted[1])}, since a note says “{noted[0][:80]}”."
            for fields in timed:
                fields["cycles"] = float(f"{fields['cycles'] * noted[1]:.12g}")
        elif flat and len(flat) < len(lives) and lives[len(flat)] > 5000:
            text = f"“{flat[0]['cycles']:.0f}” cycles was taken for a power of ten that lost its superscript."
            for fields in flat:
                fields["cycles"] = 10.0 ** int(f"{fields['cycles']:.0f}"[2:])
        elif len(lives) > 2 and lives[0] < 1000 and 3 * sum(bool(life % 1) for life in lives) > len(lives):
            text = "The cycles are small and not whole. If they are thousands or logarithms, say so in the header."
        else:
            return
        self.notices.append(Notice("lives_doubtful", text))

    def _notes(self) -> list[str]:
        return [each.text for each in self.unread]

    def _outcome_sources(self, sections: list[str]) -> OutcomeSources:
        titles = list(sections)
        for indices in (self._columns.get(role, ()) for role in ("stress", "cycles")):
            for at, index in enumerate(indices):
                titles[at] = self.roles.taken[index].outcome or titles[at]
        evidence = Evidence([fields.get("cycles") for fields in self._fields], self.notices)
        return OutcomeSources(self.roles, self._column, self._cells.get("cycles", []), titles, self._notes(), evidence)

    def _check_header(self, index: int, header: Header) -> None:
        name = self._table.name_of(index)
        if header.fault and header.role == "stress" and not self.options.unit:
            cause = f"the unit of column {name} is not understood"
            raise Doubt(cause, "Give the unit of its numbers with --unit", "Choose the unit of its numbers")
        if header.fault and header.role == "cycles" and index not in self.roles.chosen:
            raise Doubt(
                f"“{header.fault}” in the header {name} is not understood, and may change the numbers",
                "If they are single cycles, confirm it with --column cycles=HEADER",
                "If they are single cycles, choose that role over the column again",
            )
        if not header.fault and (header.base or header.factor != 1):
            how = ["as logarithms"] * bool(header.base) + [f"times {echoed(header.factor)}"] * (header.factor != 1)
            unit = f", in {header.unit}" * bool(header.unit)
            self.notices.append(Notice("scaled", f"Column {name} was read {listed(how)}{unit}.", warning=False))

    def _read_number(self, fields: dict[str, Any], cell: Cell, text: str, mark: str, header: Header) -> None:
        role = header.role
        try:
            if (cell.marked and role != "cycles") or (cell.ending and not _is_harmless(cell.ending, header)):
                raise InputError(text)
            fields[role] = value_of(cell.number, mark, replace(header, factor=1.0) if header.fault else header)
        except InputError:
            fields["unreadable"][role] = text.strip()

    def _read_texts(self) -> None:
        for role in ("specimen", "origin", "level", "excluded", "comment"):
            columns = [self._column(index) for index in self.roles.of(role)]
            for fields, texts in zip(self._fields, zip(*columns, strict=True), strict=False):
                text = "; ".join(filter(None, map(str.strip if role == "comment" else tidy, texts)))
                fields[role] = (
                    {"no": "", "yes": NO_REASON}.get(outcome_word(text) or "", text) if role == "excluded" else text
                )
        for index in self.roles.of("valid"):
            for fields, text in zip(self._fields, self._column(index), strict=True):
                if outcome_word(text) == "no" or "invalid" in mentioned("hints", text):
                    fields["excluded"] = "marked as not valid"
        for number, (fields, row) in enumerate(zip(self._fields, self._rows, strict=True), 1):
            fields.setdefault("specimen", str(number))
            # A bare dash stands for an empty cell. One that our own CSV guarded was typed, and is kept.
            if fields.get("origin") in _DASHES and any(tidy(row.cell(at)) in _DASHES for at in self.roles.of("origin")):
                fields["origin"] = ""
            first = next(cell for cell in row.cells if cell.strip())
            if not first[-1].isdigit() and look_up("summaries", first):
                fields["excluded"] = "looks like a summary row"
                text = f"Row {row.line}, “{tidy(first)}”, looks like a summary. It is kept, but excluded."
                self.notices.append(Notice("summary_row", text))

    def _units(self) -> list[str]:
        """Each row's own, from the header, a unit column or the stress cell; "" where none is named."""
        header = next((self.roles.taken[index] for index in self.roles.of("stress")), Header())
        cells = [self._column(index) for index in self.roles.of("unit")]
        endings = [cell.ending if find_unit(cell.ending) else "" for cell in self._cells.get("stress", ())]
        units = []
        for row, *texts in zip(self._rows, *cells, *[endings] * bool(endings), strict=True):
            try:
                named = {parse_unit(text) for text in texts if text.strip()} | {"" if header.fault else header.unit} - {
                    ""
                }
            except InputError as error:
                raise InputError(f"row {row.line}: {error}") from None
            if len(named) > 1:
                raise InputError(f"row {row.line} names two units, {listed(sorted(named))}. Keep one.")
            units.append(next(iter(named), ""))
        return units


def _is_harmless(ending: str, header: Header) -> bool:
    """Whether what follows a number leaves its value as it is."""
    if header.role == "stress":
        return bool(find_unit(ending))
    if header.role == "cycles":
        counts = look_up("headers", ending) == "cycles" or look_up("symbols", ending) == "cycles" or ending in "次回"
        return counts or not re.search(r"[^\W\d⁰-⁹¹²³]", ending) or outcome_in(ending) in ("runout", "failure")
    return bare(ending) == bare(COLUMNS[header.role].unit) and header.factor == 1
