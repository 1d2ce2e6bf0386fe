"""Numbers that remember how they were computed.

A formula is written once, for floats and arrays. Given `Term`s in their place, the same code also
leaves a record of its arithmetic, which `steps.steps_of` writes out. On plain numbers the helpers
here do nothing more than NumPy would.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from hullrel.arrays import Value

# Operations that leave their other operand as it is, when they are given this constant.
_NEUTRAL = {"add": 0, "subtract": 0, "multiply": 1, "divide": 1, "power": 1}


@dataclass(frozen=True)
class Name:
    symbol: str
    meaning: str
    unit: str


class Term(NDArrayOperatorsMixin):
    """One number, and the operation that gave it.

    `operation` is the name of a NumPy ufunc, or one of these:
    "given": an input. "found": by a search that is not shown, which may use its operands.
    "step": its one operand, named. "chosen": its first operand, because the others hold.
    "checked": its first operand, which makes the second one zero.
    """

    def __init__(
        self, value: Value, operation: str, operands: Sequence[Value] = (), name: Name | None = None
    ) -> None:
        self.value = value
        self.operation = operation
        self.operands = tuple(operands)
        self.name = name

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Value, **options: Any) -> Value:
        value = getattr(ufunc, method)(*map(plain, operands), **options)
        if method != "__call__":
            return value
        operation = ufunc.__name__
        if operation in _NEUTRAL:
            left, right = operands
            if _is_constant(right, _NEUTRAL[operation]):
                return left
            if operation in ("add", "multiply") and _is_constant(left, _NEUTRAL[operation]):
                return right
        return Term(value, operation, operands)

    def __float__(self) -> float:
        return float(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __format__(self, layout: str) -> str:
        return format(self.value, layout)


def _is_constant(operand: Value, constant: float) -> bool:
    return not isinstance(operand, Term) and operand == constant


def plain(value: Value) -> Value:
    return value.value if isinstance(value, Term) else value


def given(symbol: str, value: Value, meaning: str, unit: str = "") -> Value:
    return Term(np.float64(value), "given", name=Name(symbol, meaning, unit))


def found(
    symbol: str, value: Value, meaning: str, unit: str = "", using: Sequence[Value] = ()
) -> Value:
    return Term(np.float64(value), "found", using, Name(symbol, meaning, unit))


def step(symbol: str, value: Value, meaning: str, unit: str = "") -> Value:
    """The value. In a formula's working it gets a line of its own, under this symbol."""
    if not isinstance(value, Term):
        return value
    return Term(value.value, "step", [value], Name(symbol, meaning, unit))


def piecewise(*pieces: tuple[Value, Value], otherwise: Value) -> Value:
    """The value of the first pair of condition and value whose condition holds."""
    if not any(isinstance(condition, Term) for condition, _ in pieces):
        for condition, value in reversed(pieces):
            otherwise = np.where(condition, value, otherwise)
        return np.asarray(otherwise)[()]
    passed: list[Value] = []
    for condition, value in pieces:
        if condition:
            return Term(plain(value), "chosen", [value, *passed, condition])
        passed = [np.logical_not(condition)]
    return Term(plain(otherwise), "chosen", [otherwise, *passed])


def least(values: Iterable[Value]) -> Value:
    """The least of many alternatives. The working shows only the one that governs."""
    each = list(values)
    if any(isinstance(value, Term) for value in each):
        return min(each, key=plain)
    return reduce(np.minimum, each)


def between(value: Value, low: Value, high: Value) -> Value:
    return np.minimum(np.maximum(value, low), high)


def read_off(x: Value, xs: Sequence[float], ys: Sequence[float]) -> Value:
    """A curve that is straight between its points, and level beyond them."""
    if not isinstance(x, Term):
        return np.interp(x, xs, ys)
    if not xs[0] < x < xs[-1]:
        return piecewise((x <= xs[0], ys[0]), (x >= xs[-1], ys[-1]), otherwise=np.nan)
    after = int(np.searchsorted(xs, x.value))
    before = after - 1
    return ys[before] + (ys[after] - ys[before]) * (x - xs[before]) / (xs[after] - xs[before])
