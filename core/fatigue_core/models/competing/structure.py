"""Median life Nm = (sf/S)^k and F = 1 − 2^(−(N/Nm)^m) for each mode; the specimen has F = 1 − Π(1 − F_i)."""

from collections.abc import Sequence

from fatigue_core.data.messages import tr
from fatigue_core.estimation.factors import PowerLine
from fatigue_core.estimation.structure import Structure, Term

PREFIXES = ("sf_", "k_", "m_")


def mode_line(mode: str) -> PowerLine:
    return PowerLine(tuple(prefix + mode for prefix in PREFIXES), tr("{mode} line", mode=mode))


def competing_structure(modes: Sequence[str]) -> Structure:
    survives_all = dict.fromkeys(range(len(modes)), Term.SURVIVAL)
    return Structure(
        tuple(mode_line(mode) for mode in modes),
        {mode: survives_all | {index: Term.DENSITY} for index, mode in enumerate(modes)},
        (survives_all,),
    )
