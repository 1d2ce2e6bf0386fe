"""The formulas that stand beside FE in a campaign's table."""

from dataclasses import dataclass

import numpy as np

from hullrel.errors import InputError, suggest
from hullrel.formulas.library import NAMES, matches
from hullrel.formulas.model import Options, Part
from hullrel.hull import Hull
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.closed_form import options_of
from hullrel.study.limit_states import formula_values
from hullrel.study.schema.commands import CampaignSpec
from hullrel.study.study import Study

_USUAL = {
    "buckling": ("von-mises", "bryant", "zoelly"),
    "collapse": ("cho", "interframe", "flange-yield"),
    "static": (),
}


def _models(study: Study, spec: CampaignSpec) -> list[str]:
    if spec.formulas is None:
        return [name for name in _USUAL[spec.analysis] if name in applicable(study)]
    if spec.formulas == ["all"]:
        return applicable(study)
    for name in spec.formulas:
        if name not in NAMES:
            raise study.error("campaign.formulas", f'"{name}" is unknown; {suggest(name, NAMES)}')
    return spec.formulas


@dataclass(frozen=True)
class Columns:
    """By name: the options of a model of the library, or None for the study's own formula."""

    options: dict[str, Options | None]

    @classmethod
    def of(cls, study: Study, spec: CampaignSpec) -> "Columns":
        """The models that were asked for, or else the usual ones; and the study's limit states."""
        names = _models(study, spec)
        options: dict[str, Options | None] = {
            name: options_of(spec_for(study, name)) for name in names
        }
        for name, state in study.limit_states.items():
            if state.kind == "model":
                model = str(state.spec.model)
                options.setdefault(model, options_of(spec_for(study, model)))
            elif state.kind == "formula":
                options[name] = None
        return cls(options)

    def _capacity(self, study: Study, hull: Hull, name: str) -> tuple[float | None, list[str]]:
        options = self.options[name]
        if options is None:
            state = study.limit_states[name]
            assert state.expression is not None
            values = formula_values(hull, state.spec.segment or 0, study.means)
            return float(state.expression(values)), []
        try:
            parts = [(model, Part(hull, index, options)) for model, index in matches(name, hull)]
            least = min(float(model.capacity(part)) for model, part in parts)
        except InputError:
            return None, []
        cautions = []
        if any(model.out_of_range(part) for model, part in parts):
            cautions.append(f"{name} is outside its range")
        if any(model.unconfirmed_for(part) for model, part in parts):
            cautions.append(f"{name} is unconfirmed against its source")
        return least, cautions

    def capacities(self, study: Study, hull: Hull) -> tuple[dict[str, float | None], list[str]]:
        """Each formula's capacity in MPa, and what is to be said against any of them.

        A capacity is that of the weakest segment, or None if the formula applies to none.
        """
        with np.errstate(all="ignore"):
            found = {name: self._capacity(study, hull, name) for name in self.options}
        capacities = {name: capacity for name, (capacity, _) in found.items()}
        return capacities, [text for _, cautions in found.values() for text in cautions]
