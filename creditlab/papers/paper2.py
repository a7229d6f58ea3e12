"""Han and Li on GARCH volatility and distance to default: their figures beside ours."""

import math
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from creditlab._shared.basis import labelled
from creditlab.datasets import catalog, kept, sz000713, us_financials
from creditlab.distance import (
    GroupComparison,
    compare_methods,
    compare_summaries,
    distance_through_time,
)
from creditlab.papers import published
from creditlab.papers._paper2_example import PAPER, example_claims, with_best_single_change
from creditlab.papers._paper2_market import market_claim
from creditlab.papers.claims import Claim, numeric_claim, qualitative_claim, unchecked_claim

__all__ = [
    "claims",
    "crisis_distances",
    "example_prices",
    "failure_ranks",
    "figures",
    "implied_q",
    "inferred_prices",
    "table5_readings",
]

# The last trading days of August: a year before the failures, and a week or two before.
_AUGUSTS = ("2007-08-31", "2008-08-29")
_arithmetic = partial(numeric_claim, PAPER, basis="published")


def figures() -> pd.Series:
    """Printed figures: rate, n_obs, mean, sd, squares_mean, squares_sd, omega, alpha, beta.

    Returns
    -------
    Series

    Examples
    --------
    >>> from creditlab.papers import paper2
    >>> print(paper2.figures()["alpha"])
    0.167
    """
    return published.table(PAPER, "figures", index="figure")["value"]


def example_prices() -> pd.Series:
    """The closes of 000713 in 2009; without the download, a series marked as simulated.

    Returns
    -------
    Series

    Examples
    --------
    >>> from creditlab.papers import paper2
    >>> len(paper2.example_prices())
    242
    """
    if catalog.is_downloaded(sz000713.FILE):
        return sz000713.load().loc["2009", "close"]
    return sz000713.simulate(seed=1)


def inferred_prices() -> pd.Series:
    """The real closes of 2009, with the single change that best explains the paper's Table 1.

    This is an inference about the prices that the authors had, and no correction of ours.

    Returns
    -------
    Series

    Raises
    ------
    NotDownloadedError
        If the real prices are not on this machine.

    Examples
    --------
    >>> from creditlab.papers import paper2  # real data
    >>> ours, inferred = paper2.example_prices(), paper2.inferred_prices()
    >>> inferred[inferred != ours].to_dict()
    {Timestamp('2009-02-10 00:00:00'): 12.56}
    """
    return with_best_single_change(sz000713.load().loc["2009", "close"])


@kept(us_financials.FILE)
def failure_ranks(model: str = "garch") -> pd.DataFrame:
    """Where each measure placed the three US firms that failed in September 2008, among 20.

    The end of August 2008 is an easy test, which simple rivals pass too. The end of August 2007,
    a year ahead, is the horizon that the paper claims.

    Parameters
    ----------
    model : str
        The volatility that enters the two equations, as in `estimate_volatility`.

    Returns
    -------
    DataFrame
        One row a measure of `compare_methods`, and one column a date and firm. 1 is the riskiest.

    Raises
    ------
    NotDownloadedError
        If the firms' data is not on this machine.

    Examples
    --------
    >>> from creditlab.papers import paper2  # real data
    >>> paper2.failure_ranks("sample").loc["dd_merton", "2007-08-31"].to_dict()
    {'LEH': 1, 'FNMA': 3, 'FMCC': 8}
    """
    market, ranks = us_financials.load(), {}
    for date in _AUGUSTS:
        methods = compare_methods(
            market.prices, market.accounts, rate=market.rate, date=date, model=model
        )
        ranks[date] = methods.ranks.loc[list(us_financials.FAILED)].T
    return labelled(pd.concat(ranks, axis=1, names=["date"]).rename_axis("measure"), "real")


@kept(us_financials.FILE)
def crisis_distances() -> pd.DataFrame:
    """Merton's d₂ of the 20 US firms at each month's end, from June 2007 to December 2008.

    Each distance comes from `distance_through_time`, with the sample volatility of the year
    before its date. There is also a row for 29 August 2008, that month's last trading day.

    Returns
    -------
    DataFrame
        One row a date, and one column a firm.

    Raises
    ------
    NotDownloadedError
        If the firms' data is not on this machine.

    Examples
    --------
    >>> from creditlab.papers import paper2  # real data
    >>> paper2.crisis_distances().shape
    (20, 20)
    """
    market = us_financials.load()
    dates = pd.date_range("2007-06", "2008-12-31", freq="ME").union([pd.Timestamp(_AUGUSTS[1])])
    history = distance_through_time(
        market.prices, market.accounts, rate=market.rate, dates=dates, model="sample"
    )
    return history.by_date("dd_merton")


def implied_q() -> pd.Series:
    """Ljung-Box Q(5) from Table 2, as printed and with lag 5 a tenth of that, and in Table 3.

    Returns
    -------
    Series

    Examples
    --------
    >>> from creditlab.papers import paper2
    >>> paper2.implied_q().round().to_dict()
    {'as_printed': 61.0, 'corrected': 18.0, 'table3': 16.0}
    """
    printed = published.table(PAPER, "table2", index="lag").loc[1:5, "correlation"]
    values = {
        "as_printed": _ljung_box(printed),
        "corrected": _ljung_box(printed / [1, 1, 1, 1, 10]),
        "table3": published.table(PAPER, "table3", index="order").loc[5, "q"],
    }
    return labelled(pd.Series(values), "published")


def table5_readings() -> tuple[GroupComparison, GroupComparison]:
    """Table 5 recomputed with the distressed mean as printed, and with that mean plus one.

    Returns
    -------
    tuple of two GroupComparison

    Examples
    --------
    >>> from creditlab.papers import paper2
    >>> [round(reading.pooled_t) for reading in paper2.table5_readings()]
    [21, 11]
    """
    printed = published.table(PAPER, "table5", index="group").iloc[:2]
    raised = printed.assign(mean=printed["mean"] + [0, 1])
    return compare_summaries(printed), compare_summaries(raised)


def claims() -> list[Claim]:
    """The paper's rows of the scorecard.

    Returns
    -------
    list of Claim

    Examples
    --------
    >>> from creditlab.papers import paper2
    >>> paper2.claims()[0].claim
    'Table 1: returns of 000713 in 2009'
    """
    return [*example_claims(), *_assumption_claims(), *_arithmetic_claims(), *_table5_claims()]


def _ljung_box(correlations: pd.Series) -> float:
    """Q from printed autocorrelations, which are indexed by their lags."""
    n = figures()["n_obs"]
    return n * (n + 2) * (correlations**2 / (n - correlations.index)).sum()


def _assumption_claims() -> list[Claim]:
    """What the text says of the returns, against the paper's own tables."""
    correlations = published.table(PAPER, "table1", index="lag")["correlation"]
    p6, p10 = (chdtrc(lags, _ljung_box(correlations.loc[1:lags])) for lags in (6, 10))
    normality = published.table(PAPER, "table4", index="statistic").loc["normality", "value"]
    normality_p = chdtrc(2, normality)
    return [
        qualitative_claim(
            PAPER,
            "Section 3.2: the returns have no autocorrelation",
            published="none",
            ours=f"p = {p6:.3f}",
            basis="published",
            criterion="p ≥ 0.05",
            holds=p6 >= 0.05,
            note="This is the Ljung-Box test of Table 1's first six lags. The evidence is weak: "
            f"over all ten lags, p = {p10:.3f}.",
        ),
        qualitative_claim(
            PAPER,
            "Equation 3: the shocks are normal",
            published="normal",
            ours=f"p = {normality_p:.3f}",
            basis="published",
            criterion="p ≥ 0.05",
            holds=normality_p >= 0.05,
            note="This is the normality test in the paper's own Table 4.",
        ),
    ]


def _arithmetic_claims() -> list[Claim]:
    printed, table4 = figures(), published.table(PAPER, "table4", index="statistic")["value"]
    table3 = published.table(PAPER, "table3", index="order")
    recomputed = chdtrc(table3.index.to_numpy()[:, None], table3[["q", "lm"]].to_numpy())
    matching = np.abs(recomputed - table3[["q_p", "lm_p"]].to_numpy()) <= 1e-4
    deviance, q = -2 * table4["log_likelihood"], implied_q()
    squares_variance = published.table(PAPER, "table2", index="lag").loc[0, "covariance"]
    return [
        _arithmetic(
            "Table 2: standard deviation of r², from its variance",
            published=printed["squares_sd"],
            ours=math.sqrt(squares_variance),
            tolerance=5e-5,
            spec=".5f",
        ),
        _arithmetic(
            "Table 3: Q(5), from Table 2's correlations",
            published=q["table3"],
            ours=q["as_printed"],
            tolerance=2,
            spec=".1f",
            note=f"With lag 5 read as a tenth of what is printed, Table 2 implies "
            f"{q['corrected']:.1f}.",
        ),
        _arithmetic(
            "Table 3: p-values that follow from their statistics",
            published=matching.size,
            ours=matching.sum(),
            tolerance=0,
            spec=".0f",
        ),
        _arithmetic(
            "Table 4: AIC, counting four parameters",
            published=table4["aic"],
            ours=deviance + 2 * 4,
            tolerance=0.001,
            spec=".3f",
            note="The fourth parameter is a mean, which equation 3 does not show.",
        ),
        _arithmetic(
            "Table 4: SBC, counting four parameters",
            published=table4["sbc"],
            ours=deviance + 4 * math.log(table4["n_obs"]),
            tolerance=0.001,
            spec=".3f",
        ),
        _arithmetic(
            "Table 4: long-run variance, from ω, α and β",
            published=table4["unconditional_variance"],
            ours=printed["omega"] / (1 - printed["alpha"] - printed["beta"]),
            tolerance=5e-6,
            spec=".6f",
        ),
    ]


def _table5_claims() -> list[Claim]:
    table5 = published.table(PAPER, "table5", index="group")
    as_printed, raised = table5_readings()
    upper = [reading.table.loc["distressed", "mean_high"] for reading in (as_printed, raised)]
    return [
        _arithmetic(
            "Table 5: upper limit of the ST mean, from that mean",
            published=table5.loc["distressed", "mean_high"],
            ours=upper[0],
            tolerance=0.001,
            spec=".4f",
            note=f"A mean larger by 1 gives {upper[1]:.4f}, but then the lower limit does not fit.",
        ),
        qualitative_claim(
            PAPER,
            "Table 5: the groups differ on either reading",
            published="ST firms are closer",
            ours=f"t = {as_printed.pooled_t:.1f} or {raised.pooled_t:.1f}",
            basis="published",
            criterion="t > 0, p < 0.05",
            holds=all(r.pooled_t > 0 and r.pooled_p < 0.05 for r in (as_printed, raised)),
            note="The standard error is that of a pooled test, not a paired one.",
        ),
        unchecked_claim(
            PAPER,
            "Table 5: the 100 firms' distances",
            published="ST firms are closer",
            basis="real",
            reason="The paper does not name the firms of its sample.",
        ),
        market_claim(),
    ]
