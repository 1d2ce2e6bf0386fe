"""From a number that remembers its arithmetic to lines that a reviewer can follow by hand."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from hullrel.arrays import Value
from hullrel.formulas.working.terms import Term

# How tightly a piece of text binds, which decides where brackets go.
_COMPARISON, _SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(6)
# The sign, how tightly the result binds, and how tightly its left and right sides must.
_INFIX = {
    "add": (" + ", _SUM, _SUM, _SUM),
    "subtract": (" - ", _SUM, _SUM, _QUOTIENT),
    "multiply": (" × ", _PRODUCT, _PRODUCT, _PRODUCT),
    "divide": (" / ", _QUOTIENT, _PRODUCT, _POWER),
    "power": ("^", _POWER, _ATOM, _ATOM),
    "less": (" < ", _COMPARISON, _SUM, _SUM),
    "less_equal": (" <= ", _COMPARISON, _SUM, _SUM),
    "greater": (" > ", _COMPARISON, _SUM, _SUM),
    "greater_equal": (" >= ", _COMPARISON, _SUM, _SUM),
}
_OPPOSITE = {
    "less": "greater_equal",
    "less_equal": "greater",
    "greater": "less_equal",
    "greater_equal": "less",
}
_FUNCTIONS = {"minimum": "min", "maximum": "max", "absolute": "abs", "log": "ln"}


@dataclass(frozen=True)
class Step:
    """`symbol = formula = numbers = value`, in mm and MPa.

    An input has no formula, and nor has what a search found.
    """

    symbol: str
    meaning: str
    formula: str
    numbers: str
    value: float
    unit: str
    # Why this branch of the formula was taken.
    condition: str
    is_input: bool


def _number(value: float) -> tuple[str, int]:
    if value == math.pi**2:
        return "π^2", _POWER
    text = "π" if value == math.pi else f"{value:.6g}"
    return text, _SUM if value < 0 else _ATOM


class _Writer:
    """Writes each named term once, after those that it is made of."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._symbols: dict[int, str] = {}
        self._written: dict[tuple[str, str, float], str] = {}

    def write(self, term: Value) -> None:
        if not isinstance(term, Term) or id(term) in self._symbols:
            return
        for operand in term.operands:
            self.write(operand)
        self._symbols[id(term)] = self._add(term) if term.name else ""

    def _add(self, term: Term) -> str:
        """Gives the term's symbol, with a prime if another value has taken it."""
        assert term.name
        formula = numbers = condition = ""
        if term.operation == "step":
            formula = self._text(term.operands[0], numeric=False)[0]
            numbers = self._text(term.operands[0], numeric=True)[0]
            condition = " and ".join(dict.fromkeys(self._conditions(term.operands[0])))
        symbol = term.name.symbol
        value = float(term)
        key = (symbol, formula, value)
        if key not in self._written:
            while symbol in self._written.values():
                symbol += "′"
            self._written[key] = symbol
            meaning, unit = term.name.meaning, term.name.unit
            is_input = term.operation == "given"
            self.steps.append(
                Step(symbol, meaning, formula, numbers, value, unit, condition, is_input)
            )
        return self._written[key]

    def _conditions(self, term: Value) -> list[str]:
        if not isinstance(term, Term) or term.name or term.operation == "checked":
            return []
        if term.operation != "chosen":
            return [text for operand in term.operands for text in self._conditions(operand)]
        value, *reasons = term.operands
        own = [self._text(reason, numeric=False)[0] for reason in reasons]
        return own + self._conditions(value)

    def _text(self, term: Value, *, numeric: bool) -> tuple[str, int]:
        """In symbols or in numbers, and how tightly it binds."""
        if not isinstance(term, Term):
            return _number(term)
        if term.name:
            return _number(term.value) if numeric else (self._symbols[id(term)], _ATOM)
        operation = term.operation
        operands = term.operands
        if operation in ("chosen", "checked"):
            return self._text(operands[0], numeric=numeric)
        if operation == "logical_not":
            operation = _OPPOSITE[operands[0].operation]
            operands = operands[0].operands

        def side(operand: Value, needed: int) -> str:
            text, binding = self._text(operand, numeric=numeric)
            return text if binding >= needed else f"({text})"

        if operation in _INFIX:
            sign, binding, left, right = _INFIX[operation]
            return side(operands[0], left) + sign + side(operands[1], right), binding
        if operation == "negative":
            return "-" + side(operands[0], _QUOTIENT), _SUM
        inside = ", ".join(side(operand, _COMPARISON) for operand in operands)
        if operation == "expm1":
            return f"exp({inside}) - 1", _SUM
        return f"{_FUNCTIONS.get(operation, operation)}({inside})", _ATOM


def steps_of(results: Iterable[Value]) -> list[Step]:
    """Every named value that these results rest on, each after the ones that it uses."""
    kept = list(results)  # The writer knows a term by its id, so each must stay alive.
    writer = _Writer()
    for result in kept:
        writer.write(result)
    return writer.steps
