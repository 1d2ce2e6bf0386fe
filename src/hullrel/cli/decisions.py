"""The commands that turn probabilities into decisions."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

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
from hullrel.cli.session import guarded, session
from hullrel.errors import InputError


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
    with guarded(json):
        from hullrel.orchestrator.commands import sensitivity as ranking
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(file, "sensitivity", out, json, units, jobs, scheduler, retry) as current:
            current.deliver(ranking.sensitivity(study, current.runner))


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
    with guarded(json):
        from hullrel.orchestrator.commands import compare as comparing
        from hullrel.study.study import read_study

        studies = list(map(read_study, files))
        with session(files[0], "compare", out, json, units, jobs, scheduler, retry) as current:
            current.deliver(comparing.compare(studies, current.runner, limit_state))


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
    with guarded(json):
        from hullrel.orchestrator.commands import calibrate as calibrating
        from hullrel.study.study import read_study

        study, most = read_study(file), overdive if max_overdive is None else max_overdive
        if not 1 <= overdive <= most <= 2:
            raise InputError(
                "--overdive: it is a ratio of pressures, such as 1.15; give one from 1 up to --max-overdive, "
                "and at most 2"
            )
        with session(file, "calibrate", out, json, units, jobs, scheduler, retry) as current:
            current.deliver(
                calibrating.calibrate(
                    study,
                    current.runner,
                    designs,
                    target_beta,
                    calibrating.Overdive(overdive, most),
                )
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
    with guarded(json):
        from hullrel.files import write_text
        from hullrel.orchestrator.commands.optimise import command as optimising
        from hullrel.study.rewrite import rewritten
        from hullrel.study.study import read_study

        study = read_study(file)
        with session(file, "optimise", out, json, units, jobs, scheduler, retry) as current:
            result, path = (
                optimising.optimise(study, current.runner, target_beta, trace=trace),
                current.folder / "optimum.toml",
            )
            path.unlink(missing_ok=True)
            current.deliver(
                replace(
                    result, written=write_text(path, rewritten(study, result.changes, path.parent))
                )
                if result.trusted
                else result
            )


COMMANDS = (sensitivity, compare, calibrate, optimise)
