"""A process that imports the libraries before any visitor comes, and then gives kernels.

Imports take most of the time that a page needs. A *parent* does them once and forks a kernel for
each visitor. Where forking is unsafe, a *spare* does them early and becomes one kernel itself.
Neither runs a visitor's code or sees a visitor's data before it is that visitor's kernel.

The server writes each request as one line of JSON, with the kernel's `arguments`, `cwd` and `env`.
"""

import gc
import json
import os
import pkgutil
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

import psutil

import creditlab
from creditlab._shared.lazy import import_jsonschema

_FOR_EVERY_PAGE = (
    *("ipykernel.kernelapp", "ipykernel.debugger", "IPython.core.completerlib"),
    *("numpy", "pandas", "ipywidgets", "anywidget", "altair"),
)
_APPS = {
    "stress.ipynb": "StressExplorer",
    "threshold.ipynb": "ThresholdExplorer",
    "logit.ipynb": "LogitExplorer",
    "distance.ipynb": "DistanceToDefaultExplorer",
}
_FOR_THE_APPS = ("scipy.stats", "statsmodels.discrete.discrete_model", "arch")
_FOR_THE_LESSONS = ("statsmodels.api", "statsmodels.formula.api", "lifelines")
# These functions keep what they compute. One whose data is not downloaded is passed over.
_SLOW_RESULTS = (
    "creditlab.datasets.sba:sensitivity",
    "creditlab.datasets.sba:default_rate_by_vintage",
    "creditlab.papers.paper2:failure_ranks",
    "creditlab.papers.paper2:crisis_distances",
    "creditlab.papers.paper1:claims",
)
_PAUSE_SECONDS = 5
_NOT_FOR_PAGES = ("creditlab.__main__", "creditlab.cli", "creditlab.server")


def run_parent() -> None:
    """Answer each request with the new kernel's process number, or with 0 if forking is unsafe."""
    server = psutil.Process(os.getppid())
    answers = os.dup(1)
    os.dup2(2, 1)  # whatever a library prints must not pass for an answer
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears ended kernels away
    # statsmodels imports polars if it is installed, and polars starts threads.
    sys.modules["polars"] = None  # type: ignore[assignment]
    app_steps, is_first_visitor = _steps_for_the_apps(), True
    steps = chain(app_steps, _steps_for_the_lessons())
    while True:
        # The first visitor waits only for the step under way.
        while not select.select([0], [], [], 0)[0] and (step := next(steps, None)):
            _take(step)
        if not (line := sys.stdin.readline()):
            return
        # Later ones wait for the apps, or a class that came early would import them thirty times.
        while not is_first_visitor and (step := next(app_steps, None)):
            _take(step)
        # A fork copies only this thread. A lock that another one held would stay locked for ever.
        if psutil.Process().num_threads() > 1:
            os.write(answers, b"0\n")
        elif child := os.fork():
            os.write(answers, b"%d\n" % child)
            if is_first_visitor:  # whose kernel may need the processor for its own imports
                select.select([0], [], [], _PAUSE_SECONDS)
            is_first_visitor = False
        else:
            os.close(answers)
            return _run_forked(json.loads(line), server)


def run_spare(ready_file: str) -> None:
    for step in chain(_steps_for_the_apps(), _steps_for_the_lessons()):
        _take(step)
    Path(ready_file).touch()
    line = sys.stdin.readline()
    Path(ready_file).unlink(missing_ok=True)
    if line:
        _run_kernel(json.loads(line))


def _steps_for_the_apps() -> Iterator[Callable[[], object]]:
    yield import_jsonschema
    yield from (partial(import_module, name) for name in (*_FOR_EVERY_PAGE, *_FOR_THE_APPS))
    yield from (partial(_rehearse, name) for name in _APPS.values())


def _steps_for_the_lessons() -> Iterator[Callable[[], object]]:
    yield from (partial(import_module, name) for name in _FOR_THE_LESSONS)
    for module in pkgutil.walk_packages(creditlab.__path__, "creditlab.", lambda _: None):
        if not module.name.startswith(_NOT_FOR_PAGES):
            yield partial(import_module, module.name)
    yield from (partial(_compute, name) for name in _SLOW_RESULTS)


def _take(step: Callable[[], object]) -> None:
    with suppress(Exception):  # the page that needs this step will meet the error and report it
        step()


def _compute(name: str) -> None:
    pkgutil.resolve_name(name)()


@cache
def _rehearse(name: str) -> None:
    """Opening an explorer once imports what it needs, builds its charts' specs and fits it."""
    import ipywidgets

    from creditlab.explorers import hand_on

    try:
        hand_on(getattr(creditlab, name)())
    finally:
        ipywidgets.Widget.close_all()
        gc.collect()


def _catch_up(address: str) -> None:
    """An early kernel prepares its page while the browser is still loading its own scripts."""
    _take(import_jsonschema)
    for name in _FOR_EVERY_PAGE:
        _take(partial(import_module, name))
    if explorer := _APPS.get(address.rpartition("/widgets/")[2]):
        _take(partial(_rehearse, explorer))


def _run_forked(request: dict[str, Any], server: psutil.Process) -> None:
    gc.freeze()  # a collection writes to each object, which would copy the shared memory
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _catch_up(request["env"].get("SCRIPT_NAME", ""))
    os.environ.clear()
    del sys.modules["polars"]
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed()  # Python's own `random` does this by itself
    threading.Thread(target=_end_with, args=(server,), daemon=True).start()
    request["arguments"].append("--IPKernelApp.parent_handle=0")  # it may outlive the parent
    _run_kernel(request)


def _end_with(server: psutil.Process) -> None:
    with suppress(psutil.Error):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os.kill(os.getpid(), signal.SIGKILL)


def _run_kernel(request: dict[str, Any]) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.environ.update(request["env"])
    os.chdir(request["cwd"])
    # All kernels would write their history to one file, and wait for one another to do so.
    sys.argv = ["ipykernel_launcher", *request["arguments"], "--HistoryManager.enabled=False"]
    kernel = IPKernelApp.instance()
    kernel.initialize()
    if "ipywidgets" in sys.modules:  # it does this on import, but only inside a kernel
        sys.modules["ipywidgets"].register_comm_target()
    kernel.start()
