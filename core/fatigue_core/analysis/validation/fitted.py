"""Known results of fits to S-N series."""

from collections.abc import Iterator
from dataclasses import replace

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.validation.checks import Group, calculated_from, estimates, expect, fit_of, printed
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models import MODELS

BOMAS = "Bomas, Burkart and Zoch 2011"


def on_steel(steel: Series) -> Iterator[Group]:
    source, likelihood = calculated_from(tr("Table 3 of {paper}", paper=BOMAS)), tr("log-likelihood")
    plain = expect("58.43492 -18.71299 0.489353 -19.17945", "a", "b", "sigma", likelihood)

    def bound() -> list[float | None]:
        fit = fit_of(steel, "basquin", bound="likelihood-ratio")
        (reading,) = lower_bounds(fit, 0.9, strengths=[fit.strength(1e7, 0.1)])[1]
        return [reading.stress, reading.lower]

    def competing() -> list[float | None]:
        fit = fit_of(steel, "competing")
        return [*estimates(fit, *fit.parameters), fit.strength(1e7, 0.5).stress]

    def stepnov() -> list[float | None]:
        levels = fit_of(steel, "competing", method="stepnov").solution.details()["levels"]
        modes = next(each for each in levels if each["stress"] == 540)["modes"].values()
        return [value for mode in modes for value in (mode["probability"][-1], mode["median_life"])]

    def mixture() -> list[float | None]:
        lines = {f"{name}_{mode}": float(plain[name]) for name in ("a", "b", "sigma") for mode in "12"}
        return estimates(fit_of(steel, "mixture", lines | {"share": 0.3}, origins="ignore"))

    yield Group(tr("Line, lognormal"), source, plain, lambda: estimates(fit_of(steel, "basquin"), "a", "b", "sigma"))
    yield Group(
        tr("Line, Weibull"),
        source,
        expect("61.68905 -19.82019 0.417208 -19.92531", *plain),
        lambda: estimates(fit_of(steel, "basquin", distribution="weibull"), "a", "b", "sigma"),
    )
    yield Group(
        tr("Line at 10⁷ cycles"),
        source,
        {tr("10 % strength"): "518.9287", tr("likelihood-ratio R90C90"): "505.4672"},
        bound,
        tolerance=9e-7,
    )
    yield Group(
        tr("Wöhler, limit far below"),
        source,
        plain,
        lambda: estimates(fit_of(steel, "woehler", {"mu_limit": 2.0, "sigma_limit": 0.01}), "a", "b", "sigma"),
    )
    yield Group(tr("Mixture of two equal lines"), source, {likelihood: "-19.17945"}, mixture)
    modes = tr("inclusion"), tr("non-defect")
    names = [joined([name, mode], ", ") for mode in modes for name in ("sf", "k", "m")]
    yield Group(
        tr("Competing modes"),
        source,
        expect(
            "1691.81 15.7525 1.44324 1208.37 21.5822 0.922643 -30.74389 566.297",
            *names,
            likelihood,
            tr("median at 10⁷"),
        ),
        competing,
    )
    names = [joined([name, mode], ", ") for mode in modes for name in (tr("last F"), tr("median"))]
    yield Group(tr("Stepnov at 540 MPa"), printed(BOMAS), expect("0.54 7.9e7 0.73 2.8e7", *names), stepnov)
    uniform = {"m": "22.30", likelihood: "-14.86357"}
    yield Group(tr("Uniform"), source, uniform, lambda: estimates(fit_of(steel, "uniform"), "m"))


def on_check_series() -> Iterator[Group]:
    """Twelve invented results with a knee. None stands for a run-out at 10⁷ cycles."""
    lives: dict[int, tuple[int | None, ...]] = {
        420: (31200, 45800),
        380: (88400, 120900),
        340: (310500, 521700),
        320: (1402000, None),
    }
    lives |= {310: (3215000, None), 300: (None, None)}
    tests = tuple(Specimen("", stress, each or 1e7, not each) for stress, pair in lives.items() for each in pair)
    source, likelihood = calculated_from(tr("twelve invented results")), tr("log-likelihood")

    def group(model: str, values: str, *names: str) -> Group:
        expected = expect(values, *names, likelihood)
        return Group(
            MODELS[model].name, source, expected, lambda: estimates(fit_of(Series(specimens=tests), model), *names)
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
        fit = fit_of(Series(specimens=tests), AUTOMATIC)
        return [lower_bounds(fit, 0.9, strengths=[fit.strength(1e7, 0.1)])[1][0].lower]

    recorded = tr("Recorded on the reference installation")
    yield Group(MODELS[AUTOMATIC].name, recorded, {tr("R90C90 at 10⁷"): "285.6"}, automatic, 0.005)
