"""The library's formulas, and a study's own, as capacities."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.formulas.library import matches
from hullrel.formulas.model import Model, Options, Part
from hullrel.hull import Hull
from hullrel.inputs.quantities import Parameter
from hullrel.orchestrator.analysis.capacity import FACTOR, NO_FACTOR, Capacity, Link, own_factor
from hullrel.study.limit_states import LimitState, formula_values
from hullrel.study.schema.analysis import LimitStateSpec
from hullrel.study.study import Study


def options_of(spec: LimitStateSpec) -> Options:
    return Options(**{option.name: getattr(spec, option.name) for option in fields(Options)})


def governing(study: Study, spec: LimitStateSpec) -> tuple[list[tuple[Model, Part]], list[float]]:
    """The model on each segment that it covers, weakest first, and each mean capacity in MPa."""
    hull = study.builder.hull({})
    ranked = []
    for model, index in matches(str(spec.model), hull, spec.segment):
        part = Part(hull, index, options_of(spec))
        with np.errstate(all="ignore"):
            ranked.append((float(model.capacity(part)), model, part))
    ranked.sort(key=lambda item: item[0])
    return [(model, part) for _, model, part in ranked], [pressure for pressure, *_ in ranked]


def _prefix(part: Part) -> str:
    """In a hull of several segments, a model's variables belong to one of them."""
    return f"segment.{part.index}." if len(part.hull.segments) > 1 else ""


def _on_segment(
    study: Study, model: Model, part: Part, names: Mapping[str, str], values: Values
) -> Value:
    """`names` gives the study's name for each of the model's own variables."""
    hull = study.builder.hull(values)
    own = {name: values[path] for name, path in names.items() if path in values}
    pressure = model.capacity(Part(hull, part.index, part.options, own))
    return np.where(study.builder.possible(hull), pressure, np.nan)


def _cautions(spec: LimitStateSpec, parts: list[tuple[Model, Part]]) -> list[str]:
    segments = parts[0][1].hull.segments
    found = []
    for model, part in parts:
        place = f"on segment {part.index} " if len(segments) > 1 else ""
        found += [place + text for text in model.cautions(part)]
    uncovered = set(range(len(segments))) - {part.index for _, part in parts}
    if uncovered and spec.segment is None:
        found.append(f"the model does not cover segment {', '.join(map(str, sorted(uncovered)))}")
    if len(segments) > 1:
        found.append("a formula takes each segment by itself, and does not see the joints")
    return found


def _covered(state: LimitState, hull: Hull) -> set[int]:
    if state.kind == "fe":
        return set(range(len(hull.segments)))
    if state.kind == "model":
        return {index for _, index in matches(str(state.spec.model), hull, state.spec.segment)}
    return {state.spec.segment or 0} if state.kind == "formula" else set()


def _unchecked_segments(study: Study, spec: LimitStateSpec) -> list[str]:
    """For a limit state of one `segment`: a warning of those that no other covers either."""
    if spec.segment is None:
        return []
    hull = study.builder.hull({})
    covered = {spec.segment}.union(*(_covered(each, hull) for each in study.limit_states.values()))
    left = ", ".join(str(index) for index in range(len(hull.segments)) if index not in covered)
    return [f"no limit state covers segment {left}, which may fail first"] if left else []


def model_capacity(study: Study, spec: LimitStateSpec) -> Capacity:
    """Each segment, and each of the model's branches, is a link with its own published factor.

    A factor of the study's serves all.
    """
    parts, pressures = governing(study, spec)
    links: list[Link] = []
    own: dict[str, Parameter] = {}
    warnings = _cautions(spec, parts) + _unchecked_segments(study, spec)
    for model, part in parts:
        variables = model.variables(part)
        names = {name: _prefix(part) + name for name in variables}
        own |= {names[name]: variable for name, variable in variables.items()}
        published = spec.model_factor is None
        for label, branch in (model.branches(part) if published else {"": model}).items():
            # The link that is weakest at the means keeps the plain name.
            owner = _prefix(part) + (f"{label}." if label else "")
            factor_name = owner + FACTOR if links and published else FACTOR
            factor, _ = own_factor(spec, branch.factor(part))
            if factor:
                own[factor_name] = factor[FACTOR]
            elif NO_FACTOR not in warnings:
                warnings.insert(0, NO_FACTOR)
            links.append(Link(partial(_on_segment, study, branch, part, names), factor_name))
    return Capacity(
        links=tuple(links),
        nominal=pressures[0],
        own=own,
        warnings=warnings,
        source=parts[0][0].source,
    )


def formula_capacity(study: Study, state: LimitState) -> Capacity:
    """The study's own `formula`."""
    expression = state.expression
    assert expression is not None

    def function(values: Values) -> Value:
        hull = study.builder.hull(values)
        named = formula_values(hull, state.spec.segment or 0, {**study.means, **values})
        return np.where(study.builder.possible(hull), expression(named), np.nan)

    nominal = float(function({}))
    if not 0 < nominal < np.inf:
        raise study.error(
            f"limit_state {state.name}: formula",
            f"it gives {nominal:g} at the mean values; a capacity is a positive pressure in MPa",
        )
    own, warnings = own_factor(state.spec)
    densities = {path for path in study.parameters if path.endswith("material.density")}
    return Capacity(
        links=(Link(function),),
        nominal=nominal,
        own=own,
        uses=expression.names | (densities if "density" in expression.names else set()),
        warnings=warnings + _unchecked_segments(study, state.spec),
        source=f"the study's own formula, {expression.text}",
    )


def closed_form(study: Study, state: LimitState) -> Capacity:
    if state.kind == "model":
        return model_capacity(study, state.spec)
    return formula_capacity(study, state)
