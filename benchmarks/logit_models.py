"""Times the logit, its validation and the ROC curve."""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import creditlab as cl
from creditlab.datasets import shipping
from creditlab.models.selection import stepwise
from creditlab.models.validation import walk_forward

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("CREDITLAB_TEST_DATA", ROOT.parent / "shared" / "data"))
LARGE = DATA / "large" / "american_bankruptcy_partial.csv.gz"
# Sums and copies of the other statement items.
REDUNDANT = ["Total Revenue", "EBIT", "Gross Profit", "Total Operating Expenses"]


def measure() -> list[dict]:
    panel, ratios = shipping.panel(), list(shipping.PREDICTORS)
    cl.fit_logit(panel, predictors=ratios)  # the first call imports statsmodels
    rows = []
    for data, goal in ((panel, 0.1), (_tenfold(panel, "firm"), None)):
        fit = partial(cl.fit_logit, data, "default", ratios, "year", "firm")
        size = f"{fit().n_obs:,} rows, 7 ratios"
        select = partial(stepwise, data, "default", ratios, "year", "firm")
        rows += [
            _row("Logit refit, shipping panel, year effects, clustered", size, fit, 15, goal),
            _row("Stepwise selection, shipping panel", size, select, 3),
            _row(
                "Walk-forward, shipping panel",
                size,
                partial(walk_forward, data, "default", ratios, "year"),
                3,
            ),
        ]
    rng = np.random.default_rng(0)
    for count in (77_000, 770_000):
        y = rng.random(count) < 0.05
        test = partial(cl.compare_auc, y, *(y + rng.normal(size=(2, count))))
        rows.append(_row("DeLong's paired test, simulated scores", f"{count:,} rows", test, 3))
    return rows + _large_panel()


def _large_panel() -> list[dict]:
    what = "Logit refit, real US panel, year effects, clustered"
    if not LARGE.is_file():
        note = f"not measured: large/{LARGE.name} is missing from CREDITLAB_TEST_DATA"
        return [
            {
                "what": what,
                "size": "",
                "seconds": None,
                "goal": "under 3 s",
                "met": None,
                "note": note,
            }
        ]
    panel = pd.read_csv(LARGE).drop(columns=REDUNDANT)
    items = list(panel.columns[3:])
    is_last = panel["year"] == panel.groupby("company_name")["year"].transform("max")
    panel["default"] = is_last & (panel["Company Status"] == "failed")
    rows = []
    for data, repeats, goal in ((panel, 3, 3.0), (_tenfold(panel, "company_name"), 1, None)):
        fit = partial(cl.fit_logit, data, "default", items, "year", "company_name")
        rows.append(_row(what, f"{len(data):,} rows, {len(items)} predictors", fit, repeats, goal))
    return rows


def _tenfold(panel: pd.DataFrame, firm: str) -> pd.DataFrame:
    copies = [panel.assign(**{firm: panel[firm] + f"/{copy}"}) for copy in range(10)]
    return pd.concat(copies, ignore_index=True)


def _row(what: str, size: str, call: Callable, repeats: int, goal: float | None = None) -> dict:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    seconds = statistics.median(times)
    return {
        "what": what,
        "size": size,
        "seconds": seconds,
        "goal": f"under {goal:g} s" if goal else "",
        "met": seconds < goal if goal else None,
    }


if __name__ == "__main__":
    print(pd.DataFrame(measure()).to_string(index=False))
