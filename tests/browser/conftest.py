import pytest

from tests.browser import driver


@pytest.fixture(scope="session")
def browser():
    if not driver.find_chromium():
        pytest.skip("no browser: put chromium on PATH, or name it in CREDITLAB_CHROMIUM")
    with driver.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    """`creditlab` with nothing downloaded."""
    with driver.creditlab() as server:
        yield server


@pytest.fixture(scope="session")
def server_with_data(browser, real_data):
    with driver.creditlab(env={"CREDITLAB_DATA_DIR": str(real_data / "catalog")}) as server:
        yield server


@pytest.fixture
def visit(browser):
    """A tab that must end with no outside request, script error or traceback."""
    visit = driver.Visit(browser)
    yield visit
    shown = visit.page.locator("body").inner_text()
    script_errors = list(visit.script_errors)  # leaving a page cancels its pending messages, loudly
    visit.close()
    assert visit.outside == []
    assert script_errors == []
    assert "Traceback" not in shown
    assert "unexpected problem" not in shown
