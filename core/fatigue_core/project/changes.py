"""What differs between two states of a project, for its log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from fatigue_core.data.language import in_english
from fatigue_core.data.log import ADDED, OUTCOME, REMOVED, STRESS_COLUMN, Change
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import COLUMNS, Specimen, column_of
from fatigue_core.project.pictures.edits import picture_changes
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
    changes = tuple(
        Change(when, (new.get(key) or old[key]).title, *facts)
        for key in old | new
        if old.get(key) is not new.get(key)
        for facts in _in_series(
            old.get(key) or replace(new[key], specimens=()), new.get(key) or replace(old[key], specimens=())
        )
    )
    return in_english(changes)


def _in_series(before: Series, after: Series) -> Iterator[tuple[str, str, str, str]]:
    if before.stress_label != after.stress_label and before.specimens:
        yield "", STRESS_COLUMN, before.stress_label, after.stress_label
    start, old_end, new_end = differing_part(before.specimens, after.specimens)
    old, new = before.specimens[start:old_end], after.specimens[start:new_end]
    kept = set(map(id, old)) & set(map(id, new))
    removed, added = ([each for each in side if id(each) not in kept] for side in (old, new))
    paired = min(len(removed), len(added))
    for was, now in zip(removed, added, strict=False):
        for name in (*COLUMNS, *{**was.own, **now.own}):
            if (texts := (_text(was, name), _text(now, name)))[0] != texts[1]:
                yield now.specimen, OUTCOME if name == "runout" else column_of(name).title, *texts
        if was.pictures != now.pictures:
            yield from ((now.specimen, *facts) for facts in picture_changes(was.pictures, now.pictures))
    for each in removed[paired:]:
        yield each.specimen, REMOVED, _summary(each), ""
    if len(added) - paired > _MOST_ADDED_LISTED:
        yield "", ADDED, "", trn("{count} specimen", "{count} specimens", len(added) - paired)
    else:
        yield from ((each.specimen, ADDED, "", _summary(each)) for each in added[paired:])


def _text(specimen: Specimen, column: str) -> str:
    if column == "runout" and column not in specimen.unreadable:
        return tr("run-out") if specimen.runout else tr("failure")
    return specimen.shown(column)


def _summary(specimen: Specimen) -> str:
    said = ("specimen", "stress", "cycles", "runout")
    parts = [
        tr("stress {value}", value=specimen.shown("stress")) if specimen.has("stress") else "",
        tr("cycles {value}", value=specimen.shown("cycles")) if specimen.has("cycles") else "",
        *(
            tr("{column} {value}", column=column_of(name).title, value=specimen.shown(name))
            for name in (*COLUMNS, *specimen.own)
            if name not in said and specimen.has(name)
        ),
        tr("run-out") if specimen.runout else "",
    ]
    return joined(parts, ", ")
