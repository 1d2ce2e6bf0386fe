"""A study's text with some means changed, and its comments and layout kept."""

import os
from collections.abc import Mapping
from pathlib import Path

import tomlkit

from hullrel.reliability.distributions import Distribution
from hullrel.study.paths import locate
from hullrel.study.study import Study


def rewritten(study: Study, changes: Mapping[str, float], folder: Path) -> str:
    """The text of `study.varied(changes)`, to be saved in the folder, without [optimise]."""
    document = tomlkit.parse(study.text or tomlkit.dumps(dict(study.document)))
    changed = study.varied(changes)
    for path, value in changes.items():
        table, key = locate(document, path)
        if isinstance(parameter := changed.parameters.get(path), Distribution):
            for name in {"mean", "lower", "upper"} & set(table[key]):
                table[key][name] = float(f"{getattr(parameter, name):.10g}")
        else:
            table[key] = value if isinstance(value, int) else float(f"{value:.10g}")
    for table in document.get("imperfection", []):
        if "file" in table:
            table["file"] = os.path.relpath(study.folder / table["file"], folder)
    document.pop("optimise", None)
    return tomlkit.dumps(document)
