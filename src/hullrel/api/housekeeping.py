"""The commands that start a study, and that list what is known and stored.

Each imports what it needs when it runs, so that `hullrel new` is quick.
"""

from collections import deque
from contextlib import closing
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from hullrel import templates
from hullrel.api.options import AnyPath
from hullrel.errors import InputError, suggest
from hullrel.files import write_csv, write_new

_LATEST_RUNS = 20


@dataclass(frozen=True)
class Starter:
    name: str
    about: str


@dataclass(frozen=True)
class ListedModel:
    name: str
    mode: str
    needs: str
    source: str
    edition: str = ""
    range: str = ""
    # Which of its equations no source was at hand to check.
    unconfirmed: str = ""
    # For a rule that has been revised since, the model to use instead.
    newer: str = ""


@dataclass(frozen=True)
class ListedRun:
    """The pressure is in MPa, and `reason` says why there is none."""

    key: str
    finished: str
    solver: str
    version: str
    analysis: str
    status: str
    pressure: float | None
    waves: int | None
    mode: str | None
    seconds: float
    reason: str | None


@dataclass(frozen=True)
class StoreResult:
    latest: tuple[ListedRun, ...]
    runs: int
    failed: int


def starters() -> tuple[Starter, ...]:
    """What `new` can write: the list of `hullrel templates`."""
    return tuple(
        Starter(name, about=path.read_text("utf-8").splitlines()[0].strip('#" '))
        for name, path in templates.starters().items()
    )


def new(template: str, file: AnyPath) -> Path:
    """Write a commented starter study, or an example table, to a file that does not exist yet."""
    known = templates.starters()
    if template.lower() not in known:
        raise InputError(f'"{template}" is not a template; {suggest(template, known)}')
    return write_new(Path(file), known[template.lower()].read_bytes())


def models() -> tuple[ListedModel, ...]:
    """The models that a limit state can name."""
    from hullrel.formulas.library import MODELS
    from hullrel.study.limit_states import FE_MODELS

    by_fe = [
        ListedModel(name, name.removeprefix("fe-"), "any hull", "finite elements")
        for name in FE_MODELS
    ]
    keys = [key.name for key in fields(ListedModel)]
    by_formula = [ListedModel(*(getattr(each, key) for key in keys)) for each in MODELS]
    return (*by_fe, *by_formula)


def schema() -> dict[str, Any]:
    """The JSON Schema of a study file."""
    from hullrel.study.schema.file import StudyFile

    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | StudyFile.model_json_schema()


def store(*, out: AnyPath = "runs", export: AnyPath | None = None) -> StoreResult:
    """Count the runs stored in `out`. `export` is a CSV file for them all, with their inputs."""
    from hullrel.orchestrator.runs.store import FILE_NAME, Store

    if not Path(out, FILE_NAME).is_file():
        raise InputError(f"{out}: there is no run store here; name its folder with --out")
    runs = failed = 0
    columns: dict[str, None] = {}
    latest: deque[dict[str, Any]] = deque(maxlen=_LATEST_RUNS)
    with closing(Store(Path(out))) as stored:
        for row in stored.rows():
            runs += 1
            if row["status"] == "failed":
                failed += 1
            columns |= dict.fromkeys(row)
            latest.append(row)
        if export:
            write_csv(Path(export), list(columns), stored.rows())
    listed = (ListedRun(*(row[each.name] for each in fields(ListedRun))) for row in latest)
    return StoreResult(tuple(listed), runs, failed)
