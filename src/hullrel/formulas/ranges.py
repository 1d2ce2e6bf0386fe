"""Saying where a hull lies outside what a model was made for."""

import math

from hullrel.formulas.part import Part

CROWN_ONLY = "only the crown is checked, and the knuckle or rim may be far weaker"
# Moduli in MPa that take in every steel, and no other structural metal but nickel alloys.
_STEEL = (170_000, 230_000)


def outside(name: str, value: float, low: float = 0.0, high: float = math.inf) -> list[str]:
    if low <= value <= high:
        return []
    return [f"{name} = {value:.4g} is {f'below {low:g}' if value < low else f'above {high:g}'}"]


def radius_over_thickness(part: Part) -> float:
    wall = part.dome if part.segment.is_dome else part.shell
    return wall.radius / wall.thickness


def thin_wall(part: Part) -> list[str]:
    return outside("R/t", radius_over_thickness(part), 10)


def steel_only(part: Part) -> list[str]:
    low, high = _STEEL
    return [] if low <= part.material.youngs_modulus <= high else ["it is for steel only"]


def stays_elastic(pressure: float, yield_pressure: float) -> list[str]:
    """For an elastic formula that is offered as a strength."""
    if pressure <= yield_pressure:
        return []
    return [f"it is elastic, and the wall yields at {yield_pressure / pressure:.0%} of its value"]


def borrowed_shape(part: Part, covers: tuple[str, ...]) -> list[str]:
    """How the segment was simplified, unless the model's source `covers` that shape."""
    segment = part.segment
    faults = []
    if segment.shape not in covers:
        if segment.shape == "cone":
            faults.append("a cone is taken as DNV's equivalent cylinder")
        elif segment.shape in ("cap", "torisphere", "ellipsoid"):
            faults.append(CROWN_ONLY)
    if segment.end_thickness is not None:
        faults.append("a tapered wall is taken at its thinnest")
    if segment.opening is not None:
        faults.append("the opening and its ring are left out, and may be far weaker")
    return faults
