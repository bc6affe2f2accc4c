import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from fatigue_core.presentation.evaluation import evaluate
from fatigue_core.presentation.report import build_report
from fatigue_gui.export.pdf import render_pdf
from tests.helpers import analysed, example, pdf_text


@pytest.fixture
def report(qapp, tmp_path):
    def write(*all_series):
        path = tmp_path / "report.pdf"
        path.write_bytes(render_pdf(build_report([evaluate(series) for series in all_series])))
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
    path = report(series)
    assert "The split into two branches is inferred" in pdf_text(path)
    assert all("simulated" in page.extract_text() for page in PdfReader(path).pages)


def test_long_tables_repeat_their_header_and_long_comments_survive(report):
    series = example("20MnCr5")
    specimens = [replace(each, specimen=f"X{number}X") for number, each in enumerate(series.specimens * 6)]
    specimens[40] = replace(specimens[40], comment="word " * 1500 + "finis")
    path = report(replace(series, specimens=tuple(specimens)))
    pages, text = [" ".join(page.extract_text().split()) for page in PdfReader(path).pages], pdf_text(path)
    assert all(text.count(each.specimen) == 1 for each in specimens)
    assert (text.count("word"), text.count("finis")) == (1500, 1)
    assert all("Outcome" in page for page in pages if re.search(r"X\d+X|word", page))
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
