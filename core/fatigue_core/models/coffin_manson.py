"""The sum of an elastic and a plastic power of life."""

import math

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import special
from fatigue_core.estimation.shape_likelihood import Argument
from fatigue_core.models.declaration import Parameter, Role
from fatigue_core.models.shapes import Coefficient, StrengthShape, strength_line

_LN10, _LOG_TWO = math.log(10), math.log10(2)


def _factor(name: str, label: str, exponent: str) -> Coefficient:
    def argument(sample: Sample) -> Argument:
        scaling, reversals = Scaling.of(sample.x), float(np.quantile(sample.y, 0.2)) + _LOG_TWO
        limits = (scaling.lowest - 4, scaling.highest + 25)
        return Argument(name, label, limits, scaling.centre, 0.2, is_log10=True, slope=(exponent, reversals))

    return Coefficient(Parameter(name, label, (1e-30, 1e60), "stress"), "stress", argument)


def _exponent(name: str, label: str, limits: tuple[float, float], role: Role = "") -> Coefficient:
    return Coefficient(
        Parameter(name, label, (-10.0, 0.0), role=role), "ratio", lambda _: Argument(name, label, limits, spread=0.1)
    )


class CoffinManson(StrengthShape):
    """S = elastic·(2N)^b + plastic·(2N)^c with c < b ≤ 0. The two factors come as their log10."""

    id = "coffin-manson"
    name = tr("Two powers (Coffin-Manson)")
    use = tr("For a curve that is steep at short lives and passes gently into a shallower line.")
    equation = (r"log_{10} S = log_{10}(A·(2N)^{b} + B·(2N)^{c}) + σ·ε",)
    source = tr(
        "Basquin's, Coffin's and Manson's laws; scatter in strength after Meeker, Escobar, Pascual et al. (2022)."
    )
    coefficients = (
        _factor("elastic", tr("Elastic factor"), "b"),
        _exponent("b", tr("Elastic exponent b"), (-2.0, 0.0), "slope"),
        _factor("plastic", tr("Plastic factor"), "c"),
        _exponent("c", tr("Plastic exponent c"), (-3.0, -0.001)),
    )
    ordered = (("c", "b"),)

    def median(self, y: Floats, elastic: Floats, b: Floats, plastic: Floats, c: Floats) -> Floats:
        return np.logaddexp(_LN10 * (elastic + b * (y + _LOG_TWO)), _LN10 * (plastic + c * (y + _LOG_TWO))) / _LN10

    def fall(self, y: Floats, elastic: Floats, b: Floats, plastic: Floats, c: Floats) -> Floats:
        plastic_share = special().expit(_LN10 * (plastic - elastic + (c - b) * (y + _LOG_TWO)))
        return np.asarray(np.abs(b + (c - b) * plastic_share))

    def starts(self, sample: Sample) -> Floats:
        """With the plastic term carrying this share of the stress at the shortest life."""
        line, k, sigma = strength_line(sample)
        first = sample.y[sample.failed].min()
        shares = ((0.1, -0.6 / k, -6 / k), (0.3, -0.3 / k, -4 / k), (0.5, -0.05 / k, -3 / k), (0.7, -0.3 / k, -1.6 / k))
        top, reversals = line(first), first + _LOG_TWO
        return np.array(
            [
                (top + math.log10(1 - share) - b * reversals, b, top + math.log10(share) - c * reversals, c, sigma)
                for share, b, c in shares
            ]
        )
