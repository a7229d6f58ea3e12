"""Voila with our home page, page handler and warm kernels."""

import asyncio
import logging
import re
import signal
import subprocess
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

import tornado.ioloop
import tornado.web
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.contentshandler import VoilaContentsHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from creditlab._shared.resources import MATERIAL
from creditlab.server._contents import CoursePages
from creditlab.server._page_handler import kernel_route, page_routes
from creditlab.server._settings import IDLE_SECONDS, PATIENCE, TEMPLATE, TORNADO_SETTINGS
from creditlab.server._warm_kernels import use_warm_kernels
from creditlab.server.home import home_document


class _HomeHandler(tornado.web.RequestHandler):
    def initialize(self, folder: Path | None) -> None:
        self.folder = folder

    def get(self) -> None:
        self.write(home_document(f"{self.settings['base_url']}voila/render/", self.folder))


class _KernelManager(AsyncMappingKernelManager):
    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        # A cell's errors reach the server's log by message. What is left on stderr is noise,
        # such as the traceback of a kernel that Ctrl-C caught while starting.
        return await super().start_kernel(stderr=subprocess.DEVNULL, **options)

    async def shutdown_all(self, now: bool = True) -> None:  # type: ignore[override]
        """An app's kernel has nothing to save, so do not wait for it."""
        await super().shutdown_all(now=now)


class _App(Voila):
    opens_browser = True
    folder: Path | None = None

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        self.contents_manager = CoursePages(parent=self)
        self.contents_manager.folder = self.folder
        return {**settings, "contents_manager": self.contents_manager}

    def init_handlers(self) -> list[Any]:
        base = re.escape(self.base_url)
        home_aliases = rf"{base}voila(?:/tree.*|/|/render/(?:.*/)?widgets/home\.ipynb)?|{base}?|/"
        stock = super().init_handlers()
        options = next(rule[2] for rule in stock if rule[1] is TornadoVoilaHandler)
        to_home = {"url": self.base_url, "permanent": False}
        return [
            (base, _HomeHandler, {"folder": self.folder}),
            (f"(?:{home_aliases})", tornado.web.RedirectHandler, to_home),
            *page_routes(self.base_url, options),
            kernel_route(self.base_url, VoilaKernelWebsocketHandler),
            *(rule for rule in stock if rule[1] is not VoilaContentsHandler),  # it lists files
        ]

    def launch_browser(self) -> None:
        """Voila calls this once it has found a free port."""
        _stop_loop_on_ctrl_c()
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.ip, str(self.ip))
        url = f"http://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_url}"
        print(f"creditlab is at {url}  (Ctrl-C stops it)", flush=True)
        if self.opens_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _stop_loop_on_ctrl_c() -> None:
    """Stop between tasks: a KeyboardInterrupt raised inside one is logged with a traceback."""
    loop = asyncio.get_event_loop()

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second Ctrl-C insists
        loop.call_soon_threadsafe(loop.stop)

    if sys.platform == "win32":
        # There Voila picks a loop that sleeps in select(), which Ctrl-C does not interrupt.
        tornado.ioloop.PeriodicCallback(lambda: None, 250).start()
    signal.signal(signal.SIGINT, stop)


def run_voila(
    ip: str,
    port: int,
    *,
    is_public: bool,
    open_browser: bool,
    idle_seconds: int,
    folder: Path | None,
    base_url: str,
) -> None:
    logging.getLogger("tornado.general").setLevel(logging.ERROR)  # it warns of Jupyter's own pings
    use_warm_kernels()
    settings = {
        **PATIENCE,
        "Voila": {
            "ip": ip,
            "port": port,
            "root_dir": str(folder or MATERIAL),
            "base_url": base_url,
            "log_level": "ERROR",
            "open_browser": True,
            "tornado_settings": {
                **TORNADO_SETTINGS,
                "allow_remote_access": is_public,
                "creditlab_idle_seconds": idle_seconds,
            },
        },
        "VoilaConfiguration": {
            "template": TEMPLATE,
            "resources": {"home_url": base_url},
            "extension_language_mapping": {".json": "python"},  # saved settings are pages too
            "file_allowlist": [r".*\.(png|jpe?g|gif|svg|webp)"],
            "file_denylist": [r"(.*[/\\])?\..*"],
            "multi_kernel_manager_class": _KernelManager,
        },
        # This is for a page with another template. Our own pages see to their kernels.
        "MappingKernelManager": {"cull_idle_timeout": IDLE_SECONDS, "cull_interval": 60},
    }
    app = _App(config=Config(settings))
    app.opens_browser, app.folder = open_browser, folder
    app.initialize([])
    app.start()
