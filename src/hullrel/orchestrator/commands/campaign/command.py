"""Many FE analyses, into one table."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from hullrel.errors import AnalysisError, InputError
from hullrel.hull.mass import mass
from hullrel.orchestrator.analysis.fe import FeModel, Job
from hullrel.orchestrator.commands.campaign.cases import Cases, cases_of
from hullrel.orchestrator.commands.campaign.columns import formula_capacity, formula_names
from hullrel.orchestrator.commands.campaign.rows import CampaignRow
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.orchestrator.runs.cost import Cost, cost_of
from hullrel.orchestrator.runs.requests import Request
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.schema.commands import CampaignSpec
from hullrel.study.study import Study
from hullrel.study.variants import variant

# A solver's warnings hold each case's own numbers, so there is no end to different ones.
_MOST_WARNINGS = 5


@dataclass(frozen=True, kw_only=True, repr=False)
class CampaignResult(Result):
    """One row for each case. `table()` gives them flat."""

    study: Study
    job: Job
    varied: list[str]
    formulas: list[str]
    rows: list[CampaignRow]
    new_runs: int
    file: Path | None = None
    # For a dry run: what is left to solve, and how long that may take.
    estimate: Cost | None = None

    @property
    def failed(self) -> int:
        return sum(row.has_failed for row in self.rows)

    def table(self) -> list[Record]:
        return [row.record() for row in self.rows]

    def _body(self) -> Record:
        return {
            "table": self.file,
            "runs": len(self.rows),
            "new_runs": self.new_runs,
            "failed": self.failed,
            "estimate": self.estimate,
            "analysis": self.job.analysis,
            "solver": self.job.solver.name,
            "rows": self.table(),
        }


@dataclass
class _Campaign:
    """The table, as it fills."""

    model: FeModel
    cases: Cases
    formulas: list[str]
    runner: Runner
    rows: list[CampaignRow] = field(default_factory=list)
    new_keys: set[str] = field(default_factory=set)
    solver_warnings: list[str] = field(default_factory=list)

    def _prepare(self, row: CampaignRow) -> tuple[CampaignRow, Request]:
        """The row with its formulas and mass, and the request for its FE run."""
        study = self.model.study
        if self.cases.sampled:
            request = self.model.request(row.values)
            hull = study.builder.fe_hull(row.values)
        else:
            study = variant(study, row.values, f"case {row.case}")
            request = replace(self.model, study=study, resolution=None).request({})
            hull = study.builder.fe_hull({})
        formulas = {name: formula_capacity(study, hull, name) for name in self.formulas}
        tonnes = mass(hull, study.means["material.density"])
        return replace(row, formulas=formulas, mass=tonnes), request

    def _requests(self) -> Iterator[tuple[int, Request]]:
        """Each row is begun as its request is made. An impossible case costs its own row only."""
        for index in range(self.cases.count):
            row = CampaignRow(
                case=index + 1, values=self.cases.case(index), carried=self.cases.carried(index)
            )
            try:
                row, request = self._prepare(row)
            except (InputError, AnalysisError) as error:
                self.rows.append(replace(row, status="impossible", reason=str(error)))
                continue
            self.rows.append(row)
            yield index, request

    def unsolved(self) -> Iterator[Request]:
        """The requests that the store lacks. The other rows are marked as stored."""
        for index, request in self._requests():
            if self.runner.stored(request):
                self.rows[index] = replace(self.rows[index], status="stored")
            else:
                yield request

    def solve(self) -> None:
        for index, run in self.runner.stream(self._requests(), "campaign", self.cases.count):
            self.rows[index] = self.rows[index].solved(run.outcome)
            if run.new:
                self.new_keys.add(run.request.key)
            for text in run.outcome.warnings:
                if text not in self.solver_warnings and len(self.solver_warnings) < _MOST_WARNINGS:
                    self.solver_warnings.append(text)

    def warnings(self) -> list[str]:
        warnings = self.cases.warnings + self.model.notes
        if self.cases.sampled:
            warnings += self.model.study.builder.stretch_notes
        return warnings + [f"in some cases: {text}" for text in self.solver_warnings]

    def failures(self) -> list[str]:
        failed = [row for row in self.rows if row.has_failed]
        if not failed:
            return []
        return [
            f"{len(failed)} of {len(self.rows)} cases have no result (--retry-failed solves failed "
            f"ones again); case {failed[0].case}: {failed[0].reason}"
        ]


def _unsearched_model(study: Study, job: Job) -> FeModel:
    """A dry run solves nothing, so it takes two waves where the worst number is still unknown."""
    shapes = study.builder.hull({}).imperfections
    waves = {index: 2 for index, shape in enumerate(shapes) if shape.waves is None}
    return FeModel(study, job, waves).for_study(study)


def campaign(
    study: Study, runner: Runner, cases: Path | None = None, *, dry_run: bool = False
) -> CampaignResult:
    """Solve the cases of the study's [campaign], or those of the table `cases`.

    A dry run only counts what is left to solve, and estimates its cost.
    """
    if study.spec.campaign is None and cases is None:
        raise study.error(
            "campaign",
            "it is missing; add [campaign] and [campaign.vary], or give --cases FILE.csv",
        )
    spec = study.spec.campaign or CampaignSpec()
    job = Job.of(study, spec.analysis, spec.solver, spec.elements)
    variables = FeModel(study, job).variables
    if spec.analysis == "static":
        variables = [*variables, "load.pressure", "load.depth"]
    planned = cases_of(study, spec, cases, variables)
    model = _unsearched_model(study, job) if dry_run else FeModel.of(study, job, runner)

    work = _Campaign(model, planned, formula_names(study, spec.analysis), runner)
    estimate = None
    if dry_run:
        estimate = cost_of(work.unsolved(), runner)
    else:
        work.solve()
    return CampaignResult(
        study=study,
        job=job,
        varied=planned.paths,
        formulas=work.formulas,
        rows=work.rows,
        new_runs=len(work.new_keys),
        estimate=estimate,
        warnings=work.warnings(),
        failures=work.failures(),
    )
