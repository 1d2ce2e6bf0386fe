"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from hullrel.api.options import HIGHEST_TARGET, MOST_JOBS, UnitSystem

RUNS = Path("runs")


def _finite(value: float | None) -> float | None:
    if value is not None and not 0 < value <= HIGHEST_TARGET:
        raise typer.BadParameter(f"give a number above 0, and at most {HIGHEST_TARGET}")
    return value


StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document, in mm and MPa.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for results and the run store.")]
Jobs = Annotated[
    int | None,
    typer.Option(
        min=1, max=MOST_JOBS, metavar="N", help="FE runs at a time; by default one for each core."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Run on a Dask scheduler, or on the batch queue that a .toml file describes.",
    ),
]
Retry = Annotated[
    bool, typer.Option("--retry-failed", help="Solve again the stored runs that failed.")
]
Units = Annotated[UnitSystem, typer.Option(help="The units that tables and figures show.")]
Solver = Annotated[
    str, typer.Option(metavar="NAME", help="builtin, calculix, abaqus, or a plug-in.")
]
TargetBeta = Annotated[
    float | None,
    typer.Option(metavar="B", callback=_finite, help="The reliability index to reach."),
]
