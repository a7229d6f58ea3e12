"""The apps and lessons, as each notebook describes itself in its metadata."""

import json
from dataclasses import dataclass

from creditlab.resources import MATERIAL


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    summary: str
    kind: str
    order: int
    minutes: int | None = None
    sketch: str = ""
    """SVG shapes for the page's card, on a 120 by 56 canvas."""


def pages(kind: str) -> list[Page]:
    """The pages of one kind, "app" or "lesson", in teaching order."""
    found = []
    for folder in ("widgets", "notebooks"):
        for path in (MATERIAL / folder).glob("*.ipynb"):
            metadata = json.loads(path.read_text(encoding="utf-8"))["metadata"]
            about = metadata.get("creditlab", {})
            if about.get("kind") == kind:
                fields = {name: about[name] for name in Page.__annotations__ if name in about}
                found.append(Page(f"{folder}/{path.name}", metadata["title"], **fields))
    return sorted(found, key=lambda page: page.order)
