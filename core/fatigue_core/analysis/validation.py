"""Recomputes known values on this installation, for labs that must show that their software computes correctly."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import chain, product, repeat

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.fitting import Fit, fit_series
from fatigue_core.analysis.literature import preset_series
from fatigue_core.analysis.published_tests import al_5086, cruciform, sae_1137
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.data.series import AUTOMATIC, Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models import MODELS
from fatigue_core.models.basquin.regression import tolerance_factor

_BOMAS = "Bomas, Burkart and Zoch 2011"
_PAOLINO = "Paolino et al., duplex curves"  # not translated
_GROWTH = tr("Paolino et al. 2018")
_TURKO = "Turko"  # not translated


def _printed(source: str) -> str:
    return tr("Published: {source}", source=source)


def _from(source: str) -> str:
    return tr("Separate calculation from {source}", source=source)


@dataclass(frozen=True)
class Check:
    """It passes within half a unit of the expected value's last digit, or within a relative `tolerance`."""

    what: str
    source: str
    expected: str
    obtained: float
    tolerance: float = 0.0

    @property
    def allowed(self) -> float:
        return self.tolerance * abs(float(self.expected)) or 0.5001 * 10.0 ** int(
            Decimal(self.expected).as_tuple().exponent
        )

    @property
    def passed(self) -> bool:
        return abs(self.obtained - float(self.expected)) <= self.allowed


@dataclass(frozen=True)
class _Group:
    """Values that one calculation gives together. `expected` is by name."""

    title: str
    source: str
    expected: Mapping[str, str]
    compute: Callable[[], Sequence[float | None]]
    tolerance: float = 0.0


def _fit(series: Series, model: str, fixed: Mapping[str, float] | None = None, **options: str) -> Fit:
    return fit_series(replace(series, analysis=Analysis(model, options, fixed or {})))


def _estimates(fit: Fit, *names: str) -> list[float | None]:
    return [*(fit.parameters[name].value for name in names), fit.log_likelihood]


def _expect(values: str, *names: str) -> dict[str, str]:
    return dict(zip(names, values.split(), strict=True))


def _on_steel(steel: Series) -> Iterator[_Group]:
    source, likelihood = _from(tr("Table 3 of {paper}", paper=_BOMAS)), tr("log-likelihood")
    plain = _expect("58.43492 -18.71299 0.489353 -19.17945", "a", "b", "sigma", likelihood)

    def bound() -> list[float | None]:
        fit = _fit(steel, "basquin", bound="likelihood-ratio")
        (reading,) = lower_bounds(fit, 0.9, strengths=[fit.strength(1e7, 0.1)])[1]
        return [reading.stress, reading.lower]

    def competing() -> list[float | None]:
        fit = _fit(steel, "competing")
        return [*_estimates(fit, *fit.parameters), fit.strength(1e7, 0.5).stress]

    def stepnov() -> list[float | None]:
        levels = _fit(steel, "competing", method="stepnov").solution.details()["levels"]
        modes = next(each for each in levels if each["stress"] == 540)["modes"].values()
        return [value for mode in modes for value in (mode["probability"][-1], mode["median_life"])]

    def mixture() -> list[float | None]:
        lines = {f"{name}_{mode}": float(plain[name]) for name in ("a", "b", "sigma") for mode in "12"}
        return _estimates(_fit(steel, "mixture", lines | {"share": 0.3}, origins="ignore"))

    yield _Group(tr("Line, lognormal"), source, plain, lambda: _estimates(_fit(steel, "basquin"), "a", "b", "sigma"))
    yield _Group(
        tr("Line, Weibull"),
        source,
        _expect("61.68905 -19.82019 0.417208 -19.92531", *plain),
        lambda: _estimates(_fit(steel, "basquin", distribution="weibull"), "a", "b", "sigma"),
    )
    yield _Group(
        tr("Line at 10⁷ cycles"),
        source,
        {tr("10 % strength"): "518.9287", tr("likelihood-ratio R90C90"): "505.4672"},
        bound,
        tolerance=9e-7,
    )
    yield _Group(
        tr("Wöhler, limit far below"),
        source,
        plain,
        lambda: _estimates(_fit(steel, "woehler", {"mu_limit": 2.0, "sigma_limit": 0.01}), "a", "b", "sigma"),
    )
    yield _Group(tr("Mixture of two equal lines"), source, {likelihood: "-19.17945"}, mixture)
    modes = tr("inclusion"), tr("non-defect")
    names = [joined([name, mode], ", ") for mode in modes for name in ("sf", "k", "m")]
    yield _Group(
        tr("Competing modes"),
        source,
        _expect(
            "1691.81 15.7525 1.44324 1208.37 21.5822 0.922643 -30.74389 566.297",
            *names,
            likelihood,
            tr("median at 10⁷"),
        ),
        competing,
    )
    names = [joined([name, mode], ", ") for mode in modes for name in (tr("last F"), tr("median"))]
    yield _Group(tr("Stepnov at 540 MPa"), _printed(_BOMAS), _expect("0.54 7.9e7 0.73 2.8e7", *names), stepnov)
    uniform = {"m": "22.30", likelihood: "-14.86357"}
    yield _Group(tr("Uniform"), source, uniform, lambda: _estimates(_fit(steel, "uniform"), "m"))


def _on_check_series() -> Iterator[_Group]:
    """Twelve invented results with a knee. None stands for a run-out at 10⁷ cycles."""
    lives: dict[int, tuple[int | None, ...]] = {
        420: (31200, 45800),
        380: (88400, 120900),
        340: (310500, 521700),
        320: (1402000, None),
    }
    lives |= {310: (3215000, None), 300: (None, None)}
    tests = tuple(Specimen("", stress, each or 1e7, not each) for stress, pair in lives.items() for each in pair)
    source, likelihood = _from(tr("twelve invented results")), tr("log-likelihood")

    def group(model: str, values: str, *names: str) -> _Group:
        expected = _expect(values, *names, likelihood)
        return _Group(
            MODELS[model].name, source, expected, lambda: _estimates(_fit(Series(specimens=tests), model), *names)
        )

    yield group(
        "two-slope", "328.65 5.576e5 11.080 63.14 0.00935 1.6826", "knee_stress", "knee_cycles", "k1", "k2", "sigma"
    )
    yield group(
        "nishijima", "308.80 5.706e5 9.417 0.0330 0.00799 2.8447", "limit", "knee_cycles", "k", "rounding", "sigma"
    )
    yield group("coffin-manson", "1.9120")
    # This one is known only as a lower limit, rounded down.
    yield replace(group("box-cox", "-0.2298"), tolerance=4.4e-4)

    def automatic() -> list[float | None]:
        fit = _fit(Series(specimens=tests), AUTOMATIC)
        return [lower_bounds(fit, 0.9, strengths=[fit.strength(1e7, 0.1)])[1][0].lower]

    recorded = tr("Recorded on the reference installation")
    yield _Group(MODELS[AUTOMATIC].name, recorded, {tr("R90C90 at 10⁷"): "285.6"}, automatic, 0.005)


def _further_inputs() -> Iterator[_Group]:
    source, likelihood = _from("Jaisawal, Gaur and Ahmed"), tr("log-likelihood")  # not translated
    for title, form, name, values in (
        (tr("Mean stress, Walker"), "walker", "gamma", "19.9316 -7.03550 0.45807 0.259193 -6.19911"),
        (tr("Mean stress, sensitivity"), "sensitivity", "M", "19.3597 -6.76994 0.37686 0.288362 -9.62653"),
    ):
        names = ("a", "b", name, "sigma")
        compute = partial(_fitted_values, al_5086(), "mean-stress", names, form=form, limit="no")
        yield _Group(title, source, _expect(values, *names, likelihood), compute)

    def lives(**options: str) -> list[float | None]:
        fixed = {"a": 19.7454, "b": -4.34851, "c": -1.27735, "sigma": 0.135585}
        fit = _fit(Series(), "defects", fixed | {"mu_defect": 359.04, "sigma_defect": 137.67}, **options)
        murakami = fit.solution.details()["murakami"]
        return [murakami["surface"]] if murakami else [fit.life(300, p).cycles for p in (0.1, 0.5, 0.9)]

    def made_up() -> list[float | None]:
        # Lives 0.1 decades to either side of a known plane, so that the fit must return it.
        specimens = tuple(
            Specimen("", stress, 10 ** (20 + side) / stress**5 / size**1.5, defect_size=size)
            for stress, size, side in product((100.0, 200.0), (80.0, 120.0, 300.0), (-0.1, 0.1))
        )
        return _fitted_values(Series(specimens=specimens), "defects", ("a", "b", "c", "sigma"))[:4]

    plane, shares = _expect("20.0000 -5.00000 -1.50000 0.100000", "a", "b", "c", "sigma"), ("10 %", "50 %", "90 %")
    yield _Group(tr("Defects, a known plane"), tr("Made up, with an exact answer"), plane, made_up)
    yield _Group(
        tr("Defects, life at 300 MPa"),
        _from(tr("the parameters")),
        _expect("206070 434480 941240", *shares),
        lives,
        1e-4,
    )
    yield _Group(
        tr("Murakami's limit"),
        tr("Counted from the formula: 1.43·320/2"),
        {tr("200 HV, 64 µm"): "228.80"},
        partial(lives, hardness="200", defect="64"),
    )


def _strain_and_welds() -> Iterator[_Group]:
    def weld(rule: str) -> list[float | None]:
        fit = _fit(cruciform(), "weld", rule=rule)
        return [*_estimates(fit, "log_c", "s")[:2], *(fit.solution.details()[name] for name in quoted)]

    names, quoted = ("sigma_f", "b", "eps_f", "c", "K", "n"), ("mean", "characteristic", "class")
    yield _Group(
        tr("Strain-life"),
        _from("Williams, Lee and Rilly"),  # not translated
        _expect("1103.74 -0.086190 1.11417 -0.620375 1335.80 0.175442", *names),
        partial(_fitted_values, sae_1137(), "strain-life", names, modulus="208000"),
    )
    for title, rule, values in ((tr("Weld, IIW"), "iiw", "78.954 71"), (tr("Weld, EN"), "eurocode", "82.337 80")):
        expected = _expect(
            "12.26513 0.126020 97.282 " + values, "log_c", "s", tr("mean"), tr("characteristic"), tr("class")
        )
        yield _Group(title, _from("Hidaka, Noda, Sano et al."), expected, partial(weld, rule))  # not translated


def _fitted_values(series: Series, model: str, names: Sequence[str], **options: str) -> list[float | None]:
    return _estimates(_fit(series, model, None, **options), *names)


def _published(name: str, **options: str) -> Fit:
    analysis = preset_series(name).analysis
    return _fit(Series(), analysis.model, analysis.fixed, **{**analysis.options, **options})


def _from_parameters() -> Iterator[_Group]:
    def laminate() -> list[float | None]:
        fixed = {
            "beta0": 30.272 + math.log(1000),
            "beta1": -5.1,
            "sigma": 0.289,
            "mu_limit": 5.366,
            "sigma_limit": 0.031,
        }
        return [_fit(Series(), "random-limit", fixed).life(stress, 0.05).cycles for stress in (270, 300, 380)]

    def staircase() -> list[float | None]:
        stress, specimens = 340.0, []
        for letter in "FFRFRRFRFFRRRFFRFR":
            specimens.append(Specimen("", stress, 1e7, letter == "R"))
            stress += 10 if letter == "R" else -10
        fit = _fit(Series(specimens=tuple(specimens)), "staircase")
        return [*_estimates(fit, "mean", "sd")[:2], fit.solution.details()["design_limit"]]

    def uniform() -> list[float | None]:
        details = _published("D16T", base="1e7").solution.details()
        return [details[name] for name in ("tau0", "A", "B")]

    def limits() -> list[float | None]:
        details = _published("H13").solution.details()
        return [details["c_sl"], *(each["stress"] for each in details["fatigue_limit"])]

    shares = "10 %", "50 %", "90 %"
    yield _Group(
        tr("Duplex, Ti-6Al-4V"),
        _printed(_PAOLINO),
        {tr("log₁₀ of the median transition life"): "7.035"},
        lambda: [math.log10(_published("Ti-6Al-4V").solution.details()["transition_life"][1]["cycles"])],
    )
    yield _Group(
        tr("Duplex strength at 10⁸"),
        _from(_PAOLINO),
        _expect("545.677 592.819 644.083", *shares),
        lambda: [_published("Ti-6Al-4V").strength(1e8, p).stress for p in (0.1, 0.5, 0.9)],
    )
    yield _Group(
        tr("Uniform, D16T at 10⁷"), _printed(_TURKO), _expect("3.675 1.525 0.146", tr("cut-off"), "A", "B"), uniform
    )
    yield _Group(
        tr("Crack growth, H13 limit"), _from(_GROWTH), _expect("0.583373 330.57 367.18 407.16", "c_sl", *shares), limits
    )
    yield _Group(
        tr("Crack growth, life at 500 MPa"),
        _from(_GROWTH),
        _expect("9.527e8 5.107e9 3.467e10", *shares),
        lambda: [_published("H13").life(500, p).cycles for p in (0.1, 0.5, 0.9)],
        3e-4,
    )
    # The paper rounds its parameters to three decimals, which moves these lives by some percent.
    yield _Group(
        tr("Random limit, 5 % life"),
        _printed("Pascual and Meeker 1999"),
        {"270 MPa": "6.136e6", "300 MPa": "8.84e5", "380 MPa": "3.8e4"},
        laminate,
        0.03,
    )
    yield _Group(
        tr("Tolerance factor"),
        tr("After ISO 12107"),
        {tr("R90C95, 6 degrees of freedom"): "2.755"},
        lambda: [tolerance_factor(0.1, 0.95, 6)],
    )
    yield _Group(
        tr("Staircase, 18 outcomes"),
        tr("Dixon-Mood counted with A = 7, B = 9, C = 9; the design limit by separate integration"),
        {tr("mean"): "332.778", tr("deviation"): "6.8698", tr("design limit"): "302"},
        staircase,
    )


def validate(steel: Series, checkpoint: Checkpoint = no_checkpoint) -> list[Check]:
    """`steel` is the 20MnCr5 example. A calculation that breaks counts as failed, and the others go on."""
    groups, checks = (
        [*_on_steel(steel), *_on_check_series(), *_from_parameters(), *_further_inputs(), *_strain_and_welds()],
        [],
    )
    for number, group in enumerate(groups):
        checkpoint(number / len(groups))
        try:
            values = [math.nan if value is None else float(value) for value in group.compute()]
        except Exception:
            logging.exception("%s could not be computed", group.title)
            values = []
        for (name, expected), value in zip(group.expected.items(), chain(values, repeat(math.nan)), strict=False):
            checks.append(Check(joined([group.title, name], ": "), group.source, expected, value, group.tolerance))
    return checks
