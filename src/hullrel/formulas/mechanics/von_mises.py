"""Elastic buckling of the plating between frames."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Buckle, Cylinder, least_over_waves
from hullrel.formulas.model import Model


def interframe_pressure(shell: Cylinder, waves: Value) -> Value:
    """Von Mises' pm(n) for one simply supported bay, with end load: Morandi (1994), eq. 8."""
    n, material, ratio = waves, shell.material, shell.thickness / shell.radius
    k = (np.pi * shell.radius / shell.span) ** 2
    bending = ratio**2 * (n**2 - 1 + k) ** 2 / (12 * (1 - material.poisson_ratio**2))
    return material.youngs_modulus * ratio * ((n**2 / k + 1) ** -2 + bending) / (n**2 - 1 + k / 2)


def interframe_buckling(shell: Cylinder) -> Buckle:
    return least_over_waves(lambda waves: interframe_pressure(shell, waves))


MODEL = Model(
    name="von-mises",
    mode="interframe buckling",
    source="von Mises, as in Morandi (1994), eq. 8",
    needs="a cylinder or cone",
    capacity=lambda part: interframe_buckling(part.shell).pressure,
)
