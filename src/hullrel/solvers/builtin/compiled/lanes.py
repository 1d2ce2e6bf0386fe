"""Eight numbers as one in numba, so that a kernel reads as scalar code and compiles to SIMD.

The lanes are stations around the hull, or harmonics. numba does not vectorise loops over this many
arrays by itself. LLVM splits the eight lanes to the width of whatever processor it runs on.

Lanes have the precision of the array that they are loaded from. Arithmetic is in that of the more
precise lanes, and a plain number takes on theirs.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_WORD = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


def _vector(lanes: Any) -> Any:
    return ir.VectorType(ir.DoubleType() if lanes == DOUBLE else ir.FloatType(), WIDTH)


SINGLE = _LanesType(types.float32)
DOUBLE = _LanesType(types.float64)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _vector(kind))


def _common(kinds: Sequence[Any]) -> Any:
    return SINGLE if SINGLE in kinds and DOUBLE not in kinds else DOUBLE


def _convert(context: Any, builder: Any, value: Any, kind: Any, lanes: Any) -> Any:
    """Lanes of the wanted precision, from other lanes or from a number."""
    if kind == lanes:
        return value
    if kind == SINGLE:
        return builder.fpext(value, _vector(lanes))
    if kind == DOUBLE:
        return builder.fptrunc(value, _vector(lanes))
    number = context.cast(builder, value, kind, lanes.dtype)
    first = builder.insert_element(_vector(lanes)(ir.Undefined), number, _WORD(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_WORD, WIDTH)([0] * WIDTH))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code generation for an operation on lanes, or on numbers to be spread over them."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _common(signature.args)
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_convert(context, builder, *pair, lanes) for pair in pairs))

    return generate


def _binary(emit: Callable[..., Any]) -> Any:
    def typer(context: Any, a: Any, b: Any) -> Any:
        return _common((a, b))(a, b), _lanewise(emit)

    return intrinsic(typer)


def _arithmetic(operations: tuple[Any, ...], instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))

    def typer(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if isinstance(a, _LanesType) or isinstance(b, _LanesType) else None

    for operation in operations:
        overload(operation, jit_options={"forceinline": True})(typer)


def _is_positive(builder: Any, lanes: Any) -> Any:
    return builder.fcmp_ordered(">", lanes, lanes.type(None))


_arithmetic((operator.add, operator.iadd), "fadd")
_arithmetic((operator.sub, operator.isub), "fsub")
_arithmetic((operator.mul, operator.imul), "fmul")
_arithmetic((operator.truediv,), "fdiv")
larger = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
# The second argument where the first is positive, and else zero.
where_positive = _binary(
    lambda builder, a, b: builder.select(_is_positive(builder, a), b, b.type(None))
)


@intrinsic
def spread(context: Any, value: Any) -> Any:
    """A number in every lane, in double precision."""
    return DOUBLE(value), _lanewise(lambda builder, lanes: lanes)


@intrinsic
def root(context: Any, value: Any) -> Any:
    def emit(builder: Any, lanes: Any) -> Any:
        name = f"llvm.sqrt.v{WIDTH}f{value.dtype.bitwidth}"
        kind = ir.FunctionType(lanes.type, [lanes.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [lanes])

    return value(value), _lanewise(emit)


@intrinsic
def total(context: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def emit(builder: Any, lanes: Any) -> Any:
        parts = [builder.extract_element(lanes, _WORD(lane)) for lane in range(WIDTH)]
        return functools.reduce(builder.fadd, parts)

    return value.dtype(value), _lanewise(emit)


@intrinsic
def any_positive(context: Any, value: Any) -> Any:
    def emit(builder: Any, lanes: Any) -> Any:
        mask = builder.bitcast(_is_positive(builder, lanes), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(value), _lanewise(emit)


def _held_by(array: Any) -> Any:
    if array.layout != "C" or array.dtype not in (types.float32, types.float64):
        raise TypeError(f"lanes need a contiguous array of floats, not {array}")
    return SINGLE if array.dtype == types.float32 else DOUBLE


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    stored = _vector(_held_by(signature.args[0]))
    return builder.gep(builder.bitcast(data, stored.as_pointer()), [values[1]])


@intrinsic
def zero_like(context: Any, array: Any) -> Any:
    """Zeros in the array's precision."""
    lanes = _held_by(array)
    return lanes(array), lambda *_: _vector(lanes)(None)


@intrinsic
def load(context: Any, array: Any, group: Any) -> Any:
    """The given group of eight numbers, counted through the array's memory."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return _held_by(array)(array, types.intp), generate


@intrinsic
def store(context: Any, array: Any, group: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        converted = _convert(context, builder, values[2], lanes, _held_by(array))
        builder.store(converted, _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), generate


@intrinsic
def prefetch_line(context: Any, array: Any, group: Any) -> Any:
    """Ask for the cache line that holds a group. It may lie outside the array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _WORD, _WORD, _WORD])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # LLVM's codes for reading, for the nearest cache, and for data.
        builder.call(function, [address, _WORD(0), _WORD(3), _WORD(1)])
        return context.get_dummy_value()

    return types.none(array, types.intp), generate


@intrinsic
def group_bytes(context: Any, array: Any) -> Any:
    """The size of one group, as a constant that the compiler knows."""
    size = WIDTH * array.dtype.bitwidth // 8
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, size)


def padded(count: int) -> int:
    """The next whole number of groups, counted in lanes."""
    return -(-count // WIDTH) * WIDTH
