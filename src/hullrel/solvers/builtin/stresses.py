"""The largest elastic stress in a perfect hull, and where it is."""

import numpy as np
from scipy.sparse.linalg import spsolve

from hullrel.arrays import Array
from hullrel.hull import Hull
from hullrel.meshing.mesher import PARTS
from hullrel.meshing.resolution import Resolution
from hullrel.meshing.section import Section, has_mirror_plane, mesh_section
from hullrel.solvers.builtin.forms import THROUGH, Forms
from hullrel.solvers.builtin.supports import end_thrust, support_springs
from hullrel.solvers.shapes import place_of
from hullrel.solvers.stress import LargestStress


def _at_faces(values: Array) -> Array:
    """From [cell, point, ...] to [cell, place along, face, ...], as bending peaks at the faces."""
    points = np.polynomial.legendre.leggauss(THROUGH)[0]
    to_faces = np.vander([-1, 1], THROUGH) @ np.linalg.inv(np.vander(points))
    faces = to_faces @ values.reshape(2 * len(values), THROUGH, -1)
    return faces.reshape(len(values), 2, 2, *values.shape[2:])


def _von_mises(stress: Array) -> Array:
    mean = np.trace(stress, axis1=-2, axis2=-1)[..., None, None] / 3
    return np.sqrt(1.5 * np.sum((stress - mean * np.eye(3)) ** 2, axis=(-2, -1)))


def _location(section: Section, cell: int, face: int) -> str:
    part = PARTS[section.part[cell]]
    if part == "plating":
        side = "inner" if section.cell_depth[cell, face] > 0.5 else "outer"
        return f"the {side} face of {place_of(section, int(section.cell_line[cell]))}"
    number, frame = next(pair for pair in enumerate(section.frames, 1) if cell in pair[1].cells)
    return f"the {part} of frame {number} (z = {section.middle[frame.line, 1]:.0f} mm)"


def _strengths(section: Section) -> Array:
    """The yield stress of each cell."""
    materials = [section.hull.material_of(index) for index in range(len(section.hull.segments))]
    plating = np.array([material.yield_stress for material in materials])
    frames = np.array([material.frame_yield_stress for material in materials])
    return np.where(section.part, frames[section.cell_segment], plating[section.cell_segment])


def largest_in(forms: Forms, displacement: Array, pressure: float) -> LargestStress:
    """For an axisymmetric displacement, which that pressure has caused."""
    section = forms.section
    mises = _von_mises(_at_faces(forms.stress(displacement)))
    cell, along, face = map(int, np.unravel_index(mises.argmax(), mises.shape))
    r, z = _at_faces(np.stack([forms.r, forms.z], axis=-1))[cell, along, face]
    segment = int(section.cell_segment[cell])
    shares = mises / _strengths(section)[:, None, None]
    weakest, _, weakest_face = map(int, np.unravel_index(shares.argmax(), shares.shape))
    corners = [seat.nodes[-1] for seat in section.seats if seat not in section.loose_seats]
    if section.hull.ends == "clamped":
        corners += [node for line in section.open_ends for node in section.lines[line, ::2]]
    return LargestStress(
        stress=float(mises.max()),
        pressure=pressure,
        over_yield=float(shares[cell, along, face]),
        location=_location(section, cell, face),
        segment=segment,
        r=float(r),
        z=float(z),
        in_corner=section.layers > 1 and bool(np.isin(corners, section.cells[cell]).any()),
        most_over_yield=float(shares.max()),
        nearest_yield=_location(section, weakest, weakest_face),
    )


def largest_stress(hull: Hull, resolution: Resolution, pressure: float) -> LargestStress:
    """One small linear solution, in this process and with no compiled code to load."""
    section = mesh_section(hull, resolution, mirrored=has_mirror_plane(hull))
    forms = Forms(section)
    stiffness = forms.elastic[0] + support_springs(section)[0]
    displacement = spsolve(stiffness.tocsc(), forms.pressure_load + end_thrust(section))
    return largest_in(forms, pressure * displacement, pressure)
