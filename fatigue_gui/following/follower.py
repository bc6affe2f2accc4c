"""Keeps each linked series up with its rig's file."""

import platform
import time
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QAbstractItemView, QApplication

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.following.merging import Merge, merged
from fatigue_core.project.following.questions import Question
from fatigue_core.project.following.reading import NeedsALook, RigTable
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.following.watch import Watch, how_read

# A count that goes up every second would flood the log and the undo list, and restart the fit each time.
ADVANCE_SECONDS = 600
_RETRY_MS = 300


@dataclass
class Followed:
    watch: Watch
    # As it was last seen in the series. Undoing an arrival brings back an earlier one.
    link: RigLink
    trouble: InputError | None = None
    questions: list[Question] = field(default_factory=list)
    # The series that the file has begun since the user last looked.
    untaken: list[str] = field(default_factory=list)
    advanced_at: float = -ADVANCE_SECONDS
    doubt_told: bool = False
    # When a result last came, for whoever was away while the status bar told of it.
    arrived_at: datetime | None = None

    @property
    def needs_the_user(self) -> bool:
        return isinstance(self.trouble, NeedsALook) or any(question.is_doubt for question in self.questions)


class Follower(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self._workspace, self._document = workspace, workspace.document
        self.followed: dict[int, Followed] = {}
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._catch_up)
        self._document.replaced.connect(self._stop_all)
        self._document.changed.connect(self._catch_up_soon)

    def shut_down(self) -> None:
        self._soon.stop()
        self._stop_all()

    def _stop_all(self) -> None:
        while self.followed:
            self.followed.popitem()[1].watch.stop()

    def forget(self, path: str) -> None:
        """Its series start afresh from their links as they next are."""
        for key in [key for key, followed in self.followed.items() if followed.link.path == path]:
            self.followed.pop(key).watch.stop()
        self._catch_up_soon()

    def is_paused(self, series: Series) -> bool:
        """On another PC, and after an arrival is undone, which would otherwise come straight back."""
        followed = self.followed.get(series.key)
        return series.link is not None and (
            series.link.pc != platform.node() or (followed is not None and followed.link != series.link)
        )

    def resume(self, series: Series) -> None:
        assert series.link is not None
        self.apply(tr("following of the rig’s file"), replace(series, link=replace(series.link, pc=platform.node())))
        self._catch_up_soon()

    def apply(self, description: str, series: Series) -> None:
        """As one step, without taking the user from the series or the cell that they are on."""
        table, shown = self._workspace.table, self._document.series
        if series.link and series.key in self.followed:
            self.followed[series.key].link = series.link
        cursor = table.currentIndex()
        current = table.specimens.specimen_at(cursor.row())
        self._document.edit(description, self._document.project.with_series(series))
        if series.key == shown.key and len(series.specimens) != len(shown.specimens):
            # Or the next thing typed would overwrite the row that has just arrived.
            rows = [series.specimens[at] for at in table.specimens.order]
            row = next((at for at, each in enumerate(rows) if current and _is_same(each, current)), len(rows))
            table.setCurrentIndex(table.specimens.index(row, cursor.column()))

    def _catch_up_soon(self) -> None:
        self._soon.start(0)

    def _catch_up(self) -> None:
        self._watch_links()
        if not self.followed:
            self.changed.emit()
            return
        # A dialog or a half-typed cell works on the series as it was.
        is_typing = self._workspace.table.state() == QAbstractItemView.State.EditingState
        if is_typing or QApplication.activeModalWidget() or QApplication.activePopupWidget():
            self._soon.start(_RETRY_MS)
            return
        for key, followed in self.followed.items():
            if (series := self._document.project.find(key)) and not self.is_paused(series):
                self._merge(series, followed)
        self.changed.emit()

    def _watch_links(self) -> None:
        links = {each.key: each.link for each in self._document.project.series if each.link}
        for key, followed in list(self.followed.items()):
            if key not in links or how_read(links[key]) != followed.watch.link:
                self.followed.pop(key).watch.stop()
        for key, link in links.items():
            if key not in self.followed and link.pc == platform.node():
                self.followed[key] = Followed(Watch(link, self), link)
                self.followed[key].watch.changed.connect(self._catch_up_soon)

    def _merge(self, series: Series, followed: Followed) -> None:
        reading = followed.watch.reading
        followed.trouble, followed.questions = reading if isinstance(reading, InputError) else None, []
        followed.untaken = []
        if isinstance(reading, RigTable):
            followed.untaken = [name for name in reading.other_series if name not in followed.link.other_series]
            try:
                merge = merged(series, reading)
            except InputError as error:
                followed.trouble = error
            else:
                followed.questions = merge.questions
                self._take(series, followed, merge)
        has_doubt = followed.needs_the_user
        if has_doubt and not followed.doubt_told and series.key != self._document.series.key:
            self._workspace.banner.warn(
                tr("The rig’s file raises a question in “{series}”. It stands under that table.", series=series.title)
            )
        followed.doubt_told = has_doubt

    def _take(self, series: Series, followed: Followed, merge: Merge) -> None:
        if merge.series is series:
            return
        if not (merge.added or merge.changed):
            # A change to a row that was deleted by hand is worth no step of its own.
            if not merge.advanced and merge.series.specimens == series.specimens:
                return
            if (wait := followed.advanced_at + ADVANCE_SECONDS - time.monotonic()) > 0:
                self._soon.start(round(1000 * wait) + 1)
                return
            followed.advanced_at = time.monotonic()
        else:
            followed.arrived_at = datetime.now()
        file = Path(followed.link.path).name
        self.apply(tr("results from {file}", file=file), merge.series)
        self._workspace.status.show_hint(arrival_note(merge, file))


def arrival_note(merge: Merge, file: str) -> str:
    added = trn(
        "{count} new result from {file}: {specimens}.",
        "{count} new results from {file}: {specimens}.",
        len(merge.added),
        file=file,
        specimens=merge.added,
    )
    updated = [*merge.changed, *merge.advanced]
    changed = tr("Updated from {file}: {specimens}.", file=file, specimens=updated)
    return joined([added if merge.added else "", changed if updated else ""])


def _is_same(first: Specimen, second: Specimen) -> bool:
    return first is second or (first.rig_row != 0 and first.rig_row == second.rig_row)
