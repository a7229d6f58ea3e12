"""A Cox model that knows which covariates describe the firm and which the economy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from creditlab import display
from creditlab.basis import Basis, labelled
from creditlab.errors import InputError
from creditlab.models import survival_input as check
from creditlab.models.cox import CoxFit, fit_cox, wald_table
from creditlab.models.loan_rows import Pair, checked_pairs, lags_of, product_name, start_stop_rows
from creditlab.models.macro import read_macro
from creditlab.models.measures import Measure, guess_measure

__all__ = ["StressModel", "fit_stress_model", "fit_stress_rows"]

MONTHS_IN = {"days": 12 / 365.25, "weeks": 84 / 365.25, "months": 1, "quarters": 3, "years": 12}


@dataclass(frozen=True, eq=False, repr=False)
class StressModel:
    """A fitted model, ready for scenarios. Ages are in months.

    Attributes
    ----------
    fit : CoxFit
        Its terms are the traits, the macro variables and the interactions, in that order.
    loans : DataFrame
        The loans that were fitted, one row each.
    lag_months : mapping
        How long each macro variable takes to reach the hazard.
    ranges : DataFrame
        For each macro variable, its low, mean and high over the fitted rows.
    measures : mapping
        Each trait's and macro variable's label and unit.
    notes : tuple of str
        What was left out or assumed.
    """

    fit: CoxFit
    loans: pd.DataFrame
    traits: tuple[Any, ...]
    economy: tuple[Any, ...]
    interactions: tuple[Pair, ...]
    lag_months: Mapping[Any, int]
    ranges: pd.DataFrame
    measures: Mapping[Any, Measure]
    notes: tuple[str, ...]
    _id: Any
    _first_age: float
    _history: pd.DataFrame
    """The fitted rows without their covariates: loan (a position), start, stop, default, risk."""

    @property
    def basis(self) -> Basis:
        """What the numbers rest on."""
        return self.fit.basis

    def hazard_ratios(
        self, *, truth: Mapping[Any, float] | pd.Series | None = None
    ) -> pd.DataFrame:
        """Hazard ratios for a readable rise in each term, with 95% intervals.

        A covariate that enters an interaction is quoted with its partner at the mean; its raw
        coefficient holds only where the partner is zero.

        Parameters
        ----------
        truth : Series, optional
            Known coefficients by term, as a simulation has. Adds the column `true`.
        """
        terms, singles = self.fit.table.index, [*self.traits, *self.economy]
        steps = [self.measures[name].per for name in singles]
        labels = [self.measures[name].label for name in singles]
        words = [self.measures[name].step_text for name in singles]
        contrast = np.eye(len(terms))
        for row, pair in enumerate(self.interactions, start=len(singles)):
            a, b = (singles.index(name) for name in pair)
            contrast[a, row], contrast[b, row] = self.fit.means.iloc[b], self.fit.means.iloc[a]
            steps.append(steps[a] * steps[b])
            labels.append(f"{labels[a]} × {labels[b]}")
            words.append("both together")
        contrast *= np.array(steps)[:, None]
        variance = np.diag(contrast @ self.fit.covariance.to_numpy() @ contrast.T)
        wald = wald_table(contrast @ self.fit.table["coef"].to_numpy(), np.sqrt(variance), terms)
        ratios = pd.DataFrame({"label": labels, "rise": words}, terms)
        ratios["hazard_ratio"] = wald["hazard_ratio"]
        ratios[["ci_low", "ci_high"]] = np.exp(wald[["ci_low", "ci_high"]])
        ratios["p"] = wald["p"]
        if truth is not None:
            if unknown := [term for term in terms if term not in truth]:
                raise InputError(f"truth has no coefficient for {check.plain(unknown[0])}.")
            ratios["true"] = np.exp(contrast @ np.array([truth[term] for term in terms]))
        return labelled(ratios, self.basis)

    def __repr__(self) -> str:
        return f"<StressModel ({self.basis}): {self.fit._counts()}, economy {list(self.economy)}>"

    def _repr_html_(self) -> str:
        notes = [f"{self.fit._counts()}.", *self.notes]
        return display.result_html(
            "Hazard ratios", self.basis, hazard_ratio_html(self.hazard_ratios()), notes
        )


def hazard_ratio_html(ratios: pd.DataFrame) -> str:
    heads = {"label": "Covariate", "rise": "For", "hazard_ratio": "Hazard ratio", "true": "True"}
    heads |= {"ci_low": "95% from", "ci_high": "95% to"}
    return display.table_html(ratios.rename(columns=heads).set_index("Covariate"), ".3f")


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
    measures: Mapping[Any, Measure] | None = None,
) -> StressModel:
    """Join a loan table to a macro table and fit the Cox model.

    The columns and `lag` are as in `start_stop_rows`, and `robust` as in `fit_cox`. Loans that
    lack a date, an outcome or a trait are left out and counted in `notes`. `measures` gives
    labels and units.
    """
    history = read_macro(macro, economy, date)
    traits, lags = check.names(traits, "traits"), lags_of(lag, list(history.values))
    pairs = checked_pairs(interactions, traits, list(lags))
    needed = [origination, end if duration is None else duration, event, *traits]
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
    columns = ("loan", "start", "stop", "default")
    return _fit(rows, columns, loans, id, traits, lag_months, products, robust, measures, notes)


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
    if not isinstance(time_unit, str) or time_unit not in MONTHS_IN:
        raise InputError(f"time_unit must be one of {list(MONTHS_IN)}, not {time_unit!r}.")
    columns = (id, start, stop, event)
    if covariates is None:
        kinds = check.table(rows, "The data").dtypes.items()
        covariates = [name for name, kind in kinds if kind.kind in "biuf" and name not in columns]
    named = [] if economy is None else check.names(economy, "economy")
    terms = list(dict.fromkeys([*check.names(covariates, "covariates"), *named]))
    rows, notes = _complete(check.table(rows, "The data"), id, [start, stop, event, *terms])
    checked = check.intervals(rows, *columns)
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
    for pair in checked_pairs(interactions, traits, variables):
        if pair not in products.values():
            products[product_name(pair)] = pair
            values[product_name(pair)] = values[pair[0]] * values[pair[1]]
    ages = np.array([checked.start, checked.stop]) * MONTHS_IN[time_unit]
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
    return _fit(frame, columns, loans, id, traits, lags, products, robust, measures, notes)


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


def _fit(
    rows: pd.DataFrame,
    columns: tuple[Any, Any, Any, Any],
    loans: pd.DataFrame,
    loan_id: Any,
    traits: list[Any],
    lag_months: dict[Any, int],
    products: dict[Any, Pair],
    robust: bool,
    measures: Mapping[Any, Measure] | None,
    notes: list[str],
) -> StressModel:
    id, start, stop, event = columns
    economy = list(lag_months)
    if not economy:
        raise InputError("A stress model needs a macro variable. Name at least one in `economy`.")
    fit = fit_cox(rows, id, start, stop, event, [*traits, *economy, *products], robust)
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
