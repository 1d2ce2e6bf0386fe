"""API Bulletin 2U, as Morandi (1994) reviews it in eqs. 19 to 26, 30 and 31."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.bryant import overall_buckling
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.formulas.model import Model, Part, Rule, outside
from hullrel.formulas.rules.frame_rules import slender_parts

_IMPERFECTION = 0.8


def _effective_plating(shell: Cylinder) -> Value:
    return shell.thickness * np.minimum(
        1.56 * np.sqrt(shell.radius * shell.thickness) + shell.frame.web_thickness, shell.pitch
    )


def _hoop_stress(shell: Cylinder) -> Value:
    """At mid-bay, for unit pressure."""
    membrane = shell.radius / shell.thickness + 0.5
    if not shell.frames:
        return membrane
    psi = np.clip(1.58 - 0.46 * shell.pitch / np.sqrt(shell.radius * shell.thickness), 0, 1)
    return membrane * (1 - psi * 0.85 / (1 + _effective_plating(shell) / shell.frame_area))


def _elastic_stress(shell: Cylinder) -> Value:
    return _IMPERFECTION * interframe_buckling(shell).pressure * _hoop_stress(shell)


def characteristic(part: Part) -> Value:
    elastic = _elastic_stress(part.shell)
    r = elastic / part.hull.material.yield_stress
    plasticity = np.select(
        [r <= 0.55, r <= 1.6, r < 6.25], [1.0, 0.45 / r + 0.18, 1.31 / (1 + 1.15 * r)], 1 / r
    )
    return plasticity * elastic / _hoop_stress(part.shell)


def _rule(part: Part) -> Rule:
    shell, pressure = part.shell, float(characteristic(part))
    safety = 1.67 * np.clip(
        1.444 - 0.444 * pressure * _hoop_stress(shell) / shell.material.yield_stress, 1.0, 1.2
    )
    allowable = {"interframe": float(pressure / safety)}
    if not shell.frames:
        return Rule(allowable, [])
    share = 0.85 * _effective_plating(shell) / (shell.frame.area + _effective_plating(shell))
    overall = (
        _IMPERFECTION
        * overall_buckling(shell).pressure
        * (shell.radius / shell.thickness + 0.5)
        * share
    )
    ratio = overall / _elastic_stress(shell)
    weak = []
    if ratio < 1.2:
        weak.append(f"the overall buckling stress is {ratio:.2f} of the interframe one, below 1.2")
    return Rule(allowable, weak + slender_parts(part, 1.0, 0.375))


MODEL = Model(
    name="api-2u",
    mode="interframe collapse",
    source="API Bulletin 2U as in Morandi (1994), eqs. 19 to 26, 30 and 31 and Table 1",
    needs="a cylinder or cone",
    capacity=characteristic,
    range_faults=lambda part: outside("R/t", part.shell.radius / part.shell.thickness, 150),
    rule=_rule,
)
