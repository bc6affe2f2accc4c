"""Times the core, the reader and the report against their targets. The laminate rows need ../shared/data.

python packaging/bootstrap.py study speed
"""

import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from threadpoolctl import threadpool_limits

from fatigue_core.analysis.advice.next_specimen import advise
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.design import design_curve
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Analysis, Series
from fatigue_core.estimation.curves import find_crossing
from fatigue_core.estimation.families import NORMAL
from fatigue_core.estimation.simulation import simulate
from fatigue_core.models.crack_growth import curves as growth
from fatigue_core.models.crack_growth.model import H13
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.report import Contents, build_report
from fatigue_core.project.opening import open_file
from fatigue_core.tables.writer import specimens_csv
from fatigue_gui.app import start_drawing_without_display
from fatigue_gui.export.pages import Pages
from tests.campaigns import h13_campaign, known_curve
from tests.helpers import analysed, example, shared
from tests.materials import materials
from tests.studies.coverage import CASES
from tests.studies.timing import milliseconds, show


def simulated(case, count):
    curve = known_curve(case.model, case.truth)
    specimens = simulate(curve, np.resize(case.levels, count), case.runout_at, np.random.default_rng(0))
    return Series(specimens=specimens, analysis=Analysis(case.model))


LINE = CASES["basquin, lognormal, 30 specimens, with run-outs"]


def typed_campaigns():
    """name: (series, target for its fit)"""
    titanium = example("Ti-6Al-4V")
    titanium = replace(titanium, specimens=titanium.specimens[:39])
    return {
        "`basquin`, 30 specimens": (simulated(LINE, 30), 1),
        "`duplex`, 39 with origins": (titanium, 50),
        "`duplex`, 39 without": (analysed(titanium, "duplex", origins="ignore"), 300),
    }


def fits():
    cases = typed_campaigns() | {
        "`competing`, 26": (example("20MnCr5"), None),
        "`uniform`, 26": (analysed(example("20MnCr5"), "uniform"), 20),
        "`woehler`, 30": (simulated(CASES["woehler"], 30), None),
        "`crack-growth`, 28": (h13_campaign(28, 0.02, 0), 200),
    }
    with suppress(pytest.skip.Exception):
        cases["`random-limit`, 125 laminate specimens"] = analysed(shared("laminate_panel"), "random-limit"), 250
    for name, (series, target) in cases.items():
        show(f"Fit {name}", milliseconds(partial(fit_series, series)), target)
    for name, target in (
        ("`basquin`, 30 specimens", 300),
        ("`woehler`, 30", 300),
        ("`duplex`, 39 with origins", 1500),
    ):
        fit = fit_series(cases[name][0])
        show(
            f"Calibrated design curve, {name}", milliseconds(lambda fit=fit: design_curve(Uncertainty(fit)), 3), target
        )
    found = [fit_series(series) for series, _ in cases.values()]
    show("Advice, slowest of these fits", max(milliseconds(partial(advise, fit.series, fit), 3) for fit in found), 300)
    for name in ("woehler", "duplex, 13 levels"):
        small, large = (milliseconds(partial(fit_series, simulated(CASES[name], count)), 3) for count in (1000, 10_000))
        show(f"Fit `{CASES[name].model}`, 10,000 specimens over 1,000", large / small, 12, "×")


def automatic():
    def with_design_curve(count):
        series = materials()["Duplex steel" if count == 26 else "Gentle bend"].campaign(0, count)
        return milliseconds(lambda: design_curve(Uncertainty(fit_series(series))), 7)

    show("`auto` with its design curve, 30 specimens", usual := with_design_curve(30), 100)
    show("The same, 26 specimens to 10⁹ cycles", with_design_curve(26), 100)
    show("The same, 300 specimens over 30", (larger := with_design_curve(300)) / usual, 12, "×")
    show("The same, 3,000 specimens over 300", with_design_curve(3000) / larger, 12, "×")


def marginal_curves():
    x, probabilities = np.log10(np.linspace(430, 620, 100))[:, None], np.array([0.1, 0.5, 0.9])

    def lives(**options):
        return known_curve("crack-growth", H13.fixed, hardness="560", **options).life(x, probabilities)

    def draws():
        """As the paper does it: 10,000 lives integrated at each stress."""
        random = np.random.default_rng(0)
        return [
            exact.material.log_life(at, random.gumbel(34.35, 10.73, 10_000), random.normal(size=10_000))
            for at in x[:, 0]
        ]

    exact = known_curve("crack-growth", H13.fixed, hardness="560")
    own = milliseconds(lives)
    show("Three marginal crack-growth curves, 100 stresses", own, 100)
    # The reference integrates each life directly, with no table, over 4,000 defects.
    variate = np.linspace(-3, 15, 4000)
    weights, sizes = np.exp(-variate - np.exp(-variate)), 34.35 + 10.73 * variate
    errors = []
    for at, y in zip(x[::11, 0], lives()[::11], strict=True):

        def failed_by(life, at=at):
            z = find_crossing(
                lambda z: np.clip(exact.material.log_life(at, sizes, z), -99, 99) - life,
                np.full(4000, -8.0),
                np.full(4000, 8.0),
                14,
            )
            return NORMAL.cdf(z) @ weights / weights.sum()

        for life, probability in zip(y, probabilities, strict=True):
            here, later = failed_by(life), failed_by(life + 0.01)
            errors.append(abs(10 ** (0.01 * (probability - here) / (later - here)) - 1))
    show("Their largest error in life", 100 * max(errors), 0.5, "%")
    show(f"The paper's {growth.DRAWS:,} draws at each stress, over that", milliseconds(draws, 1) / own, unit="×")


def reading(folder):
    def refused(path):
        with suppress(InputError):
            open_file(path)
            raise AssertionError(f"{path.name} was not refused")

    times = {}
    for count in (10_000, 100_000):
        series = simulated(LINE, count)
        (folder / "a.csv").write_text(specimens_csv([series]))
        times[count] = milliseconds(partial(open_file, folder / "a.csv"), 3)
    show("Import 10,000 rows, CSV", times[10_000], 1000)
    show("Import 100,000 rows over 10,000", times[100_000] / times[10_000], 12, "×")
    for name, count in (("a.xlsx", 10_000), ("long.xlsx", 101_000)):
        with xlsxwriter.Workbook(folder / name) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["specimen", "stress", "cycles", "runout"])
            for row, each in zip(range(1, count + 1), cycle(series.specimens)):
                sheet.write_row(row, 0, [each.specimen, each.stress, each.cycles, int(each.runout)])
    show("Import 10,000 rows, xlsx", milliseconds(partial(open_file, folder / "a.xlsx"), 3), 1000)
    (folder / "long.csv").write_text("S,N,runout\n" + "400,1e6,0\n" * 100_001)
    (folder / "wide.csv").write_text("12,34,56,78,90,12,34,56,78,90" * 30 + "\n" + ("12," * 299 + "1\n") * 22_000)
    (folder / "many.csv").write_text("S,N,series\n" + "".join(f"400,1e6,{row % 2500}\n" for row in range(99_000)))
    paths = [folder / name for name in ("long.xlsx", "long.csv", "wide.csv", "many.csv")]
    show(
        "Refusal past a limit, slowest of four kinds",
        max(milliseconds(partial(refused, path), 1) for path in paths),
        3000,
    )
    show("Its memory, largest", max(map(peak_megabytes, paths)), 500, "MB")


def peak_megabytes(path):
    """Of the command `read`, in a process of its own. Linux only."""
    code = "import sys; from fatigue_gui.cli import main; main(['read', sys.argv[1]])"
    code += "; print(open('/proc/self/status').read())"
    status = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True).stdout
    return int(found[1]) / 1000 if (found := re.search(r"VmHWM:\s*(\d+)", status)) else float("nan")


def report():
    start_drawing_without_display()
    contents = Contents([completed(evaluate(example(name))) for name in ("20MnCr5", "H13", "D16T")])
    pages = len(Pages.of(build_report(contents)).pages)
    show(f"Report of {pages} pages", milliseconds(lambda: Pages.of(build_report(contents)).pdf(), 5), 1000)


if __name__ == "__main__":
    print("| What | Measured | Target |")
    with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
        automatic()
        fits()
        marginal_curves()
        reading(Path(scratch))
        report()
