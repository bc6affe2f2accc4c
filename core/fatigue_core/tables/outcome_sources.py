"""Where a table may say which tests are run-outs: columns, marks, remarks, titles, or nowhere."""

from collections.abc import Callable
from dataclasses import dataclass

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import OUTCOME_ROLES
from fatigue_core.tables.numbers import Cell, rough_number
from fatigue_core.tables.outcome_words import is_other_censoring, is_outcome_title, legend, outcome_in, outcome_word
from fatigue_core.tables.outcomes import Evidence, FlagsInDoubt, Outcome
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.rows import column_letter, is_error

_RUNOUT_ENDINGS = ("+", "→", "↑", ">")
_OPEN_ENDS = ("", "*", ".", "-", "na", "nan", "inf", "∞")
_KINDS_OF_CENSORING = {"right": "runout", "none": "failure", "observed": "failure", "complete": "failure"}


@dataclass
class OutcomeSources:
    """The lists have an entry for each specimen. `notes` are the table's titles and footnotes."""

    roles: Roles
    column: Callable[[int], list[str]]
    life_cells: list[Cell]
    # What the section, or the header over the life or the stress, says about the row.
    titles: list[str]
    notes: list[str]
    evidence: Evidence

    def outcomes(self, limit: float | None) -> list[bool | str]:
        roles, evidence = self.roles, self.evidence
        self._read_bounds()
        self._read_columns(limit)
        self._read_marks()
        comments = roles.of("comment", "origin")
        for index in [*comments, *self._unclaimed()]:
            is_comment = index in comments or not roles.table.headers[index].text
            evidence.read_remarks(self.column(index), roles.table.name_of(index), is_comment)
        if evidence.otherwise_censored:
            text = tr(
                "Specimens marked {words:quoted 3} failed at a count that is not known, and are no run-outs. They are "
                "kept, and left out of the fit.",
                words=list(dict.fromkeys(evidence.otherwise_censored.values())),
            )
            evidence.notices.append(Notice("other_censoring", text))
        if evidence.says_anything:
            if limit is not None:
                text = tr("The file gives the outcomes, so the run-out limit was not applied.")
                evidence.notices.append(Notice("limit_unused", text))
            return evidence.outcomes()
        return self._from_unnamed_flags() if limit is None else evidence.at_limit(limit)

    def _unclaimed(self) -> list[int]:
        roles = self.roles
        known = {*roles.chosen, *roles.conditions()}
        return [] if roles.table.is_own_form else [index for index in roles.spare() if index not in known]

    def _read_column(self, index: int) -> None:
        header, table = self.roles.taken[index], self.roles.table
        explained = {flag: word for text in (*self.notes[:50], header.text) for flag, word in legend(text).items()}
        chosen = index in self.roles.chosen
        flags = {} if chosen and header.role != "outcome" else explained
        cells, name = self.column(index), table.name_of(index)
        if "censoring" in header.hints and len(set(cells)) > 1:
            flags |= {
                word: meaning for word, meaning in _KINDS_OF_CENSORING.items() if word in map(str.casefold, cells)
            }
        try:
            if not self.evidence.read_column(cells, header.role, name, chosen, flags, table.is_own_form):
                del self.roles.taken[index]
        except FlagsInDoubt:
            text = column_letter(index) if table.has_twin(index) or not header.text else header.text
            text = text if text.isalnum() else f'"{text}"'
            raise Doubt(
                tr(
                    "column {name} does not say whether its flags mark failures or run-outs, nor do the lives",
                    name=name,
                ),
                tr(
                    "Give --column runout={header} if 1 marks a run-out, or --column failed={header} if it marks a "
                    "failure",
                    header=text,
                ),
                tr("Choose over that column whether its marks mean run-out or failure"),
            ) from None

    def _read_bounds(self) -> None:
        if (index := self.roles.latest_life) is None:
            return
        outcomes: list[Outcome] = []
        for at, (earliest, latest) in enumerate(zip(self.life_cells, self.column(index), strict=True)):
            is_open = latest.strip().casefold() in _OPEN_ENDS
            is_exact = rough_number(latest) is not None and rough_number(latest) == rough_number(earliest.number)
            outcomes.append(is_open if is_open or is_exact else None)
            if not (is_open or is_exact):
                self.evidence.otherwise_censored[at] = f"{earliest.number}…{latest.strip()}"
        self.evidence.columns.append(outcomes)
        text = tr("A test without an upper count in column {name} is a run-out.", name=self.roles.table.name_of(index))
        self.evidence.notices.append(Notice("outcome_from_bounds", text))

    def _read_columns(self, limit: float | None) -> None:
        roles = self.roles
        for index in self._unclaimed():
            cells = set(roles.cells(index))
            if len(cells) < 12 and _are_outcomes(cells):
                roles.take(index, "outcome")
        doubts = {}
        for index in roles.of(*OUTCOME_ROLES):
            try:
                self._read_column(index)
            except Doubt as doubt:
                doubts[index] = doubt
        # Flags that say nothing by themselves need no question if something else settles it.
        if doubts and limit is None and not self.evidence.says_anything:
            raise next(iter(doubts.values()))
        for index in doubts:
            del roles.taken[index]

    def _footnote(self, mark: str) -> str | None:
        notes = (note[note.index(mark) :] for note in self.notes[:200] if mark in note)
        return next(filter(None, map(outcome_in, notes)), None) if not mark[0].isalpha() else outcome_in(mark)

    def _read_marks(self) -> None:
        evidence, table = self.evidence, self.roles.table
        has_column = evidence.says_anything
        meanings: dict[str, Outcome] = {}
        for ending in sorted({cell.ending for cell in self.life_cells} - {""}):
            if ending in _RUNOUT_ENDINGS or self._footnote(ending) == "runout":
                meanings[ending] = True
            elif not (ending[0].isalpha() or has_column):
                meanings[ending] = ending
        if meanings or any(cell.marked for cell in self.life_cells):
            evidence.marks.append([True if cell.marked else meanings.get(cell.ending) for cell in self.life_cells])
        if has_column:
            return
        for index in self.roles.of("specimen") if self._footnote("*") == "runout" else ():
            evidence.marks.append([name.strip().endswith("*") or None for name in self.column(index)])
        whole = next((title for title in (table.title, table.sheet.name) if is_outcome_title(title)), "")
        said = {title: outcome_word(title if is_outcome_title(title) else whole) for title in set(self.titles)}
        evidence.marks.append([{"runout": True, "failure": False}.get(said[title] or "") for title in self.titles])

    def _from_unnamed_flags(self) -> list[bool | str]:
        roles, evidence = self.roles, self.evidence
        evidence.suspicious |= any(outcome_in(note) == "runout" for note in self.notes[:200])
        for index in self._unclaimed():
            cells = [cell.strip() for cell in self.column(index)]
            kinds = set(cells)
            if len(kinds) != 2 or "bookkeeping" in roles.table.headers[index].hints:
                continue
            if not all(len(cell) < 3 or outcome_word(cell) for cell in kinds):
                continue
            # Marks such as 0, 1 or x. Other codes, such as the letter of a rig, are labels unless the lives prove more.
            are_flags = all(not cell or outcome_word(cell) in ("yes", "no") for cell in kinds)
            stopped, unnamed = evidence.stopped_group(cells), not roles.table.headers[index].text
            if stopped is not None and ((are_flags and unnamed) or evidence.ends_at_limit(cells, stopped)):
                roles.take(index, "outcome")
                self._read_column(index)
                return evidence.outcomes()
            evidence.suspicious |= are_flags and (unnamed or stopped is not None)
        return evidence.without_any()


def _are_outcomes(cells: set[str]) -> bool:
    """For a column whose header does not say so. B and F alone may well name batches."""
    words = {outcome_word(cell) for cell in cells if not (is_error(cell) or is_other_censoring(cell))}
    spelt_out = any(len(cell) > 1 or not cell.isalpha() for cell in cells)
    return bool(words & {"runout", "failure"}) and None not in words and spelt_out
