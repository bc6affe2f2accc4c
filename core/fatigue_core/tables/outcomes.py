"""Which tests are run-outs. A run-out taken for a failure is the worst misreading, so doubt ends in a question."""

from collections.abc import Sequence

from fatigue_core.notices import InputError, Notice, counted
from fatigue_core.numerals import echoed, tidy
from fatigue_core.specimens import Specimen
from fatigue_core.tables.headers import Header
from fatigue_core.tables.vocabulary import look_up


class OutcomeUnknown(InputError):
    """The table does not say which tests are run-outs. `longest` is a likely run-out limit."""

    def __init__(self, message: str, longest: float) -> None:
        super().__init__(message)
        self.longest = longest


def outcome_word(text: str) -> str | None:
    """ "runout", "failure", "yes" or "no"."""
    word = tidy(text)
    if word in ("1.0", "1,0", "0.0", "0,0"):
        word = word[0]
    # Without their marks, -1 and 0.1 would pass for flags.
    return None if any(char.isdigit() for char in word) and len(word) > 1 else look_up("outcomes", word)


def from_column(specimens: Sequence[Specimen], cells: Sequence[str], header: Header, chosen: bool) -> list[Specimen]:
    """`chosen` says that the user named this column as the run-out flag."""
    kind = look_up("outcome_headers", header.name)
    words = [outcome_word(cell) for cell in cells]
    if kind == "neutral" and not chosen and {"yes", "no"} & set(words):
        raise InputError(
            f"column “{header.text}” does not say whether its flags mark failures or run-outs. Head it “runout” if 1 "
            "marks a run-out, or “failed” if 1 marks a failure."
        )
    meaning: dict[str | None, bool] = {"runout": True, "failure": False}
    meaning |= {"yes": kind != "failure", "no": kind == "failure"}
    # Where only one outcome is ever marked, a blank is the other one.
    marked = {meaning[word] for word in words if word in meaning}
    blank: bool | str = not next(iter(marked)) if len(marked) == 1 and "no" not in words else ""
    if not marked and kind is None and not any(cell.strip() for cell in cells):
        blank = False
    read = []
    for specimen, cell, word in zip(specimens, cells, words, strict=True):
        outcome = meaning.get(word, cell.strip() or blank)
        if specimen.runout and outcome is not True:
            outcome = f"{cell.strip()}, but the cycles have a >" if cell.strip() else True
        read.append(specimen.with_outcome(outcome))
    return read


def from_limit(specimens: Sequence[Specimen], limit: float) -> list[Specimen]:
    return [each.with_outcome(True) if each.cycles and each.cycles >= limit else each for each in specimens]


def check_all_failed(specimens: Sequence[Specimen], other_columns: bool) -> list[Notice]:
    """For a table with no outcomes: accept it as all failures only if nothing hints at run-outs."""
    lives = sorted(each.cycles for each in specimens if each.cycles and each.cycles > 0)
    if not lives:
        return []
    longest = lives[-1]
    near_longest = [life for life in lives if life > 0.98 * longest]
    is_round = abs(float(f"{longest:.0e}") / longest - 1) < 0.002
    if other_columns or is_round or len(near_longest) > 1:
        raise OutcomeUnknown(
            f"no column says which tests are run-outs; the longest lasted {echoed(longest)} cycles. Add a column "
            "“runout” with 1 for a run-out, or give the run-out limit with --runout-at CYCLES.",
            float(f"{longest:.0e}") if is_round and float(f"{longest:.0e}") <= near_longest[0] else near_longest[0],
        )
    text = f"No column gives the outcome, so all {counted(len(lives), 'test')} count as failures. Mark any run-outs."
    return [Notice("no_outcome", text)]
