"""The model panel, the results and the plot."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fatigue_core.data.script_hints import without_hints
from fatigue_core.presentation.figure import Axis
from fatigue_gui.plots.scales import ticks
from fatigue_resources import EXAMPLES
from tests.gui.driver import click_button, plain
from tests.helpers import CURVE_MODELS, codes, printed, values


@pytest.fixture
def steel(user):
    user.example("20MnCr5")
    return user


def test_options_come_from_the_declaration_and_undo(steel):
    steel.choose(steel.window.side.model.models, "basquin")
    steel.choose(steel.field("Life scatter"), "weibull")
    assert values(steel.settle().fit)["sigma"] == printed("0.417208")
    steel.press("Ctrl+Z")
    assert steel.field("Life scatter").currentData() == "lognormal"


def test_origins_can_be_remapped(steel):
    steel.choose(steel.window.side.model.models, "duplex")
    assert "origins_ignored" in codes(steel.settle())
    steel.choose(steel.field("“non-defect”"), "surface")
    assert "origins_ignored" not in codes(steel.settle())


@pytest.mark.parametrize("model", CURVE_MODELS)
def test_a_model_that_cannot_run_says_what_it_needs(user, model):
    user.type("500\t1e6\n")
    user.choose(user.window.side.model.models, model)
    assert " ".join(without_hints(user.settle().refusal).split()) in plain(user.window.side.results.notices)


def test_a_parameter_is_fixed_by_typing_and_freed_by_unticking(steel):
    table = steel.unfold().parameters
    assert [table.item(0, column).text() for column in (0, 2)] == ["S₁", "1691.81"]
    assert table.item(0, 1).text().endswith("MPa") and "sf_inclusion" in table.item(0, 0).toolTip()
    table.setFocus()
    table.setCurrentCell(1, 2)
    steel.type("12\n")
    steel.qtbot.waitUntil(lambda: steel.series.analysis.fixed == {"k_inclusion": 12})
    assert steel.settle().fit.parameters["k_inclusion"].status == "fixed"
    table.setCurrentCell(1, 0)
    steel.press("Space")
    assert values(steel.settle().fit)["k_inclusion"] == printed("15.7525")


def test_an_impossible_fixed_value_is_refused(steel):
    steel.unfold().parameters.item(1, 2).setText("-3")
    assert "“Slope, inclusion” cannot be fixed at −3" in steel.window.banner.message.text()
    assert not steel.series.analysis.fixed


def test_curves_and_reference_life_can_be_chosen(steel):
    panel = steel.unfold().model.curves
    steel.enter(panel.probabilities, "2.5, 50")
    steel.enter(panel.reference, "1e6")
    steel.settle()
    assert steel.series.analysis.probabilities == (0.025, 0.5)
    assert "50 % fail 634 MPa" in plain(steel.window.side.results.figures)
    steel.enter(panel.probabilities, "150")
    assert panel.probabilities.text() == "2.5; 50"
    assert steel.window.banner.isVisible()


def test_read_off(steel):
    box = steel.window.plots.read_off
    steel.enter(box.stress, "566.297")
    steel.enter(box.cycles, "10M")
    assert "50 %: 10⁷" in plain(box.lives)
    assert "50 %: 566 MPa" in plain(box.strengths)
    assert plain(box.probability).endswith("50 %")
    steel.enter(box.cycles, "1e11")
    assert "Outside the tested range" in box.caution.text()
    steel.enter(box.stress, "abc")
    assert "not a number" in box.caution.text()
    assert not box.lives.text()


def test_a_click_selects_the_row_and_the_reverse(steel):
    view = steel.window.plots.sn_view
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=steel.plot_position(2e8, 480))
    assert steel.window.table.selected_block()[0] == [1, 2, 3]
    steel.finish()
    steel.click_cell(0, "stress")
    assert 10 ** view.rings.getData()[1] == pytest.approx([460])


def test_hovering_names_the_specimen_or_the_probability(steel):
    view, hint = steel.window.plots.sn_view, steel.window.status.hint
    QTest.mouseMove(view.viewport(), steel.plot_position(119_890_000, 460))
    steel.qtbot.waitUntil(lambda: hint.text().startswith("D13: 460"))
    QTest.mouseMove(view.viewport(), steel.plot_position(5e6, 660))
    steel.qtbot.waitUntil(lambda: "failure probability" in hint.text())


def test_zoom_survives_a_refit(steel):
    box = steel.window.plots.sn_view.view
    whole = box.viewRange()
    box.scaleBy((0.5, 0.5))
    box.sigRangeChangedManually.emit([True, True])
    zoomed = box.viewRange()
    steel.type("600\t2e6\n")
    steel.settle()
    assert box.viewRange() == zoomed
    steel.press("Ctrl+0")
    assert box.viewRange()[0] == pytest.approx(whole[0])


def test_other_series_and_a_pinned_fit_can_be_overlaid(steel):
    legend, first = steel.window.plots.sn_view.legend, steel.series
    steel.press("Ctrl+K")
    steel.choose(steel.window.side.model.models, "basquin")
    steel.settle()
    assert "pinned: Competing modes" in legend.entries
    steel.example("Ti-6Al-4V")
    steel.window.menus.series.set_overlay(first.key, True)
    steel.qtbot.waitUntil(lambda: len(legend.entries.get("20MnCr5", ())) == 2)


def test_a_narrow_log_axis_gets_plain_numbers():
    assert list(ticks(Axis("", "log"), 2.7076, 2.7709, 5)[0].values()) == ["520", "540", "560", "580"]
    assert list(ticks(Axis("", "powers"), 5, 7, 8)[0].values()) == ["10⁵", "10⁶", "10⁷"]


def test_the_design_curve_follows_the_fit_and_reaches_the_read_off(steel):
    steel.enter(steel.unfold().model.curves.confidence, "95")
    value = steel.finish().design.headline.stress
    steel.enter(steel.window.plots.read_off.cycles, "1e7")
    assert "R90C95" in steel.window.plots.sn_view.legend.entries
    assert steel.window.side.lead.title.text() == "Design value R90C95"
    assert plain(steel.window.side.lead.value) == f"{value:.0f} MPa at 10⁷ cycles"
    assert f"R90C95: {value:.0f} MPa" in plain(steel.window.plots.read_off.strengths)


@pytest.mark.parametrize("name", [each.title for each in EXAMPLES])
def test_every_figure_of_every_example_is_drawn(user, name):
    evaluation, plots = user.example(name), user.window.plots
    assert evaluation.figures
    for index, figure in enumerate((*evaluation.figures, *evaluation.diagnostics), 1):
        plots.tabs.setCurrentIndex(index)
        assert (plots.figure_view.figure.tab, plots.caption.text()) == (figure.tab, figure.caption)


def test_a_model_is_chosen_from_the_comparison(steel):
    def choose_the_last(dialog):
        steel.wait_for_task(dialog)
        assert dialog.verdict.text().startswith("Design with the automatic curve.")
        dialog.table.selectRow(dialog.table.rowCount() - 1)
        chosen.append(dialog.selected.fit.model.id)
        click_button(dialog, "Use the selected model")

    chosen = []
    steel.answering(choose_the_last)
    steel.press("Ctrl+M")
    assert [steel.series.analysis.model] == chosen != ["competing"]


def test_series_on_the_automatic_curve_are_compared_by_it(steel):
    def read(dialog):
        steel.wait_for_task(dialog)
        seen.append((dialog.model.currentData(), "stronger" in dialog.verdict.text()))
        dialog.reject()

    seen = []
    steel.window.side.model.choose_model("auto")
    steel.window.menus.actions["duplicate"].trigger()
    steel.answering(read)
    steel.press("Ctrl+Shift+M")
    assert seen == [("auto", True)]


def test_a_new_series_opens_on_its_leading_figure(steel):
    tabs = steel.window.plots.tabs
    tabs.setCurrentIndex(tabs.count() - 1)
    steel.example("Cast steel")
    assert tabs.currentIndex() == 0


def test_a_literature_curve_is_laid_over_the_series(steel):
    steel.window.menus.actions["Ti-6Al-4V"].trigger()
    steel.finish()
    assert steel.series.name == "20MnCr5"
    assert "Ti-6Al-4V (published)" in steel.window.plots.sn_view.legend.entries


def test_a_level_table_is_pasted(user):
    def paste(dialog):
        QApplication.clipboard().setText("200\t5.65\t0.22\n160\t6.23\t0.32\n130\t7.33\t0.42\n")
        dialog.findChild(QShortcut).activated.emit()
        click_button(dialog, "OK")

    user.choose(user.window.side.model.models, "uniform")
    user.choose(user.field("Method"), "moments")
    user.answering(paste)
    user.field("Level table").click()
    assert user.settle().fit.life(160, 0.5).cycles == pytest.approx(2e6, rel=0.4)
