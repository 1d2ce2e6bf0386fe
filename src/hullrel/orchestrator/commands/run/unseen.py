"""The keys of a hull that none of a study's limit states depends on."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullrel.errors import HullrelError
from hullrel.inputs.scatter import central
from hullrel.inputs.text import keyword
from hullrel.inputs.units import RATIO, convert
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.study.limit_states import LimitState
from hullrel.study.paths import written_at
from hullrel.study.schema.analysis import LimitStateSpec
from hullrel.study.schema.material import LAWS
from hullrel.study.study import Study

_DRAWN = ("hull", "material")
_SHAPES = ("imperfection", "fabrication")
_AS_BUILT = (*_SHAPES, "residual_stress")
# These choose what the other keys mean, or give the mass.
_ALWAYS_SEEN = ("shape", "name", "library", "material", "density")
# A model of the library says for itself what it makes of these, and of the shapes.
_TOLD = (".ends", ".joint", ".curve")
# What a material has beyond its elastic range.
_PLASTIC = {"yield_stress", "frame_yield_stress", "ultimate_strain", *LAWS}
# Each number is tried at these multiples of its mean. A capacity may turn on it only far away.
_TRIALS = (0.7, 0.99, 1.01, 1.4)
_ROUNDING = 1e-12


def _written(value: Any, path: str) -> Iterator[str]:
    """The path of each key below this one that holds a value."""
    if isinstance(value, Mapping) and central(value) is None:
        for key, inner in value.items():
            yield from _written(inner, f"{path}.{key}")
    elif isinstance(value, list) and all(isinstance(inner, Mapping) for inner in value):
        for index, inner in enumerate(value):
            yield from _written(inner, f"{path}.{index}")
    elif value is not None and (value is not False or path.startswith("residual_stress.")):
        yield path


def _numbers_seen(study: Study, state: LimitState) -> set[str]:
    """The paths that move a formula's capacity, of any link, when they move alone."""
    tables = _DRAWN + _SHAPES
    paths = [path for path in study.means if "." in path and path.partition(".")[0] in tables]
    factors = np.ones((len(paths), len(paths), len(_TRIALS)))
    factors[np.diag_indices(len(paths))] = _TRIALS
    values = {
        path: study.means[path] * own.ravel() for path, own in zip(paths, factors, strict=True)
    }
    moves = np.zeros(len(paths), dtype=bool)
    for link in closed_form(study, state).links:
        with np.errstate(all="ignore"):
            change = np.abs(link.function(values) / link.function({}) - 1)
        # A trial that gives an impossible hull has NaN, and shows nothing.
        differs = np.broadcast_to(change > _ROUNDING, len(paths) * len(_TRIALS))
        moves |= differs.reshape(len(paths), -1).any(axis=1)
    return {
        path for path, moved in zip(paths, moves, strict=True) if moved or not study.means[path]
    }


def _seen(study: Study, state: LimitState, written: list[str]) -> set[str]:
    if not state.has_capacity or (state.kind == "fe" and state.spec.model != "fe-buckling"):
        return set() if state.kind == "expression" else set(written)
    if state.kind == "fe":
        return {
            path
            for path in written
            if path.startswith(_DRAWN) and path.rpartition(".")[2] not in _PLASTIC
        }
    numbers = _numbers_seen(study, state)
    seen = {path for path in written if any(f"{each}.".startswith(f"{path}.") for each in numbers)}
    if state.expression:
        own = f"hull.segment.{state.spec.segment or 0}."
        near = [path for path in written if path.startswith(own) or ".segment." not in path]
        return seen | {path for path in near if path.rpartition(".")[2] in state.expression.names}
    told = {path for path in written if path.startswith(_SHAPES) or path.endswith(_TOLD)}
    return seen | told | _words_seen(study, state, written)


def _words_seen(study: Study, state: LimitState, written: list[str]) -> set[str]:
    """Of the keys that are no variables of the hull, those whose change shows."""
    seen = set()
    for path in written:
        other = _another(path, written_at(study.document, path))
        if other is None:
            continue
        try:
            changed = study.varied({path: other})
            if _capacities(changed, state) != _capacities(study, state):
                seen.add(path)
        except HullrelError:
            seen.add(path)
    return seen


def _another(path: str, value: Any) -> Any:
    if path.endswith(".side"):
        return "inside" if keyword(value) == "outside" else "outside"
    if path.endswith(".count"):
        count = int(float(value))
        return count - 1 if count > 1 else 2
    if isinstance(value, bool):
        return not value
    return convert(value, RATIO) / 2 if path.startswith("residual_stress.") else None


def _capacities(study: Study, state: LimitState) -> list[float]:
    return [float(link.function({})) for link in closed_form(study, state).links]


def _idle_options(study: Study, state: LimitState) -> Iterator[str]:
    """The options of a library's model that leave its capacity and its factors as they are."""
    if state.kind != "model":
        return
    index = list(study.limit_states).index(state.name)
    for name in sorted(state.spec.model_fields_set & state.keys - {"model_factor", "segment"}):
        default = LimitStateSpec.model_fields[name].default
        if getattr(state.spec, name) == default:
            continue
        without = replace(state, spec=state.spec.model_copy(update={name: default}))
        same_variables = closed_form(study, without).own == closed_form(study, state).own
        if same_variables and _capacities(study, without) == _capacities(study, state):
            yield f"limit_state.{index}.{name}"


def _shortest(unseen: list[str], seen: set[str]) -> list[str]:
    """A table stands for its keys, where none of them is seen."""
    found = []
    for path in unseen:
        parent = path.rpartition(".")[0]
        while parent and parent not in _DRAWN:
            if any(each.startswith(f"{parent}.") for each in seen):
                break
            path = parent
            parent = path.rpartition(".")[0]
        found.append(path)
    return list(dict.fromkeys(found))


def unseen_keys(study: Study, states: list[LimitState]) -> list[str]:
    """A warning that names the written keys of the hull that these limit states all pass over."""
    if not any(state.has_capacity for state in states):
        return []
    tables = [name for name in _DRAWN + _AS_BUILT if name in study.document]
    written = [path for name in tables for path in _written(study.document[name], name)]
    seen: set[str] = set()
    for state in sorted(states, key=lambda state: state.kind != "fe"):
        if not seen.issuperset(written):
            seen |= _seen(study, state, written)
    unseen = [
        path for path in written if path not in seen and path.rpartition(".")[2] not in _ALWAYS_SEEN
    ]
    names = _shortest(unseen, seen)
    for state in states:
        names += _idle_options(study, state)
    if not names:
        return []
    return [f"these keys have no effect on any limit state's capacity: {', '.join(names)}"]
