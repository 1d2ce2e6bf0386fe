"""Finding and running an outside program: no shell, a time limit, and no process left behind."""

import contextlib
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import psutil

from hullrel.errors import InputError

UNKNOWN = "unknown"
_BANNER_SECONDS = 60
# Seconds between looks at a running program. They grow with its age, as its output does.
_LEAST_PAUSE = 0.25
_PAUSE_PER_SECOND = 0.05
# Windows ends a program that crashes with a status from here up.
_WINDOWS_CRASH = 0xC0000000


def _spellings(name: str) -> list[str]:
    """Windows cannot start a script that has no ending, though one may lie beside NAME.bat."""
    if sys.platform == "win32" and not Path(name).suffix:
        return [f"{name}.exe", f"{name}.bat", f"{name}.cmd"]
    return [name]


def find_program(variable: str, names: Sequence[str], how_to_install: str) -> str:
    """The program that the environment variable names, or else the first name on the PATH."""
    chosen = os.environ.get(variable)
    for name in [chosen] if chosen else names:
        for spelling in _spellings(name):
            if found := shutil.which(spelling):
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


def has_crashed(status: int) -> bool:
    """Whether an exit status says that the program was killed, or crashed."""
    return status < 0 or status >= _WINDOWS_CRASH


def run_program(
    command: Sequence[str],
    folder: Path,
    log: Path,
    seconds: float,
    has_answered: Callable[[], bool] = lambda: False,
) -> int | None:
    """The exit status; or None if it was stopped, after `seconds` or once it `has_answered`.

    Its output goes to the log.
    """
    began = time.monotonic()
    with log.open("wb") as stream:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=stream,
                env=os.environ | {"OMP_NUM_THREADS": "1"},
            )
        except OSError as error:
            raise InputError(
                f"solver: {command[0]} does not start ({error.strerror}); reinstall it"
            ) from None
        try:
            while (age := time.monotonic() - began) < seconds:
                pause = max(_LEAST_PAUSE, _PAUSE_PER_SECOND * age)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    return process.wait(min(pause, seconds - age))
                if has_answered():
                    break
            return None
        finally:
            if process.poll() is None:
                with contextlib.suppress(psutil.Error):
                    end_children(psutil.Process(process.pid))
                process.kill()
                process.wait()


@cache
def _release(command: tuple[str, ...], pattern: str, _changed: int) -> str:
    with tempfile.TemporaryDirectory(prefix="hullrel-", ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "banner.txt")
        run_program(command, log.parent, log, _BANNER_SECONDS)
        found = re.search(pattern, log.read_text(encoding="utf-8", errors="replace"))
    if found:
        return found[1]
    program = Path(command[0]).resolve()
    identity = hashlib.sha256(os.fsencode(program))
    with contextlib.suppress(OSError):  # A program may be run by those who cannot read it.
        identity.update(program.read_bytes())
    return f"{UNKNOWN} {identity.hexdigest()[:12]}"


def release_of(command: Sequence[str], pattern: str) -> str:
    """The first group of `pattern` in what the command prints. It is asked once.

    A program that does not say is known by a hash of its place and content.
    """
    return _release(tuple(command), pattern, Path(command[0]).stat().st_mtime_ns)
