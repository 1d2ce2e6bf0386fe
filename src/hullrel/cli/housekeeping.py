"""The commands that start a study, and that show what is installed and stored."""

import json as jsonlib
from collections import Counter, deque
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from hullrel.cli.options import RUNS, Json, Out
from hullrel.cli.session import guarded
from hullrel.errors import InputError, suggest
from hullrel.templates import starters


def _list(name: str, rows: Sequence[dict[str, Any]], as_json: bool, **more: object) -> None:
    if as_json:
        print(jsonlib.dumps({"format": 1, name: rows, **more}, indent=1))
    elif rows:
        from hullrel.cli.terminal import show_sheet
        from hullrel.report.formats import number
        from hullrel.report.page import sheet

        show_sheet(sheet(list(rows[0]), ([number(cell) for cell in row.values()] for row in rows)))


def new(
    template: Annotated[
        str,
        typer.Argument(
            help="`hullrel templates` lists them.", autocompletion=lambda: list(starters())
        ),
    ],
    file: Annotated[Path, typer.Argument(help="The file to write. It must not exist.")],
    json: Json = False,
    out: Annotated[Path, typer.Option(hidden=True)] = RUNS,
) -> None:
    """Write a commented starter study, or an example table.

    \b
    Example:
      hullrel new rs3 hull.toml
    """
    with guarded(json):
        from hullrel.files import write_new

        if (source := starters().get(template.lower())) is None:
            raise InputError(f'"{template}" is not a template; {suggest(template, starters())}')
        write_new(file, source.read_bytes())
        print(jsonlib.dumps({"format": 1, "file": str(file)}) if json else f"wrote {file}")


def templates(json: Json = False) -> None:
    """List what `new` can write."""
    _list(
        "templates",
        [
            {"name": name, "about": path.read_text("utf-8").splitlines()[0].strip('#" ')}
            for name, path in starters().items()
        ],
        json,
    )


def models(json: Json = False) -> None:
    """List the models that a limit state can name."""
    from hullrel.formulas.library import MODELS
    from hullrel.study.limit_states import FE_MODELS

    rows = [
        {
            "name": name,
            "mode": name.removeprefix("fe-"),
            "needs": "any hull",
            "source": "finite elements",
        }
        for name in FE_MODELS
    ]
    _list(
        "models", rows + [{key: getattr(model, key) for key in rows[0]} for model in MODELS], json
    )


def schema(json: Json = False) -> None:
    """Print the JSON Schema of a study file, for editors.

    \b
    Example:
      hullrel schema > hullrel.schema.json
    """
    from hullrel.study.schema.file import StudyFile

    print(
        jsonlib.dumps(
            {
                "$schema": "https://json-schema.org/draft/2020-12/schema",
                **StudyFile.model_json_schema(),
            },
            indent=1,
        )
    )


def doctor(json: Json = False) -> None:
    """Check the installation: gmsh, the solvers and the cores."""
    with guarded(json):
        from hullrel.cli.installation import installation

        rows = installation()
    _list("checks", rows, json)
    raise typer.Exit(any(row["status"] == "broken" for row in rows))


def store(
    export: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every run, with its inputs, as CSV.")
    ] = None,
    json: Json = False,
    out: Out = RUNS,
) -> None:
    """List the latest runs in the store, or export them all.

    \b
    Example:
      hullrel store --export runs.csv
    """
    with guarded(json):
        from hullrel.files import write_csv
        from hullrel.orchestrator.runs.store import FILE_NAME, Store

        if not (out / FILE_NAME).is_file():
            raise InputError(f"{out}: there is no run store here; name its folder with --out")
        stored, counts, columns, latest = (
            Store(out),
            Counter[str](),
            dict[str, None](),
            deque[dict[str, Any]](maxlen=20),
        )
        for row in stored.rows():
            counts[row["status"]] += 1
            columns |= dict.fromkeys(row)
            latest.append(
                {key: value for key, value in row.items() if "." not in key and key != "limit"}
            )
        if export:
            write_csv(export, list(columns), stored.rows())
        stored.close()
        _list("latest", list(latest), json, runs=counts.total(), failed=counts["failed"])
        if not json:
            print(
                f"{counts.total()} runs, of which {counts['failed']} failed"
                + f"; all are in {export}" * bool(export)
            )


FIRST = (new,)
COMMANDS = (store, templates, models, schema, doctor)
