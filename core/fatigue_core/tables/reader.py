"""From one table, with its roles assigned, to specimens."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from fatigue_core.notices import InputError, Notice, listed
from fatigue_core.numerals import echoed, is_ambiguous, tidy
from fatigue_core.specimens import COLUMNS, NO_REASON, Specimen
from fatigue_core.tables import limits
from fatigue_core.tables.body import Body, Unread, specimen_rows
from fatigue_core.tables.doubts import Doubt, ReadOptions
from fatigue_core.tables.headers import OUTCOME_ROLES, Header
from fatigue_core.tables.numbers import Cell, decimal_mark_for, marks_shown, rough_number, taken_apart, value_of
from fatigue_core.tables.outcome_words import outcome_in, outcome_word
from fatigue_core.tables.outcomes import Evidence, Outcome
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.rows import Row, unguarded
from fatigue_core.tables.vocabulary import bare, look_up, mentioned
from fatigue_core.units import find_unit, parse_unit

_RUNOUT_ENDINGS = ("+", "→", "↑", ">")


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
        self._rows, sections, self._life_columns = self._one_life_per_row(body)
        if len(self._rows) > limits.MOST_SPECIMENS:
            raise limits.too_many_rows()
        labels = self._labels(sections)
        limits.check_series(len(set(labels)))
        self._fields: list[dict[str, Any]] = [{"unreadable": {}} for _ in self._rows]
        self._read_numbers()
        self._read_texts()
        specimens = [
            Specimen(**fields).with_outcome(outcome) if isinstance(outcome, str) else Specimen(runout=outcome, **fields)
            for fields, outcome in zip(self._fields, self._outcomes(sections), strict=True)
        ]
        quantity = next((self.roles.taken[index].quantity for index in self.roles.of("stress")), "")
        parts = zip(specimens, labels, self._units(), self._rows, strict=True)
        self.entries = [Entry(specimen, label, unit, quantity, row.line) for specimen, label, unit, row in parts]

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
        return [unguarded(row.cell(index)) for row in self._rows]

    def _labels(self, sections: list[str]) -> list[str]:
        parts = [self._column(index) for index in self.roles.of("series")]
        named = [section for section in dict.fromkeys(sections) if not outcome_word(section)]
        if not parts and len(named) > 1 and all(0 < len(section) <= 60 for section in named):
            parts.append([section if section in named else "" for section in sections])
            self.notices.append(
                Notice("sections", f"The titles {listed([f'“{each}”' for each in named])} part the series.")
            )
        headers = {index: self.roles.taken[index].text for index in self.roles.of("cycles")}
        if len(headers) > 1 and all("series" in mentioned("headers", text) for text in headers.values()):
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
        lives = [fields["cycles"] for fields in self._fields if "cycles" in fields]
        if len(lives) > 2 and max(lives) < 1000 and any(life % 1 for life in lives):
            text = "The cycles are small and not whole. If they are thousands or logarithms, say so in the header."
            self.notices.append(Notice("small_cycles", text))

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
        for number, (fields, row) in enumerate(zip(self._fields, self._rows, strict=True), 1):
            fields.setdefault("specimen", str(number))
            if fields.get("origin") in ("-", "–", "—"):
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

    def _outcomes(self, sections: list[str]) -> list[bool | str]:
        roles, table, limit = self.roles, self._table, self.options.runout_at
        evidence = Evidence([fields.get("cycles") for fields in self._fields], self.notices)
        for index in roles.spare():
            words = set(map(outcome_word, roles.cells(index)))
            if (
                index not in roles.chosen
                and words & {"runout", "failure"}
                and None not in words
                and any(len(cell) > 1 or not cell.isalpha() for cell in roles.cells(index))
            ):
                roles.take(index, "outcome")
        for index in roles.of(*OUTCOME_ROLES):
            cells, role = self._column(index), roles.taken[index].role
            # With a limit given, flags that say nothing by themselves need no question.
            with suppress(*[Doubt] * (limit is not None or len(roles.of(*OUTCOME_ROLES)) > 1)):
                evidence.read_column(self._moved_lives(cells, role), role, table.name_of(index), index in roles.chosen)
        evidence.lives = [fields.get("cycles") for fields in self._fields]
        self._read_marks(evidence, sections)
        for index in [*roles.of("comment", "origin"), *(each for each in roles.spare() if each not in roles.chosen)]:
            evidence.read_remarks(self._column(index), table.name_of(index))
        if evidence.says_anything:
            if limit is not None:
                self.notices.append(
                    Notice("limit_unused", "The file gives the outcomes, so the run-out limit was not applied.")
                )
            return evidence.outcomes()
        if limit is not None:
            return evidence.at_limit(limit)
        if any(bare(roles.taken[index].text) == "runout" for index in roles.of("runout")):
            return evidence.outcomes()
        return self._from_unnamed_flags(evidence)

    def _moved_lives(self, cells: list[str], role: str) -> list[str]:
        """Under "run-out" some tables put the count itself, and leave the cycles blank."""
        counts = [rough_number(cell) if role == "runout" and len(cell) > 2 else None for cell in cells]
        header = next((self.roles.taken[index] for index in self.roles.of("cycles")), Header(role="cycles"))
        for at, (fields, count) in enumerate(zip(self._fields, counts, strict=True)):
            if count and count > 1 and "cycles" not in fields and not is_ambiguous(cells[at]):
                fields["cycles"], cells[at] = value_of(taken_apart(cells[at]).number, ".", header), ">"
        return cells

    def _read_marks(self, evidence: Evidence, sections: list[str]) -> None:
        cells = self._cells.get("cycles", [])
        notes = [each.text for each in self.unread] + [" ".join(row.texts) for row in self._table.above]
        meanings: dict[str, Outcome] = {}
        for ending in {cell.ending for cell in cells} - {""}:
            footnote = next((note for note in notes if note.lstrip("( ").startswith(ending)), "")
            if ending in _RUNOUT_ENDINGS or "runout" in (outcome_in(ending), outcome_in(footnote)):
                meanings[ending] = True
            elif not (ending[0].isalpha() or evidence.columns):
                meanings[ending] = ending
        if cells:
            evidence.marks.append([True if cell.marked else meanings.get(cell.ending) for cell in cells])
            evidence.marks.append([self.roles.taken[index].outcome == "runout" or None for index in self._life_columns])
        titles = [
            outcome_word(section) or outcome_word(self._table.title) or outcome_word(self._table.sheet.name)
            for section in sections
        ]
        if not evidence.columns:
            evidence.marks.append([{"runout": True, "failure": False}.get(title or "") for title in titles])

    def _from_unnamed_flags(self, evidence: Evidence) -> list[bool | str]:
        roles, suspicious = self.roles, False
        for index in (each for each in roles.spare() if each not in roles.chosen):
            cells = [cell.strip() for cell in self._column(index)]
            if len(set(cells)) == 2 and all(len(cell) < 3 or outcome_word(cell) for cell in set(cells)):
                suspicious = True
                if evidence.stopped_group(cells) is not None:
                    roles.take(index, "outcome")
                    evidence.read_column(cells, "outcome", self._table.name_of(index), False)
                    return evidence.outcomes()
        return evidence.without_any(suspicious or bool(roles.of(*OUTCOME_ROLES) and self._is_flagged()))

    def _is_flagged(self) -> bool:
        return any(self.roles.cells(index) for index in self.roles.of(*OUTCOME_ROLES))


def _is_harmless(ending: str, header: Header) -> bool:
    """Whether what follows a number leaves its value as it is."""
    if header.role == "stress":
        return bool(find_unit(ending))
    if header.role == "cycles":
        counts = look_up("headers", ending) == "cycles" or look_up("symbols", ending) == "cycles" or ending in "次回"
        return counts or len(bare(ending)) == 0 or outcome_in(ending) in ("runout", "failure")
    return bare(ending) == bare(COLUMNS[header.role].unit) and header.factor == 1
