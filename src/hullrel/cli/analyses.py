"""The commands that analyse a hull."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from hullrel.cli.options import (
    RUNS,
    Jobs,
    Json,
    Out,
    Retry,
    Scheduler,
    Solver,
    StudyFile,
    TargetBeta,
    Units,
)
from hullrel.cli.session import guarded, session
from hullrel.errors import InputError

Analysis = Literal["collapse", "buckling", "static"]
Elements = Literal["solid", "shell"]
Cells = Literal["section", "shell", "solid"]
Ends = Literal["simple", "held", "clamped"]


def run(
    file: StudyFile,
    target_beta: TargetBeta = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """The probability of failure in every limit state.

    \b
    Examples:
      hullrel run hull.toml
      hullrel run hull.toml --target-beta 3.5    # adds the rated pressure and depth
    """
    with guarded(json):
        from hullrel.orchestrator.commands.run import run_study
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(file, "run", out, json, units, jobs, scheduler, retry) as current:
            current.deliver(run_study(study, current.runner, target_beta))


def solve(
    file: StudyFile,
    analysis: Annotated[Analysis, typer.Option(help="What to solve for.")] = "collapse",
    solver: Solver = "builtin",
    elements: Annotated[Elements, typer.Option(help="For CalculiX and Abaqus.")] = "solid",
    fields: Annotated[
        bool, typer.Option("--fields", help="Also write fields.vtu, for ParaView.")
    ] = False,
    decks: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the solver's decks there, and solve nothing."),
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Read the output of decks that were run by hand."),
    ] = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """One FE analysis at the mean values.

    \b
    Examples:
      hullrel solve hull.toml --analysis buckling
      hullrel solve hull.toml --analysis collapse --fields
      hullrel solve hull.toml --solver abaqus --decks decks
    """
    with guarded(json):
        from hullrel.orchestrator.analysis.fe import Job
        from hullrel.orchestrator.commands import solve as solving
        from hullrel.study.study import read_study

        study = read_study(file)
        if (decks and results) or (fields and (solver != "builtin" or decks or results)):
            raise InputError(
                "--fields is for the built-in solver, and --decks and --results are for the others; "
                "give one of the three"
            )
        job = Job.of(study, analysis, solver, elements, installed=not (decks or results))
        with session(
            file, f"{analysis}-{job.solver.name}", out, json, units, jobs, scheduler, retry
        ) as current:
            if decks:
                result = solving.write_decks(study, current.runner, job, decks)
            else:
                result = (
                    solving.read_results(study, current.runner, job, results)
                    if results
                    else solving.solve(study, current.runner, job)
                )
            current.deliver(
                solving.with_fields(result, current.folder / "fields.vtu") if fields else result
            )


def check(
    file: StudyFile,
    no_fe: Annotated[bool, typer.Option("--no-fe", help="The formulas alone.")] = False,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="PATH=VALUES", help="Vary one number: FROM:TO:COUNT, or a list."),
    ] = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """Every formula that applies, beside FE, at the mean values.

    \b
    Examples:
      hullrel check hull.toml
      hullrel check hull.toml --no-fe --sweep thickness=18:28:6
    """
    with guarded(json):
        from hullrel.orchestrator.commands import check as checking
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(file, "check", out, json, units, jobs, scheduler, retry) as current:
            runner = None if no_fe else current.runner
            current.deliver(
                checking.check_sweep(study, runner, sweep)
                if sweep
                else checking.check(study, runner)
            )


def mesh(
    file: StudyFile,
    target: Annotated[
        Path, typer.Argument(metavar="FILE", help="Ending in .msh, .vtu, .inp or .xdmf.")
    ],
    elements: Annotated[
        Cells,
        typer.Option(help="The meridional section, eight-node shells, or twenty-node bricks."),
    ] = "section",
    sector: Annotated[
        bool, typer.Option("--sector", help="Only the least sector between two planes of symmetry.")
    ] = False,
    around: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Elements around the hull or the sector.")
    ] = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    units: Units = "si",
) -> None:
    """The mesh of the mean hull, as a file.

    \b
    Example:
      hullrel mesh hull.toml hull.inp --elements solid --sector
    """
    with guarded(json):
        from hullrel.orchestrator.commands import mesh as meshing
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(file, "mesh", out, json, units, jobs) as current:
            current.deliver(
                meshing.mesh(study, current.runner, target, elements, sector=sector, around=around)
            )


def validate(
    file: Annotated[
        Path, typer.Argument(metavar="TESTS", help="A table of collapse tests, as CSV or .xlsx.")
    ],
    model: Annotated[
        list[str], typer.Option(metavar="NAME...", help="Formulas, fe-collapse or fe-buckling.")
    ],
    more: Annotated[list[str] | None, typer.Argument(metavar="", hidden=True)] = None,
    ends: Annotated[
        Ends, typer.Option(help="How the ends were held, where the table does not say.")
    ] = "held",
    residual_stress: Annotated[
        bool,
        typer.Option(
            "--residual-stress", help="Take the plating as cold-rolled, and the frames as welded."
        ),
    ] = False,
    solver: Solver = "builtin",
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """Model factors from a table of tests.

    \b
    Example:
      hullrel new welded-tests tests.csv
      hullrel validate tests.csv --model cho fe-collapse
    """
    with guarded(json):
        from hullrel.orchestrator.commands import validate as validating
        from hullrel.study.specimens import Assumptions

        names = [
            name.strip().lower() for names in [*model, *(more or [])] for name in names.split(",")
        ]
        with session(file, "validate", out, json, units, jobs, scheduler, retry) as current:
            current.deliver(
                validating.validate(
                    file, names, current.runner, Assumptions(ends, residual_stress), solver
                )
            )


def campaign(
    file: StudyFile,
    cases: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of cases, in place of [campaign.vary]."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the cases and estimate their cost.")
    ] = False,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """Many FE analyses, into one table. It resumes where it stopped.

    \b
    Examples:
      hullrel campaign hull.toml --dry-run
      hullrel campaign hull.toml --cases cases.csv --scheduler tcp://localhost:8786
    """
    with guarded(json):
        from hullrel.orchestrator.commands.campaign import command as campaigning
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(
            file, "dry-run" if dry_run else "campaign", out, json, units, jobs, scheduler, retry
        ) as current:
            result = campaigning.campaign(study, current.runner, cases, dry_run=dry_run)
            current.deliver(
                replace(result, file=None if dry_run else current.folder / "campaign.csv")
            )


COMMANDS = (run, solve, check, mesh, validate, campaign)
