"""The life distribution for a defect of known size, or over the Gumbel distribution of sizes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Input, Inputs
from fatigue_core.estimation.curves import LifeCurve, find_crossing
from fatigue_core.estimation.families import NORMAL, special
from fatigue_core.models.crack_growth.curves import Defects

SIZE = Input(
    "defect_size",
    tr("Defect size / µm"),
    lambda specimen, _series: None if "defect_size" in specimen.faults else specimen.defect_size,
    is_setting=False,
)
# The Gumbel distribution allows sizes below zero. They are bent to vanishing ones over this share of its scale.
_BEND = 0.05


@lru_cache(maxsize=32)
def gumbel_nodes(count: int, reach: float) -> tuple[Floats, Floats]:
    """Gumbel variates with their log weights. They are even in the normal score, as log size nearly is."""
    score = np.linspace(-reach, reach + 0.5, count)
    log_weight = -(score**2) / 2
    return -np.log(-special().log_ndtr(score)), log_weight - np.logaddexp.reduce(log_weight)


def bent_log(size: Floats) -> tuple[Floats, Floats, Floats]:
    """ln of a size in Gumbel scales, and its two derivatives."""
    over = np.maximum(size / _BEND, -30)
    bent, rate = _BEND * np.logaddexp(0, over), special().expit(over)
    first = np.where(over > -30, rate / bent, 0)
    return np.log(bent), first, first * ((1 - rate) / _BEND - first)


def node_count(c: float, sigma: float, defects: Defects, step: float, reach: float) -> int:
    """So many that the life's z changes by about `step` from one node to the next."""
    rate = abs(c) * min(0.6 * defects.sigma / defects.mu, 1) / sigma
    return min(math.ceil((2 * reach + 0.5) * math.hypot(1, rate) / step), 240)


@dataclass(frozen=True, eq=False)
class DefectCurve(LifeCurve):
    """`tested` are the specimens' defects. Those `drawn` are a part's, or one size.

    `sizes` are those of given specimens, NaN where not measured. `measured` is the chance that each tested specimen's
    size is measured if it fails.
    """

    a: float
    b: float
    c: float
    sigma: float
    tested: Defects
    drawn: Defects
    measured: Numbers = 1.0
    sizes: Floats | None = None

    def given(self, inputs: Inputs) -> "DefectCurve":
        return replace(self, drawn=self.tested, sizes=inputs[SIZE.name]) if SIZE.name in inputs else self

    def for_defects(self, defects: Defects) -> "DefectCurve":
        return replace(self, drawn=defects, sizes=None)

    def _log_sizes(self, variate: Floats) -> Floats:
        mu, scale = self.drawn.mu, self.drawn.sigma
        if not scale:
            return np.full(variate.shape, math.log10(mu))
        return np.asarray((math.log(scale) + bent_log(mu / scale + variate)[0]) / math.log(10))

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        """What each defect adds to log life, and its weight."""
        count = node_count(self.c, self.sigma, self.drawn, 0.5, 6.5) if self.drawn.sigma else 1
        variate, log_weight = gumbel_nodes(count, 6.5)
        return self.c * self._log_sizes(variate), np.exp(log_weight)

    def _or_measured(self, unmeasured: Floats, measured: Callable[[Floats], Floats]) -> Floats:
        if self.sizes is None:
            return unmeasured
        return np.where(np.isnan(self.sizes), unmeasured, measured(self.c * np.log10(self.sizes)))

    def _share_within(self, excess: Floats) -> Floats:
        """The distribution of y − a − b·x."""
        shifts, weights = self._nodes
        return np.asarray(NORMAL.cdf((excess[..., None] - shifts) / self.sigma) @ weights)

    def _excess(self, probability: Numbers) -> Floats:
        wanted, shifts = np.asarray(probability), self._nodes[0]
        normal = self.sigma * NORMAL.quantile(wanted)
        low, high = normal + shifts.min(), normal + shifts.max()
        marginal = find_crossing(lambda excess: self._share_within(excess) - wanted, low, high, 18)
        return self._or_measured(marginal, lambda shift: shift + normal)

    def probability(self, x: Numbers, y: Numbers) -> Floats:
        excess = np.asarray(y - self.a - self.b * x)
        return self._or_measured(self._share_within(excess), lambda shift: NORMAL.cdf((excess - shift) / self.sigma))

    def life(self, x: Numbers, probability: Numbers) -> Floats:
        return np.asarray(self.a + self.b * x + self._excess(probability))

    def strength(self, y: Numbers, probability: Numbers) -> Floats:
        return np.asarray((y - self.a - self._excess(probability)) / (self.b if self.b < 0 else np.nan))

    def stress_grid(self) -> Floats:
        return np.linspace(-8, 12, 401)

    def draw_inputs(self, tested: Inputs, random: np.random.Generator) -> Inputs:
        shape = tested[SIZE.name].shape
        sizes = 10 ** self.for_defects(self.tested)._log_sizes(random.gumbel(size=shape))
        return {SIZE.name: np.where(random.uniform(size=shape) < self.measured, sizes, np.nan)}

    def draw(self, x: Floats, random: np.random.Generator) -> tuple[Floats, Indices]:
        shift = self._or_measured(self.c * self._log_sizes(random.gumbel(size=x.shape)), np.asarray)
        return self.a + self.b * x + shift + self.sigma * random.normal(size=x.shape), np.zeros(x.shape, dtype=np.intp)
