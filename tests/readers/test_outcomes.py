import numpy as np
import pandas as pd
import pytest

from creditlab import InputError
from creditlab.errors import AmbiguityError
from creditlab.readers.outcomes import as_outcome


@pytest.mark.parametrize(
    "values",
    [
        [1, 0, 1],
        np.array([True, False, True]),
        ["1.0", "0", "1"],
        [" Yes", "no", "Y"],
        ["ja", "nein", "JA"],
        ["예", "아니오", "예"],
        ["CHGOFF", "P I F", "chgoff"],
        ["Default", "Non-default", "bankrupt"],
        pd.Categorical(["failed", "alive", "failed"]),
        pd.Series([True, False, True], dtype="boolean"),
    ],
)
def test_usual_outcomes_need_no_argument(values):
    assert as_outcome(values).tolist() == [1, 0, 1]


def test_missing_outcomes_and_the_index_are_kept():
    flags = as_outcome(pd.Series(["yes", None, "n/a", "no"], index=[5, 5, 2, 1], name="d"))
    pd.testing.assert_series_equal(flags, pd.Series([1, np.nan, np.nan, 0], [5, 5, 2, 1], name="d"))


@pytest.mark.parametrize(
    "values",
    [pd.Series([1, 2]), pd.Series(["B+", "B-"]), pd.Series([0, 1], name="Survived")],
)
def test_unclear_outcomes_are_a_question(values):
    with pytest.raises(AmbiguityError) as caught:
        as_outcome(values)
    read = [as_outcome(values, default=value).tolist() for value in caught.value.choices.values()]
    assert read == [[1, 0], [0, 1]]


def test_default_may_be_several_values_or_another_spelling():
    assert as_outcome(["late", "paid", "Lost"], default=["late", "lost"]).tolist() == [1, 0, 1]
    assert as_outcome([1, 0], default="no").tolist() == [0, 1]


@pytest.mark.parametrize(
    ("values", "default"),
    [
        ([], None),
        (range(50), None),
        (list(range(50)), None),
        ([0, 1], 2),
        ([[1], [0]], None),
        ("yes", None),
    ],
)
def test_what_is_no_outcome_is_refused(values, default):
    with pytest.raises(InputError):
        as_outcome(values, default=default)
