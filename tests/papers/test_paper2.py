import pytest

from creditlab.papers import paper2, published


def differing(claims):
    return {claim.claim.split(": ")[1] for claim in claims if claim.verdict == "differs"}


MISPRINTS = {
    "standard deviation of r², from its variance",
    "Q(5), from Table 2's correlations",
    "upper limit of the ST mean, from that mean",
}


def test_without_downloads_nothing_real_is_claimed():
    claims = paper2.claims()
    assert {c.verdict for c in claims if c.basis == "real"} == {"cannot be checked"}
    assert differing(claims) == MISPRINTS
    assert paper2.example_prices().attrs["basis"] == "simulated"


def test_on_the_real_prices(downloaded):
    claims = paper2.claims()
    assert sum(claim.verdict == "cannot be checked" for claim in claims) == 1
    assert differing(claims) - MISPRINTS == {
        "autocorrelation of r² at lag 5",
        "Q at order 12",
        "orders where Q finds ARCH at 5%",
        "GARCH ω",
        "GARCH α",
        "log-likelihood",
    }


def test_table_5_read_both_ways():
    as_printed, raised = paper2.table5_readings()
    printed = published.table(2, "table5", index="group")
    assert (as_printed.pooled_t, raised.pooled_t) == pytest.approx((20.7, 10.7), abs=0.06)
    for name in ("sd_low", "sd", "sd_high", "se"):
        assert raised.table[name].tolist() == pytest.approx(printed[name].tolist(), abs=2e-4)
    assert raised.table["mean_high"].tolist() == pytest.approx(printed["mean_high"], abs=3e-4)


def test_table_2_fits_table_3_only_when_corrected():
    assert paper2.implied_q().tolist() == pytest.approx([61, 17.5, 16.4], abs=0.5)
