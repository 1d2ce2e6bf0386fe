"""The plating cut into four-sided spans: half bays, the footprints of frames, arcs of domes, and joints."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.hull import Hull, Profile
from hullrel.hull.meridian import Piece, meridian


@dataclass(frozen=True)
class Cut:
    """A straight line through the wall."""

    middle: Array
    normal: Array
    thickness: float

    def face(self, outward: int) -> Array:
        return self.middle + outward * self.thickness / 2 * self.normal


@dataclass(frozen=True)
class Span:
    segment: int
    start: Cut
    end: Cut
    # Elements wanted at the default fineness; zero for a span that is always one element.
    wanted: float = 0.0
    # The last element's length over the first's.
    grading: float = 1.0
    centre: Array | None = None
    frame: Profile | None = None
    joint: bool = False


def _cut(hull: Hull, piece: Piece, arc: float) -> Cut:
    return Cut(piece.point(arc), piece.normal(arc), hull.segments[piece.segment].thickness)


def _bay(hull: Hull, piece: Piece, start: float, end: float) -> list[Span]:
    """Two halves, graded toward the supports, where bending decays within a few sqrt(R t)."""
    if end <= start:
        raise AnalysisError(
            "a frame overlaps the end of its segment; use fewer frames, or a longer segment"
        )
    first, middle, last = (_cut(hull, piece, arc) for arc in (start, (start + end) / 2, end))
    decays = (
        (end - start) / 2 / math.sqrt(middle.middle[0] * middle.thickness / math.cos(piece.angle))
    )
    wanted, grading = 1.6 + 2.3 * math.log1p(decays), 1.2 + 0.7 * decays
    return [
        Span(piece.segment, first, middle, wanted, grading),
        Span(piece.segment, middle, last, wanted, 1 / grading),
    ]


def _barrel(hull: Hull, piece: Piece, start: float, end: float) -> list[Span]:
    segment = hull.segments[piece.segment]
    spans: list[Span] = []
    if frames := segment.frames:
        for position in segment.frame_positions():
            toe = [
                (position + side * frames.web_thickness / 2) / math.cos(piece.angle)
                for side in (-1, 1)
            ]
            spans += _bay(hull, piece, start, toe[0])
            spans.append(
                Span(
                    piece.segment,
                    _cut(hull, piece, toe[0]),
                    _cut(hull, piece, toe[1]),
                    frame=frames,
                )
            )
            start = toe[1]
    return spans + _bay(hull, piece, start, end)


def _arc(hull: Hull, piece: Piece, start: float, end: float) -> list[Span]:
    segment = hull.segments[piece.segment]
    size = 0.45 * math.sqrt(max(piece.bend, segment.radius / 2) * segment.thickness)
    size = min(
        [size]
        + [
            max(shape.width, size / 2) / 2.5
            for shape in hull.imperfections
            if shape.kind == "dimple"
        ]
    )
    wanted = max((end - start) / size, 4 if piece.bend == segment.knuckle_radius else 10)
    return [
        Span(
            piece.segment,
            _cut(hull, piece, start),
            _cut(hull, piece, end),
            wanted,
            centre=piece.centre,
        )
    ]


def _joint_length(hull: Hull, before: Piece, after: Piece) -> float:
    """One element bridges the kink and the change of thickness between two segments, as a weld does."""
    if before.segment == after.segment:
        return 0.0
    walls = [hull.segments[piece.segment].thickness for piece in (before, after)]
    angles = np.array([before.angle - before.length / before.bend, after.angle])
    mitre = max(walls) * abs(math.tan((angles[0] - angles[1]) / 2))
    deep = hull.segments[before.segment].deep_frame
    if deep is None:
        return max(walls) + mitre
    # The face that the web stands on must be as long, along the axis, as the web is thick.
    length = (deep.web_thickness + deep.outward * np.diff(walls * np.sin(angles))[0] / 2) / np.cos(
        angles
    ).mean()
    if length < 1.1 * mitre:
        raise AnalysisError(
            "a deep frame's web is too thin to span the kink that it stands on; thicken it"
        )
    return float(length)


def spans(hull: Hull) -> list[Span]:
    pieces = meridian(hull)
    joints = [0.0, *(_joint_length(hull, before, after) for before, after in pairwise(pieces)), 0.0]
    found: list[Span] = []
    for piece, (lead, trail) in zip(pieces, pairwise(joints), strict=True):
        own = (_barrel if math.isinf(piece.bend) else _arc)(
            hull, piece, lead / 2, piece.length - trail / 2
        )
        if lead:
            before = found[-1]
            deep = hull.segments[before.segment].deep_frame
            found.append(Span(before.segment, before.end, own[0].start, frame=deep, joint=True))
        found += own
    return found


def first_half(whole: list[Span]) -> list[Span]:
    """The spans of a single cylinder up to its mirror plane, which may split a frame."""
    half = whole[: (len(whole) + 1) // 2]
    if len(whole) % 2:
        split = half[-1]
        half[-1] = replace(
            split, end=replace(split.end, middle=np.mean([split.start.middle, split.end.middle], 0))
        )
    return half
