"""One import point for a package, which loads each of its files only when it is needed.

The scientific libraries take seconds to import, and an app should pay only for those it uses.
"""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any


def load_on_first_use(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The package's `__getattr__` and `__dir__`.

    The package lists its names once, as imports under `if TYPE_CHECKING:`. Editors and type
    checkers read that list, and so does this function.
    """
    module = sys.modules[package]

    def find(name: str) -> Any:
        home = _homes(str(module.__file__)).get(name)
        if home is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        is_subpackage = home == package
        found = import_module(f"{package}.{name}" if is_subpackage else home)
        value = found if is_subpackage else getattr(found, name)
        setattr(module, name, value)
        return value

    return find, lambda: list(module.__all__)


@cache
def _homes(path: str) -> dict[str, str]:
    tree = ast.parse(Path(path).read_text(encoding="utf-8"))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    return {alias.name: str(node.module) for node in imports for alias in node.names}


def keep_earlier_paths(package: str, home: str, modules: dict[str, str]) -> None:
    """Keep `package.<module>` importable, with the names that now live in the package `home`."""
    for leaf, names in modules.items():
        alias = ModuleType(f"{package}.{leaf}", f"An earlier import path. Use {home} instead.")
        alias.__spec__ = ModuleSpec(alias.__name__, None)
        vars(alias).update(_forwarding(alias.__name__, home, names.split()))
        sys.modules[alias.__name__] = alias
        setattr(sys.modules[package], leaf, alias)


def _forwarding(path: str, home: str, names: list[str]) -> dict[str, Any]:
    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {path!r} has no attribute {name!r}")
        return getattr(import_module(home), name)

    return {"__all__": names, "__getattr__": find, "__dir__": lambda: names}


def import_jsonschema() -> None:
    """Call this before importing Altair or Jupyter, which both import jsonschema.

    jsonschema would build a grammar to check IRIs, a kind of web address that neither of them
    asks it to check. That takes over a second, which is longer than all the rest of their imports.
    """
    if "rfc3987_syntax" in sys.modules:
        return
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        import_module("jsonschema")
    finally:
        del sys.modules["rfc3987_syntax"]
