"""A dimensioned section of the hull."""

from functools import partial
from typing import Any

import numpy as np

from hullrel.arrays import Array
from hullrel.hull import Frames, Hull, Profile, Segment
from hullrel.hull.meridian import meridian
from hullrel.inputs.units import LENGTH
from hullrel.report.figures import BLUE, GREY
from hullrel.report.formats import Units
from hullrel.report.page import Plot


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
    found = []
    for piece in meridian(hull):
        segment, arcs = hull.segments[piece.segment], np.linspace(0, piece.length, 24)
        faces = [
            [
                piece.point(arc) + side * segment.thickness / 2 * piece.normal(arc)
                for arc in arcs[::side]
            ]
            for side in (1, -1)
        ]
        found.append(np.vstack(faces)[:, ::-1])
        rings = [(segment.frames, place) for place in segment.frame_positions()] + [
            (segment.deep_frame, segment.length)
        ]
        for profile, place in rings:
            if profile:
                r, z = piece.point(place / np.cos(piece.angle(0)))
                found.append(_frame(profile, z, r, segment.thickness))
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
    place = (
        {"ha": "left" if side > 0 else "right", "va": "center"}
        if upright
        else {"ha": "center", "va": "bottom" if side > 0 else "top"}
    )
    offset = (5 * side, 0) if upright else (0, 4 * side)
    axes.annotate(
        label,
        np.mean([start, end], axis=0),
        xytext=offset,
        textcoords="offset points",
        fontsize=9,
        **place,
    )


def _whole(axes: Any, hull: Hull, units: Units) -> None:
    outlines = _outlines(hull)
    _fill(axes, outlines + [outline * [1, -1] for outline in outlines], 0.8)
    length, top = np.vstack(outlines).max(axis=0)
    gap = 0.06 * max(length / 2, top)
    axes.plot([-gap, length + gap], [0, 0], color=GREY, linewidth=0.6, linestyle="-.")
    pieces = meridian(hull)
    for index, segment in enumerate(hull.segments):
        own = [piece for piece in pieces if piece.segment == index]
        start, end = own[0].start[1], own[-1].point(own[-1].length)[1]
        _dimension(axes, (start, top + gap), (end, top + gap), units.text(end - start, LENGTH))
        axes.annotate(
            f"t = {units.text(segment.thickness, LENGTH)}",
            ((start + end) / 2, -top - gap),
            ha="center",
            va="top",
            fontsize=9,
        )
    r, z = (
        max((piece.point(piece.length / 2) for piece in pieces), key=lambda point: point[0])
        if not hull.segments[-1].is_dome or len(hull.segments) > 1
        else pieces[-1].point(pieces[-1].length)
    )
    _dimension(axes, (z, 0), (z, r), f"R = {units.text(r, LENGTH)}")
    axes.margins(0.1, 0.14)


def _detail(axes: Any, segment: Segment, frames: Frames, units: Units) -> None:
    pitch, t, side = frames.spacing, segment.thickness, frames.outward
    plating = np.array(
        [
            (-0.45 * pitch, -t / 2),
            (1.45 * pitch, -t / 2),
            (1.45 * pitch, t / 2),
            (-0.45 * pitch, t / 2),
        ]
    )
    _fill(axes, [plating, _frame(frames, 0, 0, t), _frame(frames, pitch, 0, t)], 0.2)
    gap, edge = 0.07 * pitch, side * (t / 2 + frames.depth)
    web = (
        f"web {units.cell(frames.web_height, LENGTH)} × {units.text(frames.web_thickness, LENGTH)}"
    )
    _dimension(
        axes,
        (0, -side * (t / 2 + gap)),
        (pitch, -side * (t / 2 + gap)),
        f"pitch {units.text(pitch, LENGTH)}",
        -side,
    )
    _dimension(
        axes,
        (frames.width / 2 + gap / 2, side * t / 2),
        (frames.width / 2 + gap / 2, side * (t / 2 + frames.web_height)),
        web,
    )
    if frames.flanged:
        flange = f"flange {units.cell(frames.flange_width, LENGTH)} × {units.text(frames.flange_thickness, LENGTH)}"
        _dimension(
            axes,
            (-frames.width / 2, edge + side * gap / 2),
            (frames.width / 2, edge + side * gap / 2),
            flange,
            side,
        )
    axes.margins(0.04, 0.25)


def hull_plots(hull: Hull, units: Units) -> list[Plot]:
    slender = (
        sum(segment.length for segment in hull.segments) > 4 * hull.radius or len(hull.segments) > 1
    )
    plots = [
        Plot(
            "section",
            "The hull at its mean values, to scale. Radii are to the middle of the plating.",
            lambda axes: _whole(axes, hull, units),
            wide=slender,
        )
    ]
    for segment in [segment for segment in hull.segments if segment.frames][:1]:
        frames = segment.frames
        assert frames is not None
        caption = f"Two of the {frames.count} {frames.side} frames of the {segment.shape}. The sea is above."
        plots.append(
            Plot("frames", caption, partial(_detail, segment=segment, frames=frames, units=units))
        )
    return plots
