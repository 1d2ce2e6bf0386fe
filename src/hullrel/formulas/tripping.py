"""A frame that twists about its toe: Morandi (1994), eqs. 46 and 66 and Appendix 2."""

from functools import reduce

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.cylinder import Cylinder
from hullrel.formulas.frame_yield import inside_tees
from hullrel.formulas.model import Model, Part, fixed
from hullrel.formulas.von_mises import interframe_pressure

_WAVES = range(2, 11)
# A symmetric 2 x 2 matrix as its entries 11, 12 and 22, on the free edge's sway and its rotation times the depth.
Matrix = tuple[Value, Value, Value]
_WEB: Matrix = (1, -1, 1)
_TOE: Matrix = (2.25, -0.75, 0.25)
# Integrals over the depth of the two shapes' products: u u, u' u', and u u'' made symmetric.
_SWAY: Matrix = (17 / 35, -3 / 35, 2 / 105)
_SLOPE: Matrix = (6 / 5, -1 / 5, 1 / 5)
_MIXED: Matrix = (-6 / 5, 7 / 10, -1 / 5)


def _sum(*terms: tuple[Value, Matrix]) -> Matrix:
    a, b, c = (sum(weight * matrix[entry] for weight, matrix in terms) for entry in range(3))
    return a, b, c


def frame_stress(shell: Cylinder) -> Value:
    """xi: the hoop stress at the frame's centroid for unit pressure."""
    return shell.flange_stress * shell.radius_at(shell.frame.depth) / shell.radius_at(shell.frame.centroid)


def lateral_inertia(shell: Cylinder) -> Value:
    return shell.frame.flange_thickness * shell.frame.flange_width**3 / 12


def _frame(shell: Cylinder, k: Value, d: Value) -> tuple[Matrix, Matrix]:
    """Stiffness and geometric stiffness without the plating. A flat bar bends as a plate (eq. a2.18)."""
    frame, modulus, nu = shell.frame, shell.material.youngs_modulus, shell.material.poisson_ratio
    hw, tw, bf, tf = frame.web_height, frame.web_thickness, frame.flange_width, frame.flange_thickness
    if not frame.flanged:
        plate, x = modulus * tw**3 / (12 * (1 - nu**2) * d**3), (k * d) ** 2
        terms = (3, _WEB), (x**2, _SWAY), (-2 * nu * x, _MIXED), (2 * (1 - nu) * x, _SLOPE)
        return _sum((plate, _sum(*terms))), _sum((k**2 * tw * d, _SWAY))
    lateral, torsion = lateral_inertia(shell), (bf * tf**3 + hw * tw**3) / 3
    warping = (bf * tf) ** 3 / 144 + (hw * tw) ** 3 / 36
    beam = lateral * k**4, 0, (warping * k**4 + torsion * k**2 / (2 + 2 * nu)) / d**2
    stiffness = _sum((modulus, beam), (modulus * tw**3 / (4 * d**3), _WEB))
    return stiffness, _sum((k**2 * tw * d, _SWAY), (k**2, (frame.area - tw * d, 0, lateral / d**2)))


def elastic_stress(shell: Cylinder, waves: int) -> Value:
    """The plating's restraint of the toe fades as the pressure nears its own buckling pressure."""
    material, d = shell.material, shell.frame.web_height + shell.frame.flange_thickness / 2
    stiffness, geometric = _frame(shell, waves / shell.radius, d)
    restraint = (
        material.youngs_modulus * shell.thickness**3 / (3 * (1 - material.poisson_ratio**2) * shell.pitch * d**2)
    )
    restraint = restraint * (1 + (waves * shell.pitch / (np.pi * shell.radius)) ** 2) ** 2
    k = _sum((1, stiffness), (restraint, _TOE))
    g = _sum((1, geometric), (restraint / (frame_stress(shell) * interframe_pressure(shell, waves)), _TOE))
    a, b, c = g[0] * g[2] - g[1] ** 2, k[0] * g[2] + k[2] * g[0] - 2 * k[1] * g[1], k[0] * k[2] - k[1] ** 2
    return 2 * c / (b + np.sqrt(np.maximum(b**2 - 4 * a * c, 0)))


def elastic_tripping(part: Part) -> Value:
    return reduce(np.minimum, (elastic_stress(part.shell, waves) for waves in _WAVES)) / frame_stress(part.shell)


def inelastic_tripping(part: Part) -> Value:
    """Faulkner's tangent modulus, with a proportional limit of 0.8 of yield, or 0.5 for cold-bent frames."""
    shell, strength, limit = part.shell, part.hull.material.frame_yield_stress, 0.5 if part.cold_bent else 0.8

    def stress(waves: int) -> Value:
        elastic = elastic_stress(shell, waves)
        s, c = strength / elastic, limit * (1 - limit)
        long_wave = waves <= np.pi * shell.radius / (3 * shell.frame.depth)
        return np.where(s > 1 / limit, elastic, strength * np.where(long_wave, 1 - c * s, 1 / (1 + c * s**2)))

    return reduce(np.minimum, map(stress, _WAVES)) / frame_stress(shell)


MODEL = Model(
    name="tripping",
    mode="tripping",
    source="Morandi (1994), eqs. 46 and 66 and Appendix 2",
    needs="frames",
    capacity=inelastic_tripping,
    elastic=elastic_tripping,
    factor=fixed(1.0, 0.15),
    range_faults=inside_tees,
    options=("cold_bent",),
)
