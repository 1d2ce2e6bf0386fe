"""The hull's supports and loads, as they stand in a deck. Directions 1, 2 and 3 are radial, hoop and axial."""

import math
from dataclasses import dataclass, field

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.revolve import Body

# A brick's face for each edge of the section's cell that it was swept from.
_FACES = ("P3", "P4", "P5", "P6")


@dataclass
class Supports:
    """Points count from 0. An equation's first term is the one that the solver eliminates."""

    body: Body
    held: set[tuple[int, int]] = field(default_factory=set)
    equations: list[list[tuple[int, int, float]]] = field(default_factory=list)

    def hold(self, points: Array, *directions: int) -> None:
        self.held |= {
            (int(point), direction) for point in points if point >= 0 for direction in directions
        }

    def _round(self, line: int) -> None:
        """The mean radial movement is held, which leaves a slanted face free to rotate."""
        nodes, solid = self.body.section.lines[line], self.body.kind == "hexahedron20"
        outer, middle, inner = self._rings(nodes)
        self.hold(self.body.points_at(nodes), 2)
        self.hold(middle, 1)
        self.equations += [
            [(a, 1, 1.0), (b, 1, 1.0)]
            for a, b in zip(outer, inner, strict=True)
            if solid and a >= 0
        ]

    def _rings(self, nodes: Array) -> Array:
        return self.body.grid[nodes, : self.body.grid.shape[1] - self.body.whole]

    def _plane(self, line: int, *, rotating: bool) -> None:
        """Keep an end from warping: it moves axially as one of its points does."""
        outer, middle, inner = self._rings(self.body.section.lines[line])
        leader, *followers = (int(point) for point in middle if point >= 0)
        pairs = [(a, b) for a, b in zip(outer, inner, strict=True) if a >= 0]
        if rotating:
            self.equations += [[(a, 3, 1.0), (b, 3, 1.0), (leader, 3, -2.0)] for a, b in pairs]
        else:
            followers += [point for pair in pairs for point in pair]
            self.hold(middle[middle >= 0] if not pairs else middle[:0], 5)
        self.equations += [[(point, 3, 1.0), (leader, 3, -1.0)] for point in followers]

    def _end(self, line: int) -> None:
        ends, points = (
            self.body.section.hull.ends,
            self.body.points_at(self.body.section.lines[line]),
        )
        if ends == "symmetric":
            self.hold(points, 3, *[5] * (self.body.kind == "quad8"))
        if ends in ("simple", "held"):
            self._round(line)
        if ends == "clamped":
            self.hold(points, 1, 2)
        if ends in ("held", "clamped"):
            self._plane(line, rotating=ends == "held")

    @classmethod
    def of(cls, body: Body) -> "Supports":
        supports, section, sets = cls(body), body.section, body.sets
        for line in section.open_ends:
            supports._end(line)
        for line in section.bulkheads:
            supports._round(
                line
                if body.kind == "hexahedron20" or body.grid[section.lines[line, 1], 0] >= 0
                else line - 1
            )
        supports.hold(sets.get("sides", np.array([])), 2, *(4, 6) * (body.kind == "quad8"))
        supports.hold(sets.get("axis", np.array([])), 1, 2)
        supports.hold(sets.get("mirror", np.array([])), 3)
        if section.hull.ends == "free":
            supports.hold(
                body.points_at(
                    section.lines[-1 if section.mirrored else len(section.lines) // 4 * 2]
                ),
                3,
            )
        elif not section.mirrored and (section.hull.ends != "symmetric" or not section.open_ends):
            # The axial load is in balance, so this one point carries nothing.
            supports.hold(body.grid[section.lines[(section.open_ends or [0])[0], 1], :1], 3)
        if body.whole and (section.hull.ends in ("symmetric", "free") or not section.open_ends):
            ring = body.grid[section.lines[len(section.lines) // 4 * 2, 1], :-1:2]
            supports.hold(ring[:: max(len(ring) // 3, 1)][: 1 if len(section.poles) == 2 else 3], 2)
        return supports


def pressure_faces(body: Body) -> list[tuple[int, str, float]]:
    """Cell, face and sign of each load. On a shell, a positive pressure acts along the normal."""
    if body.kind == "quad8":
        return [(int(cell), "P", -1.0) for cell in np.flatnonzero(body.part == 0)]
    return [
        (int(brick), _FACES[edge], 1.0)
        for cell, edge in body.section.wetted
        for brick in np.flatnonzero(body.origin == cell)
    ]


def end_thrust(body: Body) -> dict[int, float]:
    """Axial nodal forces of unit pressure on the closures, consistent with a uniform stress on each end."""
    section, forces = body.section, np.zeros(len(body.points))
    solid, count = body.kind == "hexahedron20", body.grid.shape[1] // 2
    angle = 2 * math.pi if body.whole else body.theta.max()
    # Rows are the outer, middle and inner node; columns the half steps across one element.
    shares = (
        np.array([[-1, 4, -1], [4, 0, 4], [-1, 4, -1]]) / 12
        if solid
        else np.array([[0, 0, 0], [1, 4, 1], [0, 0, 0]]) / 6
    )
    for line in section.open_ends if section.hull.ends not in ("symmetric", "free") else ():
        nodes = section.lines[line]
        thrust = (
            (-1 if line else 1)
            * section.nodes[nodes[0 if solid else 1], 0] ** 2
            / 2
            * angle
            / count
        )
        for start in range(0, 2 * count, 2):
            np.add.at(forces, body.grid[nodes, start : start + 3], thrust * shares)
    return {int(point): float(forces[point]) for point in np.flatnonzero(forces)}
