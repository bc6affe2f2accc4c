"""Checks on a series that hold whatever the model."""

from collections.abc import Callable
from statistics import median

import numpy as np

from fatigue_core.data.load_cycle import CYCLE_QUANTITIES, mixed_ratios
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.script_hints import split_hint
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor
from fatigue_core.tables.splitting import temperatures_set

# Fatigue strengths of real materials, from foams to drawn wire.
_PLAUSIBLE_MPA = (0.05, 5000.0)


def screen(series: Series, sample: Sample, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    return [
        *_left_out(series, can_use),
        *_implausible_stress(series, sample),
        *_swapped_outcomes(sample),
        *_mixed_ratios(series, sample),
        *_mixed_temperatures(series, sample),
        *_fitted_retests(series, sample),
        *_odd_counts(series, sample),
    ]


def _with_reason(series: Series, row: int, reason: str) -> str:
    return tr("{specimen} ({reason})", specimen=series.label_of(row), reason=reason)


def _left_out(series: Series, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    excluded, running, unusable, flawed = [], [], [], []
    for row, specimen in enumerate(series.specimens):
        if specimen.excluded:
            excluded.append(_with_reason(series, row, specimen.shown("excluded")))
        elif specimen.is_running:
            running.append(series.label_of(row))
        elif not can_use(specimen):
            unusable.append(_with_reason(series, row, specimen.problem))
        elif specimen.faults and not specimen.problem:
            flawed.append(_with_reason(series, row, next(iter(specimen.faults.values()))))
    notices = []
    if unusable:
        text = trn(
            "The fit leaves out {count} row: {rows:5}.",
            "The fit leaves out {count} rows: {rows:5}.",
            len(unusable),
            rows=unusable,
        )
        notices.append(Notice("rows_left_out", text))
    if running:
        notices.append(
            Notice("running", tr("Without an outcome yet, and not fitted: {names}.", names=running), warning=False)
        )
    if flawed:
        notices.append(Notice("bad_cells", tr("Some entries cannot be used: {rows:5}.", rows=flawed)))
    if excluded:
        text = tr("Excluded from the fit: {rows:5}.", rows=excluded)
        notices.append(Notice("excluded", text, warning=False))
    return notices


def _implausible_stress(series: Series, sample: Sample) -> list[Notice]:
    to_mpa = conversion_factor(series.unit, "MPa")
    if to_mpa is None or not len(sample):
        return []
    lowest, highest = 10 ** float(sample.x[0]), 10 ** float(sample.x[-1])
    if highest * to_mpa > _PLAUSIBLE_MPA[1]:
        text = tr(
            "No material bears {stress} in fatigue, so these values cannot all be {unit}. Check them, or change the "
            "unit of the series.",
            stress=series.level_text(highest),
            unit=series.unit,
        )
    elif lowest * to_mpa < _PLAUSIBLE_MPA[0] or highest * to_mpa <= 1:
        text = tr(
            "{stress} is too small for a fatigue stress, so these values cannot all be {unit}. Check them, or change "
            "the unit of the series.",
            stress=series.level_text(lowest),
            unit=series.unit,
        )
    else:
        return []
    return [Notice("implausible_stress", text)]


def _swapped_outcomes(sample: Sample) -> list[Notice]:
    failed = sample.failed
    if min(sample.failures, sample.runouts) < 2:
        return []
    stopped_sooner = median(sample.y[~failed].tolist()) < median(sample.y[failed].tolist()) - 0.3
    # Real run-outs share one count, and sit at the lower stresses.
    failures_tie = np.count_nonzero(sample.y[failed] > sample.y.max() - 1e-3) >= 2
    if stopped_sooner and (failures_tie or median(sample.x[~failed]) > median(sample.x[failed])):
        text = tr(
            "Failures and run-outs look swapped: the run-outs have the shorter lives. "
            "Check the run-out column before using this result."
        )
        return [Notice("outcomes_swapped", text)]
    return []


def _odd_counts(series: Series, sample: Sample) -> list[Notice]:
    """Two common slips in typing: a forgotten >, and a thousands mark read as a decimal mark."""
    specimens, notices = series.specimens, []
    limits = (
        max((specimens[row].cycles or 0 for row in sample.rows if specimens[row].runout), default=0),
        series.runout_limit,
    )
    failures = {row: specimens[row].cycles or 0 for row in sorted(sample.rows) if not specimens[row].runout}
    if tied := [series.label_of(row) for row, cycles in failures.items() if cycles in limits]:
        text = tr(
            "Entered as a failure at exactly the run-out count: {names}. Check whether the > is missing.", names=tied
        )
        notices.append(Notice("failure_at_limit", text))
    if short := [series.label_of(row) for row, cycles in failures.items() if cycles < 100 and cycles % 1]:
        text = tr("The life of {names} is under 100 and not whole. Check whether thousands were meant.", names=short)
        notices.append(Notice("fractional_life", text))
    return notices


def _mixed_ratios(series: Series, sample: Sample) -> list[Notice]:
    """A series is tested at one stress ratio or at one mean stress, and the other then follows the stress."""
    if sample.inputs.keys() & {"stress_ratio", "mean_stress"}:
        return []
    specimens = [series.specimens[row] for row in sample.rows]
    remedy = "mean-stress" if series.quantity in CYCLE_QUANTITIES else ""
    pairs = [(each.mean_stress, each.stress) for each in specimens if each.mean_stress is not None and each.stress]
    at_one_mean = False
    if pairs:
        means, stresses = np.array(pairs).T
        shares = means / stresses
        # As much as a change of R by 0.1 makes of an alternating stress.
        varies = np.ptp(means) > 0.05 * np.median(stresses)
        at_one_mean = not varies and len(pairs) == len(specimens) and all(means)
        if varies and np.ptp(shares) > 0.05 * max(1, np.abs(shares).min()):
            text = tr(
                "The mean stress runs from {low} to {high}, and one curve is fitted to all. Use the mean-stress "
                "model, or make a series for each mean stress or ratio, with Series ▸ Split by.",
                low=series.level_text(float(means.min())),
                high=series.level_text(float(means.max())),
            )
            return [Notice("mixed_ratios", joined([text, split_hint()]), remedy_model=remedy)]
    if at_one_mean or (ratios := mixed_ratios(series, sample.rows)) is None:
        return []
    text = tr(
        "The stress ratio runs from {low:brief} to {high:brief}, and one curve is fitted to all. Use the mean-stress "
        "model, or make a series for each ratio, with Series ▸ Split by.",
        low=ratios[0],
        high=ratios[1],
    )
    return [Notice("mixed_ratios", joined([text, split_hint()]), remedy_model=remedy)]


def _mixed_temperatures(series: Series, sample: Sample) -> list[Notice]:
    settings = temperatures_set(
        [each for row in sample.rows if (each := series.specimens[row].temperature) is not None]
    )
    if len(settings) < 2:
        return []
    text = tr(
        "The temperature runs from {low:brief} °C to {high:brief} °C, and one curve is fitted to all. Make a series "
        "for each temperature, with Series ▸ Split by.",
        low=min(settings),
        high=max(settings),
    )
    return [Notice("mixed_temperatures", joined([text, split_hint()]))]


def _fitted_retests(series: Series, sample: Sample) -> list[Notice]:
    if not (names := [series.label_of(row) for row in sorted(sample.rows) if series.specimens[row].retest]):
        return []
    text = tr(
        "Fitted as new specimens, though tested again after a run-out: {names}. Having survived once, and with those "
        "cycles behind them, they may be stronger or weaker than new ones.",
        names=names,
    )
    return [Notice("retests_fitted", text)]
