"""Eight doubles as one number in numba, so that a kernel reads as scalar code and compiles to SIMD.

The lanes are stations around the hull, or harmonics. numba does not vectorise loops over this many
arrays by itself. LLVM splits the eight lanes to the width of whatever processor it runs on.
"""

import hashlib
import math
import operator
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]

inlined = njit(forceinline=True, error_model="numpy")


def kernel(function: Any) -> Any:
    """Compile on first use, and keep the result on disk.

    numba notices edits to the function's own file only, but names its cache after the function.
    A digest of this whole folder in that name makes it notice edits to what is inlined too.
    """
    function.__qualname__ += f"_{_DIGEST}"
    return njit(cache=True, error_model="numpy")(function)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == LANES:
        return value
    first = builder.insert_element(
        _VECTOR(ir.Undefined), context.cast(builder, value, kind, types.float64), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code generation for an operation on lanes, or on scalars to be spread over them."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        spread = [
            _spread(context, builder, *pair) for pair in zip(values, signature.args, strict=True)
        ]
        return emit(builder, *spread)

    return generate


def _binary(emit: Callable[..., Any]) -> Any:
    def typer(context: Any, a: Any, b: Any) -> Any:
        return LANES(a, b), _lanewise(emit)

    return intrinsic(typer)


def _arithmetic(operations: tuple[Any, ...], instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))

    def typer(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if LANES in (a, b) else None

    for operation in operations:
        overload(operation, jit_options={"forceinline": True})(typer)


_arithmetic((operator.add, operator.iadd), "fadd")
_arithmetic((operator.sub, operator.isub), "fsub")
_arithmetic((operator.mul, operator.imul), "fmul")
_arithmetic((operator.truediv,), "fdiv")
larger = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
# The second argument where the first is positive, and else zero.
where_positive = _binary(
    lambda builder, a, b: builder.select(
        builder.fcmp_ordered(">", a, _VECTOR(None)), b, _VECTOR(None)
    )
)


@intrinsic
def spread(context: Any, value: Any) -> Any:
    return LANES(value), _lanewise(lambda builder, lanes: lanes)


@intrinsic
def root(context: Any, value: Any) -> Any:
    def emit(builder: Any, lanes: Any) -> Any:
        signature = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, f"llvm.sqrt.v{WIDTH}f64"),
            [lanes],
        )

    return LANES(value), _lanewise(emit)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    stored = ir.VectorType(context.get_value_type(signature.args[0].dtype), WIDTH)
    return builder.gep(builder.bitcast(data, stored.as_pointer()), [values[1]])


def _holds_lanes(array: Any) -> bool:
    return array.dtype in (types.float32, types.float64) and array.layout == "C"


@intrinsic
def load(context: Any, array: Any, group: Any) -> Any:
    """The given group of eight numbers, counted through the array. Single precision is widened."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = builder.load(_address(context, builder, signature, values), align=4)
        return lanes if array.dtype == types.float64 else builder.fpext(lanes, _VECTOR)

    return (LANES(array, types.intp), generate) if _holds_lanes(array) else None


@intrinsic
def store(context: Any, array: Any, group: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        narrow = ir.VectorType(ir.FloatType(), WIDTH)
        lanes = values[2] if array.dtype == types.float64 else builder.fptrunc(values[2], narrow)
        builder.store(lanes, _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, LANES), generate) if _holds_lanes(array) else None


@inlined
def add_to(array: Any, group: int, lanes: Any) -> None:
    store(array, group, load(array, group) + lanes)


@inlined
def scratch(groups: int) -> Any:
    """Aligned working space inside a kernel."""
    memory = np.empty((groups + 1) * WIDTH)
    return memory[(WIDTH - np.int64(memory.ctypes.data) // 8 % WIDTH) :]


def aligned(shape: tuple[int, ...], dtype: type = np.float64) -> Any:
    """An empty array whose groups of lanes do not straddle cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH
