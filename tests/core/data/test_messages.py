"""Messages with fields, and writing them again in another language."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import numpy as np
import pytest
from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from fatigue_core.data.catalogues import Catalogue
from fatigue_core.data.language import localised, speaking
from fatigue_core.data.messages import joined, listed, span_text, tr, trn

SPECIMENS = ("{count} specimen", "{count} specimens")


@pytest.fixture
def polish():
    """It has three forms: for 1, for 2 to 4 and 22 to 24, and for the rest."""
    catalog = Catalog(locale="pl")
    catalog.add(SPECIMENS, ("{count} próbka", "{count} próbki", "{count} próbek"))
    catalog.add("{what} at {stress} MPa.", "Przy {stress} MPa: {what}.")
    catalog.add("Choose {names:or}.", "Wybierz {names:quoted or}.")
    catalog.add("{words} or {last}", "{words} lub {last}")
    catalog.add("“{word}”", "„{word}”")
    catalog.add("failure", "pęknięcie")
    written = BytesIO()
    write_po(written, catalog)
    return Catalogue("pl", [written.getvalue().decode()])


@pytest.mark.parametrize(
    ("message", "value", "expected"),
    [
        ("{x}", 7.12345, "7.12"),
        ("{x}", np.float64(-0.5), "−0.500"),
        ("{x}", 2.5e6, "2.50×10⁶"),
        ("{x}", 123456, "123456"),
        ("{x:2}", 7.12345, "7.1"),
        ("{x:2}", 123456, "1.2×10⁵"),
        ("{x:brief}", 2.5e6, "2.5×10⁶"),
        ("{x:brief 2}", 7.04, "7"),
        ("{x:%}", 0.025, "2.5\u00a0%"),
        ("{x:% 2}", 0.12345, "12\u00a0%"),
        ("{x}", [], ""),
        ("{x}", ["a"], "a"),
        ("{x}", ["a", "b", "c"], "a, b and c"),
        ("{x:or}", ["a", "b"], "a or b"),
        ("{x:quoted or}", ["a", "b"], "“a” or “b”"),
        ("{x:2}", ["a", "b", "c", "d"], "a, b and 2 more"),
        ("{x}", list("abcdefghi"), "a, b, c, d, e, f, g, h and 1 more"),
        ("{x}", "a user's {braces} and %s", "a user's {braces} and %s"),
    ],
)
def test_a_field_is_written_as_the_message_says(message, value, expected):
    assert tr(message, x=value) == expected


def test_a_field_may_have_the_name_of_an_argument():
    assert tr("{message}", message="a") == "a"
    assert trn("{singular}", "{plural}", 2, singular="a", plural="b") == "b"


def test_an_interval_may_be_open():
    spans = [span_text(*ends) for ends in ((1.0, 20.0), (None, 20.0), (1.0, None), (None, None))]
    assert spans == ["1.00 to 20.0", "up to 20.0", "1.00 or more", "open"]


def test_empty_messages_are_not_joined():
    assert joined(["A.", "", "B."]) == "A. B."


def test_the_language_chooses_the_plural(polish):
    counts = (0, 1, 2, 5, np.int64(22))
    english = [trn(*SPECIMENS, count) for count in counts]
    assert english == ["0 specimens", "1 specimen", "2 specimens", "5 specimens", "22 specimens"]
    with speaking(polish):
        assert [trn(*SPECIMENS, n) for n in counts] == ["0 próbek", "1 próbka", "2 próbki", "5 próbek", "22 próbki"]


def test_a_message_that_the_catalogue_lacks_stays_english(polish):
    with speaking(polish):
        assert tr("No fit at {stress} MPa.", stress=300) == "No fit at 300 MPa."


def test_a_text_is_written_again_with_the_messages_in_its_fields(polish):
    first = tr("{what} at {stress} MPa.", what=trn(*SPECIMENS, 5), stress=312.4)
    text = joined([first, tr("Choose {names:or}.", names=[tr("failure"), "failure"])])
    assert text == "5 specimens at 312 MPa. Choose failure or failure."
    with speaking(polish):
        translated = localised(text)
    # The second name is a user's word, which only looks like a message.
    assert translated == "Przy 312 MPa: 5 próbek. Wybierz „pęknięcie” lub „failure”."


def test_a_text_from_another_language_is_written_again_in_english(polish):
    with speaking(polish):
        text = listed([tr("failure"), trn(*SPECIMENS, 2)], last="or")
    assert text == "pęknięcie lub 2 próbki"
    assert localised([text, 3]) == ["failure or 2 specimens", 3]


def test_the_language_ends_with_its_block_and_stays_on_its_thread(polish):
    with pytest.raises(KeyError), speaking(polish), ThreadPoolExecutor(1) as other:
        assert other.submit(tr, "failure").result() == "failure"
        raise KeyError
    assert tr("failure") == "failure"


def test_a_copy_can_be_translated_and_a_pickle_is_plain_text(polish):
    text = tr("failure")
    with speaking(polish):
        assert localised(copy.deepcopy(text)) == "pęknięcie"
        assert localised(pickle.loads(pickle.dumps(text))) == "failure"
