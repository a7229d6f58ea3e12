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


@pytest.fixture(scope="session")
def course(browser, tmp_path_factory):
    """`creditlab lab`, and the folder with its copy of the course."""
    folder = tmp_path_factory.mktemp("course")
    with driver.creditlab("lab", folder) as server:
        yield server, folder


@pytest.fixture(scope="session")
def tab(browser):
    """Tests share one tab, since loading Jupyter's scripts into a new one takes most of a visit."""
    return driver.Visit(browser)


@pytest.fixture
def visit(tab):
    tab.context.clear_cookies()
    tab.page.set_viewport_size(driver.PROJECTOR)
    yield from checked(tab)


@pytest.fixture
def first_visit(browser):
    """A tab in a profile of its own, for a test that changes its clock, scripts or routes."""
    visit = driver.Visit(browser)
    yield from checked(visit)
    visit.close()


def checked(visit):
    """The tab must end with no outside request, script error or traceback."""
    visit.outside.clear()
    visit.script_errors.clear()
    yield visit
    shown = visit.page.locator("body").inner_text()
    script_errors = list(visit.script_errors)  # leaving a page cancels its pending messages, loudly
    visit.page.evaluate("location.origin === 'null' || localStorage.clear()")
    visit.leave()
    assert visit.outside == []
    assert script_errors == []
    assert "Traceback" not in shown
    assert "unexpected problem" not in shown
