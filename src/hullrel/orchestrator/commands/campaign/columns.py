"""The formulas that stand beside FE in a campaign's table."""

import numpy as np

from hullrel.errors import InputError
from hullrel.formulas.library import matches
from hullrel.formulas.model import Part
from hullrel.hull import Hull
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.closed_form import options_of
from hullrel.study.limit_states import formula_values
from hullrel.study.study import Study

_USUAL = {
    "buckling": ("von-mises", "bryant", "zoelly"),
    "collapse": ("cho", "interframe", "flange-yield"),
    "static": (),
}


def formula_names(study: Study, analysis: str) -> list[str]:
    """The usual ones for the analysis that apply to the hull, and then the study's own."""
    names = [name for name in _USUAL[analysis] if name in applicable(study)]
    for name, state in study.limit_states.items():
        if state.kind == "model":
            names.append(str(state.spec.model))
        elif state.kind == "formula":
            names.append(name)
    return list(dict.fromkeys(names))


def formula_capacity(study: Study, hull: Hull, name: str) -> float | None:
    """Of the weakest segment, in MPa. None if the formula applies to no segment."""
    state = study.limit_states.get(name)
    with np.errstate(all="ignore"):
        if state and state.expression:
            values = formula_values(hull, state.spec.segment or 0, study.means)
            return float(state.expression(values))
        options = options_of(spec_for(study, name))
        try:
            return min(
                float(model.capacity(Part(hull, index, options)))
                for model, index in matches(name, hull)
            )
        except InputError:
            return None
