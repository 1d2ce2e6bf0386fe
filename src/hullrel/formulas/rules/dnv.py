"""DNV's buckling rule, as Morandi (1994) reviews it in eqs. 10 to 13."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cho import merchant_rankine
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.model import Model, Part, Rule, outside, thin_wall
from hullrel.formulas.rules.frame_rules import frame_allowable, slender_parts


def _elastic_stress(shell: Cylinder) -> Value:
    plate = 1 - shell.material.poisson_ratio**2
    batdorf = shell.span**2 * np.sqrt(plate) / (shell.radius * shell.thickness)
    coefficient = 2 * np.sqrt(1 + 0.1 * batdorf)
    return (
        coefficient
        * np.pi**2
        * shell.material.youngs_modulus
        * (shell.thickness / shell.span) ** 2
        / (12 * plate)
    )


def characteristic(part: Part) -> Value:
    return (
        merchant_rankine(_elastic_stress(part.shell), part.hull.material.yield_stress)
        / part.shell.hoop_stress
    )


def _rule(part: Part) -> Rule:
    slenderness = np.sqrt(part.hull.material.yield_stress / _elastic_stress(part.shell))
    allowable = {
        "interframe": float(
            0.6 * np.clip(1.05 - 0.25 * slenderness, 0.8, 1.0) * characteristic(part)
        )
    }
    if not part.shell.frames:
        return Rule(allowable, [])
    allowable["frames"] = frame_allowable(part, 2.0, 0.9 if part.cold_bent else 1.0)
    return Rule(allowable, slender_parts(part, 1.35, 0.4))


MODEL = Model(
    name="dnv",
    mode="interframe collapse",
    source="DNV as in Morandi (1994), eqs. 10 to 13 and 27 and Table 1",
    needs="a cylinder or cone",
    capacity=characteristic,
    # Donnell's equations need several waves, so they do not hold for a long tube.
    range_faults=lambda part: (
        thin_wall(part)
        + outside(
            "L/R sqrt(t/R)",
            part.shell.span * (part.shell.thickness / part.shell.radius**3) ** 0.5,
            high=1,
        )
    ),
    rule=_rule,
    options=("cold_bent",),
)
