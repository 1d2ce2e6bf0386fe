"""A dimensioned section of the hull."""

from functools import partial
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.hull import Frames, Hull, Profile, Segment
from hullrel.hull.meridian import meridian
from hullrel.hull.pieces import Piece
from hullrel.inputs.units import LENGTH
from hullrel.report.figures import BLUE, GREY, RED
from hullrel.report.formats import Units
from hullrel.report.page import Plot
from hullrel.solvers.stress import LargestStress

_FACE_POINTS = 65


def _frame(profile: Profile, z: float, radius: float, thickness: float) -> Array:
    """The outline, as rows of z and r."""
    web, flange = profile.web_thickness / 2, profile.width / 2
    half = np.array(
        [(web, 0), (web, profile.web_height), (flange, profile.web_height), (flange, profile.depth)]
    )
    outline = np.vstack([half, half[::-1] * [-1, 1]])
    return np.column_stack(
        [z + outline[:, 0], radius + profile.outward * (thickness / 2 + outline[:, 1])]
    )


def _outlines(hull: Hull) -> list[Array]:
    """Of every wall and frame, as rows of z and r."""
    found = []
    for piece in meridian(hull):
        wall = np.vstack([piece.face(1, _FACE_POINTS), piece.face(-1, _FACE_POINTS)[::-1]])
        found.append(wall[:, ::-1])
        segment = hull.segments[piece.segment]
        rings: list[tuple[Profile | None, float]] = [
            (segment.frames, place / np.cos(piece.angle(0))) for place in segment.frame_positions()
        ]
        if piece.role == "wall":
            rings.append((segment.deep_frame, piece.length))
        for profile, arc in rings:
            if profile:
                r, z = piece.point(arc)
                found.append(_frame(profile, z, r, piece.thickness(arc)))
    return found


def _fill(axes: Any, outlines: list[Array], width: float) -> None:
    from matplotlib.collections import PolyCollection

    axes.add_collection(PolyCollection(outlines, facecolor=BLUE, edgecolor=BLUE, linewidth=width))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    axes.set_position((0.01, 0.01, 0.98, 0.98))


def _dimension(
    axes: Any, start: tuple[float, float], end: tuple[float, float], label: str, side: int = 1
) -> None:
    upright = start[0] == end[0]
    axes.plot(
        *zip(start, end, strict=True),
        color=GREY,
        linewidth=0.8,
        marker="_" if upright else "|",
        markersize=6,
    )
    if upright:
        place = {"ha": "left" if side > 0 else "right", "va": "center"}
        offset = (5 * side, 0)
    else:
        place = {"ha": "center", "va": "bottom" if side > 0 else "top"}
        offset = (0, 4 * side)
    axes.annotate(
        label,
        np.mean([start, end], axis=0),
        xytext=offset,
        textcoords="offset points",
        fontsize=9,
        **place,
    )


def _thickness_label(segment: Segment, pieces: list[Piece], units: Units) -> str:
    walls = [piece for piece in pieces if piece.role != "ring"]
    along = [piece.thickness(arc) for piece in walls for arc in np.linspace(0, piece.length, 9)]
    label = f"t = {units.text(max(along), LENGTH)}"
    if min(along) < 0.999 * max(along):
        label = f"t = {units.cell(min(along), LENGTH)} to {units.text(max(along), LENGTH)}"
    if segment.opening:
        label += f"\nring {units.text(segment.opening.thickness, LENGTH)}"
    return f"{label}\n{segment.joint}" if any(piece.role == "seat" for piece in pieces) else label


def _cover(axes: Any, ring: Piece) -> None:
    """Dashed, as it is no part of the analysis."""
    r, z = min(ring.face(1, 2), key=lambda point: point[0])
    axes.plot([z, z], [-r, r], color=BLUE, linewidth=0.9, linestyle="--")


def _whole(axes: Any, hull: Hull, units: Units, stress: LargestStress | None) -> None:
    outlines, pieces = _outlines(hull), meridian(hull)
    _fill(axes, outlines + [outline * [1, -1] for outline in outlines], 0.8)
    left, (right, top) = np.vstack(outlines)[:, 0].min(), np.vstack(outlines).max(axis=0)
    gap = 0.06 * max((right - left) / 2, top)
    axes.plot([left - gap, right + gap], [0, 0], color=GREY, linewidth=0.6, linestyle="-.")
    for index, segment in enumerate(hull.segments):
        own = [piece for piece in pieces if piece.segment == index]
        start, end = own[0].start[1], own[-1].end[1]
        if not segment.is_plate:
            _dimension(axes, (start, top + gap), (end, top + gap), units.text(end - start, LENGTH))
        label, middle = _thickness_label(segment, own, units), (start + end) / 2
        axes.annotate(label, (middle, -top - gap), ha="center", va="top", fontsize=9)
    for ring in (piece for piece in pieces if piece.role == "ring"):
        _cover(axes, ring)
    walls = [piece for piece in pieces if not hull.segments[piece.segment].is_plate] or pieces
    middles = np.vstack([piece.face(0, _FACE_POINTS) for piece in walls])
    widest = middles[middles[:, 0] > (1 - 1e-9) * middles[:, 0].max()]
    r, z = widest[len(widest) // 2]
    _dimension(axes, (z, 0), (z, r), f"R = {units.text(r, LENGTH)}")
    if stress:
        axes.plot(stress.z, -stress.r, "o", color=RED, fillstyle="none", markersize=9)
    axes.margins(0.1, 0.18)


def _detail(axes: Any, segment: Segment, frames: Frames, units: Units) -> None:
    pitch, wall, side = frames.spacing, segment.thickness, frames.outward
    left, right = -0.45 * pitch, 1.45 * pitch
    plating = np.array([(left, -wall), (right, -wall), (right, wall), (left, wall)]) * [1, 0.5]
    _fill(axes, [plating, _frame(frames, 0, 0, wall), _frame(frames, pitch, 0, wall)], 0.2)
    gap, toe, half = 0.07 * pitch, side * wall / 2, frames.width / 2

    def sizes(name: str, first: float, second: float) -> str:
        return f"{name} {units.cell(first, LENGTH)} × {units.text(second, LENGTH)}"

    behind = -toe - side * gap
    _dimension(axes, (0, behind), (pitch, behind), f"pitch {units.text(pitch, LENGTH)}", -side)
    beside, web = half + gap / 2, sizes("web", frames.web_height, frames.web_thickness)
    _dimension(axes, (beside, toe), (beside, toe + side * frames.web_height), web)
    if frames.flanged:
        beyond = toe + side * (frames.depth + gap / 2)
        flange = sizes("flange", frames.flange_width, frames.flange_thickness)
        _dimension(axes, (-half, beyond), (half, beyond), flange, side)
    axes.margins(0.04, 0.25)


def hull_plots(hull: Hull, units: Units, stress: LargestStress | None = None) -> list[Plot]:
    """The whole section, with a ring around its largest stress, and the first frames close up."""
    length = sum(segment.length for segment in hull.segments)
    caption = "The hull at its mean values, to scale. Radii are to the middle of the plating."
    if stress:
        caption += " The red ring marks the largest stress."
    draw = partial(_whole, hull=hull, units=units, stress=stress)
    plots = [
        Plot("section", caption, draw, wide=length > 4 * hull.radius or len(hull.segments) > 1)
    ]
    segment = next((segment for segment in hull.segments if segment.frames), None)
    if segment and (frames := segment.frames):
        caption = f"Two of the {frames.count} {frames.side} frames of the {segment.shape}."
        draw = partial(_detail, segment=segment, frames=frames, units=units)
        plots.append(Plot("frames", f"{caption} The sea is above.", draw))
    return plots
