"""Writes merton.csv beside itself: Merton's model solved to 80 digits. Needs mpmath.

It takes the textbook route, not the package's: for a trial asset volatility it inverts the call
formula for the asset value, and it bisects on the volatility equation.
"""

from itertools import product
from pathlib import Path

from mpmath import exp, log, mp, mpf, ncdf, nstr, sqrt

mp.dps = 80


def solve(equity, equity_vol, rate, horizon):
    safe_debt = exp(-rate * horizon)

    def d1_of(value, vol):
        return log(value / safe_debt) / (vol * sqrt(horizon)) + vol * sqrt(horizon) / 2

    def value_for(vol):
        # A call is convex in the asset value, so Newton's method falls to the root from above.
        value, step = equity + safe_debt, 1
        while abs(step) > value * mpf(10) ** -60:
            d1 = d1_of(value, vol)
            call = value * ncdf(d1) - safe_debt * ncdf(d1 - vol * sqrt(horizon))
            step = (call - equity) / ncdf(d1)
            value -= step
        return value

    low, high = equity_vol * equity / (equity + safe_debt), equity_vol
    for _ in range(110):
        vol = sqrt(low * high)
        value = value_for(vol)
        too_high = value * ncdf(d1_of(value, vol)) * vol > equity_vol * equity
        low, high = (low, vol) if too_high else (vol, high)
    d1 = d1_of(value, vol)
    d2 = d1 - vol * sqrt(horizon)
    spread = -log(ncdf(d2) + value / safe_debt * ncdf(-d1)) / horizon
    return value, vol, (value - 1) / (value * vol), d2, ncdf(-d2), spread


lines = ["equity,equity_vol,rate,horizon,asset_value,asset_vol,dd_kmv,dd_merton,pd,spread"]
for equity, equity_vol, terms in product(
    ["1e-10", "1e-6", "1e-3", "0.05", "1", "100", "1e9"],
    ["0.02", "0.3", "1", "3"],
    [("0.05", "1"), ("-0.01", "0.1"), ("0.1", "10")],
):
    inputs = (equity, equity_vol, *terms)
    results = [nstr(x if abs(x) > 1e-300 else mpf(0), 17) for x in solve(*map(mpf, inputs))]
    lines.append(",".join([*inputs, *results]))
Path(__file__).with_name("merton.csv").write_text("\n".join(lines) + "\n")
