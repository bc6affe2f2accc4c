"""Campaigns from an empty project, as an operator runs them."""

import numpy as np

from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve
from tests.gui.driver import click_button, plain


def run_next(user, result):
    """Start the suggested test, and type what `result` gives for its stress."""
    panel = user.window.next_specimen
    user.qtbot.waitUntil(lambda: panel.start.isEnabled() and user.window.fits.current(user.series) is not None)
    click_button(panel, panel.start.text())
    assert user.series.specimens[-1].is_running
    user.type(result(user.series.specimens[-1].stress) + "\n")
    user.finish()


def test_a_staircase(user):
    user.choose(user.window.side.model.models, "staircase")
    user.enter(user.field("Step / MPa"), "10")
    user.window.table.setFocus()
    user.type("330\tf\n")
    user.finish()
    for _ in range(5):
        run_next(user, lambda stress: "f" if stress > 315 else ">1e7")
    assert [row[0] for row in user.results] == [330, 320, 310, 320, 310, 320]
    assert "Mean strength 315 MPa" in plain(user.window.side.results.figures)
    assert user.window.plots.shown_figure().tab == "Staircase"
    assert user.window.status.census.text() == "6 specimens, 2 run-outs"


def test_an_advised_campaign_finds_the_fatigue_limit(user):
    def limits(dialog):
        for name, text in {"lowest": "200", "highest": "500", "frequency": "100 Hz"}.items():
            dialog.fields[name].setText(text)
        click_button(dialog, "OK")

    def result(stress):
        (specimen,) = simulate(curve, [stress], 1e7, random)
        return f"{'>' * specimen.runout}{specimen.cycles:.0f}"

    truth = {"a": 28.25, "b": -8.95, "sigma": 0.2, "mu_limit": 2.469, "sigma_limit": 0.012}
    curve, random = known_curve("woehler", truth), np.random.default_rng(0)
    user.choose(user.window.side.model.models, "woehler")
    user.window.side.model.curves.design.click()
    user.answering(limits)
    user.window.next_specimen.rig.click()
    user.refocus()
    user.finish()
    for _ in range(12):
        run_next(user, result)
    assert 280 < user.finish().fit.solution.details()["S_D"] < 310
    assert "Machine time" in plain(user.window.next_specimen.text)


def test_a_mounted_specimen_is_no_failure(user):
    user.choose(user.window.side.model.models, "staircase")
    user.window.table.setFocus()
    user.type("330\tf\n320\t>\n330 MPa\n")
    assert user.finish().fit.solution.counts() == (2, 1)
    assert [user.cell(row, "cycles").data() for row in range(3)] == ["F", ">", ""]
    assert user.results[-1][0] == 330
