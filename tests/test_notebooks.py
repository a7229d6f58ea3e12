"""The stored notebooks are clean, keep the course's rules, and run from top to bottom.

The pages are found from their metadata, so a new lesson or replication is checked as it is added.
"""

import ast
import os
import posixpath
import re
from collections import Counter
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

import creditlab as cl
from creditlab._shared.resources import MATERIAL
from creditlab.exercises._sets import lesson_set
from creditlab.server._pages import GUIDED, notebook_paths, pages
from creditlab.server._site_pages import Edition, page_html
from tests.explorers.helpers import drawer

LESSONS = {page.order: page.path for page in pages("lesson")}
REPLICATIONS = {page.order: page.path for page in pages("replication")}
TAUGHT = [*LESSONS.values(), *REPLICATIONS.values()]
READ_THROUGH = [page.path for page in pages(*GUIDED)]
GLOSSARY = "notebooks/glossary.ipynb"
PROJECT = "notebooks/4-project.ipynb"
LIBRARIES = {1: "statsmodels", 2: "arch", 3: "lifelines"}
FORMATTING = {"say", "say_folded", "Folded", "Table", "Markdown", "HTML"}


@cache
def read(path):
    return nbformat.read(MATERIAL / path, as_version=4)


def prose(path):
    return [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]


def code(path, hidden=(True, False)):
    return [
        cell.source
        for cell in read(path).cells
        if cell.cell_type == "code"
        and cell.metadata.get("jupyter", {}).get("source_hidden", False) in hidden
    ]


def visible_code(path):
    return code(path, hidden=[False])


def nodes(sources, *kinds):
    return [
        node for source in sources for node in ast.walk(ast.parse(source)) if type(node) in kinds
    ]


def called(sources):
    return {ast.unparse(call.func) for call in nodes(sources, ast.Call)}


def imports_of(package, sources):
    def modules(node):
        return [node.module] if type(node) is ast.ImportFrom else [n.name for n in node.names]

    return [
        node
        for node in nodes(sources, ast.Import, ast.ImportFrom)
        if any(module.split(".")[0] == package for module in modules(node))
    ]


def headings(path, marks="#+"):
    return re.findall(rf"^{marks} (.+?) *$", "\n".join(prose(path)), re.MULTILINE)


def links(path):
    """The file and the anchor of each link within the course, in prose or in computed prose."""
    targets = re.findall(r"\]\(([^)\s]+)\)", "\n".join(prose(path)))
    targets += re.findall(r"\]\(([^)\s]*\.ipynb[^)\s]*)\)", "\n".join(code(path)))
    folder, name = posixpath.split(path)
    return {
        (posixpath.normpath(f"{folder}/{unquote(url.path) or name}"), unquote(url.fragment))
        for url in map(urlsplit, targets)
        if not url.scheme
    }


@pytest.mark.parametrize("path", notebook_paths())
def test_stored_without_outputs_and_with_our_template(path):
    notebook = read(path)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert notebook.metadata.voila.template == "creditlab"


def test_the_course_has_five_lessons_and_a_replication_for_each_paper():
    assert list(LESSONS) == [0, 1, 2, 3, 4]
    assert list(REPLICATIONS) == [1, 2, 3]


@pytest.mark.parametrize("path", TAUGHT)
def test_a_page_opens_with_aims_and_closes_with_takeaways(path):
    assert all(f"**{word}.**" in prose(path)[0] for word in ("Aims", "Prerequisites", "Time"))
    assert headings(path, "##")[-1] == "Takeaways"


@pytest.mark.parametrize("path", READ_THROUGH)
def test_visible_cells_are_short_and_hold_no_formatting_or_answers(path):
    sources = visible_code(path)
    assert [source for source in sources if len(source.splitlines()) >= 20] == []
    assert {name.split(".")[-1] for name in called(sources)} & FORMATTING == set()


@pytest.mark.parametrize("path", READ_THROUGH)
def test_a_collapsed_cell_opens_with_a_comment(path):
    """JupyterLab shows that one line in place of the source."""
    assert [source for source in code(path, hidden=[True]) if not source.startswith("# ")] == []


@pytest.mark.parametrize("path", READ_THROUGH)
def test_at_most_four_lines_import_creditlab(path):
    imports = imports_of("creditlab", code(path))
    assert sum(node.end_lineno - node.lineno + 1 for node in imports) <= 4


@pytest.mark.parametrize("path", notebook_paths())
def test_links_resolve(path):
    def resolves(file, anchor):
        if not anchor:
            return (MATERIAL / file).is_file()
        return file in notebook_paths() and anchor in [h.replace(" ", "-") for h in headings(file)]

    assert [link for link in links(path) if not resolves(*link)] == []


@pytest.mark.parametrize("order", LESSONS, ids=LESSONS.values())
def test_a_lesson_links_to_the_next_and_to_its_replication_and_the_glossary(order):
    wanted = [LESSONS[order + 1]] if order + 1 in LESSONS else list(REPLICATIONS.values())
    if order in REPLICATIONS:
        wanted.append(REPLICATIONS[order])
    assert {*wanted, GLOSSARY} - {file for file, _ in links(LESSONS[order])} == set()


@pytest.mark.parametrize("order", REPLICATIONS, ids=REPLICATIONS.values())
def test_a_replication_links_to_its_lesson_and_to_the_next_page(order):
    linked = {file for file, _ in links(REPLICATIONS[order])}
    assert LESSONS[order] in linked
    assert linked & {REPLICATIONS.get(order + 1), LESSONS[max(LESSONS)]}


@pytest.mark.parametrize("order", LIBRARIES, ids=LESSONS.get)
def test_every_exercise_is_placed_once(order):
    calls = nodes(code(LESSONS[order]), ast.Call)
    shown = [call.args[0].value for call in calls if ast.unparse(call.func) == "workbook.show"]
    assert Counter(shown) == Counter(lesson_set(order).keys)


@pytest.mark.parametrize("order", LIBRARIES, ids=LESSONS.get)
def test_a_lesson_fits_its_model_with_the_library_in_plain_sight(order):
    sources = visible_code(LESSONS[order])
    imported = {
        (name.asname or name.name).split(".")[0]
        for node in imports_of(LIBRARIES[order], sources)
        for name in node.names
    }
    assert imported & {name.split(".")[0] for name in called(sources)}
    assert any(name.endswith(".fit") for name in called(sources))


def test_the_glossary_is_prose_in_alphabetical_order():
    terms = [term.lower().replace("-", " ") for term in headings(GLOSSARY, "###")]
    assert terms == sorted(set(terms))
    assert code(GLOSSARY) == []


def test_an_explorers_help_holds_the_glossary_in_a_folder_that_has_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = drawer(cl.ThresholdExplorer(), "help").value
    assert re.findall(r"<summary[^>]*>([^<]+)", shown)[1:] == headings(GLOSSARY, "###")
    assert "one default for every four survivors" in shown
    assert "href" not in shown and "](" not in shown


def check_static_page(path, notebook):
    """The page as `creditlab site` would write it has every chart, and typeset mathematics."""
    page = next(page for page in pages() if page.path == path)
    html = BeautifulSoup(page_html(page, notebook, Edition()), "html.parser")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    charts = [out for out in outputs if out.get("data", {}).get("text/plain", "")[:6] == "<Plot:"]
    assert len(html.select("img[alt^=Plot]")) == len(charts) > 0
    assert html.select("script, .cl-widget") == []  # a widget that leaves nothing to read
    assert [math.text for math in html.select("math") if "\\" in math.text] == []


def run_and_check(path, folder, run_notebook):
    """Run a page, check all that holds with any data, and return the prose that it computed.

    A run takes seconds, so a new check on outputs belongs here and not in a test of its own.
    """
    notebook = nbformat.read(MATERIAL / path, as_version=4)
    if path == PROJECT:  # the call that the page tells a student to type
        notebook.cells.append(nbformat.v4.new_code_cell('save_project("my-project")'))
    run_notebook(notebook)
    if path == PROJECT:
        assert (folder / "my-project" / "figure.pdf").read_bytes().startswith(b"%PDF")
        assert len(cl.load(folder / "my-project" / "settings.json").settings.predictors) == 2
    if "VOILA_PREHEAT" not in os.environ:
        check_static_page(path, notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    # Altair's own output would fetch its scripts from the network.
    assert "cdn.jsdelivr.net" not in str(outputs)
    # pandas drops a frame's basis in a join, and the result would then pass for the user's own.
    assert ">your data<" not in str(outputs) + str(notebook.metadata.get("widgets"))
    assert "(your data)>" not in str(outputs)
    return " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


@pytest.mark.parametrize("path", TAUGHT)
def test_a_page_runs_offline_and_says_what_it_lacks(path, tmp_path, run_notebook):
    needs_data = any(name.endswith("has_data") for name in called(code(path)))
    assert ("not downloaded" in run_and_check(path, tmp_path, run_notebook)) == needs_data


@pytest.mark.repeats_the_tour
@pytest.mark.parametrize("path", TAUGHT)
def test_a_page_runs_with_the_real_data(path, tmp_path, run_notebook, downloaded, monkeypatch):
    """As under Voila, where the browser draws the charts. A browser test looks at those."""
    monkeypatch.setenv("VOILA_PREHEAT", "False")
    assert "not downloaded" not in run_and_check(path, tmp_path, run_notebook)
