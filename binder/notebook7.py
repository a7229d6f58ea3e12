"""A test that `binder/check` runs, since Binder's base packages bring Notebook 7."""

import os
import shlex

from tests.browser import driver


def test_an_explorer_follows_a_slider_in_notebook_7():
    command = shlex.split(os.environ["CREDITLAB_TEST_JUPYTER"].replace("-lab", "-notebook"))
    with driver.chromium() as browser, driver.jupyter(command) as server:
        address = f"{server.url}/user/x/notebooks/widgets/threshold.ipynb?token={driver.TOKEN}"
        # The indicator also says "idle" before there is a kernel, when a cell would not run.
        visit = driver.Visit(browser).open(
            address, ready=".jp-Toolbar-kernelName >> text=ipykernel"
        )
        visit.page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
        visit.page.locator(".jp-CodeCell .cm-content").first.press("Control+Enter")
        visit.page.locator(driver.CHART).first.wait_for()
        with visit.expect_change():
            visit.page.locator(".cl-slider input[type=range]").first.press("PageUp")
        assert not visit.scrolls_sideways()
