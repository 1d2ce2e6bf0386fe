"""Every closed-form model. A new one is its own file, and a line here."""

from hullrel.errors import InputError
from hullrel.formulas.mechanics import (
    bresse,
    bryant,
    cho,
    frame_yield,
    interframe,
    kendrick,
    taylor_basin,
    tripping,
    von_mises,
    zoelly,
)
from hullrel.formulas.model import Model
from hullrel.formulas.rules import api_2a, api_2u, dnv, pd5500
from hullrel.hull import Hull

MODELS = (
    cho.CYLINDER,
    cho.HEMISPHERE,
    interframe.MODEL,
    taylor_basin.PULOS_SALERNO,
    taylor_basin.LUNCHICK,
    pd5500.MODEL,
    dnv.MODEL,
    api_2a.MODEL,
    api_2u.MODEL,
    frame_yield.FLANGE,
    frame_yield.PLATE,
    tripping.MODEL,
    von_mises.MODEL,
    bryant.MODEL,
    kendrick.MODEL,
    bresse.MODEL,
    zoelly.MODEL,
)
NAMES = tuple(dict.fromkeys(model.name for model in MODELS))


def matches(name: str, hull: Hull, segment: int | None = None) -> list[tuple[Model, int]]:
    """The form of the named model for each segment that it applies to."""
    forms = [model for model in MODELS if model.name == name]
    indices = range(len(hull.segments)) if segment is None else [segment]
    found = [
        (model, index)
        for index in indices
        for model in forms
        if model.applies(hull.segments[index])
    ]
    if not found:
        needs = " or ".join(model.needs for model in forms)
        raise InputError(
            f'"{name}" does not apply to this hull, as it needs {needs}; '
            "`hullrel check` lists those that do"
        )
    return found
