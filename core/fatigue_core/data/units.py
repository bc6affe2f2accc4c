"""What the stress column of a series measures, and in which unit."""

import re

from fatigue_core.data.language import localisable
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError

NO_UNIT = "none"
MPA_PER_KGF_MM2 = 9.80665
_LBF_FT = 1.3558179483314004

# unit: (dimension, size in the dimension's base unit)
_UNITS = {
    "MPa": ("stress", 1.0),
    "Pa": ("stress", 1e-6),
    "ksi": ("stress", 6.894757293168361),
    "kgf/mm²": ("stress", MPA_PER_KGF_MM2),
    "kN": ("force", 1000.0),
    "N": ("force", 1.0),
    "N·m": ("moment", 1.0),
    "lbf·ft": ("moment", _LBF_FT),
    "%": ("ratio", 0.01),
    NO_UNIT: ("ratio", 1.0),
}
UNITS = tuple(_UNITS)
_SPELLINGS = {unit.casefold(): unit for unit in UNITS} | {
    "n/mm²": "MPa",
    "n/mm2": "MPa",
    "n/mm^2": "MPa",
    "kgf/mm2": "kgf/mm²",
    "kgf/mm^2": "kgf/mm²",
    "n/mm^-2": "MPa",
    "nmm^-2": "MPa",
    "nmm-2": "MPa",
    "kg/mm²": "kgf/mm²",
    "kg/mm2": "kgf/mm²",
    "kg/mm^2": "kgf/mm²",
    "kp/mm^2": "kgf/mm²",
    "kp/mm2": "kgf/mm²",
    "n/m^2": "Pa",
    "mm/mm": NO_UNIT,
    "m/m": NO_UNIT,
    "-": NO_UNIT,
    "мпа": "MPa",
    "кн": "kN",
    "nm": "N·m",
    **dict.fromkeys(("lbfft", "ftlbf", "lbft", "ftlb", "ftlbs"), "lbf·ft"),
}
# Units that files use and a series does not: what they are converted to, and by which factor.
_CONVERTED = {
    "gpa": ("MPa", 1e3),
    "kpa": ("MPa", 1e-3),
    "dan/mm^2": ("MPa", 10.0),
    "psi": ("ksi", 1e-3),
    "lbf": ("N", 4.4482216152605),
    "kip": ("kN", 4.4482216152605),
    "kips": ("kN", 4.4482216152605),
    "kgf": ("N", MPA_PER_KGF_MM2),
    **dict.fromkeys(("με", "μm/m", "microstrain"), ("%", 1e-4)),
    "‰": ("%", 0.1),
    "knm": ("N·m", 1e3),
    "nmm": ("N·m", 1e-3),
    "kgfm": ("N·m", MPA_PER_KGF_MM2),
    **dict.fromkeys(("lbfin", "inlbf", "lbin", "inlb", "inlbs"), ("lbf·ft", 1 / 12)),
}

# quantity: (name, symbol)
QUANTITIES = {
    "amplitude": (tr("Stress amplitude"), "Sa"),
    "range": (tr("Stress range"), "ΔS"),
    "maximum": (tr("Maximum stress"), "Smax"),  # not translated
    "load": (tr("Load"), "F"),
    "strain": (tr("Strain"), "ε"),
    "torque": (tr("Torque"), "T"),
    "moment": (tr("Moment"), "M"),
}
# The same names inside a sentence.
QUANTITY_WORDS = {
    "amplitude": tr("stress amplitude"),
    "range": tr("stress range"),
    "maximum": tr("maximum stress"),
    "load": tr("load"),
    "strain": tr("strain"),
    "torque": tr("torque"),
    "moment": tr("moment"),
}


def _spelling(text: str) -> str:
    """Without blanks, and without the sign between the factors of a product such as N·m."""
    return re.sub(r"(?<=[a-z])[-·⋅∙.*](?=[a-z])", "", "".join(text.split()).casefold())


def find_unit(text: str) -> str | None:
    return _SPELLINGS.get(_spelling(text))


def scaled_unit(text: str) -> tuple[str, float] | None:
    """The unit that values written in this one are kept in, and what to multiply them by."""
    unit = find_unit(text)
    return (unit, 1.0) if unit else _CONVERTED.get(_spelling(text))


def parse_unit(text: str) -> str:
    unit = find_unit(text)
    if unit is None:
        raise InputError(tr("“{text}” is not a unit that Gigacycle knows. Use {units:or 20}.", text=text, units=UNITS))
    return unit


def conversion_factor(source: str, target: str) -> float | None:
    """What to multiply by, or None where the two units measure different things."""
    (source_dimension, source_size), (target_dimension, target_size) = _UNITS[source], _UNITS[target]
    return source_size / target_size if source_dimension == target_dimension else None


def scaled(value: float, factor: float) -> float:
    """Without the rounding error that would turn 540 into 539.9999999999999 on the way back."""
    value *= factor
    short = float(f"{value:.10g}")
    return short if abs(short - value) < 1e-14 * abs(value) else value


def usual_quantity(unit: str) -> str:
    return {"kN": "load", "N": "load", "N·m": "moment", "lbf·ft": "moment", "%": "strain"}.get(unit, "amplitude")


@localisable
def with_unit(text: str, unit: str) -> str:
    # A no-break space keeps the unit on its number's line.
    return text if unit in (NO_UNIT, "") else f"{text}\u00a0{unit}"


@localisable
def per_unit(label: str, unit: str) -> str:
    return label if unit in (NO_UNIT, "") else f"{label} / {unit}"
