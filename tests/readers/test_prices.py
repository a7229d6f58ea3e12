import pandas as pd
import pytest

import creditlab as cl
from creditlab.errors import AmbiguityError
from creditlab.readers.report import DataWarning, NonPositivePriceWarning

pytestmark = pytest.mark.filterwarnings("error")


def days(head, *rows):
    return head + "".join(f"\n2021-03-{15 + i},{row}" for i, row in enumerate(rows))


STACKED = "date,{},close\n2021-03-15,AA,1\n2021-03-15,BB,5\n2021-03-16,AA,1.5\n2021-03-16,BB,6"


@pytest.mark.parametrize(
    ("text", "argument", "readings"),
    [
        (STACKED.format("Ticker"), "ticker", [[1, 1.5], [5, 6]]),
        (STACKED.format("Wertpapier"), "ticker", [[1, 1.5], [5, 6]]),
        (days("date,Close_AA,Close_BB", "1,5", "1.5,6"), "ticker", [[1, 1.5], [5, 6]]),
        (days("date,symbol,close", "AA,1", "BB,5"), "ticker", [[1], [5]]),
        (days("date,AA,BB", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,AA,LOW", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,bid,ask", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,Close,Price", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,Close,Close", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,Close (USD),Close (EUR)", "1,5", "1.5,6"), "column", [[1, 1.5], [5, 6]]),
        (days("date,close", "1", "1.5\n2021-03-15,2"), "duplicates", [[1, 1.5], [2, 1.5]]),
        (
            days("date,note,close", "a,1", "b,1.5\n2021-03-15,c,2"),
            "duplicates",
            [[1, 1.5], [2, 1.5]],
        ),
        ("date,close\n01/02/2021,1\n02/01/2021,1.5", "dayfirst", [[1.5, 1], [1, 1.5]]),
        (days("a,b,close", "2021-05-02,1", "2021-05-01,1.5"), "date_column", [[1, 1.5], [1.5, 1]]),
    ],
)
def test_each_ambiguity_is_settled_by_the_argument_it_names(saved, text, argument, readings):
    path = saved(text)
    with pytest.raises(AmbiguityError, match=f"{argument}=") as caught:
        cl.read_prices(path)
    assert caught.value.argument == argument
    answers = caught.value.choices.values()
    assert [cl.read_prices(path, **{argument: a}).tolist() for a in answers] == readings


@pytest.mark.parametrize(
    ("text", "ticker", "message"),
    [
        (STACKED.format("code"), "CC", "no ticker 'CC'. It has 'AA', 'BB'"),
        (days("date,code,close", "AA,1", "AA,2"), "CC", "no ticker 'CC'"),
        (days("date,AA,BB", "1,5", "2,6"), "CC", "no ticker 'CC'"),
        (days("date,AA.Close", "1", "2"), "CC", "no ticker 'CC'"),
        (days("date,volume", "100", "200"), None, "which column"),
        (days("date,name", "x", "x"), None, "No column of prices"),
        (days("date,close", "null", "null"), None, "No column of prices"),
        (days("date,open,close", "1,null", "2,null"), None, "'close'"),
        (days("date,open,close,foo", "1,x,3", "2,y,4"), None, "'close'"),
        (days("date,close", "0", "-5"), None, "no price above zero"),
        (days("date,AA", "0.01", "-0.02", "0.005"), None, "looks like returns"),
        ("open,close\n45000,45100\n45200,45300", None, "No column of dates"),
        ("date,close\n21915,1\n21916,2", None, "No column of dates"),
    ],
)
def test_what_is_not_a_price_series_is_refused(saved, text, ticker, message):
    with pytest.raises(cl.InputError, match=message):
        cl.read_prices(saved(text), ticker)


def test_zero_and_negative_prices_are_reported_and_left_out(saved):
    with pytest.warns(NonPositivePriceWarning, match=r"2 zero or negative .*2021-03-16"):
        prices = cl.read_prices(saved(days("date,close", "10", "0", "-3", "11")))
    assert prices.tolist() == [10, 11]
    assert "zero or negative" in prices.attrs["notes"][0]


def test_crsp_midpoints_lose_their_sign(saved):
    with pytest.warns(NonPositivePriceWarning, match="midpoint"):
        assert cl.read_prices(saved(days("date,PRC", "10", "-10.5"))).tolist() == [10, 10.5]


def test_exact_repeats_and_rows_without_a_price_are_only_noted(saved):
    prices = cl.read_prices(saved(days("date,close", "10\n2021-03-15,10", ".", "11")))
    assert prices.tolist() == [10, 11]
    assert len(prices.attrs["notes"]) == 2


def test_an_empty_adjusted_column_gives_way_to_the_close(saved):
    prices = cl.read_prices(saved(days("date,close,adj close", "10,", "11,")))
    assert (prices.tolist(), prices.attrs["column"]) == ([10, 11], "close")


def test_trouble_in_unused_columns_does_not_matter(saved):
    text = "date;close;volume;paid on\n2021-03-15;10;1.234;01/02/2021\n2021-03-16;11;987;01/03/2021"
    assert cl.read_prices(saved(text)).tolist() == [10, 11]


def test_a_second_table_is_not_read_as_prices(saved):
    text = days("date,close", "10", "11") + "\n\ndate,dividend\n2021-04-01,0.5\n2021-07-01,0.5"
    with pytest.warns(DataWarning, match="Another table starts at row 5"):
        assert cl.read_prices(saved(text)).tolist() == [10, 11]


def test_a_bad_date_is_reported(saved):
    with pytest.warns(DataWarning) as caught:
        prices = cl.read_prices(saved(days("date,close", "10", "11\n2021-02-30,12", "13")))
    assert prices.tolist() == [10, 11, 13]
    assert "2021-02-30" in str(caught[0].message)


@pytest.mark.parametrize("separator", [" ", ","])
def test_intraday_prices_give_the_last_of_each_day(saved, separator):
    rows = ["2021-03-15 16:00,11", "2021-03-15 09:30,10", "2021-03-16 09:30,12"]
    head = "date,close" if separator == " " else "date,time,close"
    with pytest.warns(DataWarning, match="several times"):
        prices = cl.read_prices(saved("\n".join([head, *rows]).replace(" ", separator)))
    assert prices.to_dict() == {pd.Timestamp("2021-03-15"): 11, pd.Timestamp("2021-03-16"): 12}


@pytest.mark.parametrize(
    ("step", "frequency"),
    [("B", "daily"), ("W-FRI", "weekly"), ("MS", "monthly"), ("QS", "quarterly"), ("YS", "yearly")],
)
def test_the_spacing_is_recorded(saved, step, frequency):
    dates = pd.date_range("2001-01-01", periods=20, freq=step)
    prices = cl.read_prices(saved("date,close\n" + "".join(f"{d:%m/%d/%Y},5\n" for d in dates)))
    assert prices.index.tolist() == dates.tolist()
    assert prices.attrs["frequency"] == frequency
    assert any("not daily" in note for note in prices.attrs["notes"]) == (step != "B")


def test_series_and_frames_in_memory():
    index = pd.date_range("2021-03-15", periods=3, tz="Asia/Seoul")
    series = pd.Series([10, 11, 12], index)
    wide = pd.concat({("Close", "AA"): series, ("Close", "BB"): series + 1}, axis=1)
    by_text = series.set_axis(index.strftime("%Y-%m-%d"))
    for source, ticker in (
        (series[::-1], None),
        (by_text, None),
        (series.rename("X"), None),
        (wide, "AA"),
    ):
        prices = cl.read_prices(source, ticker)
        assert prices.tolist() == [10, 11, 12]
        assert prices.index.equals(index.tz_localize(None))
    with pytest.raises(cl.InputError, match="No column of dates"):
        cl.read_prices(pd.Series([45000.0, 45001.0], name="X"))


def test_a_real_workbook_of_many_firms(real_data):
    path = real_data / "catalog" / "us_financials.xlsx"
    with pytest.warns(NonPositivePriceWarning, match="2008-09-16"):
        prices = cl.read_prices(path, "LEH", sheet="Shares")
    assert prices.index[-1] == pd.Timestamp("2008-09-15")
