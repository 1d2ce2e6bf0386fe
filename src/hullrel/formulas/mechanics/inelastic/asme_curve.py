"""The stress-strain curve of ASME VIII-2, Annex 3-D, from the yield and tensile strengths."""

from typing import NamedTuple

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.part import Alloy
from hullrel.formulas.working.terms import step
from hullrel.hull import Material


class _Family(NamedTuple):
    """The exponent m2 is `slope * (end - fy/fu)`."""

    slope: float
    end: float
    proportional_strain: float


_FAMILIES = {
    "ferritic": _Family(0.60, 1.0, 2e-5),
    "austenitic": _Family(0.75, 1.0, 2e-5),
    "duplex": _Family(0.70, 0.95, 2e-5),
    "aluminium": _Family(0.52, 0.98, 5e-6),
    "titanium": _Family(0.50, 0.98, 2e-5),
}
# The curve needs some hardening, so fy/fu is held this far below its family's end.
_LEAST_HARDENING = 0.01


def tangent_modulus(material: Material, tensile: Value, alloy: Alloy, stress: Value) -> Value:
    """In MPa, at this stress, for a material of this tensile strength."""
    slope, end, strain = _FAMILIES[alloy]
    fy = material.yield_stress
    r = step("r", np.minimum(fy / tensile, end - _LEAST_HARDENING), "yield over tensile strength")
    fu = fy / r
    m1 = (np.log(r) + strain - 0.002) / np.log(np.log(1 + strain) / np.log(1.002))
    m1 = step("m1", m1, "exponent at small strains")
    m2 = step("m2", slope * (end - r), "exponent at large strains")
    a1 = step("A1", 1.002 * fy / np.log(1.002) ** m1, "strength at small strains", "MPa")
    a2 = step("A2", fu * np.exp(m2) / m2**m2, "strength at large strains", "MPa")
    reach = (1.5 * r**1.5 - 0.5 * r**2.5 - r**3.5) * (fu - fy)
    reach = step("K", reach, "from yield to where the two laws meet", "MPa")
    blend = step("T", np.tanh(2 * (stress - fy - reach) / reach), "from one (-1) to the other (1)")
    small = step("ε1", (stress / a1) ** (1 / m1), "plastic strain by the first law")
    large = step("ε2", (stress / a2) ** (1 / m2), "plastic strain by the second")
    own = (small / m1 * (1 - blend) + large / m2 * (1 + blend)) / (2 * stress)
    compliance = 1 / material.youngs_modulus + own + (large - small) * (1 - blend**2) / reach
    return step("Et", 1 / compliance, "tangent modulus", "MPa")
