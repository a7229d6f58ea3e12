"""`creditlab serve DIR`, under a base URL."""

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.lab import write_notebook
from tests.server import teacher


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    folder = teacher.write_folder(tmp_path_factory.mktemp("risk"))
    env = {"CREDITLAB_DATA_DIR": "relative"}
    with driver.creditlab("serve", folder, "--base-url", "risk/2027", env=env) as server:
        assert "Not served: torn.ipynb is damaged" in server.log.read_text()
        yield server, folder


@pytest.fixture
def home(served):
    return f"{served[0].url}/risk/2027/"


def test_a_plain_notebook_is_a_lesson_that_reads_its_own_files(visit, home):
    page = visit.open(home, ready=".cl-card").page
    expect(page.locator(".cl-problems")).to_contain_text("torn.ipynb")
    page.get_by_role("link", name=teacher.TITLE).click()
    page.get_by_text("2 lines").wait_for()
    expect(page.locator(".cl-bar")).to_contain_text(teacher.TITLE)
    expect(page).to_have_title(teacher.TITLE)
    expect(page.locator("#cl-contents a")).to_have_text("Marks")
    expect(page.get_by_alt_text("A dot")).to_have_js_property("naturalWidth", 9)
    page.get_by_role("link", name="creditlab").click()
    expect(page).to_have_url(home)


def test_saved_settings_are_an_app_with_links_of_its_own(visit, home):
    visit.open(home, ready=".cl-card").page.get_by_role("link", name="Costly defaults").click()
    visit.headline.wait_for()
    expect(visit.figure("Threshold")).to_have_text("0.3")
    with visit.expect_change():
        visit.type("Threshold", 0.4)
    visit.press("Copy link")
    link = f"{home}voila/render/week%202/Costly%20defaults.json?threshold=0.4"
    expect(visit.page.get_by_role("textbox", name="Link")).to_have_value(link)
    expect(visit.open(link).figure("Threshold")).to_have_text("0.4")


def test_data_files_are_neither_listed_nor_served(visit, home):
    for route in ("render", "files", "api/contents"):
        for path in ("", "marks.csv", "marks.json", ".ipynb_checkpoints/odds.ipynb"):
            answer = visit.page.request.get(f"{home}voila/{route}/week%202/{path}")
            assert answer.status in (403, 404), (route, path)


def test_text_and_pictures_do_not_wait_for_a_later_cell(visit, served, home):
    server, folder = served
    write_notebook(
        folder / "slow.ipynb",
        "import creditlab as cl\ndisplay(cl.ThresholdExplorer())\nprint('after the widget')",
        "import os, time\nwhile not os.path.exists('go'): time.sleep(0.05)",
        # On a busy server an output can come later than the four seconds that nbclient allows.
        "get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))\n"
        "os.environ['CREDITLAB_DATA_DIR']",
        "1 / 0",
        prose="Closing words",
    )
    page = visit.page
    page.goto(f"{home}voila/render/slow.ipynb")
    page.locator(driver.CHART).first.wait_for()
    for words in ("Closing words", "after the widget"):
        expect(page.get_by_text(words, exact=True)).to_be_visible()
    slider = page.locator(".cl-slider input[type=range]").first
    expect(slider).to_have_css("cursor", "progress")
    expect(page.locator("#cl-status")).to_have_text("Computing step 2 of 5…")

    (folder / "go").touch()
    expect(page.get_by_text(str(server.home / "relative"))).to_be_visible()
    expect(page.locator("#cl-status")).to_contain_text("stopped before its end")
    expect(slider).not_to_have_css("cursor", "progress")
    assert "ZeroDivisionError" in server.log.read_text()
    assert "ZeroDivisionError" not in page.content()
    with visit.expect_change():
        slider.press("PageUp")
