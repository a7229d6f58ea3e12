"""Makes widgets match a description of blocks, and changes only what differs."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import ipywidgets

from creditlab.charts import ChartView
from creditlab.explorers._frame import blocks
from creditlab.explorers._frame.blocks import Block, Changes
from creditlab.explorers._frame.settings import Settings
from creditlab.explorers._parts import controls, layout
from creditlab.explorers._parts.checklist import Checklist
from creditlab.explorers._parts.slider import LogSlider, Slider

Request = Callable[[Callable[[], Changes]], None]
"""Takes a user's action, as a function that gives the changes which it asks for."""


@dataclass(eq=False)
class _Part:
    widget: Any
    block: Any = None
    """What the widget shows, or None while it is being changed."""


class Panel:
    """A widget is kept once it is made, and is hidden while no block needs it."""

    def __init__(self, request: Request) -> None:
        self.box = layout.column()
        self._request = request
        self._parts: dict[tuple, _Part] = {}
        self._filling = False
        self._sliding = False

    def show(self, column: blocks.Column, settings: Settings) -> None:
        self._filling = True
        try:
            self._fill(self.box, column, (), settings)
        finally:
            self._filling = False

    @property
    def results(self) -> list[ipywidgets.Widget]:
        """The widgets that show a chart or markup."""
        kinds = blocks.Chart | blocks.Html
        return [part.widget for part in self._parts.values() if isinstance(part.block, kinds)]

    def _fill(self, box: Any, group: blocks.Column, path: tuple, settings: Settings) -> None:
        wanted = []
        for place, block in enumerate(group.blocks):
            if block is None:
                continue
            name = getattr(block, "key", None) or getattr(block, "label", place)
            identity = (*path, (name, type(block)))
            if identity not in self._parts:
                self._parts[identity] = self._new_part(block)
            part = self._parts[identity]
            if isinstance(block, blocks.Column):
                inner = part.widget.children[1] if isinstance(block, blocks.Fold) else part.widget
                self._fill(inner, block, identity, settings)
            else:
                before, part.block = part.block, None
                if self._sliding and before and isinstance(block, blocks.Slider) and block.steady:
                    block = replace(block, low=before.low, high=before.high, step=before.step)
                _update(part.widget, block, before, settings)
                part.block = block
            wanted.append(part.widget)
        # Moving a widget redraws it, which would end a drag. So absent ones stay, but hidden.
        if [child for child in box.children if child in wanted] != wanted:
            box.children = _merged(box.children, wanted)
        for child in box.children:
            layout.set_visible(child, child in wanted)

    def _new_part(self, block: Block) -> _Part:
        part = _Part(_new_widget(block))
        if isinstance(block, blocks.Chart) and block.on_drag:
            part.widget.on_drag(lambda x, y: self._request(lambda: part.block.on_drag(x, y)))
        if isinstance(block, blocks.Control):
            if isinstance(block, blocks.Button):
                part.widget.on_click(lambda _: self._moved(part, None))
            else:
                trait = "index" if isinstance(block, blocks.Menu) else "value"
                part.widget.observe(lambda change: self._moved(part, change.new), trait)
        return part

    def _moved(self, part: _Part, value: Any) -> None:
        if self._filling:
            return
        control = part.block
        if isinstance(control, blocks.Menu):
            if value is None:
                return
            value = list(control.options)[value]
        elif isinstance(control, blocks.DateBox) and value is not None:
            if value.year < 1000:  # A browser reports the years 2, 20 and 201 as 2019 is typed.
                return
            value = value.isoformat()
        elif isinstance(control, blocks.DateBox) and control.required:
            return
        self._sliding = isinstance(control, blocks.Slider)
        try:
            self._request(partial(control.changes or (lambda new: {control.key: new}), value))
        finally:
            self._sliding = False


def _merged(present: tuple[Any, ...], wanted: list[Any]) -> list[Any]:
    """The wanted widgets in their order, with each other one after its present neighbour."""
    merged = list(wanted)
    for place, widget in enumerate(present):
        if widget not in merged:
            merged.insert(merged.index(present[place - 1]) + 1 if place else 0, widget)
    return merged


def _new_widget(block: Block) -> ipywidgets.Widget:
    if isinstance(block, blocks.Fold):
        return layout.fold(block.label)
    if isinstance(block, blocks.Slider):
        return (LogSlider if block.log else Slider)(_dom_classes=["cl-control"])
    makers: dict[type, Callable[[], ipywidgets.Widget]] = {
        blocks.Column: layout.column,
        blocks.Row: layout.row,
        blocks.Toolbar: layout.toolbar,
        blocks.Chart: ChartView,
        blocks.Html: ipywidgets.HTML,
        blocks.Menu: lambda: controls.dropdown("", help=""),
        blocks.Buttons: lambda: controls.choice("", help=""),
        blocks.Ticks: lambda: Checklist("", help=""),
        blocks.Switch: lambda: controls.switch("", False, help=""),
        blocks.DateBox: lambda: controls.date_box("", help=""),
        blocks.Button: lambda: controls.button("", help=""),
    }
    return makers[type(block)]()


def _update(widget: Any, block: Any, before: Any, settings: Settings) -> None:
    if isinstance(block, blocks.Control):
        _update_control(widget, block, before, settings)
        return
    widget.layout.flex = block.width and f"1 1 {block.width}px"
    if isinstance(block, blocks.Chart):
        widget.show(block.plot)
    else:
        widget.value = block.markup


def _update_control(widget: Any, control: blocks.Control, before: Any, settings: Settings) -> None:
    is_button, is_same = isinstance(control, blocks.Button), control == before
    is_own = is_button or control.value is not blocks.FROM_SETTINGS
    value = control.value if is_own else getattr(settings, control.key)
    # Most controls have nothing to change, and setting them anyway slows every slider's move.
    if is_same and (is_button or widget.value == value):
        return
    with widget.hold_sync():
        widget.add_class(f"cl-key-{control.key}")
        if not is_same:
            _describe(widget, control)
        if not is_button:
            _set_value(widget, control, before, value)


def _describe(widget: Any, control: blocks.Control) -> None:
    if isinstance(control, blocks.Ticks | blocks.Button):
        widget.description = control.label
    else:
        controls.relabel(widget, control.label)
    widget.tooltip, widget.disabled = control.help, not control.enabled
    if isinstance(control, blocks.Slider):
        widget.readout_format, widget.elastic = control.format, control.elastic
    elif isinstance(control, blocks.Ticks):
        widget.height = control.height
    elif isinstance(control, blocks.Buttons):
        widget.tooltips = control.tooltips


def _set_value(widget: Any, control: blocks.Control, before: Any, value: Any) -> None:
    if isinstance(control, blocks.Slider):
        _place_slider(widget, control, before, value)
    elif isinstance(control, blocks.Menu | blocks.Ticks):
        options = tuple((label, option) for option, label in control.options.items())
        if tuple(widget.options) != options:
            widget.options = options
        if isinstance(control, blocks.Ticks):
            widget.value = tuple(value)
        else:
            widget.index = list(control.options).index(value) if value in control.options else None
    elif isinstance(control, blocks.DateBox):
        widget.value = value and datetime.date.fromisoformat(value)
    else:
        widget.value = value


def _place_slider(widget: Any, slider: blocks.Slider, before: Any, value: float) -> None:
    position = math.log10 if slider.log else float
    low, high = position(slider.low), position(slider.high)
    if before and (before.low, before.high) == (slider.low, slider.high):
        low, high = widget.min, widget.max  # A range must not shrink under the pointer.
    if not low <= position(value) <= high:
        # The margin keeps a logarithm's rounding from pushing the value over the end.
        margin = slider.step if slider.log else 0
        low, high = min(low, position(value) - margin), max(high, position(value) + margin)
    controls.rescale(widget, value, low, high, slider.step)
