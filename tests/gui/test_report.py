import io
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QDialog

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.presentation.blocks import Laboratory
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.report import build_report, contents_for
from fatigue_core.presentation.sn_figure import sn_figure
from fatigue_core.project.project import Project
from fatigue_core.tables.writer import data_fingerprint
from fatigue_gui.export.letterhead import remembered_laboratory
from fatigue_gui.export.pages import Pages
from fatigue_gui.export.pictures import figure_file
from fatigue_gui.theme import apply_theme
from tests.gui.driver import click_button
from tests.helpers import analysed, example, pdf_text, series_of


@pytest.fixture
def report(qapp, tmp_path):
    def write(*all_series, laboratory=None, paper="A4", **settings):
        path = tmp_path / "report.pdf"
        project = Project(report=ReportSettings(**settings))
        contents = contents_for([evaluate(series) for series in all_series], project.report.sections)
        path.write_bytes(Pages.of(build_report(contents, project, laboratory), paper).pdf())
        return path

    return write


def test_typed_text_prints_as_typed_and_no_specimen_is_missing(report):
    series = example("20MnCr5")
    first, second, third, *rest = series.specimens
    changed = (
        replace(first, comment="N<Nd & <b>bold</b> Жσ"),
        replace(second, excluded="grip <slipped>"),
        third.with_text("stress", "4B0"),
    )
    text = pdf_text(report(replace(series, name="<i>Batch</i>", specimens=(*changed, *rest))))
    for expected in ("<i>Batch</i>", "N<Nd & <b>bold</b> Жσ", "Excluded: grip <slipped>", "D16 4B0", "Bomas"):
        assert expected in text
    assert all(each.specimen in text for each in series.specimens)


def test_notices_and_the_simulated_label_are_printed(report):
    series = analysed(replace(example("Ti-6Al-4V"), name="Renamed"), "duplex", origins="ignore", limit="no")
    series = replace(series, analysis=replace(series.analysis, design_curve=False))
    path = report(series)
    assert "The split into two branches is inferred" in pdf_text(path)
    assert all("simulated" in page.extract_text() for page in PdfReader(path).pages)


def test_long_tables_repeat_their_header_and_long_comments_survive(report):
    series = example("20MnCr5")
    specimens = [replace(each, specimen=f"X{number}X") for number, each in enumerate(series.specimens * 6)]
    specimens[40] = replace(specimens[40], comment="word " * 1500 + "finis")
    path = report(replace(series, specimens=tuple(specimens)))
    pages, text = [" ".join(page.extract_text().split()) for page in PdfReader(path).pages], pdf_text(path)
    assert all(text.count(f"{each.specimen} {each.stress:g} ") == 1 for each in specimens)
    assert (text.count("word"), text.count("finis")) == (1500, 1)
    assert all("Outcome" in page for page in pages if re.search(r"X\d+X \d", page))
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))


def test_page_one_answers_the_question_and_every_page_is_numbered(report):
    series, details = example("20MnCr5"), {"number": "R-17", "customer": "Ölwerk", "approved_by": "Head of lab"}
    path = report(series, laboratory=Laboratory("Fatigue Lab", "1 Test Road"), paper="Letter", details=details)
    reader, evaluation = PdfReader(path), completed(evaluate(series))
    pages = [" ".join(page.extract_text().split()) for page in reader.pages]
    expected = ["Fatigue Lab", "1 Test Road", "Ölwerk", f"R90C90 {evaluation.design.headline.stress:.0f} MPa"]
    expected += [f"fail {reading.stress:.0f} MPa" for reading in evaluation.headline]
    expected += [f"{each.text} [{each.interval}]" for each in evaluation.key_figures]
    assert [text for text in expected if text not in pages[0]] == []
    assert all("Report R-17" in page for page in pages)
    for text in ("only to the items tested", "Approved by: Head of lab", "End of report", data_fingerprint(series)):
        assert text in pages[-1] + pages[-2]
    assert "Order" not in pages[0]
    assert reader.pages[0].mediabox.height == 792


def test_the_table_of_strengths_is_the_fits(report):
    fit, text = fit_series(example("20MnCr5")), pdf_text(report(example("20MnCr5")))
    assert "10⁷ " + " ".join(f"{fit.strength(1e7, p).stress:.0f} MPa" for p in (0.1, 0.5, 0.9)) in text


def test_several_series_with_their_comparisons(report):
    first = analysed(example("20MnCr5"), "basquin")
    stronger = tuple(replace(each, stress=1.1 * each.stress) for each in first.specimens)
    others = replace(first, name="Peened", specimens=stronger, key=2), series_of((300, -1e7), name="Thin", key=3)
    text = pdf_text(report(first, *others, sections=("series", "models")))
    for expected in ("“Peened” is 10 % stronger", "“Thin” was not compared", "failures are needed", "AICc"):
        assert expected in text
    assert "Checks of the fit" not in text


def test_the_screens_theme_does_not_reach_the_paper(qapp):
    figure = sn_figure(example("20MnCr5"), evaluate(example("20MnCr5")))
    apply_theme("dark")
    dark = figure_file(figure, ".svg")
    apply_theme("light")
    assert figure_file(figure, ".svg") == dark
    assert ElementTree.fromstring(dark).tag.endswith("svg")
    assert QImage.fromData(figure_file(figure, ".png", 150)).width() == 1000
    assert "Cycles" in PdfReader(io.BytesIO(figure_file(figure, ".pdf"))).pages[0].extract_text()


def test_the_dialog_saves_details_in_the_project_and_remembers_the_laboratory(user, pick_file, tmp_path):
    def fill_in(dialog):
        dialog.form.details["number"].setText("R-17")
        dialog.form.name.setText("Fatigue Lab")
        pick_file(tmp_path / "gone" / "a.pdf")
        click_button(dialog, "Save PDF…")
        user.wait_for_task(dialog)
        assert "cannot be written" in dialog.message.text()
        pick_file(tmp_path / "a.pdf")
        click_button(dialog, "Save PDF…")

    user.example("20MnCr5")
    user.answering(fill_in)
    user.press("Ctrl+R")
    assert "Report R-17 · Fatigue Lab" in pdf_text(tmp_path / "a.pdf")
    assert user.window.document.project.report.details == {"number": "R-17"}
    assert remembered_laboratory(user.window.menus.exports._workspace.settings).name == "Fatigue Lab"
    assert not user.settle().pending


def test_printing(user, monkeypatch, tmp_path):
    def to_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return QDialog.DialogCode.Accepted

    monkeypatch.setattr(QPrintDialog, "exec", to_a_file)
    user.example("20MnCr5")
    user.press("Ctrl+P")
    assert "End of report" in pdf_text(tmp_path / "printed.pdf")


def test_copies_and_the_full_result(user, pick_file, tmp_path):
    user.example("20MnCr5")
    design, actions = user.finish().design.headline.stress, user.window.menus.actions
    actions["copy results"].trigger()
    assert "50\u00a0% fail\t566" in QApplication.clipboard().text()
    actions["copy figure"].trigger()
    assert not QApplication.clipboard().image().isNull()
    path = pick_file(tmp_path / "a.json")
    actions["json"].trigger()
    assert json.loads(path.read_text())["design"]["stress"] == design


def test_own_columns_are_printed_if_chosen(report):
    series = example("20MnCr5")
    specimens = tuple(replace(each, own={"Rig": "<b>No. 7", "Price": "1200 EUR"}) for each in series.specimens)
    text = pdf_text(report(replace(series, specimens=specimens), own_columns=("Rig",), sections=()))
    assert (text.count("<b>No. 7"), "EUR" in text) == (26, False)
