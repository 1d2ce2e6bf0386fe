"""Reading a deformed hull: the name of its mode, where it moved most, and a sketch for the report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.offsets import Wave
from hullrel.meshing.section import Section


def deflection(section: Section, displacement: Array) -> Array:
    """Outward movement of the plating at each line, from an array indexed by component, node and anything else."""
    radial, _, axial = displacement[:, section.lines[:, 1]]
    return (radial.T * section.normals[:, 0] + axial.T * section.normals[:, 1]).T


def frame_sway(section: Section, displacement: Array) -> Array:
    """Axial movement of each frame's free edge, relative to its toe."""
    toes = section.lines[[frame.line for frame in section.frames], 1]
    return displacement[2, [frame.tip for frame in section.frames]] - displacement[2, toes]


@dataclass(frozen=True)
class Reading:
    mode: str
    location: str


def _place(section: Section, line: int) -> str:
    index, z = int(section.line_segment[line]), section.middle[line, 1]
    segment = section.hull.segments[index]
    place = f"the {segment.shape}" + f" of segment {index}" * (len(section.hull.segments) > 1)
    if segment.frames:
        own = [frame.line for frame in section.frames if section.line_segment[frame.line] == index]
        bay, bays = int(np.searchsorted(own, line)) + 1, segment.frames.count + 1
        place = f"{'end bay' if bay in (1, bays) else 'bay'} {bay} of {bays} in {place}"
    return f"{place} (z = {z:.0f} mm)"


def read_mode(section: Section, displacement: Array, waves: int) -> Reading:
    """Name a mode by what moves most: a dome, whole frames, the plating between them, or a frame's free edge."""
    plating, sway = deflection(section, displacement), np.abs(frame_sway(section, displacement))
    worst = int(np.abs(plating).argmax())
    supports = [0, *(frame.line for frame in section.frames), len(plating) - 1]
    carried = plating[supports]
    if section.mirrored:
        carried[-1] = carried[-2]
    between = np.abs(plating - np.interp(section.arc, section.arc[supports], carried)).max()
    if sway.size and sway.max() > 1.5 * np.abs(plating).max():
        frame = int(sway.argmax())
        return Reading(
            "tripping", f"frame {frame + 1} (z = {section.middle[supports[frame + 1], 1]:.0f} mm)"
        )
    if section.hull.segments[section.line_segment[worst]].is_dome:
        mode = "dome"
    elif waves == 0:
        mode = "axisymmetric"
    else:
        framed = any(segment.frames for segment in section.hull.segments)
        mode = "interframe" if framed and between > np.abs(carried).max() else "overall"
    return Reading(mode, _place(section, worst))


def _outward(section: Section, motion: Sequence[Wave]) -> tuple[Array, Array]:
    """Angles around the hull, and the deflection at each line and angle."""
    theta = np.linspace(0, 2 * np.pi, 8 * max(9, *(wave.waves for wave in motion)) + 1)
    amplitudes = np.array([deflection(section, wave.shape) for wave in motion])
    return theta, amplitudes.T @ np.array(
        [np.cos(wave.waves * theta - wave.phase) for wave in motion]
    )


def worst_meridian(section: Section, motion: Sequence[Wave]) -> Array:
    """The displacement of the section that deflects most."""
    theta, outward = _outward(section, motion)
    angle = theta[np.abs(outward).max(axis=0).argmax(keepdims=True)]
    return np.sum([wave.at(angle)[..., 0] for wave in motion], axis=0)


def sketch(section: Section, motion: Sequence[Wave]) -> dict[str, list[float]]:
    """The deflection along the worst meridian and around the worst circle, for Outcome.shape."""
    _, outward = _outward(section, motion)
    line, angle = np.unravel_index(np.abs(outward).argmax(), outward.shape)
    arc, along = section.arc, outward[:, angle]
    if section.mirrored:
        sign = -1 if abs(along[-1]) < 1e-5 * np.abs(along).max() else 1
        arc, along = (
            np.append(arc, 2 * arc[-1] - arc[-2::-1]),
            np.append(along, sign * along[-2::-1]),
        )
    curves = {"arc": arc, "along": along, "around": outward[line]}
    return {name: [float(f"{value:.5g}") for value in curve] for name, curve in curves.items()}
