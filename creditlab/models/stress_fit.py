"""Fits a stress model, from a loan table with a macro table or from ready start/stop rows."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from creditlab.basis import labelled
from creditlab.errors import InputError
from creditlab.models import survival_input as check
from creditlab.models.cox import CoxFit, fit_cox
from creditlab.models.loan_rows import (
    ROW_COLUMNS,
    Pair,
    checked_pairs,
    lags_of,
    product_name,
    start_stop_rows,
)
from creditlab.models.macro import read_macro
from creditlab.models.measures import Measure, guess_measure
from creditlab.models.stress_model import StressModel

__all__ = ["fit_stress_model", "fit_stress_rows"]

MONTHS_IN = {"days": 12 / 365.25, "weeks": 84 / 365.25, "months": 1, "quarters": 3, "years": 12}


def fit_stress_model(
    loans: pd.DataFrame,
    macro: pd.DataFrame,
    *,
    id: Any = "loan",
    origination: Any = "origination",
    end: Any = "end",
    duration: Any = None,
    entry: Any = None,
    event: Any = "default",
    date: Any = None,
    traits: Sequence[Any] = (),
    economy: Sequence[Any] | None = None,
    interactions: Iterable[Pair] = (),
    lag: int | Mapping[Any, int] = 1,
    robust: bool = False,
    guess: Mapping[Any, float] | pd.Series | None = None,
    measures: Mapping[Any, Measure] | None = None,
) -> StressModel:
    """Join a loan table to a macro table and fit the Cox model.

    The columns and `lag` are as in `start_stop_rows`; `robust` and `guess` as in `fit_cox`.
    Loans that lack an origination date, an outcome or a trait are left out and counted in
    `notes`. `measures` gives labels and units.
    """
    history = read_macro(macro, economy, date)
    traits, lags = check.names(traits, "traits"), lags_of(lag, list(history.values))
    if not lags:
        raise InputError("A stress model needs a macro variable. Choose at least one.")
    pairs = checked_pairs(interactions, traits, list(lags))
    # A missing end is refused, not dropped: it is usually a running loan, and so a survivor.
    needed = [origination, event, *traits]
    loans, notes = _complete(check.table(loans, "The loan table"), id, needed)
    rows = start_stop_rows(
        loans,
        macro,
        id=id,
        origination=origination,
        end=end,
        duration=duration,
        entry=entry,
        event=event,
        date=date,
        traits=traits,
        economy=list(lags),
        interactions=pairs,
        lag=lags,
    )
    lag_months = {name: periods * history.step for name, periods in lags.items()}
    products = {product_name(pair): pair for pair in pairs}
    fit = fit_cox(rows, *ROW_COLUMNS, [*traits, *lags, *products], robust, guess=guess)
    return _model(fit, rows, "default", loans, id, lag_months, products, measures, notes)


def fit_stress_rows(
    rows: pd.DataFrame,
    *,
    id: Any = "loan",
    start: Any = "start",
    stop: Any = "stop",
    event: Any = "default",
    covariates: Sequence[Any] | None = None,
    economy: Sequence[Any] | None = None,
    interactions: Iterable[Pair] = (),
    time_unit: str = "months",
    robust: bool = False,
    guess: Mapping[Any, float] | pd.Series | None = None,
    measures: Mapping[Any, Measure] | None = None,
) -> StressModel:
    """Fit the Cox model to ready start/stop rows, as `fit_cox` takes them.

    Parameters
    ----------
    economy : list of column names, optional
        The covariates that scenarios set: by default, those that change within a loan. The
        others are traits, and a loan's first row gives their values. A column that is the
        product of a trait and a macro variable is recognised as their interaction.
    interactions : pairs of (trait, macro variable)
        Further products to add.
    time_unit : {"days", "weeks", "months", "quarters", "years"}
        The unit of start and stop.
    """
    months = months_in(time_unit)
    columns = (id, start, stop, event)
    if covariates is None:
        kinds = check.table(rows, "The data").dtypes.items()
        covariates = [name for name, kind in kinds if kind.kind in "biuf" and name not in columns]
    named = [] if economy is None else check.names(economy, "economy")
    terms = list(dict.fromkeys([*check.names(covariates, "covariates"), *named]))
    rows, notes = _complete(check.table(rows, "The data"), id, [start, stop, event, *terms])
    checked = check.intervals(rows, *columns)
    if checked.start.min() < 0:
        raise InputError(
            f"Column {check.plain(start)} is negative for "
            f"{check.where(rows, int(checked.start.argmin()), id)}. Count ages from origination."
        )
    order = np.lexsort((checked.start, checked.loan))
    opening = order[np.diff(checked.loan[order], prepend=-1) > 0]

    values = {name: check.numbers(rows, name, id) for name in terms}
    moving = [name for name, x in values.items() if (x != x[opening][checked.loan]).any()]
    fixed = [name for name in terms if name not in moving and name not in named]
    products = _find_products(values, fixed, list(dict.fromkeys([*moving, *named])))
    variables = [name for name in (moving if economy is None else named) if name not in products]
    if not variables:
        raise InputError(
            "No covariate changes during a loan's life, so a scenario has nothing to move. Add a "
            "macro column to the rows, or give a loan table with a macro table."
        )
    traits = [name for name in terms if name not in variables and name not in products]
    if held := [check.plain(name) for name in traits if name in moving]:
        notes.append(f"Scenarios hold {', '.join(held)} at each loan's first value.")
    for pair in checked_pairs(interactions, traits, variables):
        if pair not in products.values():
            products[product_name(pair)] = pair
            values[product_name(pair)] = values[pair[0]] * values[pair[1]]
    ages = np.array([checked.start, checked.stop]) * months
    # Whole months written as years (0.167) must not spill into the next month.
    if time_unit in ("quarters", "years") and np.abs(ages - ages.round()).max() < 0.05:
        ages = ages.round()
    values |= {id: checked.ids[checked.loan], event: checked.event}
    values |= {start: ages[0], stop: ages[1]}
    frame = pd.DataFrame(values)
    frame.attrs = dict(rows.attrs)
    notes.append(
        f"Ages are read as {time_unit}. A scenario sets {', '.join(map(str, variables))} for all "
        "loans, with no further lag; that is sound only for what a borrower cannot influence."
    )
    lags = dict.fromkeys(variables, 0)
    loans = rows.iloc[opening].reset_index(drop=True)
    fit = fit_cox(frame, *columns, [*traits, *lags, *products], robust, guess=guess)
    return _model(fit, frame, event, loans, id, lags, products, measures, notes)


def months_in(time_unit: str) -> float:
    if not isinstance(time_unit, str) or time_unit not in MONTHS_IN:
        raise InputError(f"time_unit must be one of {list(MONTHS_IN)}, not {time_unit!r}.")
    return MONTHS_IN[time_unit]


def independent_columns(data: pd.DataFrame, columns: Sequence[Any], most: int) -> list[Any]:
    """The first `most` columns that are not constant or a linear combination of earlier ones."""
    kept: list[Any] = []
    for name in columns:
        sample = data[[*kept, name]].astype(float).replace([np.inf, -np.inf], np.nan).dropna()
        spread = sample.std().to_numpy()
        if (spread > 0).all() and np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(sample.T)))[
            0
        ] > 1e-9:
            kept.append(name)
        if len(kept) == most:
            break
    return kept


def _complete(data: pd.DataFrame, id: Any, needed: list[Any]) -> tuple[pd.DataFrame, list[str]]:
    """The loans that have every needed value in every row, and a note on the others."""
    codes, ids = check.loan_codes(data, id)
    gaps = {name: check.column(data, name).isna().to_numpy() for name in needed}
    incomplete = np.unique(codes[np.any(list(gaps.values()), axis=0)])
    lacking = ", ".join(check.plain(name) for name, gap in gaps.items() if gap.any())
    if len(incomplete) == len(ids):
        raise InputError(
            f"Every loan lacks a value in {lacking}. Fill them in or use other columns."
        )
    notes = []
    if len(incomplete):
        notes.append(
            f"{len(incomplete):,} of {len(ids):,} loans are left out: they lack {lacking}."
        )
    return data[~np.isin(codes, incomplete)].copy(), notes


def _find_products(
    values: Mapping[Any, np.ndarray], fixed: list[Any], moving: list[Any]
) -> dict[Any, Pair]:
    found: dict[Any, Pair] = {}
    for name, trait, variable in product(moving, fixed, moving):
        if name == variable or name in found or variable in found:
            continue
        x, a, b = values[name], values[trait], values[variable]
        # The margin admits a file saved with few decimals; a sample rules out most pairs quickly.
        margin = 1e-3 * np.abs(x[:1000]).max()
        if all(np.allclose(x[:n], a[:n] * b[:n], rtol=1e-3, atol=margin) for n in (1000, None)):
            found[name] = (trait, variable)
    return found


def _model(
    fit: CoxFit,
    rows: pd.DataFrame,
    event: Any,
    loans: pd.DataFrame,
    loan_id: Any,
    lag_months: dict[Any, int],
    products: dict[Any, Pair],
    measures: Mapping[Any, Measure] | None,
    notes: list[str],
) -> StressModel:
    id, start, stop = fit._columns
    economy = list(lag_months)
    traits = [term for term in fit.table.index if term not in economy and term not in products]
    given = measures or {}
    ranges = rows[economy].agg(["min", "mean", "max"]).T.set_axis(["low", "mean", "high"], axis=1)
    history = {
        "loan": pd.factorize(rows[id])[0].astype(np.int32),
        "start": rows[start],
        "stop": rows[stop],
        "default": rows[event].astype(bool),
        "risk": fit.relative_hazard(rows),
    }
    return StressModel(
        fit=fit,
        loans=labelled(loans, fit.basis),
        traits=tuple(traits),
        economy=tuple(economy),
        interactions=tuple(products.values()),
        lag_months=lag_months,
        ranges=labelled(ranges, fit.basis),
        measures={
            name: given.get(name) or guess_measure(name, rows[name].to_numpy())
            for name in [*traits, *economy]
        },
        notes=tuple(notes),
        _id=loan_id,
        _first_age=float(rows[start].min()),
        _history=labelled(pd.DataFrame(history), fit.basis),
    )
