"""Many FE analyses, into one table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hullrel.errors import AnalysisError, InputError
from hullrel.formulas.library import matches
from hullrel.formulas.model import Part
from hullrel.hull import Hull
from hullrel.hull.mass import mass
from hullrel.orchestrator.analysis.capacity import options_of
from hullrel.orchestrator.analysis.catalogue import applicable, spec_for
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.campaign.cases import Cases, cases_of
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.runner import Request, Runner
from hullrel.solvers import Case
from hullrel.study.limit_states import formula_values
from hullrel.study.schema.commands import CampaignSpec
from hullrel.study.study import Study
from hullrel.study.variants import variant

_FORMULAS = {
    "buckling": ("von-mises", "bryant", "zoelly"),
    "collapse": ("cho", "interframe", "flange-yield"),
    "static": (),
}
_RESULTS = (
    "pressure",
    "waves",
    "mode",
    "max_radial_displacement",
    "max_stress",
    "seconds",
    "reason",
)
# Seconds for a case of about a hundred cells and one harmonic, where the store has none like it.
_GUESSES = {"static": 0.2, "buckling": 0.6, "collapse": 0.5}


@dataclass(frozen=True, kw_only=True, repr=False)
class CampaignResult(Result):
    study: Study
    job: Job
    varied: list[str]
    formulas: list[str]
    rows: list[Record]
    new_runs: int
    file: Path | None = None
    # For a dry run: what is left to solve, and how long that may take.
    estimate: Record | None = None

    @property
    def failed(self) -> int:
        return sum(row["status"] in ("failed", "impossible") for row in self.rows)

    def table(self) -> list[Record]:
        return self.rows

    def _body(self) -> Record:
        head = {
            "table": self.file,
            "runs": len(self.rows),
            "new_runs": self.new_runs,
            "failed": self.failed,
            "estimate": self.estimate,
        }
        return head | {
            "analysis": self.job.analysis,
            "solver": self.job.solver.name,
            "rows": self.rows,
        }


def _formula_names(study: Study, analysis: str) -> list[str]:
    own = [
        str(state.spec.model) if state.kind == "model" else name
        for name, state in study.limit_states.items()
        if state.kind in ("model", "formula")
    ]
    return list(
        dict.fromkeys([*(name for name in _FORMULAS[analysis] if name in applicable(study)), *own])
    )


def _formula(study: Study, hull: Hull, name: str) -> float | None:
    with np.errstate(all="ignore"):
        if (state := study.limit_states.get(name)) and state.expression:
            return float(
                state.expression(formula_values(hull, state.spec.segment or 0, study.means))
            )
        options = options_of(spec_for(study, name))
        try:
            return min(
                float(model.capacity(Part(hull, index, options)))
                for model, index in matches(name, hull)
            )
        except InputError:
            return None


def _requests(
    model: FeModel, design: Cases, rows: list[Record], formulas: list[str]
) -> Iterator[tuple[int, Request]]:
    """Each case's row is begun as its request is made. An impossible case costs its own row only."""
    study = model.study
    for index in range(design.count):
        values = design.case(index)
        rows.append(
            row := {"case": index + 1, **values, "status": "pending", **dict.fromkeys(_RESULTS)}
        )
        try:
            own = study if design.sampled else variant(study, values, f"case {index + 1}")
            request = (
                model.request(values)
                if design.sampled
                else replace(model, study=own, resolution=None).request({})
            )
            hull = own.builder.fe_hull(values if design.sampled else {})
            row |= {name: _formula(own, hull, name) for name in formulas} | {
                "mass": mass(hull, own.means["material.density"])
            }
        except (InputError, AnalysisError) as error:
            row |= {"status": "impossible", "reason": str(error)}
        row |= {
            heading: cell for heading, cell in design.carried(index).items() if heading not in row
        }
        if row["status"] == "pending":
            yield index, request


def _guess(job: Job, case: Case) -> float:
    size = (
        sum(case.resolution.along)
        / 60
        * (case.resolution.harmonics**1.3 / 8 if case.resolution.harmonics > 1 else 1)
    )
    return _GUESSES[case.analysis] * max(size, 0.3) * (1 if job.solver.name == "builtin" else 50)


def _estimate(
    job: Job, requests: Iterator[tuple[int, Request]], rows: list[Record], runner: Runner
) -> Record:
    typical: dict[str, float | None] = {}
    left: dict[str, float] = {}
    for index, request in requests:
        if runner.stored(request):
            rows[index]["status"] = "stored"
            continue
        if request.family not in typical:
            typical[request.family] = runner.store.typical_seconds(request.family)
        left[request.key] = typical[request.family] or _guess(job, request.case)
    seconds = sum(left.values())
    basis = "stored runs" if all(typical.values()) else "a rough guess"
    return {
        "to_solve": len(left),
        "cpu_seconds": seconds,
        "wall_seconds": seconds / runner.workers,
        "basis": basis,
    }


def campaign(
    study: Study, runner: Runner, cases: Path | None = None, *, dry_run: bool = False
) -> CampaignResult:
    if study.spec.campaign is None and cases is None:
        raise study.error(
            "campaign",
            "it is missing; add [campaign] and [campaign.vary], or give --cases FILE.csv",
        )
    spec = study.spec.campaign or CampaignSpec()
    job = Job.of(study, spec.analysis, spec.solver, spec.elements)
    design = cases_of(
        study,
        spec,
        cases,
        FeModel(study, job).variables
        + ["load.pressure", "load.depth"] * (spec.analysis == "static"),
    )
    unknown = [
        index
        for index, shape in enumerate(study.builder.hull({}).imperfections)
        if shape.waves is None
    ]
    # A dry run solves nothing, so it cannot search for a wave number.
    model = (
        FeModel(study, job, dict.fromkeys(unknown, 2)).for_study(study)
        if dry_run
        else FeModel.of(study, job, runner)
    )
    rows, formulas, solved = list[Record](), _formula_names(study, spec.analysis), set[str]()
    requests, warnings = (
        _requests(model, design, rows, formulas),
        design.warnings + model.notes + study.builder.stretch_notes * design.sampled,
    )
    estimate, said = _estimate(job, requests, rows, runner) if dry_run else None, dict[str, None]()
    for index, run in runner.stream(requests, "campaign", design.count) if not dry_run else ():
        rows[index] |= {"status": "ok" if run.outcome.ok else "failed"} | {
            name: getattr(run.outcome, name) for name in _RESULTS
        }
        solved |= {run.request.key} if run.new else set()
        said |= dict.fromkeys(run.outcome.warnings[: 5 - len(said)])
    bad = [row for row in rows if row["status"] in ("failed", "impossible")]
    failures = [
        f"{len(bad)} of {len(rows)} cases have no result (--retry-failed solves failed ones again); "
        f"case {row['case']}: {row['reason']}"
        for row in bad[:1]
    ]
    return CampaignResult(
        study=study,
        job=job,
        varied=design.paths,
        formulas=formulas,
        rows=rows,
        new_runs=len(solved),
        estimate=estimate,
        warnings=warnings + [f"in some cases: {text}" for text in said],
        failures=failures,
    )
