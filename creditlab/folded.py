"""A block of a lesson that stays closed until the student opens it."""

from typing import Any

from creditlab import display
from creditlab.basis import Basis

__all__ = ["Folded"]

_PARAGRAPH = "margin:8px 0;max-width:780px;font-size:15px;line-height:1.5"


class Folded:
    """An answer or a long table behind one line.

    Parameters
    ----------
    summary
        The line that stays in view.
    *parts
        Paragraphs of plain text, and results that display as HTML.
    basis
        What the numbers in the paragraphs rest on.
    """

    def __init__(self, summary: str, *parts: Any, basis: Basis | None = None) -> None:
        self._summary, self._parts, self._basis = summary, parts, basis

    def __repr__(self) -> str:
        return "\n".join([self._summary, *map(str, self._parts)])

    def _repr_html_(self) -> str:
        label = f" {display.badge(self._basis)}" if self._basis else ""
        body = "".join(
            part._repr_html_()
            if hasattr(part, "_repr_html_")
            else f'<p style="{_PARAGRAPH}">{display.text(part)}</p>'
            for part in self._parts
        )
        return (
            f'<details class="{display.NO_MATH}" style="margin:4px 0;padding:7px 12px;'
            'border:1px solid #8a8f9866;border-radius:6px">'
            f'<summary style="cursor:pointer;font-weight:600">{display.text(self._summary)}{label}'
            f"</summary>{body}</details>"
        )
