"""The joint log-likelihood of lives and defect sizes, with analytic derivatives.

The slots are the line's three, c, and the logarithms of the Gumbel location and scale.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Inputs
from fatigue_core.estimation.factors import Line, Scaling
from fatigue_core.estimation.families import NORMAL, LogFunction
from fatigue_core.estimation.likelihood import LogLikelihood
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives, Objective
from fatigue_core.estimation.region import Constraint, Region, between
from fatigue_core.models.crack_growth.curves import Defects
from fatigue_core.models.defects.curve import SIZE, DefectCurve, bent_log, gumbel_nodes
from fatigue_core.models.lines import LINE_LABEL

LINE = Line(("a", "b", "sigma"), LINE_LABEL)
STEEPEST_C = -20.0
REACH = 4.5
_LN10 = math.log(10)
_TERMS: dict[str, LogFunction] = {"": NORMAL.log_density, SURVIVED: NORMAL.log_survival, FAILED_BY: NORMAL.log_cdf}


def drawn_defects(tested: Defects, defect: float | None, volume_ratio: float) -> Defects:
    return Defects(defect) if defect else Defects(tested.mu + tested.sigma * math.log(volume_ratio), tested.sigma)


@dataclass(frozen=True, eq=False)
class _Block:
    """Specimens of one kind of outcome, as [set, place]. Those without `sizes` are integrated over them."""

    kind: str
    u: Floats
    y: Floats
    weight: Floats
    sizes: Floats | None


@dataclass(frozen=True, eq=False)
class DefectLikelihood(LogLikelihood):
    """Sizes count in multiples of the `typical` one. With an `anchor`, the fifth slot is that of mu + anchor·sigma."""

    typical: float
    nodes: int
    anchor: float = 0.0

    @cached_property
    def scaling(self) -> Scaling:
        return Scaling.of(self.problem.sample.x)

    @cached_property
    def _measured(self) -> Floats:
        sample = self.problem.sample
        known = np.isfinite(sample.inputs[SIZE.name])
        return np.where(sample.failed, known, np.maximum(known, known[sample.failed].mean()))

    def make_region(self) -> Region:
        fixed, scaling = self.problem.fixed, self.scaling
        equalities = LINE.equalities({name: fixed[name] for name in ("b", "sigma") if name in fixed}, scaling)
        if "a" in fixed:
            weights = {0: 1, 1: -scaling.centre / scaling.spread, 3: -math.log10(self.typical)}
            equalities.append(Constraint(weights, fixed["a"]))
        equalities += [Constraint({3: 1}, fixed["c"])] if "c" in fixed else []
        steep = tr("Life falls so steeply with the defect size that c is at its limit. Check the sizes, or fix c.")
        level = tr(
            "Larger defects do not shorten life in these tests, so c is held at 0 and the sizes explain nothing. Check "
            "them, or use a model without sizes."
        )
        limits = LINE.limits(scaling) + between(3, STEEPEST_C, 0, "c", steep, level)
        odd = tr("The defect sizes fit no Gumbel distribution of positive sizes. Check them, and any fixed value.")
        for slot, name in ((4, "mu_defect"), (5, "sigma_defect")):
            limits += between(slot, -7, 5, name, odd)
            equalities += [Constraint({slot: 1}, math.log(fixed[name] / self.typical))] if name in fixed else []
        return Region(6, equalities, limits)

    def values(self, theta: Floats) -> dict[str, float]:
        a, b, sigma = LINE.values(theta[:3], self.scaling).values()
        c, (mu, scale) = min(float(theta[3]), 0.0), (self.typical * np.exp(theta[4:])).tolist()
        found = {"a": a - c * math.log10(self.typical), "b": b, "c": c, "sigma": sigma}
        found |= {"mu_defect": mu - self.anchor * scale, "sigma_defect": scale}
        return {name: self.problem.fixed.get(name, value) for name, value in found.items()}

    def curve(self, theta: Floats) -> DefectCurve:
        a, b, c, sigma, *gumbel = self.values(theta).values()
        options, tested = self.problem.options, Defects(*gumbel)
        drawn = drawn_defects(tested, options["defect"], options["volume_ratio"])
        return DefectCurve(a, b, c, sigma, tested, drawn, self._measured)

    def plausible(self, theta: Floats) -> Floats:
        least = -np.inf if "sigma" in self.problem.fixed else math.log(0.05)
        return np.where(np.arange(6) == 2, np.maximum(theta, least), theta)

    def at_points(self, x: Floats, y: Floats, kind: str, inputs: Inputs | None = None) -> Objective:
        """A test that has no size is one of the specimens; a point of the curves is of the part, or of one size."""
        if inputs:
            return super().at_points(x, y, kind, inputs)
        options = self.problem.options
        points = Observations.singly(x, y, kind, {SIZE.name: np.full(len(x), options["defect"] or np.nan)})
        return self._objective(points, math.log(options["volume_ratio"]), with_sizes=False)

    def objective(self, observations: Observations) -> Objective:
        sample = self.problem.sample
        if np.isnan(sample.inputs[SIZE.name][~sample.failed]).all():
            # A simulated run-out does not show its defect either.
            sizes = np.where(observations.of_kind(SURVIVED), np.nan, observations.inputs[SIZE.name])
            observations = replace(observations, inputs={SIZE.name: sizes})
        return self._objective(observations, 0.0, with_sizes=True)

    def _blocks(self, observations: Observations) -> list[_Block]:
        sizes, blocks = observations.inputs[SIZE.name] / self.typical, []
        columns = (
            self.scaling.scaled(observations.x),
            observations.y,
            observations.weight,
            np.nan_to_num(sizes, nan=1),
        )
        for kind in _TERMS:
            for is_measured in (True, False):
                chosen: Flags = observations.of_kind(kind) & (np.isfinite(sizes) == is_measured) & (columns[2] > 0)
                if places := int(chosen.sum(axis=1).max()):
                    order = np.argsort(~chosen, axis=1, kind="stable")[:, :places]
                    u, y, weight, own = (np.take_along_axis(each, order, axis=1) for each in columns)
                    filled = np.take_along_axis(chosen, order, axis=1)
                    blocks.append(_Block(kind, u, y, weight * filled, own if is_measured else None))
        return blocks

    def _objective(self, observations: Observations, log_volume: float, with_sizes: bool) -> Objective:
        blocks, (variate, log_weight) = self._blocks(observations), gumbel_nodes(self.nodes, REACH)
        variate, is_shared = variate + log_volume - self.anchor, len(observations) == 1

        def objective(theta: Floats, sets: Indices) -> Derivatives:
            total = np.zeros(len(theta)), np.zeros((len(theta), 6)), np.zeros((len(theta), 6, 6))
            over_sizes = _node_sizes(theta, variate) if any(each.sizes is None for each in blocks) else None
            rows = slice(None) if is_shared else sets
            for block in blocks:
                u, y, weight = block.u[rows], block.y[rows], block.weight[rows]
                if block.sizes is None:
                    assert over_sizes is not None
                    _add_integrated(total, theta, block.kind, u, y, weight, over_sizes, log_weight)
                else:
                    _add_measured(total, theta, block.kind, u, y, weight, np.log10(block.sizes[rows]))
                    if with_sizes:
                        _add_sizes(total, theta, block.sizes[rows], weight, self.anchor, self.typical)
                if not block.kind:
                    total[0][:] -= weight.sum(axis=1) * theta[:, 2]
                    total[1][:, 2] -= weight.sum(axis=1)
            return total

        places = sum(each.u.shape[1] * (self.nodes if each.sizes is None else 1) for each in blocks)
        return self.in_chunks(objective, max(places // 2, 1))


def _add(total: Derivatives, value: Floats, gradient: Floats, hessian: Floats) -> None:
    """For terms in z, whose second derivatives by ln sigma are minus its first ones."""
    hessian[:, 2] -= gradient
    hessian[:, :, 2] -= gradient
    hessian[:, 2, 2] += gradient[:, 2]
    size = gradient.shape[1]
    total[0][:] += value
    total[1][:, :size] += gradient
    total[2][:, :size, :size] += hessian


def _add_measured(
    total: Derivatives, theta: Floats, kind: str, u: Floats, y: Floats, weight: Floats, w: Floats
) -> None:
    location, slope, log_scale, c = theta.T[:4, :, None]
    per_life = np.exp(-log_scale)
    z = (y - location - slope * u - c * w) * per_life
    value, first, second = _TERMS[kind](z)
    jacobian = -np.stack([per_life + 0 * z, u * per_life, z, w * per_life], axis=1)
    gradient = (jacobian @ (first * weight)[..., None])[..., 0]
    hessian = (jacobian * (second * weight)[:, None]) @ jacobian.swapaxes(1, 2)
    _add(total, (value * weight).sum(axis=1), gradient, hessian)


def _add_sizes(total: Derivatives, theta: Floats, sizes: Floats, weight: Floats, anchor: float, typical: float) -> None:
    """The Gumbel density of the measured sizes, per µm."""
    place, per_size = np.exp(theta[:, 4:5] - theta[:, 5:]), np.exp(-theta[:, 5:])
    offset = sizes * per_size - place
    tail = np.exp(np.minimum(-offset - anchor, 300))
    first, second = (tail - 1) * weight, -tail * weight
    total[0][:] -= ((offset + anchor + tail + theta[:, 5:] + math.log(typical)) * weight).sum(axis=1)
    total[1][:, 4] -= (first * place).sum(axis=1)
    total[1][:, 5] -= (first * offset + weight).sum(axis=1)
    total[2][:, 4, 4] += ((second * place - first) * place).sum(axis=1)
    total[2][:, 5, 5] += ((second * offset + first) * offset).sum(axis=1)
    across = ((second * offset + first) * place).sum(axis=1)
    total[2][:, 4, 5] += across
    total[2][:, 5, 4] += across


def _node_sizes(theta: Floats, variate: Floats) -> Floats:
    """[start, node, part]: 1, log10 size w and its derivative v by the location's slot; their products; v's own
    derivative. By the scale's slot, w changes by 1/ln 10 − v."""
    place = np.exp(theta[:, 4:5] - theta[:, 5:])
    log_size, first, second = bent_log(place + variate)
    w, v = (theta[:, 5:] + log_size) / _LN10, place * first / _LN10
    return np.stack([np.ones_like(w), w, v, w * w, w * v, v * v, v + place**2 * second / _LN10], axis=2)


def _add_integrated(
    total: Derivatives,
    theta: Floats,
    kind: str,
    u: Floats,
    y: Floats,
    weight: Floats,
    nodes: Floats,
    log_weight: Floats,
) -> None:
    """Each derivative of z is linear in (1, w, v), so the sums over the nodes are a few moments of those."""
    location, slope, log_scale, c = theta.T[:4, :, None]
    per_life = np.exp(-log_scale)
    rest, pull = (y - location - slope * u) * per_life, c * per_life
    value, first, second = _TERMS[kind](rest[..., None] - (pull * nodes[..., 1])[:, None])
    value += log_weight
    top = value.max(axis=2, keepdims=True)
    share = np.exp(value - top)
    summed = share.sum(axis=2, keepdims=True)
    once, twice = (share * first) @ nodes / summed, (share * (second + first * first)) @ nodes[..., :6] / summed
    # Minus the derivatives of z, as [start, specimen, slot, part].
    linear = np.zeros((*rest.shape, 6, 3))
    linear[..., 0, 0], linear[..., 1, 0], linear[..., 2, 0], linear[..., 2, 1] = per_life, u * per_life, rest, -pull
    linear[..., 3, 1], linear[..., 4, 2], linear[..., 5, 0], linear[..., 5, 2] = per_life, pull, pull / _LN10, -pull
    spread = twice[..., [[0, 1, 2], [1, 3, 4], [2, 4, 5]]] - once[..., :3, None] * once[..., None, :3]
    hessian = (linear @ (spread * weight[..., None, None]) @ linear.swapaxes(2, 3)).sum(axis=1)
    weighted = once * weight[..., None]
    gradient = -(linear @ weighted[..., :3, None]).sum(axis=1)[..., 0]
    of_one, of_v, of_bend = (weighted.sum(axis=1) * per_life)[:, [0, 2, 6]].T
    across = np.column_stack([of_v, of_one / _LN10 - of_v])
    hessian[:, 3, 4:] -= across
    hessian[:, 4:, 3] -= across
    hessian[:, 4:, 4:] -= (theta[:, 3] * of_bend)[:, None, None] * np.array([[1, -1], [-1, 1]])
    _add(total, ((top + np.log(summed))[..., 0] * weight).sum(axis=1), gradient, hessian)
