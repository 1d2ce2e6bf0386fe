"""What the design rules ask of frames, as Morandi (1994) reviews them."""

import math

from hullrel.formulas.mechanics.frame_yield import TOLERANCE, WAVES, flange_yield
from hullrel.formulas.model import Part


def frame_allowable(part: Part, safety: float, usage: float = 1.0) -> float:
    """Eq. 27 with S1 = S2 = S3 = `safety` and S4 = `usage`, for 0.5 % of R in the worst waves."""
    shapes = [{waves: TOLERANCE * part.shell.radius} for waves in WAVES]
    return float(flange_yield(part, shapes, usage * part.hull.material.frame_yield_stress)) / safety


def slender_parts(part: Part, web: float, flange: float) -> list[str]:
    """Table 1. The flange's width is read as its outstand, which is also what a flat bar is."""
    frame, material = part.shell.frame, part.hull.material
    unit = math.sqrt(material.youngs_modulus / material.frame_yield_stress)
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
