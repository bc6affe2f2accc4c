import json
import os
import subprocess
import sys

import pytest

from fatigue_core.models import MODELS
from fatigue_core.models.duplex.model import TI_6AL_4V
from fatigue_core.project.storage import load_project
from fatigue_core.tables.writer import specimens_csv
from fatigue_gui.cli import main
from tests.helpers import ROOT, example, pdf_text, printed, series_of
from tests.lab_tables import csv_of, twice

pytestmark = pytest.mark.windows


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "steel.csv").write_text(specimens_csv([example("20MnCr5")]), encoding="utf-8")

    def call(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return call


def as_process(*arguments, flags=()):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    command = [sys.executable, *flags, ROOT / "main.py", *arguments]
    return subprocess.run(command, env=bare, capture_output=True, encoding="utf-8", check=False)


def test_files_are_written_though_nobody_reads_the_output(run, tmp_path):
    command = [sys.executable, ROOT / "main.py", "fit", "steel.csv", "--model", "basquin", "--curves", "curves.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.close()
    assert process.returncode == 0
    assert (tmp_path / "curves.csv").exists()


def test_read_prints_the_form_that_reads_back(run, tmp_path):
    status, out, err = run("read steel.csv")
    assert (status, err) == (0, "")
    assert out.startswith(
        "specimen,stress,cycles,runout,origin,series,unit\nD13,460,119890000,0,non-defect,20MnCr5,MPa\n"
    )
    assert out == (tmp_path / "steel.csv").read_text()


def test_json(run):
    status, out, err = run("fit steel.csv --model basquin --json --probability 0.1 --strength-at 1e7 --life-at 300")
    record = json.loads(out)
    assert status == 0
    assert list(record) == [
        *("series", "model", "options", "unit", "specimens", "runouts", "parameters", "log_likelihood", "aicc"),
        *("life", "strength", "details", "notices", "seconds"),
    ]
    assert (record["specimens"], record["runouts"], record["options"]["distribution"]) == (26, 5, "lognormal")
    assert record["parameters"]["a"] == {"value": printed("58.43492"), "status": "estimated"}
    assert record["strength"] == [{"cycles": 1e7, "probability": 0.1, "stress": printed("518.929"), "lower": None}]
    assert [notice["code"] for notice in record["notices"]] == ["extrapolated"]
    assert "outside the tested range" in err


def test_fixed_parameters_need_no_file_and_an_infinite_life_is_null(run):
    fixes = " ".join(f"--fix {name}={value}" for name, value in TI_6AL_4V.fixed.items())
    record = json.loads(run(f"fit --model duplex {fixes} --life-at 526 --json")[1])
    assert [each["cycles"] is None for each in record["life"]] == [False, False, True]
    assert record["log_likelihood"] is None


def test_a_saved_project_keeps_its_settings(run, tmp_path):
    run("fit steel.csv --model basquin --option distribution=weibull --fix b=-15 --save a.fatigue --curves a.csv")
    assert load_project(tmp_path / "a.fatigue").series[0].analysis.fixed == {"b": -15}
    status, out, _ = run("fit a.fatigue")
    assert status == 0
    assert "Weibull" in out
    assert "−15, fixed" in out
    assert (tmp_path / "a.csv").read_text().startswith("series,model,curve,probability,confidence,cycles,stress,unit")


def test_one_bad_series_does_not_stop_the_others(run, tmp_path):
    (tmp_path / "two.csv").write_text(specimens_csv([series_of((300, -1e7), name="Thin"), example("20MnCr5")]))
    status, out, _ = run("fit two.csv --model basquin --json")
    thin, steel = map(json.loads, out.splitlines())
    assert status == 2
    assert "failures are needed" in thin["error"]
    assert steel["log_likelihood"] == printed("-19.17945")
    assert run("fit two.csv --model basquin --series 20MnCr5")[0] == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit missing.csv --model basquin", "missing.csv does not exist"),
        ("fit steel.csv", "Say which model"),
        ("fit steel.csv --model magic", "no model “magic”"),
        ("fit steel.csv --model basquin --fix b", "NAME=VALUE"),
        ("fit steel.csv --model basquin --fix b=steep", "--fix b"),
        ("fit steel.csv --model basquin --probability 10", "write 10 % as 0.1"),
        ("fit steel.csv --model basquin --life-at 0", "above zero"),
        ("fit steel.csv --model basquin --series other", "has no series “other”"),
        ("fit steel.csv --model basquin --unit bar", "“bar” is not a unit"),
        ("fit steel.csv --model basquin --curves steel.csv", "would overwrite the specimens"),
        ("fit steel.csv --model basquin --save steel.csv", "ends in .fatigue"),
        ("fit steel.csv --model basquin --curves nowhere/a.csv", "Choose a folder that exists"),
        ("fit --model basquin --fix a=20", "every parameter must be fixed"),
        ("fitt", "invalid choice"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(run, line, message):
    status, _, err = run(line)
    assert status == 2
    assert len(err.splitlines()) == 1
    assert message in err


def test_models_lists_every_option(run):
    out = run("models")[1]
    for model in MODELS.values():
        assert f"{model.id}: {model.name}" in out
        assert all(f"--option {option.name}=" in out for option in model.options)


def test_without_a_display_it_fits_without_qt_and_still_draws_a_report(run, tmp_path):
    plain = as_process("fit", "steel.csv", "--model", "competing", flags=("-X", "importtime"))
    assert plain.returncode == 0
    assert "PySide6" not in plain.stderr
    drawn = as_process("fit", "steel.csv", "--model", "competing", "--report", "a.pdf")
    assert (drawn.returncode, drawn.stderr) == (0, "")
    assert "566 MPa" in pdf_text(tmp_path / "a.pdf")


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux can lack a display")
def test_without_a_display_the_window_names_the_command_line():
    result = as_process()
    assert result.returncode == 2
    assert "no display" in result.stderr
    assert "fit FILE" in result.stderr


def test_bounds_and_intervals(run):
    flags = "--option bound=likelihood-ratio --probability 0.1 --strength-at 1e7 --confidence 0.9 --intervals --json"
    record = json.loads(run(f"fit steel.csv --model basquin {flags}")[1])
    assert record["strength"][0]["lower"] == pytest.approx(505.4672, abs=4.5e-4)
    assert all(each["lower"] < each["value"] < each["upper"] for each in record["parameters"].values())


def test_compare(run):
    status, out, _ = run("compare steel.csv --json")
    record = json.loads(out)
    assert status == 0
    assert {"model", "options", "aicc", "weight"} <= record["ranking"][0].keys()
    assert "crack-growth" in [each["model"] for each in record["skipped"]]


def test_a_preset_needs_no_file(run):
    record = json.loads(run("fit --preset H13 --json")[1])
    assert record["details"]["fatigue_limit"][1] == {"probability": 0.5, "stress": printed("367.18")}


def test_workbook_and_fe_table(run, tmp_path):
    flags = "--curves a.xlsx --table fe.csv --points 5 --lives 1e5:1e7 --write-decimal comma"
    assert run(f"fit steel.csv --model basquin {flags}")[0] == 0
    assert run("read a.xlsx")[1] == run("read steel.csv")[1]
    header, *rows = (tmp_path / "fe.csv").read_text().splitlines()
    assert (header, len(rows), rows[-1].partition(";")[2]) == ("stress / MPa;cycles", 5, "10000000")


def test_advise(run):
    record = json.loads(run("advise steel.csv --model basquin --step 10 --lowest 470 --frequency 190 --json")[1])
    assert record["next_stress"] in range(470, 701, 10)
    assert record["reason"] and record["machine_hours"] > 0
    assert record["margin"] > record["further"][0]["margin"] > record["further"][-1]["margin"]


def test_split_by(run, tmp_path, capsys):
    (tmp_path / "lab.csv").write_text(csv_of(twice({"Alloy": "AB"}) | {"Rig": ["x", "y", "z"] * 8}))

    def series(*flags):
        assert main(["read", "lab.csv", *flags]) == 0
        return {line.split(",")[5] for line in capsys.readouterr().out.splitlines()[1:]}

    assert (series(), series("--split-by", "rig"), series("--split-by", "")) == ({*"AB"}, {*"xyz"}, {"lab"})
    status, _, message = run("read lab.csv --split-by Oven")
    assert (status > 0, "Correct --split-by" in message) == (True, True)
