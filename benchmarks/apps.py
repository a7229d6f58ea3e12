"""Each app in Chromium, beside `baseline.py` under stock Voila, in the same run."""

import re
import statistics
import tempfile
import time
from pathlib import Path

import psutil

from tests.browser import driver
from tests.browser.lab import write_notebook

HERE = Path(__file__).parent
# The view to open first, where the opening one has no slider.
APPS = {"logit": "What-if firm", "threshold": None, "distance": None, "stress": None}
BASELINE_CHART = ".jp-RenderedImage img"
LOADS, MOVES, MANY_MOVES = 3, 30, 1000


def wait_until_quiet():
    """Let kernels finish warming, so that neither side is timed against the other's work."""
    calm, deadline = 0, time.monotonic() + 90
    while calm < 4 and time.monotonic() < deadline:
        calm = calm + 1 if psutil.cpu_percent(1) < 25 else 0


def time_loads(visit, url, chart):
    seconds = []
    for _ in range(LOADS + 1):
        visit.page.goto("about:blank")
        wait_until_quiet()
        visit.page.goto(url, wait_until="commit")
        drawn = f"document.querySelector({chart!r}) && performance.now()"
        seconds.append(visit.page.wait_for_function(drawn).json_value() / 1000)
    first_text = visit.page.evaluate(
        "performance.getEntriesByName('first-contentful-paint')[0].startTime / 1000"
    )
    return statistics.median(seconds[1:]), first_text  # the first load fills the browser's cache


def time_moves(page):
    wait_until_quiet()
    page.evaluate((HERE / "probe.js").read_text())
    page.evaluate("probe.watch()")
    fractions = [0.2 + 0.6 * (move * 0.382 % 1) for move in range(MOVES)]
    milliseconds = [page.evaluate("f => probe.timeMove(f)", fraction) for fraction in fractions]
    return statistics.median(milliseconds) / 1000, page.evaluate("probe.state.blankFrames")


def on_screen(visit):
    # Vega's ARIA role for a mark depends on its history, and says nothing of what is drawn.
    drawings = [re.sub(r' role="[^"]*"', "", chart) for chart in visit.charts()]
    return visit.headline.text_content(), drawings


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


def growth(visit, server):
    """Kernel memory in MB before and after many moves, and the widgets opened by them."""
    kernel = driver.kernel_of(visit, server)
    visit.page.evaluate("probe.moveMany(100)")
    before = kernel.memory_info().rss / 1e6, driver.count_widgets(visit)
    visit.page.evaluate(f"probe.moveMany({MANY_MOVES})")
    return before, (kernel.memory_info().rss / 1e6, driver.count_widgets(visit))


def measure_app(browser, server, name, baseline_load, baseline_move):
    visit = driver.Visit(browser, guarded=False)
    load, text = time_loads(visit, f"{server.url}/voila/render/widgets/{name}.ipynb", driver.CHART)
    yield {
        "what": f"{name}: link to first chart",
        "seconds": load,
        "note": f"first text after {text:.2f} s",
        "goal": "no slower than the baseline",
        "met": load <= baseline_load,
    }
    if APPS[name]:
        visit.press(APPS[name])
    move, blank = time_moves(visit.page)
    yield {
        "what": f"{name}: slider to repaint",
        "seconds": move,
        "note": f"{baseline_move / move:.1f} times faster; {blank} blank frames",
        "goal": "3 times faster, none blank",
        "met": baseline_move / move >= 3 and blank == 0,
    }
    repaints, lag, ended_right = drag(visit)
    ending = "on" if ended_right else "off"
    yield {
        "what": f"{name}: a two-second drag",
        "note": f"{repaints} repaints; ends {ending} the last value {lag * 1000:.0f} ms later",
        "goal": "live, no backlog",
        "met": repaints >= 10 and lag < 0.25 and ended_right,
    }
    (memory, widgets), (memory_after, widgets_after) = growth(visit, server)
    yield {
        "what": f"{name}: {MANY_MOVES:,} moves",
        "note": f"{memory:.0f} → {memory_after:.0f} MB; {widgets} → {widgets_after} widgets",
        "goal": "flat (within 2%)",
        "met": memory_after < 1.02 * memory and widgets_after == widgets,
    }
    visit.close()


def measure():
    with driver.chromium() as browser, tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "baseline.ipynb"), (HERE / "baseline.py").read_text())
        with driver.stock_voila(folder) as server:
            visit = driver.Visit(browser, guarded=False)
            load, _ = time_loads(visit, f"{server.url}/voila/render/baseline.ipynb", BASELINE_CHART)
            move, blank = time_moves(visit.page)
            visit.close()
        yield {"what": "baseline: link to first chart", "seconds": load}
        yield {
            "what": "baseline: slider to repaint",
            "seconds": move,
            "note": f"{blank} blank frames",
        }
        with driver.creditlab() as server:
            for name in APPS:
                yield from measure_app(browser, server, name, load, move)
