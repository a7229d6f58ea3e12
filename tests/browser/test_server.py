"""The `creditlab` command as a process: its port, its home page and its kernels."""

import signal
import socket
import sys
import urllib.request

import psutil
from playwright.sync_api import expect

from creditlab._shared.resources import MATERIAL
from creditlab.server._pages import pages
from creditlab.server._serve import _warn_if_public
from tests.browser import driver
from tests.browser.driver import has_ended, wait_until

APP = "/voila/render/widgets/threshold.ipynb"


def test_a_busy_port_is_passed_over_and_ctrl_c_leaves_no_process():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = taken.getsockname()[1]
        with driver.creditlab(port=busy) as server:
            port = int(server.url.rpartition(":")[2])
            assert port != busy
            sockets = psutil.Process(server.process.pid).net_connections()
            assert {s.laddr[:2] for s in sockets if s.status == "LISTEN"} == {("127.0.0.1", port)}
            assert APP.encode() in urllib.request.urlopen(server.url).read()
            urllib.request.urlopen(server.url + APP).read()
            wait_until(server.kernels)
            started = server.processes()
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(60) == 0
            wait_until(lambda: all(map(has_ended, started)))
            assert "Traceback" not in server.log.read_text()
            assert "Warning" not in server.log.read_text()


def test_an_address_beyond_loopback_gets_a_warning(capsys):
    _warn_if_public("127.0.0.1")
    assert capsys.readouterr().err == ""
    _warn_if_public("0.0.0.0")
    assert "no log-in" in capsys.readouterr().err


def test_an_abandoned_kernel_ends_and_a_killed_server_leaves_no_process():
    serve = f"serve('127.0.0.1', {driver.free_port()}, False, idle_seconds=8)"
    command = [sys.executable, "-c", f"from creditlab.server import serve; {serve}"]
    with driver.Server(command) as server:
        urllib.request.urlopen(server.url + APP).read()
        (kernel,) = wait_until(server.kernels).values()
        wait_until(lambda: has_ended(kernel))

        urllib.request.urlopen(server.url + APP).read()
        wait_until(server.kernels)
        started = server.processes()
        server.process.kill()
        wait_until(lambda: all(map(has_ended, started)))


def test_the_home_page_leads_to_an_app_and_leaving_ends_its_kernel(visit, server):
    visit.open(server.url, ready=".cl-card")
    expect(visit.page.locator(".cl-card")).to_have_count(len(pages()))
    visit.page.get_by_role("link", name=pages("app")[0].title).click()
    visit.headline.wait_for()
    kernel = driver.kernel_of(visit, server)
    visit.page.get_by_role("link", name="creditlab").click()
    expect(visit.page).to_have_url(f"{server.url}/")
    wait_until(lambda: has_ended(kernel))


def test_a_page_says_when_its_kernel_is_gone(first_visit, server):
    visit = first_visit
    visit.page.clock.install()
    status = visit.open(server.url + APP).page.locator("#cl-status")
    expect(status).to_be_empty()
    kernel = visit.kernel_id
    visit.page.evaluate("dispatchEvent(new Event('pagehide'))")
    wait_until(lambda: visit.page.request.get(f"{server.url}/api/kernels/{kernel}").status == 404)
    visit.page.clock.fast_forward(16_000)
    expect(status).to_contain_text("Disconnected")


def test_a_page_that_never_gets_its_scripts_reloads_itself(first_visit, server):
    page = first_visit.page
    page.clock.install()
    page.route("**/voila.js*", lambda route: route.fulfill(body=""), times=1)
    page.goto(server.url + APP)
    expect(page.locator("#cl-status")).to_have_text("Starting…")
    page.clock.fast_forward(91_000)
    page.locator(driver.CHART).first.wait_for()


def test_a_browser_that_stalls_for_seconds_still_draws(first_visit, server):
    visit = first_visit
    visit.page.add_init_script(
        """const create = URL.createObjectURL;
        URL.createObjectURL = (blob) => {
            URL.createObjectURL = create;
            for (const start = Date.now(); Date.now() - start < 3000; );
            return create(blob);
        };"""
    )
    visit.open(server.url + APP)
    expect(visit.page.locator(driver.CHART)).to_have_count(4)


def test_a_missing_page_asks_no_outside_host(visit, server):
    visit.open(f"{server.url}/voila/render/widgets/nothing.ipynb", ready="text=Back to the home")
    assert "404" in visit.page.locator("body").inner_text()


def test_an_app_also_works_under_voila_alone(visit):
    with driver.stock_voila(MATERIAL) as server:
        visit.open(server.url + APP)
        expect(visit.page.locator("#cl-status")).to_be_empty()
        with visit.expect_change():
            visit.type("Threshold", 0.4)


def test_a_request_beyond_loopback_would_be_noticed(browser, server):
    visit = driver.Visit(browser).open(server.url, ready=".cl-card")
    visit.page.route("http://outside.invalid/", lambda route: route.abort())
    assert (
        visit.page.evaluate("fetch('http://outside.invalid/').then(() => true, () => false)")
        is False
    )
    assert visit.outside == ["outside.invalid"]
    visit.close()
