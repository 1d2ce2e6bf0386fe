"""The bays of a section: the plating of cylinders and cones from one support to the next."""

from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.section import Section


@dataclass(frozen=True)
class Bay:
    lines: Array
    # The segment that has its middle.
    segment: int


def bays(section: Section) -> list[Bay]:
    """In order along the hull. A bay runs on across a joint that has no frame or bulkhead."""
    segments = section.hull.segments
    free = np.array([segments[index].is_barrel for index in section.line_segment])
    # A line between two segments belongs to the later, and yet ends the earlier one's bay.
    free[1:] |= free[:-1] & np.diff(section.line_segment).astype(bool)
    for seat in section.seats:
        free[section.line_segment == seat.segment] = False
    free[[*(frame.line for frame in section.frames), *section.bulkheads]] = False
    lines = np.flatnonzero(free)
    runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)
    return [Bay(run, int(section.line_segment[run[len(run) // 2]])) for run in runs if len(run) > 2]


def half_sine(position: Array, start: float, end: float, loose: tuple[bool, bool]) -> Array:
    """A buckle between two supports. At an end that is `loose` it has its crest instead."""
    first = np.pi / 2 if loose[0] else 0.0
    last = np.pi / 2 if loose[1] else np.pi
    return np.sin(first + (last - first) * np.clip((position - start) / (end - start), 0, 1))


def loose_ends(section: Section) -> list[int]:
    """The lines at open ends that nothing holds round."""
    if section.hull.ends in ("symmetric", "free"):
        return section.open_ends
    return []


def bulge(section: Section, bay: Bay, *, loose: list[int]) -> Array:
    """A half sine along the bay, at each of its lines, with its crest on any `loose` line."""
    first, last = bay.lines[[0, -1]]
    cut_by_mirror = section.mirrored and last == len(section.lines) - 1
    z = section.middle[:, 1]
    crests = first in loose, cut_by_mirror or last in loose
    return half_sine(z[bay.lines], z[first], z[last], crests)


def dished(section: Section, index: int | None) -> Array:
    """At each line, a unit bulge of every bay toward its frames' side. Positive is outward.

    `index` confines it to one segment.
    """
    outward = np.zeros(len(section.lines))
    for bay in bays(section):
        frames = section.hull.segments[bay.segment].frames
        if frames and index in (None, bay.segment):
            outward[bay.lines] = frames.outward * bulge(section, bay, loose=loose_ends(section))
    return outward
