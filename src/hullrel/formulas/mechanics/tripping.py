"""A frame that twists about its toe: Morandi (1994), eqs. 46 and 66 and Appendix 2."""

from functools import reduce

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.frame_yield import inside_tees
from hullrel.formulas.mechanics.von_mises import interframe_buckling, interframe_pressure
from hullrel.formulas.model import Model, Part, fixed

# A symmetric 2 x 2 matrix as its entries 11, 12 and 22. Its freedoms are the free edge's sway,
# and its rotation times the depth.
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


def _mixed(a: Matrix, b: Matrix) -> Value:
    return a[0] * b[2] + a[2] * b[0] - 2 * a[1] * b[1]


def frame_stress(shell: Cylinder) -> Value:
    """xi: the hoop stress at the frame's centroid for unit pressure."""
    return (
        shell.flange_stress
        * shell.radius_at(shell.frame.depth)
        / shell.radius_at(shell.frame.centroid)
    )


def lateral_inertia(shell: Cylinder) -> Value:
    return shell.frame.flange_thickness * shell.frame.flange_width**3 / 12


def _frame(shell: Cylinder, k: Value, d: Value) -> tuple[Matrix, Matrix]:
    """Stiffness and geometric stiffness, without plating. A flat bar is a plate (eq. a2.18)."""
    frame, modulus, nu = shell.frame, shell.material.youngs_modulus, shell.material.poisson_ratio
    hw, tw, bf, tf = (
        frame.web_height,
        frame.web_thickness,
        frame.flange_width,
        frame.flange_thickness,
    )
    if not frame.flanged:
        plate, x = modulus * tw**3 / (12 * (1 - nu**2) * d**3), (k * d) ** 2
        terms = (3, _WEB), (x**2, _SWAY), (-2 * nu * x, _MIXED), (2 * (1 - nu) * x, _SLOPE)
        return _sum((plate, _sum(*terms))), _sum((k**2 * tw * d, _SWAY))
    lateral, torsion = lateral_inertia(shell), (bf * tf**3 + hw * tw**3) / 3
    warping = (bf * tf) ** 3 / 144 + (hw * tw) ** 3 / 36
    beam = lateral * k**4, 0, (warping * k**4 + torsion * k**2 / (2 + 2 * nu)) / d**2
    stiffness = _sum((modulus, beam), (modulus * tw**3 / (4 * d**3), _WEB))
    return stiffness, _sum((k**2 * tw * d, _SWAY), (k**2, (frame.area - tw * d, 0, lateral / d**2)))


def elastic_stress(shell: Cylinder, waves: Value) -> Value:
    """The plating's restraint of the toe fades as the pressure nears its own buckling pressure."""
    material, d = shell.material, shell.frame.web_height + shell.frame.flange_thickness / 2
    stiffness, geometric = _frame(shell, waves / shell.radius, d)
    restraint = (
        material.youngs_modulus
        * shell.thickness**3
        / (3 * (1 - material.poisson_ratio**2) * shell.pitch * d**2)
    )
    restraint = restraint * (1 + (waves * shell.pitch / (np.pi * shell.radius)) ** 2) ** 2
    fading = restraint / (frame_stress(shell) * interframe_pressure(shell, waves))
    # det(K - s Kg), multiplied out: the toe's own determinant is zero, and would swamp the rest
    # in rounding.
    a = _mixed(geometric, geometric) / 2 + fading * _mixed(geometric, _TOE)
    b = (
        _mixed(stiffness, geometric)
        + fading * _mixed(stiffness, _TOE)
        + restraint * _mixed(geometric, _TOE)
    )
    c = _mixed(stiffness, stiffness) / 2 + restraint * _mixed(stiffness, _TOE)
    stress = 2 * c / (b + np.sqrt(np.maximum(b**2 - 4 * a * c, 0)))
    if shell.frame.flanged:
        return stress
    # The two shapes are too stiff for a bar on thick plating. None is stronger than a plate
    # clamped along one edge, whose buckling coefficient is 1.28.
    plate = np.pi**2 * material.youngs_modulus / (12 * (1 - material.poisson_ratio**2))
    return np.minimum(stress, 1.28 * plate * (shell.frame.web_thickness / d) ** 2)


def _short_waves(shell: Cylinder) -> list[Value]:
    """Down to a half wave of about the frame's depth."""
    return [
        np.maximum(reach * shell.radius / shell.frame.depth, 2)
        for reach in np.geomspace(0.1, 3, 16)
    ]


def _waves(shell: Cylinder) -> list[Value]:
    """The thesis stops at ten waves. A flat bar buckles as a plate in far more, and far sooner."""
    return [*range(2, 11), *([] if shell.frame.flanged else _short_waves(shell))]


def elastic_tripping(part: Part) -> Value:
    return reduce(
        np.minimum, (elastic_stress(part.shell, waves) for waves in _waves(part.shell))
    ) / frame_stress(part.shell)


def _range(part: Part) -> list[str]:
    shortest = min(
        elastic_stress(part.shell, waves) for waves in _short_waves(part.shell)
    ) / frame_stress(part.shell)
    missed = shortest < 0.7 * min(elastic_tripping(part), interframe_buckling(part.shell).pressure)
    faults = inside_tees(part)
    if missed:
        faults.append("the frame trips sooner in more than the ten waves that are searched")
    return faults


def inelastic_tripping(part: Part) -> Value:
    """Faulkner's tangent modulus, with a proportional limit of 0.8 fy, or 0.5 fy if cold bent."""
    shell = part.shell
    strength = part.hull.material.frame_yield_stress
    limit = 0.5 if part.cold_bent else 0.8

    def stress(waves: Value) -> Value:
        elastic = elastic_stress(shell, waves)
        s, c = strength / elastic, limit * (1 - limit)
        long_wave = waves <= np.pi * shell.radius / (3 * shell.frame.depth)
        return np.where(
            s > 1 / limit, elastic, strength * np.where(long_wave, 1 - c * s, 1 / (1 + c * s**2))
        )

    return reduce(np.minimum, map(stress, _waves(shell))) / frame_stress(shell)


MODEL = Model(
    name="tripping",
    mode="tripping",
    source="Morandi (1994), eqs. 46 and 66 and Appendix 2",
    needs="frames",
    capacity=inelastic_tripping,
    elastic=elastic_tripping,
    factor=fixed(1.0, 0.15),
    range_faults=_range,
    options=("cold_bent",),
)
