"""A message across the top of the window, which stays until it is dismissed and never blocks typing."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.script_hints import without_hints
from fatigue_gui.widgets import label

_LONGEST_LINE = 700


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self._kept: list[Notice] = []
        self._passing: Sequence[Notice] = []
        self.message = label()
        self.message.setAccessibleName(tr("Message"))
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = QPushButton(tr("Dismiss"))
        dismiss.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        dismiss.clicked.connect(self._dismiss)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 5, 8, 5)
        layout.addWidget(self.message, 1)
        layout.addWidget(dismiss, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        self._passing, notices = notices, [*self._kept, *notices]
        self.message.setText("\n".join(without_hints(notice.text)[:_LONGEST_LINE] for notice in notices))
        self.setProperty("role", "warning" if any(notice.warning for notice in notices) else "banner")
        self.style().polish(self)
        self.setVisible(bool(notices))

    def add_notices(self, notices: Sequence[Notice]) -> None:
        """For news from the background, which must not take the place of a message that is yet to be read."""
        own = {each.code for each in notices}
        earlier = [] if self.isHidden() else [each for each in self._passing if each.code not in own]
        self.show_notices([*earlier, *notices])

    def warn(self, text: str) -> None:
        self.show_notices([Notice("error", text)])

    def keep_warning(self, text: str) -> None:
        """A warning that later messages join and do not replace. An empty text withdraws it."""
        self._kept = [Notice("error", text)] if text else []
        self.show_notices([] if self.isHidden() else self._passing)

    def _dismiss(self) -> None:
        self._kept = []
        self.hide()
