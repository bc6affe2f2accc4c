"""Three small published series, for examples and validation. Entries are stress:cycles, and > marks a run-out."""

from dataclasses import replace

from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen

_DATABASE = "as extracted for the weld fatigue database of Deng et al. (2025)."  # not translated
_AL_5086 = {
    -1.0: """
    129.5:103776 129.5:110877 129.5:129982 119:270373 109:257996 98:322804 99.5:383064 119.5:323617 109:521870
    109:711916 98:641060 89:1182441 89.5:>11397194
    """,
    0.1: """
    89.5:46252 89.5:63641 74.5:132466 74:170662 74.5:220045 59:819589 59:1046865 50:3031727 50:>11095015
    """,
    0.5: """
    67.5:60519 67:88032 66.5:117713 60:121867 60:166115 59.5:314495 51:315538 51.5:346769 51:603270 44.5:595889
    44:926098 45:1130853 33.5:4573484 34:>10270995
    """,
}
_CRUCIFORM = """
    320:44600 321:52900 283:64400 281:68800 281:76000 284:80800 241:95300 241:106000 241:113000 240:149000
    201:139000 201:193000 201:213000 201:241000 166:331000 153:413000 160:569000 119:987000 121:1090000
    119:1220000 120:1300000 119:1440000 118:1630000 100:1300000 100:1530000 100:2140000 100:2620000 80:3340000
    79:3650000 79:5610000 80:9860000 59:10200000 81:19800000 60:23600000 60:27700000 60:31100000 59:34700000
    59:37900000
"""
# Strain amplitude, stress amplitude in MPa, reversals.
_SAE_1137 = (
    (0.009, 553.0, 4234),
    (0.007, 522.0, 7398),
    (0.005, 464.0, 14768),
    (0.003, 405.0, 77104),
    (0.002, 350.0, 437498),
    (0.00175, 319.0, 3327958),
)


def _numbered(specimens: list[Specimen]) -> tuple[Specimen, ...]:
    return tuple(replace(each, specimen=str(number)) for number, each in enumerate(specimens, 1))


def _results(text: str, ratio: float | None = None) -> list[Specimen]:
    pairs = (entry.split(":") for entry in text.split())
    return [Specimen("", float(stress), stress_ratio=ratio).with_text("cycles", cycles) for stress, cycles in pairs]


def al_5086() -> Series:
    return Series(
        "5086-H321",
        _numbered([each for ratio, text in _AL_5086.items() for each in _results(text, ratio)]),
        conditions={"material": "5086-H321 aluminium, friction stir welded"},  # not translated
        source=f"Jaisawal, Gaur and Ahmed, doi 10.1016/j.ijfatigue.2023.107712, {_DATABASE}",  # not translated
        analysis=Analysis("mean-stress", reference_cycles=1e6),
    )


def cruciform() -> Series:
    return Series(
        "Cruciform joints",  # not translated
        _numbered(_results(_CRUCIFORM)),
        quantity="range",
        conditions={"material": "SM50B steel", "stress_ratio": "0"},  # not translated
        source=f"Hidaka, Noda, Sano et al., doi 10.2355/tetsutohagane.TETSU-2018-158, {_DATABASE}",  # not translated
        analysis=Analysis("weld", reference_cycles=2e6),
    )


def sae_1137() -> Series:
    return Series(
        "SAE 1137",
        _numbered([Specimen("", stress, reversals / 2, strain=strain) for strain, stress, reversals in _SAE_1137]),
        conditions={"material": "SAE 1137 steel"},  # not translated
        source="Williams, Lee and Rilly, Int. J. Fatigue 25 (2003), as in dfieser/lcf-strain-life.",  # not translated
        analysis=Analysis("strain-life", {"modulus": "208000"}, reference_cycles=1e4),
    )
