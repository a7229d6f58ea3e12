"""Thirty visitors have the apps open at once, each in a browser context of their own."""

import statistics
import time

import numpy as np
from playwright.sync_api import expect

from benchmarks.apps import APPS, wait_until_quiet
from tests.browser import driver

VISITORS = 30
LOADING = 3  # pages at a time: here, unlike in a class, the browsers share the server's cores


def own_prices(seat):
    prices = 50 * np.exp(np.random.default_rng(seat).normal(0, 0.02, 300).cumsum())
    days = np.busday_offset("2024-01-01", np.arange(300))
    rows = "".join(f"{day},{price:.2f}\n" for day, price in zip(days, prices, strict=True))
    content = f"Date,Close\n{rows}".encode()
    return {"name": f"seat-{seat}.csv", "mimeType": "text/csv", "buffer": content}


def measure():
    names = [list(APPS)[seat % len(APPS)] for seat in range(VISITORS)]
    with driver.chromium() as browser, driver.creditlab() as server:
        visits = [driver.Visit(browser, guarded=False) for _ in names]
        wait_until_quiet()
        start = time.monotonic()
        for seat, (visit, name) in enumerate(zip(visits, names, strict=True)):
            visit.page.goto(f"{server.url}/voila/render/widgets/{name}.ipynb", wait_until="commit")
            if seat >= LOADING - 1:
                visits[seat - LOADING + 1].page.locator(driver.CHART).first.wait_for()
        for visit in visits:
            visit.page.locator(driver.CHART).first.wait_for()
        arrival = "performance.getEntriesByType('navigation')[0].type"
        reloads = sum(visit.page.evaluate(arrival) == "reload" for visit in visits)
        yield {
            "what": "until the last visitor sees a chart",
            "size": f"{VISITORS} visitors",
            "seconds": time.monotonic() - start,
            "note": f"{reloads} pages reloaded themselves; all browsers share the same cores",
        }

        kernels = [driver.kernel_of(visit, server) for visit in visits]
        for app in APPS:
            seats = [k.memory_full_info() for k, n in zip(kernels, names, strict=True) if n == app]
            resident = max(seat.rss for seat in seats) / 1e6
            share = statistics.mean(seat.pss for seat in seats) / 1e6
            yield {
                "what": f"{app}: memory a seat",
                "size": f"{len(seats)} seats",
                "note": f"{share:.0f} MB; {resident:.0f} MB with shared libraries counted in full",
                "goal": "under 300 MB",
                "met": share < 300,
            }

        headlines = [visit.headline.text_content() for visit in visits]
        uploaders = [seat for seat, name in enumerate(names) if name == "distance"][::2]
        for seat in uploaders:
            visits[seat].upload(own_prices(seat))
            expect(visits[seat].headline).to_contain_text("your data", timeout=120_000)
        leaks = 0
        for seat, visit in enumerate(visits):
            page = visit.page.content()
            leaks += sum(f"seat-{other}.csv" in page for other in uploaders if other != seat)
            leaks += seat not in uploaders and visit.headline.text_content() != headlines[seat]
        distinct = len({kernel.pid for kernel in kernels})
        yield {
            "what": "visitors kept apart",
            "size": f"{len(uploaders)} uploads",
            "note": f"{distinct} kernels; {leaks} signs of another visitor",
            "goal": "none",
            "met": leaks == 0 and distinct == VISITORS,
        }
