"""JupyterLab: the launcher's tiles, and the explorers in a notebook."""

import json
import shutil

from playwright.sync_api import expect

from creditlab.server._launcher import tiles
from tests.browser import driver, lab

EXPLORERS = ["Logit", "Threshold", "DistanceToDefault", "Stress"]


def test_each_explorer_draws_and_follows_a_slider(visit, course):
    server, folder = course
    cells = [f"import creditlab as cl\ncl.{name}Explorer()" for name in EXPLORERS]
    lab.write_notebook(folder / "explorers.ipynb", *cells)
    lab.run_notebook(visit, server.url, "explorers.ipynb")
    explorers = visit.page.locator(".cl-explorer")
    explorers.nth(len(EXPLORERS) - 1).locator(driver.CHART).first.wait_for()
    for place, name in enumerate(EXPLORERS):
        explorer = explorers.nth(place)
        explorer.evaluate("box => box.scrollIntoView()")
        if name == "Logit":
            explorer.get_by_role("button", name="What-if firm").click()
            expect(explorer.locator(".cl-headline")).to_contain_text("what-if firm")
        headline, charts = explorer.locator(".cl-headline"), explorer.locator("svg.marks:visible")
        words, drawing = headline.text_content(), charts.first.inner_html()
        explorer.locator(".cl-slider input[type=range]:visible").first.press("End")
        expect(headline).not_to_have_text(words)
        expect(charts.first).not_to_have_js_property("innerHTML", drawing)
        assert not visit.scrolls_sideways()
        if name == "Threshold":
            visit.type("Threshold", 0.4)
            expect(visit.figure("Threshold")).to_have_text("0.4")


def test_a_tile_opens_an_app_from_the_working_copy_and_closing_it_ends_its_kernel(visit, course):
    lab.open_launcher(visit, course[0].url)
    shown = visit.page.locator(".jp-LauncherCard[data-category=creditlab] p").all_text_contents()
    assert {tile["title"] for tile in tiles()} <= set(shown)
    lab.click_tile(visit, "Distance to default")
    app = visit.page.frame_locator("iframe")
    app.locator(driver.CHART).first.wait_for()
    expect(app.locator(".cl-headline")).to_contain_text("simulated")
    assert visit.page.get_by_text("Jupyter news").count() == 0
    config = json.loads(app.locator("#jupyter-config-data").text_content())
    kernel = course[0].kernels()[config["kernelId"]]
    visit.page.locator(".lm-TabBar-tab.jp-mod-current .lm-TabBar-tabCloseIcon").click()
    expect(visit.page.locator("iframe")).to_have_count(0)
    driver.wait_until(lambda: driver.has_ended(kernel))


def test_a_tile_brings_a_missing_lesson_and_leaves_edits_alone(visit, course):
    server, folder = course
    shutil.rmtree(folder / "notebooks")
    (folder / "notebooks").mkdir()
    edited = folder / "notebooks" / "1-logit.ipynb"
    lab.write_notebook(edited, "my_notes = 1")
    lab.open_launcher(visit, server.url)
    lab.click_tile(visit, "Start here")
    expect(visit.page.locator(".jp-Notebook h1").first).to_contain_text("Start here")
    assert "my_notes" in edited.read_text()
