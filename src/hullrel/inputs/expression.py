"""Users' arithmetic. It is parsed into NumPy operations on floats, and is never run as Python."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import InputError, suggest
from hullrel.inputs import limits

Node = Callable[[Values], Value]
_TOKEN = re.compile(
    r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|[<>=!]=|\S)"
)


def _comparison(compare: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
    """1 or 0; but NaN stays NaN, so that a comparison cannot hide it."""
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))


def _where(condition: Value, a: Value, b: Value) -> Value:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, a, b))


_SUMS = {"+": np.add, "-": np.subtract}
_PRODUCTS = {"*": np.multiply, "/": np.divide}
_ORDERS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
# Each with its least and greatest number of arguments.
FUNCTIONS: dict[str, tuple[Callable[..., Value], int, float]] = {
    **{
        name: (getattr(np, name), 1, 1)
        for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "abs")
    },
    "min": (lambda *parts: reduce(np.minimum, parts), 2, math.inf),
    "max": (lambda *parts: reduce(np.maximum, parts), 2, math.inf),
    "where": (_where, 3, 3),
}
_CURES = {
    "^": "write a power as **",
    "=": "give only the margin, such as R - S",
    ".": "attributes are not allowed",
}


@dataclass(frozen=True)
class Expression:
    text: str
    names: frozenset[str]
    _root: Node

    def __call__(self, values: Values) -> Value:
        with np.errstate(all="ignore"):
            return self._root(values)


class _Parser:
    """Recursive descent with Python's precedence. Long sums and products are loops."""

    def __init__(self, text: str, known: Collection[str]) -> None:
        # A stack with the next token on top, and "" for the end.
        self.tokens = ["", *reversed(_TOKEN.findall(text.rstrip()))]
        self.known = known
        self.used: list[str] = []
        self.depth = 0

    def refuse(self, token: str, wanted: str) -> NoReturn:
        found = f'"{token}"' if token else "the end"
        raise InputError(
            f"found {found} where {wanted} should be; "
            f"{_CURES.get(token, 'check the brackets and operators')}"
        )

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, token: str, wanted: str) -> None:
        if self.take(token) is None:
            self.refuse(self.tokens[-1], wanted)

    def chain(self, operators: dict[str, Any], operand: Callable[[], Node]) -> Node:
        first = operand()
        rest = []
        while symbol := self.take(*operators):
            rest.append((operators[symbol], operand()))
        if not rest:
            return first
        return lambda values: reduce(
            lambda total, term: term[0](total, term[1](values)), rest, first(values)
        )

    def comparison(self) -> Node:
        def total() -> Node:
            return self.chain(_SUMS, lambda: self.chain(_PRODUCTS, self.signed))

        sides = [total()]
        tests = []
        while symbol := self.take(*_ORDERS):
            tests.append(_comparison(_ORDERS[symbol]))
            sides.append(total())

        def all_hold(values: Values) -> Value:
            terms = [side(values) for side in sides]
            return math.prod(
                test(a, b) for test, a, b in zip(tests, terms, terms[1:], strict=False)
            )

        return all_hold if tests else sides[0]

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"it is nested more than {limits.NESTING} deep; simplify it")
        if sign := self.take("-", "+"):
            inner = self.signed()
            node: Node = inner if sign == "+" else lambda values: np.negative(inner(values))
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        start = len(self.used)
        base = self.atom()
        if not self.take("**"):
            return base
        before = len(self.used)
        exponent = self.signed()

        def node(values: Values) -> Value:
            return np.asarray(base(values), dtype=float) ** exponent(values)

        huge = len(self.used) == before and not abs(exponent({})) <= limits.EXPONENT
        if huge or (len(self.used) == start and np.isinf(node({}))):
            raise InputError(
                "a power is too large; "
                f"keep exponents within {limits.EXPONENT}, and results below 1e308"
            )
        return node

    def call(self, name: str) -> Node:
        if name not in FUNCTIONS:
            raise InputError(f'"{name}" is not a function; {suggest(name, FUNCTIONS)}')
        function, least, most = FUNCTIONS[name]
        arguments = [self.comparison()]
        while self.take(","):
            arguments.append(self.comparison())
        self.expect(")", "a closing bracket")
        if not least <= len(arguments) <= most:
            wanted = f"{least} or more" if most > least else least
            raise InputError(f"{name} has {len(arguments)} arguments; give it {wanted}")
        return lambda values: function(*(argument(values) for argument in arguments))

    def atom(self) -> Node:
        token = self.tokens.pop()
        if token == "(":
            inner = self.comparison()
            self.expect(")", "a closing bracket")
            return inner
        if token.isidentifier() and self.take("("):
            return self.call(token)
        if token in self.known:
            self.used.append(token)
            return lambda values: values[token]
        if token.isidentifier() and token != "pi":
            raise InputError(f'"{token}" is not a known name; {suggest(token, self.known)}')
        if not re.match(r"pi|\.?[0-9]", token):
            self.refuse(token, "a number or a name")
        number = np.float64(math.pi if token == "pi" else token)
        if np.isinf(number):
            raise InputError(f"{token[:20]} is too large; keep numbers below 1e308")
        return lambda _: number


def parse(text: str, known: Collection[str]) -> Expression:
    """The expression in the text, which may use the `known` names."""
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(
            f"it is longer than {limits.EXPRESSION_CHARACTERS:,} characters; shorten it"
        )
    parser = _Parser(text.replace("−", "-"), known)
    with np.errstate(all="ignore"):
        root = parser.comparison()
    parser.expect("", "an operator")
    return Expression(text, frozenset(parser.used), root)
