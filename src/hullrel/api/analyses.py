"""The commands that analyse a hull.

Each takes a study, the path of one or a mapping, and the common `Options`. Bad input raises
InputError. An analysis that fails does not raise: read `trusted` and `failures` on the result.
Results are in mm, MPa and tonnes.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from hullrel.api.options import (
    Analysis,
    AnyPath,
    Cells,
    Elements,
    Ends,
    Options,
    check_choice,
    check_count,
    check_target,
)
from hullrel.api.session import perform
from hullrel.api.studies import StudySource, load
from hullrel.errors import InputError
from hullrel.orchestrator.analysis.fe.model import Job
from hullrel.orchestrator.commands import check as checking
from hullrel.orchestrator.commands import mesh as meshing
from hullrel.orchestrator.commands import solve as solving
from hullrel.orchestrator.commands import validate as validating
from hullrel.orchestrator.commands.campaign import command as campaigning
from hullrel.orchestrator.commands.campaign.command import CampaignResult
from hullrel.orchestrator.commands.check import CheckResult
from hullrel.orchestrator.commands.mesh import MeshResult
from hullrel.orchestrator.commands.run.command import run_study
from hullrel.orchestrator.commands.run.result import RunResult
from hullrel.orchestrator.commands.solve import SolveResult
from hullrel.orchestrator.commands.validate import ValidateResult
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.specimens import Assumptions

# Far more than any mesh file could hold; the mesher applies the limit on size.
_MOST_AROUND = 10**9


def run(
    study: StudySource, *, target_beta: float | None = None, **options: Unpack[Options]
) -> RunResult:
    """The reliability of every limit state. A `target_beta` adds the rated pressure and depth."""
    check_target(target_beta)
    loaded = load(study)
    return perform(
        lambda runner, _: run_study(loaded, runner, target_beta), loaded.source, "run", options
    )


def solve(
    study: StudySource,
    *,
    analysis: Analysis = "collapse",
    solver: str = "builtin",
    elements: Elements = "solid",
    fields: bool = False,
    decks: AnyPath | None = None,
    results: AnyPath | None = None,
    **options: Unpack[Options],
) -> SolveResult:
    """One FE analysis at the mean values.

    `fields` also writes fields.vtu. For CalculiX and Abaqus, `decks` is a folder to write the decks
    to, with nothing solved, and `results` is one to read their output from.
    """
    check_choice("analysis", analysis, Analysis)
    check_choice("elements", elements, Elements)
    loaded = load(study)
    by_hand = bool(decks or results)
    if (decks and results) or (fields and (solver != "builtin" or by_hand)):
        raise InputError(
            "--fields is for the built-in solver, and --decks and --results are for the others; "
            "give one of the three"
        )
    job = Job.of(loaded, analysis, solver, elements, installed=not by_hand)

    def work(runner: Runner, folder: Path) -> SolveResult:
        if decks:
            return solving.write_decks(loaded, runner, job, Path(decks))
        if results:
            return solving.read_results(loaded, runner, job, Path(results))
        result = solving.solve(loaded, runner, job)
        return solving.with_fields(result, folder / "fields.vtu") if fields else result

    return perform(work, loaded.source, f"{analysis}-{job.solver.name}", options)


def check(
    study: StudySource,
    *,
    fe: bool = True,
    sweep: str | None = None,
    beta: bool = False,
    **options: Unpack[Options],
) -> CheckResult:
    """Every formula that applies at the mean values, beside FE unless `fe` is false.

    `sweep` varies one number, as in "thickness=18:28:6" or "thickness=18,20,23".
    `beta` adds the hull's beta, by FE as built, at each design rule's allowable pressure.
    """
    loaded = load(study)
    if beta and not fe:
        raise loaded.error("--beta", "it is found by FE; leave out --no-fe")

    def work(runner: Runner, _: Path) -> CheckResult:
        fe_runner = runner if fe else None
        if sweep:
            result = checking.check_sweep(loaded, fe_runner, sweep)
        else:
            result = checking.check(loaded, fe_runner)
        return checking.with_betas(result, runner) if beta else result

    return perform(work, loaded.source, "check", options)


def mesh(
    study: StudySource,
    file: AnyPath,
    *,
    elements: Cells = "section",
    sector: bool = False,
    around: int | None = None,
    **options: Unpack[Options],
) -> MeshResult:
    """Write the mesh of the mean hull to a .msh, .vtu, .inp or .xdmf `file`.

    `sector` keeps only the least sector between two planes of symmetry, and `around` is the number
    of elements around the hull or that sector.
    """
    check_choice("elements", elements, Cells)
    check_count("around", around, _MOST_AROUND)
    loaded = load(study)

    def work(runner: Runner, _: Path) -> MeshResult:
        return meshing.mesh(loaded, runner, Path(file), elements, sector=sector, around=around)

    return perform(work, loaded.source, "mesh", options)


def validate(
    tests: AnyPath,
    models: str | Sequence[str],
    *,
    ends: Ends = "held",
    residual_stress: bool = False,
    as_built: bool = False,
    solver: str = "builtin",
    **options: Unpack[Options],
) -> ValidateResult:
    """The model factor of each of the `models`, from a table of collapse `tests`.

    `ends` says how they were held, where the table does not. `residual_stress` takes the plating as
    cold-rolled, and the frames as welded. `as_built` gives each specimen `[fabrication]` instead,
    and FE then predicts a median and a band.
    """
    check_choice("ends", ends, Ends)
    listed = models if isinstance(models, str) else ",".join(models)
    names = [name.strip().lower() for name in listed.split(",")]
    assumptions = Assumptions(ends, residual_stress, as_built)

    def work(runner: Runner, _: Path) -> ValidateResult:
        return validating.validate(Path(tests), names, runner, assumptions, solver)

    return perform(work, Path(tests), "validate", options)


def campaign(
    study: StudySource,
    *,
    cases: AnyPath | None = None,
    dry_run: bool = False,
    **options: Unpack[Options],
) -> CampaignResult:
    """Many FE analyses: those of [campaign.vary], or of a table of `cases`.

    `table()` on the result has a row for each. A `dry_run` only counts them and estimates the cost.
    """
    loaded = load(study)
    table = Path(cases) if cases else None

    def work(runner: Runner, folder: Path) -> CampaignResult:
        result = campaigning.campaign(loaded, runner, table, dry_run=dry_run)
        saved = options.get("report", True) and not dry_run
        return replace(result, file=folder / "campaign.csv" if saved else None)

    return perform(work, loaded.source, "dry-run" if dry_run else "campaign", options)
