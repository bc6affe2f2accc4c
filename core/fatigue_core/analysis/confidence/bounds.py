"""One-sided lower confidence bounds on a quantile curve, in log10 stress x and log10 life y."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fatigue_core.analysis.confidence.profile import PRECISE, ROUGH, Accuracy, SearchLine, find_bounds, signed_roots
from fatigue_core.analysis.confidence.resampling import refit, simulated_campaigns
from fatigue_core.data.arrays import Floats
from fatigue_core.data.progress import Checkpoint
from fatigue_core.estimation.curves import LifeCurve, find_crossing
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit

# A strength bound below a tenth of the estimate, or a life bound below one cycle, is no bound.
_STRESS_REACH = 1.0
_STRESS_STEP = 0.02
_LIFE_STEP = 0.25
# Lives beyond this count as infinite.
_LONGEST = 20.0
# With this many specimens the plain critical value is as good as a simulated one.
_LARGE_SAMPLE = 600
# Where calibration usually ends up, as a multiple of the plain critical value.
_FIRST_GUESS = 1.3
_CLAIM_STEP, _SAME_ROOT, _MOST_FURTHER_CLAIMS = 0.3, 0.04, 3


class Bound(ABC):
    """NaN means that the data set no bound."""

    @abstractmethod
    def strength(self, y: Floats) -> Floats: ...

    @abstractmethod
    def life(self, x: Floats) -> Floats: ...

    def preparations(self, y: Floats) -> list[Callable[[], object]]:
        """The slow work that bounds at these lives need, in pieces, so that its progress can be shown."""
        return []


class LikelihoodRatioBound(Bound):
    def __init__(
        self, ml_fit: MaximumLikelihoodFit, probability: float, confidence: float, accuracy: Accuracy = PRECISE
    ) -> None:
        self._ml_fit, self._probability, self._accuracy = ml_fit, probability, accuracy
        self._curve = ml_fit.likelihood.curve(ml_fit.maximum.theta)
        self._plain = float(NORMAL.quantile(confidence))

    def critical(self, y: Floats) -> Floats:
        return np.full(len(y), self._plain)

    def _down_in_stress(self, y: Floats) -> SearchLine:
        return SearchLine(
            self._curve.strength(y, self._probability), y, -_STRESS_STEP, 0.0, _STRESS_REACH / _STRESS_STEP
        )

    def _down_in_life(self, x: Floats) -> SearchLine:
        y = np.minimum(self._curve.life(x, self._probability), _LONGEST)
        return SearchLine(x, y, 0.0, -_LIFE_STEP, _LONGEST / _LIFE_STEP)

    def _steps(self, line: SearchLine) -> Floats:
        steps, known = np.full(len(line.x), np.nan), np.isfinite(line.x + line.y)
        if known.any():
            part = SearchLine(line.x[known], line.y[known], line.dx, line.dy, line.reach)
            steps[known] = find_bounds(
                self._ml_fit, part, self._probability, lambda y, _: self.critical(y), self._accuracy
            )[0]
        return steps

    def strength(self, y: Floats) -> Floats:
        line = self._down_in_stress(y)
        return line.x + line.dx * self._steps(line)

    def life(self, x: Floats) -> Floats:
        line = self._down_in_life(x)
        y = line.y + line.dy * self._steps(line)
        return np.where(y > _LONGEST - _LIFE_STEP, np.inf, np.where(y > 0, y, np.nan))


class CalibratedBound(LikelihoodRatioBound):
    """The critical value of r comes from campaigns simulated under the claim itself: from the best curve through
    the bound. That is done at each whole decade of life, with straight lines between, and never lowers the value.

    `only_at` is the log10 stress of a fit without a slope, which has one bound only.
    """

    def __init__(
        self,
        ml_fit: MaximumLikelihoodFit,
        probability: float,
        confidence: float,
        only_at: float | None,
        accuracy: Accuracy = PRECISE,
    ) -> None:
        super().__init__(ml_fit, probability, confidence, accuracy)
        self._confidence, self._only_at = confidence, only_at
        self._at_decade: dict[int, float] = {}
        lives = ml_fit.likelihood.problem.sample.y
        self._decades = (math.floor(lives.min()), math.ceil(lives.max()) + 1) if only_at is None else (0, 0)

    def _neighbours(self, y: Floats) -> list[int]:
        y = np.clip(y, *self._decades).round(9)
        return sorted({int(decade) for decade in (*np.floor(y), *np.ceil(y))})

    def preparations(self, y: Floats) -> list[Callable[[], object]]:
        return [partial(self.critical, np.array([float(decade)])) for decade in self._neighbours(y)]

    def critical(self, y: Floats) -> Floats:
        decades = self._neighbours(y)
        for decade in decades:
            if decade not in self._at_decade:
                self._at_decade[decade] = max(self._calibrate(decade), self._plain)
        return np.interp(y, decades, [self._at_decade[decade] for decade in decades])

    def _calibrate(self, decade: int) -> float:
        likelihood, only_at = self._ml_fit.likelihood, self._only_at
        line = (
            self._down_in_stress(np.array([float(decade)]))
            if only_at is None
            else self._down_in_life(np.array([only_at]))
        )
        specimens = len(likelihood.modes)
        if specimens >= _LARGE_SAMPLE or not np.isfinite(line.x + line.y).all():
            return self._plain
        count = max(round(likelihood.resamples * min(1, 40 / specimens)), math.ceil(10 / (1 - self._confidence)))
        guess = _FIRST_GUESS * self._plain
        critical, is_coarse = self._under_claim(line, guess, count)
        # At a threshold the evidence is a few outcomes, and the critical value grows as the claim moves out.
        # The bound is then the outermost claim that its own simulation does not reject.
        for _ in range(_MOST_FURTHER_CLAIMS if is_coarse and critical > guess - _SAME_ROOT else 0):
            # A critical value equal to the claim's own root is the observed pattern itself, turning up often.
            accepted, is_tie = max(critical, guess), critical < guess + _SAME_ROOT
            guess = accepted + _CLAIM_STEP
            critical, _ = self._under_claim(line, guess, max(count // 2, math.ceil(10 / (1 - self._confidence))))
            if critical < guess - _SAME_ROOT:
                return max(critical, accepted + is_tie * _CLAIM_STEP / 2)
        return critical

    def _under_claim(self, line: SearchLine, root: float, count: int) -> tuple[float, bool]:
        """The critical value under the best curve whose claim has this root, and whether it lies at a threshold."""
        likelihood, only_at = self._ml_fit.likelihood, self._only_at
        _, curves = find_bounds(self._ml_fit, line, self._probability, lambda *_: np.array([root]), ROUGH)
        truth = likelihood.curve(curves[0])
        # The claim must hold exactly for the curve that is simulated.
        x = truth.strength(line.y, self._probability) if only_at is None else line.x
        y = line.y if only_at is None else truth.life(line.x, self._probability)
        campaigns = simulated_campaigns(likelihood, truth, count)
        if campaigns is None or not np.isfinite(x + y).all():
            return max(1.5 * _FIRST_GUESS * self._plain, root), False
        objective, count = likelihood.objective(campaigns), len(campaigns)
        maxima = refit(likelihood, objective, curves[0], count)
        claim = np.repeat(x, count), np.repeat(y, count), self._probability
        roots, _ = signed_roots(
            likelihood, objective, maxima, claim, np.tile(curves, (count, 1)), ROUGH, only_positive=True
        )
        if is_coarse := truth.is_at_threshold(float(x[0])):
            # The observed pattern itself counts half (mid-p). In full, the bound would hold 99 % for a stated 90 %.
            roots[np.flatnonzero(np.abs(roots - root) < _SAME_ROOT)[::2]] = 0
        return float(np.quantile(roots, self._confidence, method="weibull")), is_coarse


@dataclass(frozen=True)
class PercentileBound(Bound):
    """From the curves of many refits. A refit that has no value counts as the lowest.

    Given the `estimate`, the bound allows for bias: if the refits lie above the estimate, the estimate itself
    probably lies as far above the truth.
    """

    curves: Callable[[], Sequence[LifeCurve]]
    probability: float
    confidence: float
    checkpoint: Checkpoint
    estimate: LifeCurve | None = None

    def _lowest(self, read: Callable[[LifeCurve], Floats], count: int) -> Floats:
        values = []
        for curve in self.curves():
            self.checkpoint(None)
            values.append(np.nan_to_num(read(curve), nan=-np.inf, posinf=np.inf, neginf=-np.inf))
        if not values:
            return np.full(count, np.nan)
        ordered = np.sort(values, axis=0)
        bound = ordered[max(math.floor((len(values) + 1) * (1 - self.confidence) + 1e-9) - 1, 0)]
        if self.estimate:
            with np.errstate(invalid="ignore"):
                bias = np.nan_to_num(ordered[len(values) // 2] - read(self.estimate), posinf=0)
            bound = bound - 2 * np.maximum(bias, 0)
        return np.where(bound == -np.inf, np.nan, bound)

    def strength(self, y: Floats) -> Floats:
        return self._lowest(lambda curve: curve.strength(y, self.probability), len(y))

    def life(self, x: Floats) -> Floats:
        return self._lowest(lambda curve: curve.life(x, self.probability), len(x))


class FormulaBound(Bound):
    """A lower life that has a closed form. `estimate` is the quantile curve's own strength."""

    def __init__(self, life: Callable[[Floats], Floats], estimate: Callable[[Floats], Floats]) -> None:
        self._life, self._estimate = life, estimate

    def life(self, x: Floats) -> Floats:
        return self._life(x)

    def strength(self, y: Floats) -> Floats:
        top = self._estimate(y)
        grid = top[:, None] - np.linspace(0, _STRESS_REACH, 41)
        safe = self._life(grid) >= y[:, None]
        low = grid[np.arange(len(y)), safe.argmax(axis=1)]
        x = find_crossing(lambda x: y - self._life(x), low, low + _STRESS_REACH / 40, 16)
        return np.where(safe.any(axis=1), x, np.nan)
