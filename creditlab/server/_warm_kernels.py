"""The server's side of `_warm_process.py`. If no warm kernel can be had, an ordinary one serves."""

import asyncio
import json
import os
import select
import subprocess
import sys
import sysconfig
import tempfile
import threading
import uuid
from contextlib import suppress
from functools import cache
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.launcher import launch_kernel
from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner

from creditlab._shared.resources import MATERIAL

PAGE_MARK = "CREDITLAB_PAGE"
"""An environment variable. Only a kernel that is started with it is a warm one."""

_SPARES = 2
_ANSWER_SECONDS = 120
_WARM_ENVIRONMENT = {
    # The models are small, so threads would only cost memory. They would also rule out a fork.
    "OMP_NUM_THREADS": "1",
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
    # A kernel sets this as it starts, which is too late if matplotlib is already imported.
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


class _Forked:
    """As much of `subprocess.Popen` as Jupyter uses, for a process that is not our own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.Error):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # Jupyter waits only after `poll` has said that the process ended

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)

    def kill(self) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.kill()

    terminate = kill


class WarmKernels:
    def __init__(self) -> None:
        # macOS can fork, but its system libraries do not survive it. Windows cannot.
        self.forks = sys.platform == "linux" and os.environ.get("CREDITLAB_FORK") != "0"
        self._parent: Any = None
        self._spares: dict[Path, Any] = {}  # each by the file that it makes once it is ready
        self._version = 0
        self._lock = threading.Lock()

    def prepare(self) -> None:
        """Start whatever is missing, and replace whatever holds code that has since changed."""
        if (version := _installed_version()) != self._version:
            self.close()
            self._version = version
        if self.forks:
            if self._parent is None or self._parent.poll() is not None:
                self._parent = _start("run_parent()", stdout=subprocess.PIPE)
            return
        self._spares = {file: each for file, each in self._spares.items() if each.poll() is None}
        while len(self._spares) < _SPARES:
            ready = Path(tempfile.gettempdir(), f"creditlab-{uuid.uuid4()}")
            self._spares[ready] = _start(f"run_spare({str(ready)!r})", stdout=subprocess.DEVNULL)

    def take(self, request: dict[str, Any]) -> Any:
        """A process that runs the requested kernel, or None."""
        line = json.dumps(request).encode() + b"\n"
        with self._lock:
            try:
                self.prepare()
                return self._fork(line) if self.forks else self._take_spare(line)
            except (OSError, ValueError, psutil.Error):
                self.close()
                return None

    def close(self) -> None:
        """End the processes that wait. Kernels that visitors have are not touched."""
        for process in filter(None, [self._parent, *self._spares.values()]):
            with suppress(OSError), process:
                process.kill()
        for ready in self._spares:
            ready.unlink(missing_ok=True)
        self._parent, self._spares = None, {}

    def _fork(self, line: bytes) -> _Forked | None:
        self._parent.stdin.write(line)
        self._parent.stdin.flush()
        if not select.select([self._parent.stdout], [], [], _ANSWER_SECONDS)[0]:
            raise TimeoutError
        if pid := int(self._parent.stdout.readline()):
            return _Forked(pid)
        self.close()
        self.forks = False
        return None

    def _take_spare(self, line: bytes) -> Any:
        """One that is not ready is left, since it warms up for more than any one page needs."""
        ready = next((file for file in self._spares if file.exists()), None)
        if ready is None:
            return None
        spare = self._spares.pop(ready)
        spare.stdin.write(line)
        spare.stdin.close()
        self.prepare()
        return spare


def _start(call: str, stdout: int) -> Any:
    # Like a kernel, it must import the installed creditlab, and not one in the current folder.
    code = (
        "import sys; sys.path = [folder for folder in sys.path if folder]; "
        f"from creditlab.server._warm_process import run_parent, run_spare; {call}"
    )
    return launch_kernel(
        [sys.executable, "-c", code],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=subprocess.DEVNULL,
        env={**_WARM_ENVIRONMENT, **os.environ},
    )


def _installed_version() -> int:
    """A number that changes when a package is installed, or creditlab's code or tables change."""
    stamps = [Path(sysconfig.get_path("purelib")).stat().st_mtime_ns]
    for root in (Path(__file__).parents[1], MATERIAL / "data"):
        for parent, folders, files in os.walk(root):
            folders[:] = [name for name in folders if name != "__pycache__"]
            with suppress(OSError):
                stamps += [Path(parent, name).stat().st_mtime_ns for name in files]
    return hash(tuple(stamps))


@cache
def warm_kernels() -> WarmKernels:
    return WarmKernels()


class WarmProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        environment = options.get("env") or {}
        is_this_python = (
            Path(cmd[0]).parent == Path(sys.executable).parent
            and cmd[-4:-1] == ["-m", "ipykernel_launcher", "-f"]
            and not self.kernel_spec.env
        )
        if PAGE_MARK in environment and is_this_python:
            self.cwd = Path(options.get("cwd") or ".").resolve()
            request = {
                "arguments": ["-f", str(Path(cmd[-1]).resolve())],
                "cwd": str(self.cwd),
                "env": {**_WARM_ENVIRONMENT, **environment},
            }
            if process := await asyncio.to_thread(warm_kernels().take, request):
                self.process, self.pid = process, process.pid
                self.pgid = process.pid  # it leads a process group of its own
                return self.connection_info
        return await super().launch_kernel(cmd, **options)


def use_warm_kernels() -> None:
    """Let this server's pages have warm kernels, unless it has its own way to start kernels."""
    factory = KernelProvisionerFactory.instance()
    if factory.default_provisioner_name == "local-provisioner":
        where = f"{__name__}:{WarmProvisioner.__name__}"
        factory.provisioners["creditlab"] = EntryPoint("creditlab", where, factory.GROUP_NAME)
        factory.default_provisioner_name = "creditlab"
