"""Checks that turn users' outcomes, scores and columns into plain arrays."""

from collections.abc import Hashable, Iterable, Mapping
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from creditlab.errors import InputError


def column(data: pd.DataFrame, name: Hashable, role: str) -> pd.Series:
    """The one column of `data` called `name`."""
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"The data must be a pandas DataFrame, not {type(data).__name__}. "
            "Read a file with cl.read_table(path)."
        )
    try:
        hash(name)
    except TypeError:
        raise InputError(
            f"The {role} must be the name of one column, not a {type(name).__name__}."
        ) from None
    names = data.columns.tolist()
    places = [place for place, other in enumerate(names) if other is not pd.NA and other == name]
    if not places:
        close = get_close_matches(str(name), [str(other) for other in names], n=1)
        advice = f"Did you mean {close[0]!r}?" if close else f"Its columns are {listed(names)}."
        raise InputError(f"The data has no column {name!r} for the {role}. {advice}")
    if len(places) > 1:
        raise InputError(f"The data has {len(places)} columns named {name!r}. Rename one.")
    return data.iloc[:, places[0]]


def name_list(names: Any, role: str) -> list[Hashable]:
    """Column names as a list. A lone name is a list of one."""
    if isinstance(names, pd.DataFrame | pd.Series):
        raise InputError(f"Give the {role} as a list of column names, not as the columns' values.")
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [names]
    return names.tolist() if isinstance(names, np.ndarray) else list(names)


def as_series(values: Any, what: str) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        return values.iloc[:, 0]
    if isinstance(values, np.ndarray) and values.shape[1:] == (1,):
        values = values[:, 0]
    is_sequence = isinstance(values, Iterable) and not isinstance(values, str | Mapping | set)
    if not is_sequence or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{what} must be one column of values, such as data['name'] or a list.")
    return pd.Series(values if hasattr(values, "__len__") else list(values))


def as_numbers(values: pd.Series, what: str) -> np.ndarray:
    """Floats, with NaN for a missing value."""
    if values.dtype.kind in "biuf":
        return values.to_numpy(dtype=float, na_value=np.nan)
    if values.dtype.kind in "mMc":
        raise InputError(f"{what} holds {values.dtype} values. Convert them to plain numbers.")
    objects = values.astype(object)
    numbers = pd.to_numeric(objects, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    unread = np.flatnonzero(np.isnan(numbers) & objects.notna().to_numpy())
    if unread.size:
        raise InputError(
            f"{what} must hold numbers, but row {values.index[unread[0]]} holds "
            f"{objects.iloc[unread[0]]!r}. Read the file with cl.read_table, or recode "
            "categories as columns of 0 and 1."
        )
    return numbers


def as_outcome(values: pd.Series, what: str) -> np.ndarray:
    """1.0 for a default, 0.0 for a survivor, NaN for unknown."""
    try:
        numbers = as_numbers(values, what)
        valid = bool(((numbers == 0) | (numbers == 1) | np.isnan(numbers)).all())
    except InputError:
        valid = False
    if not valid:
        found = values.dropna().astype(str).unique()
        raise InputError(
            f"{what} must be 1 for a default and 0 otherwise, but it holds {listed(found, 5)}. "
            "Recode it, for example with data['status'] == 'failed'."
        )
    return numbers


def require_both_outcomes(outcome: np.ndarray, what: str) -> None:
    if outcome.all() or not outcome.any():
        kind = "all are defaults" if outcome.any() else "none is a default"
        raise InputError(
            f"{what} needs both defaults and survivors, but of the {outcome.size:,} usable rows "
            f"{kind}. Check the outcome column, or use more rows."
        )


def scored_rows(outcome: Any, scores: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray, int]:
    """The outcome as booleans, a row of values for each score, and the count of rows dropped."""
    known = as_series(outcome, "The outcome")
    index = index_of(outcome)
    rows = [as_outcome(known, "The outcome")]
    for what, score in scores.items():
        index = index_of(score) if index is None else index
        series = paired(score, what, len(known), index)
        rows.append(as_numbers(series, what))
        if np.isinf(rows[-1]).any():
            raise InputError(
                f"{what} is infinite in row {series.index[np.isinf(rows[-1]).argmax()]}. "
                "Replace infinite values with a large number, or with NaN to drop the row."
            )
    table = np.array(rows)
    complete = ~np.isnan(table).any(axis=0)
    if not complete.any():
        raise InputError("No row has both an outcome and a score. Check for empty columns.")
    return table[0, complete] == 1, table[1:, complete], int((~complete).sum())


def number_between(value: Any, name: str, low: float, high: float, example: object) -> float:
    """`value` as a float strictly between the bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        span = f"above {low:g}" if high == np.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{name} must be a number {span}, such as {example}, not {value!r}.")
    return float(value)


def whole_number(value: Any, name: str, lowest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < lowest:
        raise InputError(f"{name} must be a whole number of {lowest} or more, not {value!r}.")
    return int(value)


def labels_of(data: object) -> dict[Hashable, str]:
    """Readable names for columns, which loaders keep in `data.attrs["labels"]`."""
    labels = getattr(data, "attrs", {}).get("labels")
    return dict(labels) if isinstance(labels, Mapping) else {}


def named(name: Hashable, labels: Mapping[Hashable, str]) -> str:
    """A column for a message: its name as typed in code, and its label if it has one."""
    return f"{name!r} ({labels[name]})" if name in labels else repr(name)


def listed(items: Iterable[object], most: int = 8, *, quote: bool = True) -> str:
    shown = [repr(item) if quote else str(item) for item in items]
    if len(shown) > most:
        return f"{', '.join(shown[:most])} and {len(shown) - most:,} more"
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])) or "none"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def name_index(names: Iterable[Hashable], title: str | None = "term") -> pd.Index:
    """An index that keeps numbers, tuples and strings as they are."""
    return pd.Index(list(names), dtype=object, name=title, tupleize_cols=False)


def index_of(values: object) -> pd.Index | None:
    return values.index if isinstance(values, pd.Series | pd.DataFrame) else None


def paired(values: Any, what: str, length: int, index: pd.Index | None) -> pd.Series:
    """One value for each outcome: in the order of `index` if both sides have one."""
    series = as_series(values, what)
    if len(series) != length:
        raise InputError(
            f"{what} has {len(series):,} values and the outcome has {length:,}. "
            "Give one score for each outcome."
        )
    if index is None or index_of(values) is None or series.index.equals(index):
        return series
    if series.index.is_unique and index.is_unique and index.isin(series.index).all():
        return series.reindex(index)
    raise InputError(
        f"{what} is indexed by other rows than the values it is paired with. Take them from "
        "one table, or pass .to_numpy() to pair them by position."
    )
