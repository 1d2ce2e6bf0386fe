"""The meshed (r, z) section, with the landmarks that loads, supports and results refer to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullrel.arrays import Array
from hullrel.hull import Hull
from hullrel.meshing.layout import Span, first_half, spans
from hullrel.meshing.mesher import PARTS, mesh_spans
from hullrel.meshing.resolution import Resolution

# Local nodes of each edge of a cell, anticlockwise: start, middle, end.
EDGES = np.array([[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]])


@dataclass(frozen=True)
class Frame:
    # The plating's line at the middle of the toe, the frame's own cells, and the middle node of its free edge.
    line: int
    cells: Array
    tip: int


@dataclass(frozen=True)
class Section:
    """Nine-node cells, one through each wall. A mirrored section stops at mid-length."""

    hull: Hull
    mirrored: bool
    spans: list[Span]
    nodes: Array
    cells: Array
    part: Array
    span: Array

    def cells_of(self, part: str) -> Array:
        return np.flatnonzero(self.part == PARTS.index(part))

    @cached_property
    def lines(self) -> Array:
        """Outer, middle and inner node of each line through the plating, in order along the hull."""
        plating = self.cells[self.cells_of("plating")]
        return np.vstack([plating[:, [0, 7, 3, 4, 8, 6]].reshape(-1, 3), plating[-1:, [1, 5, 2]]])

    @cached_property
    def middle(self) -> Array:
        """(r, z) of the mid-surface at each line."""
        return self.nodes[self.lines[:, 1]]

    @cached_property
    def normals(self) -> Array:
        through = self.nodes[self.lines[:, 0]] - self.nodes[self.lines[:, 2]]
        return through / np.linalg.norm(through, axis=1, keepdims=True)

    @cached_property
    def arc(self) -> Array:
        """Distance of each line along the meridian."""
        return np.concatenate(
            [[0], np.cumsum(np.linalg.norm(np.diff(self.middle, axis=0), axis=1))]
        )

    @cached_property
    def line_segment(self) -> Array:
        of_cell = [self.spans[index].segment for index in self.span[self.cells_of("plating")]]
        return np.append(np.repeat(of_cell, 2), of_cell[-1])

    def _line_of(self, span: int) -> int:
        return 2 * int(np.argmax(self.span == span)) + 1

    @cached_property
    def frames(self) -> list[Frame]:
        found = []
        for index, span in enumerate(self.spans):
            if span.frame:
                cells = np.flatnonzero((self.span == index) & (self.part != PARTS.index("plating")))
                line, own = self._line_of(index), np.unique(self.cells[cells])
                away = self.middle[line] + [
                    span.frame.outward * (span.frame.depth + span.start.thickness),
                    0,
                ]
                found.append(
                    Frame(
                        line,
                        cells,
                        int(own[np.linalg.norm(self.nodes[own] - away, axis=1).argmin()]),
                    )
                )
        return found

    @cached_property
    def bulkheads(self) -> list[int]:
        """The lines that a rigid bulkhead holds round."""
        held = [span.joint and self.hull.segments[span.segment].bulkhead for span in self.spans]
        return [self._line_of(int(index)) for index in np.flatnonzero(held)]

    @cached_property
    def mirror_nodes(self) -> Array:
        if not self.mirrored:
            return np.array([], dtype=int)
        return np.flatnonzero(np.abs(self.nodes[:, 1] / self.middle[-1, 1] - 1) < 1e-9)

    @cached_property
    def open_ends(self) -> list[int]:
        """Which of the first and last lines are end faces: not poles, and not the mirror plane."""
        first, last = self.hull.closed
        return [0] * (not first) + [len(self.lines) - 1] * (not last and not self.mirrored)

    @cached_property
    def poles(self) -> list[int]:
        return [
            line
            for line, closed in zip((0, len(self.lines) - 1), self.hull.closed, strict=True)
            if closed
        ]

    @cached_property
    def wetted(self) -> Array:
        """Cell and local edge of each face that the sea touches, outside frames included, in order along the hull."""
        edges = self.cells[:, EDGES]
        lone = np.bincount(edges[..., 1].ravel())[edges[..., 1]] == 1
        leaving = {int(edges[cell, edge, 0]): (cell, edge) for cell, edge in np.argwhere(lone)}
        stops = {int(self.lines[-1, 0]), *map(int, self.mirror_nodes)}
        chain, node = [], int(self.lines[0, 0])
        while node not in stops:
            chain.append(leaving[node])
            node = int(edges[leaving[node]][2])
        return np.array(chain)

    @cached_property
    def wetted_nodes(self) -> Array:
        return self.cells[self.wetted[:, :1], EDGES[self.wetted[:, 1]]]


def has_mirror_plane(hull: Hull) -> bool:
    """Whether hull and imperfections are both symmetric about mid-length."""
    segment, *others = hull.segments
    if others or segment.is_dome or segment.far_radius != segment.radius:
        return False
    odd_bays = segment.frames is None or segment.frames.count % 2 == 0
    return all(
        shape.kind == "overall" or (shape.kind == "interframe" and odd_bays)
        for shape in hull.imperfections
    )


def mesh_section(hull: Hull, resolution: Resolution, *, mirrored: bool = False) -> Section:
    layout = first_half(spans(hull)) if mirrored else spans(hull)
    quads = mesh_spans(layout, resolution, mirrored)
    # Rounding must not put a pole on the far side of the axis.
    quads.nodes[np.abs(quads.nodes[:, 0]) < 1e-7 * hull.radius, 0] = 0.0
    return Section(hull, mirrored, layout, quads.nodes, quads.cells, quads.part, quads.span)
