"""Several series of one material, each at its stress ratio, as one series for the mean-stress model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fatigue_core.analysis.conversion import converted
from fatigue_core.data.load_cycle import (
    CYCLE_QUANTITIES,
    NoRatio,
    amplitude_share,
    find_ratio,
    ratio_of,
    with_own_ratios,
)
from fatigue_core.data.messages import joined, listed, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import CONDITIONS, Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.stock_phrases import FROM_SERIES
from fatigue_core.data.units import conversion_factor, scaled
from fatigue_core.models.mean_stress import MeanStress


def lacks_ratio(series: Series) -> bool:
    """Whether some specimen has neither R nor a mean stress, and the series states no R for it."""
    return any(find_ratio(each, series) is NoRatio.MISSING and not each.has("mean_stress") for each in series.specimens)


def joined_series(parts: Sequence[Series]) -> Series:
    """In the first one's unit and quantity. An own column tells from which series each specimen comes."""
    _check(parts)
    first, column = parts[0], FROM_SERIES
    # An ID that two series share would pass for a retest.
    uses = Counter(name for part in parts for name in {each.specimen for each in part.specimens})
    specimens = [
        replace(
            each,
            specimen=f"{number}-{each.specimen}" if each.specimen and uses[each.specimen] > 1 else each.specimen,
            own={**each.own, column: part.name},
            level="",
            rig_row=0,
        )
        for number, part in enumerate(parts, 1)
        for each in _as_in(first, part)
    ]
    shared = {
        name: text
        for name, text in first.conditions.items()
        if name != "stress_ratio" and all(part.conditions.get(name) == text for part in parts)
    }
    return Series(
        shared.get("material") or listed([part.name for part in parts], 3),
        tuple(specimens),
        first.unit,
        first.quantity,
        shared,
        joined(list(dict.fromkeys(part.source for part in parts))),
        any(part.simulated for part in parts),
        replace(first.analysis, other_models={}).with_model(MeanStress.id),
        own_columns={name: shown for part in parts for name, shown in part.own_columns.items()} | {column: False},
    )


def _check(parts: Sequence[Series]) -> None:
    if len(parts) < 2:
        raise InputError(tr("Joining takes two series or more. Choose another."))
    for part in parts:
        if conversion_factor(part.unit, parts[0].unit) is None or part.quantity not in CYCLE_QUANTITIES:
            raise InputError(
                tr(
                    "“{series}” holds “{quantity}”. To be joined, each series must hold amplitudes, ranges or maxima, "
                    "in units that convert. Correct that in its details.",
                    series=part.title,
                    quantity=part.stress_label,
                )
            )
        if lacks_ratio(part):
            raise InputError(tr("“{series}” has no stress ratio. Enter its R.", series=part.title))
    for condition in ("material", "temperature"):
        stated = {text.casefold(): text for part in parts if (text := part.conditions.get(condition))}
        if len(stated) > 1:
            raise InputError(
                tr(
                    "These series differ in “{condition}”: {values:quoted}. Join only tests that are alike but for "
                    "the mean stress, or correct their details.",
                    condition=CONDITIONS[condition],
                    values=list(stated.values()),
                )
            )


def _as_in(first: Series, part: Series) -> list[Specimen]:
    part = replace(part, specimens=with_own_ratios(part), analysis=Analysis())
    part = part if part.unit == first.unit else converted(part, first.unit)
    if part.quantity == first.quantity:
        return list(part.specimens)
    specimens = []
    for row, each in enumerate(part.specimens):
        ratio = ratio_of(each, part)
        if each.stress and ratio is None and "maximum" in (part.quantity, first.quantity):
            raise InputError(
                tr(
                    "The stress of {name} in “{series}” cannot be converted without a stress ratio under 1. Correct "
                    "that row.",
                    name=part.label_of(row),
                    series=part.title,
                )
            )
        factor = float(amplitude_share(part.quantity, ratio or 0) / amplitude_share(first.quantity, ratio or 0))
        specimens.append(replace(each, stress=each.stress and scaled(each.stress, factor)))
    return specimens
