"""A checked study, and the ways to read one and to vary it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hullrel.arrays import Value, Values
from hullrel.errors import InputError
from hullrel.inputs.quantities import Parameter, mean_of
from hullrel.reliability.vector import RandomVector
from hullrel.study.building.builder import HullBuilder
from hullrel.study.changes import changed_document, check_distinct, doubt_of_change
from hullrel.study.checks.doubts import doubts_of
from hullrel.study.checks.idle import notes_of
from hullrel.study.checks.names import check_names
from hullrel.study.checks.plausibility import (
    check_bare_numbers,
    check_distributions,
    check_proportions,
)
from hullrel.study.correlations import random_vector
from hullrel.study.corrosion import check_corrosion, thinned
from hullrel.study.evidence import Evidence, evidence_of
from hullrel.study.limit_states import LimitState, limit_states
from hullrel.study.materials.named import with_named_materials
from hullrel.study.messages import explain
from hullrel.study.paths import copied, files_of, parameters_of, resolve, study_columns
from hullrel.study.schema.file import FORMAT, StudyFile
from hullrel.study.toml_text import read_toml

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
    evidence: Evidence = field(default_factory=Evidence)
    # Where each value from a library of materials came from, by path.
    sources: Mapping[str, str] = field(default_factory=dict)
    # The doubts about numbers given to `changed`, which the document no longer shows, by path.
    _given_doubts: Mapping[str, str] = field(default_factory=dict)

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

    @property
    def files(self) -> dict[str, str]:
        """The names of the files that it reads, by the path of the key that gives each."""
        return files_of(self.spec)

    @property
    def corrosion_years(self) -> tuple[float, ...]:
        """In order, and empty with no [corrosion]."""
        return tuple(sorted(set(self.spec.corrosion.years))) if self.spec.corrosion else ()

    def thinned(self, values: Values, loss: Value) -> dict[str, Value]:
        """The values by path, with `loss` mm off every thickness of plating."""
        return thinned(self.means, values, loss)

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
            keys = {
                name: name if name in self.spec.variables else resolve(name, columns).key
                for name in changes
            }
            check_distinct(keys)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None
        paths = {keys[name]: value for name, value in changes.items()}
        study = self._with_document(self._changed_document(paths, self.source))
        doubts = {path: text for path, text in self._given_doubts.items() if path not in paths}
        for path, value in paths.items():
            if doubt := self.doubt_of(path, value):
                doubts[path] = doubt
        return replace(study, _given_doubts=doubts).doubting(doubts.values())

    def varied(self, changes: Mapping[str, object], *, source: str | None = None) -> "Study":
        """`changed` for inner loops: paths are whole, and bare numbers are mm and MPa.

        It keeps this study's doubts and notes, and its distributions' tails are not checked again.
        """
        source = source or self.source
        document = self._changed_document(changes, source)
        study = from_document(document, source, self.folder, thorough=False)
        return replace(study, notes=self.notes).doubting(self.doubts)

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
        study = replace(self._with_document(document), _given_doubts=self._given_doubts)
        return study.doubting(self._given_doubts.values())

    def doubt_of(self, path: str, value: object) -> str | None:
        """Both readings of a user's bare number for a path that this study has in other units."""
        doubt = doubt_of_change(self.document, path, value)
        return doubt and f"{path}: {doubt}"

    def doubting(self, doubts: Iterable[str]) -> "Study":
        """With these doubts too, such as those of a table that it is run with."""
        return replace(self, doubts=tuple(dict.fromkeys([*self.doubts, *doubts])))

    def _changed_document(self, changes: Mapping[str, object], source: str) -> dict[str, Any]:
        try:
            return changed_document(self.document, self.parameters, changes)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    def _with_document(self, document: Mapping[str, Any]) -> "Study":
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
    the distributions' tails are not checked, and the keys are not searched for doubts and notes.
    """
    spec = _checked_spec(document, source)
    try:
        spec, borrowed = with_named_materials(spec, folder)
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
        check_corrosion(spec, builder.means if builder else {})
        evidence = evidence_of(spec, document, parameters)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    study = Study(
        source=source,
        folder=folder,
        document=document,
        spec=spec,
        parameters=parameters,
        vector=vector,
        limit_states=states,
        _builder=builder,
        text=text,
        evidence=evidence,
        doubts=(*borrowed.doubts, *evidence.doubts),
        notes=tuple(dict.fromkeys([*borrowed.notes, *evidence.notes])),
        sources=borrowed.sources,
    )
    if not thorough:
        return study
    return replace(study, notes=(*study.notes, *notes_of(study))).doubting(doubts_of(study))


def read_study(path: Path) -> Study:
    """The study in a TOML file. Raises InputError with the file, key, cause and cure."""
    text, document, encoding = read_toml(path)
    try:
        study = from_document(document, str(path), path.parent, text)
    except InputError as error:
        if encoding:
            raise InputError(f"{error}\n{path}: the likely cause is that {encoding}") from None
        raise
    if encoding:
        return replace(
            study, notes=(*study.notes, f"{path.name}: its words may be garbled, as {encoding}")
        )
    return study
