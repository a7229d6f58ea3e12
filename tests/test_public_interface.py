"""What was released keeps working: `public_interface.json` may grow, and never shrink or change.

After adding to the interface, run `python -m tests.test_public_interface` to record it.
"""

import dataclasses
import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path

import creditlab

RECORD = Path(__file__).with_name("public_interface.json")


def parameters(function):
    """Each parameter as "name", with "=" if optional and a leading "*" if keyword-only."""
    return [
        {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "...", p.VAR_KEYWORD: "*..."}.get(p.kind, "")
        + p.name
        + ("" if p.default is p.empty else "=")
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def describe(name, value):
    if not inspect.isclass(value):
        yield name, parameters(value) if callable(value) else None
        return
    yield name, parameters(value.__init__) if inspect.isfunction(value.__init__) else None
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    members = {field.name: None for field in fields}
    for base in value.__mro__:
        if base.__module__.startswith("creditlab"):
            members = {**vars(base), **members}
    for member, item in members.items():
        if not member.startswith("_"):
            yield f"{name}.{member}", parameters(item) if inspect.isfunction(item) else None


def interface():
    found = pkgutil.walk_packages(creditlab.__path__, "creditlab.")
    modules = [creditlab, *(import_module(m.name) for m in found if "__main__" not in m.name)]
    return {
        path: signature
        for module in modules
        for name in getattr(module, "__all__", ())
        for path, signature in describe(f"{module.__name__}.{name}", getattr(module, name))
    }


def test_the_interface_is_the_recorded_one():
    assert interface() == json.loads(RECORD.read_text())


if __name__ == "__main__":
    lines = (
        f"{json.dumps(name)}: {json.dumps(value)}" for name, value in sorted(interface().items())
    )
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
