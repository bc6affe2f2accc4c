"""Amplitude, mean stress and stress ratio R = Smin/Smax, from whichever of them a series gives."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from functools import lru_cache

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen

# The quantities that say which part of the cycle they measure.
CYCLE_QUANTITIES = ("amplitude", "range", "maximum")
# R and a mean stress may differ by rounding: this share of the cycle's largest stress.
_ROUNDING = 0.02


class NoRatio(Enum):
    """Why a specimen has no stress ratio under 1."""

    MISSING = 1
    UNREADABLE = 2
    COMPRESSION = 3
    NO_AMPLITUDE = 4
    CONTRADICTION = 5


def amplitude_share(quantity: str, ratio: Numbers) -> Floats:
    """The amplitude over the series' stress."""
    return np.asarray((1 - ratio) / 2 if quantity == "maximum" else 0.5 if quantity == "range" else 1.0)


def mean_per_amplitude(ratio: Numbers) -> Floats:
    return np.asarray((1 + ratio) / (1 - ratio))


def amplitude_at_mean(quantity: str, stress: Numbers, mean: Numbers) -> Floats:
    return np.asarray(stress - mean if quantity == "maximum" else stress / 2 if quantity == "range" else stress)


@lru_cache(maxsize=64)
def ratio_in(text: str) -> float | None:
    """From free text such as "R = −1"."""
    with suppress(InputError):
        return parse_number(re.sub(r"^\s*R\s*[=:]?", "", text, flags=re.IGNORECASE))
    return None


def stated_ratio(series: Series) -> float | None:
    return ratio_in(series.conditions.get("stress_ratio", ""))


def _contradict(ratio: float, mean: float, amplitude: float) -> bool:
    """Compares the minimum stress by each of the two."""
    apart = abs(ratio * (mean + amplitude) - (mean - amplitude))
    return apart > _ROUNDING * (abs(mean) + amplitude) * max(1, -ratio)


def find_ratio(specimen: Specimen, series: Series) -> float | NoRatio:
    """The specimen's own R, else the one that follows from its mean stress, else that of the series."""
    if specimen.faults.keys() & {"stress_ratio", "mean_stress"}:
        return NoRatio.UNREADABLE
    ratio, mean, stress = specimen.stress_ratio, specimen.mean_stress, specimen.stress
    if mean is None or not stress or series.quantity not in CYCLE_QUANTITIES:
        ratio = stated_ratio(series) if ratio is None and mean is None else ratio
    else:
        amplitude = float(amplitude_at_mean(series.quantity, stress, mean))
        if amplitude <= 0:
            return NoRatio.NO_AMPLITUDE
        implied = (mean - amplitude) / (mean + amplitude) if mean + amplitude > 0 else math.inf
        if ratio is not None and min(ratio, implied) < 1 and _contradict(ratio, mean, amplitude):
            return NoRatio.CONTRADICTION
        ratio = implied if ratio is None else ratio
    if ratio is None:
        return NoRatio.MISSING
    return ratio if ratio < 1 else NoRatio.NO_AMPLITUDE if ratio == 1 else NoRatio.COMPRESSION


def ratio_of(specimen: Specimen, series: Series) -> float | None:
    found = find_ratio(specimen, series)
    return None if isinstance(found, NoRatio) else found


def nominal_ratio(specimen: Specimen, series: Series) -> float | None:
    """Also a typed one that no model can use."""
    return ratio_of(specimen, series) if specimen.stress_ratio is None else specimen.stress_ratio


def is_one_mean(amplitudes: Floats, ratios: Floats) -> bool:
    """Tests about one mean stress have a ratio each, and still make one S-N curve."""
    means = amplitudes * mean_per_amplitude(ratios)
    return bool(np.ptp(means) <= 2 * _ROUNDING * np.median(np.abs(means) + amplitudes))


def mixed_ratios(series: Series, rows: tuple[int, ...]) -> tuple[float, float] | None:
    """The lowest and highest R of these rows, if they were tested at neither one ratio nor one mean stress."""
    if not series.filled & {"stress_ratio", "mean_stress"}:
        return None
    specimens = [series.specimens[row] for row in rows]
    known = [(each.stress, nominal_ratio(each, series)) for each in specimens]
    stresses, ratios = np.array([each for each in known if each[1] is not None], dtype=float).reshape(-1, 2).T
    if not len(ratios) or np.ptp(ratios) < 0.1 - 1e-9:
        return None
    if ratios.max() < 1 and is_one_mean(stresses * amplitude_share(series.quantity, ratios), ratios):
        return None
    return float(ratios.min()), float(ratios.max())


def proposed_loading(series: Series) -> dict[str, float]:
    """For the next specimen, by column: the last one's R, or its mean stress if that is what was held."""
    if not series.specimens:
        return {}
    before, last = series.specimens[-2:][0], series.specimens[-1]
    holds_mean = last.mean_stress == before.mean_stress and last.stress_ratio != before.stress_ratio
    if last.mean_stress is not None and (holds_mean or last.stress_ratio is None):
        return {"mean_stress": last.mean_stress}
    return {} if last.stress_ratio is None else {"stress_ratio": last.stress_ratio}


def with_own_ratios(series: Series) -> tuple[Specimen, ...]:
    """Its specimens, with the series' R written into those that say nothing else."""
    ratio = stated_ratio(series)
    return tuple(
        each
        if ratio is None or each.has("stress_ratio") or each.has("mean_stress")
        else replace(each, stress_ratio=ratio)
        for each in series.specimens
    )
