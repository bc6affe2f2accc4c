"""Which tests are run-outs. A run-out taken for a failure is the worst misreading, so doubt ends in a question."""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import counted
from fatigue_core.data.notices import Notice
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.outcome_words import outcome_in, outcome_word
from fatigue_core.tables.vocabulary import mentioned

# True for a run-out, False for a failure, text that is not understood, or None where nothing is said.
Outcome = bool | str | None

_BLANKS = {"", "-", "–", "—"}
_WHO_FAILED = "Choose over that column whether its marks mean run-out or failure"


@dataclass
class Evidence:
    """Everything that a table says about its outcomes, row by row."""

    lives: Sequence[float | None]
    notices: list[Notice]
    # From columns meant for it, and from marks such as >.
    columns: list[list[Outcome]] = field(default_factory=list)
    marks: list[list[Outcome]] = field(default_factory=list)
    # Whether a column writes "no" out, so that its blanks are gaps.
    spelt_out: bool = False

    def stopped_group(self, cells: Sequence[str], is_outcome: bool = False) -> str | None:
        """Of the two texts in the cells, the one that the run-outs have: they share the longest lives.

        In a column known to hold the outcome, a minority that outlasts the rest will do without a tie."""
        groups: dict[str, list[float]] = {cell: [] for cell in cells}
        for cell, life in zip(cells, self.lives, strict=True):
            groups[cell] += [life] if life else []
        if len(groups) != 2:
            return None
        (_, short), (text, long) = sorted(groups.items(), key=lambda group: statistics.median(group[1] or [0]))
        if not long:
            return None
        middle = statistics.median(long)
        tied = sum(middle / 1.25 <= life <= middle * 1.25 for life in long) > len(long) / 2
        outlast = sum(life >= middle for life in short) <= 0.1 * len(short)
        enough = len(long) > 1 or (len(short) > 2 and _is_round(middle, short))
        tied |= is_outcome and 1 < len(long) < len(short) and middle > max(short)
        return text if tied and outlast and enough and len(short) != 1 else None

    def read_column(
        self, written: Sequence[str], role: str, name: str, chosen: bool, explained: Mapping[str, str]
    ) -> None:
        """`explained` is the table's own legend of its flags."""
        cells = ["" if cell.strip() in _BLANKS else cell.strip().casefold() for cell in written]
        for at in (at for at in range(1, len(cells)) if cells[at] in ("〃", '"')):
            cells[at] = cells[at - 1]
        words = {cell: explained.get(cell) or outcome_word(cell) or outcome_in(cell) for cell in set(cells) if cell}
        if words.keys() == {"t", "f"} or (words.keys() == {"f"} and role == "runout"):
            words = {cell: "yes" if cell == "t" else "no" for cell in words}
        if len(set(cells)) == 1 and not any(words.values()):
            return
        meaning: dict[str | None, Outcome] = {"runout": True, "failure": False}
        if role != "outcome":
            meaning |= {"yes": role == "runout", "no": role != "runout"}
        self.spelt_out |= "no" in words.values()
        known = {cell: meaning[word] for cell, word in words.items() if word in meaning}
        if role != "outcome" and len(words) == 1 and not known and len(next(iter(words))) == 1:
            known = dict.fromkeys(words, role == "runout")
        if len(words) == 2 and len(known) == 1 and ({"0", "1"} == words.keys() and explained):
            known = {cell: known.get(cell, not next(iter(known.values()))) for cell in words}
        if known.keys() != words.keys() and not (chosen and known):
            known = self._by_data(cells, words, known, name)
        elif (stopped := self.stopped_group(cells)) and known.get(stopped) is False and len(set(known.values())) == 2:
            text = (
                f"By column {name}, the tests that share the longest lives are failures. Check which way its flags run."
            )
            self.notices.append(Notice("outcomes_swapped", text))
        self.columns.append([known.get(cell, cell or None) for cell in cells])

    def _median_life(self, cells: Sequence[str], text: str) -> float:
        return statistics.median(
            [life for cell, life in zip(cells, self.lives, strict=True) if life and cell == text] or [0]
        )

    def _by_data(
        self, cells: Sequence[str], words: dict[str, str | None], known: dict[str, Outcome], name: str
    ) -> dict[str, Outcome]:
        """For flags whose sense the header does not give."""
        filled = [cell for cell in cells if cell]
        stopped = self.stopped_group(cells, is_outcome=True)
        if stopped is None and len(words) == 2 and len(filled) < len(cells):
            lives = [life for cell, life in zip(cells, self.lives, strict=True) if cell]
            stopped = Evidence(lives, []).stopped_group(filled)
        if stopped is None and len(words) == 2 and len(known) == 1:
            # Beside F, an S on the longer lives can only be its opposite.
            other = next(cell for cell in words if cell not in known)
            if (len(other) < 7 or True in known.values()) and filled.count(other) > 1 and not mentioned("hints", other):
                stopped = max(words, key=partial(self._median_life, cells))
        if stopped is not None and all(known.get(cell, cell == stopped) == (cell == stopped) for cell in words):
            which = f"“{stopped}”" if stopped else "a blank"
            text = f"In column {name}, {which} was taken for a run-out, as those tests lasted longest."
            self.notices.append(Notice("outcome_from_data", text))
            return {cell: cell == stopped for cell in words}
        if known:
            return known
        if len(set(cells)) == 1 and words[cells[0]] and not _likely_limit(self.lives) and len(set(self.lives)) > 2:
            text = f"Column {name} is “{cells[0]}” throughout, and no two tests end alike, so all count as failures."
            self.notices.append(Notice("outcome_from_data", text))
            return {cells[0]: False}
        header = name.strip("“”")
        header = header if header.isalnum() else f'"{header}"'
        raise Doubt(
            f"column {name} does not say whether its flags mark failures or run-outs, nor do the lives",
            f"Give --column runout={header} if 1 marks a run-out, or --column failed={header} if it marks a failure",
            _WHO_FAILED,
        )

    def read_remarks(self, cells: Sequence[str], name: str) -> None:
        """A remark settles the outcome only where no column does."""
        words = [outcome_in(cell) if cell else None for cell in cells]
        if not {"runout", "both"} & set(words):
            return
        if self.columns:
            said = self.outcomes()
            if count := sum(word == "runout" and each is False for word, each in zip(words, said, strict=True)):
                text = f"Column {name} speaks of a run-out for {counted(count, 'failure')}. Check the outcomes."
                self.notices.append(Notice("outcome_conflict", text))
            return
        limits = {life for life, word in zip(self.lives, words, strict=True) if word == "runout" and life}
        shortest = 0.5 * min(limits, default=0)

        def is_open(cell: str, life: float | None) -> bool:
            """A test on a run-out's very count, or a long one with a remark not understood, may be a run-out too."""
            return life in limits or bool(
                cell.strip() not in _BLANKS and life and life >= shortest and cell not in usual
            )

        usual = {cell for cell, life in zip(cells, self.lives, strict=True) if life and life < shortest}
        self.marks.append(
            [
                True
                if word == "runout"
                else cell
                if word == "both"
                else cell.strip()
                if not word and is_open(cell, life)
                else None
                for word, cell, life in zip(words, cells, self.lives, strict=True)
            ]
        )
        self.notices.append(Notice("outcome_from_words", f"The run-outs were taken from the words in column {name}."))

    @property
    def says_anything(self) -> bool:
        return any(each is not None for source in (*self.columns, *self.marks) for each in source)

    def outcomes(self) -> list[bool | str]:
        """Where only one outcome is ever marked, a blank is the other one."""
        marked = {each for column in self.columns for each in column if isinstance(each, bool)}
        any_mark = any(each is True for source in self.marks for each in source)
        blank: bool | str = "" if len(marked) == 2 or self.spelt_out else marked == {False}
        blank = "" if blank is True and any_mark else blank
        found: list[bool | str] = []
        for said in zip(*self.columns, *self.marks, [None] * len(self.lives), strict=True):
            verdicts = {each for each in said if isinstance(each, bool)}
            texts = [each for each in said if isinstance(each, str)]
            if len(verdicts) == 2:
                found.append("both run-out and failure")
            else:
                found.append(verdicts.pop() if verdicts else texts[0] if texts else blank)
        return found

    def without_any(self, suspicious: bool) -> list[bool | str]:
        """For a table with no outcomes. `suspicious` says that some unread column might hold them."""
        lives = [life for life in self.lives if life]
        limit = _likely_limit(lives)
        if lives and limit is None and not suspicious:
            text = "No column gives the outcome, so every test counts as a failure. Mark any run-outs."
            self.notices.append(Notice("no_outcome", text))
        elif limit and sum(life >= limit for life in lives) > 2 and max(lives) < 1.002 * limit and _is_round(limit, ()):
            count = sum(life >= limit for life in lives)
            text = (
                f"No column gives the outcome. The {count} tests that end at {echoed(limit)} cycles count as run-outs."
            )
            self.notices.append(Notice("outcome_from_data", text))
            return self.at_limit(limit)
        elif lives:
            raise Doubt(
                f"no column says which tests are run-outs; the longest lasted {echoed(max(lives))} cycles",
                "Give the run-out limit with --runout-at CYCLES (a higher count if all failed), or name the column "
                "with --column runout=HEADER",
                "Enter the run-out limit, tick “All failed”, or choose the role of the column that says it",
                limit,
            )
        return [False] * len(self.lives)

    def at_limit(self, limit: float) -> list[bool | str]:
        return [bool(life and life >= limit) for life in self.lives]


def _rounded_to(life: float, digits: int) -> float | None:
    """The round count that a rig may have overrun by a little."""
    near = float(f"{life:.{digits - 1}e}")
    return min(near, life) if abs(life / near - 1) < (0.002 if digits == 1 else 1e-5) else None


def _is_round(life: float, others: Sequence[float]) -> bool:
    coarse = sum(_rounded_to(other, 2) is not None for other in others) > len(others) / 2
    return bool(_rounded_to(life, 1) or (not coarse and _rounded_to(life, 2)))


def _likely_limit(all_lives: Sequence[float | None]) -> float | None:
    """The lowest count at which tests seem to have been stopped."""
    lives = sorted(life for life in all_lives if life and life > 0)
    if not lives:
        return None
    repeated = Counter(_rounded_to(life, 1) for life in lives if life >= max(1e6, lives[-1] / 100))
    limits = [limit for limit, count in repeated.items() if limit and count > 1]
    near_longest = [life for life in lives if life > 0.98 * lives[-1]]
    if len(near_longest) > 1 or _is_round(lives[-1], lives[:-1]):
        limits.append(_rounded_to(near_longest[0], 1) or near_longest[0])
    return min(limits, default=None)
