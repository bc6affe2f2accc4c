"""Numbers as people should read them."""

import math
import re

from fatigue_core.data.language import catalogue, localisable

# A thousand times larger with one decimal mark than with the other.
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_GROUP_SPACE = "\u202f"
_TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def exact(value: float) -> str:
    """The shortest text that reads back as this value whatever the decimal mark: 1.253 becomes 1.2530."""
    text = str(int(value)) if value == int(value) and abs(value) < 1e16 else repr(float(value))
    return text + "0" if AMBIGUOUS.fullmatch(text) else text


@localisable
def with_decimal_mark(text: str) -> str:
    """Numbers written with a point, as the language writes them."""
    mark = catalogue().decimal_mark
    return text if mark == "." else _DECIMAL_POINT.sub(mark, text)


def echoed(value: float) -> str:
    """An entered value, shown so that it cannot be misread: thousands apart, no look-alike decimals."""
    if value != int(value):
        return with_decimal_mark(exact(float(f"{value:.10g}")))
    if abs(value) < 1e16:
        return f"{int(value):,}".replace(",", _GROUP_SPACE)
    return with_decimal_mark(f"{value:.10g}")


def echoed_stress(value: float) -> str:
    """Nobody types more than ten digits. Such a stress comes from converting a unit, and six are enough."""
    return echoed(value if f"{value:.10g}" == f"{value:.14g}" else float(f"{value:.6g}"))


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_TO_SUPERSCRIPT)


@localisable
def rounded(value: float, digits: int = 3) -> str:
    """A result to so many significant digits; very large and very small ones as m×10ⁿ."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    if value == 0:
        return "0"
    mantissa, exponent_text = f"{value:.{digits - 1}e}".split("e")
    exponent = int(exponent_text)
    if not -4 <= exponent < 5:
        text = power_of_ten(exponent) if float(mantissa) == 1 else f"{mantissa}×{power_of_ten(exponent)}"
    elif exponent >= 4:
        text = echoed(float(f"{mantissa}e{exponent}"))
    else:
        text = f"{value:.{max(0, digits - 1 - exponent)}f}"
    return text.replace("-", "−").replace(".", catalogue().decimal_mark)


def to_places(value: float, places: int) -> str:
    """With so many digits after the decimal mark."""
    return with_decimal_mark(f"{value:.{places}f}".replace("-", "−"))


@localisable
def brief(value: float, digits: int = 4) -> str:
    """Like `rounded`, without trailing zeros: for values that were chosen rather than estimated."""
    return re.sub(r"([.,]\d*[1-9])0+(?=×|$)|[.,]0+(?=×|$)", r"\1", rounded(value, digits))


@localisable
def percent(probability: float, digits: int = 6) -> str:
    return f"{brief(100 * probability, digits)}\u00a0%"
