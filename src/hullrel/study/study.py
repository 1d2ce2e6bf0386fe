"""A checked study, and the ways to read one and to vary it."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.inputs import limits
from hullrel.inputs.quantities import Parameter, mean_of
from hullrel.inputs.text import decode, read_bytes
from hullrel.reliability.vector import RandomVector
from hullrel.study.building.builder import HullBuilder
from hullrel.study.changes import changed_document
from hullrel.study.checks.names import check_names
from hullrel.study.checks.plausibility import (
    check_bare_numbers,
    check_distributions,
    check_proportions,
)
from hullrel.study.correlations import random_vector
from hullrel.study.limit_states import LimitState, limit_states
from hullrel.study.messages import explain
from hullrel.study.paths import copied, parameters_of, resolve, study_columns
from hullrel.study.schema.file import FORMAT, StudyFile

GRAVITY = 9.80665  # m/s2
SEA_WATER = 1025.0  # kg/m3
_MPA_PER_PA = 1e-6


@dataclass(frozen=True, repr=False)
class Study:
    """Made by `hullrel.load`. Its public methods, `changed` and `with_function`, copy it."""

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
        return (
            f"<Study {self.title!r}: {len(self.vector)} random variables, "
            f"limit states {list(self.limit_states)}>"
        )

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
        """MPa for each metre of depth."""
        mean_density = self.means.get("load.water_density", SEA_WATER)
        return GRAVITY * _MPA_PER_PA * values.get("load.water_density", mean_density)

    def depth_at(self, pressure: float) -> float:
        """Metres of water of the mean density, for a pressure in MPa."""
        return pressure / self.pressure_per_metre({})

    def pressure(self, values: Values) -> Value:
        """The load in MPa, with what `values` leaves out at its mean."""
        if self.spec.load is None:
            raise self.error("load", "it is missing; add a [load] table with `pressure` or `depth`")
        if "load.pressure" in self.means:
            return values.get("load.pressure", self.means["load.pressure"])
        return values.get("load.depth", self.means["load.depth"]) * self.pressure_per_metre(values)

    def changed(self, changes: Mapping[str, object]) -> "Study":
        """With other values at these paths, or last names.

        A number moves a random variable's mean, and keeps its `cov` or `std`.
        """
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
        """`changed` for inner loops: paths are whole, and bare numbers are mm and MPa."""
        source = source or self.source
        try:
            document = changed_document(self.document, self.parameters, changes)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        return from_document(document, source, self.folder, thorough=thorough)

    def with_function(
        self, name: str, function: Callable[..., Any], *, costly: bool = False
    ) -> "Study":
        """With one more limit state: a function of the study's variables, by name.

        It fails at or below zero. A `costly` one is called a few dozen times, and the methods run
        on a surrogate that learns it.
        """
        document = copied(self.document)
        document["limit_state"] = [
            *document.get("limit_state", []),
            {"name": name, "function": function, "costly": costly},
        ]
        return from_document(document, self.source, self.folder)


def _checked_spec(document: Mapping[str, Any], source: str) -> StudyFile:
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise InputError(
            f"{source}: format: {version} is newer than this hullrel, which reads format {FORMAT}; "
            "upgrade hullrel"
        )
    try:
        spec = StudyFile.model_validate(document)
    except ValidationError as error:
        raise InputError(explain(error, source)) from None
    if spec.load and (spec.load.pressure is None) == (spec.load.depth is None):
        raise InputError(
            f"{source}: load.pressure: the load is a `pressure` or a `depth`; give exactly one"
        )
    return spec


def from_document(
    document: Mapping[str, Any],
    source: str,
    folder: Path,
    text: str | None = None,
    *,
    thorough: bool = True,
) -> Study:
    """The study that parsed TOML describes.

    Messages call it `source`, and the files that it names are in `folder`. Unless `thorough`,
    the distributions' tails are not checked.
    """
    spec = _checked_spec(document, source)
    try:
        parameters = parameters_of(spec)
        check_bare_numbers(document, parameters)
        builder = HullBuilder(spec, parameters, folder) if spec.hull else None
        if builder:
            parameters = builder.parameters
            check_proportions(builder)
        vector = random_vector(parameters, spec.correlation)
        if builder and thorough:
            check_distributions(builder, vector.only(name for name in vector.names if "." in name))
        states = limit_states(
            spec.limit_state,
            builder.hull({}) if builder else None,
            spec.variables,
            builder.means if builder else {},
        )
        check_names(spec, states)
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
            f"{path}: this is not valid TOML: {error}; "
            "check that line. Text and numbers with units need plain quotes, "
            'as in "23 mm", and decimals take a point'
        ) from None
    if not document:
        raise InputError(
            f"{path}: it is empty; `hullrel new rs3 FILE` writes a study to start from"
        )
    return from_document(document, str(path), path.parent, text)
