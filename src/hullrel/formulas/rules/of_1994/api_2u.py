"""API Bulletin 2U, as Morandi (1994) reviews it in eqs. 19 to 26, 30 and 31."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.mechanics.bryant import overall_buckling
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.formulas.model import Model, Part, Rule
from hullrel.formulas.ranges import outside, radius_over_thickness, steel_only
from hullrel.formulas.rules.frame_rules import slender_parts
from hullrel.formulas.working.terms import between, piecewise, step

_IMPERFECTION = 0.8


def _effective_plating(shell: Cylinder) -> Value:
    width = 1.56 * np.sqrt(shell.radius * shell.thickness) + shell.frame.web_thickness
    area = shell.thickness * np.minimum(width, shell.pitch)
    return step("Ae", area, "area of the plating that works with a frame", "mm²")


def _hoop_stress(shell: Cylinder) -> Value:
    stress = shell.radius / shell.thickness + 0.5
    if shell.frames:
        psi = between(1.58 - 0.46 * shell.pitch / np.sqrt(shell.radius * shell.thickness), 0, 1)
        psi = step("ψ", psi, "what is left of the frame's effect at mid-bay")
        stress = stress * (1 - psi * 0.85 / (1 + _effective_plating(shell) / shell.frame_area))
    return step("kh", stress, "hoop stress at mid-bay, over the pressure")


def _elastic_stress(shell: Cylinder) -> Value:
    stress = _IMPERFECTION * interframe_buckling(shell).pressure * _hoop_stress(shell)
    return step("Fe", stress, "elastic buckling stress", "MPa")


def characteristic(part: Part) -> Value:
    elastic = _elastic_stress(part.shell)
    r = step("r", elastic / part.shell.material.yield_stress, "elastic over yield stress")
    plasticity = piecewise(
        (r <= 0.55, 1.0),
        (r <= 1.6, 0.45 / r + 0.18),
        (r < 6.25, 1.31 / (1 + 1.15 * r)),
        otherwise=1 / r,
    )
    stress = step("η", plasticity, "plasticity factor") * elastic
    return step("pc", stress / _hoop_stress(part.shell), "collapse pressure", "MPa")


def _rule(part: Part) -> Rule:
    shell = part.shell
    pressure = characteristic(part)
    yielded = pressure * _hoop_stress(shell) / shell.material.yield_stress
    safety = step("FS", 1.67 * between(1.444 - 0.444 * yielded, 1.0, 1.2), "safety factor")
    allowable = {"interframe": pressure / safety}
    if not shell.frames:
        return Rule(allowable)
    share = 0.85 * _effective_plating(shell) / (shell.area + _effective_plating(shell))
    per_pressure = (shell.radius / shell.thickness + 0.5) * share
    overall = _IMPERFECTION * overall_buckling(shell).pressure * per_pressure
    ratio = overall / _elastic_stress(shell)
    weak = []
    if ratio < 1.2:
        weak.append(f"the overall buckling stress is {ratio:.2f} of the interframe one, below 1.2")
    return Rule(allowable, weak + slender_parts(part, web=1.0, flange=0.375))


MODEL = Model(
    name="api-2u",
    title="API's old bulletin for large stiffened cylinders",
    range="steel, R/t from 150",
    mode="interframe collapse",
    source="API Bulletin 2U as in Morandi (1994), eqs. 19 to 26, 30 and 31 and Table 1",
    edition="API Bulletin 2U as reviewed in 1994",
    newer="dnv-c202",
    needs="a cylinder or cone",
    capacity=characteristic,
    range_faults=lambda part: steel_only(part) + outside("R/t", radius_over_thickness(part), 150),
    rule=_rule,
)
