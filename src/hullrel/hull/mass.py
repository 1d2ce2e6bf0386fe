"""Mass of plating and frames, by Pappus' theorem. Bulkheads are rigid supports, and weigh nothing."""

import math

from hullrel.hull.geometry import Profile
from hullrel.hull.meridian import meridian
from hullrel.hull.model import Hull


def _ring_volume(profile: Profile, radius: float, thickness: float) -> float:
    return (
        2 * math.pi * (radius + profile.outward * (thickness / 2 + profile.centroid)) * profile.area
    )


def mass(hull: Hull, density: float) -> float:
    """In tonnes, for a density in kg/m3. A fractional frame count is taken as it is."""
    volume = 0.0
    for piece in meridian(hull):
        start, end = piece.point(0), piece.point(piece.length)
        if math.isinf(piece.bend):
            moment = (start[0] + end[0]) / 2 * piece.length
        else:
            moment = piece.centre[0] * piece.length + piece.bend * (end[1] - start[1])
        volume += 2 * math.pi * moment * hull.segments[piece.segment].thickness
    for segment in hull.segments:
        if segment.frames:
            middle = (segment.radius + segment.far_radius) / 2
            volume += segment.frames.count * _ring_volume(segment.frames, middle, segment.thickness)
        if segment.deep_frame:
            volume += _ring_volume(segment.deep_frame, segment.far_radius, segment.thickness)
    return float(volume * density * 1e-12)
