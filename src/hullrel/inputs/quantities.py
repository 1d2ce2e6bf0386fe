"""A study's physical numbers: fixed, or a table that describes a distribution."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

from pydantic import PlainValidator, WithJsonSchema

from hullrel.errors import InputError, suggest
from hullrel.inputs.units import RATIO, Dimension, convert
from hullrel.reliability.distributions import Distribution, Kind

Parameter = float | Distribution
_KEYS = ("distribution", "mean", "std", "cov", "lower", "upper")
_NUMBER = {
    "type": ["number", "string"],
    "description": 'A number, or one with a unit such as "207 GPa"',
}
_SPREAD = {
    "type": "object",
    "additionalProperties": False,
    "properties": dict.fromkeys(_KEYS, _NUMBER) | {"distribution": {"enum": list(get_args(Kind))}},
}


class KeyedError(InputError):
    """A fault in one key of a table, for the reader to put the table's path in front of."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def mean_of(parameter: Parameter) -> float:
    return parameter.moments[0] if isinstance(parameter, Distribution) else parameter


def _numbers(table: Mapping[str, Any], dimension: Dimension) -> dict[str, float]:
    numbers = {}
    for key, value in table.items():
        if key not in _KEYS:
            raise KeyedError(str(key), f"unknown key; {suggest(str(key), _KEYS)}")
        try:
            if key != "distribution":
                numbers[key] = convert(value, RATIO if key == "cov" else dimension)
        except InputError as error:
            raise KeyedError(key, str(error)) from None
    return numbers


def _deviation(kind: str, numbers: dict[str, float]) -> float:
    given = [key for key in ("std", "cov") if key in numbers]
    if kind == "exponential":
        if given:
            raise KeyedError(
                given[0], "an exponential distribution is set by its mean alone; remove this"
            )
        return numbers["mean"]
    if len(given) != 1:
        raise InputError("a distribution needs its spread; give exactly one of `cov` and `std`")
    key, value = given[0], numbers[given[0]]
    if value < 0:
        raise KeyedError(
            key, f"it is {value:g}, and the {key} must be positive; give a positive one"
        )
    if key == "cov" and value >= 2:
        raise KeyedError(
            key,
            f"{value:g} means {value:.0%}; "
            f'write {value / 100:g} or "{value:g} %", or give `std` if it is meant',
        )
    if key == "cov" and numbers["mean"] == 0:
        raise KeyedError(key, "a mean of zero has no coefficient of variation; give `std`")
    return value * abs(numbers["mean"]) if key == "cov" else value


def _distribution(table: Mapping[str, Any], dimension: Dimension) -> Parameter:
    numbers = _numbers(table, dimension)
    kind = str(table.get("distribution", "normal")).strip().lower()
    if kind not in get_args(Kind):
        raise KeyedError("distribution", f'"{kind}" is unknown; {suggest(kind, get_args(Kind))}')
    lower, upper = numbers.get("lower", -math.inf), numbers.get("upper", math.inf)
    if lower >= upper:
        raise KeyedError("lower", "it is not below `upper`; swap them")
    if kind == "uniform":
        if set(numbers) != {"lower", "upper"}:
            raise InputError(
                "a uniform distribution is set by its bounds; "
                "give `lower` and `upper`, and nothing else"
            )
        return Distribution.uniform(lower, upper)
    if "mean" not in numbers:
        raise KeyedError(
            "mean", 'it is missing; add it, or for bounds alone add distribution = "uniform"'
        )
    mean, std = numbers["mean"], _deviation(kind, numbers)
    if kind not in ("normal", "gumbel") and (mean <= 0 or std > 100 * mean):
        raise KeyedError(
            "mean",
            f"a {kind} variable needs a positive mean, of at least a hundredth of its std; "
            "check both",
        )
    if std <= 1e-7 * abs(mean):
        return mean
    distribution = Distribution(mean, std, kind, lower, upper)  # type: ignore[arg-type]
    if not distribution.kept > 1e-15:
        raise InputError("`lower` and `upper` leave no probability between them; check their units")
    return distribution


def parameter(value: object, dimension: Dimension) -> Parameter:
    if isinstance(value, Distribution):
        return value
    return (
        _distribution(value, dimension) if isinstance(value, Mapping) else convert(value, dimension)
    )


def moved(old: Parameter | None, mean: float, *, keep_std: bool = False) -> Parameter:
    """The parameter at another mean, with the same CoV or else the same deviation."""
    if not isinstance(old, Distribution):
        return mean
    if keep_std or old.mean * mean < 0 or old.mean == 0:
        shift = mean - old.mean
        return replace(old, mean=mean, lower=old.lower + shift, upper=old.upper + shift)
    return old.scaled(mean / old.mean) if mean else 0.0


def random(dimension: Dimension) -> tuple[Any, ...]:
    """Annotations for a number that may be a distribution."""
    return (
        dimension,
        PlainValidator(lambda value: parameter(value, dimension)),
        WithJsonSchema({"anyOf": [_NUMBER, _SPREAD]}),
    )


def fixed(
    dimension: Dimension, above: float = -math.inf, most: float = math.inf
) -> tuple[Any, ...]:
    def check(value: object) -> float:
        number = convert(value, dimension)
        if not above < number <= most:
            ceiling = f" and at most {most:g}" if most < math.inf else ""
            raise InputError(f"it is {number:g}; give a value above {above:g}{ceiling}")
        return number

    return dimension, PlainValidator(check), WithJsonSchema(_NUMBER)
