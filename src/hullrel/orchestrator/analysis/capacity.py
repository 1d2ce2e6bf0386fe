"""Every structural model is a capacity, whose limit state is `model_factor * capacity - pressure`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.formulas.library import matches
from hullrel.formulas.model import Model, Options, Part
from hullrel.inputs.quantities import Parameter
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.problem import Problem
from hullrel.reliability.vector import RandomVector
from hullrel.study.limit_states import LimitState, formula_values
from hullrel.study.schema.analysis import LimitStateSpec
from hullrel.study.study import Study

NO_FACTOR = "it has no `model_factor`, so model error is left out and pf is too low"


@dataclass(frozen=True, kw_only=True)
class Capacity:
    function: Callable[[Values], Value]
    # At the mean values, with no model factor.
    nominal: float
    # The model's own variables, such as its factor, and the study's [variables] that it uses.
    own: Mapping[str, Parameter] = field(default_factory=dict)
    uses: frozenset[str] = frozenset()
    warnings: list[str] = field(default_factory=list)
    source: str = ""
    # For a surrogate: two standard deviations of the logarithm, at given values.
    doubt: Callable[[Values], Value] = lambda _: 0.0

    def factor(self, values: Values) -> Value:
        return values.get("model_factor", self.own.get("model_factor", 1.0))


def vector_of(
    study: Study, own: Mapping[str, Parameter], uses: frozenset[str] = frozenset()
) -> RandomVector:
    idle = {"material.density", "load.water_density" * ("load.pressure" in study.parameters)}
    shared = study.vector.only(
        name for name in study.vector.names if ("." in name and name not in idle) or name in uses
    )
    return RandomVector(
        {
            **shared.marginals,
            **{name: value for name, value in own.items() if isinstance(value, Distribution)},
        },
        shared.correlations,
    )


def problem_of(study: Study, capacity: Capacity) -> Problem:
    return Problem(
        vector_of(study, capacity.own, capacity.uses),
        lambda values: capacity.factor(values) * capacity.function(values) - study.pressure(values),
    )


def at_pressure(study: Study, pressure: float) -> Study:
    """The study with this mean load, given in the way that its own is."""
    if "load.depth" in study.parameters:
        return study.varied({"load.depth": study.depth_at(pressure)})
    return study.varied({"load.pressure": pressure})


def own_factor(
    table: LimitStateSpec, published: Distribution | None = None
) -> tuple[dict[str, Parameter], list[str]]:
    factor = published if table.model_factor is None else table.model_factor
    return ({}, [NO_FACTOR]) if factor is None else ({"model_factor": factor}, [])


def options_of(table: LimitStateSpec) -> Options:
    return Options(**{name: getattr(table, name) for name in Options.__dataclass_fields__})


def governing(study: Study, table: LimitStateSpec) -> tuple[list[tuple[Model, Part]], list[float]]:
    """The model on each segment that it applies to, weakest first, and each capacity at the mean values."""
    hull = study.builder.hull({})
    parts = [
        (model, Part(hull, index, options_of(table)))
        for model, index in matches(str(table.model), hull, table.segment)
    ]
    with np.errstate(all="ignore"):
        ranked = sorted(
            ((float(model.capacity(part)), model, part) for model, part in parts),
            key=lambda item: item[0],
        )
    return [(model, part) for _, model, part in ranked], [pressure for pressure, *_ in ranked]


def model_capacity(study: Study, table: LimitStateSpec) -> Capacity:
    """Of several segments the weakest governs, sample by sample, and the factor is that of the weakest at the means."""
    builder, (parts, pressures) = study.builder, governing(study, table)

    def function(values: Values) -> Value:
        hull = builder.hull(values)
        least = reduce(
            np.minimum,
            (model.capacity(Part(hull, part.index, part.options, values)) for model, part in parts),
        )
        return np.where(builder.possible(hull), least, np.nan)

    model, part = parts[0]
    own, warnings = own_factor(table, model.factor(part))
    if faults := model.out_of_range(part):
        warnings.append(f"the model is used outside its range: {'; '.join(faults)}")
    if table.segment is None and (
        left := sorted(set(range(len(part.hull.segments))) - {part.index for _, part in parts})
    ):
        warnings.append(f"the model does not cover segment {', '.join(map(str, left))}")
    if len(part.hull.segments) > 1:
        warnings.append(
            "a formula takes each segment by itself, and does not see the joints between them"
        )
    variables = {
        name: value
        for model, part in reversed(parts)
        for name, value in model.variables(part).items()
    }
    return Capacity(
        function=function,
        nominal=pressures[0],
        own=variables | own,
        warnings=warnings,
        source=model.source,
    )


def formula_capacity(study: Study, state: LimitState) -> Capacity:
    expression, builder = state.expression, study.builder
    assert expression is not None

    def function(values: Values) -> Value:
        hull = builder.hull(values)
        return np.where(
            builder.possible(hull),
            expression(formula_values(hull, state.spec.segment or 0, {**study.means, **values})),
            np.nan,
        )

    if not 0 < (nominal := float(function({}))) < np.inf:
        raise InputError(
            f"{study.source}: limit_state {state.name}: formula: it gives {nominal:g} at the mean values; "
            "a capacity is a positive pressure in MPa"
        )
    own, warnings = own_factor(state.spec)
    return Capacity(
        function=function,
        nominal=nominal,
        own=own,
        uses=expression.names,
        warnings=warnings,
        source=f"the study's own formula, {expression.text}",
    )


def closed_form(study: Study, state: LimitState) -> Capacity:
    return (
        model_capacity(study, state.spec)
        if state.kind == "model"
        else formula_capacity(study, state)
    )
