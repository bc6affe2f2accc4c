import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatigue_core import InputError
from fatigue_core.data.formatting import brief, echoed, exact, rounded
from fatigue_core.data.numerals import parse_number

MARKS = st.sampled_from(".,")
WAYS = "2500000|2 500 000|2\u202f500\u202f000|2'500'000|2,500,000|2.500.000|2.500.000,0|2,500,000.00|2.5e6|2,5e6"
WAYS += "|2.500E+06|2.5M|2,5 Mio|2500k|2.5×10^6|2.5 x 10^6|2,5·10⁶|2.5*10**6|２５０００００|\u200b2500000 "


@pytest.mark.parametrize("text", WAYS.split("|"))
@pytest.mark.parametrize("mark", ".,")
def test_numbers_as_people_type_them(text, mark):
    assert parse_number(text, mark) == 2_500_000


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [("1.250", 1.25, 1250), ("1,250", 1250, 1.25), ("0,125", 0.125, 0.125), ("10⁷", 1e7, 1e7), ("−1", -1, -1)],
)
def test_only_a_true_doubt_follows_the_locale(text, with_point, with_comma):
    assert (parse_number(text, "."), parse_number(text, ",")) == (with_point, with_comma)


@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1e999", "5 40", "1.2.3", "12,34,56", "1_000", "5O0", "2²"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="is not a number"):
        parse_number(text)


@given(st.floats(-1e15, 1e15) | st.integers(1, 999_999).map(lambda n: n / 1000), MARKS)
def test_written_numbers_read_back_in_any_locale(value, mark):
    assert parse_number(exact(value), mark) == value
    assert parse_number(echoed(value), mark) == pytest.approx(value, rel=1e-9)


@given(st.text(alphabet="0123456789.,' eExkM×^+-⁶", max_size=12), MARKS)
def test_any_text_is_a_finite_number_or_a_message(text, mark):
    try:
        assert abs(parse_number(text, mark)) < float("inf")
    except InputError as error:
        assert "Write it like" in str(error)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (518.93, "519"),
        (0.48935, "0.489"),
        (1.0834e7, "1.08×10⁷"),
        (9.999e6, "10⁷"),
        (12345, "12\u202f300"),
        (-2, "−2.00"),
    ],
)
def test_results_are_rounded_for_reading(value, text):
    assert rounded(value) == text


def test_chosen_values_have_no_trailing_zeros():
    assert [brief(value) for value in (500, 2e6, 0.5, 100.25)] == ["500", "2×10⁶", "0.5", "100.2"]
