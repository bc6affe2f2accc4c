import errno
import json
import os
import runpy
import subprocess
import sys
from dataclasses import replace

import pytest

from fatigue_core import Analysis, InputError, Series, Specimen
from fatigue_core.analysis.conversion import converted
from fatigue_core.data.log import Change
from fatigue_core.data.pictures import Outline, Picture, Scale
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.data.series import Plan
from fatigue_core.project.journal import read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from tests.helpers import ROOT, analysed, codes, example, fitted, series_of

pytestmark = pytest.mark.windows

FORMAT_1 = Project(
    (
        Series(
            "Партия <b>1</b>",
            (
                Specimen("=A1", 500.25, 1e7, True, "", "2", 30.5, 120, 900, 560, -1, 190, "grip slipped", "two\nlines"),
                Specimen("B", origin="pore", unreadable={"stress": "5O0", "runout": "maybe"}),
            ),
            "ksi",
            "range",
            {"material": "Steel"},
            "A handbook",
            True,
            Analysis(
                "duplex",
                {"limit": "no"},
                {"b_surface": -9.0},
                (0.05, 0.5),
                2e6,
                False,
                0.99,
                0.95,
                {"basquin": ({"distribution": "weibull"}, {"b": -8.0})},
            ),
            key=4,
            plan=Plan("limit", 40.0, 90.0, 0.5),
        ),
        Series("Empty", key=2),
    ),
    overlays=(2,),
    log_stress=False,
    report=ReportSettings({"number": "R-17"}, ("method", "log"), (4, 2)),
    log=(Change("2026-03-02T10:15:00+01:00", "Empty", "A1", "Cycles", "1 000", "2 000"),),
)
_RETEST = Specimen(
    "P1",
    80.0,
    6e4,
    mean_stress=-12.5,
    temperature=450.0,
    strain=0.004,
    plastic_strain=0.001,
    own={"Rig": "=2"},
    retest=True,
)
_PICTURE = Picture(
    "5a" * 32,
    "synthetic.tif",
    400,
    300,
    Scale((280.0, 290.0), (380.0, 290.0), 100.0),
    (Outline("fga_size", "10,10 40.5,10 25,30"),),
    print_copy=b"/9j/2Q==",
)
_SHAFTS = Series(
    "Shafts",
    (replace(_RETEST, pictures=(_PICTURE,)),),
    "N·m",
    "torque",
    key=7,
    own_columns={"Rig": True, "Operator": False},
)
EVERYTHING = replace(
    FORMAT_1, series=(*FORMAT_1.series, _SHAFTS), report=replace(FORMAT_1.report, own_columns=("Rig",), language="de")
)


def test_a_project_reopens_whole(tmp_path):
    save_project(EVERYTHING, tmp_path / "a.fatigue")
    assert load_project(tmp_path / "a.fatigue") == EVERYTHING
    assert "Партия" in (tmp_path / "a.fatigue").read_text(encoding="utf-8")


@pytest.mark.parametrize(("version", "expected"), [(1, FORMAT_1), (2, EVERYTHING)])
def test_a_file_of_each_format_opens_whole(version, expected):
    project = load_project(ROOT / "tests" / "data" / f"format_{version}.fatigue")
    assert (project, project.log) == (expected, expected.log)


def test_a_journal_of_format_1_is_recovered_with_its_edits():
    first = FORMAT_1.series[0]
    edited = FORMAT_1.with_series(replace(first, specimens=(*first.specimens, Specimen("=A1", 600.0, 5e4))))
    assert read_journal(ROOT / "tests" / "data" / "format_1.journal").project == edited


def test_converting_takes_the_mean_stress_along():
    (specimen,) = converted(_SHAFTS, "lbf·ft").specimens
    assert (specimen.stress, specimen.mean_stress) == pytest.approx((59.00497, -9.219527))


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "a.fatigue"
    save_project(EVERYTHING, path)

    def full_disk(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="Free some space"):
        save_project(Project(), path)
    assert load_project(path) == EVERYTHING
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda document: document.update(version=99), "newer Gigacycle"),
        (lambda document: document.pop("format"), "not a Gigacycle project"),
        (lambda document: document["series"][0].update(unit="bar"), "the unit of series 1"),
        (lambda document: document["series"][0]["specimens"][1].update(stress="x"), "“stress” of specimen 2"),
        (lambda document: document["series"][0]["specimens"][0].update(cycles=float("nan")), "should be a number"),
        (lambda document: document["series"][0]["specimens"][0].pop("runout"), "has no “runout”"),
        (lambda document: document["series"][1].update(colour=1), "unknown entry “colour”"),
        (lambda document: document["series"][1].update(key=4), "two with one key"),
    ],
)
def test_damage_is_named(tmp_path, damage, message):
    path = tmp_path / "a.fatigue"
    save_project(EVERYTHING, path)
    document = json.loads(path.read_bytes())
    damage(document)
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        load_project(path)


def test_a_cut_off_file_is_named(tmp_path):
    (tmp_path / "a.fatigue").write_text('{"format": "gigacycle-project",\n"ser')
    with pytest.raises(InputError, match="damaged at line 2"):
        load_project(tmp_path / "a.fatigue")


def test_converting_there_and_back_gives_the_values_typed():
    series = example("20MnCr5")
    assert converted(converted(series, "ksi"), "MPa") == series


def test_a_fixed_intercept_alone_cannot_be_converted():
    with pytest.raises(InputError, match="Fix b too"):
        converted(analysed(example("20MnCr5"), "basquin", {"a": 58}), "ksi")


@pytest.mark.parametrize(("ids", "proposed"), [([], "1"), (["D09"], "D10"), (["A2b", "A1b"], "A3b"), (["left"], "2")])
def test_the_next_id(ids, proposed):
    assert next(Series(specimens=tuple(map(Specimen, ids))).proposed_ids()) == proposed


def test_specimens_left_out_are_named():
    series = example("20MnCr5")
    first, second, *rest = series.specimens
    changed = (replace(first, excluded="grip slipped"), replace(second, cycles=None), *rest)
    fit = fitted(replace(series, specimens=changed), "basquin")
    text = " ".join(notice.text for notice in fit.notices)
    assert len(fit.sample) == 24
    assert "D13 (grip slipped)" in text
    assert "D14 (no cycles given" in text


def test_impossible_stresses_and_swapped_outcomes_are_noticed():
    assert "implausible_stress" in codes(fitted(replace(converted(example("20MnCr5"), "Pa"), unit="MPa"), "basquin"))
    swapped = series_of((400, -6e4), (380, -1e5), (350, -3e5), (320, 9e6), (300, 1e7), (280, 1e7))
    assert "outcomes_swapped" in codes(fitted(swapped, "basquin"))


def test_simulated_examples_come_from_their_seeds_and_say_so():
    for file_name, make in runpy.run_path(str(ROOT / "packaging" / "make_examples.py"))["RECIPES"].items():
        (shipped,) = load_project(ROOT / "resources" / "fatigue_resources" / "examples" / file_name).series
        made = make()
        assert [each.cycles for each in shipped.specimens] == pytest.approx([each.cycles for each in made.specimens])
        assert ("simulated" in replace(shipped, name="Renamed").title) == ("simulated" in file_name)


def test_the_core_loads_no_qt():
    code = (
        "import importlib, pkgutil, sys, fatigue_core\n"
        "for module in pkgutil.walk_packages(fatigue_core.__path__, 'fatigue_core.'):\n"
        "    importlib.import_module(module.name)\n"
        "print([name for name in sys.modules if name.startswith(('PySide6', 'pyqtgraph', 'fatigue_gui'))])"
    )
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT / "core", capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "[]"
