"""The [[evidence]] tables: tests that the hull survived, and measurements of its variables."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from hullrel.arrays import Array
from hullrel.errors import InputError, suggest
from hullrel.inputs.expression import Expression, parse
from hullrel.inputs.quantities import mean_of
from hullrel.inputs.readings import both_readings, doubt_beside, foreign_unit
from hullrel.inputs.scatter import PER_CENT, Parameter, central
from hullrel.inputs.units import ANY, RATIO, Dimension, convert, factor, noun_of, unit_of
from hullrel.reliability.distributions import Distribution
from hullrel.study.paths import dimension_of, written_at
from hullrel.study.schema.evidence import EvidenceSpec
from hullrel.study.schema.file import StudyFile

_KINDS = ("survived_pressure", "survived_depth", "survived", "variable")
# Readings that a gauge would scatter so widely less often than this contradict each other.
_LEAST_CHANCE = 1e-4
# How far a measurement may lie from what its variable's distribution predicts, in deviations.
_SURPRISING = 3.0
_CONTRADICTORY = 4.5
# The errors, over the reading, that a gauge may have.
_PLAUSIBLE_ERROR = (1e-4, 0.3)
# A fine grid of a standard normal variable. Gauss's rule would miss the edge of a bounded one.
_GRID = np.linspace(-8, 8, 3201)


@dataclass(frozen=True)
class Measurement:
    """All the readings of one variable as one, with its deviation, in the variable's units."""

    mean: float
    error: float


@dataclass(frozen=True)
class Evidence:
    # The paths, among the study's parameters, of the pressures and depths that were survived.
    tests: tuple[str, ...] = ()
    # Margins over [variables] that were above zero.
    survived: tuple[Expression, ...] = ()
    measurements: Mapping[str, Measurement] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.tests or self.survived or self.measurements)

    @property
    def names(self) -> frozenset[str]:
        """The variables that the survived margins use."""
        return frozenset(name for margin in self.survived for name in margin.names)

    @property
    def has_depths(self) -> bool:
        return any(path.endswith("survived_depth") for path in self.tests)


@dataclass(frozen=True)
class _Reading:
    key: str
    value: float
    error: float


def _kind(table: EvidenceSpec) -> str:
    kinds = [name for name in _KINDS if getattr(table, name) is not None]
    if len(kinds) > 1:
        raise InputError(f"{kinds[1]}: `{kinds[0]}` is here too; give each its own [[evidence]]")
    if not kinds:
        raise InputError(
            "variable: it is missing; give `survived_pressure`, `survived_depth`, `survived`, "
            "or a `variable` with `measured` and `error`"
        )
    for name in ("measured", "error"):
        is_given = getattr(table, name) not in (None, [])
        if is_given and kinds != ["variable"]:
            raise InputError(f"{name}: it belongs with a `variable`, not `{kinds[0]}`; remove it")
        if not is_given and kinds == ["variable"]:
            raise InputError(
                f"{name}: it is missing; give the readings as `measured`, "
                "and the gauge's standard deviation as `error`"
            )
    return kinds[0]


def _check_test(spec: StudyFile, kind: str, load: Parameter) -> None:
    if spec.hull is None:
        raise InputError(
            f"{kind}: it needs a [hull]; with none, give a margin that stayed above zero, "
            'as in survived = "strength - 9"'
        )
    if mean_of(load) <= 0:
        raise InputError(f"{kind}: it is zero or negative; give what the hull bore")


def _margin(text: str, spec: StudyFile) -> Expression:
    try:
        margin = parse(text, spec.variables)
    except InputError as error:
        raise InputError(f"survived: {error}") from None
    if not any(isinstance(spec.variables[name], Distribution) for name in margin.names):
        raise InputError(
            "survived: it has no random variable, so it tells nothing; "
            "write a margin over [variables] that stayed above zero"
        )
    return margin


def _measured_path(name: str, parameters: Mapping[str, Parameter]) -> str:
    """By its path, or by a last name that only one random variable has."""
    random = [path for path, value in parameters.items() if isinstance(value, Distribution)]
    name = name.removeprefix("variables.")
    ending = [path for path in parameters if path.endswith(f".{name}")]
    path = name if name in parameters or len(ending) != 1 else ending[0]
    if path not in parameters:
        raise InputError(f'variable: "{name}" is not in the study; {suggest(name, random)}')
    if path not in random:
        raise InputError(
            f"variable: {path} is fixed, so a measurement cannot change it; "
            "give it a distribution, or set it to the measured value"
        )
    return path


def _check_units(table: EvidenceSpec, written: Any) -> None:
    """No key says what kind of quantity one of [variables] is, but its own unit does."""
    entries = [("measured", value) for value in table.measured or ()]
    if unit_of(table.error) not in PER_CENT:
        entries.append(("error", table.error))
    reference = central(written)
    for key, value in entries:
        own, wanted = unit_of(value), unit_of(reference)
        if own and wanted and noun_of(own) != noun_of(wanted):
            raise InputError(
                f'{key}: "{value}" is another kind of quantity than the variable\'s '
                f'"{reference}"; write it in {wanted}'
            )


def _readings(key: str, table: EvidenceSpec, dimension: Dimension) -> list[_Reading]:
    try:
        values = [convert(value, dimension) for value in table.measured or ()]
    except InputError as error:
        raise InputError(f"measured: {error}") from None
    try:
        is_share = all(unit_of(value) in PER_CENT for value in table.measured or ())
        if unit_of(table.error) in PER_CENT and not is_share:
            gauge = convert(table.error, RATIO) * abs(float(np.mean(values)))
        else:
            gauge = convert(table.error, dimension)
    except InputError as error:
        raise InputError(f"error: {error}") from None
    if gauge <= 0:
        raise InputError("error: it is zero or negative; give the gauge's standard deviation")
    return [_Reading(key, value, gauge) for value in values]


def _bare_readings(table: EvidenceSpec, written: Any, dimension: Dimension) -> list[str]:
    """Doubts about bare numbers, beside a variable or other readings in other units."""
    measured = table.measured or []
    reference = next((each for each in (*measured, written) if foreign_unit(each, dimension)), None)
    if reference is None:
        return []
    doubts = [doubt for value in measured if (doubt := doubt_beside(value, reference, dimension))]
    doubts = [f"measured: {doubt}" for doubt in doubts[:1]]
    if not unit_of(table.error):
        unit = foreign_unit(reference, dimension)
        error = convert(table.error, dimension)
        size = abs(convert(measured[0], dimension))
        least, most = _PLAUSIBLE_ERROR
        if least * size <= error * factor(unit, dimension) <= most * size or not size:
            beside = f'the study has "{central(reference)}"'
            doubts.append(f"error: {both_readings(error, dimension, unit, beside)}")
    return doubts


def _pooled(path: str, readings: list[_Reading]) -> Measurement:
    values = np.array([reading.value for reading in readings])
    precisions = np.array([reading.error for reading in readings]) ** -2.0
    mean = float(np.average(values, weights=precisions))
    misfit = precisions @ (values - mean) ** 2
    if len(values) > 1 and special.chdtrc(len(values) - 1, misfit) < _LEAST_CHANCE:
        raise InputError(
            f"{readings[-1].key}.measured: the readings of {path}, from {values.min():g} to "
            f"{values.max():g}, contradict each other for a gauge with this `error`; check them, "
            "or raise `error` to cover how much the value differs from place to place"
        )
    return Measurement(mean, float(precisions.sum() ** -0.5))


def _surprise(prior: Distribution, measurement: Measurement) -> float:
    """How far out the measurement lies among those that the prior predicts, in deviations."""
    weights: Array = np.exp(-(_GRID**2) / 2)
    gaps = (measurement.mean - prior.from_normal(_GRID)) / measurement.error
    tail = min(weights @ special.ndtr(gaps), weights @ special.ndtr(-gaps)) / weights.sum()
    return float(-special.ndtri(tail))


def _against_prior(key: str, path: str, prior: Distribution, found: Measurement) -> list[str]:
    """A note on a measurement that surprises. One that contradicts its prior is refused."""
    surprise = _surprise(prior, found)
    mean, std = prior.moments
    compared = f"{found.mean:.4g} for {path}, whose distribution has {mean:.4g} +- {std:.3g}"
    if surprise > _CONTRADICTORY:
        raise InputError(
            f"{key}.measured: the readings give {compared}, and the two contradict each other; "
            "check the readings' unit, or widen that distribution or `error`"
        )
    if surprise > _SURPRISING:
        return [
            f"{key}.measured: the readings give {compared}. That is {surprise:.1f} deviations "
            "from what it predicts, so one of the two may be wrong"
        ]
    return []


def evidence_of(
    spec: StudyFile, document: Mapping[str, Any], parameters: Mapping[str, Parameter]
) -> Evidence:
    tests = []
    survived = []
    doubts = []
    notes = []
    readings: dict[str, list[_Reading]] = defaultdict(list)
    for index, table in enumerate(spec.evidence):
        key = f"evidence.{index}"
        try:
            kind = _kind(table)
            if table.survived is not None:
                survived.append(_margin(table.survived, spec))
            elif table.variable is not None:
                path = _measured_path(table.variable, parameters)
                dimension = dimension_of(path) or ANY
                readings[path] += _readings(key, table, dimension)
                written = written_at(document, path)
                if dimension is ANY:
                    _check_units(table, written)
                bare = _bare_readings(table, written, dimension)
                doubts += [f"{key}.{doubt}" for doubt in bare]
            else:
                _check_test(spec, kind, getattr(table, kind))
                tests.append(f"{key}.{kind}")
        except InputError as error:
            raise InputError(f"{key}.{error}") from None
    measurements = {path: _pooled(path, own) for path, own in readings.items()}
    for path, found in measurements.items():
        prior = parameters[path]
        assert isinstance(prior, Distribution)
        notes += _against_prior(readings[path][0].key, path, prior, found)
    return Evidence(tuple(tests), tuple(survived), measurements, tuple(doubts), tuple(notes))
