"""The numbers of a table's specimens."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.specimens import COLUMNS
from fatigue_core.data.units import parse_unit, scaled, scaled_unit
from fatigue_core.tables.doubts import Doubt, ReadOptions
from fatigue_core.tables.headers import Header, multiplier_noted, understood, with_ending
from fatigue_core.tables.numbers import Cell, decimal_mark_for, marks_shown, rough_number, taken_apart, value_of
from fatigue_core.tables.own_columns import own_text
from fatigue_core.tables.roles import Roles, role_doubt
from fatigue_core.tables.rows import Row, Shortened, Struck, unguarded
from fatigue_core.tables.stress_and_life import holds_value
from fatigue_core.tables.vocabulary import look_up, mentioned


@dataclass
class NumberColumns:
    """The lists have an entry for each specimen. `fields` are its keywords, which `read` fills in."""

    roles: Roles
    options: ReadOptions
    rows: list[Row]
    fields: list[dict[str, Any]]
    notices: list[Notice]
    # By role: the column that each number stands in, and its cell.
    places: dict[str, list[int]] = field(default_factory=dict)
    cells: dict[str, list[Cell]] = field(default_factory=dict)

    def read(self, life_columns: list[int]) -> None:
        taken, rows, table, places = self.roles.taken, self.rows, self.roles.table, self.places
        places |= {
            header.role: [index] * len(rows)
            for index, header in taken.items()
            if getattr(COLUMNS.get(header.role), "accepts", None)
        }
        if life_columns:
            places["cycles"] = life_columns
        if len(stresses := self.roles.of("stress")) > 1:
            places["stress"] = [next((at for at in stresses if holds_value(row.cell(at))), stresses[0]) for row in rows]
        texts = {
            role: [_text(row.cell(index), role) for row, index in zip(rows, indices, strict=True)]
            for role, indices in places.items()
        }
        self.cells = {role: list(map(taken_apart, each)) for role, each in texts.items()}
        numbers = {role: [cell.number for cell in cells] for role, cells in self.cells.items()}
        elsewhere = cache(lambda: {mark for each in numbers.values() for mark in marks_shown(each)})
        for role, indices in places.items() if rows else ():
            header, name = taken[indices[0]], table.name_of(indices[0])
            self._check_header(indices[0], header)
            endings = {cell.ending for cell in self.cells[role]} - {""}
            multiplied = role == "cycles" and any(mentioned("multipliers", each) for each in endings)
            whole = role == "cycles" and header.factor <= 1 and not header.base and not multiplied
            mark = self.options.decimal_mark or decimal_mark_for(
                numbers[role], name, whole, elsewhere, table.sheet.separator, self.notices
            )
            headers = {
                index: replace(taken[index], factor=1.0) if taken[index].fault else taken[index]
                for index in set(indices)
            }
            for fields, cell, text, index in zip(self.fields, self.cells[role], texts[role], indices, strict=True):
                if cell.number and (value := _value(cell, mark, headers[index])) is not None:
                    fields[role] = value
                elif cell.number:
                    fields["unreadable"][role] = text.strip()
        if (
            "stress" in places
            and rows
            and not table.is_own_form
            and not any("stress" in fields for fields in self.fields)
        ):
            cause = tr("column {name} holds no number", name=table.name_of(places["stress"][0]))
            raise role_doubt(cause, tr("Name the right one with --column stress=HEADER"))

    def correct_lives(self, notes: list[str]) -> None:
        """For what the header does not say: a multiplier in a note, and a 10⁷ that lost its superscript."""
        timed = [fields for fields in self.fields if fields.get("cycles", 0) > 0]
        headers = [self.roles.taken[index] for index in self.roles.of("cycles")]
        if not timed or self.roles.table.is_own_form or any(header.factor != 1 or header.base for header in headers):
            return
        lives = sorted(fields["cycles"] for fields in timed)
        noted = next(((note, factor) for note in notes[:200] if (factor := multiplier_noted(note))), None)
        flat = [fields for fields in timed if fields["cycles"] in (106, 107, 108, 109, 1010)]
        shortened = [
            (fields, cell.number.divisor)
            for fields, cell in zip(self.fields, self.cells["cycles"], strict=True)
            if isinstance(cell.number, Shortened) and "cycles" in fields
        ]
        if shortened:
            text = tr("The number format shows the cycles in thousands or millions. They were read in full.")
            for fields, divisor in shortened:
                fields["cycles"] = scaled(fields["cycles"], divisor)
        elif noted and lives[-1] < 1e6:
            text = tr(
                "The cycles were multiplied by {factor}, since a note says “{note}”.",
                factor=echoed(noted[1]),
                note=noted[0][:80],
            )
            for fields in timed:
                fields["cycles"] = float(f"{fields['cycles'] * noted[1]:.12g}")
        elif flat and len(flat) < len(lives) and lives[len(flat)] > 5000:
            text = tr(
                "“{cycles}” cycles was taken for a power of ten that lost its superscript.",
                cycles=int(flat[0]["cycles"]),
            )
            for fields in flat:
                fields["cycles"] = 10.0 ** int(f"{fields['cycles']:.0f}"[2:])
        elif len(lives) > 2 and lives[0] < 1000 and 3 * sum(bool(life % 1) for life in lives) > len(lives):
            text = tr("The cycles are small and not whole. If they are thousands or logarithms, say so in the header.")
        else:
            return
        self.notices.append(Notice("lives_doubtful", text))

    def derive_ratios(self) -> None:
        """From a maximum and a minimum, where they alone show that the tests differ in their mean stress."""
        roles, headers = self.roles, self.roles.table.headers
        if roles.of("stress_ratio", "mean_stress") or roles.table.is_own_form:
            return
        numeric = {at: understood(headers[at].text, "stress") for at in (*roles.of("stress"), *roles.spare()[:60])}
        numeric = {at: each for at, each in numeric.items() if each.quantity != "strain" and roles.numbers(at)}
        pairs = [
            (low, high)
            for low, least in numeric.items()
            if "minimum" in least.hints and not mentioned("conditions", least.text)
            for high, most in numeric.items()
            if most.measure == "maximum" and headers[high].role == "stress"
            if (least.unit, least.factor, least.is_load) == (most.unit, most.factor, most.is_load)
            if mentioned("headers", least.text).keys() - {"unrelated"} <= {"stress"}
            if "stress" in mentioned("headers", least.text) or least.unit or look_up("symbols", least.text)
        ]
        for low, high in pairs[:1]:
            values = [(rough_number(row.cell(low)), rough_number(row.cell(high))) for row in self.rows]
            known = {at: (a, b) for at, (a, b) in enumerate(values) if a is not None and b and a < b}
            ratios = {at: round(a / b, 2) for at, (a, b) in known.items() if abs(a / b) < 1e6}
            means = [(a + b) / 2 for a, b in known.values()]
            is_mixed = bool(ratios) and max(ratios.values()) - min(ratios.values()) >= 0.1
            if is_mixed and max(means) - min(means) > 0.025 * max(b - a for a, b in known.values()):
                for at, ratio in ratios.items():
                    self.fields[at]["stress_ratio"] = ratio
                names = list(map(roles.table.name_of, (low, high)))
                text = tr("The stress ratio varies, and was worked out from the columns {names}.", names=names)
                self.notices.append(Notice("ratio_derived", text))

    def _check_header(self, index: int, header: Header) -> None:
        name = self.roles.table.name_of(index)
        if header.fault and header.role == "stress" and not self.options.unit:
            raise Doubt(
                tr("the unit of column {name} is not understood", name=name),
                tr("Give the unit of its numbers with --unit"),
                tr("Choose the unit of its numbers"),
            )
        if header.fault and header.role == "cycles" and index not in self.roles.chosen:
            raise Doubt(
                tr(
                    "“{word}” in the header {name} is not understood, and may change the numbers",
                    word=header.fault,
                    name=name,
                ),
                tr("If they are single cycles, confirm it with --column cycles=HEADER"),
                tr("If they are single cycles, choose that role over the column again"),
            )
        if not header.fault and (text := _scaling(header, name)):
            self.notices.append(Notice("scaled", text, warning=False))

    def units(self, unit_cells: list[list[str]]) -> list[str]:
        """Each row's own, from the header, a unit column or the stress cell; "" where none is named."""
        header = next((self.roles.taken[index] for index in self.roles.of("stress")), Header())
        endings = [
            found[0] if cell.ending and (found := scaled_unit(cell.ending)) else ""
            for cell in self.cells.get("stress", ())
        ]
        found_for: dict[tuple[str, ...], str] = {}
        by_row = list(zip(*unit_cells, endings or [""] * len(self.rows), strict=True))
        for row, texts in zip(self.rows, by_row, strict=True):
            if texts not in found_for:
                try:
                    named = {
                        *(parse_unit(text) for text in texts if text.strip()),
                        "" if header.fault else header.unit,
                    } - {""}
                except InputError as error:
                    raise InputError(tr("row {line}: {problem}", line=row.line, problem=error.args[0])) from None
                if len(named) > 1:
                    raise InputError(
                        tr("row {line} names two units, {units}. Keep one.", line=row.line, units=sorted(named))
                    )
                found_for[texts] = next(iter(named), "")
        return [found_for[texts] for texts in by_row]


def _text(cell: str, role: str) -> str:
    """A struck-out stress or life excludes its row. Any other struck-out number is withdrawn by itself."""
    return own_text(cell) if isinstance(cell, Struck) and role not in ("stress", "cycles") else unguarded(cell)


def _value(cell: Cell, mark: str, header: Header) -> float | None:
    fitting = with_ending(header, cell.ending) if cell.ending else header
    if fitting is None or (cell.marked and header.role != "cycles"):
        return None
    try:
        return value_of(cell.number, mark, fitting)
    except InputError:
        return None


def _scaling(header: Header, name: str) -> str:
    factor = echoed(header.factor)
    if header.base and header.factor != 1:
        return tr("Column {name} was read as logarithms and times {factor}.", name=name, factor=factor)
    if header.base:
        return tr("Column {name} was read as logarithms.", name=name)
    if header.role == "temperature" and header.unit in ("K", "°F"):
        return tr("Column {name} was converted from {unit} to °C.", name=name, unit=header.unit)
    if header.factor != 1 and header.unit and header.role in ("stress", "mean_stress"):
        return tr("Column {name} was read times {factor}, in {unit}.", name=name, factor=factor, unit=header.unit)
    return tr("Column {name} was read times {factor}.", name=name, factor=factor) if header.factor != 1 else ""
