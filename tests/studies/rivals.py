"""Gigacycle beside lifelines, surpyval, pyLife and lcf-strain-life: the same data, in the same run.

It needs ../shared/data. They need another pandas than the pinned one, so give them an environment of their own:

    pip install ".[benchmark]" pytest pypdf
    python -m tests.studies.rivals
"""

import math
import warnings
from functools import partial

import lcf.fits
import numpy as np
import pandas as pd
import surpyval
from lifelines import LogNormalAFTFitter
from pylife.materialdata import woehler
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.analysis.published_tests import sae_1137
from tests.helpers import analysed, fitted, shared, values
from tests.studies.timing import milliseconds


def row(ours, series, rival, theirs, wanted, agreement):
    own, other = milliseconds(partial(fit_series, series), 31), milliseconds(theirs, 3)
    verdict = f"{wanted}×{', missed' * (other / own < wanted)}" if wanted else "–"
    print(f"| {ours} | {own:.1f} ms | {rival} | {other:.0f} ms | {other / own:.0f}× | {verdict} | {agreement} |")


def agree(what, ours, theirs, tolerance):
    difference = abs(theirs / ours - 1)
    assert difference < tolerance, (what, ours, theirs)
    return f"{what} within {100 * difference:.0e} %" if difference < 1e-4 else f"{what} within {100 * difference:.1g} %"


def table(series):
    rows = [(each.stress, math.log10(each.stress), each.cycles, not each.runout) for each in series.specimens]
    return pd.DataFrame(rows, columns=["load", "x", "cycles", "fracture"])


def strain_life():
    """lcf-strain-life regresses strain on life. So its exponents are ours times r², and K and n are the same."""
    steel = sae_1137()
    columns = np.array([(each.strain, each.stress, 2 * each.cycles) for each in steel.specimens]).T
    by_lcf = partial(lcf.fits.fit_strain_life, *columns, 208_000, min_plastic_strain=0.0005)
    ours, theirs = values(fit_series(steel)), by_lcf()
    agree("b", ours["b"] * theirs.basquin.r_squared, theirs.basquin.b, 1e-9)
    agree("c", ours["c"] * theirs.coffin_manson.r_squared, theirs.coffin_manson.c, 1e-9)
    agree("n", ours["n"], theirs.ramberg_osgood.n, 1e-9)
    row("`strain-life`", steel, "lcf-strain-life", by_lcf, None, agree("K", ours["K"], theirs.ramberg_osgood.K, 1e-9))
    found = vars(theirs.basquin) | vars(theirs.coffin_manson) | vars(theirs.ramberg_osgood)
    print("| Constant | Gigacycle | lcf-strain-life |")
    for name, value in ours.items():
        print(f"| {name} | {value:.4g} | {found[name]:.4g} |")


def main():
    demo = shared("pylife_demo")
    data, line = table(demo), analysed(demo, "basquin")
    slope = values(fit_series(line))["b"] * math.log(10)

    def by_lifelines():
        return LogNormalAFTFitter().fit(data[["x", "cycles", "fracture"]], "cycles", "fracture").params_["mu_", "x"]

    def by_surpyval():
        centred = (data[["x"]] - data.x.mean()).to_numpy()
        return (
            surpyval.AFT(surpyval.LogNormal)
            .fit(x=data.cycles.to_numpy(), Z=centred, c=(~data.fracture).to_numpy(int))
            .params[-1]
        )

    def by_pylife():
        return woehler.MaxLikeFull(data[["load", "cycles", "fracture"]].copy().fatigue_data).analyze()

    print("| Model | Time | Rival | Its time | Ratio | Wanted | Agreement |")
    row("`basquin`", line, "lifelines", by_lifelines, 300, agree("slope", slope, by_lifelines(), 0.002))
    row("`basquin`", line, "surpyval", by_surpyval, None, agree("slope", abs(slope), abs(by_surpyval()), 0.002))
    limit = fitted(demo, "woehler").solution.details()["S_D"]
    row(
        "`woehler`",
        analysed(demo, "woehler"),
        "pyLife",
        by_pylife,
        50,
        agree("fatigue limit", limit, by_pylife().SD, 0.002),
    )
    row("`random-limit`", analysed(demo, "random-limit"), "pyLife", by_pylife, 2, "other model")
    row(
        "`duplex`, labelled",
        analysed(shared("duplex_simulated"), "duplex"),
        "pyLife",
        by_pylife,
        10,
        "other model and data",
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with threadpool_limits(1), np.errstate(all="ignore"):
        main()
        strain_life()
