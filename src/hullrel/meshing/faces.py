"""The faces of a section that carry a support or the load of a closure, for every solver."""

from typing import NamedTuple

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.section import Section


class Closure(NamedTuple):
    """An open end or an opening, which carries the pressure on whatever covers it."""

    line: int
    # 1 if that pushes along the axis, and -1 if against it.
    sense: int


def closures(section: Section) -> list[Closure]:
    capped = [] if section.hull.ends in ("symmetric", "free") else section.open_ends
    return [Closure(line, -1 if line else 1) for line in (*capped, *section.openings)]


def face_weights(section: Section, line: int) -> Array:
    """Each node's share of the area of a cut through the wall, by Simpson's rule."""
    simpson = np.array([1, *[4, 2] * (section.layers - 1), 4, 1]) / 6
    weights = simpson * section.nodes[section.through[line], 0]
    return weights / weights.sum()


def is_lone_plate(section: Section) -> bool:
    return len(section.hull.segments) == 1 and section.hull.segments[0].is_plate
