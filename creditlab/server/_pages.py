"""The pages of a folder: its notebooks, as their metadata describes them, and saved settings."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from creditlab._shared.lazy import import_jsonschema
from creditlab._shared.resources import MATERIAL
from creditlab.errors import InputError

GUIDED = ("lesson", "replication", "reference")
"""The kinds of page that are read from top to bottom, with contents and folded code."""
KINDS = ("app", *GUIDED)
_UNORDERED = 1_000_000


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    summary: str
    kind: str
    order: int | None = None
    minutes: int | None = None
    sketch: str = ""
    """SVG shapes for the page's card, on a 120 by 56 canvas."""


@dataclass(frozen=True)
class Course:
    pages: list[Page]
    problems: list[str]
    """One sentence for each file that cannot be served."""


def notebook_paths() -> list[str]:
    """Every notebook of our own course, the home page too, relative to the material's folder."""
    return [
        f"{folder}/{path.name}"
        for folder in ("widgets", "notebooks")
        for path in sorted((MATERIAL / folder).glob("*.ipynb"))
    ]


def pages(*kinds: str) -> list[Page]:
    """Our own pages of these kinds (of all, if none is named), in the home page's order."""
    return [page for page in _own_pages() if page.kind in (kinds or KINDS)]


def read_course(folder: Path | None) -> Course:
    """The pages in a teacher's folder as it is now. With no folder, our own."""
    if folder is None:
        return Course(pages(), [])
    found, problems = [], []
    for path in _candidates(folder):
        try:
            state = (folder / path).stat()
            found.append(_read_page(folder, path, (state.st_mtime_ns, state.st_size)))
        except OSError as error:
            problems.append(f"{path} cannot be read: {error.strerror}.")
        except InputError as error:
            problems.append(str(error))
    return Course(_in_order(page for page in found if page), problems)


@cache
def _own_pages() -> list[Page]:
    notebooks = {path: json.loads((MATERIAL / path).read_bytes()) for path in notebook_paths()}
    return _in_order(_describe(path, notebook) for path, notebook in notebooks.items())


def _in_order(found: Iterable[Page]) -> list[Page]:
    def place(page: Page) -> tuple[int, int, list[str]]:
        # Padding the numbers in a name puts "week 2" before "week 10".
        name = re.sub(r"\d+", lambda number: number.group().zfill(9), page.path.lower())
        order = _UNORDERED if page.order is None else page.order
        return KINDS.index(page.kind), order, name.split("/")

    return sorted((page for page in found if page.kind in KINDS), key=place)


def _candidates(folder: Path) -> Iterator[str]:
    """Hidden folders and installed packages hold notebooks that nobody meant to serve."""
    for parent, folders, files in os.walk(folder):
        folders[:] = [
            name
            for name in sorted(folders)
            if not name.startswith(".")
            and name not in ("node_modules", "site-packages", "conda-meta")
            and not os.path.exists(Path(parent, name, "pyvenv.cfg"))  # noqa: PTH110 never raises
        ]
        for name in sorted(files):
            if name.endswith((".ipynb", ".json")) and not name.startswith("."):
                yield Path(parent, name).relative_to(folder).as_posix()


@lru_cache(maxsize=1024)
def _read_page(folder: Path, path: str, stamp: tuple[int, int]) -> Page | None:
    """`stamp` is only part of the cache's key, so that a changed file is read again."""
    if path.endswith(".json"):
        return _settings_page(folder, path)
    page = _describe(path, read_notebook(folder, path))
    # A sketch is markup, so only one of our own is drawn.
    return page if page.sketch in [app.sketch for app in pages()] else replace(page, sketch="")


def read_notebook(folder: Path, path: str) -> Any:
    import_jsonschema()
    import nbformat

    content = (folder / path).read_bytes()
    try:
        notebook = nbformat.convert(nbformat.reader.reads(content.decode("utf-8-sig")), 4)
        nbformat.validate(notebook, relax_add_props=True)
    except Exception:  # nbformat raises many kinds, depending on where the damage is
        raise InputError(
            f"{path} is damaged: it cannot be read as a notebook. Open it in JupyterLab to see why."
        ) from None
    return notebook


def _describe(path: str, notebook: Any) -> Page:
    """Whatever the metadata leaves out, or gives wrongly, is taken from the notebook itself."""
    about = notebook["metadata"].get("creditlab")

    def given(name: str, kind: type) -> Any:
        value = about.get(name) if isinstance(about, dict) else None
        return value if type(value) is kind else None

    cells = notebook["cells"]
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    heading = re.search(r"^# +(.+)", prose, re.MULTILINE)
    title = notebook["metadata"].get("title") or (heading[1] if heading else Path(path).stem)
    kind = given("kind", str)
    if kind not in (*KINDS, "home"):
        kind = "lesson" if prose.strip() else "app"
    return Page(
        path,
        title=title,
        summary=given("summary", str) or path,
        kind=kind,
        order=given("order", int),
        minutes=given("minutes", int),
        sketch=given("sketch", str) or "",
    )


def _settings_page(folder: Path, path: str) -> Page | None:
    with (folder / path).open("rb") as file:
        content = file.read(1_000_000)
    if b'"creditlab settings"' not in content:
        return None  # other JSON is data, which is not served
    from creditlab.explorers import read_saved

    explorer = read_saved(content, path).explorer
    for app in pages("app"):
        if Path(app.path).stem == explorer:
            summary = f"{app.title}, with the settings in {path}."
            return Page(path, Path(path).stem, summary, "app", sketch=app.sketch)
    raise InputError(f"{path} is for an explorer that this creditlab does not have.")
