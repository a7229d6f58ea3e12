"""What the benchmarks in a browser share: the baseline's server, and a stopwatch for a page."""

import statistics
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeoutError

from creditlab.server._pages import pages
from tests.browser import driver
from tests.browser.lab import write_notebook

HERE = Path(__file__).parent
BASELINE_CHART = ".jp-RenderedImage img"
PICTURE = f"svg.marks, {BASELINE_CHART}"
LOADS = 3

# Notes, by the page's own clock, when each thing first appears.
_STOPWATCH = f"""window.seen = {{}};
setInterval(() => {{
    const now = performance.now() / 1000;
    if (document.querySelector({PICTURE!r})) seen.picture ??= now;
    if (document.querySelector("h1")) seen.text ??= now;
    if (document.querySelector("body[data-voila]:not(.cl-computing)")) seen.ready ??= now;
}}, 20);"""


@contextmanager
def baseline_server():
    """Stock Voila with `baseline.py`. Gives the server and the page's address."""
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "baseline.ipynb"), (HERE / "baseline.py").read_text())
        with driver.stock_voila(folder) as server:
            yield server, f"{server.url}/voila/render/baseline.ipynb"


def address(server, page, base_url="/"):
    return f"{server.url}{base_url}voila/render/{page.path}"


def wait_until_quiet(server):
    """Let the server finish warming up or tidying, so that a page is not timed against that."""

    def seconds_used():
        return sum(driver.cpu_seconds(each) for each in server.processes())

    deadline, before = time.monotonic() + 60, -1
    while abs((now := seconds_used()) - before) > 0.03 and time.monotonic() < deadline:
        before = now
        time.sleep(0.4)


def timed_visit(browser):
    visit = driver.Visit(browser, guarded=False)
    visit.page.add_init_script(_STOPWATCH)
    return visit


def load(visit, url):
    """Seconds from the request to the page's `text`, its first `picture`, and its being `ready`."""
    # Now and then the baseline hangs as it loads. Only the loads that succeed count for it.
    for _ in range(3 if url.endswith("baseline.ipynb") else 0):
        with suppress(BrowserTimeoutError):
            return _load(visit, url, seconds=15)
    return _load(visit, url, seconds=90)


def _load(visit, url, seconds):
    has_no_picture = any(page.path in url for page in pages("reference"))
    finished = f"window.seen?.ready && seen.{'text' if has_no_picture else 'picture'} && seen"
    visit.page.goto(url, wait_until="commit")
    return visit.page.wait_for_function(finished, polling=100, timeout=seconds * 1000).json_value()


def usual_load(visit, server, url, loads=LOADS):
    """The median of some visits, each to a server that has come to rest."""
    runs = []
    for _ in range(loads):
        visit.leave()
        wait_until_quiet(server)
        runs.append(load(visit, url))
    return {
        name: statistics.median(run[name] for run in runs)
        for name in set.intersection(*map(set, runs))
    }


def baseline_loads(browser):
    """Seconds to the baseline's chart: on the very first visit, usually, and on a reload."""
    with baseline_server() as (server, url):
        visit = timed_visit(browser)
        first = load(visit, url)["picture"]
        usual = usual_load(visit, server, url)["picture"]
        reloaded = statistics.median(load(visit, url)["picture"] for _ in range(LOADS))
        visit.close()
    return first, usual, reloaded


def against(what, seconds, baseline, times=1, note=""):
    goal = "no slower than the baseline" if times == 1 else f"within {times} times the baseline"
    ratio = f"{seconds / baseline:.2f} of the baseline's {baseline:.2f} s"
    note = "; ".join(filter(None, [ratio, note]))
    return {
        "what": what,
        "seconds": seconds,
        "note": note,
        "goal": goal,
        "met": seconds <= times * baseline,
    }
