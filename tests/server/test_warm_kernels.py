"""Warm kernels are as good as ordinary ones, and ordinary ones serve when they must."""

import ast
import asyncio
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.provisioning import KernelProvisionerFactory

from creditlab.server import _warm_kernels
from creditlab.server._warm_kernels import PAGE_MARK, WarmKernels, use_warm_kernels

REPORT = """
import os, random, sys
was_warm = "lifelines" in sys.modules
apps = [name for name in ("distance", "stress") if f"creditlab.explorers.{name}" in sys.modules]
import ipywidgets, numpy, creditlab
print(dict(
    was_warm=was_warm,
    apps=apps,
    draws=(random.random(), numpy.random.random()),
    folder=os.getcwd(),
    visitor=os.environ.get("VISITOR"),
    widgets=len(ipywidgets.Widget.get_manager_state()["state"]),
    left_behind=hasattr(creditlab, "upload"),
    parent=os.getppid(),
))
creditlab.upload = "mine"
"""


@pytest.fixture
def warm(monkeypatch):
    factory = KernelProvisionerFactory.instance()
    monkeypatch.setattr(factory, "default_provisioner_name", "local-provisioner")
    own = WarmKernels()  # other tests share the usual one, which these would leave broken
    monkeypatch.setattr(_warm_kernels, "warm_kernels", lambda: own)
    use_warm_kernels()
    yield own
    own.close()


def visit(folder, **variables):
    async def run():
        manager, printed = AsyncKernelManager(), []
        await manager.start_kernel(cwd=str(folder), env={**os.environ, PAGE_MARK: "1", **variables})
        client = manager.client()
        client.start_channels()
        try:
            await client.wait_for_ready(120)
            await client.execute_interactive(REPORT, output_hook=printed.append, timeout=120)
        finally:
            client.stop_channels()
            await manager.shutdown_kernel(now=True)
        return ast.literal_eval("".join(each["content"].get("text", "") for each in printed))

    with ThreadPoolExecutor() as other_thread:  # Playwright may have a loop running in this one
        return other_thread.submit(asyncio.run, run()).result()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def is_waiting(parent):
    """A parent that has warmed up uses no more processor time."""
    before = parent.cpu_times()
    time.sleep(0.5)
    return parent.cpu_times() == before and parent.status() == psutil.STATUS_SLEEPING


if sys.platform == "linux":

    def test_forked_kernels_share_nothing_and_a_lost_parent_is_replaced(warm, tmp_path):
        warm.prepare()
        parent = psutil.Process(warm._parent.pid)
        wait_until(lambda: is_waiting(parent))
        first, second = visit(tmp_path, VISITOR="first"), visit(tmp_path.parent)
        assert first["parent"] == second["parent"] == parent.pid
        assert first["was_warm"] and first["widgets"] == 0
        assert not set(first["draws"]) & set(second["draws"])
        assert (first["folder"], first["visitor"]) == (str(tmp_path), "first")
        assert (second["folder"], second["visitor"]) == (str(tmp_path.parent), None)
        assert not second["left_behind"]

        parent.kill()
        warm._parent.wait()
        early = visit(tmp_path, SCRIPT_NAME="/voila/render/widgets/stress.ipynb")
        assert early["parent"] == warm._parent.pid != parent.pid
        assert (early["apps"], early["widgets"]) == (["stress"], 0)
        assert visit(tmp_path)["apps"] == ["distance", "stress"]

    def test_a_parent_with_old_code_is_replaced(warm, monkeypatch, tmp_path):
        warm.prepare()
        old = warm._parent
        warm.prepare()
        assert warm._parent is old
        monkeypatch.setattr(_warm_kernels, "MATERIAL", tmp_path)  # as if the tables were removed
        warm.prepare()
        assert old.poll() is not None and warm._parent.poll() is None

    def test_a_parent_with_threads_does_not_fork(warm, tmp_path, monkeypatch):
        start = _warm_kernels._start
        thread = "import threading, time; threading.Thread(target=time.sleep, args=[99]).start()"
        monkeypatch.setattr(
            _warm_kernels, "_start", lambda call, stdout: start(f"{thread}; {call}", stdout)
        )
        assert visit(tmp_path)["parent"] == os.getpid()
        assert not warm.forks


def test_without_forking_a_spare_serves_once_it_is_ready(warm, tmp_path, monkeypatch):
    monkeypatch.setattr(_warm_kernels, "_SPARES", 1)
    warm.forks = False
    assert not visit(tmp_path)["was_warm"]
    wait_until(lambda: all(ready.exists() for ready in warm._spares))
    report = visit(tmp_path, VISITOR="second")
    assert report["was_warm"] and report["widgets"] == 0
    assert (report["folder"], report["visitor"]) == (str(tmp_path), "second")
