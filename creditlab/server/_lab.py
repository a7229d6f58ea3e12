"""`creditlab lab`: a student's own copy of the course, opened in JupyterLab."""

import os
from pathlib import Path
from typing import Any

from creditlab._shared.lazy import import_jsonschema
from creditlab._shared.resources import MATERIAL
from creditlab.server._pages import notebook_paths
from creditlab.server._settings import TORNADO_SETTINGS, jupyter_settings


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy what `folder` lacks. Returns the new files, and those kept although they differ."""
    templates = sorted((MATERIAL / "data" / "templates").glob("*.*"))
    copied, kept = [], []
    for source in [*(MATERIAL / path for path in notebook_paths()), *templates]:
        target = folder / source.relative_to(MATERIAL)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as new_file:
                new_file.write(source.read_bytes())
            copied.append(target)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != source.read_bytes():
                kept.append(target)
    return copied, kept


def _without_news(_handler: object, page: dict[str, Any]) -> dict[str, Any]:
    """JupyterLab's news and update checks would ask outside hosts."""
    news = "@jupyterlab/apputils-extension:announcements"
    return {**page, "disabledExtensions": [*page.get("disabledExtensions", []), news]}


def open_lab(folder: Path, ip: str, port: int, open_browser: bool) -> None:
    import_jsonschema()
    import nbformat
    from jupyterlab.labapp import LabApp
    from nbformat.sign import NotebookNotary
    from traitlets.config import Config

    folder = folder.expanduser().resolve()
    copied, kept = copy_course(folder)
    print(f"Your copy of the course is in {folder} (new files: {len(copied)}).")
    for path in kept:
        print(f"Kept your version of {path.relative_to(folder)}; rename it to get a fresh one.")
    notary = NotebookNotary()
    for path in copied:
        if path.suffix == ".ipynb":
            notary.sign(nbformat.read(path, as_version=4))

    config = Config(jupyter_settings())
    config.ServerApp.tornado_settings = {**TORNADO_SETTINGS, "page_config_hook": _without_news}
    flags = [f"--ServerApp.root_dir={folder}", f"--ip={ip}", f"--port={port}", "-y"]
    if not open_browser:
        flags.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # usual in a container
        flags.append("--allow-root")
    LabApp.initialize_server(flags, config=config).start()  # launch_instance would drop the config
