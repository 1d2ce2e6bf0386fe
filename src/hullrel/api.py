"""The main job from Python."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from threadpoolctl import threadpool_limits

from hullrel.errors import InputError
from hullrel.orchestrator.commands.run import LimitStateResult, RunResult, run_study
from hullrel.orchestrator.runs.runner import Runner
from hullrel.reliability.estimate import Estimate
from hullrel.report.publish import folder_for, publish
from hullrel.study.paths import copied
from hullrel.study.study import Study, from_document, read_study

__all__ = ["Estimate", "LimitStateResult", "RunResult", "Study", "load", "run"]
StudySource = str | PathLike[str] | Mapping[str, Any]


def load(source: StudySource) -> Study:
    """Read and check a study file, or a mapping with the same keys. Raises InputError with the cause and the cure."""
    if isinstance(source, Mapping):
        return from_document(copied(source), "study", Path.cwd())
    return read_study(Path(source))


def run(
    study: Study | StudySource,
    *,
    out: str | PathLike[str] = "runs",
    jobs: int | None = None,
    scheduler: str | None = None,
    target_beta: float | None = None,
    units: Literal["si", "imperial"] = "si",
    report: bool = True,
) -> RunResult:
    """The reliability of every limit state, as `hullrel run` gives it.

    An analysis that fails does not raise: read `trusted` and `failures` on the result. `out` holds the run store and,
    unless `report` is false, the result and its report, in the `units` chosen. The result itself is in mm and MPa.
    """
    if (
        (jobs is not None and jobs < 1)
        or units not in ("si", "imperial")
        or not 0 < (target_beta or 1) <= 30
    ):
        raise InputError(
            'run: give `jobs` of 1 or more, `units` of "si" or "imperial", and a `target_beta` from 0 to 30'
        )
    study = study if isinstance(study, Study) else load(study)
    with threadpool_limits(1), Runner(Path(out), jobs, scheduler) as runner:
        folder = folder_for(runner.out, study.source, "run") if report else None
        result = run_study(study, runner, target_beta)
    return publish(result, folder, units)[0] if folder else result
