"""A table of collapse tests, as one small study for each."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullrel.errors import InputError
from hullrel.inputs.tables import Cell, Column, Row, read_table
from hullrel.inputs.units import PERCENT, PRESSURE, RATIO
from hullrel.study.paths import columns_of, locate
from hullrel.study.study import Study, from_document

_DEVIATION = "max_deviation_percent_radius"
_COLUMNS = columns_of(
    ["hull", "hull.frames", "material"],
    {
        "test_pressure": Column("test_pressure", PRESSURE),
        _DEVIATION: Column(_DEVIATION, PERCENT),
        "test_waves": Column("test_waves", RATIO),
        "series": Column("series"),
        **dict.fromkeys(("model", "name", "specimen", "test"), Column("label")),
    },
)


@dataclass(frozen=True)
class Assumptions:
    """What tests seldom report. It holds for every row, unless the table has a column for it."""

    ends: str = "held"
    residual_stress: bool = False


@dataclass(frozen=True)
class Specimen:
    """One test: its collapse pressure in MPa, its hull, and the cells that name no key."""

    label: str
    series: str
    pressure: float
    study: Study
    carried: dict[str, Cell]


def _document(row: Row, assumptions: Assumptions) -> dict[str, Any]:
    document: dict[str, Any] = {"hull": {}, "material": {}}
    for path, value in row.values.items():
        if "." in path:
            table, key = locate(document, path)
            table[key] = value
    hull = document["hull"]
    if not hull.get("frames", {}).get("web_height", hull.get("frames", {}).get("web_thickness")):
        hull.pop("frames", None)
    if str(hull.get("shape", "")).lower() not in ("hemisphere", "torisphere"):
        hull.setdefault("ends", assumptions.ends)
    if assumptions.residual_stress:
        document["residual_stress"] = {"cold_bent_plating": True, "weld_zone": 3.0}
    return document


def _specimen(path: Path, row: Row, assumptions: Assumptions) -> Specimen:
    source = f"{path}: line {row.line}"
    document = _document(row, assumptions)
    study = from_document(document, source, path.parent, thorough=False)
    hull = study.builder.hull({})
    if (deviation := row.values.get(_DEVIATION)) and not hull.segments[0].is_dome:
        waves = {"waves": row.values["test_waves"]} if "test_waves" in row.values else {}
        document["imperfection"] = [
            {"kind": "overall", "amplitude": float(deviation) / 100 * hull.radius, **waves}
        ]
        study = from_document(document, source, path.parent, thorough=False)
    if (pressure := float(row.values["test_pressure"])) <= 0:
        raise InputError(
            f"{source}: test_pressure: it is zero or negative; give the collapse pressure"
        )
    label = str(row.values.get("label", f"line {row.line}")).removesuffix(".0")
    return Specimen(
        label,
        str(row.values.get("series", re.split("[-_/]", label)[0])),
        pressure,
        study,
        row.carried,
    )


def read_specimens(path: Path, assumptions: Assumptions) -> tuple[list[Specimen], list[str]]:
    """The tests in a CSV or workbook, and warnings about the table."""
    table = read_table(path, _COLUMNS)
    table.require("test_pressure")
    table.refuse_lost_cells()
    return [_specimen(path, row, assumptions) for row in table.rows], table.warnings
