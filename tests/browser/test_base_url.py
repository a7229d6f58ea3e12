"""The way Binder and JupyterHub serve the course: a Jupyter server, a base URL and a token."""

import os
import shlex
import sys
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from creditlab.server._pages import pages
from tests.browser import driver
from tests.browser.looks import assert_whole_lesson

HOME = "/user/x/voila/render/widgets/home.ipynb"


@pytest.fixture(scope="module")
def binder(browser, tmp_path_factory, request):
    folder = tmp_path_factory.mktemp("binder")  # it is empty, as a new student's is on a hub
    # binder/check names its own server here, with the pinned versions and another user.
    given = os.environ.get("CREDITLAB_TEST_JUPYTER")
    command = shlex.split(given) if given else [sys.executable, "-m", "jupyterlab", folder]
    env = {}
    with suppress(pytest.skip.Exception):  # A lesson must also be whole without the real data.
        env["CREDITLAB_DATA_DIR"] = str(request.getfixturevalue("real_data") / "catalog")
    with driver.jupyter(command, env=env) as server:
        yield server


def test_the_home_page_and_its_links_work_under_a_base_url(visit, binder):
    assert "login" in visit.page.request.get(binder.url + HOME).url
    visit.open(f"{binder.url}{HOME}?token={driver.TOKEN}", ready=".cl-card")
    links = visit.page.locator(".cl-card").evaluate_all("cards => cards.map(card => card.href)")
    assert links == [f"{binder.url}/user/x/voila/render/{page.path}" for page in pages()]

    visit.page.get_by_role("link", name="ROC and threshold").click()
    visit.page.locator(driver.CHART).first.wait_for()
    with visit.expect_change():
        visit.type("Threshold", 0.3)
    visit.press("Copy link")
    link = f"{binder.url}/user/x/voila/render/widgets/threshold.ipynb?threshold=0.3"
    expect(visit.page.get_by_role("textbox", name="Link")).to_have_value(link)
    visit.page.get_by_role("link", name="creditlab").click()
    expect(visit.page).to_have_url(binder.url + HOME)


@pytest.mark.tour
def test_every_page_is_whole_leaves_no_kernel_and_stays_under_a_gigabyte(visit, binder):
    visit.open(f"{binder.url}{HOME}?token={driver.TOKEN}", ready=".cl-card")
    megabytes = []
    for page in pages():
        visit.open(f"{binder.url}/user/x/voila/render/{page.path}", ready="#rendered_cells")
        expect(visit.page.locator("#cl-status"), page.path).to_be_empty()
        assert visit.kernel_id in binder.kernels()
        megabytes.append(binder.megabytes())
        if page.kind in ("lesson", "replication"):
            assert_whole_lesson(visit, page.path)
    visit.open(binder.url + HOME, ready=".cl-card")
    driver.wait_until(lambda: not binder.kernels())
    assert max(megabytes) < 1000
