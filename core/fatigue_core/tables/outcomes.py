"""Which tests are run-outs. A run-out taken for a failure is the worst misreading, so doubt ends in a question."""

import math
import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fatigue_core.data.formatting import echoed
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.outcome_words import (
    casts_doubt,
    is_other_censoring,
    is_unsettled,
    loose_wording,
    outcome_in,
    outcome_word,
)
from fatigue_core.tables.rows import is_error
from fatigue_core.tables.vocabulary import mentioned

# True for a run-out, False for a failure, text that is not understood, or None where nothing is said.
Outcome = bool | str | None

_BLANKS = {"", "-", "–", "—"}
# A rig overruns its limit by no more than this share.
_OVERRUN = 0.002
_OTHER_CENSORING_CODES = ("l", "i", "lc", "ic")
_DIGITS = re.compile(r"\d+")
_LETTER = re.compile(r"[^\W\d]|[>≥→↑]")


class FlagsInDoubt(Exception):
    """Neither a column nor the lives say which way its flags run."""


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
    # Whether something that was not understood may well give the outcomes.
    suspicious: bool = False
    # Whether the user has said what the marks mean, and so what the blanks do.
    confirmed: bool = False
    # What is said of the rows that are censored otherwise than by running out.
    otherwise_censored: dict[int, str] = field(default_factory=dict)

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

    def ends_at_limit(self, cells: Sequence[str], text: str) -> bool:
        """Whether the tests with this text, two or more, all end on round counts, and most of them on the same."""
        lives = [life for cell, life in zip(cells, self.lives, strict=True) if cell == text and life and life > 0]
        counts = Counter(_rounded_to(life, 1) or _rounded_to(life, 2) for life in lives)
        return None not in counts and max(counts.values(), default=0) > max(len(lives) / 2, 1)

    def read_column(
        self, written: Sequence[str], role: str, name: str, chosen: bool, explained: Mapping[str, str], literal: bool
    ) -> bool:
        """Returns whether the column holds outcomes. `explained` is the table's own legend of its flags.
        A `literal` column is taken at its word."""
        texts = ["" if cell.strip() in _BLANKS else cell.strip() for cell in written]
        for at in (at for at in range(1, len(texts)) if texts[at] in ("〃", '"')):
            texts[at] = texts[at - 1]
        cells = [unicodedata.normalize("NFC", text).casefold() for text in texts]
        words = {
            cell: explained.get(cell) or outcome_word(cell) or (None if literal else outcome_in(cell))
            for cell in dict.fromkeys(cells)
            if cell
        }
        unsettled = {cell for cell, word in words.items() if word == "both" or (not word and is_unsettled(cell))}
        unsettled |= {
            cell
            for cell, word in words.items()
            if word and not literal and casts_doubt(cell) and not (word == "runout" and self.ends_at_limit(cells, cell))
        }
        unsettled |= self._further_words(cells, {cell: word for cell, word in words.items() if cell not in unsettled})
        if {"0", "1"} < words.keys():
            # Further codes beside the two flags may stand for any kind of censoring.
            unsettled |= {cell for cell, word in words.items() if not word}
        words = {cell: word for cell, word in words.items() if cell not in unsettled}
        self._note_other_censoring(texts)
        if words.keys() == {"t", "f"} or (words.keys() == {"f"} and role == "runout"):
            words = {cell: "yes" if cell == "t" else "no" for cell in words}
        if len(set(cells)) == 1 and not any(words.values()) and not literal:
            return not cells[0]
        meaning: dict[str | None, Outcome] = {"runout": True, "failure": False}
        if role != "outcome":
            meaning |= {"yes": role == "runout", "no": role != "runout"}
        known = {cell: meaning[word] for cell, word in words.items() if word in meaning}
        if role != "outcome" and len(words) == 1 and not known and len(next(iter(words))) == 1 and not literal:
            known = dict.fromkeys(words, role == "runout")
        if len(words) == 2 and len(known) == 1 and ({"0", "1"} == words.keys() and explained):
            known = {cell: known.get(cell, not next(iter(known.values()))) for cell in words}
        settled = [cell for cell in cells if cell not in unsettled]
        rest = Evidence(
            [life for cell, life in zip(cells, self.lives, strict=True) if cell not in unsettled], self.notices
        )
        if known.keys() != words.keys() and not (literal or (chosen and known)):
            found = rest._by_data(settled, words, known, name, vouched_for=chosen or role != "outcome")
            if found is None:
                self.suspicious |= rest.stopped_group(settled) is not None
                return False
            known = found
        elif (stopped := rest.stopped_group(settled)) and known.get(stopped) is False and len(set(known.values())) == 2:
            text = tr(
                "By column {name}, the tests that share the longest lives are failures. Check which way its flags run.",
                name=name,
            )
            self.notices.append(Notice("outcomes_swapped", text))
        elif role == "outcome" and not words and "" not in cells and not any(map(is_error, unsettled)):
            return False
        self.spelt_out |= "no" in words.values()
        self.confirmed |= chosen or known.get("") is True
        self.columns.append(
            [
                known.get(cell) if cell in known and cell else text or None
                for cell, text in zip(cells, texts, strict=True)
            ]
        )
        return True

    def _further_words(self, cells: Sequence[str], words: Mapping[str, str | None]) -> set[str]:
        """Beside a word for failure and an unknown one on the run-out limit, any others that are not understood."""
        unknown = [cell for cell, word in words.items() if not word]
        if set(words.values()) != {"failure", None} or not 1 < len(unknown) < 12:
            return set()
        at_limit = [cell for cell in unknown if self.ends_at_limit(cells, cell)]
        return set(unknown) - set(at_limit) if len(at_limit) == 1 else set()

    def _note_other_censoring(self, texts: Sequence[str]) -> None:
        if found := {
            text for text in set(texts) if len(text) > 2 and outcome_in(text) == "both" and is_other_censoring(text)
        }:
            self.otherwise_censored |= {at: text for at, text in enumerate(texts) if text in found}

    def _lives_with(self, cells: Sequence[str], text: str) -> list[float]:
        return [life for cell, life in zip(cells, self.lives, strict=True) if life and cell == text] or [0]

    def _by_data(
        self,
        cells: Sequence[str],
        words: dict[str, str | None],
        known: dict[str, Outcome],
        name: str,
        vouched_for: bool,
    ) -> dict[str, Outcome] | None:
        """For flags whose sense the header does not give. None if the column turns out to hold something else.

        `vouched_for` says that the header or the user leaves no doubt that it holds outcomes."""
        filled = [cell for cell in cells if cell]
        stopped = self.stopped_group(cells, is_outcome=True)
        if stopped is None and len(words) == 2 and len(filled) < len(cells):
            lives = [life for cell, life in zip(cells, self.lives, strict=True) if cell]
            stopped = Evidence(lives, []).stopped_group(filled)
        if stopped is None and len(words) == 2 and len(known) == 1:
            # Beside F, an S on the longer lives can only be its opposite.
            other = next(cell for cell in words if cell not in known)
            shorter, longer = sorted(words, key=lambda cell: statistics.median(self._lives_with(cells, cell)))
            outlasts = min(self._lives_with(cells, longer)) >= statistics.median(self._lives_with(cells, shorter))
            if filled.count(other) > 1 and not mentioned("hints", other) and (outlasts or longer in known):
                stopped = longer
        are_flags = len(words) < 3 and all(word or len(cell) < 3 for cell, word in words.items())
        are_flags &= stopped not in _OTHER_CENSORING_CODES
        # A word that is not understood makes no run-out. Only lives that would make one without it do.
        proven = stopped is not None and (
            are_flags or stopped in known or (vouched_for and not known) or self.ends_at_limit(cells, stopped)
        )
        if proven and all(known.get(cell, cell == stopped) == (cell == stopped) for cell in words):
            if stopped:
                text = tr(
                    "In column {name}, “{word}” was taken for a run-out, as those tests lasted longest.",
                    name=name,
                    word=stopped,
                )
            else:
                text = tr(
                    "In column {name}, a blank was taken for a run-out, as those tests lasted longest.", name=name
                )
            self.notices.append(Notice("outcome_from_data", text))
            return {cell: cell == stopped for cell in (*words, stopped or "")}
        if known:
            # The B of A, B and C is no "broken".
            return None if "a" in words and max(map(len, words)) == 1 and not vouched_for else known
        if not (vouched_for or any(words.values()) or (len(words) == 2 and all(map(str.isdigit, words)))):
            return None
        if len(set(cells)) == 1 and words[cells[0]] and not _likely_limit(self.lives) and len(set(self.lives)) > 2:
            text = tr(
                "Column {name} is “{word}” throughout, and no two tests end alike, so all count as failures.",
                name=name,
                word=cells[0],
            )
            self.notices.append(Notice("outcome_from_data", text))
            return {cells[0]: False}
        raise FlagsInDoubt

    def read_remarks(self, cells: Sequence[str], name: str, is_comment: bool) -> None:
        """A remark settles the outcome only where no column does."""
        # Remarks that differ only in their numbers say the same, and there may be thousands.
        alike = {cell: _DIGITS.sub("0", cell) for cell in set(cells) if _LETTER.search(cell)}
        said = {cell: word for cell, text in alike.items() if (word := outcome_in(text))}
        if not {"runout", "both"} & set(said.values()):
            return
        self._note_other_censoring(cells)
        looseness = {cell: loose_wording(cell) for cell, word in said.items() if word == "runout"}
        if self._by_columns:
            plain = {cell for cell, kind in looseness.items() if kind in ("", "mention")}
            if count := sum(
                cell in plain and each is False for cell, each in zip(cells, self._combined(), strict=True)
            ):
                text = trn(
                    "Column {name} speaks of a run-out for {count} failure. Check the outcomes.",
                    "Column {name} speaks of a run-out for {count} failures. Check the outcomes.",
                    count,
                    name=name,
                )
                self.notices.append(Notice("outcome_conflict", text))
            return
        lives = [life for life in self.lives if life and life > 0] or [0]
        longest, middle, counts = (
            max(lives),
            statistics.median(lives),
            Counter(_rounded_to(life, 2) for life in lives if life),
        )

        def verdict(cell: str, life: float | None) -> Outcome:
            if said.get(cell) != "runout":
                return cell if said.get(cell) == "both" and is_comment else None
            if not life or life < 0 or life >= (1 - _OVERRUN) * longest or (is_comment and not looseness[cell]):
                return True
            at_limit = (limit := _rounded_to(life, 1)) and (counts[limit] > 1 or looseness[cell] == "stop")
            if life >= middle and (at_limit or looseness[cell] in ("", "mention")):
                return True
            return cell if is_comment and looseness[cell] in ("stop", "mention") else None

        verdicts = list(map(verdict, cells, self.lives))
        limits = {
            _rounded_to(life, 1) or life
            for life, each in zip(self.lives, verdicts, strict=True)
            if each is True and life and life > 0
        }
        for at, (cell, life) in enumerate(zip(cells, self.lives, strict=True)):
            # A test on a run-out's very count may be one too.
            if (
                verdicts[at] is None
                and life
                and life > 0
                and (_rounded_to(life, 1) or life) in limits
                and cell not in said
            ):
                verdicts[at] = cell.strip()
        self.marks.append(verdicts)
        if True in verdicts:
            text = tr("The run-outs were taken from the words in column {name}.", name=name)
            self.notices.append(Notice("outcome_from_words", text))
        if passed := [
            cell[:60] for cell, each in zip(cells, verdicts, strict=True) if cell in looseness and each is None
        ]:
            text = tr(
                "In column {name}, {remarks:quoted 3} was not taken for a run-out, going by the life. Check that.",
                name=name,
                remarks=list(dict.fromkeys(passed)),
            )
            self.notices.append(Notice("remark_unclear", text))

    @property
    def _by_columns(self) -> bool:
        return any(isinstance(each, bool) for column in self.columns for each in column)

    @property
    def says_anything(self) -> bool:
        return self._by_columns or any(isinstance(each, bool) for source in self.marks for each in source)

    def _combined(self) -> list[Outcome]:
        found: list[Outcome] = []
        for said in zip(*self.columns, *self.marks, [None] * len(self.lives), strict=True):
            if True in said:
                found.append(in_english(tr("both run-out and failure")) if False in said else True)
            else:
                found.append(False if False in said else next((each for each in said if each is not None), None))
        for at, text in self.otherwise_censored.items():
            found[at] = text
        return found

    def outcomes(self) -> list[bool | str]:
        """Where only one outcome is ever marked, a blank is the other one."""
        found = self._combined()
        marked = {each for column in self.columns for each in column if isinstance(each, bool)}
        any_mark = any(each is True for source in self.marks for each in source)
        if len(marked) == 2 or self.spelt_out or (marked == {False} and any_mark):
            blanks: list[bool | str] = [""] * len(found)
        elif marked == {False}:
            blanks = self._unmarked_runouts(found)
        else:
            blanks = [False] * len(found)
            self._check_unmarked_failures(found)
        outcomes = [blank if each is None else each for each, blank in zip(found, blanks, strict=True)]
        if True not in outcomes and not self.confirmed:
            self._check_tied_failures(
                [life for life, each in zip(self.lives, outcomes, strict=True) if life and each is False]
            )
        return outcomes

    def _check_tied_failures(self, lives: list[float]) -> None:
        longest = max(lives, default=0)
        if longest > 0 and (count := lives.count(longest)) > 2 and _rounded_to(longest, 1) and count < len(lives):
            text = tr(
                "The {tests} longest tests all end at {limit} cycles, yet are marked as failures. Check that.",
                tests=count,
                limit=echoed(longest),
            )
            self.notices.append(Notice("failures_tie", text))

    def _unmarked_runouts(self, found: list[Outcome]) -> list[bool | str]:
        """Where only failures are marked. A short life without a mark may be one whose mark was forgotten."""
        failed = [life for life, each in zip(self.lives, found, strict=True) if each is False and life] or [0]
        middle, longest = statistics.median(failed), max(failed)
        ends = Counter(life for life, each in zip(self.lives, found, strict=True) if each is None)
        return [
            self.confirmed
            or not life
            or life >= longest
            or (life >= middle and (ends[life] > 1 or bool(_rounded_to(life, 1))))
            or ""
            for life in self.lives
        ]

    def _check_unmarked_failures(self, found: list[Outcome]) -> None:
        limits = {life for life, each in zip(self.lives, found, strict=True) if each is True and life and life > 0}
        limits = {life for life in limits if _rounded_to(life, 2)}
        if count := sum(each is None and life in limits for life, each in zip(self.lives, found, strict=True)):
            text = trn(
                "{count} test without a mark ends on the very count of a run-out, and was read as a failure. "
                "Check that.",
                "{count} tests without a mark end on the very count of a run-out, and were read as failures. "
                "Check that.",
                count,
            )
            self.notices.append(Notice("unmarked_at_limit", text))

    def without_any(self) -> list[bool | str]:
        """For a table that gives no outcomes."""
        lives = [
            life for life, each in zip(self.lives, self._combined(), strict=True) if life and life > 0 and each is None
        ]
        limit = _likely_limit(lives)
        if lives and limit is None and not self.suspicious:
            text = tr("No column gives the outcome, so every test counts as a failure. Mark any run-outs.")
            self.notices.append(Notice("no_outcome", text))
        elif (
            limit
            and (count := sum(life >= limit for life in lives)) > 2
            and max(lives) < (1 + _OVERRUN) * limit
            and _is_round(limit, ())
        ):
            text = tr(
                "No column gives the outcome. The {tests} tests that end at {limit} cycles count as run-outs.",
                tests=count,
                limit=echoed(limit),
            )
            self.notices.append(Notice("outcome_from_data", text))
            return self.at_limit(limit)
        elif lives:
            raise Doubt(
                tr(
                    "no column says which tests are run-outs; the longest lasted {life} cycles", life=echoed(max(lives))
                ),
                tr(
                    "Give the run-out limit with --runout-at CYCLES (a higher count if all failed), or name the column "
                    "with --column runout=HEADER"
                ),
                tr("Enter the run-out limit, tick “All failed”, or choose the role of the column that says it"),
                limit,
            )
        return self.at_limit(math.inf)

    def at_limit(self, limit: float) -> list[bool | str]:
        """What was not understood stays so."""
        return [
            each if isinstance(each, str) else bool(life and life >= limit)
            for life, each in zip(self.lives, self._combined(), strict=True)
        ]


def _rounded_to(life: float, digits: int) -> float | None:
    """The round count that a rig may have overrun by a little."""
    near = float(f"{life:.{digits - 1}e}")
    return min(near, life) if near and abs(life / near - 1) < (_OVERRUN if digits == 1 else 1e-5) else None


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
