"""From a link to an app's first chart, beside `baseline.py` under stock Voila in the same run."""

import statistics
import sys
import tempfile
import time
from contextlib import contextmanager

from benchmarks.pages import (
    LOADS,
    address,
    against,
    baseline_loads,
    baseline_server,
    load,
    timed_visit,
    usual_load,
    wait_until_quiet,
)
from creditlab.server._pages import pages
from tests.browser import driver


@contextmanager
def our_server(app):
    with driver.creditlab() as server:
        yield server, address(server, app)


def start_and_visit(browser, serving):
    """Seconds to the chart from the command, and from a request made as soon as it is answered."""
    visit, start = timed_visit(browser), time.time()
    with serving as (_, url):
        seconds = load(visit, url)["picture"]
        requested = visit.page.evaluate("performance.timeOrigin") / 1000
        visit.close()
    return requested - start + seconds, seconds


def from_the_command(browser, app):
    runs = [
        (*start_and_visit(browser, baseline_server()), *start_and_visit(browser, our_server(app)))
        for _ in range(LOADS)
    ]
    baseline, baseline_part, ours, our_part = map(statistics.median, zip(*runs, strict=True))
    note = f"{our_part:.2f} s of it after the request, against {baseline_part:.2f} s"
    return against(f"{app.title}: from the command", ours, baseline, note=note)


def measure():
    apps = pages("app")
    with driver.chromium() as browser:
        first, usual, reloaded = baseline_loads(browser)
        for app in apps:
            yield from_the_command(browser, app)
        with driver.creditlab() as server:
            visit = timed_visit(browser)
            load(visit, address(server, apps[0]))  # fills the browser's cache
            for app in apps:
                url = address(server, app)
                wait_until_quiet(server)
                newcomer = timed_visit(browser)
                seconds = load(newcomer, url)["picture"]
                yield against(f"{app.title}: first visit, with an empty cache", seconds, first)
                newcomer.close()
                seconds = usual_load(visit, server, url)["picture"]
                yield against(f"{app.title}: a later visit", seconds, usual)
                seconds = statistics.median(load(visit, url)["picture"] for _ in range(LOADS))
                yield against(f"{app.title}: reloaded at once", seconds, reloaded)
            visit.close()

        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "jupyterlab", folder, "--Creditlab.warm_at_start=True"]
            with driver.jupyter(command) as server:
                visit = timed_visit(browser)
                load(visit, f"{address(server, apps[0], '/user/x/')}?token={driver.TOKEN}")
                for app in apps:
                    seconds = usual_load(visit, server, address(server, app, "/user/x/"))["picture"]
                    yield against(f"{app.title}: through a Jupyter server", seconds, usual)
                visit.close()
