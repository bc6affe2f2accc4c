"""Results first: the design value, the notices, the chooser and the room for the plot."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fatigue_core.models import MODELS
from fatigue_core.project.project import Project
from tests.gui.driver import click_button, plain
from tests.materials import materials

KNEE = materials()["Sharp knee, k = 5 to 45"].campaign(1)


@pytest.fixture
def kneed(user):
    user.window.document.load(Project((KNEE,)), None)
    user.finish()
    return user


def test_typed_results_lead_to_a_design_value_with_no_setting_in_sight(user):
    user.type("400\t1e5\n400\t1.4e5\n300\t2e6\n")
    side, evaluation = user.window.side, user.finish()
    assert evaluation.fit.model.id == "auto"
    assert plain(side.lead.value).startswith(f"{evaluation.design.headline.stress:.0f} MPa")
    assert "few failures" in plain(side.lead.trust)
    assert not side.model.curves.reference.isVisible() and not side.parameters.isVisible()


def test_a_rejected_model_says_so_and_is_mended_in_one_click(kneed):
    side = kneed.window.side
    side.model.choose_model("basquin")
    kneed.finish()
    assert "Do not design to it" in plain(side.lead.trust)
    assert plain(side.results.notices).startswith("The tests reject")
    side.results.notices.linkActivated.emit("model:0")
    assert kneed.finish().fit.model.id == "auto"
    assert "90 % of specimens exceed it" in plain(side.lead.trust)


def test_a_notice_unfolds_and_leads_to_its_specimen(user):
    user.type("400\t1e5\n400\t1.4e5\n350\tmany\n300\t2e6\n")
    user.finish()
    notices = user.window.side.results.notices
    notices.linkActivated.emit("specimens:0")
    assert user.window.table.selected_block()[0] == [2]
    short = plain(notices)
    notices.linkActivated.emit("unfold:1")
    assert "Test more specimens" in plain(notices) and "Test more specimens" not in short


def test_a_changed_option_stays_in_sight(kneed):
    kneed.window.side.model.choose_model("basquin")
    kneed.choose(box := kneed.field("Life scatter"), "weibull")
    kneed.window.side.model.settings.setChecked(False)
    assert box.isVisible() and not kneed.window.side.model.curves.reference.isVisible()


def test_the_chooser_has_every_model_and_says_what_each_needs(user):
    def choose(dialog):
        user.wait_for_task(dialog)
        assert dialog.cards.keys() == MODELS.keys()
        assert "Can be fitted" in plain(dialog.cards["basquin"].words)
        assert "5 failures are needed" in plain(dialog.cards["nishijima"].words)
        QTest.mouseClick(dialog.cards["basquin"], Qt.MouseButton.LeftButton)

    user.type("400\t1e5\n400\t1.4e5\n300\t2e6\n")
    user.answering(choose)
    user.window.side.model.models.showPopup()
    assert user.series.analysis.model == "basquin"


def test_the_nearest_named_model_is_one_click_away_and_so_is_the_way_back(kneed):
    def answer(button):
        def press(dialog):
            kneed.wait_for_task(dialog)
            assert "the automatic one" in dialog.verdict.text()
            click_button(dialog, button)

        return press

    kneed.answering(answer("Use the selected model"))
    kneed.window.side.results.finding.linkActivated.emit("#")
    assert kneed.series.analysis.model not in ("auto", "basquin")
    kneed.answering(answer("Use “Automatic curve”"))
    kneed.window.side.model.compare.click()
    assert kneed.series.analysis.model == "auto"


@pytest.mark.parametrize("name", ["20MnCr5", "H13"])
def test_the_plot_has_half_the_window(user, name):
    user.example(name)
    assert 2 * user.window.plots.width() >= user.window.width() == 1280


def test_a_dragged_border_is_remembered_until_it_is_reset(open_window):
    panes = open_window().window.panes
    panes.moveSplitter(500, 1)
    window = open_window().window
    assert window.panes.sizes()[0] == pytest.approx(500, abs=3)
    window.menus.actions["layout"].trigger()
    assert window.panes.sizes()[0] < 400


def test_a_notice_leads_to_its_setting_and_names_no_id(user):
    user.example("5086")
    user.window.document.edit_analysis("", options={"form": "goodman"})
    assert "tensile_strength" in user.finish().refusal
    notices = user.window.side.results.notices
    assert "needs the tensile strength" in plain(notices)
    assert "tensile_strength" not in plain(notices)
    notices.linkActivated.emit(re.search(r'href="(option:\d+)"', notices.text())[1])
    user.type("300\n")
    assert user.series.analysis.options["tensile_strength"] == "300"
    assert user.finish().fit


def pick(user, model, *answers):
    user.answering(lambda dialog: dialog.cards[model].click(), *answers)
    user.window.side.model.models.setFocus()
    user.window.side.model.models.showPopup()
    user.refocus()


def test_typing_goes_on_after_a_model_is_chosen(user):
    pick(user, "weld")
    user.type("200\t180000\n")
    assert (user.results, user.series.quantity) == ([(200, 180_000, False)], "range")


@pytest.mark.parametrize(("answer", "expected"), [("Ranges", "FAT 71"), ("Amplitudes", "FAT 140")])
def test_a_weld_class_asks_what_the_typed_stresses_are(user, answer, expected):
    user.type("200\t180k\n200\t260k\n160\t390k\n160\t610k\n120\t900k\n120\t1.5M\n100\t2.3M\n")
    pick(user, "weld", answer)
    user.finish()
    assert plain(user.window.side.lead.value) == expected
