"""What a rig's file brings to a series. Each row is compared three ways: as last read, in the file, in the series."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from math import isclose
from typing import Any

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.rig_link import RETIRED, RigLink, RigRow
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.data.units import conversion_factor
from fatigue_core.project.following import questions
from fatigue_core.project.following.matching import has_grown, identity, latest_rows, match, outcome_of, typed_already
from fatigue_core.project.following.questions import RESULT, Question
from fatigue_core.project.following.reading import RigTable

Answers = Mapping[Hashable, bool]


@dataclass
class Merge:
    """The lists hold IDs. `advanced` are tests that were running and still are."""

    series: Series
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    advanced: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def merged(series: Series, table: RigTable, answers: Answers | None = None) -> Merge:
    """The series with all that is certain. A row in doubt stays as it is until `answers` has its question's key."""
    assert series.link is not None
    return _Merger(series, series.link, answers or {}).merge(table)


def _factor(series: Series, link: RigLink) -> float:
    """From the file's stresses to the series'. Its unit may since have been converted, or only relabelled."""
    if series.unit == link.unit:
        return 1.0
    linked = [each for each in series.specimens if 0 < each.rig_row <= len(link.rows)]
    relabelled = 2 * sum(each.stress == link.rows[each.rig_row - 1].specimen.stress for each in linked) > len(linked)
    factor = 1.0 if relabelled else conversion_factor(link.unit, series.unit)
    if factor is None:
        text = tr("The file is in {old}, which cannot be converted to {new}.", old=link.unit, new=series.unit)
        raise InputError(text)
    return factor


def _cell(specimen: Specimen, column: str) -> Any:
    if column == "retest":
        return specimen.retest
    return specimen.unreadable.get(column, specimen.value(column))


def _differing(first: Specimen, second: Specimen) -> set[str]:
    """The count and the outcome go together."""
    columns = set[str]()
    for column in (*COLUMNS, "retest", *first.own, *second.own):
        one, other = _cell(first, column), _cell(second, column)
        # A change of unit rounds the stresses.
        is_rounding = column.endswith("stress") and type(one) is type(other) is float and isclose(one, other)
        if one != other and not is_rounding:
            columns.update(RESULT if column in RESULT else [column])
    return columns


def _taking(mine: Specimen, theirs: Specimen, columns: set[str]) -> Specimen:
    def mixed(kept: Mapping[str, str], taken: Mapping[str, str]) -> dict[str, str]:
        return {name: text for name, text in kept.items() if name not in columns} | {
            name: text for name, text in taken.items() if name in columns
        }

    values = {name: getattr(theirs, name) for name in columns & {*COLUMNS, "retest"}}
    return replace(
        mine, **values, own=mixed(mine.own, theirs.own), unreadable=mixed(mine.unreadable, theirs.unreadable)
    )


class _Merger:
    def __init__(self, series: Series, link: RigLink, answers: Answers) -> None:
        self._link, self._answers, self._result = link, answers, Merge(series)
        if not series.specimens and not link.rows:
            series = replace(series, unit=link.unit, quantity=link.quantity)
        self._series, self._factor = series, _factor(series, link)
        self._known, self._specimens = list(link.rows), list(series.specimens)
        # Where each known row stands in the series. One that was deleted by hand is not here.
        self._index = {each.rig_row - 1: at for at, each in reversed(list(enumerate(series.specimens))) if each.rig_row}
        self._typed = {at: each for at, each in enumerate(series.specimens) if not each.rig_row}
        self._ids = series.proposed_ids()

    def merge(self, table: RigTable) -> Merge:
        rows = self._rows_of(table)
        found = match(rows, self._known)
        waiting = self._settle(found.doubtful, found.same, rows)
        gone = self._moved_away(table, {*found.same.values(), *found.doubtful.values()})
        new: list[Specimen] = []
        before: dict[int, list[Specimen]] = {}
        for place, row in enumerate(rows):
            if place in found.same:
                self._update(found.same[place], place, row)
                # A row that comes late takes its place in the test order.
                if new and found.same[place] in self._index:
                    before[self._index[found.same[place]]], new = new, []
            elif place not in waiting:
                new += self._add(place, row, is_last=place == len(rows) - 1)
        kept = ((at, old) for at, old in enumerate(self._specimens) if at not in gone)
        specimens = (*(each for at, old in kept for each in (*before.get(at, ()), old)), *new)
        series = replace(self._series, specimens=specimens, link=replace(self._link, rows=tuple(self._known)))
        if series != self._result.series:
            self._result.series = series
        self._result.questions.sort(key=lambda question: not question.is_doubt)
        return self._result

    def _ask(self, question: Question) -> bool | None:
        if question.key not in self._answers:
            self._result.questions.append(question)
        return self._answers.get(question.key)

    def _rows_of(self, table: RigTable) -> list[Specimen]:
        if table.open_line and not self._link.ends_open and self._ask(questions.ends_open(table.open_line)):
            self._link = replace(self._link, ends_open=True)
        rows, repeat = latest_rows(table.specimens, self._link.repeats_rows)
        if repeat and (answer := self._ask(questions.repeats_rows(repeat))) is not None:
            self._link = replace(self._link, repeats_rows=answer)
            rows, _ = latest_rows(table.specimens, answer)
        return rows

    def _settle(self, doubtful: dict[int, int], same: dict[int, int], rows: list[Specimen]) -> set[int]:
        """Moves those that the user calls the same test to `same`, and gives the places that are still in doubt."""
        waiting, others = set[int](), set[int]()
        for place, number in doubtful.items():
            known = self._in_series_terms(self._known[number])
            mine = self._specimens[self._index[number]] if number in self._index else known
            answer = self._ask(questions.same_test(place, mine, self._rescaled(rows[place]), self._series.unit))
            if answer:
                same[place] = number
            else:
                (waiting if answer is None else others).add(place)
        if others:
            # The file was begun anew, so what else is gone from it will not be met again either.
            present = {*same.values(), *(doubtful[place] for place in waiting)}
            self._known = [old if at in present else replace(old, place=RETIRED) for at, old in enumerate(self._known)]
        return waiting

    def _moved_away(self, table: RigTable, present: set[int]) -> set[int]:
        """The specimens that the file now gives to another series, and that the user lets go."""
        missing = [number for number in self._index if number not in present and number < len(self._known)]
        gone = set[int]()
        for name, rows in table.other_series.items() if missing else ():
            theirs = Counter(map(identity, rows))
            for number in sorted(missing):
                old, at = self._known[number], self._index[number]
                if old.place == RETIRED or not theirs[identity(old.specimen)]:
                    continue
                theirs[identity(old.specimen)] -= 1
                missing.remove(number)
                mine = self._specimens[at]
                is_edited = bool(_differing(mine, self._in_series_terms(old)) - {"specimen"} or mine.pictures)
                answer = self._ask(questions.has_moved(number, mine, is_edited, name, self._series.unit))
                if answer:
                    # Forgotten, and not deleted by hand: should it come back, it is new.
                    self._known[number] = RigRow(Specimen(), RETIRED)
                    gone.add(at)
                elif answer is not None:
                    self._known[number] = replace(old, place=RETIRED)
        return gone

    def _rescaled(self, row: Specimen) -> Specimen:
        return row if self._factor == 1 else row.rescaled(self._factor)

    def _in_series_terms(self, row: RigRow) -> Specimen:
        return self._rescaled(row.specimen.with_outcome("") if row.is_held else row.specimen)

    def _add(self, place: int, row: Specimen, is_last: bool) -> list[Specimen]:
        # At the first reading, the user has just seen the earlier rows as failures.
        is_held = self._link.counts_up and outcome_of(row) is False and (is_last or bool(self._link.rows))
        now = RigRow(row, place, is_held)
        theirs = self._in_series_terms(now)
        at, is_same = typed_already(self._rescaled(row), self._typed)
        if at is not None and not is_same:
            answer = self._ask(questions.same_test(place, self._typed[at], theirs, self._series.unit))
            if answer is None:
                del self._typed[at]
                return []
            is_same = answer
        if at is not None and is_same:
            self._adopt(at, now)
            return []
        self._known.append(now)
        specimen = replace(theirs, specimen=row.specimen or next(self._ids), rig_row=len(self._known))
        self._result.added.append(specimen.specimen)
        return [self._with_end(specimen, len(self._known) - 1)]

    def _adopt(self, at: int, now: RigRow) -> None:
        """The file brings a test that was entered by hand. It fills the blanks, and the typed ID stands."""
        mine = self._typed.pop(at)
        if not _differing(mine, now.specimen) & set(RESULT):
            now = replace(now, is_held=False)
        theirs = replace(self._in_series_terms(now), specimen=mine.specimen)
        blank = Specimen(mine.specimen).with_outcome("" if mine.is_running else False)
        if (specimen := self._combined(blank, mine, theirs, now.place)) is not None:
            self._known.append(now)
            self._put(at, self._with_end(replace(specimen, rig_row=len(self._known)), len(self._known) - 1))

    def _update(self, number: int, place: int, row: Specimen) -> None:
        old, at = self._known[number], self._index.get(number)
        now = RigRow(row, place, self._is_held(old, row))
        if at is None:
            self._known[number] = now
            return
        mine: Specimen | None = self._specimens[at]
        if mine and (row != old.specimen or now.is_held != old.is_held):
            was, outcome = outcome_of(old.specimen), outcome_of(row)
            # The reader takes some outcomes from the table as a whole, so a new row may turn an old one over.
            has_turned = was not in (None, outcome) and not old.is_held and row.cycles == old.specimen.cycles
            mine = self._combined(self._in_series_terms(old), mine, self._in_series_terms(now), place, has_turned)
        if mine:
            self._known[number] = now
            self._put(at, self._with_end(mine, number))

    def _is_held(self, old: RigRow, row: Specimen) -> bool:
        if outcome_of(row) is not False:
            return False
        if old.specimen.cycles is None:
            return self._link.counts_up and (old.is_held or row.cycles is not None)
        if outcome_of(old.specimen) is False and has_grown(old.specimen, row):
            # Once may be a correction.
            self._link = replace(self._link, counts_up=self._link.counts_up or old.is_held)
            return True
        return old.is_held

    def _combined(
        self, base: Specimen, mine: Specimen, theirs: Specimen, place: int, has_turned: bool = False
    ) -> Specimen | None:
        """None while the row has to wait."""
        changed = _differing(base, theirs) & _differing(mine, theirs) - ({"specimen"} if not theirs.specimen else set())
        clashing = changed & (_differing(base, mine) | set(RESULT if has_turned else ()))
        if not clashing:
            return _taking(mine, theirs, changed)
        # What a running test overtakes can wait for its end, unless it is fitted as a failure meanwhile.
        if clashing == set(RESULT) and outcome_of(theirs) is None and outcome_of(mine) is not False and not has_turned:
            return None
        answer = self._ask(questions.take_theirs(place, mine, theirs, sorted(clashing), self._series.unit))
        return None if answer is None else _taking(mine, theirs, changed if answer else changed - clashing)

    def _with_end(self, specimen: Specimen, number: int) -> Specimen:
        """With the outcome that the user gives to a test that is held."""
        row = self._known[number]
        if row.is_held and outcome_of(specimen) is None and not specimen.excluded:
            answer = self._ask(questions.ran_out(row.place, specimen))
            if answer is not None:
                self._known[number] = replace(row, is_held=answer)
                return specimen.with_outcome(answer)
        return specimen

    def _put(self, at: int, specimen: Specimen) -> None:
        old = self._specimens[at]
        if specimen is not old and specimen != old:
            self._specimens[at] = specimen
            is_advance = outcome_of(old) in (None, True) and _differing(old, specimen) == set(RESULT)
            is_advance &= outcome_of(old) == outcome_of(specimen) and old.cycles is not None
            (self._result.advanced if is_advance else self._result.changed).append(specimen.specimen)
