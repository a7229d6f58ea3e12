"""Many firms' prices and accounts, checked, and looked up as they stood on a date."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import date as Date
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from creditlab._shared import checks
from creditlab._shared.basis import basis_of, labelled
from creditlab._shared.wording import label_text
from creditlab.distance._balance_sheet import default_point
from creditlab.distance._date_index import dated_index, dates_as_index, in_date_order
from creditlab.distance._market_inputs import as_series, checked, scalar
from creditlab.distance._stale_prices import without_repeats
from creditlab.errors import InputError

STALE_DAYS = 10
_PERIOD = r"\d{4}\W?(Q[1-4]|\d\d?)|Q[1-4]\W?\d{4}|[A-Za-z]+\W\d{4}"

Day: TypeAlias = str | Date | np.datetime64
"""A date, such as "2008-08-29" or a pandas Timestamp."""


@dataclass(frozen=True)
class FirmRecord:
    """One firm's prices, and its rows of the accounts, oldest first."""

    prices: pd.Series
    accounts: pd.DataFrame

    @cached_property
    def _columns(self) -> dict[Hashable, Any]:
        """A history looks up a row for every date, which is far quicker without the frame."""
        return {name: column.array for name, column in self.accounts.items()}

    def prices_until(self, date: pd.Timestamp, window: int | None) -> pd.Series:
        """The prices at which it traded. A halt is judged only by what was known on `date`."""
        known = self.prices.loc[:date]
        # A price of zero is an error to report, however often it is repeated.
        known = without_repeats(known) if len(known) and known.iloc[-1] > 0 else known
        return known if window is None else known.iloc[-window - 1 :]

    def check_fresh(self, date: pd.Timestamp, market_day: pd.Timestamp, days: int | None) -> None:
        """Refuse a date before the first price, or `days` after the market went on without it."""
        dates = self.prices.index
        if dates[0] > date:
            raise InputError(f"Its prices begin only on {label_text(dates[0])}.")
        last = dates[dates.searchsorted(date, side="right") - 1]
        if days is None:
            return
        traded = self.prices_until(date, None).index[-1]
        if (market_day - traded).days > days:
            repeats = " Its last one is only repeated, as in a trading halt." * (traded < last)
            raise InputError(f"It has no price after {label_text(traded)}.{repeats}")

    def row_on(self, date: pd.Timestamp) -> Mapping[Hashable, Any]:
        """The latest accounts that were known on `date`."""
        dates, known = self._columns.get("date"), len(self.accounts)
        if not known:
            raise InputError("It has no row in the accounts.")
        if dates is not None and not (known := int(dates.searchsorted(date, side="right"))):
            raise InputError(f"Its accounts begin only on {label_text(dates[0])}.")
        if known > 1 and (dates is None or dates[known - 1] == dates[known - 2]):
            raise InputError("It has several rows of accounts. Keep one, or give each its date.")
        return {name: values[known - 1] for name, values in self._columns.items()}

    def balance_sheet(self, date: pd.Timestamp) -> tuple[float, float]:
        """Equity value and default point. Equity moves with the price from its own date."""
        row = self.row_on(date)
        stated = row.get("date", self.prices.index[-1])
        equity = scalar(row["equity"], "Its equity", "positive")
        if "debt" in row:
            debt = row["debt"]
        else:
            debt = default_point(row["short_term"], row.get("long_term", 0.0))
        growth = self._price_on(date) / self._price_on(stated)
        return equity * growth, scalar(debt, "Its debt", "positive")

    def _price_on(self, date: pd.Timestamp) -> float:
        position = max(int(self.prices.index.searchsorted(date, side="right")) - 1, 0)
        if not 0 < (price := self.prices.iat[position]) < np.inf:
            checked(self.prices.iloc[[position]], "The price", "positive")  # raises, with the date
        return float(price)


class FirmRecords:
    """Faults in the tables' shape raise at once; faults of one firm raise when it is read."""

    def __init__(self, prices: Any, accounts: Any) -> None:
        self.prices = _checked_prices(prices)
        self.accounts = _checked_accounts(accounts)
        self._rows = self.accounts.groupby("firm", sort=False, observed=True).indices
        self.firms = list(dict.fromkeys([*self.prices.columns, *self._rows]))
        if not any(firm in self._rows for firm in self.prices.columns):
            raise InputError(
                f"No firm is in both tables: the prices name {self.prices.columns[0]!r} and the "
                f"accounts {self.accounts['firm'].iloc[0]!r}. Spell the firms alike in both."
            )

    def read(self, firm: Hashable) -> FirmRecord:
        prices = (
            as_series(self.prices[firm], "Its prices").dropna() if firm in self.prices else None
        )
        if prices is None or prices.empty:
            raise InputError("It has no prices.")
        return FirmRecord(prices, self.accounts.iloc[self._rows.get(firm, [])])


def price_panel(
    table: pd.DataFrame, *, date: Hashable, firm: Hashable = None, price: Hashable = None
) -> pd.DataFrame:
    """Prices with one row a date and one column a firm, whose name is text.

    Parameters
    ----------
    table : DataFrame
    date, firm, price
        Column names. Give all three for a table with one row a firm and date. Give `date` alone
        if each other column of numbers holds one firm's prices.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import pandas as pd
    >>> from creditlab.distance import price_panel
    >>> long = pd.DataFrame({"day": "2024-01-02", "code": ["A", "B"], "close": [10.0, 20.0]})
    >>> price_panel(long, date="day", firm="code", price="close").loc["2024-01-02"].to_dict()
    {'A': 10.0, 'B': 20.0}
    """
    if (firm is None) != (price is None):
        raise InputError(
            "Choose both the firm column and the price column, or neither if each firm has a "
            "column of its own."
        )
    table = checks.as_pandas(table)
    dates = checks.column(table, date, "date")
    if firm is None:
        panel = table.drop(columns=[date]).select_dtypes("number").set_axis(pd.Index(dates))
        panel = panel[panel.index.notna()].rename(columns=str)
    else:
        names, values = checks.column(table, firm, "firm"), checks.column(table, price, "price")
        long = pd.DataFrame({"date": dates, "firm": names, "price": values}).dropna()
        long = long.astype({"firm": str}).drop_duplicates()
        if (repeated := long.duplicated(["date", "firm"])).any():
            day, name, _ = long[repeated].iloc[0]
            raise InputError(f"{name} has two prices for {label_text(day)}. Keep one.")
        panel = long.pivot(index="date", columns="firm", values="price")
    return labelled(_checked_prices(panel), basis_of(table))


def as_date(value: Any, name: str = "date") -> pd.Timestamp:
    try:
        date = pd.NaT if isinstance(value, int | float | np.number) else pd.Timestamp(value)
    except (TypeError, ValueError):
        date = pd.NaT
    if date is pd.NaT:
        raise InputError(f"{name} is {value!r}, which is no date. Write it as '2008-08-29'.")
    return date.tz_localize(None)


def _checked_prices(prices: Any) -> pd.DataFrame:
    prices = checks.as_pandas(prices)
    if isinstance(prices, pd.DataFrame):
        prices = dates_as_index(prices)
    if not isinstance(prices, pd.DataFrame) or prices.empty or prices.columns.nlevels > 1:
        raise InputError("prices must be a DataFrame with one row a date and one column a firm.")
    index = dated_index(prices.index)
    if not isinstance(index, pd.DatetimeIndex):
        raise InputError(
            "prices must be indexed by date. price_panel reshapes a table with a date column."
        )
    if not prices.columns.is_unique:
        repeated = prices.columns[prices.columns.duplicated()][0]
        raise InputError(f"prices has two columns named {repeated!r}. Keep one for each firm.")
    # A close stamped 16:00 belongs to its day when that day is asked for.
    return in_date_order(prices.set_axis(index.normalize()), "prices")


def _names_periods(dates: pd.Series) -> bool:
    """Whether these are months or quarters in a form that would be read as their first day."""
    if dates.dtype.kind == "M" or isinstance(dates.dtype, pd.PeriodDtype):
        return False
    texts = dates.astype(str)
    # A month in the ISO form is taken at its word, as pandas takes it.
    return bool(texts.str.fullmatch(_PERIOD).all() and not texts.str.match(r"\d{4}-\d").all())


def _checked_accounts(accounts: Any) -> pd.DataFrame:
    accounts = checks.as_pandas(accounts)
    if not isinstance(accounts, pd.DataFrame) or accounts.empty or not accounts.columns.is_unique:
        raise InputError("accounts must be a DataFrame with rows, and distinct column names.")
    table = accounts if "firm" in accounts else accounts.assign(firm=accounts.index.to_flat_index())
    table = table.reset_index(drop=True)
    if "equity" not in table or ("debt" in table) == ("short_term" in table):
        raise InputError(
            "accounts needs the column equity, and either debt (the default point) or "
            f"short_term and long_term. It has: {', '.join(map(str, accounts.columns))}."
        )
    if table["firm"].isna().any():
        raise InputError("A row of the accounts has no firm. Name it or drop it.")
    if "date" not in table:
        return table
    if _names_periods(table["date"]):
        raise InputError(
            f"The accounts are dated by periods, such as {table['date'].iloc[0]}, and cannot be "
            "known before those end. Give the day on which each row became known, or use "
            "prepare_accounts with period=."
        )
    dates = dated_index(pd.Index(table["date"]))
    if not isinstance(dates, pd.DatetimeIndex) or dates.hasnans:
        raise InputError("Every row's date in the accounts must be a date, such as '2008-08-29'.")
    return table.assign(date=dates.normalize()).sort_values("date", kind="stable")
