"""Interactive collapse of welded cylinders and hemispheres, fitted to tests."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.bryant import ring_and_shell
from hullrel.formulas.mechanics.cylinder import Cylinder, least_over_waves
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.formulas.model import Model, Part, fixed, outside

_CROWN_ONLY = "only the crown is checked, and the knuckle or rim may be far weaker"


def merchant_rankine(elastic: Value, plastic: Value) -> Value:
    return (elastic**-2.0 + plastic**-2.0) ** -0.5


def overall_buckling(shell: Cylinder) -> Value:
    """Bryant's formula as this source writes it, with its own effective width and R throughout."""
    width = np.minimum(
        np.sqrt(2 * shell.radius * shell.thickness) + shell.frame.web_thickness, 0.75 * shell.pitch
    )
    inertia, _ = shell.ring(width)
    return least_over_waves(
        lambda waves: ring_and_shell(shell, waves, inertia, shell.radius), most=60
    ).pressure


def cylinder_collapse(part: Part) -> Value:
    """Cerik, Shin and Cho (2013), eqs. 1 to 13.

    Equation 13 is misprinted, so unless the user sets it the overall knock-down is 1, which gives
    the paper's results.
    """
    shell, material = part.shell, part.hull.material
    slenderness = np.sqrt(shell.radius / shell.thickness) * (shell.pitch / shell.thickness) ** 0.4
    knockdown = -np.expm1(
        -0.0149 * slenderness * (material.youngs_modulus / material.yield_stress) ** 0.2
    )
    compliance = 1 / (knockdown * interframe_buckling(shell).pressure)
    if shell.frames:
        compliance = compliance + 1 / (part.options.overall_knockdown * overall_buckling(shell))
    return merchant_rankine(1 / compliance, shell.mises_yield)


def hemisphere_collapse(part: Part) -> Value:
    """An as-welded hemisphere: Cerik, Shin and Cho (2013), eqs. 14 to 17."""
    material, slenderness = part.hull.material, part.segment.thickness / part.segment.crown
    elastic = 1.21 * material.youngs_modulus * slenderness**2
    plastic = 2 * material.yield_stress * slenderness
    knockdown = 1.282 * np.exp(-1.282 * (elastic / plastic) ** 0.1)
    return merchant_rankine(knockdown * elastic, plastic)


def _cylinder_range(part: Part) -> list[str]:
    shell, material = part.shell, part.hull.material
    return (
        outside("R/t", shell.radius / shell.thickness, 15, 123)
        + outside("L/t", shell.pitch / shell.thickness, 21, 244)
        + outside("Lc/R", shell.length / shell.radius, 1.74, 24.87)
        + outside("E/fy", material.youngs_modulus / material.yield_stress, 537, 866)
        + ([] if shell.frames else ["the tests had frames"])
    )


def _hemisphere_range(part: Part) -> list[str]:
    dome, material = part.segment, part.hull.material
    return (
        outside("R/t", dome.crown / dome.thickness, 32, 170)
        + outside("E/fy", material.youngs_modulus / material.yield_stress, 260, 727)
        + ([] if dome.shape == "hemisphere" else [_CROWN_ONLY])
    )


CYLINDER = Model(
    name="cho",
    mode="collapse",
    source="Cerik, Shin and Cho (2013), eqs. 1 to 13",
    needs="a cylinder or cone",
    capacity=cylinder_collapse,
    factor=fixed(1.01, 0.0847),
    range_faults=_cylinder_range,
    options=("overall_knockdown",),
)
HEMISPHERE = Model(
    name="cho",
    mode="collapse",
    source="Cerik, Shin and Cho (2013), eqs. 14 to 17",
    needs="a dome",
    capacity=hemisphere_collapse,
    factor=fixed(1.003, 0.098),
    range_faults=_hemisphere_range,
)
