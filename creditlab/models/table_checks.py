"""Checks on the frames that ratios, lags and screening take."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from creditlab.errors import InputError
from creditlab.models import binary


def require_frame(data: object, argument: str = "data") -> None:
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"{argument} is a {type(data).__name__}. Pass a pandas DataFrame.")
    if data.empty:
        raise InputError(f"{argument} is empty. Pass a table with at least one row and column.")


def names(columns: Any, argument: str) -> list[Hashable]:
    """One name or several, as a list without repeats."""
    listed = [] if columns is None else binary.name_list(columns, argument)
    if not listed or not all(isinstance(name, Hashable) for name in listed):
        raise InputError(f"Name the {argument}, as in {argument}=['current_ratio', 'leverage'].")
    return list(dict.fromkeys(listed))


def numbers(data: pd.DataFrame, name: Hashable, role: str) -> np.ndarray:
    """A column as finite floats, with NaN for a missing value."""
    values = binary.as_numbers(binary.column(data, name, role), f"Column {name!r}")
    if (infinite := np.isinf(values)).any():
        raise InputError(
            f"Column {name!r} is infinite in row {data.index[infinite][0]}. "
            "Replace infinite values with missing ones."
        )
    return values
