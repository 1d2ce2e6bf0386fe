"""How likely is an externally pressurised hull to collapse? By finite elements and by formula, side by side.

    study = hullrel.load("hull.toml")
    result = hullrel.run(study)

These names, and those of `hullrel.solvers` for plug-ins, are the public surface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hullrel.errors import HullrelError, InputError
from hullrel.version import __version__

if TYPE_CHECKING:
    from hullrel.api import Estimate, LimitStateResult, RunResult, Study, load, run

__all__ = [
    "Estimate",
    "HullrelError",
    "InputError",
    "LimitStateResult",
    "RunResult",
    "Study",
    "__version__",
    "load",
    "run",
]


def __getattr__(name: str) -> Any:
    """NumPy and the rest are loaded on first use, so that `hullrel --help` is quick."""
    if name in __all__:
        return getattr(import_module("hullrel.api"), name)
    raise AttributeError(f"module 'hullrel' has no attribute {name!r}")
