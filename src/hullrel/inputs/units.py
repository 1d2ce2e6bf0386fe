"""Numbers with units, converted to mm and MPa, or to metres of depth, degrees and kg/m3."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from hullrel.errors import InputError
from hullrel.inputs.text import NUMBER, bounded, tidy, to_number


@dataclass(frozen=True)
class Dimension:
    noun: str
    # As pint knows it, and as it is shown.
    unit: str
    label: str


LENGTH = Dimension("a length", "mm", "mm")
PRESSURE = Dimension("a pressure", "MPa", "MPa")
DEPTH = Dimension("a length", "m", "m")
ANGLE = Dimension("an angle", "degree", "deg")
DENSITY = Dimension("a density", "kg/m**3", "kg/m3")
TIME = Dimension("a time", "s", "s")
RATIO = Dimension("a plain number", "dimensionless", "")
PERCENT = Dimension("a plain number", "percent", "%")
# A variable of the user's own: lengths become mm, stresses MPa, and so forces N.
ANY = Dimension("a number", "", "")

_SPELLINGS = {name.lower(): name for name in ("MPa", "GPa", "kPa", "Pa", "N", "kN", "kgf", "lbf")}
_SPELLINGS |= {
    name: name
    for name in (
        "mm",
        "cm",
        "m",
        "km",
        "in",
        "ft",
        "psi",
        "ksi",
        "bar",
        "kg",
        "lb",
        "deg",
        "rad",
        "atm",
    )
}
_SPELLINGS |= {
    "mn": "MN",
    "kp": "kgf",
    "msi": "Mpsi",
    "mpsi": "Mpsi",
    "inches": "in",
    "inch": "in",
    "feet": "ft",
    "mil": "thou",
}
_SYMBOLS = str.maketrans(
    {
        "²": "2",
        "³": "3",
        "⁻": "-",
        "·": "*",
        '"': "in",
        "″": "in",
        "'": "ft",
        "°": "deg",
        "%": "percent",
        "µ": "u",
        "μ": "u",
    }
)
# The commonest conversions, which spare most studies the half second that pint takes to start.
_METRIC = {("m", "mm"): 1e3, ("GPa", "MPa"): 1e3, ("%", "dimensionless"): 0.01}
_FACTOR = re.compile(r" *([*/]?) *([A-Za-z_]+)\.?(?:\^|\*\*)?(-?[1-4])?")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _parse(unit: str) -> Any:
    """Names, small powers, products and quotients only: pint would evaluate anything else."""
    registry, text = _registry(), unit.translate(_SYMBOLS)
    factors = _FACTOR.findall(text)
    if len(text) <= 40 and not _FACTOR.sub("", text):
        words = [
            f"{sign or '*'} {_SPELLINGS.get(name.lower(), name)}**{power or 1}"
            for sign, name, power in factors
        ]
        try:
            return registry.Quantity(
                1.0, registry.parse_units("1 " + " ".join(words))
            ).to_root_units()
        except Exception:  # pint's errors have no common base.
            pass
    raise InputError(
        f'"{unit[:40]}" is not a known unit; '
        "use one such as mm, m, in, ft, MPa, GPa, N/mm2, bar, psi or ksi"
    )


def _noun(quantity: Any) -> str:
    for dimension in (LENGTH, PRESSURE, ANGLE, DENSITY, TIME, RATIO):
        if quantity.units == _registry().Quantity(1.0, dimension.unit).to_root_units().units:
            return dimension.noun
    return f"in {quantity.units:~}"


@cache
def factor(unit: str, dimension: Dimension) -> float:
    """What to multiply by, to go from a typed unit to the dimension's own."""
    if unit == dimension.label or unit in ("", "-"):
        return 1.0
    if known := _METRIC.get((unit, dimension.unit)):
        return known
    if dimension is PRESSURE:  # Engineers write kg/cm2 and lb/in2 for forces.
        unit = re.sub(r"(?i)^(kg|lb)(?= */)", r"\1f", unit)
    quantity = _parse(unit)
    if dimension is ANY:
        return float(
            quantity.magnitude
            * 1e3 ** quantity.dimensionality["[length]"]
            * 1e-6 ** quantity.dimensionality["[mass]"]
        )
    if (noun := _noun(quantity)) != dimension.noun:
        raise InputError(f"is {noun}, and {dimension.noun} is needed")
    return float(quantity.to(dimension.unit).magnitude)


def split(text: str) -> tuple[str, str] | None:
    """The number that the text starts with, and the unit that follows."""
    text = tidy(text)
    match = NUMBER.match(text[:100])
    return (match[0], text[match.end() :].strip()) if match else None


def convert(value: object, dimension: Dimension, unit: str = "", habit: str | None = None) -> float:
    """A number, or text with a number and perhaps a unit. `unit` is that of a bare number."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"{dimension.noun} is needed, such as {example('25', dimension)}")
    if not isinstance(value, str):
        return bounded(bounded(value) * factor(unit, dimension))
    if (parts := split(value)) is None:
        raise InputError(
            f'"{value[:40]}" is not a number; write one such as {example("25", dimension)}'
        )
    number = to_number(parts[0], habit)
    try:
        # Rounded, so that a study restated in other units finds the same stored runs.
        return bounded(float(f"{number * factor(parts[1] or unit, dimension):.14g}"))
    except InputError as error:
        if not str(error).startswith("is "):
            raise
        raise InputError(
            f'"{parts[0]} {parts[1] or unit}" {error}, such as {example(parts[0], dimension)}'
        ) from None


def example(number: str, dimension: Dimension) -> str:
    return f'"{number} {dimension.label}"' if dimension.label else number
