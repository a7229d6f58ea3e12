"""From a slider's move to the repaint, beside `baseline.py` under stock Voila in the same run."""

import re
import statistics
import time

from benchmarks.pages import HERE, address, baseline_server, load, timed_visit, wait_until_quiet
from creditlab.server._pages import pages
from tests.browser import driver

ROUNDS, MOVES_A_ROUND, TIMES_FASTER = 6, 5, 5


def open_slider(visit, server, url):
    load(visit, url)
    if url.endswith("logit.ipynb"):  # its opening view has no slider
        visit.press("What-if firm")
        visit.page.locator(".cl-slider:visible").first.wait_for()
    wait_until_quiet(server)
    visit.page.evaluate((HERE / "probe.js").read_text())
    visit.page.evaluate("probe.watch()")


def time_moves(*visits):
    """Each page's median. The pages take turns, so that a busy spell of the machine slows all."""
    times = {visit: [] for visit in visits}
    for first in range(0, ROUNDS * MOVES_A_ROUND, MOVES_A_ROUND):
        for visit in visits:
            for other in visits:
                other.page.evaluate("on => probe.watch(on)", other is visit)
            for move in range(first, first + MOVES_A_ROUND):
                fraction = 0.2 + 0.6 * (move * 0.382 % 1)
                times[visit].append(visit.page.evaluate("f => probe.timeMove(f)", fraction))
    return [statistics.median(each) / 1000 for each in times.values()]


def on_screen(visit):
    # The ARIA role of a mark and the order of an axis's ticks in the markup depend on a chart's
    # history, and say nothing of what is drawn.
    drawings = [re.sub(r' role="[^"]*"', "", chart) for chart in visit.charts()]
    return visit.headline.text_content(), [sorted(each.split("<")) for each in drawings]


def drag(visit):
    """Drag for two seconds. Returns the repaints meanwhile, the lag, and if it ended right."""
    page = visit.page
    slider = page.evaluate_handle("probe.slider()").as_element()
    box = slider.bounding_box()

    def point_at(fraction):
        page.mouse.move(box["x"] + box["width"] * fraction, box["y"] + box["height"] / 2)

    point_at(0.2)
    page.mouse.down()
    before, start = page.evaluate("probe.state.paints.length"), time.monotonic()
    while (elapsed := time.monotonic() - start) < 2:
        point_at(0.2 + 0.3 * elapsed)
    page.mouse.up()
    released, after = page.evaluate("[performance.now(), probe.state.paints.length]")
    lag = max(page.evaluate("probe.settled()") - released, 0) / 1000
    ended_on = on_screen(visit)
    for key in ("PageDown", "PageUp"):  # away, and back to the last value at leisure
        slider.press(key)
        page.wait_for_timeout(700)
    return after - before, lag, on_screen(visit) == ended_on


def measure():
    with (
        driver.chromium() as browser,
        baseline_server() as baseline_page,
        driver.creditlab() as server,
    ):
        plain, visit = timed_visit(browser), timed_visit(browser)
        for app in pages("app"):
            open_slider(plain, *baseline_page)
            open_slider(visit, server, address(server, app))
            baseline, move = time_moves(plain, visit)
            blank = visit.page.evaluate("probe.state.blankFrames")
            ratio = (
                f"{baseline / move:.1f} times faster than the baseline's {baseline * 1000:.0f} ms"
            )
            yield {
                "what": f"{app.title}: slider to repaint",
                "seconds": move,
                "note": f"{ratio}; {blank} blank frames",
                "goal": f"{TIMES_FASTER} times faster, none blank",
                "met": baseline / move >= TIMES_FASTER and blank == 0,
            }
            repaints, lag, ended_right = drag(visit)
            ending = f"ends {'on' if ended_right else 'off'} the last value"
            yield {
                "what": f"{app.title}: a two-second drag",
                "note": f"{repaints} repaints; {ending} {lag * 1000:.0f} ms later",
                "goal": "live, no backlog",
                "met": repaints >= 10 and lag < 0.25 and ended_right,
            }
