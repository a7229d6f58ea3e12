"""Checks that turn a user's loan columns into clean arrays, or say what is wrong with them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from creditlab.errors import InputError

# Ages computed in floating point (0.1 + 0.2) must still tie with their neighbours (0.3).
AGE_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Intervals:
    """Start/stop rows. `loan` holds each row's position in `ids`."""

    ids: pd.Index
    loan: np.ndarray
    start: np.ndarray
    stop: np.ndarray
    event: np.ndarray


def plain(value: object) -> str:
    """A name or a value, quoted for a message without numpy's wrappers."""
    return repr(value.item() if isinstance(value, np.generic) else value)


def table(data: object, what: str) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"{what} must be a pandas DataFrame, not {type(data).__name__}.")
    if len(data) == 0:
        raise InputError(f"{what} has no rows.")
    return data


def names(given: Any, what: str) -> list[Any]:
    """One column name or several, as a list without repeats."""
    found = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for position, name in enumerate(found):
        if not isinstance(name, Hashable):
            raise InputError(f"{what} must be column names, not {type(name).__name__}.")
        if name in found[:position]:
            raise InputError(f"{plain(name)} is listed twice in {what}. List it once.")
    return found


def column(data: pd.DataFrame, name: Any) -> pd.Series:
    if not isinstance(name, Hashable):
        raise InputError(f"Give a column by its name, not as {type(name).__name__}.")
    if name not in data.columns:
        known = ", ".join(plain(other) for other in data.columns[:20])
        raise InputError(f"There is no column {plain(name)}. Choose from: {known}.")
    values = data[name]
    if isinstance(values, pd.DataFrame):
        raise InputError(f"Several columns are named {plain(name)}. Rename all but one.")
    return values


def where(data: pd.DataFrame, position: int, id: Any = None) -> str:
    """Names a row for a message: by its loan if there is an id column."""
    if id is not None and id in data.columns:
        return f"loan {plain(column(data, id).iloc[position])}"
    return f"row {plain(data.index[position])}"


def numbers(data: pd.DataFrame, name: Any, id: Any = None, *, gaps: bool = False) -> np.ndarray:
    """A column as finite floats; with `gaps`, missing values pass as NaN."""
    values = column(data, name)
    if values.dtype.kind in "mMc" or isinstance(values.dtype, pd.PeriodDtype):
        raise InputError(
            f"Column {plain(name)} holds {values.dtype} values, not plain numbers. Convert it; "
            "start_stop_rows turns dates into ages."
        )
    if values.dtype.kind not in "biuf":
        parsed = pd.to_numeric(values.astype(object), errors="coerce")
        words = np.flatnonzero(parsed.isna() & values.notna())
        if len(words):
            raise InputError(
                f"Column {plain(name)} holds {plain(values.iloc[words[0]])} for "
                f"{where(data, words[0], id)}, which is not a number. Correct it, or turn "
                "categories into columns of 0 and 1."
            )
        values = parsed
    array = values.to_numpy(dtype=float, na_value=np.nan)
    bad = np.flatnonzero(np.isinf(array) if gaps else ~np.isfinite(array))
    if len(bad):
        raise InputError(
            f"Column {plain(name)} is missing or infinite in {len(bad):,} row(s), first for "
            f"{where(data, bad[0], id)}. Fill the values in or leave those loans out."
        )
    return array


def matrix(data: pd.DataFrame, columns: Iterable[Any], id: Any = None) -> np.ndarray:
    columns = list(columns)
    values = np.empty((len(data), len(columns)), order="F")
    for position, name in enumerate(columns):
        values[:, position] = numbers(data, name, id)
    return values


def flags(data: pd.DataFrame, name: Any, id: Any = None) -> np.ndarray:
    values = numbers(data, name, id)
    other = np.flatnonzero((values != 0) & (values != 1))
    if len(other):
        raise InputError(
            f"Column {plain(name)} must be 1 for a default and 0 otherwise, but is "
            f"{values[other[0]]:g} for {where(data, other[0], id)}. Recode it."
        )
    return values == 1


def number(value: Any, what: str, low: float = -np.inf, high: float = np.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise InputError(f"{what} must be a finite number, not {plain(value)}.")
    if not low <= float(value) <= high:
        limits = f"at least {low:g}" if np.isinf(high) else f"between {low:g} and {high:g}"
        hint = " Give it as a decimal: 0.45 for 45%." if high == 1 else ""
        raise InputError(f"{what} must be {limits}, not {float(value):g}.{hint}")
    return float(value)


def whole(value: Any, what: str, low: float, high: float = np.inf) -> int:
    if not number(value, what, low, high).is_integer():
        raise InputError(f"{what} must be a whole number, not {value:g}.")
    return int(value)


def ages(data: pd.DataFrame, start: Any, stop: Any, id: Any) -> tuple[np.ndarray, np.ndarray]:
    begin, end = (numbers(data, name, id).round(AGE_DECIMALS) for name in (start, stop))
    backwards = np.flatnonzero(end <= begin)
    if len(backwards):
        row = backwards[0]
        raise InputError(
            f"An interval of {where(data, row, id)} is reversed or empty: it starts at "
            f"{begin[row]:g} and stops at {end[row]:g}. {plain(stop)} must exceed {plain(start)}."
        )
    return begin, end


def loan_codes(data: pd.DataFrame, id: Any) -> tuple[np.ndarray, pd.Index]:
    codes, ids = pd.factorize(column(data, id))
    if (codes < 0).any():
        raise InputError(
            f"Column {plain(id)} is empty in {where(data, int(np.argmin(codes)))}. "
            "Every row needs its loan's id."
        )
    return codes, pd.Index(ids)


def intervals(data: pd.DataFrame, id: Any, start: Any, stop: Any, event: Any) -> Intervals:
    """Checked start/stop rows, in the order given. A loan may enter late and may have gaps."""
    loan, ids = loan_codes(table(data, "The data"), id)
    begin, end = ages(data, start, stop, id)
    defaulted = flags(data, event, id)
    order = np.lexsort((begin, loan))
    earlier, later = order[:-1], order[1:]
    same_loan = loan[earlier] == loan[later]
    overlaps = np.flatnonzero(same_loan & (begin[later] < end[earlier]))
    if len(overlaps):
        a, b = earlier[overlaps[0]], later[overlaps[0]]
        raise InputError(
            f"Two intervals of {where(data, a, id)} overlap: {begin[a]:g} to {end[a]:g} and "
            f"{begin[b]:g} to {end[b]:g}. Each age of a loan belongs in one row; look for "
            "repeated rows or a shared id."
        )
    revived = earlier[same_loan & defaulted[earlier]]
    if len(revived):
        raise InputError(
            f"There are rows for {where(data, revived[0], id)} after its default at age "
            f"{end[revived[0]]:g}. Set {plain(event)} to 1 in a loan's last row only, and "
            "remove any later rows."
        )
    return Intervals(ids, loan, begin, end, defaulted)
