"""Makes the launcher's tiles work in any folder: a missing notebook is copied in when opened."""

import json
import re
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.auth.decorator import authorized
from jupyter_server.services.contents.handlers import ContentsHandler
from jupyter_server.utils import url_path_join
from tornado import web

from creditlab.resources import MATERIAL
from creditlab.server.pages import notebook_paths


class _CopyOnOpen(ContentsHandler):
    @web.authenticated
    @authorized(action="write")
    async def _supply(self, path: str) -> None:
        files = self.contents_manager
        folder = path.partition("/")[0]
        if not await ensure_async(files.dir_exists(folder)):
            await ensure_async(files.save({"type": "directory"}, folder))
        # Saving through the server also marks the notebook as trusted, which Voila's preview needs.
        notebook = json.loads((MATERIAL / path).read_text(encoding="utf-8"))
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
        await ensure_async(files.save({"type": "notebook", "content": notebook}, path))

    @web.authenticated
    async def get(self, path: str = "") -> None:
        if not await ensure_async(self.contents_manager.exists(path)):
            await self._supply(path)  # type: ignore[misc]
        await super().get(path)  # type: ignore[misc]


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    ours = "|".join(map(re.escape, notebook_paths()))
    route = url_path_join(server.base_url, f"api/contents/(?P<path>{ours})")
    server.web_app.add_handlers(".*$", [(route, _CopyOnOpen)])
