"""The jobs that need more of a specimen than its stress, done in the window."""

import csv
from dataclasses import replace

import pytest

from fatigue_core.analysis.published_tests import al_5086
from fatigue_core.project.project import Project
from tests.gui.driver import click_button, plain


def test_ratios_are_typed_once_and_read_off_anywhere(user):
    user.choose(user.window.side.model.models, "mean-stress")
    user.window.table.setFocus()
    assert user.window.table.visible_columns()[-2:] == ["stress_ratio", "mean_stress"]
    user.type("130\t1e5\t-1\n110\t4e5\n90\t1.2e6\n75\t1.5e5\t0.1\n60\t9e5\n50\t3e6\n")
    assert [each.stress_ratio for each in user.series.specimens] == [-1, -1, -1, 0.1, 0.1, 0.1]
    assert "mean_stress" not in user.window.table.visible_columns()
    user.settle()
    read_off = user.window.plots.read_off
    user.enter(read_off.drawn_at, "0")
    evaluation = user.finish()
    user.enter(read_off.cycles, "1e6")
    assert user.series.stress_text(evaluation.fit.strength(1e6, 0.5).stress).replace("\u00a0", " ") in plain(
        read_off.strengths
    )
    assert "cycles, R = 0" in plain(user.window.side.results.figures)
    assert user.window.plots.tabs.tabText(1) == "Haigh"


def test_series_are_joined_and_exported_at_another_ratio(user, pick_file, tmp_path):
    def part(key, name, ratio):
        own = (replace(each, stress_ratio=None) for each in al_5086().specimens if each.stress_ratio == ratio)
        return replace(user.series, key=key, name=name, specimens=tuple(each for each in own if not each.runout))

    def join(dialog):
        click_button(dialog, "OK")
        assert "“Reversed” has no stress ratio" in dialog.fault.text()
        dialog.rows[0][2].setText("-1")
        click_button(dialog, "OK")

    def export(dialog):
        dialog.drawn_at.setText("0")
        click_button(dialog, "Export…")

    user.window.document.load(Project((part(1, "Reversed", -1), part(2, "R = 0.1", 0.1))), None)
    user.answering(join)
    user.window.menus.actions["join"].trigger()
    fit = user.finish().fit
    assert (fit.model.id, len(fit.sample), len(user.window.document.project.series)) == ("mean-stress", 20, 3)
    path = pick_file(tmp_path / "curves.csv")
    user.answering(export)
    user.window.menus.exports.curves()
    rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    row = next(each for each in rows if (each["probability"], each["cycles"]) == ("0.5", "1000000"))
    lowered = fit.strength(1e6, 0.5).stress * 2 ** (fit.parameters["gamma"].value - 1)
    assert (row["stress_ratio"], float(row["stress"])) == ("0", pytest.approx(lowered))
