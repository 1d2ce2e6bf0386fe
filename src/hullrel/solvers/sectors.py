"""How much of a hull a three-dimensional mesh must cover, and how finely."""

import math

from hullrel.hull import Hull
from hullrel.meshing.resolution import Resolution, basic_wave
from hullrel.meshing.revolve import Body, revolve
from hullrel.meshing.section import mesh_section


def symmetric_angle(hull: Hull, resolution: Resolution) -> float:
    """The least sector whose two sides are planes of symmetry. A round hull needs only a sliver."""
    if any(shape.waves and abs(math.sin(shape.phase)) > 1e-9 for shape in hull.imperfections):
        return 2 * math.pi
    return math.pi / (basic_wave(hull) or max(18, resolution.lobes))


def divisions(hull: Hull, resolution: Resolution, angle: float) -> int:
    """Quadratic elements around the angle: three to each wave of the shortest buckle, and more to an imperfection's."""
    waves = max(
        1.5 * resolution.lobes, 18, *(6 * (shape.waves or 0) for shape in hull.imperfections)
    )
    return (
        max(1, round(waves * angle / math.pi * resolution.refinement))
        if basic_wave(hull) or angle > 1
        else 1
    )


def imperfect_body(
    hull: Hull,
    resolution: Resolution,
    elements: str,
    angle: float,
    count: int,
    *,
    mirrored: bool = False,
) -> Body:
    from hullrel.solvers.builtin.analyses import imperfection_waves

    section = mesh_section(hull, resolution, mirrored=mirrored)
    return revolve(section, elements, count, angle, imperfection_waves(section))
