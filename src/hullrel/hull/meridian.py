"""The mid-surface in the (r, z) plane, as straight and circular pieces."""

import math
from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.hull.model import Hull


@dataclass(frozen=True)
class Piece:
    """From `start`, leaning `angle` outward from the axis, and bending toward the axis at the radius `bend`."""

    segment: int
    start: tuple[float, float]
    angle: float
    length: float
    bend: float = math.inf

    def normal(self, arc: float) -> Array:
        angle = self.angle - arc / self.bend
        return np.array([math.cos(angle), -math.sin(angle)])

    @property
    def centre(self) -> Array:
        return np.array(self.start) - self.bend * self.normal(0)

    def point(self, arc: float) -> Array:
        if math.isinf(self.bend):
            return np.array(self.start) + arc * np.array(
                [math.sin(self.angle), math.cos(self.angle)]
            )
        return self.centre + self.bend * self.normal(arc)


def meridian(hull: Hull) -> list[Piece]:
    """The pieces in order, from z = 0 at the first end or pole."""
    pieces: list[Piece] = []
    z = 0.0
    for index, segment in enumerate(hull.segments):
        if not segment.is_dome:
            slope = float(segment.slope)
            pieces.append(
                Piece(index, (segment.radius, z), slope, segment.length / math.cos(slope))
            )
            z += segment.length
            continue
        arcs = [(segment.crown, float(segment.crown_angle))]
        if segment.knuckle_radius:
            arcs.append((segment.knuckle_radius, math.pi / 2 - arcs[0][1]))
        if index == 0:
            r, angle = 0.0, math.pi / 2
        else:
            arcs.reverse()
            r, angle = segment.radius, sum(turn for _, turn in arcs) - math.pi / 2
        for bend, turn in arcs:
            pieces.append(Piece(index, (r, z), angle, bend * turn, bend))
            r, z = map(float, pieces[-1].point(bend * turn))
            angle -= turn
    return pieces
