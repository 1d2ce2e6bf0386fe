"""Limit states that are no capacity: an expression, or a Python function of the variables."""

import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from hullrel.arrays import Array, Value, Values
from hullrel.errors import suggest
from hullrel.inputs.expression import Expression
from hullrel.orchestrator.analysis.capacity import OfValues, variables_of
from hullrel.orchestrator.analysis.exposure import readings_of, widened
from hullrel.reliability.posterior import given
from hullrel.reliability.problem import Problem, negated
from hullrel.study.limit_states import LimitState
from hullrel.study.study import Study
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.learning import Learned, Learning, Sample, learn


def _arguments(study: Study, state: LimitState, function: Callable[..., Any]) -> dict[str, str]:
    """The path behind each of the function's parameters: a variable's name, or a last name."""
    last = [path.rpartition(".")[2] for path in study.parameters]
    known = {
        name: path
        for name, path in zip(last, study.parameters, strict=True)
        if last.count(name) == 1 or name == path
    }
    parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return known
    for parameter in parameters:
        if parameter.name not in known and parameter.default is parameter.empty:
            raise study.error(
                f"limit_state {state.name}",
                f'the function takes "{parameter.name}", which is no variable; '
                f"{suggest(parameter.name, known)}",
            )
    return {each.name: known[each.name] for each in parameters if each.name in known}


def _one(function: Callable[..., Any], arguments: dict[str, float]) -> float:
    try:
        result = function(**arguments)
    except (ArithmeticError, ValueError):  # As math.sqrt(-1) raises.
        return math.nan
    if result is None or isinstance(result, complex):
        return math.nan
    return float(np.asarray(result).item())


class _Batched:
    """Calls a function on arrays if it gives the same answers so, and else point by point."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.vectorised = True

    def _each(self, arguments: dict[str, Array], places: Iterable[int]) -> Array:
        points = ({name: float(each[at]) for name, each in arguments.items()} for at in places)
        return np.array([_one(self.function, point) for point in points])

    def _whole(self, arguments: dict[str, Array], count: int) -> Array | None:
        try:
            copies = {name: column.copy() for name, column in arguments.items()}
            whole = np.asarray(self.function(**copies), dtype=float)
        except Exception:  # Code written for floats may raise anything on arrays.
            return None
        if whole.shape != (count,):
            return None
        ends = self._each(arguments, [0, -1])
        return whole if np.allclose(whole[[0, -1]], ends, 1e-9, 0, equal_nan=True) else None

    def __call__(self, arguments: dict[str, Array], count: int) -> Array:
        if self.vectorised and count > 2:
            if (whole := self._whole(arguments, count)) is not None:
                return whole
            self.vectorised = False
        return self._each(arguments, range(count))


def plain_problem(study: Study, state: LimitState) -> Problem:
    """All of [variables] take part, so that one which is not used shows an importance of zero."""
    if (expression := state.expression) is not None:
        return Problem(
            variables_of(study, study.spec.variables),
            lambda values: expression({**study.means, **values}),
        )
    assert state.spec.function is not None
    paths = _arguments(study, state, state.spec.function)
    batched = _Batched(state.spec.function)

    def function(values: Values) -> Value:
        count = max((np.size(value) for value in values.values()), default=1)
        arguments = {
            name: np.broadcast_to(values.get(path, study.means[path]), count)
            for name, path in paths.items()
        }
        return batched(arguments, count)

    return Problem(variables_of(study, [*study.spec.variables, *paths.values()]), function)


def survived_margins(study: Study) -> list[OfValues]:
    """The study's `survived` expressions."""

    def margin(expression: Expression, values: Values) -> Value:
        return expression({**study.means, **values})

    return [partial(margin, expression) for expression in study.evidence.survived]


def learned_problem(
    study: Study, problem: Problem, known: Sequence[Sample] = (), *, informed: bool = True
) -> tuple[Problem, Learned]:
    """The problem on a surrogate that has learned it, and what that took.

    If `informed`, it learns where failure lies given the study's evidence.
    """

    def evaluate(batch: list[dict[str, float]]) -> list[float | None]:
        responses = (float(np.asarray(problem.function(values)).item()) for values in batch)
        return [response if math.isfinite(response) else None for response in responses]

    def margin(response: Value, values: Values) -> Value:
        """A sample that would not have survived cannot fail."""
        survived = reduce(np.minimum, (each(values) for each in tests), np.inf)
        return np.maximum(response, negated(survived))

    readings = readings_of(study) if informed else {}
    tests = survived_margins(study) if informed else []
    costly = Costly(
        given(widened(study, problem.vector, readings), readings), problem.vector, evaluate
    )
    if tests:
        costly = replace(costly, margin=margin)
    analysis = study.spec.analysis
    settings = Learning(
        seed=analysis.seed,
        most_runs=analysis.max_runs,
        tolerance=analysis.beta_tolerance or Learning.tolerance,
    )
    learned = learn(costly, settings, known)
    return Problem(problem.vector, learned.response), learned
