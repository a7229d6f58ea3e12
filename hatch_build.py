"""Build hook: generates the offline Vega bundle and puts the course material in the wheel."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

VEGA_LITE_VERSION = "6.4"
MATERIAL = ("data", "notebooks", "widgets")


class CreditlabBuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel":
            return
        import vl_convert

        root = Path(self.root)
        bundle = vl_convert.javascript_bundle(vl_version=VEGA_LITE_VERSION)
        (root / "creditlab/charts/static/vega.js").write_text(bundle, encoding="utf-8")
        if version == "editable":
            return  # an editable install reads the material from the checkout
        for folder in MATERIAL:
            for path in (root / folder).rglob("*"):
                relative = path.relative_to(root)
                if path.is_file() and not any(part.startswith(".") for part in relative.parts):
                    target = f"creditlab/material/{relative.as_posix()}"
                    build_data["force_include"][str(path)] = target
