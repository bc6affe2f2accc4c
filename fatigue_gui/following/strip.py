"""The line under the table that says how the following stands, with a button for whatever waits for the user."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.project.following.reading import NeedsALook, RigTable
from fatigue_gui.document import Document
from fatigue_gui.following.follower import Followed, Follower
from fatigue_gui.widgets import label, tooltip

_LONGEST_TEXT = 400


class FollowStrip(QFrame):
    def __init__(self, document: Document, follower: Follower) -> None:
        super().__init__()
        self._document, self._follower = document, follower
        self.message, self.button = label(), QPushButton()
        self.message.setAccessibleName(tr("The rig’s file"))
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.addWidget(self.message, 1)
        layout.addWidget(self.button, 0, Qt.AlignmentFlag.AlignTop)
        follower.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        series = self._document.series
        self.setVisible(series.link is not None)
        if series.link is None:
            return
        followed, file = self._follower.followed.get(series.key), Path(series.link.path).name
        if followed is None:
            text = tr("{file} is followed on the PC {pc}, and not on this one.", file=file, pc=series.link.pc)
            button, warns = tr("Follow here"), False
        elif self._follower.is_paused(series):
            text = tr("Following {file} is paused, since its last results were undone.", file=file)
            button, warns = tr("Resume"), True
        else:
            text, button = self._standing(followed, file)
            warns = bool(followed.trouble or followed.untaken) or followed.needs_the_user
        self.message.setText(text[:_LONGEST_TEXT])
        self.message.setToolTip(tooltip(series.link.path))
        self.button.setText(button)
        self.button.setVisible(bool(button))
        if self.property("role") != (role := "warning" if warns else "footer"):
            self.setProperty("role", role)
            self.style().polish(self)

    def _standing(self, followed: Followed, file: str) -> tuple[str, str]:
        """The text and the button."""
        if followed.trouble:
            cause = followed.trouble.args[0]
            if isinstance(followed.trouble, NeedsALook):
                return tr("Nothing is taken from {file} until you look. {cause}", file=file, cause=cause), tr("Look…")
            return tr("Waiting for {file}; nothing is lost meanwhile. {cause}", file=file, cause=cause), ""
        parts, reading = [tr("Following {file}.", file=file)], followed.watch.reading
        if followed.arrived_at and not followed.questions:
            parts.append(tr("Last result: {time}.", time=followed.arrived_at.strftime("%Y-%m-%d %H:%M")))
        parts += [question.statement for question in followed.questions[:1]]
        if (more := len(followed.questions) - 1) > 0:
            parts.append(trn("{count} more question is open.", "{count} more questions are open.", more))
        if isinstance(reading, RigTable) and reading.skipped:
            lines = list(reading.skipped)
            text = trn(
                "Line {lines} is taken for a note.", "Lines {lines} are taken for notes.", len(lines), lines=lines
            )
            parts.append(text)
        if followed.untaken:
            parts.append(tr("Its rows of {names:quoted} are in no series.", names=followed.untaken))
        return joined(parts), tr("Answer…") if followed.questions else tr("Look…") if followed.untaken else ""
