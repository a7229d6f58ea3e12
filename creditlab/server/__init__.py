"""Serves the apps and lessons."""

from typing import TYPE_CHECKING

from creditlab._shared.lazy import load_on_first_use

if TYPE_CHECKING:
    from creditlab.server._binder import badges
    from creditlab.server._lab import open_lab
    from creditlab.server._serve import serve
    from creditlab.server._site import write_site

# The names above are for the `creditlab` command.
__all__: list[str] = []

__getattr__, __dir__ = load_on_first_use(__name__)
