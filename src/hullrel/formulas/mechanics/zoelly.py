"""Elastic buckling of a perfect sphere. Real domes reach a small part of it."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.model import Model, Part


def sphere_buckling(part: Part) -> Value:
    material, slenderness = part.hull.material, part.segment.thickness / part.segment.crown
    return (
        2 * material.youngs_modulus * slenderness**2 / np.sqrt(3 * (1 - material.poisson_ratio**2))
    )


MODEL = Model(
    name="zoelly",
    mode="dome buckling",
    source="Zoelly (1915); for a Poisson's ratio of 0.3, Cerik, Shin and Cho (2013), eq. 15",
    needs="a dome",
    capacity=sphere_buckling,
)
