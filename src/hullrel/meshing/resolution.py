"""How finely a hull is divided.

One resolution serves every sample of a study, so that the capacity is smooth.
"""

import math
from dataclasses import dataclass

from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.hull import Hull, Segment
from hullrel.hull.fields import added
from hullrel.meshing.layout import spans

# Yielding gathers into lobes and hinges, and too few harmonics overstate the pressure. So the
# series reaches this multiple of the shortest wave.
_REACH = 3
# The solver works on harmonics in groups of this many.
_GROUP = 4
_ALONG_WEB, _ALONG_FLANGE = 3, 1
# A layer of elements is no thicker than this share of the bore's radius, which keeps the stress at
# the bore of a sphere within 1 % of Lame's. A plate needs two layers to carry shear as it should.
_LAYER_OF_WALL, _LAYER_OF_PLATE = 0.12, 0.2
_FEWEST_IN_PLATE, _MOST_LAYERS = 2, 8
# Against a rigid clamp, a plate shears in a narrow band.
_IN_LONE_PLATE = 6


@dataclass(frozen=True)
class Resolution:
    # Elements in each span of plating, along a web, and along each overhang of a flange.
    along: tuple[int, ...]
    web: int
    flange: int
    # The wave number of the shortest likely buckle, and the multiples of the basic wave to keep.
    lobes: int
    harmonics: int
    refinement: float = 1.0
    # Elements through the plating.
    layers: int = added(1)

    def scaled(self, factor: float) -> "Resolution":
        """This many times as fine, in the section and around the hull."""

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
            times(self.layers),
        )


def basic_wave(hull: Hull) -> int:
    """The imperfections excite only multiples of this wave number. Zero for a round hull."""
    return math.gcd(*(shape.waves or 0 for shape in hull.imperfections))


def _lobes(hull: Hull, index: int) -> int:
    segment = hull.segments[index]
    if not segment.is_barrel:
        return segment.form.lobes(segment)
    return int(interframe_buckling(Cylinder.of(hull, index)).waves)


def _layers_in(segment: Segment) -> int:
    walls = [(segment.radius, segment.thickness), (segment.far_radius, segment.far_thickness)]
    if segment.is_plate:
        needed = (math.ceil(wall / radius / _LAYER_OF_PLATE) for radius, wall in walls)
        return max(_FEWEST_IN_PLATE, *needed)
    if segment.crown_radius is not None and not segment.knuckle_radius:
        walls = [(segment.crown_radius, wall) for _, wall in walls]
    if segment.points:
        walls = [(segment.radius, wall) for _, _, wall in segment.points]
    thickest = max(wall / (radius - wall / 2) for radius, wall in walls)
    return min(math.ceil(thickest / _LAYER_OF_WALL), _MOST_LAYERS)


def _layers(hull: Hull) -> int:
    needed = max(map(_layers_in, hull.segments))
    alone = all(segment.is_plate for segment in hull.segments)
    return max(needed, _IN_LONE_PLATE) if alone else needed


def _harmonics(hull: Hull) -> int:
    basic = basic_wave(hull)
    if not basic:
        return 1
    wavy_domes = any(shape.kind == "mode" for shape in hull.imperfections)
    lobes = [
        _lobes(hull, index)
        for index, segment in enumerate(hull.segments)
        if wavy_domes or not segment.is_dome
    ]
    shortest = max(max(lobes, default=2), *(shape.waves or 0 for shape in hull.imperfections))
    # A long wave folds into hinges, which take more terms than short lobes do.
    least = 12 if basic < 8 else 8
    return _GROUP * math.ceil(max(_REACH * shortest / basic + 1, least) / _GROUP)


def plan(hull: Hull, refinement: float = 1.0) -> Resolution:
    """The default resolution, which is meant to be within 1 % of converged, times `refinement`."""
    default = Resolution(
        along=tuple(max(1, round(span.wanted)) for span in spans(hull)),
        web=_ALONG_WEB,
        flange=_ALONG_FLANGE,
        lobes=max(_lobes(hull, index) for index in range(len(hull.segments))),
        harmonics=_harmonics(hull),
        layers=_layers(hull),
    )
    return default.scaled(refinement)
