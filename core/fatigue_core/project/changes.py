"""What differs between two states of a project, for its log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from fatigue_core.data.log import Change
from fatigue_core.data.messages import counted
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, Specimen
from fatigue_core.project.project import Project

# More specimens than this at once are an import, which the log counts rather than lists.
_MOST_ADDED_LISTED = 20


def differing_part(old: Sequence[Specimen], new: Sequence[Specimen]) -> tuple[int, int, int]:
    """Where the two begin to differ, and where that part ends in each."""
    shorter = min(len(old), len(new))
    start = next((at for at in range(shorter) if old[at] is not new[at] and old[at] != new[at]), shorter)
    rest = range(1, shorter - start + 1)
    tail = next((at - 1 for at in rest if old[-at] is not new[-at] and old[-at] != new[-at]), len(rest))
    return start, len(old) - tail, len(new) - tail


def changes_between(before: Project, after: Project) -> tuple[Change, ...]:
    when = datetime.now().astimezone().isoformat(timespec="seconds")
    old, new = ({series.key: series for series in project.series} for project in (before, after))
    return tuple(
        Change(when, (new.get(key) or old[key]).title, *facts)
        for key in old | new
        if old.get(key) is not new.get(key)
        for facts in _in_series(
            old.get(key) or replace(new[key], specimens=()), new.get(key) or replace(old[key], specimens=())
        )
    )


def _in_series(before: Series, after: Series) -> Iterator[tuple[str, str, str, str]]:
    if before.stress_label != after.stress_label and before.specimens:
        yield "", "Stress column", before.stress_label, after.stress_label
    start, old_end, new_end = differing_part(before.specimens, after.specimens)
    old, new = before.specimens[start:old_end], after.specimens[start:new_end]
    kept = set(map(id, old)) & set(map(id, new))
    removed, added = ([each for each in side if id(each) not in kept] for side in (old, new))
    paired = min(len(removed), len(added))
    for was, now in zip(removed, added, strict=False):
        for name, column in COLUMNS.items():
            if (texts := (_text(was, name), _text(now, name)))[0] != texts[1]:
                yield now.specimen, "Outcome" if name == "runout" else column.title, *texts
    for each in removed[paired:]:
        yield each.specimen, "Removed", _summary(each), ""
    if len(added) - paired > _MOST_ADDED_LISTED:
        yield "", "Added", "", counted(len(added) - paired, "specimen")
    else:
        yield from ((each.specimen, "Added", "", _summary(each)) for each in added[paired:])


def _text(specimen: Specimen, column: str) -> str:
    if column == "runout" and column not in specimen.unreadable:
        return "run-out" if specimen.runout else "failure"
    return specimen.shown(column)


def _summary(specimen: Specimen) -> str:
    columns = [name for name in COLUMNS if name not in ("specimen", "runout") and specimen.has(name)]
    return ", ".join(
        [*(f"{COLUMNS[name].title.lower()} {specimen.shown(name)}" for name in columns), *["run-out"] * specimen.runout]
    )
