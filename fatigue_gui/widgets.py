"""Small widgets and helpers that several parts of the window use."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from html import escape

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFrame,
    QLabel,
    QLineEdit,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QTabBar,
    QToolButton,
    QWidget,
)

from fatigue_core.data.messages import tr

_ARROW_ROOM, _TEXT_MARGINS = 30, 10
_SELECTABLE = Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.LinksAccessibleByMouse


def tooltip(text: str) -> str:
    """Qt would take a user's <b> in a tooltip for markup."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def menu_text(text: str) -> str:
    """Qt would take a user's & for a shortcut mark."""
    return text.replace("&", "&&")


def link(target: str, text: str) -> str:
    """Markup that stays on one line where it can."""
    return f'<a href="{target}">{escape(text).replace(" ", "&nbsp;") if len(text) < 30 else escape(text)}</a>'


def label(text: str = "", role: str = "", wrap: bool = True, rich: bool = False) -> QLabel:
    result = QLabel(text)
    result.setTextFormat(Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    if wrap:
        # One long word must not widen its panel.
        result.setMinimumWidth(1)
    if rich:
        result.setTextInteractionFlags(_SELECTABLE)
    return result


class Paragraph(QLabel):
    """Rich text for a panel that changes with every fit. A QLabel sets its text anew each time a layout asks."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.setTextInteractionFlags(_SELECTABLE)
        self._heights: dict[int, int] = {}

    def setText(self, text: str) -> None:
        # Qt's HTML takes the narrow space between thousands for a blank, and would break a number there.
        if (text := text.replace("\u202f", "\u00a0")) != self.text():
            self._heights.clear()
            super().setText(text)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.StyleChange):
            self._heights = {}
        super().changeEvent(event)

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            self._heights[width] = super().heightForWidth(width)
        return self._heights[width]

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        """The panel gives the width, and the height follows from it."""
        return QSize(1, self.fontMetrics().height())


class ChoiceBox(QComboBox):
    """Chooses among values by their plain names. `chosen` fires only for the user's own choices."""

    chosen = Signal(str)

    def __init__(self, name: str, choices: Mapping[str, str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(16)
        for value, text in choices.items():
            self.addItem(text, value)
        self.activated.connect(lambda: self.chosen.emit(self.currentData()))

    def show_value(self, value: str) -> None:
        self.setCurrentIndex(self.findData(value))

    def needed_width(self) -> int:
        """To show the current choice whole."""
        return self.fontMetrics().horizontalAdvance(self.currentText()) + _ARROW_ROOM

    def offer(self, row: int, wanted: bool) -> None:
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        model.item(row).setEnabled(wanted)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a panel must not change a method on the way.
        event.ignore()


class EntryBox(QLineEdit):
    """A text field that reports a finished edit once, and is not overwritten while being edited."""

    entered = Signal(str)

    def __init__(self, name: str, placeholder: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.editingFinished.connect(self._finish)

    def needed_width(self) -> int:
        return self.fontMetrics().horizontalAdvance(self.text() or self.placeholderText()) + _TEXT_MARGINS

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def show_value(self, text: str) -> None:
        if not self.isModified():
            self.setText(text)


def facts_in_a_row(facts: Iterable[tuple[str, str]]) -> str:
    """Rich text of names with bold values, which wraps only between them."""
    return "&nbsp;&nbsp; ".join(f"{name} <b>{escape(text)}</b>".replace(" ", "&nbsp;") for name, text in facts)


class TabList(QToolButton):
    """Lists the tabs of a bar that is too narrow to show them all."""

    def __init__(self, tabs: QTabBar, tip: str) -> None:
        super().__init__()
        self._tabs, self._menu = tabs, QMenu(self)
        self.setText(tr("All"))
        self.setToolTip(tip)
        self.setAutoRaise(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setMenu(self._menu)
        self._menu.aboutToShow.connect(self._fill)
        self.hide()
        tabs.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.setVisible(self._tabs.sizeHint().width() > self._tabs.width())
        return False

    def _fill(self) -> None:
        self._menu.clear()
        for index in range(self._tabs.count()):
            self._menu.addAction(self._tabs.tabText(index), partial(self._tabs.setCurrentIndex, index))


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


def size_within_screen(dialog: QWidget, width: int, height: int) -> None:
    room = dialog.screen().availableGeometry()
    dialog.resize(min(room.width() - 30, width), min(room.height() - 50, height))


def text_field(name: str, text: str) -> QLineEdit:
    field = QLineEdit(text)
    field.setAccessibleName(name)
    field.setCursorPosition(0)
    return field


def disclosure(text: str) -> QToolButton:
    """Opens and closes what stands under it."""
    button = QToolButton()
    button.setText(text)
    button.setCheckable(True)
    button.setProperty("role", "disclosure")
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setArrowType(Qt.ArrowType.RightArrow)
    button.toggled.connect(
        lambda down: button.setArrowType(Qt.ArrowType.DownArrow if down else Qt.ArrowType.RightArrow)
    )
    return button
