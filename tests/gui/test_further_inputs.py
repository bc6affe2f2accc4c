"""The jobs that need more of a specimen than its stress, done in the window."""

import csv
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from fatigue_core.analysis.published_tests import al_5086, sae_1137
from fatigue_core.project.project import Project
from tests.gui.driver import click_button, plain
from tests.helpers import pdf_text


def test_ratios_are_typed_once_and_read_off_anywhere(user):
    user.choose(user.window.side.model.models, "mean-stress")
    user.window.table.setFocus()
    assert user.window.table.visible_columns()[-2:] == ["stress_ratio", "mean_stress"]
    user.type("130\t1e5\t-1\n110\t4e5\n90\t1.2e6\n75\t1.5e5\t0.1\n60\t9e5\n50\t3e6\n")
    assert [each.stress_ratio for each in user.series.specimens] == [-1, -1, -1, 0.1, 0.1, 0.1]
    assert user.window.table.columnWidth(user.cell(0, "stress_ratio").column()) > 25, "room for 0.1"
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


def save_report(user, path):
    def save(dialog):
        user.wait_for_task(dialog)
        click_button(dialog, "Save PDF…")

    user.answering(save)
    user.press("Ctrl+R")
    return pdf_text(path)


def test_strain_life_from_the_first_key_to_the_report(user, pick_file, tmp_path):
    user.choose(user.window.side.model.models, "strain-life")
    user.choose(user.field("Type strain as"), "range-percent")
    user.choose(user.field("Type life as"), "reversals")
    user.window.table.setFocus()
    user.type("553\t4234\n1.8\n522\t7398\n1.4\n464\t14768\n1\n")
    QApplication.clipboard().setText("405\t77104\t0.6\n350\t437498\t0.4\n")
    user.press("Ctrl+V")
    assert "modulus E is missing" in user.settle().refusal
    user.enter(user.field("Modulus E / MPa"), "208000")
    user.finish()
    typed = [(each.stress, each.cycles, each.strain) for each in user.series.specimens]
    assert typed == [(each.stress, each.cycles, each.strain) for each in sae_1137().specimens[:5]]
    assert [user.cell(0, name).data() for name in ("cycles", "strain")] == ["4\u202f234", "1.8"]
    user.window.menus.actions["copy_table"].trigger()
    assert "Ductility Exponent\tc\t-0.62037" in QApplication.clipboard().text()
    assert "Ductility exponent c −0.6204" in save_report(user, pick_file(tmp_path / "report.pdf"))


def test_a_weld_class_from_the_first_key_to_the_report(user, pick_file, tmp_path):
    user.choose(user.window.side.model.models, "weld")
    user.window.table.setFocus()
    user.type("200\t2e5\n150\t6e5\n120\t9e5\n100\t2e6\n60\t>1e7\n")
    user.enter(user.field("Required class"), "FAT 90")
    user.finish()
    assert user.series.quantity == "range" and user.window.plots.shown_figure().tab == "Classes"
    assert "do not reach the required FAT 90" in user.window.side.results.finding.text()
    text = save_report(user, pick_file(tmp_path / "report.pdf"))
    assert "Fatigue class, m = 3 FAT 71" in text and "no statement of conformity" in text and "Design value" not in text
