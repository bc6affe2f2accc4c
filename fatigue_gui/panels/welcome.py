"""What an empty series shows in place of the plot."""

from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QPushButton, QVBoxLayout

from fatigue_core.data.messages import tr
from fatigue_gui.theme import font
from fatigue_gui.widgets import label
from fatigue_resources import EXAMPLES

_LEAST_WIDTH_FOR_A_ROW = 480


class Welcome(QFrame):
    paste_wanted = Signal()
    open_wanted = Signal()
    example_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "sheet")
        title = label(tr("Type your first result"))
        title.setFont(font(20, bold=True))
        steps = label(
            tr(
                "Stress, <b>Tab</b>, cycles, <b>Enter</b>. For a run-out, type the cycles as <b>&gt;1e7</b>. "
                "Tab leads on to any further column."
            ),
            rich=True,
        )
        buttons = self._buttons = QHBoxLayout()
        for text, signal in (
            (tr("Paste from a spreadsheet"), self.paste_wanted),
            (tr("Open a file…"), self.open_wanted),
        ):
            button = QPushButton(text)
            button.setMinimumSize(1, 30)
            button.clicked.connect(signal)
            buttons.addWidget(button)

        column = QVBoxLayout()
        column.setSpacing(8)
        column.addStretch(2)
        column.addWidget(title)
        column.addWidget(steps)
        column.addSpacing(4)
        column.addLayout(buttons)
        column.addSpacing(14)
        column.addWidget(label(tr("Or try an example"), "heading"))
        for example in EXAMPLES:
            link = label(f'<a href="#">{escape(example.title)}</a><br>{escape(example.description)}', "hint", rich=True)
            link.setAccessibleName(example.title)
            link.setTextInteractionFlags(
                Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
            )
            link.linkActivated.connect(lambda _, chosen=example: self.example_wanted.emit(chosen))
            column.addWidget(link)
        column.addStretch(3)
        layout = QHBoxLayout(self)
        layout.addStretch(1)
        layout.addLayout(column, 6)
        layout.addStretch(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= _LEAST_WIDTH_FOR_A_ROW
        self._buttons.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)
        super().resizeEvent(event)
