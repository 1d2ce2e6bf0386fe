"""What the terminal shows: pages as tables on standard output, and progress on standard error."""

import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeRemainingColumn
from rich.progress import Progress as Bars
from rich.table import Table

from hullrel.orchestrator.runs.runner import Progress
from hullrel.report.page import Page, Sheet

_QUIET_SECONDS = 10


def _inert(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def console() -> Console:
    """rich honours NO_COLOR. In a pipe nothing is wrapped or cut."""
    return Console(
        markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 400
    )


def show_sheet(sheet: Sheet) -> None:
    table = Table(
        box=box.SIMPLE_HEAD if sys.stdout.isatty() else None,
        pad_edge=False,
        show_edge=False,
        collapse_padding=sys.stdout.isatty(),
    )
    for head, numeric in zip(sheet.head, sheet.numeric, strict=True):
        table.add_column(_inert(head), justify="right" if numeric else "left", overflow="fold")
    for row in sheet.rows:
        table.add_row(*map(_inert, row))
    console().print(table)
    say(*filter(None, [sheet.caption]), style="dim")


def say(*lines: str, style: str | None = None) -> None:
    for line in lines:
        console().print(_inert(line), style=style, soft_wrap=True)


def show(page: Page, failures: Sequence[str], warnings: Sequence[str]) -> None:
    say(page.title, style="bold")
    for section in page.sections:
        if section.brief:
            say("", section.title, style="bold")
            say(*section.text)
            for sheet in section.sheets:
                show_sheet(sheet)
    say("", *page.answer, "")
    say(*(f"warning: {text}" for text in warnings if text not in failures), style="yellow")
    say(*(f"not to be trusted: {text}" for text in failures), style="bold red")


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar on a terminal. In a log, a line after each batch and every few seconds."""
    bars = Bars(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task, began, spoke, finished = bars.add_task("", visible=False), 0.0, 0.0, 0

    def report(label: str, done: int, total: int) -> None:
        nonlocal began, spoke, finished
        now, finished = time.monotonic(), finished + bool(done)
        if not done:
            began = spoke = now
            bars.reset(task, total=total, visible=True)
        if sys.stderr.isatty():
            bars.start()
            bars.update(
                task, completed=done, description=f"{_inert(label)} ({finished} runs in all)"
            )
        elif done and (done == total or now > spoke + _QUIET_SECONDS):
            left = (
                f", about {timedelta(seconds=round((now - began) * (total / done - 1)))} left"
                * (done < total)
            )
            print(f"{_inert(label)}: {done} of {total} runs{left}", file=sys.stderr, flush=True)
            spoke = now

    try:
        yield report
    finally:
        if sys.stderr.isatty():
            bars.stop()
