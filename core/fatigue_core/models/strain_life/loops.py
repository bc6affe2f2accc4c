"""Each specimen's stable loop, checked for the slips that these numbers invite."""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.load_cycle import amplitude_share, ratio_of
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.script_hints import option_hint
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import with_unit
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.stress_ratio import require_amplitudes

# In MPa. Metals lie between, and any of them in GPa lies under.
_MODULI = (1000.0, 1.5e6)
# No metal bears this amplitude for a hundred cycles, nor a third of it for a thousand.
_LARGE_STRAIN = 0.15
# What rounding and measuring can take off a plastic strain of zero, as a share of the total.
_NOISE = 0.05


@dataclass(frozen=True, eq=False)
class Loops:
    """Amplitudes in the sample's order: strains as fractions, stresses in the series' unit, NaN if not given."""

    modulus: float
    strain: Floats
    stress: Floats
    plastic: Floats
    # Those whose plastic strain is large enough to be fitted.
    yielding: Flags


def _sound(specimen: Specimen, column: str) -> float:
    value = getattr(specimen, column)
    return np.nan if value is None or column in specimen.faults else float(value)


def _modulus(problem: Problem, series: Series, to_mpa: float) -> float:
    modulus = problem.options["modulus"]
    if not modulus:
        text = tr(
            "The modulus E is missing, so strain cannot be split into its elastic and plastic part. Enter it: steel "
            "has about {steel}.",
            steel=with_unit(str(int(float(f"{2.1e5 / to_mpa:.2g}"))), series.unit),
        )
        raise CannotFit(joined([text, option_hint("modulus")]))
    if modulus * to_mpa < _MODULI[0]:
        raise CannotFit(
            tr(
                "A modulus of {modulus} is far too small, and looks like GPa. Enter it in {unit}, as {meant}.",
                modulus=series.level_text(modulus),
                unit=series.unit,
                meant=round(modulus * 1000 / to_mpa),
            )
        )
    if modulus * to_mpa > _MODULI[1]:
        raise CannotFit(
            tr(
                "No material has a modulus of {modulus}. Enter it in {unit}.",
                modulus=series.level_text(modulus),
                unit=series.unit,
            )
        )
    return float(modulus)


def _refuse_percent_as_fraction(series: Series) -> None:
    def is_impossible(each: Specimen) -> bool:
        cycles = each.cycles or 0
        return max(each.strain or 0, each.plastic_strain or 0) > (
            _LARGE_STRAIN / 3 if cycles > 1000 else _LARGE_STRAIN if cycles > 100 else 1
        )

    if rows := [row for row, each in enumerate(series.specimens) if not each.excluded and is_impossible(each)]:
        first = series.specimens[rows[0]]
        typed = max(first.strain or 0, first.plastic_strain or 0)
        raise CannotFit(
            tr(
                "No metal bears the strain of {names} for so long, such as {strain:%}. It looks like % taken for a "
                "fraction. Type it as {typed:brief}%, or put % in the header of the file's column.",
                names=[series.label_of(row) for row in rows],
                strain=typed,
                typed=typed,
            )
        )


def gather(problem: Problem, series: Series) -> tuple[Loops, list[Notice]]:
    """`series` is as it was entered, with its stresses."""
    rows = problem.sample.rows
    specimens = [series.specimens[row] for row in rows]
    to_mpa = require_amplitudes(series, [row for row in rows if series.specimens[row].stress])
    _refuse_percent_as_fraction(series)
    modulus = _modulus(problem, series, to_mpa)
    strain, stress, measured = (
        np.array([_sound(each, name) for each in specimens]) for name in ("strain", "stress", "plastic_strain")
    )
    stress = stress * amplitude_share(series.quantity, np.array([ratio_of(each, series) or 0.0 for each in specimens]))
    if (tiny := stress / modulus > 10 * strain).any():
        raise CannotFit(
            tr(
                "The strain of {names} is under a tenth of stress over modulus, and looks like a fraction typed as %. "
                "Type 0.4 for 0.4 %, and check the modulus.",
                names=problem.names(tiny),
            )
        )
    plastic, least = np.where(np.isnan(measured), strain - stress / modulus, measured), problem.options["least_plastic"]
    negative, over = plastic < -_NOISE * strain, plastic > strain
    yielding = (plastic >= least) & (plastic > 0) & ~over
    small, notices = np.isfinite(plastic) & ~(yielding | negative | over), []
    if np.isnan(stress).any():
        text = tr(
            "No stress amplitude is given for {names}, so the constants that need one leave them out. Enter that of "
            "the stable or half-life loop.",
            names=problem.names(np.isnan(stress)),
        )
        notices.append(Notice("no_stress", text))
    if negative.any():
        text = tr(
            "Specimens whose plastic strain comes out below zero: {names}. Stress over modulus exceeds their strain, "
            "so they are left out of ε′f, c, K′ and n′. Check the modulus, and that the stresses are amplitudes.",
            names=problem.names(negative),
        )
        notices.append(Notice("negative_plastic_strain", text))
    if over.any():
        text = tr(
            "Specimens whose plastic strain exceeds the total: {names}. They are left out of ε′f, c, K′ and n′. Check "
            "both strains.",
            names=problem.names(over),
        )
        notices.append(Notice("plastic_over_total", text))
    if small.any():
        text = tr(
            "Specimens whose plastic strain is not over {least:%}: {names}. So little is mostly measuring error, and "
            "is left out of ε′f, c, K′ and n′.",
            names=problem.names(small),
            least=least,
        )
        notices.append(Notice("small_plastic_strain", text, warning=False))
    return Loops(modulus, strain, stress, plastic, yielding), notices
