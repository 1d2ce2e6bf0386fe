"""Imperfections as offsets of the section's nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator

from hullrel.arrays import Array
from hullrel.hull import Imperfection
from hullrel.hull.meridian import meridian
from hullrel.meshing.section import Section

# The buckling mode with a given wave number, as (U, V, W) at each node.
ModeSource = Callable[[int], Array]


@dataclass(frozen=True)
class Wave:
    """Radial, hoop and axial displacement `U cos x`, `V sin x`, `W cos x` of each node, in mm.

    Here x = waves * theta - phase, and `shape` holds U, V and W.
    """

    waves: int
    phase: float
    shape: Array

    def at(self, theta: Array) -> Array:
        """Indexed by component, node and angle."""
        x = self.waves * theta - self.phase
        return self.shape[:, :, None] * np.array([np.cos(x), np.sin(x), np.cos(x)])[:, None, :]


def _chosen(section: Section, shape: Imperfection) -> Array:
    return (
        np.full(len(section.lines), True)
        if shape.segment is None
        else section.line_segment == shape.segment
    )


def _overall(section: Section, shape: Imperfection, offset: Array) -> None:
    starts = {piece.segment: piece.start[1] for piece in meridian(section.hull)}
    for run in section.hull.compartments():
        if shape.segment is None or shape.segment in run:
            length = sum(section.hull.segments[index].length for index in run)
            offset[0] += np.sin(
                np.pi * np.clip((section.nodes[:, 1] - starts[run[0]]) / length, 0, 1)
            )


def _interframe(section: Section, shape: Imperfection, offset: Array) -> None:
    barrel = np.flatnonzero(
        [not section.hull.segments[index].is_dome for index in section.line_segment]
    )
    supports = {frame.line for frame in section.frames} | set(section.bulkheads)
    edges = sorted({barrel[0] - 1, min(barrel[-1] + 2, len(section.lines))} | supports)
    chosen = _chosen(section, shape)
    z = section.middle[:, 1]
    for bay, (before, after) in enumerate(pairwise(edges)):
        lines = np.arange(before + 1, after)
        if len(lines) > 2 and chosen[lines[len(lines) // 2]]:
            cut_by_mirror = section.mirrored and after == len(section.lines)
            clear = (z[lines[-1]] - z[lines[0]]) * (2 if cut_by_mirror else 1)
            offset[0, section.lines[lines]] = (-1) ** bay * np.sin(
                np.pi * (z[lines, None] - z[lines[0]]) / clear
            )


def _dimple(section: Section, shape: Imperfection, offset: Array) -> None:
    for pole in section.poles:
        if _chosen(section, shape)[pole]:
            depth = np.exp(-(((section.arc - section.arc[pole]) / shape.width) ** 2))
            for component, normal in ((0, section.normals[:, 0]), (2, section.normals[:, 1])):
                offset[component, section.lines] -= (depth * normal)[:, None]


def _tilt(section: Section, shape: Imperfection, offset: Array) -> None:
    for frame in section.frames:
        if _chosen(section, shape)[frame.line]:
            own = np.setdiff1d(section.cells[frame.cells], section.lines)
            faces = section.nodes[section.lines[frame.line, ::2]]
            toe = faces[np.abs(faces[:, 0] - section.nodes[frame.tip, 0]).argmin()]
            r, z = (section.nodes[own] - toe).T
            offset[0, own], offset[2, own] = -z, r


def _profile(section: Section, shape: Imperfection, offset: Array) -> None:
    z, deviation = np.array(shape.profile).T
    offset[0] = PchipInterpolator(z, deviation)(np.clip(section.nodes[:, 1], z[0], z[-1]))


_SHAPES = {
    "overall": _overall,
    "interframe": _interframe,
    "dimple": _dimple,
    "tilt": _tilt,
    "profile": _profile,
}


def offsets(section: Section, buckling_mode: ModeSource) -> list[Wave]:
    """One wave for each of the hull's imperfections, whose wave numbers must be settled."""
    found = []
    for shape in section.hull.imperfections:
        assert shape.waves is not None
        if shape.kind == "mode":
            offset = buckling_mode(shape.waves)
        else:
            offset = np.zeros((3, len(section.nodes)))
            _SHAPES[shape.kind](section, shape, offset)
        found.append(Wave(shape.waves, float(shape.phase), shape.amplitude * offset))
    return found
