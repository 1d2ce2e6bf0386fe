"""PD 5500, as Morandi (1994) reviews its forerunner BS 5500. A comparison, not class approval."""

from hullrel.arrays import Value
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.interframe import LOWER_BOUND, on_curve, tested_range
from hullrel.formulas.mechanics.tripping import elastic_tripping, lateral_inertia
from hullrel.formulas.model import Model, Part, Rule
from hullrel.formulas.rules.frame_rules import frame_allowable, slender_parts


def pinned_tripping(shell: Cylinder) -> Value:
    """The pressure at which a frame pinned at its toe trips: eq. 33, with the web counted in Iz."""
    frame = shell.frame
    inertia = lateral_inertia(shell) + frame.web_height * frame.web_thickness**3 / 12
    return (
        shell.material.youngs_modulus
        * inertia
        / (frame.area * shell.radius * frame.centroid)
        / shell.flange_stress
    )


def _rule(part: Part) -> Rule:
    allowable = {"interframe": float(on_curve(part.shell, LOWER_BOUND)) / 1.5}
    if not part.shell.frames:
        return Rule(allowable, [])
    # The rule's tables for flat bars are not in the thesis, so its Appendix 2 stands in.
    tripping = (
        pinned_tripping(part.shell) if part.shell.frame.flanged else elastic_tripping(part) / 4
    )
    allowable |= {
        "frames": frame_allowable(part, 2.0 if part.cold_bent else 1.8),
        "tripping": float(tripping),
    }
    return Rule(allowable, slender_parts(part, 1.1, 0.5))


MODEL = Model(
    name="pd5500",
    mode="interframe collapse",
    source="BS 5500 as in Morandi (1994), eqs. 8, 9, 27 and 33 and Tables 1 and 22",
    needs="a cylinder or cone",
    capacity=lambda part: on_curve(part.shell, LOWER_BOUND),
    range_faults=tested_range,
    rule=_rule,
    options=("cold_bent",),
)
