"""From the [[imperfection]] tables to imperfections, and the random variables that a spectrum brings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hullrel.arrays import Values
from hullrel.errors import InputError
from hullrel.hull import Imperfection, Segment
from hullrel.hull.imperfections import navy_spectrum
from hullrel.inputs.quantities import Parameter
from hullrel.reliability.distributions import Distribution
from hullrel.study.building.survey import Survey, read_survey
from hullrel.study.schema.as_built import ImperfectionSpec

_WAVY = {"waves", "phase", "segment"}
# The keys that each kind needs, and those that it may have.
_KEYS = {
    "overall": ({"amplitude"}, _WAVY),
    "interframe": ({"amplitude"}, _WAVY),
    "dimple": ({"amplitude", "width"}, {"segment"}),
    "tilt": ({"angle"}, _WAVY),
    "mode": ({"amplitude"}, {"waves", "phase"}),
    "survey": ({"file"}, {"max_waves", "scale"}),
    "spectrum": (set(), {"amplitudes", "phases", "segment"}),
}


def check_imperfection(key: str, table: ImperfectionSpec, segments: Sequence[Segment]) -> None:
    needed, allowed = _KEYS[table.kind]
    if stray := sorted(table.model_fields_set - needed - allowed - {"kind"}):
        raise InputError(
            f'{key}.{stray[0]}: the kind "{table.kind}" does not take it; use {", ".join(sorted(needed | allowed))}'
        )
    if missing := sorted(name for name in needed if getattr(table, name) is None):
        raise InputError(
            f'{key}.{missing[0]}: it is missing, and the kind "{table.kind}" needs it; add it'
        )
    if table.segment is not None and table.segment >= len(segments):
        raise InputError(f"{key}.segment: the hull has {len(segments)}; count them from 0")
    places = segments if table.segment is None else [segments[table.segment]]
    needs, present = {
        "dimple": ("a dome", any(segment.is_dome for segment in places)),
        "tilt": ("frames", any(segment.frames or segment.deep_frame for segment in places)),
        "mode": ("", True),
    }.get(table.kind, ("a cylinder or cone", not all(segment.is_dome for segment in places)))
    if not present:
        raise InputError(
            f'{key}.kind: "{table.kind}" needs {needs}, and would do nothing here; choose another kind'
        )


def spectrum_variables(key: str, table: ImperfectionSpec, radius: float) -> dict[str, Parameter]:
    """Without amplitudes of its own, a spectrum is the Royal Navy's. The longest wave fixes where the angles start."""
    if table.kind != "spectrum":
        return {}
    amplitudes = table.amplitudes or {
        waves: Distribution(*navy_spectrum(radius, waves)) for waves in range(2, 7)
    }
    turned = sorted(amplitudes)[1:] if table.phases == "random" else []
    phases: dict[str, Parameter] = {
        f"{key}.phases.{waves}": Distribution.uniform(0, 360) for waves in turned
    }
    return {
        f"{key}.amplitudes.{waves}": amplitude for waves, amplitude in amplitudes.items()
    } | phases


def survey_of(key: str, table: ImperfectionSpec, folder: Path, length: float) -> Survey:
    try:
        survey = read_survey(folder / str(table.file), table.max_waves)
    except InputError as error:
        raise InputError(f"{key}.file: {error}") from None
    first, last = survey.reach
    if first < -0.02 * length or last > 1.02 * length or last - first < 0.01 * length:
        raise InputError(
            f"{key}.file: the survey runs from {first:g} to {last:g} mm, and the hull from 0 to {length:g} mm; "
            "measure from the hull's start, and give the unit as in `axial_position [m]`"
        )
    return survey


def imperfections(
    key: str, table: ImperfectionSpec, survey: Survey | None, outward: int, values: Values
) -> list[Imperfection]:
    """`outward` is the side of the frames, away from which a spectrum's crests point: that loads their flanges most."""
    if survey:
        return [
            replace(shape, amplitude=values.get(f"{key}.scale", 1.0)) for shape in survey.shapes
        ]
    if table.kind == "spectrum":
        return [
            Imperfection(
                kind="overall",
                waves=waves,
                amplitude=-outward * values[f"{key}.amplitudes.{waves}"],
                phase=np.radians(values.get(f"{key}.phases.{waves}", 0.0)),
                segment=table.segment,
            )
            for waves in sorted(table.amplitudes or range(2, 7))
        ]
    shape = Imperfection(
        kind=table.kind,  # type: ignore[arg-type]
        waves=0 if table.kind == "dimple" else table.waves,
        amplitude=np.radians(values[f"{key}.angle"])
        if table.kind == "tilt"
        else values[f"{key}.amplitude"],
        phase=np.radians(values.get(f"{key}.phase", 0.0)),
        width=values.get(f"{key}.width", 0.0),
        segment=table.segment,
    )
    return [shape]
