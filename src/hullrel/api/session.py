"""What every analysis does around its work: the runner, the folder, and the report."""

from collections.abc import Callable
from pathlib import Path

from threadpoolctl import threadpool_limits

from hullrel.api.options import Options, check_options
from hullrel.files import writable_folder
from hullrel.orchestrator.runs.progress import Progress
from hullrel.orchestrator.runs.runner import Runner
from hullrel.report.publish import AnyResult, folder_for, publish


def perform(
    work: Callable[[Runner, Path], AnyResult], source: str | Path, command: str, options: Options
) -> AnyResult:
    """Do a command's work, and publish its result once the workers are gone.

    `work` is given the runner, and the result's folder, which is named after the `source` file and
    the `command`. That folder is tried first, so that no work is spent if it cannot be written.
    """
    check_options(options)
    out = Path(options.get("out", "runs"))
    folder = folder_for(out, source, command)
    reporting = options.get("report", True)
    runner = Runner(
        out, options.get("jobs"), options.get("scheduler"), options.get("retry_failed", False)
    )
    if "progress" in options:
        runner.progress = Progress(options["progress"])
    # The workers have the cores, and one thread makes the sums here repeatable.
    with threadpool_limits(1), runner:
        if reporting:
            writable_folder(folder)
        result = work(runner, folder)
    if not reporting:
        return result
    runner.progress.stage("writing the report")
    return publish(result, folder, options.get("units", "si"))
