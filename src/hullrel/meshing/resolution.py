"""How finely a hull is divided. One resolution serves every sample of a study, so that the capacity is smooth."""

import math
from dataclasses import dataclass

from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.hull import Hull
from hullrel.meshing.layout import spans


@dataclass(frozen=True)
class Resolution:
    # Elements in each span of plating, along a web, and along each overhang of a flange.
    along: tuple[int, ...]
    web: int
    flange: int
    # The wave number of the shortest likely buckle, and how many multiples of the basic wave to keep.
    lobes: int
    harmonics: int
    refinement: float = 1.0

    def scaled(self, factor: float) -> "Resolution":
        def times(count: int) -> int:
            return count if count == 1 else max(2, round(count * factor))

        flange = max(1, round(self.flange * factor))
        along = tuple(map(times, self.along))
        return Resolution(
            along,
            times(self.web),
            flange,
            self.lobes,
            times(self.harmonics),
            self.refinement * factor,
        )


def basic_wave(hull: Hull) -> int:
    """The imperfections excite multiples of this wave number only. Zero for an axisymmetric hull."""
    return math.gcd(*(shape.waves or 0 for shape in hull.imperfections))


def _lobes(hull: Hull, index: int) -> int:
    segment = hull.segments[index]
    if segment.is_dome:
        return math.ceil(1.82 * segment.radius / math.sqrt(segment.crown * segment.thickness))
    return int(interframe_buckling(Cylinder.of(hull, index)).waves)


def plan(hull: Hull, refinement: float = 1.0) -> Resolution:
    """The default resolution, which is meant to be within 1 % of converged, times `refinement`."""
    indices = range(len(hull.segments))
    harmonics = 1
    if basic := basic_wave(hull):
        # Yielding gathers into lobes and hinges, and too few harmonics overstate the pressure.
        wavy = (
            indices
            if any(shape.kind == "mode" for shape in hull.imperfections)
            else [index for index in indices if not hull.segments[index].is_dome]
        )
        lobes = max((_lobes(hull, index) for index in wavy), default=2)
        shortest = max(shape.waves or 0 for shape in hull.imperfections)
        harmonics = 4 * math.ceil(
            max(3 * lobes / basic + 1, 3 * shortest / basic + 1, 12 if basic < 8 else 8) / 4
        )
    along = tuple(max(1, round(span.wanted)) for span in spans(hull))
    return Resolution(along, 3, 1, max(_lobes(hull, index) for index in indices), harmonics).scaled(
        refinement
    )
