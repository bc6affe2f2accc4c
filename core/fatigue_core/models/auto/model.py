"""The automatic curve: every shape counts as far as the tests support it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.estimation.estimates import Interval, plain_estimates
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.auto.curves import LEAST_FALL, AverageCurve, Polyline, longest_telling_life
from fatigue_core.models.auto.draws import Draws
from fatigue_core.models.auto.posterior import posterior
from fatigue_core.models.auto.shapes import ShapeKind
from fatigue_core.models.contract import Model, Quantity, Solution
from fatigue_core.models.declaration import SEED, Option, Parameter
from fatigue_core.models.lines import number_or_none, require_failures, require_falling_life, require_two_levels

FLATTENING = (ShapeKind.KNEE, ShapeKind.BEND, ShapeKind.SECOND_FALL)
# With more weight than this on the straight line, the tests show no turn.
STRAIGHT = 0.15
RULED_OUT = 0.01
_FEW_FAILURES = 8
# N₉₀/N₁₀. Carefully made specimens of one batch seldom scatter less.
_LEAST_USUAL_SCATTER = 1.3
_SHARES = np.array([0.025, 0.5, 0.975])
_SLOPE = Parameter("k", tr("Finite-life slope k"), (0.5, 500.0), role="slope")
_SCATTERS = (
    Parameter("T_N", tr("Scatter of finite life, N₉₀/N₁₀")),
    Parameter("T_S", tr("Scatter of strength at the longest test, S₉₀/S₁₀"), role="scatter"),
)
_KNEE = (
    Parameter("knee_cycles", tr("Knee"), unit=tr("cycles")),
    Parameter("knee_stress", tr("Knee stress"), scaling="stress"),
)
_FALL = Parameter("fall_cycles", tr("Start of the second fall"), unit=tr("cycles"))
_LATE_SLOPE = Parameter("k2", tr("Mean slope past the knee"))


@dataclass(frozen=True, eq=False, kw_only=True)
class AutomaticSolution(Solution):
    """`kinds` holds the weight of each kind of shape that was tried."""

    curve: AverageCurve
    draws: Draws
    kinds: Mapping[ShapeKind, float]
    credible: Mapping[str, Interval]

    def quantities(self) -> list[Quantity]:
        turns = [
            self.quantity_of(each.name, each.label, "stress" if each.scaling == "stress" else "life")
            for each in (*_KNEE, _FALL)
            if each.name in self.parameters
        ]
        return [
            self.quantity_of("k", _SLOPE.label),
            *turns,
            *([self.quantity_of("k2", _LATE_SLOPE.label)] if "k2" in self.parameters else []),
            self.quantity_of("T_N", tr("Scatter of life N₉₀/N₁₀")),
            self.quantity_of("T_S", tr("Scatter of strength S₉₀/S₁₀")),
        ]

    def details(self) -> dict[str, Any]:
        shapes = {kind.name.lower(): weight for kind, weight in self.kinds.items()}
        return {"shapes": shapes, "tested_to": 10**self.curve.longest}

    def tested_range(self) -> tuple[Floats, Floats]:
        return self.problem.sample.x, np.minimum(self.problem.sample.y, self.curve.longest)

    def intervals(self) -> Mapping[str, Interval]:
        return self.credible

    def lower_bound(self, probability: float, confidence: float) -> Polyline:
        return self.curve.lower_bound(self.draws, probability, confidence)

    def plausible(self, count: int) -> Draws:
        return self.draws.thinned(count)

    def plausible_values(self, count: int) -> dict[str, Floats]:
        return _of_each_draw(self.plausible(count), self.curve.longest)

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        if y <= self.curve.longest + 1e-9:
            return []
        text = tr(
            "The tests say nothing past {cycles:2} cycles, so from there the curves fall by at least {fall:%} a "
            "decade. Test longer to design for longer lives.",
            cycles=10**self.curve.longest,
            fall=LEAST_FALL,
        )
        return [Notice("extrapolated", text)]


class Automatic(Model):
    id = AUTOMATIC
    name = tr("Automatic curve")
    use = tr("Weighs a line, a knee, a bend and a second fall, and allows for the doubt between them.")
    equation = (r"log_{10} S = α − \frac{g(log_{10} N)}{k} + σ·ε",)
    source = tr("Scatter in strength after Meeker, Escobar, Pascual et al. (2022).")
    variants = ()

    @cached_property
    def all_options(self) -> tuple[Option, ...]:
        return (SEED,)

    def suitability(self, series: Series, sample: Sample) -> int:
        return 1

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [_SLOPE]

    def solve(self, problem: Problem) -> AutomaticSolution:
        sample, k = problem.sample, problem.fixed.get("k")
        _check_needs(problem)
        every = posterior(sample, k, problem.options["seed"], problem.checkpoint)
        tried = [kind for kind in ShapeKind if every.of_kind(kind).any()]
        kinds = {kind: float(every.weight[every.of_kind(kind)].sum()) for kind in tried}
        draws = every.taken(every.weight > 1e-6)
        curve = AverageCurve.of(draws, longest_telling_life(draws, sample))
        spreads = {
            name: draws.quantile(each[:, None], _SHARES)[0]
            for name, each in _of_each_draw(draws, curve.longest).items()
        }
        spreads |= _turns(draws, kinds)
        return AutomaticSolution(
            problem=problem,
            parameters=plain_estimates({name: float(each[1]) for name, each in spreads.items()}, problem.fixed),
            curve=curve,
            notices=_thin_data(problem) or _small_scatter(float(spreads["T_N"][1])),
            derived=(*_SCATTERS, *_KNEE, _FALL, _LATE_SLOPE),
            reach=_reach(draws, curve, sample),
            draws=draws,
            kinds=kinds,
            credible={name: (float(low), float(high)) for name, (low, _, high) in spreads.items()},
        )


def _check_needs(problem: Problem) -> None:
    if problem.sample.failures < 3 and (problem.sample.failures or not len(problem.sample)):
        raise CannotFit(
            tr(
                "A curve needs 3 failures on two stress levels; the series has {present}. Enter more results.",
                present=number_or_none(problem.sample.failures),
            )
        )
    require_failures(problem, 3, tr("for a curve"))
    require_two_levels(problem, ["k"])
    if "k" not in problem.fixed:
        require_falling_life(problem)


def _reach(draws: Draws, curve: AverageCurve, sample: Sample) -> float:
    """Wide enough for the usual design curve, whose margin under the lowest level is no extrapolation."""
    lowest = float(draws.quantile(draws.strength(np.array([curve.longest]), 0.1), 0.02)[0])
    return max(3 * float(curve.deviation[-1]), 0.03, float(sample.x.min()) - lowest)


def _of_each_draw(draws: Draws, longest: float) -> dict[str, Floats]:
    first = draws.shapes.span[0]
    finite_life, at_longest = (
        draws.moments(np.array([first, longest]))[1] * (draws.standard(0.9) - draws.standard(0.1))
    ).T
    k = draws.k[:, 0]
    return {"k": k, "T_N": 10 ** np.minimum(k * finite_life, 99), "T_S": 10 ** np.minimum(at_longest, 99)}


def _turns(draws: Draws, kinds: Mapping[ShapeKind, float]) -> dict[str, Floats]:
    """Where the curve flattens and falls again, among the draws that do so, if the tests show it."""
    turns, found = draws.shapes.turns, {}
    if kinds[ShapeKind.LINE] < STRAIGHT and draws.weight[draws.of_kind(*FLATTENING)].sum() > 0.7:
        own = draws.taken(draws.of_kind(*FLATTENING))
        found["knee_cycles"] = own.quantile(turns[0][own.index], _SHARES)
        found["knee_stress"] = own.quantile(own.strength(turns[0], 0.5), _SHARES)
        if kinds.get(ShapeKind.SECOND_FALL, 0) > 0.6:
            own = draws.taken(draws.of_kind(ShapeKind.SECOND_FALL))
            found["fall_cycles"] = own.quantile(turns[1][own.index], _SHARES)
        elif (last := draws.shapes.span[1]) > found["knee_cycles"][0, 1] + 1.5:
            # With tests this far past the knee, it matters whether strength goes on falling.
            y = np.array([found["knee_cycles"][0, 1] + 0.5, last])
            found["k2"] = draws.quantile(
                np.log10(np.diff(y) / np.maximum(-np.diff(draws.moments(y)[0]), 1e-6)), _SHARES
            )
    return {name: 10 ** np.clip(each[0], -99, 99) for name, each in found.items()}


def _thin_data(problem: Problem) -> tuple[Notice, ...]:
    if problem.sample.failures >= _FEW_FAILURES:
        return ()
    text = trn(
        "The curve rests on {count} failure only, so its slope and scatter lean on what is usual for metals. Test more "
        "specimens before designing to it.",
        "The curve rests on {count} failures only, so its slope and scatter lean on what is usual for metals. Test "
        "more specimens before designing to it.",
        problem.sample.failures,
    )
    return (Notice("few_failures", text),)


def _small_scatter(ratio: float) -> tuple[Notice, ...]:
    if ratio >= _LEAST_USUAL_SCATTER:
        return ()
    text = tr(
        "The lives scatter unusually little (N₉₀/N₁₀ = {ratio}), so the design curve lies close to the median. Check "
        "that they are single tests, not means or points of a curve, and repeat a level.",
        ratio=ratio,
    )
    return (Notice("small_scatter", text),)
