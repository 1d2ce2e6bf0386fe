"""Imperfections as offsets of the section's nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ive

from hullrel.arrays import Array
from hullrel.hull import Imperfection
from hullrel.hull.meridian import meridian
from hullrel.meshing.bays import bays, bulge, dished, half_sine, loose_ends
from hullrel.meshing.section import Section

# The buckling mode with a given wave number, as (U, V, W) at each node.
ModeSource = Callable[[int], Array]
# Lobes on a curved wall fade with this power of the distance from the axis.
_FADING = 4
# The terms of a dent's series that are tried, and the share of the largest that is dropped.
_MOST_DENT_WAVES, _NEGLIGIBLE = 600, 1e-4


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


def _move(section: Section, offset: Array, outward: Array) -> None:
    """Moves each line of the plating along its normal."""
    offset[0, section.through] += (outward * section.normals[:, 0])[:, None]
    offset[2, section.through] += (outward * section.normals[:, 1])[:, None]


def _overall(section: Section, shape: Imperfection, offset: Array) -> None:
    hull = section.hull
    pieces = meridian(hull)
    unheld = shape.fabricated and hull.ends in ("symmetric", "free")
    for run in hull.compartments():
        if shape.segment is None or shape.segment in run:
            start = next(piece.start[1] for piece in pieces if piece.segment == run[0])
            length = sum(hull.segments[index].length for index in run)
            at_first = unheld and run[0] == 0 and not hull.closed[0]
            at_last = unheld and run[-1] == len(hull.segments) - 1 and not hull.closed[1]
            offset[0] += half_sine(section.nodes[:, 1], start, start + length, (at_first, at_last))
    # Nodes on the axis lie a little inside a profile's length, and cannot move off the axis.
    offset[0, section.through[section.poles]] = 0


def _alternating(place: int, count: int, shape: Imperfection) -> int:
    """The sign of one of `count` bays or frames."""
    return (-1) ** (min(place, count - 1 - place) if shape.mirrored else place)


def _interframe(section: Section, shape: Imperfection, offset: Array) -> None:
    segments = section.hull.segments
    loose = loose_ends(section) if shape.fabricated else []
    count = segments[0].frames.count + 1 if segments[0].frames else 1
    outward = np.zeros(len(section.lines))
    for place, bay in enumerate(bays(section)):
        if shape.segment in (None, bay.segment):
            sign = _alternating(place, count, shape)
            outward[bay.lines] = sign * bulge(section, bay, loose=loose)
    if shape.fabricated:
        _move(section, offset, outward)
    else:
        offset[0, section.through] = outward[:, None]
    for index, segment in enumerate(segments):
        chosen = not segment.is_dome if shape.segment is None else shape.segment == index
        if chosen and not (segment.is_barrel or segment.is_plate):
            _move(section, offset, _curved_lobes(section, index, loose))


def _curved_lobes(section: Section, index: int, loose: list[int]) -> Array:
    """Half a wave along a curved segment, fading toward a pole, where the lobes would crowd."""
    lines = np.flatnonzero(section.line_segment == index)
    first, last = lines[[0, -1]]
    arc, radius = section.arc, section.middle[lines, 0]
    bow = half_sine(arc[lines], arc[first], arc[last], (first in loose, last in loose))
    bow *= (radius / radius.max()) ** _FADING
    outward = np.zeros(len(section.lines))
    outward[lines] = bow / bow.max()
    return outward


def _dishing(section: Section, shape: Imperfection, offset: Array) -> None:
    _move(section, offset, dished(section, shape.segment))


def _dented(section: Section, shape: Imperfection) -> list[int]:
    """The lines from which a dimple is measured: every pole, or each segment's first tip."""
    segments = section.hull.segments
    tips = section.poles if shape.distance is None else section.tips
    found: list[int] = []
    for tip in tips:
        index = int(section.line_segment[tip])
        again = shape.distance is not None and index in section.line_segment[found]
        if shape.segment in (None, index) and not segments[index].is_plate and not again:
            found.append(tip)
    return found


def _dimple(section: Section, shape: Imperfection, offset: Array) -> None:
    for tip in _dented(section, shape):
        away = np.abs(section.arc - section.arc[tip]) - (shape.distance or 0.0)
        _move(section, offset, -np.exp(-((away / shape.width) ** 2)))


def _local_dent(section: Section, shape: Imperfection) -> list[Wave]:
    """A round dent off the axis, as its Fourier series.

    Its depth is exp(-(d / width)^2), with d^2 = s^2 + 2 r r0 (1 - cos theta). Here s runs along the
    meridian from its centre, which is at the radius r0. Each term is then a Bessel function.
    """
    radius, orders = section.middle[:, 0], np.arange(_MOST_DENT_WAVES)[:, None]
    terms = np.zeros((_MOST_DENT_WAVES, len(radius)))
    for tip in _dented(section, shape):
        centre = section.arc[tip] + (-shape.distance if tip else shape.distance)
        spread = 2 * radius * np.interp(centre, section.arc, radius) / shape.width**2
        terms += np.exp(-(((section.arc - centre) / shape.width) ** 2)) * ive(orders, spread)
    terms[1:] *= 2
    found = []
    for waves, depth in enumerate(terms):
        if waves < 2 or depth.max() > _NEGLIGIBLE * terms.max():
            offset = np.zeros((3, len(section.nodes)))
            _move(section, offset, -shape.amplitude * depth)
            found.append(Wave(waves, waves * float(shape.phase), offset))
    return found


def _tilt(section: Section, shape: Imperfection, offset: Array) -> None:
    first = section.hull.segments[0]
    count = first.frames.count if first.frames else 0
    for place, frame in enumerate(section.frames):
        if _chosen(section, shape)[frame.line]:
            sign = _alternating(place, count, shape) if shape.fabricated else 1
            if shape.mirrored:  # A frame's image leans the other way, and one on the plane cannot.
                sign *= np.sign(count - 1 - 2 * place)
            own = np.setdiff1d(section.cells[frame.cells], section.through)
            faces = section.nodes[section.lines[frame.line, ::2]]
            toe = faces[np.abs(faces[:, 0] - section.nodes[frame.tip, 0]).argmin()]
            r, z = sign * (section.nodes[own] - toe).T
            offset[0, own], offset[2, own] = -z, r


def _profile(section: Section, shape: Imperfection, offset: Array) -> None:
    z, deviation = np.array(shape.profile).T
    offset[0] = PchipInterpolator(z, deviation)(np.clip(section.nodes[:, 1], z[0], z[-1]))


_SHAPES = {
    "overall": _overall,
    "interframe": _interframe,
    "dishing": _dishing,
    "dimple": _dimple,
    "tilt": _tilt,
    "profile": _profile,
}


def offsets(section: Section, buckling_mode: ModeSource) -> list[Wave]:
    """The hull's imperfections, whose wave numbers must be settled. A dent may be many waves."""
    found = []
    for shape in section.hull.imperfections:
        assert shape.waves is not None
        if shape.kind == "dimple" and shape.waves:
            found += _local_dent(section, shape)
            continue
        if shape.kind == "mode":
            offset = buckling_mode(shape.waves)
        else:
            offset = np.zeros((3, len(section.nodes)))
            _SHAPES[shape.kind](section, shape, offset)
        found.append(Wave(shape.waves, float(shape.phase), shape.amplitude * offset))
    return found
