"""Every formula that applies to a hull, at its mean values."""

from collections.abc import Collection
from dataclasses import dataclass, field

from hullrel.formulas.library import MODELS, NAMES
from hullrel.formulas.model import Rule
from hullrel.orchestrator.analysis.closed_form import formula_capacity, governing
from hullrel.study.schema.analysis import LimitStateSpec
from hullrel.study.study import Study


@dataclass(frozen=True, kw_only=True)
class Entry:
    mode: str
    pressure: float
    source: str
    out_of_range: list[str] = field(default_factory=list)
    by_segment: dict[int, float] = field(default_factory=dict)
    elastic: float | None = None
    rule: Rule | None = None
    # Whether tests have given it a model factor, which makes it a prediction and not a bound.
    tested: bool = False


def applicable(study: Study) -> list[str]:
    segments = study.builder.hull({}).segments
    return [
        name
        for name in NAMES
        if any(
            model.name == name and model.applies(segment)
            for model in MODELS
            for segment in segments
        )
    ]


def spec_for(study: Study, name: str) -> LimitStateSpec:
    """With the options of the study's own limit state of that model for the whole hull, if any."""
    own = (
        state.spec
        for state in study.limit_states.values()
        if state.spec.model == name and state.spec.segment is None
    )
    return next(own, None) or LimitStateSpec.model_construct(model=name)


def _entry(study: Study, name: str) -> Entry:
    parts, pressures = governing(study, spec_for(study, name))
    model, part = parts[0]
    rules = [model.rule(part) for model, part in parts if model.rule]
    allowable = {
        criterion: min(rule.allowable[criterion] for rule in rules if criterion in rule.allowable)
        for rule in rules
        for criterion in rule.allowable
    }
    return Entry(
        mode=model.mode,
        pressure=pressures[0],
        source=model.source,
        out_of_range=model.out_of_range(part),
        by_segment=dict(
            sorted(
                (part.index, pressure) for (_, part), pressure in zip(parts, pressures, strict=True)
            )
        ),
        elastic=min(
            (float(model.elastic(part)) for model, part in parts if model.elastic), default=None
        ),
        rule=Rule(allowable, [text for rule in rules for text in rule.broken]) if rules else None,
        tested=model.factor(part) is not None,
    )


def catalogue(study: Study, only: Collection[str] | None = None) -> dict[str, Entry]:
    """The library's models, and then the study's own formulas."""
    entries = {
        name: _entry(study, name) for name in applicable(study) if only is None or name in only
    }
    for name, state in study.limit_states.items():
        if state.kind == "formula" and (only is None or name in only):
            capacity = formula_capacity(study, state)
            entries[f"{name} (own)" if name in entries else name] = Entry(
                mode="collapse", pressure=capacity.nominal, source=capacity.source
            )
    return entries
