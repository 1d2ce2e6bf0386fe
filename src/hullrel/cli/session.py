"""What every command does around its work: errors without tracebacks, the runner, and the delivery of the result."""

import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from hullrel.errors import HullrelError, InputError

if TYPE_CHECKING:
    from hullrel.orchestrator.commands.results import Result
    from hullrel.orchestrator.runs.runner import Runner


def _stop(message: str, status: int, as_json: bool) -> NoReturn:
    print(message, file=sys.stderr)
    if as_json:
        print(json.dumps({"format": 1, "trusted": False, "error": message}))
    raise typer.Exit(status)


@contextmanager
def guarded(as_json: bool) -> Iterator[None]:
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except HullrelError as error:
        _stop(str(error), 2 if isinstance(error, InputError) else 1, as_json)
    except KeyboardInterrupt:
        _stop(
            "interrupted; the finished runs are stored, and the same command goes on from them",
            130,
            as_json,
        )
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        if os.environ.get("HULLREL_DEBUG"):
            raise
        _stop(
            f"hullrel has a fault ({type(error).__name__}: {error}); finished runs are stored. "
            "HULLREL_DEBUG=1 shows where it is",
            1,
            as_json,
        )
    finally:
        signal.signal(signal.SIGTERM, previous)


@dataclass(frozen=True)
class Session:
    runner: "Runner"
    folder: Path
    result: list["Result"]

    def deliver(self, result: "Result") -> None:
        """It is published once the workers are gone and the progress bar is down."""
        self.result.append(result)


@contextmanager
def session(
    source: Path | str,
    command: str,
    out: Path,
    as_json: bool,
    units: str,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
) -> Iterator[Session]:
    """To be used inside `guarded`, after the input has been read."""
    from hullrel.cli import terminal
    from hullrel.orchestrator.runs.runner import Runner
    from hullrel.report import publish

    with terminal.progress() as progress, Runner(out, jobs, scheduler, retry, progress) as runner:
        yield (current := Session(runner, publish.folder_for(out, source, command), []))
    result, page = publish.publish(current.result[0], current.folder, units)
    if as_json:
        print(publish.as_json(result.to_dict()))
    else:
        terminal.show(page, result.failures, list(dict.fromkeys(result.warnings)))
        terminal.say(
            *(f"table: {current.folder / name}" for name in page.tables), f"report: {result.report}"
        )
    if not result.trusted:
        if as_json:
            print("\n".join(result.failures), file=sys.stderr)
        raise typer.Exit(1)
