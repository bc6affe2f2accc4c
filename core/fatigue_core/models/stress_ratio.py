"""The stress ratio as a model's further input, and the words for specimens that have none."""

from collections.abc import Sequence

from fatigue_core.data.load_cycle import CYCLE_QUANTITIES, NoRatio, find_ratio, ratio_of
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Input
from fatigue_core.data.series import Series
from fatigue_core.data.units import QUANTITY_WORDS, conversion_factor


def _notice(reason: NoRatio, names: list[str]) -> Notice:
    if reason is NoRatio.COMPRESSION:
        text = tr(
            "Left out, as wholly in compression (R above 1), where the formulas do not hold: {names}. Check R and the "
            "mean stress, or evaluate them as a series of their own.",
            names=names,
        )
        return Notice("in_compression", text)
    if reason is NoRatio.NO_AMPLITUDE:
        text = tr(
            "Left out, as R = 1 or a mean stress not under the maximum leaves no amplitude: {names}. Correct the "
            "value; fully reversed loading is R = −1.",
            names=names,
        )
        return Notice("no_amplitude", text)
    if reason is NoRatio.CONTRADICTION:
        text = tr(
            "Left out, as R and the mean stress contradict each other: {names}. Correct or clear one of the two, and "
            "check in the series details whether the stresses are amplitudes, ranges or maxima.",
            names=names,
        )
        return Notice("ratio_contradicted", text)
    text = tr(
        "Left out for want of a stress ratio: {names}. Enter R or the mean stress in the table, or one R for all in "
        "the series details.",
        names=names,
    )
    return Notice("input_missing", text)


def without_ratio(series: Series, rows: list[int]) -> list[Notice]:
    names: dict[NoRatio, list[str]] = {}
    for row in rows:
        if isinstance(reason := find_ratio(series.specimens[row], series), NoRatio):
            names.setdefault(NoRatio.MISSING if reason is NoRatio.UNREADABLE else reason, []).append(
                series.label_of(row)
            )
    return [_notice(*each) for each in names.items()]


RATIO = Input("stress_ratio", tr("Stress ratio R"), ratio_of, explain=without_ratio)


def require_cycle_quantity(series: Series) -> None:
    if series.quantity not in CYCLE_QUANTITIES:
        raise CannotFit(
            tr(
                "This model must know whether the values are amplitudes, ranges or maxima, and the series holds a "
                "{quantity}. Choose one of the three in the series details.",
                quantity=QUANTITY_WORDS[series.quantity],
            )
        )


def require_amplitudes(series: Series, rows: Sequence[int]) -> float:
    """That these rows' stresses can be turned into amplitudes in MPa. Gives the size of the series' unit in MPa."""
    require_cycle_quantity(series)
    if (to_mpa := conversion_factor(series.unit, "MPa")) is None:
        raise CannotFit(
            tr(
                "This model needs stresses, and {unit} is no unit of stress. Change it in the series details.",
                unit=series.unit,
            )
        )
    if series.quantity == "maximum":
        lacking = [series.label_of(row) for row in sorted(rows) if ratio_of(series.specimens[row], series) is None]
        if lacking:
            raise CannotFit(
                tr(
                    "A maximum stress gives no range without its R, and no R under 1 is clear for {names}. Enter it "
                    "in the table, or one for all in the series details.",
                    names=lacking,
                )
            )
    return to_mpa
