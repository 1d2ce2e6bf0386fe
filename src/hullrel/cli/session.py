"""What every command does around its function: errors without tracebacks, progress, and output."""

import json
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from hullrel.api.options import Options, UnitSystem
from hullrel.errors import HullrelError, InputError

if TYPE_CHECKING:
    from hullrel.orchestrator.commands.results import Result

UNTRUSTED = 1
BAD_INPUT = 2
# What a shell reports for a program that Ctrl-C ended.
INTERRUPTED = 130


def _stop(message: str, status: int, as_json: bool) -> NoReturn:
    print(message, file=sys.stderr)
    if as_json:
        print(json.dumps({"format": 1, "trusted": False, "error": message}))
    raise typer.Exit(status)


@contextmanager
def guarded(as_json: bool) -> Iterator[None]:
    """Turn whatever goes wrong into a message and an exit status."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except InputError as error:
        _stop(str(error), BAD_INPUT, as_json)
    except HullrelError as error:
        _stop(str(error), UNTRUSTED, as_json)
    except KeyboardInterrupt:
        _stop(
            "interrupted; the finished runs are stored, and the same command goes on from them",
            INTERRUPTED,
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
            UNTRUSTED,
            as_json,
        )
    finally:
        signal.signal(signal.SIGTERM, previous)


def deliver(
    command: Callable[[Options], "Result"],
    as_json: bool,
    out: Path,
    units: UnitSystem,
    jobs: int | None,
    scheduler: str | None = None,
    retry: bool = False,
) -> None:
    """Call a command's function with the common options, and show its result."""
    with guarded(as_json):
        from hullrel.cli import terminal
        from hullrel.cli.progress import shown_progress
        from hullrel.report import publish

        options = Options(out=out, units=units, jobs=jobs, scheduler=scheduler, retry_failed=retry)
        with shown_progress() as progress:
            result = command(options | Options(progress=progress))
        if as_json:
            publish.write_json(result, sys.stdout)
            for failure in result.failures:
                print(failure, file=sys.stderr)
        else:
            terminal.show(result, publish.page_of(result, units))
        if not result.trusted:
            raise typer.Exit(UNTRUSTED)
