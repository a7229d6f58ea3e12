"""A chart as two parts: a spec that is built once, and data that may change often."""

import json
import os
from collections.abc import Callable, Hashable, Mapping
from copy import copy
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from creditlab._shared.basis import Basis
from creditlab._shared.lazy import import_jsonschema
from creditlab.charts._pictures import Drawing, Rows, notebook_output, standalone, write_picture
from creditlab.charts._theme import CONFIG

if TYPE_CHECKING:
    import altair as alt


class Plot:
    """A labelled chart that displays offline, and stays in a saved or exported notebook.

    The functions of `creditlab.charts` make these.

    Attributes
    ----------
    title : str
        Plain text, shown above the chart.
    basis : str or tuple of str
        What the chart rests on: "published", "real", "simulated" or "your data". There are
        several where it sets one kind beside another.
    height : int
        In pixels, with axes and legend. The width follows the page.

    Examples
    --------
    >>> import creditlab as cl
    >>> plot = cl.charts.roc_plot(cl.roc([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]))
    >>> plot.title = "Four firms"
    >>> plot.save("four-firms.svg")
    """

    title: str
    basis: Basis | tuple[Basis, ...]
    height: int

    def __init__(
        self,
        build: Callable[..., Any],
        data: Mapping[str, Rows],
        title: str,
        basis: Basis | tuple[Basis, ...],
        *,
        options: Mapping[str, Hashable] | None = None,
        params: Mapping[str, Any] | None = None,
        height: int = 280,
    ) -> None:
        """`build` returns a single or layered Altair chart over `alt.NamedData`.

        It is called once for each distinct `options`, which are its keyword arguments. `data`
        holds the rows for each data name, which must not be changed in place afterwards.
        `params` are values for the chart's named `alt.param` variables.
        """
        self._build, self._data = build, data
        self._options, self._params = options or {}, params or {}
        self.title, self.basis, self.height = title, basis, height

    def save(self, path: str | os.PathLike[str], *, width: int = 680) -> None:
        """Write the chart, with its title and its basis, as a picture on white.

        Parameters
        ----------
        path : str or path
            The file's name. Its ending chooses the format: `.svg`, `.png` or `.pdf`.
        width : int
            In pixels. A PNG has twice as many in each direction, so that it prints sharply.
        """
        write_picture(drawing_of(self), path, width)

    def to_altair(self) -> "alt.TopLevelMixin":
        """The same chart as a self-contained Altair object, to restyle.

        Returns
        -------
        altair.Chart or altair.LayerChart
            The chart with its data and its title.
        """
        import altair as alt

        drawing = drawing_of(self)
        title = {"text": drawing.title, "subtitle": ", ".join(drawing.bases)}
        size = {"width": 560, "height": self.height}
        return alt.Chart.from_dict({**standalone(drawing), "title": title, **size})

    def __repr__(self) -> str:
        return f"<Plot: {self.title} ({', '.join(bases_of(self))})>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        bundle, metadata = notebook_output(drawing_of(self))
        return {**bundle, "text/plain": repr(self)}, metadata


def drawing_of(plot: Plot) -> Drawing:
    """All that is needed to draw the plot."""
    return Drawing(spec_of(plot), plot._data, plot._params, plot.title, bases_of(plot), plot.height)


def restyled(plot: Plot, *, title: str | None = None, height: int | None = None) -> Plot:
    """A copy with another title or height."""
    other = copy(plot)
    other.title, other.height = title or plot.title, height or plot.height
    return other


def bases_of(plot: Plot) -> tuple[Basis, ...]:
    return (plot.basis,) if isinstance(plot.basis, str) else tuple(dict.fromkeys(plot.basis))


def spec_of(plot: Plot) -> str:
    """The Vega-Lite spec as JSON, without data."""
    return _spec(plot._build, tuple(sorted(plot._options.items())))


@lru_cache(maxsize=256)
def _spec(build: Callable[..., Any], options: tuple[tuple[str, Hashable], ...]) -> str:
    import_jsonschema()
    from altair.utils.schemapi import debug_mode

    # Schema validation would take most of the time; `Plot.to_altair` still does it.
    with debug_mode(False):
        spec = build(**dict(options)).to_dict(validate=False)
    return json.dumps({**spec, "config": CONFIG})


def thin(count: int, most: int = 600) -> np.ndarray:
    """Evenly spread positions that keep both ends: draw these, and compute on everything."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
