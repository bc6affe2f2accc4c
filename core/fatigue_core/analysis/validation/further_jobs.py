"""Known results for mean stress, defects, strain-life and welds."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

from fatigue_core.analysis.published_tests import al_5086, cruciform, sae_1137
from fatigue_core.analysis.validation.checks import Group, calculated_from, estimates, expect, fit_of
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen


def further_inputs() -> Iterator[Group]:
    source, likelihood = calculated_from("Jaisawal, Gaur and Ahmed"), tr("log-likelihood")  # not translated
    for title, form, name, values in (
        (tr("Mean stress, Walker"), "walker", "gamma", "19.9316 -7.03550 0.45807 0.259193 -6.19911"),
        (tr("Mean stress, sensitivity"), "sensitivity", "M", "19.3597 -6.76994 0.37686 0.288362 -9.62653"),
    ):
        names = ("a", "b", name, "sigma")
        compute = partial(_fitted_values, al_5086(), "mean-stress", names, form=form, limit="no")
        yield Group(title, source, expect(values, *names, likelihood), compute)

    def lives(**options: str) -> list[float | None]:
        fixed = {"a": 19.7454, "b": -4.34851, "c": -1.27735, "sigma": 0.135585}
        fit = fit_of(Series(), "defects", fixed | {"mu_defect": 359.04, "sigma_defect": 137.67}, **options)
        murakami = fit.solution.details()["murakami"]
        return [murakami["surface"]] if murakami else [fit.life(300, p).cycles for p in (0.1, 0.5, 0.9)]

    def made_up() -> list[float | None]:
        # Lives 0.1 decades to either side of a known plane, so that the fit must return it.
        specimens = tuple(
            Specimen("", stress, 10 ** (20 + side) / stress**5 / size**1.5, defect_size=size)
            for stress, size, side in product((100.0, 200.0), (80.0, 120.0, 300.0), (-0.1, 0.1))
        )
        return _fitted_values(Series(specimens=specimens), "defects", ("a", "b", "c", "sigma"))[:4]

    plane, shares = expect("20.0000 -5.00000 -1.50000 0.100000", "a", "b", "c", "sigma"), ("10 %", "50 %", "90 %")
    yield Group(tr("Defects, a known plane"), tr("Made up, with an exact answer"), plane, made_up)
    yield Group(
        tr("Defects, life at 300 MPa"),
        calculated_from(tr("the parameters")),
        expect("206070 434480 941240", *shares),
        lives,
        1e-4,
    )
    yield Group(
        tr("Murakami's limit"),
        tr("Counted from the formula: 1.43·320/2"),
        {tr("200 HV, 64 µm"): "228.80"},
        partial(lives, hardness="200", defect="64"),
    )


def strain_and_welds() -> Iterator[Group]:
    def weld(rule: str) -> list[float | None]:
        fit = fit_of(cruciform(), "weld", rule=rule)
        return [*estimates(fit, "log_c", "s")[:2], *(fit.solution.details()[name] for name in quoted)]

    names, quoted = ("sigma_f", "b", "eps_f", "c", "K", "n"), ("mean", "characteristic", "class")
    yield Group(
        tr("Strain-life"),
        calculated_from("Williams, Lee and Rilly"),  # not translated
        expect("1103.74 -0.086190 1.11417 -0.620375 1335.80 0.175442", *names),
        partial(_fitted_values, sae_1137(), "strain-life", names, modulus="208000"),
    )
    for title, rule, values in ((tr("Weld, IIW"), "iiw", "78.954 71"), (tr("Weld, EN"), "eurocode", "82.337 80")):
        expected = expect(
            "12.26513 0.126020 97.282 " + values, "log_c", "s", tr("mean"), tr("characteristic"), tr("class")
        )
        yield Group(
            title,
            calculated_from("Hidaka, Noda, Sano et al."),  # not translated
            expected,
            partial(weld, rule),
        )


def _fitted_values(series: Series, model: str, names: Sequence[str], **options: str) -> list[float | None]:
    return estimates(fit_of(series, model, None, **options), *names)
