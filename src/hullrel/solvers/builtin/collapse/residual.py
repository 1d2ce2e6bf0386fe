"""The hoop stresses that cold bending and welding leave, at the integration points."""

import numpy as np
from scipy.optimize import brentq

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.solvers.builtin.forms import Forms

# If half of a section is at yield in tension, the rest must yield in compression to balance it.
_MOST_IN_TENSION = 0.45
_BELOW_YIELD = 0.999


def cold_bending(
    height: Array, area: Array, modulus: float, strength: float, radius: float
) -> Array:
    """The zigzag left in a section that was bent past yield, and sprang back to the radius.

    Each fibre has an outward height and an area.
    """
    height = height - np.average(height, weights=area)

    def loaded(curvature: float) -> Array:
        def stress(axis: float) -> Array:
            return np.clip(modulus * curvature * (height - axis), -strength, strength)

        return stress(brentq(lambda axis: area @ stress(axis), height.min(), height.max()))

    def springback(curvature: float) -> float:
        return float(area @ (loaded(curvature) * height) / (modulus * area @ height**2))

    most = 1 / radius + 2 * strength * (area @ np.abs(height)) / (modulus * area @ height**2)
    curvature = brentq(
        lambda trial: trial - springback(trial) - 1 / radius, 1 / radius, most, xtol=1e-9 / radius
    )
    return loaded(curvature) - modulus * springback(curvature) * height


def _within(distance: Array, size: Array, reach: float) -> Array:
    """The share of each point's stretch of wall that is within reach. It varies smoothly."""
    return np.clip((reach - distance) / size + 0.5, 0, 1)


def _weld_zone(forms: Forms, segment: int) -> Array:
    """The share of each point that yields in tension: Morandi (1994), eq. 58."""
    section = forms.section
    share = np.zeros_like(forms.r)
    eta = section.hull.residual.weld_zone
    plating = section.cells_of("plating")
    thickness = section.hull.segments[segment].thickness
    corners = section.nodes[section.cells]
    size = np.linalg.norm(corners[:, 5] - corners[:, 7], axis=1)[:, None] / 2
    for frame in section.frames:
        if section.line_segment[frame.line] == segment:
            r, z = section.middle[frame.line]
            zone = _within(
                np.hypot(forms.r[plating] - r, forms.z[plating] - z), size[plating], eta * thickness
            )
            share[plating] = np.maximum(share[plating], zone)
            web = np.intersect1d(frame.cells, section.cells_of("web"))
            profile = section.spans[section.span[web[0]]].frame
            assert profile is not None
            share[web] = _within(
                np.abs(forms.r[web] - r) - thickness / 2, size[web], eta * profile.web_thickness
            )
    return share


def residual_hoop_stress(forms: Forms, strengths: Array) -> Array:
    """In MPa, by cell and point, given each cell's yield stress.

    Each segment's stresses have no net force. What is out of balance locally is relaxed before
    the load.
    """
    section = forms.section
    hull = section.hull
    modulus = hull.material.youngs_modulus
    stress = np.zeros_like(forms.r)
    barrels = [index for run in hull.compartments() for index in run]
    segment_of = np.array([section.spans[span].segment for span in section.span])
    if hull.residual.cold_bent_plating:
        through, weights = np.polynomial.legendre.leggauss(5)
        for cell in section.cells_of("plating"):
            if segment_of[cell] in barrels:
                height = -through * hull.segments[segment_of[cell]].thickness / 2
                radius = section.middle[2 * cell + 1, 0] / section.normals[2 * cell + 1, 0]
                stress[cell] = np.tile(
                    cold_bending(height, weights, modulus, strengths[cell], radius), 2
                )
    if hull.residual.cold_bent_frames:
        for cells in (frame.cells for frame in section.frames):
            r = forms.r[cells].ravel()
            zigzag = cold_bending(
                r, forms.areas[cells].ravel(), modulus, strengths[cells[0]], r.mean()
            )
            stress[cells] = zigzag.reshape(len(cells), -1)
    for segment in barrels if hull.residual.weld_zone else ():
        own = segment_of == segment
        share, area = _weld_zone(forms, segment)[own], forms.areas[own]
        if np.average(share, weights=area) > _MOST_IN_TENSION:
            raise AnalysisError(
                "the welds' tension zones cover too much of the section to be balanced; "
                "lower `weld_zone`"
            )
        welded = (1 - share) * stress[own] + share * strengths[own, None]
        stress[own] = welded - (1 - share) * np.sum(welded * area) / np.sum((1 - share) * area)
    return np.clip(stress, -_BELOW_YIELD * strengths[:, None], _BELOW_YIELD * strengths[:, None])
