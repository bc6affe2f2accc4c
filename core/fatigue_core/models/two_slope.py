"""Two straight lines that meet at a knee."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Inputs, Sample
from fatigue_core.estimation.estimates import Estimate, Status
from fatigue_core.estimation.likelihood import not_converged
from fatigue_core.estimation.optimiser import Maximum, maximise, maximise_each
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.shape_likelihood import Argument, Shape, ShapeLikelihood
from fatigue_core.estimation.starts import spread_evenly
from fatigue_core.models.declaration import Choice
from fatigue_core.models.shapes import ShapeSolution, StrengthShape, life, slope, strength_line, stress

_FLAT = 1e9
# The second slope that goes with the first, by convention.
_CONVENTIONS: dict[str, Callable[[Floats], Numbers]] = {
    "flat": lambda _: _FLAT,
    "22": lambda k1: np.maximum(k1, 22.0),
    "45": lambda k1: np.maximum(k1, 45.0),
    "haibach": lambda k1: np.maximum(2 * k1 - 1, k1),
}
_SECOND_SLOPE = Choice(
    name="second_slope",
    label=tr("Second slope"),
    help=tr("The slope past the knee: estimated from the late results, or set by a convention."),
    default="free",
    choices={
        "free": tr("Estimated"),
        "flat": tr("Flat"),
        "22": "k = 22",
        "45": "k = 45",
        "haibach": tr("Haibach, 2·k − 1"),
    },
)
_STRESS, _KNEE = stress("knee_stress", tr("Knee stress"), aim="limit"), life("knee_cycles", tr("Knee"))
_FIRST, _SECOND = slope("k1", tr("Slope up to the knee")), slope("k2", tr("Slope past the knee"))
# A failure's density jumps as the knee passes its life. For bounds and intervals it does so over this many decades.
_RAMP = 0.03


@dataclass(eq=False)
class TwoSlope(StrengthShape):
    """μ = x_k − (y − y_k)/k in log10, with k = k1 up to and at the knee, and k2 ≥ k1 after it."""

    id = "two-slope"
    name = tr("Two slopes")
    use = tr("For a line with a sharp knee, past which strength goes on falling slowly.")
    equation = (
        r"log_{10} S = log_{10} S_{k} − \frac{log_{10} N − log_{10} N_{k}}{k} + σ·ε",
        tr("k = k_{1} up to the knee, and k_{2} past it"),
    )
    source = tr("Scatter in strength after Meeker, Escobar, Pascual et al. (2022).")
    options = (*StrengthShape.options, _SECOND_SLOPE)
    second_slope: str = "free"

    def __post_init__(self) -> None:
        is_free = self.second_slope == "free"
        self.coefficients = (_STRESS, _KNEE, _FIRST, _SECOND) if is_free else (_STRESS, _KNEE, _FIRST)
        self.ordered = (("k1", "k2"),) if is_free else ()

    def set_up(self, sample: Sample, options: Mapping[str, Any]) -> "TwoSlope":
        return TwoSlope(options["second_slope"])

    def late_slope(self, k1: Floats, *k2: Floats) -> Numbers:
        return k2[0] if k2 else _CONVENTIONS[self.second_slope](k1)

    def median(self, y: Floats, x_knee: Floats, y_knee: Floats, *slopes: Floats) -> Floats:
        return x_knee - (y - y_knee) / np.where(y <= y_knee, slopes[0], self.late_slope(*slopes))

    def fall(self, y: Floats, x_knee: Floats, y_knee: Floats, *slopes: Floats) -> Floats:
        past = np.clip((y - y_knee) / _RAMP, 0, 1)
        return np.asarray((slopes[0] / self.late_slope(*slopes)) ** (past * past * (3 - 2 * past)) / slopes[0])

    def variations(self, arguments: Floats) -> list[Floats]:
        """With the knee moved along the first line."""
        along = np.zeros(arguments.shape)
        along[:, 0], along[:, 1] = -1 / arguments[:, 2], 1
        return [arguments + decades * along for decades in (-0.4, 0.4)]

    def starts(self, sample: Sample) -> Floats:
        """One for each gap between the failures' lives. On fewer than three, the first line would stand upright."""
        line, k, sigma = strength_line(sample)
        lives = np.sort(sample.y[sample.failed])
        slopes = (0.7 * k, 4 * k)[: len(self.coefficients) - 2]
        return np.array([(line(knee), knee, *slopes, sigma) for knee in np.unique(lives[min(2, len(lives) - 1) :])])

    def search(self, likelihood: ShapeLikelihood) -> Maximum:
        """Within one gap the likelihood is smooth, so each gap is searched on its own, all as one array."""
        problem, starts = likelihood.problem, self.starts(likelihood.problem.sample)
        gaps = np.column_stack([starts[:, 1], np.append(starts[1:, 1], problem.sample.y.max() + 1)])
        if "knee_cycles" in problem.fixed:
            # A life typed back from a result is the failure's own, whatever its last digit.
            starts, gaps = starts[[len(starts) // 2]], np.full((1, 2), math.log10(problem.fixed["knee_cycles"]) + 1e-7)
        chosen = spread_evenly(np.arange(len(gaps)), max(20, 15_000 // len(problem.sample)))
        starts, gaps = starts[chosen], gaps[chosen]
        starts[:, 1] = 0.1
        share = Argument("share", "", (0.0, 1 - 1e-6))
        within = replace(
            likelihood, shape=_WithinGap(self), arguments=(likelihood.arguments[0], share, *likelihood.arguments[2:])
        )
        within = within.fixing("share", 0.0) if "knee_cycles" in problem.fixed else within
        sets = within.observations.repeated(len(gaps))
        edges = {name: gaps[:, [side]] + 0 * sets.y for side, name in enumerate(("from", "to"))}
        objective = within.objective(replace(sets, inputs=edges))
        ends, values = maximise_each(objective, within.theta_of(starts), within.region, problem.checkpoint, 1e-3, 25)
        best = int(values.argmax())
        found = maximise(
            lambda theta, _: objective(theta, np.full(len(theta), best)),
            ends[[best]],
            within.region,
            problem.checkpoint,
        )
        if found is None:
            raise not_converged()
        arguments = within.arguments_at(found.theta)
        arguments[1] = gaps[best, 0] + arguments[1] * (gaps[best, 1] - gaps[best, 0])
        theta = likelihood.theta_of(arguments)
        _, gradient, hessian = likelihood.evaluate(theta[None])
        return Maximum(theta, found.value, gradient[0], hessian[0])

    def solve(self, problem: Problem) -> ShapeSolution:
        rule, sample = problem.options["second_slope"], problem.sample
        late = sample.failed & (sample.y > math.log10(problem.fixed.get("knee_cycles", math.inf)) + 1e-7)
        if rule == "flat" and late.any():
            raise CannotFit(
                tr(
                    "A flat branch allows no failure past the knee, and there is {names}. Choose the estimated second "
                    "slope, or a later knee.",
                    names=problem.names(late),
                )
            )
        solution = super().solve(problem)
        if rule == "free":
            return solution
        k2 = None if rule == "flat" else float(_CONVENTIONS[rule](np.asarray(solution.parameters["k1"].value)))
        text = tr(
            "A flat branch allows no failure past the knee, so the knee cannot lie before the latest failure. If "
            "failures come late near the limit, choose the estimated second slope."
        )
        return replace(
            solution,
            parameters={**solution.parameters, "k2": Estimate(k2, Status.FIXED)},
            derived=(_SECOND.parameter,),
            notices=(Notice("flat_branch", text),) if rule == "flat" and len(sample) else (),
        )


class _WithinGap(Shape):
    """With the knee as a share of the way between two lives, which each data set gives as inputs."""

    def __init__(self, lines: TwoSlope) -> None:
        self._lines, self.ordered = lines, lines.ordered

    def standardised(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        knee = inputs["from"] + arguments[1] * (inputs["to"] - inputs["from"])
        # A run-out may lie inside the gap, and a failure at its edge keeps to its side.
        is_early = (y <= inputs["from"]) | ((y < inputs["to"]) & (y < knee))
        k = np.where(is_early, arguments[2], self._lines.late_slope(*arguments[2:-1]))
        return np.asarray((x - arguments[0] + (y - knee) / k) / arguments[-1])

    def steepness(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        return np.asarray(
            1 / np.where(y <= inputs["from"], arguments[2], self._lines.late_slope(*arguments[2:-1])) / arguments[-1]
        )
