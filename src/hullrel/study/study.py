"""A checked study, and the ways to read one and to vary it."""

import keyword
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hullrel.arrays import Value, Values
from hullrel.errors import InputError, suggest
from hullrel.inputs import limits
from hullrel.inputs.quantities import Parameter, mean_of, moved
from hullrel.inputs.text import decode, read_bytes
from hullrel.inputs.units import ANY, convert, split
from hullrel.reliability.distributions import Distribution
from hullrel.reliability.methods.library import METHODS
from hullrel.reliability.vector import RandomVector, attainable
from hullrel.study.building.builder import HullBuilder
from hullrel.study.limit_states import LimitState, limit_states
from hullrel.study.messages import explain
from hullrel.study.paths import RIVALS, copied, locate, parameters_of, resolve, study_columns
from hullrel.study.plausibility import check_bare_numbers, check_distributions, check_proportions
from hullrel.study.schema.file import FORMAT, StudyFile, dimension_at

GRAVITY = 9.80665
SEA_WATER = 1025.0


@dataclass(frozen=True, repr=False)
class Study:
    """Made by `hullrel.load`. Its public methods are `changed` and `with_function`; each returns a new study."""

    # What messages call it, and the folder that the files it names are in.
    source: str
    folder: Path
    document: Mapping[str, Any]
    spec: StudyFile
    parameters: Mapping[str, Parameter]
    vector: RandomVector
    limit_states: Mapping[str, LimitState]
    _builder: HullBuilder | None
    text: str | None = field(default=None, compare=False)
    # Input that has two plausible readings. No result of the study is trusted while there is any.
    doubts: tuple[str, ...] = ()
    # What every result of the study warns of, such as a key that has no effect.
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Study {self.title!r}: {len(self.vector)} random variables, limit states {list(self.limit_states)}>"

    @property
    def title(self) -> str:
        return self.spec.title or Path(self.source).name

    @property
    def has_hull(self) -> bool:
        return self._builder is not None

    @property
    def builder(self) -> HullBuilder:
        if self._builder is None:
            raise self.error(
                "hull", "it is missing, and this command needs one; add [hull] and [material]"
            )
        return self._builder

    @cached_property
    def means(self) -> dict[str, float]:
        return {path: mean_of(parameter) for path, parameter in self.parameters.items()}

    def error(self, key: str, message: str) -> InputError:
        return InputError(f"{self.source}: {key}: {message}")

    def pressure_per_metre(self, values: Values) -> Value:
        return (
            GRAVITY
            * 1e-6
            * values.get("load.water_density", self.means.get("load.water_density", SEA_WATER))
        )

    def depth_at(self, pressure: float) -> float:
        """In water of the mean density."""
        return pressure / self.pressure_per_metre({})

    def pressure(self, values: Values) -> Value:
        """The load, with what `values` leaves out at its mean."""
        if self.spec.load is None:
            raise self.error("load", "it is missing; add a [load] table with `pressure` or `depth`")
        if "load.pressure" in self.means:
            return values.get("load.pressure", self.means["load.pressure"])
        return values.get("load.depth", self.means["load.depth"]) * self.pressure_per_metre(values)

    def changed(self, changes: Mapping[str, object]) -> "Study":
        """With other values at these paths. A number moves a random variable's mean and keeps its `cov` or `std`."""
        columns = study_columns(self.spec)
        try:
            paths = {
                name if name in self.spec.variables else resolve(name, columns).key: value
                for name, value in changes.items()
            }
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None
        return self.varied(paths, thorough=True)

    def varied(
        self, changes: Mapping[str, object], *, source: str | None = None, thorough: bool = False
    ) -> "Study":
        """`changed` for inner loops: paths must be whole, and the distributions' tails are not checked again."""
        document = copied(self.document)
        for path, value in changes.items():
            table, key = locate(document, path)
            rival = next(
                (
                    name
                    for group in RIVALS
                    if key in group and "." in path
                    for name in group
                    if name in table
                ),
                key,
            )
            written = table.pop(rival, None)
            dimension = dimension_at(path) if "." in path else ANY
            if dimension and not isinstance(value, Mapping | Distribution):
                by_std = (
                    isinstance(written, Mapping)
                    and "cov" not in written
                    and dimension == dimension_at(path.removesuffix(key) + rival)
                    and "std" in written
                )
                try:
                    value = moved(
                        self.parameters.get(path.removesuffix(key) + rival),
                        convert(value, dimension),
                        keep_std=by_std,
                    )
                except InputError as error:
                    raise InputError(f"{source or self.source}: {path}: {error}") from None
            table[key] = value
        return from_document(document, source or self.source, self.folder, thorough=thorough)

    def with_function(
        self, name: str, function: Callable[..., Any], *, costly: bool = False
    ) -> "Study":
        """With one more limit state: a function of the study's variables, by name, that fails at or below zero.

        A `costly` one is called a few dozen times, and the methods run on a surrogate that learns it.
        """
        document = copied(self.document)
        document["limit_state"] = [
            *document.get("limit_state", []),
            {"name": name, "function": function, "costly": costly},
        ]
        return from_document(document, self.source, self.folder)


def _is_bare(document: Mapping[str, Any], path: str) -> bool:
    table, key = path.split(".")
    written = document[table].get(key)
    written = written.get("mean", written.get("upper")) if isinstance(written, Mapping) else written
    return isinstance(written, int | float) or (
        isinstance(written, str) and not (split(written) or "  ")[1]
    )


def _vector(spec: StudyFile, parameters: Mapping[str, Parameter]) -> RandomVector:
    marginals = {
        path: parameter
        for path, parameter in parameters.items()
        if isinstance(parameter, Distribution)
    }
    if len(marginals) > limits.VARIABLES:
        raise InputError(
            f"variables: there are more than the limit of {limits.VARIABLES}; fix some at their means"
        )
    correlations: dict[tuple[str, str], float] = {}
    for index, table in enumerate(spec.correlation):
        a, b = table.between
        for name in (a, b):
            if name not in marginals:
                raise InputError(
                    f'correlation.{index}.between: "{name}" is not a random variable of the study; '
                    f"{suggest(name, marginals)}"
                )
        if a == b or (a, b) in correlations or (b, a) in correlations:
            raise InputError(
                f"correlation.{index}.between: {a} and {b} are one variable, or are paired already; remove this table"
            )
        low, high = attainable(marginals[a], marginals[b])
        if not low + 1e-9 < table.rho < high - 1e-9:
            raise InputError(
                f"correlation.{index}.rho: {a} and {b} cannot have a correlation of {table.rho:g} with these "
                "distributions; "
                f"choose one inside the attainable range, {low:.3g} to {high:.3g}"
            )
        correlations[a, b] = table.rho
    vector = RandomVector(marginals, correlations)
    if correlations:
        vector.cholesky  # noqa: B018  It refuses coefficients that contradict each other.
    return vector


def _check_names(spec: StudyFile, states: Mapping[str, LimitState]) -> None:
    for name in spec.variables:
        if (
            not name.isidentifier()
            or name in ("pi", "model_factor")
            or (keyword.iskeyword(name) and name != "lambda")
        ):
            raise InputError(
                f"variables.{name}: an expression cannot use this name; use letters, digits and _, and not pi"
            )
    lists = (
        ("analysis.methods", spec.analysis.methods, list(METHODS)),
        ("analysis.system", spec.analysis.system, list(states)),
        (
            "optimise.limit_states",
            spec.optimise.limit_states if spec.optimise else [],
            list(states),
        ),
    )
    for key, names, known in lists:
        for name in names:
            if name not in known:
                raise InputError(f'{key}: "{name}" is unknown; {suggest(name, known)}')
            if names.count(name) > 1:
                raise InputError(f'{key}: "{name}" is there twice; remove one')
    if spec.load and (spec.load.pressure is None) == (spec.load.depth is None):
        raise InputError("load.pressure: the load is a `pressure` or a `depth`; give exactly one")


def from_document(
    document: Mapping[str, Any],
    source: str,
    folder: Path,
    text: str | None = None,
    *,
    thorough: bool = True,
) -> Study:
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise InputError(
            f"{source}: format: {version} is newer than this hullrel, which reads format {FORMAT}; upgrade hullrel"
        )
    try:
        spec = StudyFile.model_validate(document)
    except ValidationError as error:
        raise InputError(explain(error, source)) from None
    try:
        parameters = parameters_of(spec)
        check_bare_numbers(
            {path: mean_of(value) for path, value in parameters.items()},
            lambda path: _is_bare(document, path),
        )
        builder = HullBuilder(spec, parameters, folder) if spec.hull else None
        if builder:
            parameters = builder.parameters
            check_proportions(builder)
        vector = _vector(spec, parameters)
        if builder and thorough:
            check_distributions(builder, vector.only(name for name in vector.names if "." in name))
        states = limit_states(
            spec.limit_state,
            builder.hull({}) if builder else None,
            spec.variables,
            builder.means if builder else {},
        )
        _check_names(spec, states)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return Study(source, folder, document, spec, parameters, vector, states, builder, text)


def read_study(path: Path) -> Study:
    text = decode(read_bytes(path, limits.STUDY_BYTES), path)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError(
            f"{path}: its brackets are nested too deep; check that it is a study file"
        ) from None
    except ValueError as error:
        raise InputError(
            f"{path}: this is not valid TOML: {error}; check that line. Text and numbers with units need plain quotes, "
            'as in "23 mm", and decimals take a point'
        ) from None
    if not document:
        raise InputError(
            f"{path}: it is empty; `hullrel new rs3 FILE` writes a study to start from"
        )
    return from_document(document, str(path), path.parent, text)
