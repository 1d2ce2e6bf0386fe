"""The mean hull's mesh, as a file."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullrel.meshing.export import check_format, write_mesh
from hullrel.meshing.section import mesh_section
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.runner import Runner
from hullrel.solvers.sectors import divisions, imperfect_body, symmetric_angle
from hullrel.study.study import Study


@dataclass(frozen=True, kw_only=True, repr=False)
class MeshResult(Result):
    study: Study
    facts: Record

    def _body(self) -> Record:
        return self.facts

    def table(self) -> list[Record]:
        return [self.facts | {"sets": ", ".join(self.facts["sets"])}]


def mesh(
    study: Study,
    runner: Runner,
    path: Path,
    elements: str,
    *,
    sector: bool = False,
    around: int | None = None,
) -> MeshResult:
    """A section is the perfect hull's, with r as x and the axis as y. Shells and solids carry the imperfections."""
    check_format(path)
    job, notes, angle = Job.of(study, "buckling" if elements == "section" else "collapse"), [], 0.0
    model = FeModel.of(study, job, runner)
    case = model.request({}).case
    if elements == "section":
        section = mesh_section(case.hull, case.resolution)
        kind, points, cells, part = (
            "quad9",
            np.pad(section.nodes, ((0, 0), (0, 1))),
            section.cells,
            section.part,
        )
        sets = {"wetted": np.unique(section.wetted_nodes)} | {
            "end" if line else "start": section.lines[line] for line in section.open_ends
        }
    else:
        angle = symmetric_angle(case.hull, case.resolution) if sector else 2 * math.pi
        body = imperfect_body(
            case.hull,
            case.resolution,
            elements,
            angle,
            around or divisions(case.hull, case.resolution, angle),
        )
        kind, points, cells, part, sets = body.kind, body.points, body.cells, body.part, body.sets
        notes = model.notes + [
            "the imperfections have no plane of symmetry, so the mesh is of the whole hull"
        ] * (sector and body.whole)
    write_mesh(
        path,
        kind,
        points,
        cells,
        part,
        sets,
        cell_data={"thickness": body.thickness} if elements == "shell" else None,
    )
    facts = {
        "file": path,
        "cell_type": kind,
        "nodes": len(points),
        "elements": len(cells),
        "degrees": math.degrees(angle),
        "sets": list(sets),
    }
    return MeshResult(study=study, facts=facts, warnings=notes + study.builder.notes)
