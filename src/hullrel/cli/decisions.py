"""The commands that turn probabilities into decisions."""

from pathlib import Path
from typing import Annotated

import typer

import hullrel
from hullrel.cli.options import (
    RUNS,
    Jobs,
    Json,
    Out,
    Retry,
    Scheduler,
    StudyFile,
    TargetBeta,
    Units,
)
from hullrel.cli.session import deliver


def sensitivity(
    file: StudyFile,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """What matters, and which tolerance is worth tightening.

    \b
    Example:
      hullrel sensitivity hull.toml
    """
    deliver(
        lambda options: hullrel.sensitivity(file, **options),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


def compare(
    files: Annotated[
        list[Path], typer.Argument(metavar="STUDY...", help="One study for each design.")
    ],
    limit_state: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Rank by this one; by default by each study's system, or its likeliest.",
        ),
    ] = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """Designs ranked by their probability of failure.

    \b
    Example:
      hullrel compare thin.toml thick.toml
    """
    deliver(
        lambda options: hullrel.compare(files, limit_state=limit_state, **options),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


def calibrate(
    file: StudyFile,
    designs: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="A table of designs, which changes the study row by row."
        ),
    ],
    target_beta: TargetBeta = None,
    overdive: Annotated[
        float,
        typer.Option(
            metavar="F", help="The pressure that may be reached, over the design pressure."
        ),
    ] = 1.0,
    max_overdive: Annotated[
        float | None,
        typer.Option(
            metavar="F",
            help="The overdive that Format I designs are trusted to bear; by default --overdive.",
        ),
    ] = None,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """Safety factors for a family of designs. A limit state's own target_beta comes first.

    \b
    Example:
      hullrel new morandi-calibration code.toml
      hullrel new morandi-designs designs.csv
      hullrel calibrate code.toml --designs designs.csv --overdive 1.15
    """
    deliver(
        lambda options: hullrel.calibrate(
            file,
            designs,
            target_beta=target_beta,
            overdive=overdive,
            max_overdive=max_overdive,
            **options,
        ),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


def optimise(
    file: StudyFile,
    target_beta: TargetBeta = None,
    trace: Annotated[
        bool,
        typer.Option(
            "--trace", help="Also find the least mass for targets up to 1 lower and higher."
        ),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only estimate the FE runs and their cost.")
    ] = False,
    json: Json = False,
    out: Out = RUNS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    retry: Retry = False,
    units: Units = "si",
) -> None:
    """The lightest hull that meets a target beta, written as a new study.

    \b
    Example:
      hullrel new rs3-optimise hull.toml
      hullrel optimise hull.toml --trace
    """
    deliver(
        lambda options: hullrel.optimise(
            file, target_beta=target_beta, trace=trace, dry_run=dry_run, **options
        ),
        json,
        out,
        units,
        jobs,
        scheduler,
        retry,
    )


COMMANDS = (sensitivity, compare, calibrate, optimise)
