"""Elastic overall buckling of a compartment, as a ring plus a membrane shell."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Buckle, Cylinder, least_over_waves
from hullrel.formulas.model import Model, Part
from hullrel.reliability.distributions import Distribution


def ring_and_shell(shell: Cylinder, waves: int, inertia: Value, ring_radius: Value) -> Value:
    n = waves
    modulus = shell.material.youngs_modulus
    k = (np.pi * shell.radius / shell.length) ** 2
    ring = (n**2 - 1) * modulus * inertia / (ring_radius**3 * shell.pitch)
    return ring + modulus * shell.thickness / shell.radius / (
        (n**2 - 1 + k / 2) * (n**2 / k + 1) ** 2
    )


def overall_pressure(shell: Cylinder, waves: int) -> Value:
    """Bryant's pn(n), simply supported, with Bijlaard's width: Morandi (1994), eqs. 28 and 37."""
    inertia, axis = shell.ring(shell.effective_width(waves))
    ring_radius = shell.radius + axis if shell.frame.side == "outside" else shell.radius
    return ring_and_shell(shell, waves, inertia, ring_radius)


def overall_buckling(shell: Cylinder) -> Buckle:
    return least_over_waves(lambda waves: overall_pressure(shell, waves), most=60)


def overall_factor(part: Part, waves: int) -> Distribution:
    """From 76 machined models: Morandi (1994), chapter 2."""
    if waves == 2 and part.hull.ends in ("held", "clamped"):
        return Distribution.with_cov(1.35, 0.15)
    return Distribution.with_cov(1.10, 0.125) if waves <= 4 else Distribution.with_cov(1.0, 0.15)


def _factor(part: Part) -> Distribution:
    """End restraint raises two waves so much that three may govern instead."""
    least = int(overall_buckling(part.shell).waves)
    factors = {waves: overall_factor(part, waves) for waves in (least, least + 1)}
    pressures = {
        waves: factor.mean * overall_pressure(part.shell, waves)
        for waves, factor in factors.items()
    }
    if least == 2 and pressures[3] < pressures[2]:
        return factors[3].scaled(
            float(overall_pressure(part.shell, 3) / overall_pressure(part.shell, 2))
        )
    return factors[least]


MODEL = Model(
    name="bryant",
    mode="overall buckling",
    source="Bryant (1954), as in Morandi (1994), eqs. 28 and 37",
    needs="frames",
    capacity=lambda part: overall_buckling(part.shell).pressure,
    factor=_factor,
)
