import pytest

import creditlab as cl
from creditlab.datasets import polish
from tests.reference.logit_pins import R, assert_as_r, assert_fit_as_r


def test_every_ratio_has_its_own_label():
    assert len(set(polish.LABELS.values())) == 64


def test_without_the_file_the_message_says_how_to_get_it():
    with pytest.raises(cl.InputError, match="creditlab data --download"):
        polish.load()


def test_the_firms_load_as_numbers(downloaded):
    data = polish.load()
    assert data.shape == (5910, 65)
    assert data["default"].sum() == 410
    assert (data.dtypes[:64] == "float64").all()


def test_labels_agree_with_accounting_identities(downloaded):
    data = polish.load().rename(columns=polish.LABELS)
    identities = [
        data["Liabilities / assets"] * data["Assets / liabilities"],
        data["Book equity / liabilities"] * data["Liabilities / assets"] / data["Equity / assets"],
        data["Short-term liabilities, in days of sales"]
        * data["Sales / short-term liabilities"]
        / 365,
        data["Current liabilities, in days of cost of sales"]
        / data["Short-term liabilities / cost of sales"]
        / 365,
        data["Sales / receivables"] * data["Receivables, in days of sales"] / 365,
    ]
    assert [identity.median() for identity in identities] == pytest.approx([1] * 5, abs=1e-3)


def test_six_ratios_match_r(downloaded):
    fit = cl.fit_logit(polish.load(), predictors=polish.MODELS["Six ratios"], winsorise=0.01)
    assert_fit_as_r(fit, R["polish"])
    curve = cl.roc(fit.observed, fit.fitted)
    assert_as_r([curve.auc, curve.auc_se], [R["polish"]["auc"], R["polish"]["auc_se"]])
    assert curve.basis == "real"
