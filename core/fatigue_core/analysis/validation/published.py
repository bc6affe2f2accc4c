"""Known values that follow from published parameters and formulas."""

import math
from collections.abc import Iterator

from fatigue_core.analysis.fitting import Fit
from fatigue_core.analysis.literature import preset_series
from fatigue_core.analysis.validation.checks import Group, calculated_from, estimates, expect, fit_of, printed
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models.basquin.regression import tolerance_factor

_PAOLINO = "Paolino et al., duplex curves"  # not translated
_GROWTH = tr("Paolino et al. 2018")
_TURKO = "Turko"  # not translated


def _published(name: str, **options: str) -> Fit:
    analysis = preset_series(name).analysis
    return fit_of(Series(), analysis.model, analysis.fixed, **{**analysis.options, **options})


def from_parameters() -> Iterator[Group]:
    def laminate() -> list[float | None]:
        fixed = {
            "beta0": 30.272 + math.log(1000),
            "beta1": -5.1,
            "sigma": 0.289,
            "mu_limit": 5.366,
            "sigma_limit": 0.031,
        }
        return [fit_of(Series(), "random-limit", fixed).life(stress, 0.05).cycles for stress in (270, 300, 380)]

    def staircase() -> list[float | None]:
        stress, specimens = 340.0, []
        for letter in "FFRFRRFRFFRRRFFRFR":
            specimens.append(Specimen("", stress, 1e7, letter == "R"))
            stress += 10 if letter == "R" else -10
        fit = fit_of(Series(specimens=tuple(specimens)), "staircase")
        return [*estimates(fit, "mean", "sd")[:2], fit.solution.details()["design_limit"]]

    def uniform() -> list[float | None]:
        details = _published("D16T", base="1e7").solution.details()
        return [details[name] for name in ("tau0", "A", "B")]

    def limits() -> list[float | None]:
        details = _published("H13").solution.details()
        return [details["c_sl"], *(each["stress"] for each in details["fatigue_limit"])]

    shares = "10 %", "50 %", "90 %"
    yield Group(
        tr("Duplex, Ti-6Al-4V"),
        printed(_PAOLINO),
        {tr("log₁₀ of the median transition life"): "7.035"},
        lambda: [math.log10(_published("Ti-6Al-4V").solution.details()["transition_life"][1]["cycles"])],
    )
    yield Group(
        tr("Duplex strength at 10⁸"),
        calculated_from(_PAOLINO),
        expect("545.677 592.819 644.083", *shares),
        lambda: [_published("Ti-6Al-4V").strength(1e8, p).stress for p in (0.1, 0.5, 0.9)],
    )
    yield Group(
        tr("Uniform, D16T at 10⁷"), printed(_TURKO), expect("3.675 1.525 0.146", tr("cut-off"), "A", "B"), uniform
    )
    yield Group(
        tr("Crack growth, H13 limit"),
        calculated_from(_GROWTH),
        expect("0.583373 330.57 367.18 407.16", "c_sl", *shares),
        limits,
    )
    yield Group(
        tr("Crack growth, life at 500 MPa"),
        calculated_from(_GROWTH),
        expect("9.527e8 5.107e9 3.467e10", *shares),
        lambda: [_published("H13").life(500, p).cycles for p in (0.1, 0.5, 0.9)],
        3e-4,
    )
    # The paper rounds its parameters to three decimals, which moves these lives by some percent.
    yield Group(
        tr("Random limit, 5 % life"),
        printed("Pascual and Meeker 1999"),
        {"270 MPa": "6.136e6", "300 MPa": "8.84e5", "380 MPa": "3.8e4"},
        laminate,
        0.03,
    )
    yield Group(
        tr("Tolerance factor"),
        tr("After ISO 12107"),
        {tr("R90C95, 6 degrees of freedom"): "2.755"},
        lambda: [tolerance_factor(0.1, 0.95, 6)],
    )
    yield Group(
        tr("Staircase, 18 outcomes"),
        tr("Dixon-Mood counted with A = 7, B = 9, C = 9; the design limit by separate integration"),
        {tr("mean"): "332.778", tr("deviation"): "6.8698", tr("design limit"): "302"},
        staircase,
    )
