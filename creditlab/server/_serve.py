"""`creditlab` and `creditlab serve`: checks the arguments, and runs the server."""

import ipaddress
import re
import sys
from contextlib import closing
from pathlib import Path

from creditlab._shared.lazy import import_jsonschema
from creditlab.errors import InputError
from creditlab.server._pages import read_course
from creditlab.server._settings import IDLE_SECONDS, anchor_data_folders
from creditlab.server._warm_kernels import warm_kernels


def serve(
    ip: str,
    port: int,
    open_browser: bool,
    idle_seconds: int = IDLE_SECONDS,
    *,
    folder: Path | None = None,
    base_url: str = "/",
) -> None:
    """Serve our course or a teacher's folder until Ctrl-C, on the first free port from `port`."""
    folder, base_url = folder and _checked_folder(folder), _checked_base_url(base_url)
    _warn_if_public(ip)
    anchor_data_folders()
    with closing(warm_kernels()) as kernels:
        kernels.prepare()
        # The kernels' libraries now load on one core, while the server's load on another.
        import_jsonschema()
        from creditlab.server._voila_app import run_voila

        run_voila(
            ip,
            port,
            is_public=not _is_loopback(ip),
            open_browser=open_browser,
            idle_seconds=idle_seconds,
            folder=folder,
            base_url=base_url,
        )


def _is_loopback(ip: str) -> bool:
    try:
        return ipaddress.ip_address(ip).is_loopback
    except ValueError:
        return ip == "localhost"


def _warn_if_public(ip: str) -> None:
    if not _is_loopback(ip):
        print(
            f"Warning: listening on {ip}, beyond this machine. There is no log-in: anyone who can "
            "reach the port can start kernels here. Use JupyterHub for a class.",
            file=sys.stderr,
            flush=True,
        )


def _checked_folder(folder: Path) -> Path:
    folder = folder.expanduser().resolve()
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. `creditlab lab DIR` makes one to edit.")
    course = read_course(folder)
    for problem in course.problems:
        print(f"Not served: {problem}", file=sys.stderr, flush=True)
    if not course.pages:
        raise InputError(f"{folder} holds no notebook or saved settings that can be served.")
    return folder


def _checked_base_url(path: str) -> str:
    base_url = f"/{path.strip('/')}/".replace("//", "/")
    if not re.fullmatch(r"/([\w~@-][\w.~@-]*/)*", base_url, re.ASCII):
        raise InputError(f"The base URL {path!r} must be a plain path, such as /risk/.")
    return base_url
