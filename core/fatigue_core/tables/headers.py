"""What the text over a column says: its role, its unit and its multiplier."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from fatigue_core.data.numerals import normalised, tidy
from fatigue_core.data.specimens import COLUMNS, MAIN_COLUMNS
from fatigue_core.data.units import NO_UNIT, conversion_factor, scaled_unit
from fatigue_core.tables.outcome_words import outcome_in
from fatigue_core.tables.rows import starts_as_number
from fatigue_core.tables.vocabulary import bare, look_up, mentioned, words_of

# "runout" and "failed" say what a mark in the column means; under "outcome" the cells or the data must tell.
OUTCOME_ROLES = ("runout", "failed", "outcome")
ROLES = (*COLUMNS, "failed", "outcome", "valid", "count", "series", "unit", "retest")

# How the table that we write begins. Its other headers are taken as they stand, too.
OWN_HEADER = (*MAIN_COLUMNS, "series", "unit")

_BRACKETS = re.compile(r"[(\[{【]([^)\]}】]*)[)\]}】]?")
_POWER = re.compile(r"(?<![\d.,])(?:10 ?(?:\^|\*\*|e) ?\(?([-+]?\d+)\)?|1?(?<![^\W\dx])e([-+]?\d+))", re.IGNORECASE)
# 106 is 10⁶ that lost its superscript.
_FLAT_POWER = re.compile(r"(?:[x×*·/(\[]|in) ?10(-?[3-9])(?!\d)|(?<!\d)10([3-9])(?= ?[^\W\d])", re.IGNORECASE)
_ZEROS = re.compile(r"(?<![\d.,])(?:1((?:[.,' ]?000)+)|'(000))s?(?!\d)")
_LOGARITHM = re.compile(r"(?<![^\W\d_])(log ?_?10|log_?e(?![a-z])|log|lg|ln)(?:(?![a-z])|(?=nf?\b|s\b))", re.IGNORECASE)
_CONDITION = re.compile(
    r"\b(?:R|Kt|T) ?= ?[-+]?[\d.,]+|√ ?area|(?:half|mid)[-_ ]?life|(?<=at )Nf? ?/ ?2", re.IGNORECASE
)
_CURVE = re.compile(r"^S[-/_ ]?N(?=[-_ ]*(?:curve|no|nr|number|id|#)(?![a-z]))", re.IGNORECASE)
_STRAIN_SYMBOL = re.compile(r"(?:δ|d|delta)?(?:ε|epsilon|eps)(?P<index>[aeptl]{0,4}|amp|max|a?tot)2?")
_HALF = re.compile(r"(?<![\d^]) ?/ ?2(?!\d)")
_DEGREES = {"c": "°C", "degc": "°C", "oc": "°C", "celsius": "°C", "k": "K", "kelvin": "K"}
_DEGREES |= {"f": "°F", "degf": "°F", "fahrenheit": "°F", "deg": "", "degrees": "", "grad": "", "с": "°C"}
_UNIT_WORD = re.compile(
    r"(?:(?:k?N|daN|kgf?|kp|mm|µm|μm|m)(?: ?[/·⋅∙*] ?|[ .-])?m?m(?:\^?\(?-?2)?"
    r"|lbf?[ ·⋅∙*.-]?(?:ft|in)|(?:ft|in)[·⋅∙*.-]?lb[fs]?|ft lb[fs]?)(?![^\W\d_])|[%‰]|[^\W\d_]+",
    re.IGNORECASE,
)
_FACTORS = {
    **{name: {"μm": 1.0, "mm": 1e3} for name, column in COLUMNS.items() if column.unit == "µm"},
    "frequency": {"hz": 1.0, "khz": 1e3},
    "hardness": {"hv": 1.0},
}
_OTHER_UNITS = re.compile(r"\b(hrc|hrb|hbw?|rockwell|brinell|gpa|rpm|cpm|nm)\b|m\^?2|1/min", re.IGNORECASE)
_TIME = re.compile(r"\b(h|hr|hrs|hours?|minutes?|sec|seconds?|days?|stunden|blocks?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """Of two headers that claim a role, the higher `rank` wins. `fault` is a part that could change the numbers
    and was not understood. Values are multiplied by `factor`, after `base` is raised to them if they are logarithms."""

    text: str = ""
    role: str = ""
    rank: int = 0
    quantity: str = ""
    unit: str = ""
    factor: float = 1.0
    base: float | None = None
    fault: str = ""
    # What the header says about all rows under it, as in "cycles, run-outs".
    outcome: str = ""
    # Amplitude, range or maximum, where the header says so.
    measure: str = ""

    @property
    def hints(self) -> dict[str, str]:
        return mentioned("hints", self.text)

    @property
    def is_symbol(self) -> bool:
        """Such as N or f, which stand for many things."""
        return self.text.isascii() and len(bare(self.text)) < 3

    @property
    def is_load(self) -> bool:
        """A force or a moment, by its unit or else its name."""
        return self.unit in ("kN", "N", "N·m", "lbf·ft") or (
            not self.unit and ("load" in self.hints or self.quantity in ("torque", "moment"))
        )

    @property
    def part_of_strain(self) -> str:
        """Plastic, elastic, total, or "" where it is not said."""
        symbol = _strain_symbol(self.text)
        index = symbol["index"] if symbol and symbol["index"] != "amp" else ""
        parts = ("plastic", "elastic", "total")
        return next((part for part in parts if part in self.hints or part[0] in index), "")


@lru_cache(maxsize=8192)
def understood(text: str, role: str | None = None) -> Header:
    """`role` is the user's choice; without one it is looked up."""
    text = tidy(text).lstrip("#% ") or tidy(text)
    rest = _CONDITION.sub(lambda match: "sqrt_area" if "√" in match.group() else " ", normalised(text[:200]))
    rest = _CURVE.sub("curve ", rest)
    base = None
    if logarithm := _LOGARITHM.search(rest):
        base = math.e if bare(logarithm.group()) in ("ln", "loge") else 10.0
        rest = rest[: logarithm.start()] + re.sub(r"^\s*\(([^)]*)\)", r" \1 ", rest[logarithm.end() :])
    rest, exponent = _without_power(rest)
    found, rank = _role(rest) if role is None else (role, 9)
    header = Header(text, found, rank, base=base)
    if found in ("stress", "mean_stress"):
        return _as_stress(header, rest, exponent)
    if found in ("strain", "plastic_strain"):
        return _as_strain(_as_stress(header, rest, exponent))
    if found == "temperature":
        return replace(header, unit=temperature_unit(rest))
    if found == "cycles":
        return _as_cycles(header, rest, exponent)
    if found in _FACTORS:
        factor = next((_FACTORS[found][word] for word in words_of(rest) if word in _FACTORS[found]), 1.0)
        other = _OTHER_UNITS.search(rest)
        return replace(header, factor=factor, fault=other.group() if other else "")
    return header


def is_header(cells: list[str]) -> bool:
    """Of a table of results."""
    roles = {understood(cell).role for cell in cells[:100] if not starts_as_number(cell)}
    return "stress" in roles and bool(roles & {"cycles", *OUTCOME_ROLES})


def is_known(text: str) -> bool:
    """Whether the text could be the second line of a header: a unit, a symbol or more of a name."""
    rest, exponent = _without_power(normalised(text))
    return exponent is not None or not _unknown_words(rest)


def _without_power(text: str) -> tuple[str, int | None]:
    for pattern in (_POWER, _ZEROS, _FLAT_POWER):
        if match := pattern.search(text):
            digits = match.group(1) or match.group(2)
            exponent = digits.count("0") if pattern is _ZEROS else max(min(int(digits), 30), -30)
            opening = match.group()[0] * (match.group()[0] in "([")
            return f"{text[: match.start()]} {opening} {text[match.end() :]}", exponent
    return text, None


def _units_in(text: str) -> list[tuple[str, float]]:
    """A bare N is a unit only after a name."""
    words = [(match.start(), match.group()) for match in _UNIT_WORD.finditer(text.replace("_", " "))]
    found = [
        scaled_unit(word) for at, word in words if word not in ("n", "nm", "Pa" * (at == 0)) and (word != "N" or at)
    ]
    return [each for each in found if each]


def _is_plain(word: str) -> bool:
    return "filler" in mentioned("hints", word) or bool(look_up("multipliers", word) or scaled_unit(word))


def _name(text: str) -> str:
    return re.split(r"/|,| in ", _BRACKETS.sub(" ", text))[0]


def _strain_symbol(text: str) -> re.Match[str] | None:
    return _STRAIN_SYMBOL.fullmatch(bare(re.split(r"/| in ", _BRACKETS.sub(" ", text))[0]))


def temperature_unit(text: str) -> str:
    return next(filter(None, map(_DEGREES.get, words_of(text)[::-1])), "°C")


def _is_temperature(text: str) -> bool:
    """That of the test, and not of a heat treatment."""
    words = words_of(text)
    name = "".join(word for word in words if word not in _DEGREES and "filler" not in mentioned("hints", word))
    in_degrees = bool(re.search("° ?[CF]", text)) or (bool(name) and any(map(_DEGREES.get, words[1:])))
    return bool(look_up("temperatures", name)) or (name in ("t", "θ", "") and in_degrees)


def _is_mean_stress(text: str) -> bool:
    if "mean" not in mentioned("hints", text) or mentioned("quantities", text).keys() - {"torque", "moment"}:
        return False
    named = set(mentioned("headers", text)) - {"unrelated"}
    of_stress = named == {"stress"} or (not named and any(unit != "%" for unit, _ in _units_in(text)))
    return of_stress and not _unknown_words(_name(text))


def _role(text: str) -> tuple[str, int]:
    name = _name(text)
    if _is_temperature(text):
        return "temperature", 2
    if _is_mean_stress(text):
        return "mean_stress", 2
    if look_up("headers", text) == "count":
        return "count", 2
    if _strain_symbol(text):
        return "stress", 2
    if look_up("headers", name) == "level" and _units_in(text[len(name) :]):
        return "stress", 1
    if role := look_up("headers", name) or look_up("symbols", name):
        # "f / Hz" is no force, and "run-out / failure" does not say what a mark means.
        if role == "stress" and {"hz", "khz"} & set(words_of(text)):
            return "frequency", 2
        if role == "failed" and " in " in text and not _BRACKETS.search(text):
            return "", 0
        beside = mentioned("headers", text[len(name) :])
        if role in OUTCOME_ROLES and beside.keys() & {"runout", "failed"} - {role}:
            return "outcome", 2
        if role in OUTCOME_ROLES and look_up("headers", text[len(name) :]) == "cycles" and "=" not in text:
            return "cycles", 1
        return ("unrelated", 1) if role in ("stress", "cycles") and "unrelated" in beside else (role, 2)
    words = words_of(name)
    symbol = look_up("symbols", words[0]) if words and (len(words[0]) > 1 or words[0] in "ns") else None
    if symbol in ("stress", "cycles") and mentioned("headers", name).keys() & {"series", "runout", "failed"}:
        return symbol or "", 1
    for part in (name, text):
        if roles := list(mentioned("headers", part)):
            both = {"runout", "failed"} <= set(roles) and roles[0] == "runout" and re.search(r"/| or ", text)
            if roles[0] == "failed" and not all(map(_may_qualify_failure, words)):
                continue
            return "outcome" if both else roles[0], 1
    for size in (2, 1):
        role = look_up("symbols", "".join(words[:size]))
        if role and all(word.isdigit() or _is_plain(word) or look_up("quantities", word) for word in words[size:]):
            return role, 1
    if any(look_up("multipliers", word) and "cyc" in word for word in words_of(text)):
        return "cycles", 1
    by_unit = any(unit != "%" for unit, _ in _units_in(text)) and not starts_as_number(text)
    return "stress" * by_unit, 0


def _may_qualify_failure(word: str) -> bool:
    """A yes under "specimen failed" is a failure; a no under "failed in grip" is no run-out."""
    about = mentioned("headers", word).keys() & {"failed", "specimen", "outcome"}
    return bool(
        about or word.isdigit() or _is_plain(word) or look_up("outcomes", word) or word in ("is", "has", "did", "or")
    )


def _unknown_words(text: str) -> list[str]:
    sections = ("headers", "symbols", "quantities", "hints", "outcomes")
    words = [word for word in _UNIT_WORD.findall(text) if not _is_plain(word)]
    return [word for word in words if not any(mentioned(section, word) for section in sections)]


def _as_stress(header: Header, text: str, exponent: int | None) -> Header:
    symbol = _strain_symbol(text)
    # The index of εpa is no unit.
    units = [each for each in _units_in(text) if not (symbol and each[0] == "Pa")]
    unit, factor = next((each for each in units if each[0] != "N"), units[0] if units else ("", 1.0))
    said = list(mentioned("quantities", text))
    if symbol:
        said = ["strain", *said, *["range"] * (symbol.string[0] in "δd"), *["amplitude"] * ("a" in symbol["index"])]
    said = ["amplitude" if each == "range" and _HALF.search(text) else each for each in said]
    measure = next((each for each in said if each in ("range", "maximum", "amplitude")), "")
    quantity = next(iter(said), "load" if "load" in mentioned("hints", text) else "")
    suspects = _unknown_words(" ".join([*_BRACKETS.findall(text), text.partition("/")[2]]))
    fault = suspects[0] if suspects and not unit else ""
    # Tables use "×10³" for values both multiplied and to be multiplied.
    if exponent is not None or len({each for each, _ in units} - {"N"}) > 1:
        fault = header.text
    outcome = _outcome(text)
    return replace(header, quantity=quantity, unit=unit, factor=factor, fault=fault, outcome=outcome, measure=measure)


def _as_strain(header: Header) -> Header:
    """As an amplitude, and as a fraction."""
    factor = header.factor * (0.01 if header.unit == "%" else 1) * (0.5 if header.measure == "range" else 1)
    return replace(header, factor=factor, fault=header.fault or header.unit * (header.unit not in ("", "%", NO_UNIT)))


def _as_cycles(header: Header, text: str, exponent: int | None) -> Header:
    # A life is never below one cycle, so N/10⁶ and N·10⁻⁶ both mean millions.
    factor = 10.0 ** abs(exponent) if exponent else float(next(iter(mentioned("multipliers", text)), "1"))
    if "百万" in text:
        factor = 1e6
    hints = mentioned("hints", text)
    suspects = (
        _TIME.findall(text) + re.findall(r"\bs\b|\d{3,}", text) + _unknown_words(" ".join(_BRACKETS.findall(text)))
    )
    return replace(
        header,
        factor=factor / 2 if "halved" in hints else factor,
        fault=suspects[0] if suspects else "",
        outcome=_outcome(text),
    )


def _outcome(text: str) -> str:
    return "runout" if "runout" in mentioned("headers", text) else ""


def multiplier_noted(note: str) -> float | None:
    """From a title or footnote such as "lives in kilocycles". A count such as "10 million cycles" is none."""
    if outcome_in(note) or not ("cycles" in mentioned("headers", note) or re.search(r"\bNf?\b", note)):
        return None
    opening = r"(?:\b(?:in|en)\b|[(\[×]|\bx|(?<![\d ])(?=\b(?:kilo|mega|k)cycles))(?=(.{0,24}))"
    for following in re.findall(opening, normalised(note), re.IGNORECASE):
        rest, exponent = _without_power(following)
        word = next(iter(words_of(rest)), "")
        if exponent in (3, 6) and re.match(r"\s*1", following):
            return 10.0 ** (exponent or 0)
        if len(word) > 2 and (factor := look_up("multipliers", word)):
            return float(factor)
    return None


@lru_cache(maxsize=1024)
def with_ending(header: Header, ending: str) -> Header | None:
    """The header as it holds for a number that has this after it. None if that could mean anything else."""
    role, own = header.role, understood(ending, header.role)
    if role in ("stress", "mean_stress", "strain", "plastic_strain"):
        if not (found := scaled_unit(ending)):
            return None
        if role == "stress":
            return replace(header, unit=found[0], factor=found[1])
        factor = conversion_factor(found[0], (header.unit or found[0]) if role == "mean_stress" else NO_UNIT)
        half = 0.5 if role != "mean_stress" and header.measure == "range" else 1
        return replace(header, factor=factor * found[1] * half) if factor else None
    if role == "temperature":
        return replace(header, unit=own.unit) if set(words_of(ending)) <= _DEGREES.keys() else None
    if role == "cycles":
        if mentioned("multipliers", ending) and is_known(ending) and not own.fault:
            return replace(
                header, factor=own.factor * (0.5 if "halved" in header.hints.keys() - own.hints.keys() else 1)
            )
        counts = look_up("headers", ending) == "cycles" or look_up("symbols", ending) == "cycles" or ending in "次回"
        harmless = counts or not re.search(r"[^\W\d⁰-⁹¹²³]", ending) or outcome_in(ending) in ("runout", "failure")
        return header if harmless else None
    is_unit = next(iter(words_of(ending)), "") in _FACTORS.get(role, ()) and not own.fault
    return replace(header, factor=own.factor) if is_unit else None


def is_time(word: str) -> bool:
    return bool(_TIME.fullmatch(word))
