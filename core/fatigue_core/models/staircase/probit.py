"""Normally distributed strength by maximum likelihood, which needs no equal steps.

With two parameters and a few levels, the likelihood is simply tabulated. That also serves where it has no maximum.
"""

import math
from collections.abc import Mapping

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.estimation.curves import find_crossing
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.staircase.counting import Strength, telling
from fatigue_core.models.staircase.sequence import Stairs

_ZOOMS = 9
_CAMPAIGNS = 999
_MOST_LEVELS = 60


def log_likelihoods(levels: Floats, failures: Floats, runouts: Floats, mean: Floats, sd: Floats) -> Floats:
    """The log-likelihood. Counts are [level], or [campaign, level] for many at once."""
    z = (levels - mean[..., None]) / sd[..., None]
    return np.asarray(special().log_ndtr(z) @ failures.T + special().log_ndtr(-z) @ runouts.T)


def outcomes_by_level(tests: Stairs) -> tuple[Floats, Floats, Floats]:
    """Levels, and the failures and run-outs on each. Where there are very many, neighbours are pooled."""
    levels, index = np.unique(tests.stress, return_inverse=True)
    if len(levels) > _MOST_LEVELS:
        index = index * _MOST_LEVELS // len(levels)
        levels = np.bincount(index, tests.stress) / np.bincount(index)
    return levels, np.bincount(index, tests.failed).astype(float), np.bincount(index, ~tests.failed).astype(float)


def _simulated(stairs: Stairs, mean: float, sd: float, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Levels, failures and run-outs of staircases like this one. Following the outcomes narrows the levels, which
    makes the deviation look small; fixed levels would miss that."""
    reach = min(len(stairs), 20)
    levels = stairs.stress[0] + stairs.step * np.arange(-reach, reach + 1)
    counts, place, each = np.zeros((2, _CAMPAIGNS, len(levels))), np.full(_CAMPAIGNS, reach), np.arange(_CAMPAIGNS)
    for _ in range(min(len(stairs), 200)):
        ran_out = (random.normal(mean, sd, _CAMPAIGNS) > levels[place]).astype(int)
        counts[ran_out, each, place] += 1
        place = np.clip(place + 2 * ran_out - 1, 0, 2 * reach)
    return levels, counts[0], counts[1]


class _Probit:
    def __init__(self, tests: Stairs, fixed: Mapping[str, float]) -> None:
        self.levels, self.failures, runouts = outcomes_by_level(tests)
        self.tested = (self.failures + runouts).astype(int)
        self.span = max(float(np.ptp(self.levels)), 0.01 * self.levels[0])
        self.sds = np.array([fixed["sd"]]) if "sd" in fixed else self.span * np.geomspace(1e-4, 20, 500)
        self._mean = fixed.get("mean")

    def log_likelihoods(self, mean: Floats, sd: Floats) -> Floats:
        return log_likelihoods(self.levels, self.failures, self.tested - self.failures, mean, sd)

    def maximum(self) -> tuple[float, float, float]:
        """Mean, deviation and log-likelihood."""
        ends = [self.levels[0] - self.span, self.levels[-1] + self.span] if self._mean is None else [self._mean] * 2
        box = np.array([ends, np.log(self.sds[[0, -1]])])
        limits = box.copy()
        for _ in range(_ZOOMS):
            means, log_sds = np.linspace(box[:, 0], box[:, 1], 61).T
            table = self.log_likelihoods(means[:, None], np.exp(log_sds)[None])
            row, column = np.unravel_index(table.argmax(), table.shape)
            best = np.array([[means[row]], [log_sds[column]]])
            box = np.clip(best + np.diff(box) * [-0.1, 0.1], limits[:, :1], limits[:, 1:])
        return float(means[row]), math.exp(log_sds[column]), float(table.max())

    def profile(self, quantile: Floats, z: float) -> Floats:
        """The log-likelihood [quantile, deviation] of the distributions whose z-quantile this is."""
        if self._mean is not None and z:
            sd = np.maximum((quantile[:, None] - self._mean) / z, self.sds[0] * 1e-3)
            return self.log_likelihoods(np.array(self._mean), sd)
        return self.log_likelihoods(quantile[:, None] - z * self.sds, self.sds)

    def end(self, start: float, side: int, z: float, floor: float) -> float | None:
        """The outermost quantile, beyond `start`, whose profile reaches this log-likelihood."""
        walk = start + side * self.span * np.append(0, np.geomspace(0.002, 30, 50))
        within = np.flatnonzero(self.profile(walk, z).max(axis=1) >= floor)
        if not len(within) or within[-1] == len(walk) - 1:
            return None
        low, high = walk[within[-1:]], walk[within[-1:] + 1]
        found = float(find_crossing(lambda at: floor - self.profile(at, z).max(axis=1), low, high, 12)[0])
        return found if found > 0 else None

    def calibrated(self, stairs: Stairs, bound: float, z: float, confidence: float, seed: int) -> float:
        """The critical signed root, from campaigns under the best distribution through the bound."""
        sd = self.sds[self.profile(np.array([bound]), z)[0].argmax()]
        random = np.random.default_rng(seed)
        if stairs.broken.sum() < len(stairs) / 4:
            campaigns = _simulated(stairs, bound - z * sd, sd, random)
        else:
            failures = random.binomial(
                self.tested, NORMAL.cdf((self.levels - bound) / sd + z), (_CAMPAIGNS, len(self.levels))
            )
            campaigns = self.levels, failures.astype(float), (self.tested - failures).astype(float)
        quantiles, sds = bound + sd * np.sinh(np.linspace(-3, 3, 61))[:, None] / 2, self.sds[::12]
        profiles = log_likelihoods(*campaigns, quantiles - z * sds, sds).max(axis=1)
        roots = np.sqrt(2 * np.maximum(profiles[30:].max(axis=0) - profiles[:31].max(axis=0), 0))
        return float(np.quantile(roots, confidence, method="weibull"))


def by_likelihood(tests: Stairs, stairs: Stairs, problem: Problem) -> Strength:
    analysis, fixed, text = problem.series.analysis, problem.fixed, problem.series.level_text
    probit = _Probit(tests, fixed)
    mean, sd, top = probit.maximum()
    low, high = float(tests.stress[~tests.failed].max()), float(tests.stress[tests.failed].min())
    if "sd" not in fixed and sd > 0.5 * probit.sds[-1]:
        return Strength(
            doubt=tr(
                "Failures are no likelier at the higher levels, so the likelihood gives no strength. Go on testing."
            )
        )
    is_open = not fixed and low <= high
    if is_open:
        mean = (low + high) / 2
        top = max(
            top, float(probit.log_likelihoods(low + probit.sds[0] * np.linspace(-3, 3, 601), probit.sds[:1]).max())
        )
    z, critical = float(NORMAL.quantile(analysis.design_probability)), float(NORMAL.quantile(analysis.confidence))
    start = mean if is_open else mean + z * sd
    lower = probit.end(start, -1, z, top - critical**2 / 2)
    if lower and problem.options["bound"] != "likelihood-ratio" and "mean" not in fixed:
        guess = probit.end(start, -1, z, top - (1.4 * critical) ** 2 / 2) or lower
        critical = max(probit.calibrated(stairs, guess, z, analysis.confidence, problem.options["seed"]), critical)
        lower = probit.end(start, -1, z, top - critical**2 / 2)
    lower = telling(lower, mean)
    interval = probit.end(mean, -1, 0, top - 1.9207), probit.end(mean, 1, 0, top - 1.9207)
    doubt = ""
    if is_open and low == high:
        doubt = tr(
            "Outcomes are mixed at {stress} only, so the likelihood gives no deviation. Go on testing, or use a "
            "smaller step.",
            stress=text(low),
        )
    elif is_open:
        doubt = tr(
            "The outcomes part between {low} and {high}, so the likelihood gives no deviation. Go on testing, or use a "
            "smaller step.",
            low=text(low),
            high=text(high),
        )
    return Strength(mean, None if is_open else fixed.get("sd", sd), lower, doubt=doubt, intervals={"mean": interval})
