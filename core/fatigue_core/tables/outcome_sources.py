"""Where a table may say which tests are run-outs: columns, marks, remarks, titles, or nowhere."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from fatigue_core.data.notices import Notice
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import OUTCOME_ROLES
from fatigue_core.tables.numbers import Cell
from fatigue_core.tables.outcome_words import is_outcome_title, legend, outcome_in, outcome_word
from fatigue_core.tables.outcomes import Evidence, Outcome
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.vocabulary import bare

_RUNOUT_ENDINGS = ("+", "→", "↑", ">")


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
        self._read_columns(limit)
        self._read_marks()
        for index in [*roles.of("comment", "origin"), *self._unclaimed()]:
            evidence.read_remarks(self.column(index), roles.table.name_of(index))
        if evidence.says_anything:
            if limit is not None:
                text = "The file gives the outcomes, so the run-out limit was not applied."
                evidence.notices.append(Notice("limit_unused", text))
            return evidence.outcomes()
        if limit is not None:
            return evidence.at_limit(limit)
        if any(bare(roles.taken[index].text) == "runout" for index in roles.of("runout")):
            return evidence.outcomes()
        return self._from_unnamed_flags()

    def _unclaimed(self) -> list[int]:
        return [index for index in self.roles.spare() if index not in self.roles.chosen]

    def _read_column(self, index: int) -> None:
        header, table = self.roles.taken[index], self.roles.table
        explained = {flag: word for text in (*self.notes[:50], header.text) for flag, word in legend(text).items()}
        chosen = index in self.roles.chosen
        flags = {} if chosen and header.role != "outcome" else explained
        self.evidence.read_column(self.column(index), header.role, table.name_of(index), chosen, flags)

    def _read_columns(self, limit: float | None) -> None:
        roles = self.roles
        for index in self._unclaimed():
            cells = set(roles.cells(index))
            words = set(map(outcome_word, cells))
            if (
                words & {"runout", "failure"}
                and None not in words
                and any(len(cell) > 1 or not cell.isalpha() for cell in cells)
            ):
                roles.take(index, "outcome")
        doubts = []
        for index in roles.of(*OUTCOME_ROLES):
            try:
                self._read_column(index)
            except Doubt as doubt:
                doubts.append(doubt)
        # Flags that say nothing by themselves need no question if something else settles it.
        if doubts and limit is None and not self.evidence.says_anything:
            raise doubts[0]

    def _footnote(self, mark: str) -> str | None:
        notes = (note[note.index(mark) :] for note in self.notes[:200] if mark in note)
        return next(filter(None, map(outcome_in, notes)), None) if not mark[0].isalpha() else outcome_in(mark)

    def _read_marks(self) -> None:
        evidence, table = self.evidence, self.roles.table
        has_column = evidence.says_anything
        meanings: dict[str, Outcome] = {}
        for ending in {cell.ending for cell in self.life_cells} - {""}:
            if ending in _RUNOUT_ENDINGS or self._footnote(ending) == "runout":
                meanings[ending] = True
            elif not (ending[0].isalpha() or has_column):
                meanings[ending] = ending
        if self.life_cells:
            evidence.marks.append([True if cell.marked else meanings.get(cell.ending) for cell in self.life_cells])
        if has_column:
            return
        for index in self.roles.of("specimen") if self._footnote("*") == "runout" else ():
            evidence.marks.append([name.strip().endswith("*") or None for name in self.column(index)])
        whole = next((title for title in (table.title, table.sheet.name) if is_outcome_title(title)), "")
        said = (outcome_word(title if is_outcome_title(title) else whole) for title in self.titles)
        evidence.marks.append([{"runout": True, "failure": False}.get(word or "") for word in said])

    def _from_unnamed_flags(self) -> list[bool | str]:
        roles, evidence = self.roles, self.evidence
        suspicious = any(outcome_in(note) == "runout" for note in self.notes[:200])
        longest = max(range(len(evidence.lives)), key=lambda at: evidence.lives[at] or 0, default=0)
        for index in [*self._unclaimed(), *roles.of("comment", "origin", *OUTCOME_ROLES)]:
            cells = [cell.strip() for cell in self.column(index)]
            kinds = Counter(cells)
            if (
                len(kinds) == 2
                and index not in roles.taken
                and all(len(cell) < 3 or outcome_word(cell) for cell in kinds)
            ):
                suspicious = True
                if evidence.stopped_group(cells) is not None:
                    roles.take(index, "outcome")
                    self._read_column(index)
                    return evidence.outcomes()
            # The longest test stands out in a column of words.
            odd = cells and cells[longest] != kinds.most_common(1)[0][0] and len(kinds) <= 5
            is_origin = index in roles.of("origin") and cells[longest:] and bare(cells[longest])
            suspicious |= bool(odd and not is_origin and not roles.numbers(index) and len(kinds) < len(cells) / 2)
        return evidence.without_any(suspicious)
