"""Sets a formula: variables in italics, with _{…}, ^{…} and \\frac{…}{…} as in TeX."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from fatigue_gui.export.type import Type
from fatigue_gui.theme import LIGHT

_TOKEN = re.compile(r"\\frac\{|[_^]\{|[{}()∫]|[^\W\d_]+(?:’s)?|[^_^\\{}()∫\w]+|\d+")


@dataclass(frozen=True)
class Box:
    """`draw` takes the start of the baseline."""

    width: float
    above: float
    below: float
    draw: Callable[[QPainter, float, float], None]


def set_formula(text: str, size: int = 12) -> Box:
    return _row(_TOKEN.findall(text)[::-1], size, "")


def _word(text: str, size: int) -> Box:
    style = Type(size, italic=len(text) == 1 and text.isalpha() and text != "Φ")
    width = style.width(text) + 0.06 * size * style.italic
    return Box(width, 0.85 * size, 0.25 * size, lambda painter, x, y: style.draw(painter, [text], x, y - size))


def _placed(parts: list[tuple[Box, float, float]]) -> Box:
    def draw(painter: QPainter, x: float, y: float) -> None:
        for box, right, down in parts:
            box.draw(painter, x + right, y + down)

    return Box(
        max(box.width + right for box, right, _ in parts),
        max(box.above - down for box, _, down in parts),
        max(box.below + down for box, _, down in parts),
        draw,
    )


def _row(tokens: list[str], size: int, closing: str) -> Box:
    """Takes tokens off the end of the list, up to the closing one."""
    parts, x, base_end, base = [(_word("", size), 0.0, 0.0)], 0.0, 0.0, _word("", size)
    while tokens and (token := tokens.pop()) != closing:
        if token in ("_{", "^{"):
            script = _row(tokens, max(round(0.72 * size), 7), "}")
            parts.append((script, base_end, base.below + 0.05 * size if token == "_{" else 0.42 * size - base.above))
            x = max(x, base_end + script.width)
            continue
        if token == "\\frac{":
            top = _row(tokens, size, "}")
            tokens.pop()  # The denominator's opening brace.
            base = _fraction(top, _row(tokens, size, "}"), size)
        elif token == "(":
            base = _bracketed(_row(tokens, size, ")"), size)
        else:
            base = _word(token, round(1.5 * size) if token == "∫" else size)
        parts.append((base, x, 0.0))
        x = base_end = x + base.width
    return _placed(parts)


def _fraction(top: Box, bottom: Box, size: int) -> Box:
    width, axis = max(top.width, bottom.width) + 6, -0.32 * size

    def bar(painter: QPainter, x: float, y: float) -> None:
        painter.setPen(QPen(QColor(LIGHT.text), 0.7))
        painter.drawLine(QLineF(x + 1, y + axis, x + width - 1, y + axis))

    return _placed(
        [
            (top, (width - top.width) / 2, axis - top.below - 1.5),
            (Box(width, 0, 0, bar), 0, 0),
            (bottom, (width - bottom.width) / 2, axis + bottom.above + 1.5),
        ]
    )


def _bracketed(inner: Box, size: int) -> Box:
    stretch = (inner.above + inner.below) / (1.1 * size)
    stretch = stretch if stretch > 1.8 else 1.0

    def bracket(text: str) -> Box:
        word = _word(text, size)

        def draw(painter: QPainter, x: float, y: float) -> None:
            painter.save()
            painter.translate(x, y + 0.3 * size * (stretch - 1))
            painter.scale(1, stretch)
            word.draw(painter, 0, 0)
            painter.restore()

        return Box(word.width, word.above, word.below, draw)

    left = bracket("(")
    return _placed([(left, 0, 0), (inner, left.width, 0), (bracket(")"), left.width + inner.width, 0)])
