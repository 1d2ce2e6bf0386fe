"""A study's physical numbers: fixed, or a table that describes a distribution."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

from pydantic import PlainValidator, WithJsonSchema

from hullrel.errors import InputError
from hullrel.inputs.scatter import KEYS, Parameter, scattered
from hullrel.inputs.units import Dimension, convert
from hullrel.reliability.distributions import Distribution, Kind

_NUMBER = {
    "type": ["number", "string"],
    "description": 'A number, or one with a unit such as "207 GPa"',
}
_SPREAD = {
    "type": "object",
    "additionalProperties": False,
    "properties": dict.fromkeys(KEYS, _NUMBER) | {"distribution": {"enum": list(get_args(Kind))}},
}


def mean_of(parameter: Parameter) -> float:
    return parameter.moments[0] if isinstance(parameter, Distribution) else parameter


def parameter(value: object, dimension: Dimension) -> Parameter:
    """What a study's value stands for, in the dimension's own unit."""
    if isinstance(value, Distribution):
        return value
    return scattered(value, dimension) if isinstance(value, Mapping) else convert(value, dimension)


def moved(old: Parameter | None, mean: float, *, keep_std: bool = False) -> Parameter:
    """The parameter at another mean: scaled to keep its CoV, or else slid to keep its deviation."""
    if not isinstance(old, Distribution):
        return mean
    if keep_std or old.mean * mean < 0 or old.mean == 0:
        step = mean - old.mean
        shift = old.shift + step if old.shift else 0.0
        return replace(old, mean=mean, lower=old.lower + step, upper=old.upper + step, shift=shift)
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
    """Annotations for a number that cannot be a distribution."""

    def check(value: object) -> float:
        number = convert(value, dimension)
        if not above < number <= most:
            ceiling = f" and at most {most:g}" if most < math.inf else ""
            raise InputError(f"it is {number:g}; give a value above {above:g}{ceiling}")
        return number

    return dimension, PlainValidator(check), WithJsonSchema(_NUMBER)
