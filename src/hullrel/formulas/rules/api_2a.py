"""API RP 2A, as Morandi (1994) reviews it in eqs. 14 to 18 and 29."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.model import Model, Part, Rule, outside
from hullrel.formulas.rules.frame_rules import slender_parts


def _diameter(shell: Cylinder) -> Value:
    return 2 * shell.radius + shell.thickness


def _elastic_stress(shell: Cylinder) -> Value:
    ratio = _diameter(shell) / shell.thickness
    m = shell.pitch / _diameter(shell) * np.sqrt(2 * ratio)
    coefficient = np.select(
        [m >= 1.6 * ratio, m >= 0.825 * ratio, m >= 1.5],
        [0.44 / ratio, 0.44 / ratio + 0.21 * ratio**3 / m**4, 0.737 / (np.maximum(m, 1.5) - 0.579)],
        0.8,
    )
    return 2 * coefficient * shell.material.youngs_modulus / ratio


def characteristic(part: Part) -> Value:
    elastic, strength = _elastic_stress(part.shell), part.hull.material.yield_stress
    stress = np.where(
        elastic <= 0.55 * strength,
        elastic,
        strength * np.minimum(0.7 * (elastic / strength) ** 0.4, 1),
    )
    return 2 * stress * part.shell.thickness / _diameter(part.shell)


def _rule(part: Part) -> Rule:
    """The resistance factor is 0.8, and the load factor for normal operation 1.3."""
    shell, allowable = part.shell, {"interframe": float(characteristic(part)) * 0.8 / 1.3}
    if not shell.frames:
        return Rule(allowable, [])
    inertia, _ = shell.ring(min(1.56 * np.sqrt(shell.radius * shell.thickness), shell.pitch))
    needed = (
        _elastic_stress(shell)
        * shell.thickness
        * shell.pitch
        * _diameter(shell) ** 2
        / (8 * shell.material.youngs_modulus)
    )
    weak = []
    if inertia < needed:
        weak.append(f"the frames have {inertia / needed:.0%} of the second moment required")
    return Rule(allowable, weak + slender_parts(part, 1.0, 0.375))


MODEL = Model(
    name="api-2a",
    mode="interframe collapse",
    source="API RP 2A as in Morandi (1994), eqs. 14 to 18 and 29 and Table 1",
    needs="a cylinder or cone",
    capacity=characteristic,
    range_faults=lambda part: outside("R/t", part.shell.radius / part.shell.thickness, high=150),
    rule=_rule,
)
