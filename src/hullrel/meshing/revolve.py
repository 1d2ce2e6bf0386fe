"""The section swept around the axis, as twenty-node bricks or eight-node shells with the imperfections applied."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import InputError
from hullrel.meshing.mesher import PARTS
from hullrel.meshing.offsets import Wave
from hullrel.meshing.section import Section

MOST_CELLS = 2_000_000
# A cell's nodes in the order of VTK, Abaqus and CalculiX: the section's local node, and half steps around the hull.
# The section runs anticlockwise in (r, z), so a brick has a positive volume when it is swept toward smaller angles.
_BRICK = [(node, 2) for node in range(4)] + [(node, 0) for node in range(4)]
_BRICK += (
    [(node, 2) for node in range(4, 8)]
    + [(node, 0) for node in range(4, 8)]
    + [(node, 1) for node in range(4)]
)
# From a line of start, middle and end. On the plating, the normal points out of the hull.
_SHELL = [(0, 0), (0, 2), (2, 2), (2, 0), (0, 1), (1, 2), (2, 1), (1, 0)]


@dataclass(frozen=True)
class Body:
    """A mesh in x, y, z. Bricks at a pole have one face collapsed onto the axis."""

    section: Section
    kind: str
    points: Array
    cells: Array
    # Each point's node of the section, and its angle.
    node: Array
    theta: Array
    # The point for each node of the section and each half step around, or -1.
    grid: Array
    # Each cell's origin in the section, its part as an index into PARTS, and for shells its wall thickness.
    origin: Array
    part: Array
    thickness: Array
    whole: bool

    def points_at(self, nodes: Array) -> Array:
        found = np.unique(self.grid[nodes])
        return found[found >= 0]

    @property
    def sets(self) -> dict[str, Array]:
        """Named sets of points."""
        section = self.section
        sets = {
            "end" if line else "start": self.points_at(section.lines[line])
            for line in section.open_ends
        }
        sets |= {
            "wetted": self.points_at(
                section.wetted_nodes if self.kind == "hexahedron20" else section.lines[:, 1]
            )
        }
        sets |= {
            "mirror": self.points_at(section.mirror_nodes),
            "axis": self.points_at(section.lines[section.poles]),
        }
        sets |= {"bulkheads": self.points_at(section.lines[section.bulkheads])}
        if not self.whole:
            sets["sides"] = np.setdiff1d(self.grid[:, [0, -1]], [-1, *sets["axis"]])
        return {name: points for name, points in sets.items() if len(points)}


def _middle_lines(section: Section) -> tuple[Array, Array, Array, Array]:
    """The section as lines through the middle of its walls: their nodes, cells, thicknesses, and moved (r, z).

    A web is stretched to join the middle of the plating and of its flange, and thinned to keep its area.
    """
    lines, nodes = section.cells[:, [7, 8, 5]].copy(), section.nodes.copy()
    thickness = np.linalg.norm(nodes[section.cells[:, 4]] - nodes[section.cells[:, 6]], axis=1)
    # A web meets a wall in the middle of a cell, where a shell needs a corner.
    # That cell is shared out to its neighbours.
    shared = []
    for frame in section.frames:
        web = np.intersect1d(frame.cells, section.cells_of("web"))
        flange = np.setdiff1d(frame.cells, web)
        joins = {(0, 0): frame.line // 2} | (
            {(-1, 2): int(flange[len(flange) // 2])} if len(flange) else {}
        )
        outward = nodes[frame.tip, 0] > section.middle[frame.line, 0]
        clear = np.ptp(nodes[lines[web], 0])
        for (place, end), cell in joins.items():
            centre = lines[cell, 1]
            lines[cell - 1, 2] = lines[cell + 1, 0] = lines[
                (web[place], end) if outward else (web[-1 - place], 2 - end)
            ] = centre
            shared.append(cell)
        nodes[lines[web, 1]] = nodes[lines[web][:, ::2]].mean(axis=1)
        thickness[web] *= clear / np.ptp(nodes[lines[web], 0])
    for cell in shared:
        for neighbour in (cell - 1, cell + 1):
            nodes[lines[neighbour, 1]] += (
                nodes[lines[cell, 1]] - nodes[section.cells[cell, 7 if neighbour < cell else 5]]
            ) / 2
    for pole in section.poles:
        # A shell that is collapsed to a point has no normal there, so it stops at a pinhole.
        nodes[section.lines[pole, 1], 0] = 0.02 * section.middle[abs(pole - 1), 0]
    kept = np.setdiff1d(np.arange(len(lines)), shared)
    return lines[kept], kept, thickness[kept], nodes


def cartesian(vectors: Array, theta: Array) -> Array:
    """Rows of radial, hoop and axial components as x, y and z."""
    radial, hoop, axial = vectors.T
    return np.column_stack(
        [
            radial * np.cos(theta) - hoop * np.sin(theta),
            radial * np.sin(theta) + hoop * np.cos(theta),
            axial,
        ]
    )


def at_points(waves: Sequence[Wave], node: Array, theta: Array) -> Array:
    angles, which = np.unique(theta, return_inverse=True)
    return cartesian(
        sum((wave.at(angles)[:, node, which].T for wave in waves), np.zeros((len(node), 3))), theta
    )


def revolve(
    section: Section,
    elements: str,
    divisions: int,
    angle: float = 2 * math.pi,
    imperfections: Sequence[Wave] = (),
) -> Body:
    if len(section.cells) * divisions > MOST_CELLS:
        raise InputError(
            f"the mesh would have more than the limit of {MOST_CELLS:,} elements; use a sector, or fewer divisions"
        )
    if elements == "solid":
        patches, origin, thickness, nodes = (
            section.cells,
            np.arange(len(section.cells)),
            np.zeros(len(section.cells)),
            section.nodes,
        )
    else:
        patches, origin, thickness, nodes = _middle_lines(section)
    local, half = np.array(_BRICK if elements == "solid" else _SHELL).T
    whole, steps = math.isclose(angle, 2 * math.pi), 2 * divisions + 1
    place = np.tile(np.arange(steps) % (steps - whole), (len(nodes), 1)) * (nodes[:, :1] > 0)
    names = np.arange(len(nodes))[:, None] * steps + place
    used, cells = np.unique(
        names[patches[:, None, local], 2 * np.arange(divisions)[:, None] + half],
        return_inverse=True,
    )
    node, theta = used // steps, used % steps * angle / (steps - 1)
    grid = np.where(np.isin(names, used), np.searchsorted(used, names), -1)
    points = cartesian(np.insert(nodes[node], 1, 0, axis=1), theta) + at_points(
        imperfections, node, theta
    )
    per_cell = (
        np.repeat(values, divisions) for values in (origin, section.part[origin], thickness)
    )
    kind = "hexahedron20" if elements == "solid" else "quad8"
    return Body(
        section, kind, points, cells.reshape(-1, len(local)), node, theta, grid, *per_cell, whole
    )  # type: ignore[call-arg,arg-type]


def cell_sets(part: Array) -> dict[str, Array]:
    return {
        name: np.flatnonzero(part == index)
        for index, name in enumerate(PARTS)
        if (part == index).any()
    }
