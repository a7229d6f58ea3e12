"""Charts of a stress test: default curves and the economy's path."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from creditlab._shared import checks, display
from creditlab.charts import _theme as theme
from creditlab.charts._plot import Plot
from creditlab.errors import InputError
from creditlab.stress import PortfolioCurve, Scenario, StressModel, positions_in

MONTH_AXIS = "Months from today"
_RATES = ("default_rate", "ci_low", "ci_high")
# The baseline is dashed and the scenario solid, in every chart.
_DASHES = [list(dash) for dash in (theme.DASHES[1], theme.DASHES[0], *theme.DASHES[2:])]
# Of each variable's lane in the economy chart, the share that its paths may fill.
_LANE = 0.62


def default_curve_plot(
    baseline: PortfolioCurve,
    stressed: PortfolioCurve,
    *,
    others: Mapping[str, PortfolioCurve] | None = None,
    survival: bool = False,
) -> Plot:
    """A portfolio's defaults in two scenarios, with their 95% bands.

    Parameters
    ----------
    baseline, stressed : PortfolioCurve
        If they are the same object, it is drawn once.
    others : mapping of name to PortfolioCurve, optional
        Further curves, drawn without a band.
    survival : bool
        Show the loans that are not in default instead.

    Returns
    -------
    Plot

    Examples
    --------
    >>> from creditlab import charts, stress
    >>> from creditlab.datasets import guarantees
    >>> book = guarantees.simulate(n_loans=500)
    >>> loans = stress.Portfolio(book.fit())
    >>> calm, prices = loans.curve(book.baseline), loans.curve(book.scenarios["Stagflation"])
    >>> charts.default_curve_plot(calm, prices).title
    'All loans: defaults, with 95% bands'
    """
    named = [(curve.scenario.name, curve) for curve in dict.fromkeys(_curves(baseline, stressed))]
    n_bands = len(named)
    named += zip(others or {}, _curves(*(others or {}).values()), strict=True)
    parts: dict[str, list[Any]] = {
        name: [] for name in ("x", "y", "low", "high", "series", "order")
    }
    for order, (name, curve) in enumerate(named):
        table = curve.table.to_numpy()[: stressed.horizon + 1]
        rate, low, high = (table[:, curve.table.columns.get_loc(c)] for c in _RATES)
        band = (low, high) if order < n_bands else (rate, rate)
        for field, values in zip(("y", "low", "high"), (rate, *band), strict=True):
            parts[field] += (1 - values if survival else values).round(4).tolist()
        parts["x"] += range(len(table))
        parts["series"] += [name + " " * (name in parts["series"])] * len(table)
        parts["order"] += [order] * len(table)
    # The axis leaves room for twice the baseline, so that it stays put while a slider moves.
    worst = 1 - min(parts["high"]) if survival else max(parts["high"])
    reach = _round_up(max(worst, 2 * baseline.default_rate))
    return Plot(
        _curve_chart,
        {"curves": parts},
        f"{stressed.portfolio}: {'survival' if survival else 'defaults'}, with 95% bands",
        tuple(curve.basis for _, curve in named),
        options={"survival": survival, "legend_columns": 1 if others else 2},
        params={"low": 1 - reach if survival else 0, "high": 1 if survival else reach},
        height=350 + 12 * len(others or {}),
    )


def economy_plot(
    model: StressModel, baseline: Scenario, scenario: Scenario, *, horizon: int = 36
) -> Plot:
    """Each macro variable's path in its own units, over the range that the model was fitted on.

    Parameters
    ----------
    model : StressModel
    baseline, scenario : Scenario
    horizon : int
        In months from today.

    Returns
    -------
    Plot

    Examples
    --------
    >>> from creditlab import charts
    >>> from creditlab.datasets import guarantees
    >>> book = guarantees.simulate(n_loans=500)
    >>> charts.economy_plot(book.fit(), book.baseline, book.scenarios["Stagflation"]).title
    'The economy'
    """
    if not model.economy:
        raise InputError("This model has no macro variable, so there is no economy to draw.")
    pair, ahead = (
        (baseline, scenario),
        np.arange(checks.whole_number(horizon, "The horizon", 0) + 1),
    )
    values = [path.values_at(ahead)[:, positions_in(path, model.economy)] for path in pair]
    paths: dict[str, list[Any]] = {"x": [], "y": [], "lane": [], "series": []}
    lanes = []
    for j, (name, (low, _, high)) in enumerate(
        zip(model.economy, model.ranges.values, strict=True)
    ):
        both, measure = np.array([path[:, j] for path in values]), model.measures[name]
        edges = np.array([min(low, both.min()), max(high, both.max())])
        floor = len(model.economy) - 1 - j + 0.08
        heights = [floor, floor + _LANE]
        for series, path in zip(("Baseline", "Scenario"), both, strict=True):
            # A step line needs only the first month, the last, and each one before a change.
            is_corner = np.ones(len(path), bool)
            is_corner[1:-1] = path[1:-1] != path[2:]
            months = ahead[is_corner]
            paths["x"] += months.tolist()
            paths["y"] += np.interp(path[months], edges, heights).round(3).tolist()
            paths["lane"] += [j] * len(months)
            paths["series"] += [series] * len(months)
        title = f"{measure.label} ({measure.unit})" if measure.unit else measure.label
        fitted = np.interp([low, high], edges, heights).round(3)
        ticks = [display.number(float(f"{edge * measure.scale:.3g}")) for edge in edges]
        lanes.append((title, *heights, *fitted, *ticks))
    fields = ["title", "floor", "ceiling", "fit_low", "fit_high", "floor_text", "ceiling_text"]
    return Plot(
        _economy_chart,
        {"paths": paths, "lanes": dict(zip(fields, zip(*lanes, strict=True), strict=True))},
        "The economy",
        (baseline.basis, scenario.basis),
        params={"n_lanes": len(lanes)},
        height=max(350, 70 + 62 * len(lanes)),
    )


def _curves(*given: PortfolioCurve) -> tuple[PortfolioCurve, ...]:
    if not all(isinstance(curve, PortfolioCurve) for curve in given):
        raise InputError("This chart takes curves from Portfolio(model).curve(scenario).")
    return given


def _round_up(rate: float) -> float:
    step = 0.1 if rate > 0.1 else 0.02
    return min(1.0, max(1, math.ceil(rate / step)) * step)


def _months(alt: Any) -> Any:
    axis = alt.Axis(format="d", tickMinStep=1)
    return alt.X("x:Q", title=MONTH_AXIS, scale=alt.Scale(nice=False), axis=axis)


def _curve_chart(survival: bool, legend_columns: int) -> Any:
    import altair as alt

    axis = "Loans not in default (%)" if survival else "Loans in default (%)"
    low, high = alt.param("low", 0), alt.param("high", 1)
    scale = alt.Scale(domain=alt.ExprRef("[low, high]"), nice=False)
    order = alt.EncodingSortField("order", "min")
    legend = alt.Legend(
        title=None,
        symbolType="stroke",
        symbolSize=500,
        symbolOpacity=1,
        columns=legend_columns,
        labelLimit=440,
    )
    colour = alt.Color("series:N", sort=order, legend=legend)
    base = alt.Chart(alt.NamedData("curves")).encode(x=_months(alt))
    bands = base.mark_area(opacity=0.18).encode(
        y=alt.Y("low:Q", scale=scale),
        y2="high:Q",
        color=colour.legend(None),
    )
    lines = base.mark_line().encode(
        y=alt.Y("y:Q", title=axis, scale=scale, axis=alt.Axis(format=".0%", title=axis)),
        color=colour,
        strokeDash=alt.StrokeDash("series:N", sort=order, legend=legend).scale(range=_DASHES),
    )
    return (
        alt.layer(bands, lines)
        .resolve_scale(color="independent", strokeDash="independent")
        .add_params(low, high)
    )


def _economy_chart() -> Any:
    import altair as alt

    axis = alt.Axis(labels=False, ticks=False, grid=False, domain=False, titlePadding=42)
    scale = alt.Scale(domain=alt.ExprRef("[0, n_lanes]"), nice=False)

    def y(field: str) -> Any:
        return alt.Y(f"{field}:Q", title="Level (shaded: fitted range)", axis=axis, scale=scale)

    lanes = alt.Chart(alt.NamedData("lanes"))
    fitted = lanes.mark_rect(color=theme.GREY, opacity=0.16).encode(y=y("fit_low"), y2="fit_high:Q")
    titles = lanes.mark_text(align="left", baseline="bottom", x=0, dy=-3, fontWeight=600, limit=260)
    tick = lanes.mark_text(align="right", x=-4, fontSize=11)
    names, legend = ["Baseline", "Scenario"], alt.Legend(title=None, symbolSize=500)
    lines = (
        alt.Chart(alt.NamedData("paths"))
        .mark_line(interpolate="step-before")
        .encode(
            x=_months(alt),
            y=y("y"),
            detail="lane:N",
            color=alt.Color("series:N", legend=legend).scale(domain=names),
            strokeDash=alt.StrokeDash("series:N", legend=legend).scale(domain=names, range=_DASHES),
        )
    )
    return alt.layer(
        fitted,
        titles.encode(y=y("ceiling"), text="title:N"),
        tick.encode(y=y("floor"), text="floor_text:N"),
        tick.encode(y=y("ceiling"), text="ceiling_text:N"),
        lines,
    ).add_params(alt.param("n_lanes", 1))
