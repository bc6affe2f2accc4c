"""Numbers as people type them, and as they should read them."""

import math
import re
import unicodedata

from fatigue_core.notices import InputError

_GROUP_SPACE = "\u202f"
_TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SUPERSCRIPT_RUN = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_SUFFIX_EXPONENTS = {"k": 3, "m": 6, "mio": 6, "mio.": 6, "万": 4, "g": 9}
_NUMBER = re.compile(
    r"(?P<sign>[+-]?)\s*(?:"
    r"10\s*(?:\^|\*\*)\s*(?P<bare>[+-]?\d{1,3})"
    r"|(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)\s*"
    r"(?:(?:e|[x×*·⋅]\s*10\s*(?:\^|\*\*))\s*(?P<exponent>[+-]?\d{1,3})|(?P<suffix>k|mio\.?|m|g|万))?"
    r")",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST_NUMBER = 60


def tidy(text: str) -> str:
    """Strip invisible characters and reduce every run of white space to one blank."""
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.split())


def normalised(text: str) -> str:
    """With ordinary digits, signs and blanks, and ^ for superscripts."""
    if not text.isascii():
        text = _SUPERSCRIPT_RUN.sub(lambda run: "^" + run.group(), text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    return tidy(text)


def parse_number(text: str, decimal_mark: str = ".") -> float:
    """Read 2500000, 2 500 000, 2,5e6, 2.5M or 2.5×10^6. `decimal_mark` settles only forms like 1.250."""
    if text.isascii() and text.isdigit() and len(text) <= _LONGEST_NUMBER:
        return float(text)
    match = _NUMBER.fullmatch(normalised(text)) if len(text) <= _LONGEST_NUMBER else None
    if match:
        exponent = match["bare"] or match["exponent"] or _SUFFIX_EXPONENTS.get((match["suffix"] or "").lower(), 0)
        digits = match["digits"] or "1"
        if (match["exponent"] or match["suffix"]) and _AMBIGUOUS.fullmatch(digits):
            # Nobody groups the thousands of a mantissa, but 1,250k is a possible way to write 1.25 million.
            decimal_mark = decimal_mark if (match["suffix"] or "").lower() == "k" else digits[-4]
        mantissa = _with_decimal_point(digits, decimal_mark)
        if mantissa is not None and math.isfinite(value := float(f"{match['sign']}{mantissa}e{exponent}")):
            return value
    raise InputError(f"“{text.strip()}” is not a number. Write it like 540, 2500000, 2.5e6 or 2.5M.")


def _with_decimal_point(digits: str, decimal_mark: str) -> str | None:
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not (grouped["mark"] == decimal_mark and digits.count(decimal_mark) == 1):
        return digits.replace(grouped["mark"], "")
    position = max(digits.rfind("."), digits.rfind(","))
    if position < 0:
        return digits if digits.isdigit() else None
    whole, fraction = digits[:position], digits[position + 1 :]
    if (grouped := _GROUPED.fullmatch(whole)) and grouped["mark"] != digits[position]:
        whole = whole.replace(grouped["mark"], "")
    return f"{whole}.{fraction}" if (whole + fraction).isdigit() else None


def is_ambiguous(text: str) -> bool:
    """Whether the text is a thousand times larger with one decimal mark than with the other."""
    return bool(_AMBIGUOUS.fullmatch(normalised(text)))


def decimal_mark_shown(text: str) -> str | None:
    """The decimal mark that this number proves its writer to use, if it proves one."""
    match = _NUMBER.fullmatch(normalised(text)) if len(text) <= _LONGEST_NUMBER else None
    if not match or not match["digits"] or is_ambiguous(text):
        return None
    digits = match["digits"]
    position = max(digits.rfind("."), digits.rfind(","))
    if position < 0:
        return None
    mark = digits[position]
    return mark if digits.count(mark) == 1 else {".": ",", ",": "."}[mark]


def exact(value: float) -> str:
    """The shortest text that reads back as this value whatever the decimal mark: 1.253 becomes 1.2530."""
    text = str(int(value)) if value == int(value) and abs(value) < 1e16 else repr(float(value))
    return text + "0" if _AMBIGUOUS.fullmatch(text) else text


def echoed(value: float) -> str:
    """An entered value, shown so that it cannot be misread: thousands apart, no look-alike decimals."""
    if value == int(value) and 1000 <= abs(value) < 1e16:
        return f"{int(value):,}".replace(",", _GROUP_SPACE)
    return exact(float(f"{value:.10g}"))


def echoed_stress(value: float) -> str:
    """Nobody types more than ten digits. Such a stress comes from converting a unit, and six are enough."""
    return echoed(value if f"{value:.10g}" == f"{value:.14g}" else float(f"{value:.6g}"))


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_TO_SUPERSCRIPT)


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
    return text.replace("-", "−")


def brief(value: float, digits: int = 4) -> str:
    """Like `rounded`, without trailing zeros: for values that were chosen rather than estimated."""
    return re.sub(r"(\.\d*[1-9])0+(?=×|$)|\.0+(?=×|$)", r"\1", rounded(value, digits))


def percent(probability: float, digits: int = 6) -> str:
    return f"{brief(100 * probability, digits)}\u00a0%"


def span_text(low: float | None, high: float | None, digits: int = 3) -> str:
    """An interval, of which None is an end that the data leave open."""
    if low is None:
        return "open" if high is None else f"up to {rounded(high, digits)}"
    return f"{rounded(low, digits)} or more" if high is None else f"{rounded(low, digits)} to {rounded(high, digits)}"
