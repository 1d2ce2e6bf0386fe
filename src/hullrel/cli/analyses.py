"""The commands that analyse a hull."""

from pathlib import Path
from typing import Annotated

import typer

import hullrel
from hullrel.api.options import Analysis, Cells, Elements, Ends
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
from hullrel.cli.session import deliver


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
    deliver(
        lambda options: hullrel.run(file, target_beta=target_beta, **options),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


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
    deliver(
        lambda options: hullrel.solve(
            file,
            analysis=analysis,
            solver=solver,
            elements=elements,
            fields=fields,
            decks=decks,
            results=results,
            **options,
        ),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


def check(
    file: StudyFile,
    no_fe: Annotated[bool, typer.Option("--no-fe", help="The formulas alone.")] = False,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="PATH=VALUES", help="Vary one number: FROM:TO:COUNT, or a list."),
    ] = None,
    beta: Annotated[
        bool, typer.Option("--beta", help="Add the beta, by FE as built, at each rule's pressure.")
    ] = False,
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
    deliver(
        lambda options: hullrel.check(file, fe=not no_fe, sweep=sweep, beta=beta, **options),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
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
    deliver(
        lambda options: hullrel.mesh(
            file, target, elements=elements, sector=sector, around=around, **options
        ),
        json,
        out,
        units,
        jobs,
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
    as_built: Annotated[
        bool,
        typer.Option(
            "--as-built",
            help="Give each test the shape and stresses of its fabrication, and FE a 90 % band.",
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
    deliver(
        lambda options: hullrel.validate(
            file,
            [*model, *(more or [])],
            ends=ends,
            residual_stress=residual_stress,
            as_built=as_built,
            solver=solver,
            **options,
        ),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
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
    deliver(
        lambda options: hullrel.campaign(file, cases=cases, dry_run=dry_run, **options),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


COMMANDS = (run, solve, check, mesh, validate, campaign)
