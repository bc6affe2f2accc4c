"""An axis that shows log10 coordinates in the user's numbers. pyqtgraph's own log mode misplaces most items."""

from typing import Any

import pyqtgraph as pg

from fatigue_core.presentation.figure import Axis
from fatigue_gui.plots.scales import ticks


class FigureAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=4)
        self.axis = Axis("")
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickTextOffset=5, maxTextLevel=0)

    def boundingRect(self) -> Any:
        # Labels outside this are dropped, and those at the very ends are often whole decades.
        return super().boundingRect().adjusted(-20, -8, 20, 8)

    def show_axis(self, axis: Axis) -> None:
        if (axis.scale, axis.ticks) != (self.axis.scale, self.axis.ticks):
            self.picture = None
            self.update()
        self.axis = axis

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = size / (44 if self.orientation == "left" else 70)
        self._labels, minor = ticks(self.axis, low, high, room)
        return [(1.0, list(self._labels)), (0.1, minor)]

    def tickStrings(self, values: list[float], _scale: Any, _spacing: Any) -> list[str]:
        return [self._labels.get(value, "") for value in values]
