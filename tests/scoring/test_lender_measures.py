"""Gini, KS, the CAP curve, grades as scores, new borrowers and the statsmodels result."""

import numpy as np
import pandas as pd
import pytest

import creditlab as cl
from tests.reference.logit_pins import CATEGORIES as R
from tests.reference.logit_pins import assert_as_r, loans

pytestmark = pytest.mark.filterwarnings("error")
DATA = loans()
GRADES = ("AA", "A", "BBB", "BB+", "BB", "B-")


def test_ks_matches_r_whichever_way_the_score_runs():
    assert_as_r([cl.roc(DATA["default"], s * DATA["debt"]).ks for s in (1, -1)], [R["ks"]] * 2)


@pytest.mark.parametrize("seed", range(10))
def test_the_gini_is_the_accuracy_ratio_and_the_papers_threshold_is_the_ks_point(seed):
    rng = np.random.default_rng(seed)
    y = rng.random(200) < 0.3
    curve = cl.roc(y, np.round(2 * y + rng.normal(size=200), seed % 2))
    area = np.trapezoid(curve.cap["share_of_defaults"], curve.cap["share_of_firms"])
    perfect = 1 - y.mean() / 2
    assert curve.gini == pytest.approx((area - 0.5) / (perfect - 0.5))
    assert curve.ks_threshold == curve.best_threshold().threshold
    assert curve.ks == pytest.approx(1 - curve.best_threshold().error_sum)


def test_ratings_are_ranked_in_the_agencies_order_which_is_shown():
    curve = cl.roc(DATA["default"], DATA["grade"])
    assert_as_r([curve.auc, curve.ks], R["grades"])
    assert curve.order == GRADES and "guessed from their letters: AA, A, BBB" in curve._repr_html_()
    assert curve.at("BB").hits == DATA.loc[DATA["grade"].isin(["BB", "B-"]), "default"].sum()
    assert curve.table["grade"].tolist()[1:] == list(GRADES[::-1])


def test_the_order_can_be_given_or_come_from_a_categorical():
    backwards = pd.Categorical(DATA["grade"], GRADES[::-1], ordered=True)
    given = cl.roc(DATA["default"], DATA["grade"], order=GRADES[::-1])
    assert_as_r([given.auc, cl.roc(DATA["default"], backwards).auc], [1 - R["grades"][0]] * 2)
    paired = cl.compare_auc(DATA["default"], DATA["grade"], DATA["debt"], order=GRADES[::-1])
    assert paired.auc_a == given.auc


@pytest.mark.parametrize(
    "scale",
    [
        "Aaa Aa1 A3 Baa2 Ba1 B2 Caa1 Ca C",
        "A1 A2 A10 B1 E3 G5",
        "aa+ aa aa- ccc sd d",
        "BBB BBB− BB+ C RD D",
    ],
)
def test_usual_scales_are_known(scale):
    grades = scale.split()
    assert cl.roc(np.arange(len(grades)) % 2, grades[::-1]).order == tuple(grades)


@pytest.mark.parametrize(
    ("grades", "order", "message"),
    [
        (["A", "NR"], None, "holds 'NR'.*not rated"),
        (["A", "EE"], None, "holds 'EE'"),
        (["A", "a"], None, "look like one grade"),
        (["A", "B"], ["A"], "'B', which order does not list"),
        (["A", "B"], ["A", "B", "A"], "listed twice"),
        (["A", "B"], "AB", "must list the grades"),
    ],
)
def test_unclear_grades_are_refused(grades, order, message):
    with pytest.raises(cl.InputError, match=message):
        cl.roc([0, 1], grades, order=order)


def test_new_borrowers_are_scored_with_a_note_on_each_doubt():
    fit = cl.fit_logit(DATA, "default", ["purpose", "debt"], "year")
    new = pd.DataFrame(
        {
            "note": "mine",
            "purpose": ["car", "boat", None, "car"],
            "debt": [0, 0, 0, 99],
            "year": [2012, 2012, 2012, 2030],
        }
    )
    table = fit.score(new, threshold=0.9)
    assert table["probability"].equals(fit.predict(new, unseen="average"))
    assert table["alarm"].tolist() == [False, False, pd.NA, True]
    assert table["(note)"].tolist() == [
        "",
        "purpose is 'boat', which the model never saw.",
        "purpose is missing.",
        "debt is outside the range that the model was fitted to. year has no estimated effect.",
    ]
    assert table[new.columns].equals(new) and len(new.columns) == 4
    with pytest.raises(cl.InputError, match="no columns 'purpose' and 'debt'"):
        fit.score(new[["year"]])


@pytest.mark.parametrize("cluster", [None, "branch"])
def test_the_statsmodels_result_is_the_same_fit(cluster):
    fit = cl.fit_logit(
        DATA, "default", ["purpose", "income"], "year", cluster, missing="fill", winsorise=0.01
    )
    result = fit.statsmodels
    np.testing.assert_allclose(result.params, fit.table["coef"], rtol=1e-8)
    np.testing.assert_allclose(result.bse, fit.table["se"], rtol=1e-8)
    assert result.prsquared == pytest.approx(fit.pseudo_r2)
    assert "purpose=home" in str(result.summary()) and fit.statsmodels is result
