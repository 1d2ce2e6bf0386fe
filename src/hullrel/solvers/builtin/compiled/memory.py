"""Arrays of lanes, laid out and fetched to suit the processor's cache."""

import math
from typing import Any

import numpy as np

from hullrel.solvers.builtin.compiled.compiler import inlined
from hullrel.solvers.builtin.compiled.lanes import WIDTH, group_bytes, load, prefetch_line, store

# In bytes.
_CACHE_LINE = 64


@inlined
def add_to(array: Any, group: int, lanes: Any) -> None:
    store(array, group, load(array, group) + lanes)


@inlined
def prefetch(array: Any, group: int, count: int) -> None:
    """Ask for some groups to be brought into the cache."""
    step = _CACHE_LINE // group_bytes(array)
    for line in range((count + step - 1) // step):
        prefetch_line(array, group + line * step)


@inlined
def scratch(groups: int, like: Any) -> Any:
    """Aligned working space inside a kernel, in the precision of another array."""
    memory = np.empty((groups + 1) * WIDTH, like.dtype)
    return memory[(WIDTH - np.int64(memory.ctypes.data) // like.itemsize % WIDTH) :]


def aligned(shape: tuple[int, ...], dtype: type = np.float64) -> Any:
    """An empty array whose groups of lanes do not straddle cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, memory, offset=-memory.ctypes.data % _CACHE_LINE)
