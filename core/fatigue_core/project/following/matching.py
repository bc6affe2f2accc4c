"""Which row of the file is which test."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

from fatigue_core.data.rig_link import RETIRED, RigRow
from fatigue_core.data.specimens import Specimen


def outcome_of(specimen: Specimen) -> bool | None:
    """Whether it is a run-out; None while that is open."""
    return None if "runout" in specimen.unreadable else specimen.runout


def identity(row: Specimen) -> Hashable:
    return row.specimen, row.stress, row.cycles


def has_grown(old: Specimen, new: Specimen) -> bool:
    return (new.cycles or 0) > (old.cycles or 0)


def _goes_on(old: Specimen, new: Specimen) -> bool:
    return (old.specimen, old.stress) == (new.specimen, new.stress) and not has_grown(new, old)


def latest_rows(specimens: Sequence[Specimen], repeats_rows: bool | None) -> tuple[list[Specimen], Specimen | None]:
    """One row for each test, where a rig adds a row as the count goes up. Also the first repeat that is in doubt."""
    rows: list[Specimen] = []
    places: dict[str, int] = {}
    doubtful = None
    for row in specimens:
        earlier = rows[places[row.specimen]] if row.specimen in places else None
        if earlier and _goes_on(earlier, row) and (repeats_rows or outcome_of(earlier) is None):
            # The reader may have taken it for a retest of the earlier row.
            excluded = earlier.excluded if row.retest else row.excluded
            rows[places[row.specimen]] = replace(row, retest=earlier.retest, excluded=excluded)
        elif earlier and _goes_on(earlier, row) and repeats_rows is None:
            doubtful = doubtful or row
        else:
            if row.specimen:
                places[row.specimen] = len(rows)
            rows.append(row)
    return rows, doubtful


@dataclass
class Matches:
    """From places in the file to places among the known rows."""

    same: dict[int, int] = field(default_factory=dict)
    # The same test corrected, or another one: only the user can tell.
    doubtful: dict[int, int] = field(default_factory=dict)


def match(rows: Sequence[Specimen], known: Sequence[RigRow]) -> Matches:
    found, free = Matches(), dict(enumerate(known))

    def pair(
        into: dict[int, int],
        key: Callable[[Specimen, int], Hashable],
        fits: Callable[[int, RigRow, Specimen], bool] = lambda _at, old, _new: old.place != RETIRED,
    ) -> None:
        groups = defaultdict(list)
        for at, old in free.items():
            groups[key(old.specimen, old.place)].append(at)
        for place, row in enumerate(rows):
            if place not in found.same and place not in found.doubtful:
                fitting = [at for at in groups.get(key(row, place), ()) if at in free and fits(at, free[at], row)]
                if fitting:
                    into[place] = next((at for at in fitting if free[at].place == place), fitting[-1])
                    del free[into[place]]

    pair(found.same, lambda row, place: (identity(row), place))
    pair(found.same, lambda row, _: identity(row), lambda _at, old, row: bool(row.specimen) or old.place != RETIRED)

    def is_open(old: RigRow) -> bool:
        return old.is_held or outcome_of(old.specimen) is None or old.specimen.cycles is None

    def may_go_on(at: int, old: RigRow, row: Specimen) -> bool:
        # In a file that was begun anew, a longer life at the same stress may well be another specimen's.
        is_likely = is_open(old) or not begun_anew or (bool(row.specimen) and at == len(known) - 1)
        return old.place != RETIRED and is_likely and _goes_on(old.specimen, row)

    longest: dict[Hashable, float] = {}
    for row in (row for place, row in enumerate(rows) if place not in found.same):
        longest[row.specimen, row.stress] = max(longest.get((row.specimen, row.stress), 0), row.cycles or 0)
    begun_anew = any(
        longest.get((old.specimen.specimen, old.specimen.stress), -1) < (old.specimen.cycles or 0)
        for old in free.values()
        if old.place != RETIRED
    )
    pair(found.same, lambda row, _: (row.specimen, row.stress), may_go_on)

    def was_planned(_at: int, old: RigRow, _row: Specimen) -> bool:
        return old.place != RETIRED and old.specimen.cycles is None and outcome_of(old.specimen) is None

    pair(found.same, lambda row, place: row.specimen or place, was_planned)
    pair(found.doubtful, lambda row, place: row.specimen or place)
    # Its ID may have been corrected, or filled in.
    pair(
        found.doubtful,
        lambda row, place: (place, row.stress),
        lambda _at, old, row: not (old.specimen.specimen and row.specimen) or old.specimen.cycles == row.cycles,
    )
    return found


def typed_already(row: Specimen, typed: dict[int, Specimen]) -> tuple[int | None, bool]:
    """The specimen entered by hand that is this test, and whether that is certain."""
    level = {at: each for at, each in typed.items() if _is_near(each.stress, row.stress, 1e-9)}
    named = [at for at, each in typed.items() if row.specimen and each.specimen == row.specimen]
    # Run-outs share their count, so among them only the ID tells.
    telling = not (row.specimen and row.runout)
    certain = [
        *(at for at in named if at in level and _may_be_one_result(typed[at], row)),
        *(at for at, each in level.items() if telling and row.cycles and each.cycles == row.cycles),
        *(at for at, each in level.items() if not row.specimen and each.is_running),
    ]
    likely = [*named, *(at for at, each in level.items() if each.is_running or _is_near(each.cycles, row.cycles, 0.01))]
    return next(iter(certain + likely), None), bool(certain)


def _may_be_one_result(typed: Specimen, row: Specimen) -> bool:
    """Two lives that lie far apart may be those of two campaigns that both count their specimens from 1."""
    has_no_life = any(outcome_of(each) is None or each.cycles is None for each in (typed, row))
    return has_no_life or _is_near(typed.cycles, row.cycles, 0.01)


def _is_near(first: float | None, second: float | None, share: float) -> bool:
    return first is not None and second is not None and abs(first - second) <= share * abs(second)
