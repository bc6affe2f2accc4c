"""Numbers as people type them."""

import math
import re
import unicodedata

from fatigue_core.data.formatting import AMBIGUOUS
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError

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
_LONGEST_NUMBER = 60
# Most numbers are of this form, which reads the same with either decimal mark.
_PLAIN = re.compile(r"\d{1,20}(?:\.(?:\d{1,2}|\d{4,20}))?(?:[eE][-+]?\d\d?)?", re.ASCII)


def tidy(text: str) -> str:
    """Strip invisible characters and reduce every run of white space to one blank."""
    if not text.isascii():
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.split())


def normalised(text: str) -> str:
    """With ordinary digits, signs and blanks, and ^ for superscripts."""
    if not text.isascii():
        text = _SUPERSCRIPT_RUN.sub(lambda run: "^" + run.group(), text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'")
    return tidy(text)


def parse_number(text: str, decimal_mark: str = ".") -> float:
    """Read 2500000, 2 500 000, 2,5e6, 2.5M or 2.5×10^6. `decimal_mark` settles only forms like 1.250."""
    if _PLAIN.fullmatch(text):
        return float(text)
    match = _NUMBER.fullmatch(normalised(text)) if len(text) <= _LONGEST_NUMBER else None
    if match:
        exponent = match["bare"] or match["exponent"] or _SUFFIX_EXPONENTS.get((match["suffix"] or "").lower(), 0)
        digits = match["digits"] or "1"
        if (match["exponent"] or match["suffix"]) and AMBIGUOUS.fullmatch(digits):
            # Nobody groups the thousands of a mantissa, but 1,250k is a possible way to write 1.25 million.
            decimal_mark = decimal_mark if (match["suffix"] or "").lower() == "k" else digits[-4]
        mantissa = _with_decimal_point(digits, decimal_mark)
        if mantissa is not None and math.isfinite(value := float(f"{match['sign']}{mantissa}e{exponent}")):
            return value
    raise InputError(tr("“{text}” is not a number. Write it like 540, 2500000, 2.5e6 or 2.5M.", text=text.strip()))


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
    return bool(AMBIGUOUS.fullmatch(normalised(text)))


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
