"""All Chinese listed firms in 2009. The files may not be redistributed, so none is offered.

They are read if they are in the folder that `CREDITLAB_DATA_DIR` names.
"""

import os
from pathlib import Path

import pandas as pd

from creditlab._shared.basis import labelled
from creditlab.datasets.market import Market
from creditlab.errors import InputError

PRICES, FIRMS = "china_2009_daily.csv.gz", "china_2009_firms.csv"
RATE = 0.0225
LEAST_RETURNS = 200
_ACCOUNTS = {"total_mcap": "equity", "total_liabilities": "debt", "st": "distressed"}


def find_folder() -> Path | None:
    """The folder of the user's data, if both files are in it."""
    given = os.environ.get("CREDITLAB_DATA_DIR")
    folder = Path(given).expanduser() if given else None
    return folder if folder and all((folder / f).is_file() for f in (PRICES, FIRMS)) else None


def read_market(folder: Path) -> Market:
    """The firms with accounts and 200 returns. Those under special treatment are distressed."""
    daily = _read(folder / PRICES, ["code", "date", "close", "prev_close"])
    daily["date"] = pd.to_datetime(daily["date"])
    # The previous close is adjusted for dividends and splits, so chaining gives adjusted prices.
    daily["price"] = (daily["close"] / daily["prev_close"]).groupby(daily["code"]).cumprod()
    eve = daily.groupby("code")["date"].min().sub(pd.Timedelta(1, "D")).reset_index()
    chained = pd.concat([eve.assign(price=1.0), daily])
    prices = chained.pivot(index="date", columns="code", values="price")
    firms = _read(folder / FIRMS, ["code", *_ACCOUNTS, "total_assets"]).set_index("code")
    firms = firms.rename(columns=_ACCOUNTS).dropna()
    firms = firms[(firms["debt"] > 0) & (prices.count().reindex(firms.index) > LEAST_RETURNS)]
    return Market(labelled(prices[firms.index], "real"), labelled(firms, "real"), RATE, "CNY")


def _read(path: Path, columns: list[str]) -> pd.DataFrame:
    try:
        return pd.read_csv(path, usecols=columns)
    except (ValueError, OSError, EOFError):
        raise InputError(
            f"{path} is not a CSV file with the columns {', '.join(columns)}. Replace or remove it."
        ) from None
