"""The commands that turn probabilities into decisions. They behave as those of `analyses` do."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from hullrel.api.options import AnyPath, Options, check_target
from hullrel.api.session import perform
from hullrel.api.studies import StudySource, load
from hullrel.errors import InputError
from hullrel.files import write_text
from hullrel.orchestrator.commands import compare as comparing
from hullrel.orchestrator.commands import sensitivity as ranking
from hullrel.orchestrator.commands.calibrate import command as calibrating
from hullrel.orchestrator.commands.calibrate.result import CalibrateResult, Overdive
from hullrel.orchestrator.commands.compare import CompareResult
from hullrel.orchestrator.commands.optimise import command as optimising
from hullrel.orchestrator.commands.optimise.result import OptimiseResult
from hullrel.orchestrator.commands.sensitivity import SensitivityResult
from hullrel.orchestrator.runs.runner import Runner
from hullrel.study.rewrite import rewritten
from hullrel.study.study import Study

# Beyond this, the number was surely meant as a depth or a percentage.
_MOST_OVERDIVE = 2


def sensitivity(study: StudySource, **options: Unpack[Options]) -> SensitivityResult:
    """How beta moves with each variable's mean and scatter, and what is worth tightening."""
    loaded = load(study)
    return perform(
        lambda runner, _: ranking.sensitivity(loaded, runner), loaded.source, "sensitivity", options
    )


def compare(
    studies: Iterable[StudySource], *, limit_state: str | None = None, **options: Unpack[Options]
) -> CompareResult:
    """Designs, one to a study, ranked by their probability of failure.

    They are ranked by `limit_state`, or else by each study's system or likeliest limit state.
    """
    single = isinstance(studies, Study | str | PathLike | Mapping)
    loaded = [] if single else [load(study) for study in studies]
    if not loaded:
        raise InputError('compare: give a list of studies, such as ["thin.toml", "thick.toml"]')

    def work(runner: Runner, _: Path) -> CompareResult:
        return comparing.compare(loaded, runner, limit_state)

    return perform(work, loaded[0].source, "compare", options)


def calibrate(
    study: StudySource,
    designs: AnyPath,
    *,
    target_beta: float | None = None,
    overdive: float = 1.0,
    max_overdive: float | None = None,
    **options: Unpack[Options],
) -> CalibrateResult:
    """Safety factors for a table of `designs`, which changes the study row by row.

    A limit state's own target comes before `target_beta`. `overdive` is the pressure that may be
    reached, over the design pressure, and `max_overdive` is what Format I designs are trusted to
    bear: by default the same.
    """
    check_target(target_beta)
    loaded = load(study)
    most = overdive if max_overdive is None else max_overdive
    if not 1 <= overdive <= most <= _MOST_OVERDIVE:
        raise InputError(
            "--overdive: it is a ratio of pressures, such as 1.15; give one from 1 up to "
            f"--max-overdive, and at most {_MOST_OVERDIVE}"
        )
    overdives = Overdive(overdive, most)

    def work(runner: Runner, _: Path) -> CalibrateResult:
        return calibrating.calibrate(loaded, runner, Path(designs), target_beta, overdives)

    return perform(work, loaded.source, "calibrate", options)


def optimise(
    study: StudySource,
    *,
    target_beta: float | None = None,
    trace: bool = False,
    dry_run: bool = False,
    **options: Unpack[Options],
) -> OptimiseResult:
    """The lightest hull that meets a target beta. If it is trusted, it is written as a new study.

    `trace` also finds the least mass for targets up to 1 lower and higher. A `dry_run` only
    estimates the FE runs.
    """
    check_target(target_beta)
    loaded = load(study)

    def work(runner: Runner, folder: Path) -> OptimiseResult:
        result = optimising.optimise(loaded, runner, target_beta, trace=trace, dry_run=dry_run)
        if dry_run:
            return result
        path = folder / "optimum.toml"
        path.unlink(missing_ok=True)
        if not result.trusted:
            return result
        text = rewritten(optimising.without_evidence(loaded), result.changes, folder)
        return replace(result, written=write_text(path, text))

    return perform(work, loaded.source, "dry-run" if dry_run else "optimise", options)
