"""From one table, with its roles assigned, to specimens."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.data.retests import as_retest
from fatigue_core.data.script_hints import for_scripts
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.stock_phrases import HIDDEN, LIFE_COLUMN, NO_REASON, NOT_VALID, SECTION, STRUCK_OUT, SUMMARY_ROW
from fatigue_core.tables import limits
from fatigue_core.tables.body import Body, Unread, specimen_rows
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.headers import OUTCOME_ROLES
from fatigue_core.tables.number_columns import NumberColumns
from fatigue_core.tables.numbers import rough_number, taken_apart
from fatigue_core.tables.outcome_sources import OutcomeSources
from fatigue_core.tables.outcome_words import is_outcome_title, outcome_in, outcome_word
from fatigue_core.tables.outcomes import Evidence
from fatigue_core.tables.own_columns import own_names, own_text
from fatigue_core.tables.roles import Roles, column_named
from fatigue_core.tables.rows import Corrected, Row, Struck, cell_name, unguarded
from fatigue_core.tables.splitting import Splitter
from fatigue_core.tables.stress_and_life import are_series, are_split_by_outcome, holds_value
from fatigue_core.tables.vocabulary import look_up, mentioned

_DASHES = ("-", "–", "—")


@dataclass
class Entry:
    """A specimen with what is known about its series. `is_named` says that its ID can show it to be a retest."""

    specimen: Specimen
    series: str
    unit: str
    quantity: str
    line: int
    is_named: bool


@dataclass
class TableReader:
    """`own` has the name of each own column, and `splitting` the columns that divide the table into series."""

    roles: Roles
    options: ReadOptions
    notices: list[Notice] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    own: dict[int, str] = field(default_factory=dict)
    splitting: list[int] = field(default_factory=list)

    def read(self) -> None:
        roles = self.roles
        self._table, body = roles.table, specimen_rows(roles, self.notices)
        self.unread += body.unread
        self._rows, sections, self._life_columns = self._one_life_per_row(self._repeated(body))
        self._columns: dict[int, list[str]] = {}
        self._check_limits()
        self._fields: list[dict[str, Any]] = [{"unreadable": {}, "own": {}} for _ in self._rows]
        numbers = NumberColumns(roles, self.options, self._rows, self._fields, self.notices)
        numbers.read(self._life_columns)
        numbers.correct_lives(self._notes())
        numbers.derive_ratios()
        units = numbers.units([self._column(index) for index in roles.of("unit")])
        self._read_texts()
        outcomes = self._outcome_sources(sections, numbers).outcomes(self.options.runout_at)
        self._read_exclusions()
        self._read_own_columns()
        for fields, outcome in zip(self._fields, outcomes, strict=True):
            fields["runout"] = outcome is True
            if isinstance(outcome, str):
                fields["unreadable"]["runout"] = outcome
        specimens = [Specimen(**fields) for fields in self._fields]
        labels = self._labels(sections, specimens)
        specimens = self._by_magnitude(specimens, labels)
        quantity = next((roles.taken[index].quantity for index in roles.of("stress")), "")
        is_named = bool(roles.of("specimen")) and len(roles.of("cycles")) < 2 and not roles.of("retest")
        parts = zip(specimens, labels, units, self._rows, strict=True)
        self.entries = [Entry(each, label, unit, quantity, row.line, is_named) for each, label, unit, row in parts]

    def _check_limits(self) -> None:
        if len(self._rows) > limits.MOST_SPECIMENS:
            raise limits.too_many_rows()
        if len(self._rows) * len(self._table.filled_columns) > 2 * limits.MOST_CELLS:
            raise limits.too_many_cells()
        for index in self.roles.of("series") if self.options.split_by is None else ():
            limits.check_series(len(set(self._column(index))))

    def _repeated(self, body: Body) -> Body:
        """A row with a count stands for so many specimens."""
        for index in self.roles.of("count"):
            written = [rough_number(row.cell(index)) for row in body.rows]
            counts = [1 if count is None else max(round(count), 0) for count in written]
            if sum(counts) > limits.MOST_SPECIMENS:
                raise limits.too_many_rows()
            name = self._table.name_of(index)
            if max(counts, default=0) > 1:
                text = tr("Each row stands for as many specimens as column {name} says.", name=name)
                self.notices.append(Notice("counted_rows", text))
            if lines := [row.line for row, count in zip(body.rows, counts, strict=True) if not count]:
                text = trn(
                    "Row {rows} holds no specimen, by column {name}.",
                    "Rows {rows} hold no specimens, by column {name}.",
                    len(lines),
                    rows=lines,
                    name=name,
                )
                self.notices.append(Notice("counted_none", text))
            if lines := [row.line for row, count in zip(body.rows, written, strict=True) if count is None]:
                text = trn(
                    "Row {rows} has no count, and stands for one specimen.",
                    "Rows {rows} have no count, and stand for one specimen each.",
                    len(lines),
                    rows=lines,
                )
                self.notices.append(Notice("count_missing", text))
            places = [at for at, count in enumerate(counts) for _ in range(count)]
            return Body([body.rows[at] for at in places], [body.sections[at] for at in places])
        return body

    def _one_life_per_row(self, body: Body) -> tuple[list[Row], list[str], list[int]]:
        """A row with lives in several columns stands for several specimens."""
        columns = self.roles.of("cycles")
        if len(columns) < 2:
            return body.rows, body.sections, columns * len(body.rows)
        for_chart, found = are_split_by_outcome(self.roles, columns), []
        for row, section in zip(body.rows, body.sections, strict=True):
            filled = [each for each in columns if taken_apart(row.cell(each)).number]
            filled = [each for each in filled if holds_value(row.cell(each))] or filled[:1] if for_chart else filled
            found += [(row, section, index) for index in filled or columns[:1]]
            if len(found) > limits.MOST_SPECIMENS:
                raise limits.too_many_rows()
        text = tr(
            "Each life in the columns {names} is a specimen of its own.", names=list(map(self._table.name_of, columns))
        )
        self.notices.append(Notice("several_lives", text))
        return [each[0] for each in found], [each[1] for each in found], [each[2] for each in found]

    def _column(self, index: int) -> list[str]:
        if index not in self._columns:
            cells = [row.cell(index) for row in self._rows]
            # A workbook knows text from formulas, so nothing in it is guarded.
            is_guarded = self._table.sheet.separator and "'" in "".join(cells)
            self._columns[index] = list(map(unguarded, cells)) if is_guarded else cells
        return self._columns[index]

    def _standing(self, index: int) -> list[str]:
        """Without remarks that are struck out. A struck-out outcome is read, as it excludes its row."""
        cells = self._column(index)
        return (
            cells
            if index in self.roles.of(*OUTCOME_ROLES)
            else ["" if isinstance(each, Struck) else each for each in cells]
        )

    def _notes(self) -> list[str]:
        return [each.text for each in self.unread]

    def _outcome_sources(self, sections: list[str], numbers: NumberColumns) -> OutcomeSources:
        titles = list(sections)
        for indices in (numbers.places.get(role, ()) for role in ("stress", "cycles")):
            for at, index in enumerate(indices):
                titles[at] = self.roles.taken[index].outcome or titles[at]
        evidence = Evidence([fields.get("cycles") for fields in self._fields], self.notices)
        return OutcomeSources(
            self.roles, self._standing, numbers.cells.get("cycles", []), titles, self._notes(), evidence
        )

    def _read_texts(self) -> None:
        for role in ("specimen", "origin", "level", "excluded", "comment"):
            columns = [(self._standing if role == "excluded" else self._column)(index) for index in self.roles.of(role)]
            columns = [cells if role == "specimen" else list(map(own_text, cells)) for cells in columns]
            for fields, texts in zip(self._fields, zip(*columns, strict=True), strict=False):
                text = "; ".join(filter(None, texts if role == "comment" else map(tidy, texts)))
                if role == "excluded" and (word := outcome_word(text)) in ("yes", "no"):
                    text = NO_REASON if word == "yes" else ""
                fields[role] = text
        origins = self.roles.of("origin")
        for number, (fields, row) in enumerate(zip(self._fields, self._rows, strict=True), 1):
            fields.setdefault("specimen", str(number))
            # A bare dash stands for an empty cell. One that our own CSV guarded was typed, and is kept.
            if fields.get("origin") in _DASHES and any(tidy(row.cell(at)) in _DASHES for at in origins):
                fields["origin"] = ""

    def _read_exclusions(self) -> None:
        for index in self.roles.of("valid"):
            for fields, text in zip(self._fields, self._column(index), strict=True):
                if outcome_word(text) == "no" or "invalid" in mentioned("hints", text):
                    fields["excluded"] = NOT_VALID
        for index in self.roles.of("retest"):
            for fields, text in zip(self._fields, self._column(index), strict=True):
                fields["retest"] = outcome_word(text) == "yes"
                if fields["retest"] and not (self._table.is_own_form or fields.get("excluded")):
                    fields["excluded"] = as_retest(Specimen()).excluded
        for fields, row in zip(self._fields, self._rows, strict=True) if not self._table.is_own_form else ():
            first = next(cell for cell in row.cells if cell.strip())
            if not first[-1].isdigit() and look_up("summaries", first) and not self._is_label(row.cells.index(first)):
                fields["excluded"] = SUMMARY_ROW
                text = tr(
                    "Row {line}, “{text}”, looks like a summary. It is kept, but excluded.",
                    line=row.line,
                    text=tidy(first),
                )
                self.notices.append(Notice("summary_row", text))
        if not self._table.sheet.separator:
            self._read_withdrawals()

    def _is_label(self, index: int) -> bool:
        """Such as "min" and "max" down a column, where a summary would stand once."""
        cells = self.roles.cells(index) if index in self._table.headers else []
        return (
            sum(bool(look_up("summaries", cell)) for cell in cells) > max(len(cells) / 2, 3)
            and index not in self.roles.taken
        )

    def _read_withdrawals(self) -> None:
        """What a workbook hides or strikes out."""
        deciding = self.roles.of("specimen", "stress", *OUTCOME_ROLES)
        struck, hidden, corrected = dict[int, None](), dict[int, None](), dict[tuple[int, int], str]()
        for at, (fields, row) in enumerate(zip(self._fields, self._rows, strict=True)):
            columns = (
                (*deciding, *self._life_columns[at : at + 1]) if row.inherited or Struck in map(type, row.cells) else ()
            )
            if any(isinstance(row.cell(index), Struck) for index in columns):
                fields["excluded"], struck[row.line] = fields.get("excluded") or STRUCK_OUT, None
            elif row.hidden:
                fields["excluded"], hidden[row.line] = fields.get("excluded") or HIDDEN, None
            if Corrected in map(type, row.cells):
                corrected |= {
                    (row.line, index): cell.struck
                    for index, cell in enumerate(row.cells)
                    if isinstance(cell, Corrected) and index in self._table.headers
                }
        if struck:
            text = trn(
                "Row {rows} is struck out. It is kept, but excluded.",
                "Rows {rows} are struck out. They are kept, but excluded.",
                len(struck),
                rows=list(struck),
            )
            self.notices.append(Notice("struck_out", text))
        if hidden:
            text = trn(
                "Row {rows} is hidden or filtered out. It is kept, but excluded.",
                "Rows {rows} are hidden or filtered out. They are kept, but excluded.",
                len(hidden),
                rows=list(hidden),
            )
            self.notices.append(Notice("hidden_rows", text))
        if corrected:
            cells = [
                tr("{cell} (“{text}”)", cell=cell_name(index, line), text=text[:40])
                for (line, index), text in corrected.items()
            ]
            self.notices.append(Notice("struck_text", tr("Struck-out text was left out of {cells}.", cells=cells)))

    def _read_own_columns(self) -> None:
        """With those that name the series, and outcomes or flags that say more than their role takes from them."""
        roles, table = self.roles, self._table
        kept = [
            index
            for index in roles.of("series")
            if table.headers[index].text != "series" or self.options.split_by is not None
        ]
        for index in roles.of(*OUTCOME_ROLES, "valid") if not table.is_own_form else ():
            cells = {cell.strip() for cell in self._column(index)}
            kept += (
                [index]
                if any(
                    len(cell) > 2
                    and not outcome_word(cell)
                    and (outcome_in(cell) in ("runout", "failure") or index in roles.of("valid"))
                    for cell in cells
                )
                else []
            )
        for index, name in own_names(table, [*roles.spare(), *kept]).items():
            for fields, cell in zip(self._fields, self._column(index), strict=True):
                if text := own_text(cell):
                    fields["own"][name], self.own[index] = text, name

    def _labels(self, sections: list[str], specimens: list[Specimen]) -> list[str]:
        roles, table, wanted = self.roles, self._table, self.options.split_by
        splitter = Splitter(roles, self._column, specimens, self.notices)
        automatic = wanted is None and self.options.columns.get("series") != ""
        by_column = splitter.automatic() if automatic else {}
        if wanted and (index := column_named(table, wanted)) is not None:
            by_column = {index: splitter.told(index)}
        self.splitting = [index for index, labels in by_column.items() if len(set(labels)) > 1]
        parts = list(by_column.values())
        named = [section for section in dict.fromkeys(sections) if not is_outcome_title(section)]
        if not roles.of("series") and len(named) > 1 and all(0 < len(section) <= 60 for section in named):
            titles = ["" if is_outcome_title(section) else section for section in sections]
            if wanted is None:
                parts.insert(0, titles)
                self.notices.append(Notice("sections", tr("The titles {titles:quoted} part the series.", titles=named)))
            else:
                self._keep_as_own(SECTION, titles, specimens)
        headers = {index: roles.taken[index].text for index in roles.of("cycles")}
        if len(headers) > 1 and are_series([table.headers[index] for index in headers]):
            titles = [headers[index] for index in self._life_columns]
            self._keep_as_own(LIFE_COLUMN, titles, specimens) if wanted == "" else parts.append(titles)
        labels = [", ".join(filter(None, texts)) for texts in zip(*parts, [""] * len(specimens), strict=True)]
        limits.check_series(len(set(labels)))
        if automatic and (
            unasked := [at for at in self.splitting if at not in roles.chosen and table.headers[at].text != "series"]
        ):
            text = trn(
                "Column {names} splits the table into {series} series. To pool them, choose so under “Split by”.",
                "The columns {names} split the table into {series} series. To pool them, choose so under “Split by”.",
                len(unasked),
                names=list(map(table.name_of, unasked)),
                series=len(set(labels)),
            )
            hint = for_scripts(tr('The flag for this is --split-by "".'))
            self.notices.append(Notice("split", joined([text, hint])))
        if automatic and not table.is_own_form:
            splitter.check_pooled(labels, [at for at in (*self.own, *roles.of("specimen")) if at not in by_column])
        return labels

    def _keep_as_own(self, name: str, texts: list[str], specimens: list[Specimen]) -> None:
        self.own[-len(self.own) - 1] = name = str(name)
        specimens[:] = [each.with_text(name, text) for each, text in zip(specimens, texts, strict=True)]

    def _by_magnitude(self, specimens: list[Specimen], labels: list[str]) -> list[Specimen]:
        """Where all stresses of a series are negative. One among positive stresses is a slip, and stays marked."""
        negative = Counter(label for label, each in zip(labels, specimens, strict=True) if (each.stress or 0) < 0)
        positive = {label for label, each in zip(labels, specimens, strict=True) if (each.stress or 0) > 0}
        compressed = {label for label, count in negative.items() if count > 1} - positive
        if not compressed or self._table.is_own_form:
            return specimens
        text = tr(
            "The stresses in column {name} are negative, as in compression. Their magnitudes were taken.",
            name=self._table.name_of(self.roles.of("stress")[0]),
        )
        self.notices.append(Notice("compression", text))
        return [
            replace(each, stress=-each.stress) if each.stress and label in compressed else each
            for label, each in zip(labels, specimens, strict=True)
        ]
