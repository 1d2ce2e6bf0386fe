"""What several design rules ask of frames."""

import math

from hullrel.arrays import Value
from hullrel.formulas.ignored import TOLERANCE
from hullrel.formulas.mechanics.cylinder import Cylinder, Ring
from hullrel.formulas.mechanics.frame_yield import WAVES, Bending, flange_yield, yield_in_one_wave
from hullrel.formulas.model import Part
from hullrel.formulas.working.searches import Buckle
from hullrel.formulas.working.terms import step


def frame_allowable(part: Part, safety: float, usage: float = 1.0) -> Value:
    """Morandi (1994), eq. 27, with S1 = S2 = S3 = `safety` and S4 = `usage`.

    The frames are out of round by the rules' tolerance, in the worst wave number.
    """
    shell = part.shell
    shapes = [{waves: TOLERANCE * shell.radius} for waves in WAVES]
    return flange_yield(part, shapes, usage * shell.material.frame_yield_stress) / safety


def bent_frame(shell: Cylinder, overall: Buckle, ring: Ring, radius: Value) -> Value:
    """First yield of a frame that is out of round by the tolerance, in the waves of `overall`."""
    curvature = TOLERANCE * shell.radius * (overall.waves**2 - 1) / radius**2
    stress = shell.material.youngs_modulus * shell.edge_lever(ring) * curvature
    bending = Bending(step("b", stress, "bending stress at half of it", "MPa"), overall.pressure)
    pressure = yield_in_one_wave(shell.flange_stress, bending, shell.material.frame_yield_stress)
    return step("pt", pressure, "pressure at which an out-of-round frame yields", "MPa")


def slender_parts(part: Part, web: float, flange: float) -> list[str]:
    """Limits in units of sqrt(E/fy). A flange counts by its outstand, as a flat bar does."""
    frame = part.shell.frame
    unit = math.sqrt(part.material.youngs_modulus / part.material.frame_yield_stress)
    ratios = {
        "web": (frame.web_height / frame.web_thickness, (web if frame.flanged else flange) * unit)
    }
    if frame.flanged:
        ratios["flange"] = frame.flange_slenderness, flange * unit
    return [
        f"the {name}'s slenderness is {ratio:.1f}, above {most:.1f}"
        for name, (ratio, most) in ratios.items()
        if ratio > most
    ]
