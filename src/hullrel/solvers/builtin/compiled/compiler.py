"""How numba compiles the functions of this folder."""

import hashlib
from pathlib import Path
from typing import Any

from numba import njit

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]

# For what only compiled code calls.
inlined = njit(
    forceinline=True, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)


def kernel(function: Any) -> Any:
    """For what Python calls: compile it on first use, and keep the result on disk.

    numba notices edits to the function's own file only, but names its cache after the function.
    A digest of this whole folder in that name makes it notice edits to what is inlined too.
    """
    function.__qualname__ += f"_{_DIGEST}"
    return njit(cache=True, error_model="numpy", no_cfunc_wrapper=True)(function)
