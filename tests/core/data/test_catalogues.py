"""Catalogues as anyone may have edited them, and numbers with a decimal comma."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatigue_core.data.catalogues import Catalogue
from fatigue_core.data.formatting import brief, echoed, exact, percent, rounded, to_places
from fatigue_core.data.language import in_english, speaking
from fatigue_core.data.log import Change
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.numerals import parse_number
from fatigue_core.data.series import Series
from fatigue_resources import LANGUAGES

GERMAN = Catalogue.read("de", [LANGUAGES / "de.po"])
MESSAGE = "At <b>{stress:2}</b> MPa, 90 % fail."
SOUND = (
    f'# A remark\nmsgid "{MESSAGE}"\nmsgstr ""\n"Bei <b>{{stress:2}}</b> "\n"MPa 90 %."\n\nmsgid "no"\nmsgstr "nein"\n'
)


def said(text):
    with speaking(Catalogue("de", [text])):
        return tr(MESSAGE, stress=312.0), tr("no")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{stress:2}", ""),
        ("{stress:2}", "{Spannung:2}"),
        ("{stress:2}", "{stress:%}"),
        ("{stress:2}", "{stress:2"),
        ("{stress:2}", "{stress:2} {0}"),
        ("{stress:2}", "{stress.real:2}"),
        ("{stress:2}", "{stress!r:2}"),
        ("</b>", ""),
        ("90 %", "fast alle"),
        ('"MPa', "MPa"),
        ("MPa", 'M"Pa'),
    ],
)
def test_a_broken_translation_leaves_that_message_english(old, new):
    english, translation = SOUND.split("msgstr", 1)
    assert said(SOUND) == (f"Bei <b>{rounded(312.0, 2)}</b> MPa 90 %.", "nein")
    assert said(f"{english}msgstr{translation.replace(old, new)}") == (tr(MESSAGE, stress=312.0), "nein")


def test_a_fuzzy_or_obsolete_translation_is_not_used():
    assert said('#, fuzzy\n#| msgid "not"\nmsgid "no"\nmsgstr "nicht"\n')[1] == "no"
    assert said('#~ msgid "no"\n#~ msgstr "nicht"\n')[1] == "no"


@given(st.integers(0, len(SOUND)), st.integers(0, 9), st.text('{}"\\\n:!m 0', max_size=4))
def test_no_damage_loses_a_number(start, length, noise):
    text = said(SOUND[:start] + noise + SOUND[start + length :])[0]
    assert rounded(312.0, 2) in text and "90" in text


@pytest.mark.parametrize("rule", ["n/0", "n+7", "(", "open(n)", ""])
def test_a_broken_plural_rule_keeps_the_count(rule):
    head = f'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural={rule};\\n"\n\n'
    entry = 'msgid "{count} a"\nmsgid_plural "{count} as"\nmsgstr[0] "{count} b"\nmsgstr[1] "viele"\n'
    with speaking(Catalogue("xx", [head + entry])):
        assert trn("{count} a", "{count} as", 3) == "3 as"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_catalogue_may_come_from_notepad(tmp_path, encoding):
    (tmp_path / "de.po").write_bytes('msgid "run-out"\r\nmsgstr "Durchläufer"'.encode(encoding))
    assert Catalogue.read("de", [tmp_path / "de.po"]).gettext("run-out") == "Durchläufer"


def test_people_get_a_decimal_comma_and_programs_a_point():
    with speaking(GERMAN):
        texts = [rounded(2.5e6), brief(2.5e6), brief(7.0), brief(0.105), percent(0.025), to_places(-1.26, 1)]
        assert texts == ["2,50×10⁶", "2,5×10⁶", "7", "0,105", "2,5\u00a0%", "−1,3"]
        assert (echoed(1.253), exact(1.25)) == ("1,2530", "1.25")
        assert tr("{x}", x=[brief(1.5), brief(2.0), brief(3.0)]) == "1,5; 2 und 3"
    assert in_english(texts)[0] == "2.50×10⁶"


@given(st.integers(-(10**9), 10**9), st.integers(-20, 12), st.sampled_from(".,"))
def test_an_echo_with_a_comma_reads_back_on_every_pc(digits, exponent, mark):
    value = float(f"{digits}e{exponent}")
    with speaking(GERMAN):
        assert parse_number(echoed(value), mark) == value


def test_the_programs_own_phrases_are_stored_in_english_and_shown_translated():
    with speaking(GERMAN):
        series = Series(tr("Series {number}", number=3), simulated=True)
        assert (series.name, series.title) == ("Series 3", "Reihe 3 (simuliert)")
        assert [Series(name).title for name in ("Series 1 (2)", "Series A")] == ["Reihe 1 (2)", "Series A"]
        added = Change("", "Series 3", "1.2", "Added", "", "stress 1.5, cycles 20, Comment v1.2, run-out")
        assert added.cells[1:4] == ("Reihe 3", "1.2", "Hinzugefügt")
        assert added.cells[5] == "Spannung 1,5; Schwingspiele 20; Kommentar v1.2; Durchläufer"
        assert Change("", "", "", "Comment", "failure", "1.5").cells[3:] == ("Kommentar", "failure", "1.5")


def test_labels_that_are_translated_alike_stay_apart():
    with speaking(Catalogue("xx", ['msgid "mean"\nmsgstr "x"\n\nmsgid "deviation"\nmsgstr "x"\n'])):
        rows = {tr("mean"): 300, tr("deviation"): 7}
        assert (list(rows), rows[tr("mean")], rows[tr("deviation")]) == (["x", "x"], 300, 7)
