"""Finding and running an outside program: no shell, a time limit, and no process left behind."""

import contextlib
import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

import psutil

from hullrel.errors import AnalysisError, InputError


def find_program(variable: str, names: Sequence[str], how_to_install: str) -> str:
    """The program that the environment variable names, or else the first name on the PATH."""
    chosen = os.environ.get(variable)
    if found := next(filter(None, map(shutil.which, [chosen] if chosen else names)), None):
        return str(Path(found).absolute())
    missing = (
        f"{variable} is {chosen}, which is no program"
        if chosen
        else f"`{names[0]}` is not on the PATH"
    )
    raise InputError(f"solver: {missing}; {how_to_install}, or set {variable} to its path")


def end_children(parent: psutil.Process) -> None:
    with contextlib.suppress(psutil.Error):
        for child in parent.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()


def run_program(command: Sequence[str], folder: Path, log: Path, seconds: float) -> int:
    """The exit status. Output goes to the log."""
    with log.open("wb") as stream:
        process = psutil.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=stream,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
        )
        try:
            return process.wait(max(seconds, 0.01))
        except psutil.TimeoutExpired:
            raise AnalysisError(
                "it ran past the time limit; raise `time_limit` under [analysis]"
            ) from None
        finally:
            if process.poll() is None:
                end_children(process)
                process.kill()
                process.wait()
