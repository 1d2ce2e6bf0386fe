"""A solver's picture made ready to draw: its skin, its cut face and its colours.

The still figure and the page's script both sweep this around the axis, and so show the same thing.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.section import EDGES
from hullrel.solvers.picture import Picture

# The largest movement is first drawn as this share of the radius.
_DRAWN_MOVEMENT = 0.08
# Of a hull with more cells, only those nearest the failure are drawn, to keep the page light.
_MOST_CELLS = 800
# The middle node of an edge is dropped if it stays this near the chord, as a share of the radius.
_STRAIGHT = 0.001
# A nine-node cell as eight triangles around its centre.
_FAN = [[start, end, 8] for edge in EDGES for start, end in (edge[:2], edge[1:])]
# The share of the circle that is first cut away.
CUT_AWAY = 1 / 4
# From grey, which is elastic, through yellow to dark red; lightness falls, so it prints in grey.
YIELD_COLOURS = (
    (0, "#C9D1D9"),
    (0.004, "#FFF0A8"),
    (0.3, "#FDA93C"),
    (0.65, "#DC3B20"),
    (1, "#67000D"),
)
MOVEMENT_COLOURS = ((0, "#E3EAF0"), (0.35, "#8FC3E0"), (0.7, "#2B7BBA"), (1, "#08306B"))


@dataclass(frozen=True)
class Solid:
    """The hull is turned so that it fails at angle 0. Lengths are in radii, from its middle."""

    picture: Picture
    # The two nodes of each line of the section's outline, with the metal on its left.
    skin: Array
    # The three nodes of each triangle of the section.
    face: Array
    # The plastic strain, by node and angle.
    strain: Array
    # How many times the movement is magnified; None for a mode, which has no size.
    magnified: float | None
    # In mm, from the hull's middle.
    largest_movement: float
    # The axial range that is drawn in mm, if that is not the whole hull.
    window: tuple[float, float] | None
    # Where the reader first stands: along the axis, in front, and above.
    eye: tuple[float, float, float]


def _prominence(picture: Picture) -> Array:
    """The movement by node and angle. A long hull's shortening counts as that of one diameter."""
    radial, axial = picture.moved(picture.theta)
    r, z = picture.nodes.T
    return np.hypot(radial, axial * min(1, 2 * r.max() / np.ptp(z)))


def _failing_place(picture: Picture) -> tuple[int, int]:
    """A node and an angle's index: of the most yielding, or else of the most movement."""
    if picture.strain.any():
        cell, angle = np.unravel_index(picture.strain.argmax(), picture.strain.shape)
        return int(picture.cells[cell, -1]), int(angle)
    movement = _prominence(picture)
    node, angle = np.unravel_index(movement.argmax(), movement.shape)
    return int(node), int(angle)


def _near(picture: Picture, z: float) -> Picture:
    """With only the cells nearest this place on the axis, and only their nodes."""
    distance = np.abs(picture.nodes[picture.cells[:, -1], 1] - z)
    kept = np.sort(distance.argsort()[:_MOST_CELLS])
    used, cells = np.unique(picture.cells[kept], return_inverse=True)
    return replace(
        picture,
        nodes=picture.nodes[used],
        cells=cells.reshape(len(kept), -1),
        motion=picture.motion[:, :, used],
        strain=picture.strain[kept],
    )


def _held_at_middle(picture: Picture) -> Picture:
    """Without the slide along the axis that comes only from where the solver held the hull."""
    motion = picture.motion.copy()
    for term in np.flatnonzero(picture.waves == 0):
        motion[term, 1] -= np.median(motion[term, 1])
    return replace(picture, motion=motion)


def _skin(picture: Picture) -> Array:
    edges = picture.cells[:, EDGES].reshape(-1, 3)
    edges = edges[np.bincount(edges[:, 1])[edges[:, 1]] == 1]
    edges = edges[picture.nodes[edges[:, 1], 0] > 0]  # The axis is no surface.
    place = picture.nodes.T[:, :, None] + picture.moved(picture.theta)
    start, middle, end = (place[:, edges[:, index]] for index in range(3))
    bent = np.hypot(*(middle - (start + end) / 2)).max(axis=1) > _STRAIGHT
    return np.vstack([edges[~bent, ::2], edges[bent, :2], edges[bent, 1:]])


def _at_nodes(picture: Picture) -> Array:
    strain = np.zeros((len(picture.nodes), picture.strain.shape[1]))
    for nodes in picture.cells.T:
        np.maximum.at(strain, nodes, picture.strain)
    return strain


def solid_of(whole: Picture) -> Solid:
    whole = _held_at_middle(whole)
    node, angle = _failing_place(whole)
    failing_z = whole.nodes[node, 1]
    part = _near(whole, failing_z)
    radius = part.nodes[:, 0].max()
    low, high = float(part.nodes[:, 1].min()), float(part.nodes[:, 1].max())
    largest = float(_prominence(part).max()) or 1.0
    # A movement that is large already is drawn as it is.
    drawn = max(_DRAWN_MOVEMENT, largest * part.reach / radius)
    picture = replace(
        part,
        nodes=(part.nodes - [0, (low + high) / 2]) / radius,
        motion=part.motion * drawn / largest,
        phases=part.phases - part.waves * part.theta[angle],
        strain=np.roll(part.strain, -angle, axis=1),
    )
    # The shorter the hull, the more it is seen from the end that is nearer the failure.
    along = max(0.45, 1.1 - 0.3 * (high - low) / radius)
    return Solid(
        picture=picture,
        skin=_skin(picture),
        face=picture.cells[:, _FAN].reshape(-1, 3),
        strain=_at_nodes(picture),
        magnified=drawn * radius / (largest * part.reach) if part.reach else None,
        largest_movement=float(np.hypot(*part.moved(part.theta)).max()) * part.reach,
        window=(low, high) if len(part.cells) < len(whole.cells) else None,
        eye=(along if failing_z > (low + high) / 2 else -along, 1.0, 0.65),
    )
