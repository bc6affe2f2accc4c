"""A photograph of a fracture surface, with its scale and what was outlined on it.

Places are in pixels of the upright original, from its top left corner.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number

Point = tuple[float, float]
# What can be outlined, from the inside out, by the column that takes its size.
FEATURES = {"defect_size": tr("Defect"), "fga_size": tr("FGA"), "fisheye_size": tr("Fish-eye")}
SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
# Their print copies must leave the project file small enough to open.
MOST_PICTURES = 1000
MOST_CORNERS = 400
LONGEST_SIDE = 30_000
# In µm.
LENGTH_UNITS = {"nm": 1e-3, "µm": 1.0, "mm": 1e3}
LENGTH_RANGE = (1e-3, 1e6)
_LENGTH = re.compile(r"(.*?)\s*(nm|[µμu]m?|mm)?", re.IGNORECASE | re.DOTALL)
_SLICES = 200


@dataclass(frozen=True)
class Scale:
    """The ends of the scale bar, and its length in µm."""

    start: Point
    end: Point
    length: float

    @property
    def pixels(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def per_pixel(self) -> float:
        return self.length / self.pixels

    @property
    def labelled(self) -> tuple[float, str]:
        """The length as a microscope would write it."""
        unit = "mm" if self.length >= 1000 else "µm" if self.length >= 1 else "nm"
        return float(f"{self.length / LENGTH_UNITS[unit]:.10g}"), unit

    @property
    def text(self) -> str:
        return tr("{length:brief 6} {unit}", length=self.labelled[0], unit=self.labelled[1])

    @property
    def description(self) -> str:
        return tr("{length} = {pixels:brief} px", length=self.text, pixels=self.pixels)


def typed_length(text: str, unit: str, decimal_mark: str) -> float:
    """In µm. A unit in the text goes before `unit`."""
    match = _LENGTH.fullmatch(text.strip())
    assert match
    factor = LENGTH_UNITS.get((match[2] or unit).lower(), 1.0)
    try:
        # A letter left over would be read as a multiplier, as in 2.5M.
        length = math.nan if match[1][-1:].isalpha() else parse_number(match[1], decimal_mark) * factor
    except InputError:
        length = math.nan
    if not LENGTH_RANGE[0] <= length <= LENGTH_RANGE[1]:
        raise InputError(
            tr("“{text}” is no length. Type what the scale bar says, such as 100 µm or 0.5 mm.", text=text)
        )
    return float(f"{length:.12g}")


@dataclass(frozen=True)
class Outline:
    """A closed polygon. `path` is “x,y x,y …”: as one text, it costs nothing to write at every edit and save."""

    feature: str
    path: str

    @classmethod
    def through(cls, feature: str, points: Iterable[Point]) -> "Outline":
        corners = list(points)
        kept = corners[:: math.ceil(len(corners) / MOST_CORNERS) or 1]
        return cls(feature, " ".join(f"{round(x, 2):.7g},{round(y, 2):.7g}" for x, y in kept))

    @cached_property
    def points(self) -> list[Point]:
        return [(float(x), float(y)) for x, y in (pair.split(",") for pair in self.path.split())]

    @cached_property
    def area(self) -> float:
        """In square pixels: all that the line goes round, once.

        The shoelace formula would subtract a loop where a hand-drawn line crosses itself, and count an overlap twice.
        This sums horizontal slices by the non-zero winding rule, which is exact where the line does not cross."""
        if len(self.points) < 3:
            return 0.0
        x0, y0 = np.array(self.points).T
        x1, y1 = np.roll(x0, -1), np.roll(y0, -1)
        levels = np.unique(np.concatenate([y0, np.linspace(y0.min(), y0.max(), _SLICES)]))
        middles = (levels[1:, None] + levels[:-1, None]) / 2
        turns = (y0 < middles).astype(int) - (y1 < middles)
        crossings = np.where(turns, x0 + (middles - y0) * (x1 - x0) / np.where(y1 == y0, 1, y1 - y0), x0.max())
        order = np.argsort(crossings, axis=1)
        inside = np.cumsum(np.take_along_axis(turns, order, axis=1), axis=1)[:, :-1] != 0
        widths = (np.diff(np.take_along_axis(crossings, order, axis=1), axis=1) * inside).sum(axis=1)
        return float(widths @ np.diff(levels))


def ellipse(start: Point, end: Point, half_width: float, corners: int = 72) -> list[Point]:
    """A polygon with the area of the ellipse that has one axis from `start` to `end`."""
    first, last, step = complex(*start), complex(*end), math.tau / corners
    axis, widening = (last - first) / 2, math.sqrt(step / math.sin(step))
    across = 1j * half_width * axis / (abs(axis) or 1)
    places = (
        first + axis + widening * (axis * math.cos(n * step) + across * math.sin(n * step)) for n in range(corners)
    )
    return [(each.real, each.imag) for each in places]


@dataclass(frozen=True)
class Picture:
    """`digest` is the SHA-256 of the original file, and `name` the name that it came with."""

    digest: str
    name: str
    width: int
    height: int
    scale: Scale | None = None
    outlines: tuple[Outline, ...] = ()
    # A JPEG at the size that print needs, in Base64 as the project file holds it. Empty if it is lost.
    print_copy: bytes = field(default=b"", repr=False)

    def outline_of(self, feature: str) -> Outline | None:
        return next((each for each in self.outlines if each.feature == feature), None)

    def with_outline(self, feature: str, outline: Outline | None) -> "Picture":
        """A picture has one outline of each feature at most."""
        outlines = (outline if name == feature else self.outline_of(name) for name in FEATURES)
        return replace(self, outlines=tuple(filter(None, outlines)))

    def size_of(self, feature: str) -> float | None:
        """√area in µm, to the three digits that an outline can give."""
        outline = self.outline_of(feature)
        if outline is None or self.scale is None:
            return None
        return float(f"{math.sqrt(outline.area) * self.scale.per_pixel:.3g}")
