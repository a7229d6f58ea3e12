"""Sliders that keep a value exactly.

The stock front end rounds any value to the slider's step and writes that back to the kernel, which
would change a firm's real equity or a best threshold as soon as the page drew it.
"""

import anywidget
import ipywidgets

from creditlab.explorers.parts.assets import asset


class Slider(anywidget.AnyWidget, ipywidgets.FloatSlider):
    _esm = asset("slider.js")


class LogSlider(anywidget.AnyWidget, ipywidgets.FloatLogSlider):
    _esm = asset("slider.js")
