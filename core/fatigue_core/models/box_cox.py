"""A line in a power of stress, with a scatter of life that changes with stress."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.sample import Inputs, Sample
from fatigue_core.data.script_hints import option_hint
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import special
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.shape_likelihood import Argument
from fatigue_core.estimation.starts import line_through
from fatigue_core.models.contract import Kind, Quantity
from fatigue_core.models.declaration import Number, Parameter, Role
from fatigue_core.models.lines import DISTRIBUTION
from fatigue_core.models.shapes import Coefficient, ShapeModel, ShapeSolution

_LN10 = math.log(10)
_CENTRE = Number(
    name="centre",
    label=tr("Central stress"),
    help=tr("The stress S₀ at which a, b and σ hold. By default, the geometric mean of the tested stresses."),
    blank=tr("from the tests"),
    is_stress=True,
    advanced=True,
)


def _coefficient(
    name: str, label: str, limits: tuple[float, float], kind: Kind | None = None, role: Role = ""
) -> Coefficient:
    """One that multiplies u, so that its scale is that of the tested stresses."""
    return Coefficient(
        Parameter(name, label, limits, role=role),
        kind,
        lambda sample: Argument(name, label, limits, spread=1 / (_LN10 * Scaling.of(sample.x).spread)),
    )


@dataclass(eq=False)
class BoxCox(ShapeModel):
    """y = a + b·(e^(power·u) − 1)/power + sigma·e^(trend·u)·ε, with y = log10 N and u = ln(S/S₀)."""

    id = "box-cox"
    name = tr("Bend with growing scatter (Box-Cox)")
    use = tr("For a gentle bend whose scatter of life grows as the stress falls.")
    equation = (r"log_{10} N = a + b·\frac{e^{λ·u} − 1}{λ} + σ·e^{τ·u}·ε,   u = ln(S/S_{0})",)
    source = tr("Box and Cox's transformation, as in Meeker, Escobar, Pascual et al. (2022).")
    options = (DISTRIBUTION, _CENTRE)
    scatter_label = tr("Scatter N₉₀/N₁₀ at the central stress")
    coefficients = (
        Coefficient(
            Parameter("a", tr("Log life at the central stress"), (-99.0, 99.0)),
            None,
            lambda sample: Argument("a", "a", (-9, 99), sample.y.mean()),
        ),
        _coefficient("b", tr("Slope of log life over ln S there"), (-500.0, -0.01), role="slope"),
        _coefficient("power", tr("Power of the stress"), (-60.0, 60.0), "ratio"),
        _coefficient("trend", tr("Trend of the scatter"), (-60.0, 60.0), "ratio"),
    )
    # In log10.
    centre: float = math.nan

    def set_up(self, sample: Sample, options: Mapping[str, Any]) -> "BoxCox":
        return BoxCox(
            math.log10(options["centre"]) if options["centre"] else float(sample.x.mean()) if len(sample) else math.nan
        )

    def standardised(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        (a, b, power, *_), u = arguments, _LN10 * (x - self.centre)
        return np.asarray(
            (y - a - b * u * special().exprel(np.minimum(power * u, 300))) * self.steepness(x, y, inputs, *arguments)
        )

    def steepness(self, x: Numbers, y: Numbers, inputs: Inputs, *arguments: Floats) -> Floats:
        return np.asarray(np.exp(np.clip(-arguments[3] * _LN10 * (x - self.centre), -300, 300)) / arguments[4])

    def starts(self, sample: Sample) -> Floats:
        scaling = Scaling.of(sample.x)
        a, b, log_sigma = line_through(scaling.scaled(sample.x) - scaling.scaled(self.centre), sample.y)
        per_u = 1 / (_LN10 * scaling.spread)
        return np.array(
            [(a, min(b, -0.1) * per_u, bend * per_u, bend * per_u / 2, math.exp(log_sigma)) for bend in (0, -0.7, -2)]
        )

    def solve(self, problem: Problem) -> ShapeSolution:
        solution, centre = super().solve(problem), self.set_up(problem.sample, problem.options).centre
        if math.isnan(centre):
            text = tr("Without specimens the central stress is unknown. Enter it under More options.")
            raise CannotFit(joined([text, option_hint("centre")]))
        return _BoxCoxSolution(**vars(solution), centre=10**centre)


@dataclass(frozen=True, eq=False, kw_only=True)
class _BoxCoxSolution(ShapeSolution):
    centre: float

    def quantities(self) -> list[Quantity]:
        k = self.quantity_of("b", tr("Slope k at the central stress"), convert=lambda b: -b * _LN10)
        return [Quantity(_CENTRE.label, "stress", self.centre), k, *super().quantities()]

    def details(self) -> dict[str, Any]:
        return {"centre": self.centre}
