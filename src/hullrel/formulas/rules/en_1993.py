"""EN 1993-1-6: the Eurocode for the strength and stability of steel shells."""

import numpy as np

from hullrel.arrays import Value
from hullrel.formulas.ignored import Input
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.model import Model, Part, Rule
from hullrel.formulas.ranges import outside, radius_over_thickness, steel_only
from hullrel.formulas.rules.dnv_c202 import NO_LOAD_FACTOR
from hullrel.formulas.working.searches import root
from hullrel.formulas.working.terms import piecewise, step

_PARTIAL_FACTOR = 1.1
# By class of fabrication quality: the knock-down in hoop compression, and the parameter Q.
_HOOP_KNOCKDOWN = {"a": 0.75, "b": 0.65, "c": 0.50}
_QUALITY = {"a": 40, "b": 25, "c": 16}
# By how a dome is held: factors on a whole sphere's elastic and plastic pressures.
_DOME_SUPPORTS = {"whole sphere": (1, 1), "clamped cap": (0.8, 0.9), "pinned cap": (0.7, 0.9)}


def _reduction(symbol: str, ratio: Value, alpha: Value, squash: float, beta: float) -> Value:
    """Chi, for a ratio of plastic to elastic strength. Up to `squash` a shell does not buckle."""
    slenderness = step(f"λ{symbol}", np.sqrt(ratio), "relative slenderness")
    elastic_from = np.sqrt(alpha / (1 - beta))
    share = piecewise(
        (slenderness <= squash, 1),
        (slenderness < elastic_from, 1 - beta * (slenderness - squash) / (elastic_from - squash)),
        otherwise=alpha / slenderness**2,
    )
    return step(f"χ{symbol}", share, "buckling reduction factor")


def _clamped(part: Part) -> bool:
    """The rule's word means held axially, which a frame, a dome or a lid does not do."""
    return part.alone and not part.shell.frames and part.hull.ends in ("held", "clamped")


def _length(shell: Cylinder) -> Value:
    return step("ω", shell.pitch / np.sqrt(shell.radius * shell.thickness), "relative length")


def hoop_reduction(part: Part) -> Value:
    shell = part.shell
    modulus = shell.material.youngs_modulus
    ratio = shell.thickness / shell.radius
    w = _length(shell)
    ends = 1.5 if _clamped(part) else 1
    # The clamped fit turns down in a bay shorter than sqrt(R t), where it is held level.
    bounded = np.maximum(w, 1)
    short = 1.5 + 10 / bounded**2 - 5 / bounded**3 if _clamped(part) else 1 + 3 / w**1.35
    elastic = piecewise(
        (w / ends < 20, 0.92 * modulus * short / w * ratio),
        (w / ends <= 1.63 / ratio, 0.92 * modulus * ends / w * ratio),
        otherwise=modulus * ratio**2 * (0.275 + 2.03 * (ends / (w * ratio)) ** 4),
    )
    elastic = step("σθ", elastic, "elastic hoop buckling stress", "MPa")
    knockdown = _HOOP_KNOCKDOWN[part.options.quality_class]
    return _reduction("θ", shell.material.yield_stress / elastic, knockdown, squash=0.4, beta=0.6)


def axial_reduction(part: Part) -> Value:
    shell = part.shell
    ratio = shell.radius / shell.thickness
    w = _length(shell)
    long = np.maximum(0.6, 1 + 0.2 / (6 if _clamped(part) else 1) * (1 - 2 * w / ratio))
    factor = piecewise(
        (w <= 1.7, 1.36 - 1.83 / w + 2.07 / w**2), (w <= ratio / 2, 1), otherwise=long
    )
    elastic = 0.605 * shell.material.youngs_modulus * step("Cx", factor, "length factor") / ratio
    elastic = step("σx", elastic, "elastic axial buckling stress", "MPa")
    dent = np.sqrt(ratio) / _QUALITY[part.options.quality_class]
    knockdown = step("αx", 0.62 / (1 + 1.91 * dent**1.44), "knock-down for end load")
    return _reduction("x", shell.material.yield_stress / elastic, knockdown, squash=0.2, beta=0.6)


def _cylinder(part: Part) -> Value:
    """Hoop compression and the end load together."""
    shell = part.shell
    hoop = hoop_reduction(part)
    axial = axial_reduction(part)
    squash = shell.material.yield_stress * shell.thickness / shell.radius
    by_hoop = step("pθ", hoop * squash, "resistance to hoop compression alone", "MPa")
    by_axial = step("px", 2 * axial * squash, "resistance to the end load alone", "MPa")

    def excess(p: Value) -> Value:
        x = step("X", p / by_axial, "share of the axial resistance")
        y = step("Y", p / by_hoop, "share of the hoop resistance")
        separate = x ** (1.25 + 0.75 * axial) + y ** (1.25 + 0.75 * hoop)
        return separate - (axial * hoop) ** 2 * x * y - 1

    # The rule also checks each stress alone.
    return root("pR", "resistance to both", excess, np.minimum(by_hoop, by_axial))


def _cylinder_rule(part: Part) -> Rule:
    unchecked = ("it does not check the frames",) if part.shell.frames else ()
    return Rule({"interframe": _cylinder(part) / _PARTIAL_FACTOR}, unchecked=unchecked)


def _dome_support(part: Part) -> str:
    ends = part.hull.ends if part.alone else "simple"
    if part.segment.shape == "sphere" or (part.segment.shape, ends) == ("hemisphere", "symmetric"):
        return "whole sphere"
    return "clamped cap" if ends == "clamped" else "pinned cap"


def _dome(part: Part) -> Value:
    dome = part.dome
    on_elastic, on_plastic = _DOME_SUPPORTS[_dome_support(part)]
    plastic = step("ppl", on_plastic * dome.membrane_yield, "plastic resistance", "MPa")
    elastic = step("pcr", on_elastic * dome.rounded_classical, "elastic resistance", "MPa")
    dent = np.sqrt(dome.radius / dome.thickness) / _QUALITY[part.options.quality_class]
    knockdown = step("α", 0.70 / (1 + 1.90 * dent**0.75), "knock-down")
    return plastic * _reduction("", plastic / elastic, knockdown, squash=0.2, beta=0.7)


def _assumes(part: Part, held: str) -> list[str]:
    quality = part.options.quality_class.upper()
    return [f"takes fabrication class {quality}, and {held}", NO_LOAD_FACTOR]


def _reads(ends_matter: bool) -> set[Input]:
    return {"ends"} if ends_matter else set()


CYLINDER = Model(
    name="en-1993-1-6",
    title="the Eurocode for a steel cylinder",
    range="steel, R/t 20-5000",
    mode="interframe collapse",
    source="EN 1993-1-6, Annex D, as the program WISDEM gives it",
    edition="2007",
    unconfirmed="its factors for pinned ends, or for fabrication classes A and C",
    confirmed_for=lambda part: _clamped(part) and part.options.quality_class == "b",
    needs="a cylinder or cone",
    capacity=_cylinder,
    rule=_cylinder_rule,
    range_faults=lambda part: (
        steel_only(part) + outside("R/t", radius_over_thickness(part), 20, 5000)
    ),
    options=("quality_class",),
    reads=lambda part: _reads(_clamped(part)),
    assumes=lambda part: _assumes(part, "clamped ends" if _clamped(part) else "pinned ends"),
)
DOME = Model(
    name="en-1993-1-6",
    title="the Eurocode for a steel sphere or cap",
    range="steel, R/t 100-3000",
    mode="collapse",
    source="EN 1993-1-6, Annex E, from the ECCS recommendations",
    edition="the amendment of 2017, as commonly quoted",
    unconfirmed="its equations for a dome",
    needs="a dome",
    covers=("cap",),
    capacity=_dome,
    rule=lambda part: Rule({"dome": _dome(part) / _PARTIAL_FACTOR}),
    range_faults=lambda part: (
        steel_only(part) + outside("R/t", radius_over_thickness(part), 100, 3000)
    ),
    options=("quality_class",),
    reads=lambda part: _reads(part.alone),
    assumes=lambda part: _assumes(part, f"the dome as a {_dome_support(part)}"),
)
