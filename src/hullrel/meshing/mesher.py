"""gmsh: spans of plating and their frames as transfinite patches of nine-node quadrilaterals."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import InputError
from hullrel.meshing.layout import Span
from hullrel.meshing.resolution import Resolution

PARTS = ("plating", "web", "flange")
LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1"
_QUAD9 = 10
_ONE_AT_A_TIME = threading.Lock()


def load_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise InputError(
            f"gmsh cannot load a system library ({error}); on Debian or Ubuntu run: sudo apt-get install {LIBRARIES}"
        ) from None
    return gmsh


@contextmanager
def _session() -> Iterator[Any]:
    """gmsh keeps global state and is not thread-safe. The user's own gmsh settings are not read."""
    gmsh = load_gmsh()
    with _ONE_AT_A_TIME:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("Geometry.AutoCoherence", 0)
            # A long bay's elements are far thinner than the model is large, and must not be merged.
            gmsh.option.setNumber("Geometry.Tolerance", 1e-12)
            yield gmsh
        finally:
            gmsh.finalize()


@dataclass(frozen=True)
class Quads:
    """Cells run anticlockwise in (r, z), with their first edge along the wall. Plating cells are in order."""

    nodes: Array
    cells: Array
    part: Array
    span: Array


class _Drawing:
    def __init__(self, gmsh: Any) -> None:
        self.geo = gmsh.model.geo
        self.curves: dict[tuple[int, int], int] = {}
        self.patches: list[tuple[int, str, int]] = []

    def point(self, r: float, z: float) -> int:
        return self.geo.addPoint(r, z, 0)

    def curve(
        self,
        start: int,
        end: int,
        elements: int = 1,
        growth: float = 1.0,
        centre: int | None = None,
    ) -> int:
        if (start, end) not in self.curves:
            tag = (
                self.geo.addLine(start, end)
                if centre is None
                else self.geo.addCircleArc(start, centre, end)
            )
            self.geo.mesh.setTransfiniteCurve(tag, elements + 1, "Progression", growth)
            self.curves[start, end], self.curves[end, start] = tag, -tag
        return self.curves[start, end]

    def patch(self, corners: Sequence[int], part: str, span: int, *along: Any) -> None:
        a, b, c, d = corners
        loop = [
            self.curve(a, b, *along),
            self.curve(b, c),
            -self.curve(d, c, *along),
            self.curve(d, a),
        ]
        tag = self.geo.addPlaneSurface([self.geo.addCurveLoop(loop)])
        self.geo.mesh.setTransfiniteSurface(tag, cornerTags=list(corners))
        self.geo.mesh.setRecombine(2, tag)
        self.patches.append((tag, part, span))

    def frame(
        self, span: Span, index: int, toe: tuple[int, int], resolution: Resolution, split: bool
    ) -> None:
        """The web stands normal to the axis. A split frame ends at the mirror plane."""
        assert span.frame is not None
        profile, side = span.frame, span.frame.outward
        (r0, z0), (r1, z1) = span.start.face(side), span.end.face(side)
        near = (r0 + r1) / 2 + side * profile.web_height
        top = self.point(near, z0), self.point(near, z1)
        inner, outer = (toe, top) if side > 0 else (top, toe)
        self.patch([inner[0], outer[0], outer[1], inner[1]], "web", index, resolution.web)
        if not profile.flanged:
            return
        far, overhang = (
            near + side * profile.flange_thickness,
            (profile.flange_width - profile.web_thickness) / 2,
        )
        lines = [
            (self.point(near, z0 - overhang), self.point(far, z0 - overhang)),
            (top[0], self.point(far, z0)),
            (top[1], self.point(far, z1)),
        ]
        if not split:
            lines.append((self.point(near, z1 + overhang), self.point(far, z1 + overhang)))
        for place in range(len(lines) - 1):
            (in0, out0), (in1, out1) = lines[place][::side], lines[place + 1][::side]
            self.patch(
                [out0, out1, in1, in0], "flange", index, 1 if place == 1 else resolution.flange
            )


def mesh_spans(spans: Sequence[Span], resolution: Resolution, mirrored: bool) -> Quads:
    with _session() as gmsh:
        drawing = _Drawing(gmsh)
        cuts = [spans[0].start, *(span.end for span in spans)]
        faces = {side: [drawing.point(*cut.face(side)) for cut in cuts] for side in (1, -1)}
        for index, (span, elements) in enumerate(zip(spans, resolution.along, strict=False)):
            corners = [faces[1][index], faces[1][index + 1], faces[-1][index + 1], faces[-1][index]]
            centre = None if span.centre is None else drawing.point(*span.centre)
            drawing.patch(
                corners,
                "plating",
                index,
                elements,
                span.grading ** (1 / max(elements - 1, 1)),
                centre,
            )
        for index, span in enumerate(spans):
            if span.frame:
                face = faces[span.frame.outward]
                split = mirrored and index == len(spans) - 1
                drawing.frame(span, index, (face[index], face[index + 1]), resolution, split)
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        blocks = [
            gmsh.model.mesh.getElementsByType(_QUAD9, tag)[1].reshape(-1, 9)
            for tag, _, _ in drawing.patches
        ]
    by_tag = np.zeros((int(tags.max()) + 1, 2))
    by_tag[tags] = coordinates.reshape(-1, 3)[:, :2]
    used, cells = np.unique(np.concatenate(blocks), return_inverse=True)
    counts = [len(block) for block in blocks]
    part = np.repeat([PARTS.index(part) for _, part, _ in drawing.patches], counts)
    return Quads(
        by_tag[used],
        cells.reshape(-1, 9),
        part,
        np.repeat([span for *_, span in drawing.patches], counts),
    )
