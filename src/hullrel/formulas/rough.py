"""The least of the classical pressures: no capacity, but a scale for an FE analysis' steps."""

from hullrel.formulas.mechanics.bryant import overall_buckling
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.formulas.model import Part
from hullrel.hull import Hull


def rough_capacity(hull: Hull, *, buckling: bool = True, yielding: bool = True) -> float:
    """In MPa, over every segment, of the kinds of failure that are asked for."""
    elastic = []
    plastic = []
    for part in (Part(hull, index) for index in range(len(hull.segments))):
        segment = part.segment
        if not segment.is_barrel:
            rough = segment.form.rough(segment, hull.material_of(part.index))
            elastic.append(rough.elastic)
            plastic.append(rough.plastic)
        else:
            elastic.append(interframe_buckling(part.shell).pressure)
            if segment.frames:
                elastic.append(overall_buckling(part.shell).pressure)
            plastic.append(part.shell.mises_yield)
    return float(min((elastic if buckling else []) + (plastic if yielding else [])))
