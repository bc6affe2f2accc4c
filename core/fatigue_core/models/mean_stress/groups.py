"""The specimens that were tested alike: at one stress ratio, or about one mean stress."""

from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.load_cycle import amplitude_at_mean, amplitude_share, mean_per_amplitude
from fatigue_core.data.sample import Sample
from fatigue_core.models.stress_ratio import RATIO

_MOST_GROUPS = 8
# In log10(1 − R): 0.03 about R = 0, and less towards R = 1, where a small step in R is a large one in mean stress.
_SAME_RATIO = 0.013
# Of the median amplitude.
_SAME_MEAN = 0.04


@dataclass(frozen=True, eq=False)
class Group:
    """`value` is its stress ratio, or with `is_mean` its mean stress."""

    members: Flags
    value: float
    is_mean: bool

    def ratio_at(self, stress: Floats, quantity: str) -> Floats:
        """NaN where such a stress makes no cycle that reaches into tension."""
        if not self.is_mean:
            return np.full(stress.shape, self.value)
        amplitude = amplitude_at_mean(quantity, stress, self.value)
        top = np.where((amplitude > 0) & (self.value + amplitude > 0), self.value + amplitude, np.nan)
        return np.asarray((self.value - amplitude) / top)


def amplitudes_and_means(sample: Sample, quantity: str) -> tuple[Floats, Floats]:
    ratios = sample.inputs[RATIO.name]
    amplitudes = 10**sample.x * amplitude_share(quantity, ratios)
    return amplitudes, amplitudes * mean_per_amplitude(ratios)


def _clusters(values: Floats, width: float) -> list[Flags]:
    """Runs without a gap of this width. Empty if there are too many, or one trails on for several widths."""
    ordered = np.sort(values)
    index = np.searchsorted(ordered[1:][np.diff(ordered) > width], values, side="right")
    clusters = [index == number for number in range(min(index.max() + 1, _MOST_GROUPS + 1))]
    return (
        clusters
        if len(clusters) <= _MOST_GROUPS and all(np.ptp(values[each]) <= 4 * width for each in clusters)
        else []
    )


def groups_of(sample: Sample, quantity: str) -> list[Group]:
    """By ratio or by mean stress, whichever makes fewer, in rising order. Empty if neither makes a few."""
    if not len(sample):
        return []
    ratios, (amplitudes, means) = sample.inputs[RATIO.name], amplitudes_and_means(sample, quantity)
    by_ratio = _clusters(-np.log10(1 - ratios), _SAME_RATIO)
    by_mean = _clusters(means, _SAME_MEAN * float(np.median(amplitudes)))
    if by_mean and (not by_ratio or len(by_mean) < len(by_ratio)):
        return [Group(each, round(float(np.median(means[each])), 9) + 0.0, True) for each in by_mean]
    return [Group(each, round(float(np.median(ratios[each])), 3) + 0.0, False) for each in by_ratio]
