"""Checks on a series that hold whatever the model."""

from collections.abc import Callable
from itertools import combinations
from statistics import median

import numpy as np

from fatigue_core.data.load_cycle import CYCLE_QUANTITIES, mixed_ratios
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import Notice
from fatigue_core.data.pictures import FEATURES
from fatigue_core.data.sample import Sample
from fatigue_core.data.script_hints import split_hint
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.stock_phrases import RETESTED
from fatigue_core.data.units import conversion_factor
from fatigue_core.tables.remarks import doubting_remarks
from fatigue_core.tables.splitting import temperatures_set

# Fatigue strengths of real materials, from foams to drawn wire.
_PLAUSIBLE_MPA = (0.05, 5000.0)
# A slipped digit moves a stress tenfold. No test plan leaves a gap of this factor.
_STRAY_FACTOR = 4
_USUAL_LIMITS = frozenset(digit * 10.0**power for digit in (1, 2, 3, 5) for power in range(6, 11))
_MOST_DOUBLED, _MOST_TYPED = 2, 50
# Results that may have been entered wrongly, or that do not belong together.
DOUBTFUL_DATA = ("outcomes_swapped", "implausible_stress", "stray_stress", "mixed_ratios", "mixed_temperatures")


def screen(series: Series, sample: Sample, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    return [
        *_left_out(series, can_use),
        *_implausible_stress(series, sample),
        *_stray_stress(series, sample),
        *_swapped_outcomes(sample),
        *_mixed_ratios(series, sample),
        *_mixed_temperatures(series, sample),
        *_fitted_retests(series, sample),
        *_odd_counts(series, sample),
        *_sizes_out_of_order(series, sample),
        *doubting_remarks(series, sorted(sample.rows)),
    ]


def _with_reason(series: Series, row: int, reason: str) -> str:
    return tr("{specimen} ({reason})", specimen=series.label_of(row), reason=reason)


def _left_out(series: Series, can_use: Callable[[Specimen], bool]) -> list[Notice]:
    excluded, running, unusable, flawed = [], [], [], []
    for row, specimen in enumerate(series.specimens):
        if specimen.excluded == RETESTED:
            excluded.append(tr("the retest of {specimen} after its run-out", specimen=series.label_of(row)))
        elif specimen.excluded:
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


def _stray_stress(series: Series, sample: Sample) -> list[Notice]:
    """One specimen that lies farther from all others than they do from each other."""
    for index, others in ((0, sample.x[1:]), (-1, sample.x[:-1])) if len(sample) > 3 else ():
        if np.abs(others - sample.x[index]).min() > max(np.log10(_STRAY_FACTOR), np.ptp(others)):
            text = tr(
                "Specimen {name} is entered at {stress}, far from all the others. Check it for a slipped digit.",
                name=series.label_of(sample.rows[index]),
                stress=series.level_text(series.specimens[sample.rows[index]].stress or 0),
            )
            return [Notice("stray_stress", text)]
    return []


def doubled_results(series: Series) -> list[Notice]:
    """Failures that may have been typed twice. Many equal ones come from rounding, or from a count per row."""
    alike: dict[tuple[float | None, ...], list[int]] = {}
    for row, each in enumerate(series.specimens):
        if each.stress and each.cycles and not (each.runout or each.excluded):
            alike.setdefault((each.stress, each.cycles, each.stress_ratio, each.mean_stress), []).append(row)
    doubled = [rows for rows in alike.values() if len(rows) > 1]
    if not doubled or sum(map(len, doubled)) > 2 * _MOST_DOUBLED or len(series.specimens) > _MOST_TYPED:
        return []
    text = tr(
        "Specimens {names} have the same stress and life. If one was entered twice, delete it.",
        names=[series.label_of(row) for row in doubled[-1]],
    )
    return [Notice("same_result", text, warning=False)]


def doubt_about_sizes(specimen: Specimen) -> str:
    """Each feature lies within the next, so another order points to a wrong scale or a mix-up."""
    for inner, outer in combinations(FEATURES, 2):
        if specimen.value(outer) and (specimen.value(inner) or 0) > specimen.value(outer):
            return tr(
                "{inner} is larger than {outer}, which should enclose it. Check the outlines and the scales.",
                inner=FEATURES[inner],
                outer=FEATURES[outer],
            )
    return ""


def _sizes_out_of_order(series: Series, sample: Sample) -> list[Notice]:
    rows = sorted(sample.rows) if len(series.filled & FEATURES.keys()) > 1 else []
    if not (names := [series.label_of(row) for row in rows if doubt_about_sizes(series.specimens[row])]):
        return []
    text = tr(
        "The sizes of {names} are out of order: a defect lies within its FGA, and that within the fish-eye. Check the "
        "entries, outlines and scales.",
        names=names,
    )
    return [Notice("sizes_out_of_order", text)]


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
    elif stopped := _unmarked_runouts(failures) if not sample.runouts else []:
        text = tr(
            "Entered as a failure at exactly {cycles:brief} cycles, a usual run-out count: {names}. Check whether the "
            "> is missing.",
            cycles=failures[stopped[0]],
            names=[series.label_of(row) for row in stopped],
        )
        notices.append(Notice("failure_at_limit", text))
    if short := [series.label_of(row) for row, cycles in failures.items() if cycles < 100 and cycles % 1]:
        text = tr("The life of {names} is under 100 and not whole. Check whether thousands were meant.", names=short)
        notices.append(Notice("fractional_life", text))
    return notices


def _unmarked_runouts(failures: dict[int, float]) -> list[int]:
    """The rows with the longest life, if that is round and the other lives are not, or if several share it."""
    longest = max(failures.values(), default=0)
    rows = [row for row, cycles in failures.items() if cycles == longest and longest in _USUAL_LIMITS]
    others = [cycles for cycles in failures.values() if cycles < longest]
    are_exact = sum(cycles != float(f"{cycles:.2g}") for cycles in others) > len(others) / 2
    return rows if len(rows) > 1 or are_exact else []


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
