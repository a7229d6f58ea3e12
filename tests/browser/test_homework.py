"""A student's work lasts: through reloads and restarts, into a hand-in file, and in a notebook."""

import re

import nbformat
import pandas as pd
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from creditlab._shared.resources import MATERIAL
from creditlab.cli import main
from creditlab.exercises._sets import lesson_set
from tests.browser import driver, lab

SEED = "s123456"
COST, MEANING, FIT = (lesson_set(1).pose(key, SEED) for key in ("cost", "meaning", "fit_odds"))
HOMEWORK = [
    "from creditlab.exercises import Workbook\nworkbook = Workbook(1)\nworkbook",
    *(f'workbook.show("{key}")' for key in ("cost", "meaning", "fit_odds", "auc")),
]
AUC = """import creditlab as cl
def auc(outcome, score):
    return cl.roc(outcome, score).auc
workbook.check("auc", auc)"""
EXPECT_SLOWLY = {"timeout": driver.PATIENCE_MS}


def card(visit, exercise):
    return visit.page.locator(".cl-exercise", has_text=exercise.title)


def panel(visit):
    return visit.page.locator(".cl-workbook")


def answer(visit, exercise, value):
    box = card(visit, exercise).get_by_label("Your answer")
    box.fill(str(value))
    box.press("Enter")


def expect_the_work(visit, correct):
    expect(panel(visit)).to_contain_text(f"{correct} of 13", **EXPECT_SLOWLY)
    expect(visit.page.get_by_label("Your seed")).to_have_value(SEED)
    expect(card(visit, COST).get_by_label("Your answer")).to_have_value(f"{COST.answer:.4f}")
    expect(card(visit, COST)).to_contain_text("Hint 1 of")
    expect(card(visit, COST)).not_to_contain_text("Hint 2 of")
    expect(card(visit, MEANING).get_by_label(MEANING.answer)).to_be_checked()


def save(visit, path, is_complete):
    """Save until the file holds what is expected, since a still follows its widget by a moment."""
    for _ in range(60):
        visit.page.keyboard.press("ControlOrMeta+s")
        visit.page.wait_for_timeout(1000)
        if is_complete(notebook := nbformat.read(path, as_version=4)):
            return notebook
    raise AssertionError(f"{path.name} was saved without what was expected")


def outputs_of(notebook):
    return [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", [])]


def test_answers_survive_are_handed_in_restored_elsewhere_and_marked(visit, browser, tmp_path):
    lab.write_notebook(tmp_path / "homework.ipynb", *HOMEWORK)
    port, page = driver.free_port(), f"voila/render/homework.ipynb?token={driver.TOKEN}"
    with driver.creditlab("lab", tmp_path, port=port) as server:
        visit.open(f"{server.url}/{page}", ready=".cl-workbook")
        visit.type("Your seed", SEED.upper())
        visit.type("Your name", "학생 A")
        expect(card(visit, COST)).to_contain_text(f"Your seed is {SEED}")
        answer(visit, COST, 0.5)
        expect(card(visit, COST).locator(".cl-feedback")).to_contain_text("One half is right only")
        card(visit, COST).get_by_role("button", name="Hint").click()
        answer(visit, COST, f"{COST.answer:.4f}")
        card(visit, MEANING).get_by_label(MEANING.answer).check()

        # Voila has no cell to type in, so the model is fitted with the menus.
        visit.press("Fit the model here")
        visit.choose("Bank", re.search(r"For bank (\w)", FIT.question)[1])
        for ratio in ("leverage", "margin"):
            card(visit, FIT).get_by_label(f"Use {ratio}").check()
        card(visit, FIT).get_by_role("button", name="Fit", exact=True).click()
        slope = re.search(r"leverage is (\S+),", FIT.solution)[1]
        expect(card(visit, FIT).locator("pre").last).to_contain_text(slope)
        answer(visit, FIT, slope)
        expect(card(visit, FIT).locator(".cl-feedback")).to_contain_text("coefficient itself")
        visit.page.reload()
        expect_the_work(visit, correct=2)
        visit.leave()

    # A new server, and JupyterLab this time, where a function can be written.
    lab.write_notebook(tmp_path / "homework.ipynb", *HOMEWORK, AUC)
    with driver.creditlab("lab", tmp_path, port=port) as server:
        lab.run_notebook(visit, server.url, "homework.ipynb")
        expect_the_work(visit, correct=3)
        saved = save(visit, tmp_path / "homework.ipynb", lambda nb: "3 of 13" in str(nb))
        exported, _ = HTMLExporter().from_notebook_node(saved)
        assert COST.question in exported and f"Your answer: {COST.answer:.4f}" in exported
        (tmp_path / "class").mkdir()
        file = tmp_path / "class" / "a.json"
        file.write_bytes(visit.download("Hand in"))
        visit.leave()

        lab.write_notebook(tmp_path / "homework.ipynb", *HOMEWORK)
        other = driver.Visit(browser).open(f"{server.url}/{page}", ready=".cl-workbook")
        expect(panel(other)).to_contain_text("0 of 13")
        other.upload(file)
        expect_the_work(other, correct=3)
        other.press("Start again")
        other.press("Yes, clear my work")
        expect(panel(other)).to_contain_text("is cleared")
        assert SEED not in other.page.evaluate("JSON.stringify(localStorage)")
        other.close()

    assert main(["mark", str(file.parent)]) == 0
    (row,) = pd.read_csv(file.parent / "marks.csv").to_dict("records")
    assert (row["student"], row["correct"], row["hints used"]) == ("학생 A", 2, 1)
    assert (row["fit_odds verdict"], row["auc verdict"]) == ("wrong", "self-checked: correct")


def test_a_lesson_keeps_every_chart_when_it_is_reopened_without_a_kernel(visit, course):
    (server, folder), path = course, "reopened.ipynb"

    def is_pictured(notebook):
        charts = [each for each in outputs_of(notebook) if "<Plot" in each.get("text/plain", "")]
        return notebook.cells[-1].outputs and all("image/png" in each for each in charts)

    lesson = nbformat.read(MATERIAL / "notebooks/1-logit.ipynb", as_version=4)
    lesson.cells += map(
        nbformat.v4.new_code_cell,
        [
            "import creditlab as cl\nlast = cl.ThresholdExplorer()\nlast",
            "last.set(threshold=0.321)\nprint('The', 'end')",
        ],
    )
    nbformat.write(lesson, folder / path)
    lab.run_notebook(visit, server.url, path)
    visit.page.get_by_text("The end", exact=True).wait_for(state="attached")
    expect(visit.page.locator(".cl-still:visible")).to_have_count(0)
    saved = save(visit, folder / path, lambda nb: is_pictured(nb) and "0.321" in str(nb.cells[-2]))
    count = sum("<Plot" in each.get("text/plain", "") for each in outputs_of(saved))
    assert count >= 4

    lab.menu(visit, "Kernel", "Shut Down Kernel")
    expect(visit.page.get_by_text("No Kernel").first).to_be_visible()
    visit.page.reload()
    charts = visit.page.locator(".jp-RenderedVegaLite svg.marks")
    expect(charts).to_have_count(count, **EXPECT_SLOWLY)
    for chart in charts.all():
        chart.evaluate("chart => chart.scrollIntoView()")
        expect(chart).to_be_visible()
        assert chart.locator(".role-mark > *").count() > 0
    expect(visit.page.locator(".cl-still").last).to_contain_text("0.321")
    expect(visit.page.get_by_text("model not found").locator("visible=true")).to_have_count(0)

    html, _ = HTMLExporter().from_notebook_node(saved)
    assert html.count('src="data:image/png') == count
