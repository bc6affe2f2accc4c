"""What only the user can settle about a rig's file."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.specimens import Specimen, column_of
from fatigue_core.data.units import with_unit
from fatigue_core.project.following.matching import outcome_of

RESULT = ("cycles", "runout")


@dataclass(frozen=True)
class Question:
    """`answers` are by what they mean to the merge. One that `is_doubt` keeps a row of the file waiting."""

    key: Hashable
    statement: str
    text: str
    answers: Mapping[bool, str]
    is_doubt: bool = True
    # The ID that it is about, if one answer can serve for all that are open with the same `answers`.
    specimen: str | None = None


def described(specimen: Specimen, unit: str) -> str:
    stress, cycles = with_unit(specimen.shown("stress") or "?", unit), specimen.shown("cycles") or "?"
    outcome = outcome_of(specimen)
    if outcome is None:
        text = tr("{stress}, {cycles} cycles so far", stress=stress, cycles=cycles)
    elif outcome:
        text = tr("{stress}, run-out at {cycles} cycles", stress=stress, cycles=cycles)
    else:
        text = tr("{stress}, failed at {cycles} cycles", stress=stress, cycles=cycles)
    return joined([specimen.specimen, text], ": ")


def _both(mine: str, theirs: str) -> str:
    return joined([tr("In the series: {row}", row=mine), tr("In the file: {row}", row=theirs)], "\n")


def same_test(place: int, mine: Specimen, theirs: Specimen, unit: str) -> Question:
    return Question(
        ("same", place),
        tr("A row of the file may be {specimen} again.", specimen=mine.specimen),
        joined([_both(described(mine, unit), described(theirs, unit)), tr("Is it the same test?")], "\n\n"),
        {False: tr("Another test: keep both"), True: tr("The same test")},
        specimen=mine.specimen,
    )


def take_theirs(place: int, mine: Specimen, theirs: Specimen, columns: list[str], unit: str) -> Question:
    def shown(specimen: Specimen) -> str:
        further = [
            tr("{column} “{value}”", column=column_of(name).title, value=specimen.shown(name))
            for name in columns
            if name not in (*RESULT, "stress", "specimen", "retest")
        ]
        return joined([described(specimen, unit), *further], ", ")

    return Question(
        ("take", place),
        tr("The file and the series disagree about {specimen}.", specimen=mine.specimen),
        joined([_both(shown(mine), shown(theirs)), tr("Which holds?")], "\n\n"),
        {False: tr("Keep the series’ entry"), True: tr("Take the file’s")},
        specimen=mine.specimen,
    )


def has_moved(number: int, mine: Specimen, is_edited: bool, series: str, unit: str) -> Question:
    edited = tr("It was edited here, and the other series has it only as the file gives it.") if is_edited else ""
    return Question(
        ("moved", number),
        tr("The file now counts {specimen} among “{series}”.", specimen=mine.specimen, series=series),
        joined([described(mine, unit), edited, tr("Should it leave this series?")], "\n\n"),
        {True: tr("Remove from this series"), False: tr("Keep here too")},
        specimen=mine.specimen,
    )


def ran_out(place: int, specimen: Specimen) -> Question:
    return Question(
        ("ended", place),
        tr(
            "{specimen} is at {cycles} cycles and may still be running, so it is not fitted.",
            specimen=specimen.specimen,
            cycles=specimen.shown("cycles"),
        ),
        tr("The file does not tell a running test from a failure. Has it ended? Cancel leaves it under test."),
        {False: tr("It failed"), True: tr("It ran out")},
        is_doubt=False,
    )


def repeats_rows(row: Specimen) -> Question:
    return Question(
        "repeats",
        tr("The file has {specimen} more than once at one stress.", specimen=row.specimen),
        tr("Does the rig add a row whenever a test’s count goes up? The answer holds for all such rows."),
        {True: tr("Yes, the last row counts"), False: tr("No, each row is a test")},
    )


def ends_open(line: str) -> Question:
    return Question(
        "ends_open",
        tr("The last line of the file may be half written, and is not taken yet."),
        tr(
            "It has no line break:\n\n{line}\n\nDoes this rig always end its file so? Cancel waits for the rest.",
            line=line[:200],
        ),
        {True: tr("Yes, take such lines")},
        is_doubt=False,
    )
