"""Checks on the frames that ratios, lags and screening take."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from creditlab.errors import InputError


def require_frame(data: object, argument: str = "data") -> None:
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"{argument} is a {type(data).__name__}. Pass a pandas DataFrame.")
    if data.empty:
        raise InputError(f"{argument} is empty. Pass a table with at least one row and column.")


def column(data: pd.DataFrame, name: Hashable) -> pd.Series:
    count = sum(label == name for label in data.columns)
    if count == 0:
        known = ", ".join(repr(label) for label in data.columns[:12])
        raise InputError(f"There is no column {name!r}. Choose from {known}, …")
    if count > 1:
        raise InputError(f"{count} columns are named {name!r}. Rename or drop all but one.")
    return data[name]


def names(columns: Any) -> list[Hashable]:
    """One name or several, as a list without repeats."""
    several = isinstance(columns, Iterable) and not isinstance(columns, str)
    listed = list(dict.fromkeys(columns if several else [columns]))
    if not listed:
        raise InputError("No column is named. Pass at least one.")
    return listed


def numbers(data: pd.DataFrame, name: Hashable) -> np.ndarray:
    """A column as floats, with NaN for a missing value."""
    values = column(data, name)
    if values.dtype.kind in "mMc":
        raise InputError(f"Column {name!r} holds {values.dtype} values. Pass plain numbers.")
    if values.dtype.kind not in "biuf":
        parsed = pd.to_numeric(values.astype(object), errors="coerce")
        if (bad := values[(parsed.isna() & values.notna()).to_numpy()]).size:
            raise InputError(
                f"Column {name!r} holds {bad.iloc[0]!r} in row {bad.index[0]}, which is not a "
                "number. Correct it, or load the file with read_table."
            )
        values = parsed
    floats = values.to_numpy(dtype=float, na_value=np.nan)
    if (infinite := np.isinf(floats)).any():
        raise InputError(
            f"Column {name!r} is infinite in row {data.index[infinite][0]}. "
            "Replace infinite values with missing ones."
        )
    return floats
