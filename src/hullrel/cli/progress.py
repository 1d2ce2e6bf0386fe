"""Where the work stands, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeRemainingColumn
from rich.progress import Progress as Bars

from hullrel.cli.terminal import inert
from hullrel.orchestrator.runs.runner import Progress

_QUIET_SECONDS = 10


class _Bar:
    """For a terminal."""

    def __init__(self) -> None:
        self.bars = Bars(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self.task = self.bars.add_task("", visible=False)
        self.finished = 0

    def __call__(self, label: str, done: int, total: int) -> None:
        if done:
            self.finished += 1
        else:
            self.bars.reset(self.task, total=total, visible=True)
        self.bars.start()
        description = f"{inert(label)} ({self.finished} runs in all)"
        self.bars.update(self.task, completed=done, description=description)


class _Log:
    """For a pipe or a file: a line after each batch, and every few seconds."""

    def __init__(self) -> None:
        self.began = self.spoke = 0.0

    def __call__(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if not done:
            self.began = self.spoke = now
        elif done == total or now > self.spoke + _QUIET_SECONDS:
            line = f"{inert(label)}: {done} of {total} runs"
            if done < total:
                left = (now - self.began) * (total / done - 1)
                line += f", about {timedelta(seconds=round(left))} left"
            print(line, file=sys.stderr, flush=True)
            self.spoke = now


@contextmanager
def shown_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    bar = _Bar()
    try:
        yield bar
    finally:
        bar.bars.stop()
