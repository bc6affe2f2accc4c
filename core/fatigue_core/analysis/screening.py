"""Checks on a series that hold whatever the model."""

from collections.abc import Callable
from statistics import median

import numpy as np

from fatigue_core.data.formatting import brief
from fatigue_core.data.messages import counted, listed
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor

# Fatigue strengths of real materials, from foams to drawn wire.
_PLAUSIBLE_MPA = (0.05, 5000.0)
_MOST_ROWS_NAMED = 5


def screen(series: Series, sample: Sample, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    return [
        *_left_out(series, can_use),
        *_implausible_stress(series, sample),
        *_swapped_outcomes(sample),
        *_mixed_ratios(series, sample),
        *_odd_counts(series, sample),
    ]


def _left_out(series: Series, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    excluded, running, unusable, flawed = [], [], [], []
    for row, specimen in enumerate(series.specimens):
        if specimen.excluded:
            excluded.append(f"{series.label_of(row)} ({specimen.excluded})")
        elif specimen.is_running:
            running.append(series.label_of(row))
        elif not can_use(specimen):
            unusable.append(f"{series.label_of(row)} ({specimen.problem})")
        elif specimen.faults and not specimen.problem:
            flawed.append(f"{series.label_of(row)} ({next(iter(specimen.faults.values()))})")
    notices = []
    if unusable:
        text = f"The fit leaves out {counted(len(unusable), 'row')}: {listed(unusable, _MOST_ROWS_NAMED)}."
        notices.append(Notice("rows_left_out", text))
    if running:
        notices.append(Notice("running", f"Without an outcome yet, and not fitted: {listed(running)}.", warning=False))
    if flawed:
        notices.append(Notice("bad_cells", f"Some entries cannot be used: {listed(flawed, _MOST_ROWS_NAMED)}."))
    if excluded:
        text = f"Excluded from the fit: {listed(excluded, _MOST_ROWS_NAMED)}."
        notices.append(Notice("excluded", text, warning=False))
    return notices


def _implausible_stress(series: Series, sample: Sample) -> list[Notice]:
    to_mpa = conversion_factor(series.unit, "MPa")
    if to_mpa is None or not len(sample):
        return []
    lowest, highest = 10 ** float(sample.x[0]), 10 ** float(sample.x[-1])
    if highest * to_mpa > _PLAUSIBLE_MPA[1]:
        fault = f"No material bears {series.level_text(highest)} in fatigue"
    elif lowest * to_mpa < _PLAUSIBLE_MPA[0] or highest * to_mpa <= 1:
        fault = f"{series.level_text(lowest)} is too small for a fatigue stress"
    else:
        return []
    text = f"{fault}, so these values cannot all be {series.unit}. Check them, or change the unit of the series."
    return [Notice("implausible_stress", text)]


def _swapped_outcomes(sample: Sample) -> list[Notice]:
    failed = sample.failed
    if min(sample.failures, sample.runouts) < 2:
        return []
    stopped_sooner = median(sample.y[~failed].tolist()) < median(sample.y[failed].tolist()) - 0.3
    # Real run-outs share one count, and sit at the lower stresses.
    failures_tie = np.count_nonzero(sample.y[failed] > sample.y.max() - 1e-3) >= 2
    if stopped_sooner and (failures_tie or median(sample.x[~failed]) > median(sample.x[failed])):
        text = (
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
        text = f"Entered as a failure at exactly the run-out count: {listed(tied)}. Check whether the > is missing."
        notices.append(Notice("failure_at_limit", text))
    if short := [series.label_of(row) for row, cycles in failures.items() if cycles < 100 and cycles % 1]:
        text = f"The life of {listed(short)} is under 100 and not whole. Check whether thousands were meant."
        notices.append(Notice("fractional_life", text))
    return notices


def _mixed_ratios(series: Series, sample: Sample) -> list[Notice]:
    ratios = sorted({ratio for row in sample.rows if (ratio := series.specimens[row].stress_ratio) is not None})
    if not ratios or ratios[-1] - ratios[0] < 0.1:
        return []
    text = (
        f"The stress ratio runs from {brief(ratios[0])} to {brief(ratios[-1])}, and one curve is fitted to all. "
        "Make a series for each ratio."
    )
    return [Notice("mixed_ratios", text)]
