"""Advice on the next specimen, in words and as JSON."""

from typing import Any

from fatigue_core.analysis.advice.next_specimen import Advice, advised_loading
from fatigue_core.data.formatting import brief, rounded, to_places
from fatigue_core.data.messages import in_a_row, joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.units import with_unit


def duration(seconds: float) -> str:
    units = ((86400, tr("days")), (3600, "h"), (60, "min"))
    size, unit = next((each for each in units if seconds >= 2 * each[0]), (1, "s"))
    return with_unit(brief(float(f"{seconds / size:.2g}")), unit)


def advised_test(series: Series, advice: Advice) -> str:
    """The stress, and the ratio or mean stress if that is part of the advice."""
    loading = [
        tr("mean {stress}", stress=series.level_text(value))
        if column == "mean_stress"
        else tr("R = {ratio:brief}", ratio=value)
        for column, value in advised_loading(series, advice).items()
    ]
    return joined([series.level_text(advice.stress or 0), *loading], ", ")


def outlook(advice: Advice) -> list[tuple[str, str]]:
    """What to expect of the test, as labels and values."""
    facts = [(each.label, brief(value)) for each, value in advice.settings.items()]
    if (chance := advice.runout_chance) is not None:
        extreme = tr("high") if chance > 0.5 else tr("slight")
        facts.append((tr("Run-out chance"), f"{100 * chance:.0f}\u00a0%" if 0.01 <= chance <= 0.99 else extreme))
    if advice.cycles is not None:
        cycles = rounded(advice.cycles, 2)
        facts.append((tr("Likely life"), tr("over {cycles}", cycles=cycles) if (chance or 0) > 0.5 else cycles))
    if advice.seconds:
        time = duration(advice.seconds)
        facts.append(
            (tr("Machine time"), tr("about {time}", time=time) if advice.cycles else tr("up to {time}", time=time))
        )
    if advice.gain is not None:
        facts.append(
            (tr("Uncertainty falls by"), with_unit(to_places(100 * advice.gain, int(advice.gain < 0.02)), "%"))
        )
    return facts


def margins(advice: Advice, estimate: float | None, bound: float | None) -> dict[int, float]:
    """How far the design value lies under its estimate, as a share: now, and after so many more specimens."""
    if not (advice.shrinkage and estimate and bound):
        return {}
    return {count: 1 - (bound / estimate) ** left for count, left in {0: 1.0, **advice.shrinkage}.items()}


def forecast(advice: Advice, estimate: float | None, bound: float | None) -> str:
    counts = ", ".join(map(str, advice.shrinkage))
    if found := margins(advice, estimate, bound):
        now, *later = (to_places(100 * share, 1) for share in found.values())
        return tr(
            "The design value lies {now}\u00a0% under the estimate; after {counts} more tests, about {later}\u00a0%.",
            now=now,
            later=in_a_row(later),
            counts=counts,
        )
    left = ", ".join(f"{100 * share:.0f}" for share in advice.shrinkage.values())
    return left and tr("{counts} more would leave about {left}\u00a0% of the design margin.", counts=counts, left=left)


def advice_record(series: Series, advice: Advice, estimate: float | None, bound: float | None) -> dict[str, Any]:
    found = margins(advice, estimate, bound)
    return {
        "series": series.title,
        "next_stress": advice.stress,
        **({"settings": {each.name: value for each, value in advice.settings.items()}} if advice.settings else {}),
        "reason": advice.reason,
        "model": series.analysis.model,
        "aim": series.plan.aim,
        "basis": advice.basis,
        "unit": series.unit,
        "runout_probability": advice.runout_chance,
        "likely_cycles": advice.cycles,
        "machine_hours": advice.seconds and advice.seconds / 3600,
        "gain": advice.gain,
        "margin": found.get(0),
        "further": [
            {"specimens": count, "share_left": left, "margin": found.get(count)}
            for count, left in advice.shrinkage.items()
        ],
    }
