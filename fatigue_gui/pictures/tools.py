"""What the mouse draws on a picture. Places are in the original's pixels, and `reach` is a few of the screen's."""

import math
from abc import ABC, abstractmethod

from fatigue_core.data.messages import tr
from fatigue_core.data.pictures import Point, ellipse

# A scale bar is level or upright, and a hand is not. The slant would only lengthen it.
_SNAP_SLOPE = 0.1
_LEAST_STROKE = 6


class Tool(ABC):
    """`points` is the line so far. Once `is_done`, it is the result."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.is_done = False

    @property
    @abstractmethod
    def instruction(self) -> str: ...

    @abstractmethod
    def press(self, place: Point, reach: float) -> None: ...

    @abstractmethod
    def move(self, place: Point, reach: float, is_pressed: bool) -> None: ...

    @abstractmethod
    def release(self, reach: float) -> None: ...

    @property
    def line(self) -> list[Point]:
        """What to show."""
        return self.points

    def finish(self) -> None:
        """Enter, or a double click."""
        self.is_done = len(self.points) >= 3

    def step_back(self) -> None:
        self.points = []


class Bar(Tool):
    """Two ends, of which either can be dragged again."""

    def __init__(self, ends: list[Point]) -> None:
        super().__init__()
        self.points, self._before = ends, ends

    @property
    def instruction(self) -> str:
        return tr("To set the scale, drag from one end of the picture’s scale bar to the other.")

    def press(self, place: Point, reach: float) -> None:
        self._before, self.is_done = self.points, False
        ends = sorted(self.points, key=lambda end: -math.dist(end, place))
        self.points = ends if ends and math.dist(ends[-1], place) <= reach else [place, place]

    def move(self, place: Point, reach: float, is_pressed: bool) -> None:
        if is_pressed and self.points:
            (x0, y0), (x, y) = self.points[0], place
            width, height = abs(x - x0), abs(y - y0)
            self.points = [
                (x0, y0),
                (x0 if width < _SNAP_SLOPE * height else x, y0 if height < _SNAP_SLOPE * width else y),
            ]

    def release(self, reach: float) -> None:
        if self.points and math.dist(*self.points) < reach:
            self.points = self._before
        self.is_done = bool(self.points)


class Contour(Tool):
    """Clicked corners and dragged strokes, in any mixture."""

    def __init__(self) -> None:
        super().__init__()
        self._pointer: list[Point] = []
        # How many points there were before each click or stroke.
        self._steps: list[int] = []

    @property
    def instruction(self) -> str:
        if self.points:
            return tr("Finish at the first point, or with Enter. Backspace takes back a step, and Esc all.")
        return tr("Drag round its edge, or click point by point. The wheel zooms, and the right button moves.")

    @property
    def line(self) -> list[Point]:
        return self.points and self.points + self._pointer

    def press(self, place: Point, reach: float) -> None:
        has_left = any(math.dist(self.points[0], each) > reach for each in self.points)
        if len(self.points) >= 3 and has_left and math.dist(place, self.points[0]) <= reach:
            self.is_done = True
        else:
            self._steps.append(len(self.points))
            self.points.append(place)

    def move(self, place: Point, reach: float, is_pressed: bool) -> None:
        self._pointer = [place]
        if is_pressed and self.points and math.dist(place, self.points[-1]) >= reach / 2:
            self.points.append(place)

    def release(self, reach: float) -> None:
        if self._steps and len(self.points) - self._steps[-1] >= _LEAST_STROKE:
            farthest = max(math.dist(self.points[0], each) for each in self.points)
            gap = min(math.dist(self.points[-1], each) for each in self.points[: len(self.points) // 5 + 1])
            self.is_done = gap <= min(3 * reach, farthest / 3)

    def step_back(self) -> None:
        del self.points[self._steps.pop() if self._steps else 0 :]


class Oval(Tool):
    """One axis is dragged, and a click then sets the width."""

    def __init__(self) -> None:
        super().__init__()
        self._axis: list[Point] = []
        self._has_axis = False

    @property
    def instruction(self) -> str:
        if self._has_axis:
            return tr("Move the pointer until the width fits, then click.")
        return tr("Drag across it, from edge to edge, where it is longest.")

    def press(self, place: Point, reach: float) -> None:
        self.is_done = self._has_axis
        if not self._has_axis:
            self._axis = [place, place]

    def move(self, place: Point, reach: float, is_pressed: bool) -> None:
        if self._has_axis:
            start, end = (complex(*each) for each in self._axis)
            # Until the pointer leaves the axis, the circle stands.
            if (half_width := abs(((complex(*place) - start) / (end - start)).imag * abs(end - start))) > reach / 2:
                self.points = ellipse(self._axis[0], self._axis[1], half_width)
        elif is_pressed and self._axis:
            self._axis[1] = place
            self.points = ellipse(self._axis[0], place, math.dist(*self._axis) / 2)

    def release(self, reach: float) -> None:
        self._has_axis = bool(self._axis) and math.dist(*self._axis) >= reach
        if not self._has_axis:
            self.points = []

    def step_back(self) -> None:
        self.points, self._axis, self._has_axis = [], [], False
