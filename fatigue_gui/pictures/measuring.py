"""The steps of measuring on a picture: a column of tools, and a line above the picture that says what to do next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLineEdit, QPushButton, QToolButton, QWidget

from fatigue_core.analysis.screening import doubt_about_sizes
from fatigue_core.data.formatting import echoed
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import FEATURES, LENGTH_UNITS, Outline, Picture, Scale, typed_length
from fatigue_core.data.specimens import Specimen
from fatigue_core.presentation.photographs import size_text
from fatigue_core.project.pictures import edits
from fatigue_gui.pictures.canvas import Canvas
from fatigue_gui.pictures.marks import COLOURS, SCALE
from fatigue_gui.pictures.tools import Bar, Contour, Oval
from fatigue_gui.typed import typed_mark
from fatigue_gui.widgets import ChoiceBox, label

_TIPS = {
    SCALE: tr("Drag along the scale bar, and type its length."),
    "defect_size": tr("The inclusion or pore at which the crack began."),
    "fga_size": tr("The fine granular area, with the defect inside it."),
    "fisheye_size": tr("The fish-eye, with all that lies inside it."),
}
_EDITS = {
    "defect_size": tr("outline of the defect"),
    "fga_size": tr("outline of the FGA"),
    "fisheye_size": tr("outline of the fish-eye"),
}


class Measuring(QObject):
    # The name of an edit, and the specimen after it.
    edited = Signal(str, object)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._specimen, self._at = Specimen(), 0
        self._offers: list[Scale] = []
        self._latest: Scale | None = None
        self._kind = ""
        self.bar, self.panel = QFrame(), QWidget()
        self._build_bar()
        self._build_panel()
        canvas.drawn.connect(self._follow_tool)

    def _build_bar(self) -> None:
        self.instruction, self.length = label(), QLineEdit()
        self.length.setAccessibleName(tr("Length of the scale bar"))
        self.length.setFixedWidth(80)
        self.length.returnPressed.connect(self._set_scale)
        self.unit = ChoiceBox(tr("Unit"), {name: name for name in LENGTH_UNITS})
        self.unit.setFixedWidth(64)
        self.unit.show_value("µm")
        self.confirm = _button(tr("Set"), self._set_scale)
        self.offered = ChoiceBox(tr("Scale bar"), {})
        self.offered.setFixedWidth(170)
        self.offered.activated.connect(self._refresh)
        self.take = _button(tr("Use this scale"), lambda: self._use_scale(self._offers[self.offered.currentIndex()]))
        # The picture must not move under the pointer when the line changes.
        self.bar.setFixedHeight(36)
        layout = QHBoxLayout(self.bar)
        layout.setContentsMargins(8, 0, 6, 0)
        layout.addWidget(self.instruction, 1)
        for widget in (self.length, self.unit, self.confirm, self.offered, self.take):
            layout.addWidget(widget)

    def _build_panel(self) -> None:
        self.buttons = {
            kind: _button(title, partial(self._toggle, kind))
            for kind, title in {SCALE: tr("Set scale"), **FEATURES}.items()
        }
        self.values = {kind: label() for kind in self.buttons}
        self.removers = {feature: QToolButton(autoRaise=True) for feature in FEATURES}
        for kind, button in self.buttons.items():
            swatch = QPixmap(10, 10)
            swatch.fill(QColor(COLOURS[kind]))
            button.setIcon(QIcon(swatch))
            button.setCheckable(True)
            button.setToolTip(_TIPS[kind])
            button.setProperty("role", "tool")
        self.shape = ChoiceBox(tr("Shape"), {"contour": tr("Freehand or points"), "oval": tr("Ellipse")})
        self.shape.chosen.connect(lambda: self._choose(self._kind))
        grid = QGridLayout(self.panel)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        grid.addWidget(label(tr("1  Scale"), "heading"), 0, 0, 1, 3)
        grid.addWidget(self.buttons[SCALE], 1, 0)
        grid.addWidget(self.values[SCALE], 1, 1, 1, 2)
        grid.setRowMinimumHeight(2, 6)
        grid.addWidget(label(tr("2  Outline, for √area"), "heading"), 3, 0, 1, 3)
        for line, (feature, remover) in enumerate(self.removers.items(), 4):
            remover.setText("×")
            remover.setToolTip(tr("Remove the outline, and the size that came from it"))
            remover.setAccessibleName(remover.toolTip())
            remover.clicked.connect(partial(self._remove, feature))
            for column, widget in enumerate((self.buttons[feature], self.values[feature], remover)):
                grid.addWidget(widget, line, column)
        grid.addWidget(self.shape, 7, 0, 1, 3)
        grid.setRowStretch(8, 1)

    @property
    def _picture(self) -> Picture | None:
        return self._specimen.pictures[self._at] if self._specimen.pictures else None

    def show_picture(self, specimen: Specimen, at: int, offers: list[Scale], is_other: bool) -> None:
        """`is_other` says that it is not the one shown before."""
        before, self._specimen, self._at = self._picture, specimen, at
        offers = sorted(offers, key=lambda each: each != self._latest)
        if offers != self._offers:
            self._offers = offers
            self.offered.clear()
            self.offered.addItems([each.description for each in offers])
        if is_other or before != self._picture:
            self._choose("")
        self._refresh()

    def cancel(self) -> bool:
        """Whether there was anything to give up."""
        tool, picture = self._canvas.tool, self._picture
        if tool is None or picture is None or not (tool.points or picture.scale):
            return False
        self._choose(self._kind if tool.points and self._kind != SCALE else "")
        return True

    def _toggle(self, kind: str) -> None:
        self._choose("" if kind == self._kind else kind)

    def _choose(self, kind: str) -> None:
        picture = self._picture
        scale = picture.scale if picture else None
        self._kind = "" if picture is None else kind if scale else SCALE
        if self._kind == SCALE:
            self._canvas.use(Bar([scale.start, scale.end] if scale else []), SCALE)
            number, unit = scale.labelled if scale else (None, "µm")
            self.length.setText(echoed(number) if number else "")
            self.unit.show_value(unit)
        elif self._kind:
            self._canvas.use(Oval() if self.shape.currentData() == "oval" else Contour(), kind)
        else:
            self._canvas.use(None)
        self._canvas.setFocus()
        self._refresh()

    def _refresh(self) -> None:
        picture, tool = self._picture, self._canvas.tool
        scale = picture.scale if picture else None
        asks_length = isinstance(tool, Bar) and bool(tool.points)
        offers = bool(picture and self._offers and not scale and not asks_length)
        self._canvas.proposal = self._offers[self.offered.currentIndex()] if offers else None
        self._canvas.update()
        for widget in (self.length, self.unit, self.confirm):
            widget.setVisible(asks_length)
        self.offered.setVisible(offers and len(self._offers) > 1)
        self.take.setVisible(offers)
        if asks_length:
            self._say(tr("Drag either end until the line fits the scale bar, and type the bar’s length:"))
        elif offers:
            question = tr(
                "Does the scale bar say {length}, and end where the green line does? If not, drag along the bar.",
                length=self._offers[self.offered.currentIndex()].text,
            )
            self._say(question)
        elif not tool and (doubt := doubt_about_sizes(self._specimen)):
            self._say(doubt, is_fault=True)
        elif tool or picture:
            self._say(tool.instruction if tool else tr("Choose what to outline. The wheel zooms, and dragging moves."))
        else:
            self._say("")
        for kind, button in self.buttons.items():
            button.setChecked(kind == self._kind)
            button.setEnabled(bool(picture if kind == SCALE else scale))
        self.shape.setEnabled(bool(scale))
        self.values[SCALE].setText(tr("{size} µm per pixel", size=scale.per_pixel) if scale else "")
        for feature, remover in self.removers.items():
            size, listed = size_text(self._specimen, picture, feature) if picture else "", self._specimen.shown(feature)
            self.values[feature].setText(size or (listed and tr("{size} µm in the table", size=listed)))
            self.values[feature].setEnabled(bool(size))
            remover.setVisible(bool(size))

    def _say(self, text: str, is_fault: bool = False) -> None:
        self.instruction.setText(text)
        self.bar.setProperty("role", "warning" if is_fault else "banner" if self._canvas.tool else "")
        self.bar.style().polish(self.bar)
        self.bar.update()

    def _follow_tool(self) -> None:
        tool, kind = self._canvas.tool, self._kind
        self._refresh()
        if tool and tool.is_done and kind == SCALE:
            self.length.setFocus()
            self.length.selectAll()
        elif tool and tool.is_done:
            try:
                specimen = edits.with_outline(self._specimen, self._at, Outline.through(kind, tool.points))
            except InputError as error:
                self._choose(kind)
                self._say(error.args[0], is_fault=True)
            else:
                self._choose("")
                self.edited.emit(_EDITS[kind], specimen)

    def _set_scale(self) -> None:
        assert self._canvas.tool
        text = self.length.text()
        start, end = ((round(x, 2), round(y, 2)) for x, y in self._canvas.tool.points)
        try:
            self._use_scale(Scale(start, end, typed_length(text, self.unit.currentData(), typed_mark(text))))
        except InputError as error:
            self._say(error.args[0], is_fault=True)

    def _use_scale(self, scale: Scale) -> None:
        self.edited.emit(tr("scale of the picture"), edits.with_scale(self._specimen, self._at, scale))
        self._latest = scale
        self._choose("")

    def _remove(self, feature: str) -> None:
        self.edited.emit(tr("removal of an outline"), edits.without_outline(self._specimen, self._at, feature))


def _button(text: str, command: Callable[[], None]) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: command())
    return button
