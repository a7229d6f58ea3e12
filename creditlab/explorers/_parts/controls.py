"""Controls with a whole label above them and an explanation."""

from collections.abc import Iterable
from typing import Any

import ipywidgets

from creditlab._shared.display import NO_MATH, text
from creditlab.explorers._parts.slider import LogSlider, Slider


def slider(
    label: str,
    value: float,
    low: float,
    high: float,
    step: float,
    *,
    help: str,
    format: str = ".2f",
) -> Slider:
    """`format` is as ",.0f", "+.1%" or, for significant digits, ",.4r"."""
    limits = {"min": low, "max": high, "step": step}
    return _described(Slider, label, help, value=value, readout_format=format, **limits)


def dropdown(label: str, options: Iterable[Any] = (), *, help: str) -> ipywidgets.Dropdown:
    return _described(ipywidgets.Dropdown, label, help, options=list(options))


def choice(label: str, options: Iterable[Any] = (), *, help: str) -> ipywidgets.ToggleButtons:
    """A few options, all in view."""
    return _described(ipywidgets.ToggleButtons, label, help, options=list(options))


def switch(label: str, value: bool, *, help: str) -> ipywidgets.Checkbox:
    return _described(ipywidgets.Checkbox, label, help, value=value, indent=False)


def date_box(label: str, *, help: str) -> ipywidgets.DatePicker:
    return _described(ipywidgets.DatePicker, label, help)


def button(label: str, *, help: str) -> ipywidgets.Button:
    return ipywidgets.Button(description=label, tooltip=help, _dom_classes=["cl-button"])


def relabel(control: ipywidgets.Widget, label: str) -> None:
    """Set a label that may hold a user's text: ipywidgets would typeset it as mathematics."""
    risky = not isinstance(control, Slider | LogSlider) and any(mark in label for mark in "$\\")
    literal = text(label).replace("$", "&#36;").replace("\\", "&#92;")
    with control.hold_sync():
        control.description_allow_html = risky
        control.description = f'<span class="{NO_MATH}">{literal}</span>' if risky else label


def rescale(control: ipywidgets.Widget, value: float, low: float, high: float, step: float) -> None:
    """Give a slider a new range and value at once, whatever the old ones were."""
    with control.hold_sync():
        control.max = max(control.max, high)
        control.min = low
        control.max = high
        control.step = step
        control.value = value


def _described(kind: Any, label: str, help: str, **traits: Any) -> Any:
    # What a widget is made with reaches the page in one message. Each later change takes another.
    control = kind(tooltip=help, _dom_classes=["cl-control"], **traits)
    relabel(control, label)
    return control
