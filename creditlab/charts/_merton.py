"""Pictures of one firm in Merton's model."""

from typing import Any, Literal

import numpy as np

from creditlab.charts import _theme as theme
from creditlab.charts._plot import Plot
from creditlab.distance import MertonResult, asset_quantile
from creditlab.errors import InputError

_BELL_WIDTH = 0.42  # of the horizon
_REACH = 3.6  # standard deviations drawn on either side
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_CHANGES = np.linspace(-0.5, 0.5, 21)
_INPUTS = {"equity": "Equity value", "equity_vol": "Equity volatility", "debt": "Default point"}


def probability_text(probability: float) -> str:
    if probability < 1e-6:
        return "< 0.0001%"
    if probability > 0.9999:
        return "> 99.99%"
    return f"{probability:.2%}" if probability >= 0.001 else f"{probability:.4%}"


def asset_plot(firm: MertonResult, *, unit: str = "", height: int = 340) -> Plot:
    """The asset value's spread up to the horizon, the default point, and the tail below it.

    Parameters
    ----------
    firm : MertonResult
        One firm, solved.
    unit : str
        The unit of money, for the axis.
    height : int
        In pixels.

    Returns
    -------
    Plot

    Examples
    --------
    >>> import creditlab as cl
    >>> from creditlab import charts
    >>> firm = cl.solve_merton(3, 0.8, 10, 0.05)
    >>> charts.asset_plot(firm, unit="USD million")
    <Plot: Assets: median, 95% band and final spread (your data)>
    """
    horizon, cut = firm.horizon, -firm.dd_merton
    years = horizon * np.linspace(0, 1, 25) ** 2
    low, median, high = (asset_quantile(firm, z, years) for z in (-1.96, 0, 1.96))

    def bell(lowest: float, highest: float) -> dict[str, Any]:
        z = np.linspace(lowest, highest, 49 if highest > lowest else 0)
        edge = horizon * (1 + _BELL_WIDTH * np.exp(-(z**2) / 2))
        return {"value": asset_quantile(firm, z), "edge": edge, "end": np.full(len(z), horizon)}

    bottom, top = asset_quantile(firm, [-_REACH, _REACH])
    bottom, top = min(bottom, firm.debt, firm.asset_value), max(top, firm.debt, firm.asset_value)
    if not bottom > top * 1e-250:
        raise InputError(
            "The assets spread too widely to draw. Try a shorter horizon or a lower volatility."
        )
    # Labels keep clear of the lines, by shares of the log axis.
    gap = (top / bottom) ** 0.035
    ends = sorted([firm.debt, median[-1]])
    roomy = ends[1] / ends[0] > gap**3
    debt_label = firm.debt / gap if firm.asset_value >= firm.debt else firm.debt * gap
    distance_label = np.sqrt(ends).prod() if roomy else ends[1] * gap
    floor, far = bottom / (top / bottom) ** 0.08, horizon * (1.03 + _BELL_WIDTH)
    marks = {
        "start": [0],
        "end": [horizon],
        "far": [far],
        "debt_label": [debt_label],
        "distance_label": [distance_label],
        "tail_label": [bottom / gap],
        "debt": [firm.debt],
        "median": [median[-1]],
        "floor": [floor],
        "top": [top],
        "tail": [f"Default: {probability_text(firm.pd)}"],
        "distance": [f"d₂ = {firm.dd_merton:.2f}".replace("-", "−")],
    }
    data = {
        "fan": {"years": years, "low": low, "median": median, "high": high},
        "safe": bell(max(cut, -_REACH), _REACH),
        "tail": bell(-_REACH, min(cut, _REACH)),
        "marks": marks,
    }
    levels = _round_levels(bottom, top)
    params = {
        # Vega would search every layer's rows for these two ranges, at each move of a slider.
        "time_range": [0, far],
        "value_range": [float(floor), float(max(top, debt_label, distance_label))],
        "ticks": np.linspace(0, horizon, 5).tolist(),
        "levels": levels,
        "level_labels": [_level_text(level) for level in levels],
    }
    title, options = "Assets: median, 95% band and final spread", {"unit": unit}
    return Plot(_assets, data, title, firm.basis, options=options, params=params, height=height)


def _round_levels(low: float, high: float) -> list[float]:
    """Round numbers spread evenly over a log axis, where Vega's own may leave one label."""
    if high / low > 1e5:
        first, last = int(np.ceil(np.log10(low))), int(np.floor(np.log10(high)))
        step = next(n for n in (1, 2, 5, 10, 20, 50) if last - first < 8 * n)
        return [10.0**power for power in range(first, last + 1) if power % step == 0]
    if low < high < 2 * low:  # Equal steps then look even, and most stay while a slider moves.
        power = int(np.floor(np.log10((high - low) / 8)))
        width = next(n * 10.0**power for n in (1, 2, 5, 10) if n * 10.0**power * 8 >= high - low)
        counts = range(int(np.ceil(low / width)), int(high / width) + 1)
        return [round(count * width, -power) for count in counts]
    levels = np.geomspace(low, high, 8)[1:-1]
    digits = -np.floor(np.log10(levels * min(0.7 * (levels[1] / levels[0] - 1), 1) + 1e-300))
    return [round(float(level), int(n)) for level, n in zip(levels, digits, strict=True)]


def _level_text(level: float) -> str:
    if 1e-3 <= level < 1e7:
        return f"{level:,.7g}"
    digits, power = f"{level:.5e}".split("e")
    text = f"{float(digits):g}×10{str(int(power)).translate(_RAISED)}"
    return text.removeprefix("1×")


def _assets(unit: str) -> Any:
    import altair as alt

    def chart(name: str) -> Any:
        return alt.Chart(alt.NamedData(name))

    def x(field: str) -> Any:
        axis = alt.Axis(grid=False, format=".4~g", values=alt.expr("ticks"))
        scale = alt.Scale(domain=alt.ExprRef("time_range"), nice=False)
        return alt.X(f"{field}:Q", title="Years from now", axis=axis, scale=scale)

    def y(field: str) -> Any:
        title = f"Asset value ({unit + ', ' if unit else ''}log scale)"
        short = "level_labels[indexof(levels, datum.value)]"
        axis = alt.Axis(
            labelExpr=short, values=alt.expr("levels"), labelOverlap=True, grid=False, minExtent=52
        )
        scale = alt.Scale(type="log", domain=alt.ExprRef("value_range"), nice=False)
        return alt.Y(f"{field}:Q", title=title, scale=scale, axis=axis)

    fan, marks = chart("fan"), chart("marks")
    sideways = {"x": x("edge"), "x2": "end:Q", "y": y("value")}
    warning = {"color": theme.RISK, "fontWeight": 600}
    return alt.layer(
        fan.mark_area(color=theme.SAFE, opacity=0.12).encode(x("years"), y("low"), y2="high:Q"),
        fan.mark_line(color=theme.SAFE).encode(x("years"), y("median")),
        chart("safe")
        .mark_area(orient="horizontal", color=theme.SAFE, opacity=0.4)
        .encode(**sideways),
        chart("tail").mark_area(orient="horizontal", color=theme.RISK).encode(**sideways),
        marks.mark_rule(color=theme.GREY).encode(x("end"), y("floor"), y2="top:Q"),
        marks.mark_rule(color=theme.RISK, strokeDash=[7, 3], strokeWidth=2).encode(
            x("start"), y("debt"), x2="far:Q"
        ),
        marks.mark_rule(strokeWidth=3).encode(x("end"), y("debt"), y2="median:Q"),
        marks.mark_text(align="right", dx=-6, fontWeight=600).encode(
            x("end"), y("distance_label"), text="distance:N"
        ),
        marks.mark_text(align="left", dx=4, text="Default point", **warning).encode(
            x("start"), y("debt_label")
        ),
        marks.mark_text(align="right", **warning).encode(x("far"), y("tail_label"), text="tail:N"),
    ).add_params(
        alt.param("time_range", value=[0, 1]),
        alt.param("value_range", value=[1, 2]),
        alt.param("ticks", value=[0, 1]),
        alt.param("levels", value=[1]),
        alt.param("level_labels", value=["1"]),
    )


def sensitivity_plot(firm: MertonResult, *, height: int = 340) -> Plot:
    """How d2 moves when equity, its volatility or the default point changes by up to half.

    Parameters
    ----------
    firm : MertonResult
        One firm, solved.
    height : int
        In pixels.

    Returns
    -------
    Plot

    Examples
    --------
    >>> import creditlab as cl
    >>> from creditlab import charts
    >>> firm = cl.solve_merton(3, 0.8, 10, 0.05)
    >>> charts.sensitivity_plot(firm)
    <Plot: What moves the distance (your data)>
    """
    table = firm.sensitivity(_CHANGES)
    rows = {
        "change": np.tile(_CHANGES, table.shape[1]),
        "distance": table.to_numpy().ravel("F"),
        "input": np.repeat([_INPUTS[name] for name in table], len(table)),
    }
    data = {"lines": rows, "now": {"change": [0], "distance": [firm.dd_merton]}}
    return Plot(_sensitivity, data, "What moves the distance", firm.basis, height=height)


def _sensitivity() -> Any:
    import altair as alt

    x = alt.X(
        "change:Q",
        title="Change in one input",
        axis=alt.Axis(labelExpr="datum.value ? format(datum.value, '+.0%') : '0'"),
        scale=alt.Scale(domain=[_CHANGES[0], _CHANGES[-1]]),
    )
    # With room kept for its labels, the chart is not laid out again whenever they change.
    y = alt.Y("distance:Q", title="Merton d₂ (standard deviations)").axis(minExtent=34)
    y = y.scale(zero=False)
    lines = alt.Chart(alt.NamedData("lines")).mark_line()
    now = alt.Chart(alt.NamedData("now")).mark_point(filled=True, size=70, color=theme.INK)
    return lines.encode(x, y, **line_styles("input", 2, list(_INPUTS.values()))) + now.encode(x, y)


def line_styles(field: str, columns: int = 0, names: list[str] | None = None) -> dict[str, Any]:
    """Colour and dash by one field under one legend, in the order of `names` or of the rows."""
    import altair as alt

    legend = alt.Legend(
        title=None, symbolType="stroke", symbolSize=300, columns=columns, labelLimit=150
    )
    colours = alt.Scale(domain=names or alt.Undefined)
    dashes = alt.Scale(domain=colours.domain, range=[list(dash) for dash in theme.DASHES])
    return {
        "color": alt.Color(f"{field}:N", legend=legend, sort=None, scale=colours),
        "strokeDash": alt.StrokeDash(f"{field}:N", legend=legend, sort=None, scale=dashes),
    }


def term_structure_plot(
    firm: MertonResult, measure: Literal["pd", "spread"] = "pd", *, height: int = 340
) -> Plot:
    """The default probability or the credit spread if the debt fell due at other horizons.

    Parameters
    ----------
    firm : MertonResult
        One firm, solved.
    measure : {"pd", "spread"}
        The risk-neutral default probability, or the credit spread.
    height : int
        In pixels.

    Returns
    -------
    Plot

    Examples
    --------
    >>> import creditlab as cl
    >>> from creditlab import charts
    >>> firm = cl.solve_merton(3, 0.8, 10, 0.05)
    >>> charts.term_structure_plot(firm, "spread")
    <Plot: Credit spread by horizon (your data)>
    """
    if measure not in ("pd", "spread"):
        raise InputError(f"measure must be 'pd' or 'spread', not {measure!r}.")
    curve = firm.term_structure(np.linspace(0.1, max(10, np.max(firm.horizon)), 100))[measure]
    factor = 100 if measure == "pd" else 10_000
    data = {
        "curve": {"years": curve.index.to_numpy(), "value": curve.to_numpy() * factor},
        "now": {"years": [firm.horizon], "value": [getattr(firm, measure) * factor]},
    }
    name, unit = (
        ("Default probability", "%") if measure == "pd" else ("Credit spread", "basis points")
    )
    options = {"label": f"{name} ({unit})"}
    return Plot(_curve, data, f"{name} by horizon", firm.basis, options=options, height=height)


def _curve(label: str) -> Any:
    import altair as alt

    x = alt.X("years:Q", title="Years until the debt falls due")
    y = alt.Y("value:Q", title=label, axis=alt.Axis(labelExpr="format(datum.value, ',.6~g')"))
    now = alt.Chart(alt.NamedData("now")).mark_point(filled=True, size=70, color=theme.INK)
    return alt.Chart(alt.NamedData("curve")).mark_line().encode(x, y) + now.encode(x, y)
