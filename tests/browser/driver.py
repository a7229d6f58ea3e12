"""Starts servers on loopback and drives their pages in Chromium, for tests and benchmarks."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000
CHART = "svg.marks"
TOKEN = "test-token"
PROJECTOR = {"width": 1366, "height": 768}

expect.set_options(timeout=30_000)


def find_chromium():
    names = (os.environ.get("CREDITLAB_CHROMIUM", ""), "chromium", "chromium-browser")
    return next(filter(None, map(shutil.which, (*names, "google-chrome"))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(),
            args=[
                "--disable-quic",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                # Chromium would draw its own toolbar as a web page, for a second in each window.
                "--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup",
            ],
        )
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def cpu_seconds(process):
    try:
        return sum(process.cpu_times()[:2])
    except psutil.NoSuchProcess:
        return 0


class Server:
    """A command that prints a loopback address, stopped by Ctrl-C on leaving the block."""

    def __init__(self, command, env=None, cwd=None, url=None, **popen):
        self.home = Path(tempfile.mkdtemp(prefix="creditlab-server-"))
        self.log, self.url = self.home / "log", url
        # Where Jupyter keeps its kernels' files. The server of binder/check has its own place.
        self.runtime_folder = Path(os.environ.get("CREDITLAB_TEST_RUNTIME", self.home))
        private = {
            "CREDITLAB_CACHE_DIR": str(self.home / "cache"),
            "CREDITLAB_DATA_URL": (self.home / "no-mirror").as_uri(),
            "JUPYTER_CONFIG_DIR": str(self.home / "config"),
            "JUPYTER_DATA_DIR": str(self.home / "data"),
            "JUPYTER_TOKEN": TOKEN,
            "PYTHONDONTWRITEBYTECODE": "",  # an installed package is compiled only once
            "TMPDIR": str(self.home),
        }
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [str(part) for part in command],
                env={**os.environ, **private, **(env or {})},
                cwd=cwd or self.home,
                stdout=log,
                stderr=log,
                # A background shell job ignores Ctrl-C, and its children would inherit that.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
                **popen,
            )

    def __enter__(self):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while time.monotonic() < deadline and self.process.poll() is None:
            if found := re.search(r"http://127\.0\.0\.1:\d+", self.log.read_text()):
                self.url = self.url or found.group()
                if self._answers():
                    return self
            time.sleep(0.1)
        output = self.log.read_text()
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{output}")

    def _answers(self):
        try:
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(self.url, timeout=30)
        except urllib.error.HTTPError:
            pass
        except OSError:
            return False
        return True

    def processes(self):
        """All that the server has started, directly or not."""
        return psutil.Process(self.process.pid).children(recursive=True)

    def kernels(self):
        """Each running kernel's process by its id. A kernel is known by the port it listens on."""
        ids = {}
        for file in self.runtime_folder.glob("**/kernel-*.json"):
            with suppress(OSError, ValueError):  # it is being written or removed
                ids[json.loads(file.read_text())["shell_port"]] = file.stem.removeprefix("kernel-")
        found = {}
        for process in self.processes():
            with suppress(psutil.Error):  # it has just ended
                ports = [s.laddr.port for s in process.net_connections() if s.status == "LISTEN"]
                found |= {ids[port]: process for port in ports if port in ids}
        return found

    def megabytes(self):
        """The memory of the server and all its processes, with shared pages counted once."""
        total = 0
        for process in [psutil.Process(self.process.pid), *self.processes()]:
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
        return total / 1e6

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(60)
        except subprocess.TimeoutExpired:
            self.process.kill()
        shutil.rmtree(self.home, ignore_errors=True)


def creditlab(*arguments, python=sys.executable, port=None, **options):
    flags = ["--no-browser", "--port", port or free_port()]
    return Server([python, "-m", "creditlab", *arguments, *flags], **options)


def stock_voila(folder, **options):
    flags = ["--no-browser", f"--port={free_port()}", "--Voila.ip=127.0.0.1"]
    return Server([sys.executable, "-m", "voila", folder, *flags], **options)


def jupyter(command, **options):
    """A Jupyter server as Binder runs it, under /user/x/ and with a token."""
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={free_port()}"]
    return Server([*command, *flags, "--ServerApp.base_url=/user/x/"], **options)


def kernel_of(visit, server):
    """The process behind a Voila page."""
    return server.kernels()[visit.kernel_id]


def count_widgets(visit):
    """How many widgets the kernel behind a Voila page holds, by asking it for its open comms."""
    return visit.page.evaluate(
        """async () => {
            const id = JSON.parse(document.getElementById("jupyter-config-data").text).kernelId;
            const socket = new WebSocket(`ws://${location.host}/api/kernels/${id}/channels`);
            await new Promise((resolve) => (socket.onopen = resolve));
            const msg_id = `${Math.random()}`;
            const header = { msg_id, msg_type: "comm_info_request", version: "5.3" };
            const empty = { parent_header: {}, metadata: {}, content: {} };
            socket.send(JSON.stringify({ header, channel: "shell", ...empty }));
            return new Promise((resolve) => {
                socket.onmessage = ({ data }) => {
                    const { comms } = JSON.parse(data).content;
                    if (comms) resolve(Object.keys(comms).length), socket.close();
                };
            });
        }"""
    )


class Visit:
    """A tab in a new profile. It records script errors and requests beyond loopback."""

    def __init__(self, browser, guarded=True):
        self.context = browser.new_context(viewport=PROJECTOR)
        self.context.set_default_timeout(PATIENCE_MS)
        self.outside, self.script_errors = [], []
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        if guarded:  # hearing of each request takes time, which a benchmark should not count
            self.context.on("request", self._note)

    def _note(self, request):
        if re.match(r"https?://(?!127\.0\.0\.1[:/])", request.url):
            self.outside.append(urlsplit(request.url).netloc)

    def open(self, url, ready=f"{CHART}:visible"):
        self.page.goto(url, timeout=3 * PATIENCE_MS)
        self.page.locator(ready).first.wait_for()
        return self.computed()

    def computed(self):
        """Wait until every cell of the page has run."""
        self.page.locator("body:not(.cl-computing)").wait_for(state="attached")
        return self

    def has_reloaded(self):
        return self.page.evaluate("performance.getEntriesByType('navigation')[0].type") == "reload"

    def leave(self):
        self.page.goto("about:blank")  # lets Voila shut the kernel down

    def close(self):
        self.leave()
        self.context.close()

    @property
    def kernel_id(self):
        return json.loads(self.page.locator("#jupyter-config-data").text_content())["kernelId"]

    @property
    def headline(self):
        return self.page.locator(".cl-headline").first

    @property
    def error(self):
        return self.page.locator(".cl-message-error:visible").first

    def figure(self, label):
        """The value of the headline number with this label."""
        card = self.page.locator(".cl-figure", has=self.page.get_by_text(label, exact=True))
        return card.locator(".cl-figure-value").first

    def control(self, label):
        return self.page.locator(".cl-control:visible").filter(
            has=self.page.locator("label", has_text=label)
        ).first  # fmt: skip

    def choose(self, label, option):
        """Pick the first option that contains `option` in the dropdown with this label."""
        menu = self.control(label).locator("select")
        match = menu.locator("option", has_text=re.compile(re.escape(option).replace("\\ ", r"\s")))
        menu.select_option(index=match.first.evaluate("option => option.index"))

    def slide(self, label, fraction):
        """Click the slider's track at this fraction of its length."""
        track = self.control(label).locator("input[type=range]")
        box = track.bounding_box()
        x = min(max(box["width"] * fraction, 1), box["width"] - 1)
        track.click(position={"x": x, "y": box["height"] / 2}, force=True)

    def type(self, label, value):
        """Type into a number box, or into the box beside a slider."""
        box = self.control(label).locator("input").first
        box.fill(str(value))
        box.press("Enter")

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()

    def upload(self, path, slot=0):
        self.page.locator("input[type=file]").nth(slot).set_input_files(path)

    def download(self, label):
        with self.page.expect_download() as download:
            self.press(label)
        return Path(download.value.path()).read_bytes()

    def charts(self):
        """The drawing of every visible chart, as markup."""
        return self.page.locator(f"{CHART}:visible").evaluate_all(
            "all => all.map(s => s.innerHTML)"
        )

    @contextmanager
    def expect_change(self):
        """What is done in the block must change the headline and a chart."""
        headline, charts = self.headline.text_content(), self.charts()
        yield
        expect(self.headline).not_to_have_text(headline)
        deadline = time.monotonic() + 30
        while self.charts() == charts:
            assert time.monotonic() < deadline, "the headline changed, but no chart did"
            self.page.wait_for_timeout(50)

    def scrolls_sideways(self):
        return self.page.evaluate(
            """[document.documentElement, ...document.querySelectorAll('.jp-OutputArea-output')]
            .some(box => box.scrollWidth > box.clientWidth + 1)"""
        )
