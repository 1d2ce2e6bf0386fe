"""Writing a result: its JSON, its tables, its figures, and one page that holds them all."""

import base64
import json
import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from hullrel.files import write_csv, write_text
from hullrel.orchestrator.commands.results import Result, strict
from hullrel.report.figures import as_svg
from hullrel.report.formats import Units
from hullrel.report.page import Page
from hullrel.templates import environment

AnyResult = TypeVar("AnyResult", bound=Result)
_LONGEST_NAME = 80
# By the class of the result. A page's module is loaded only when it is needed.
_PAGES = {
    "RunResult": "run:run_page",
    "SolveResult": "fe:solve_page",
    "MeshResult": "fe:mesh_page",
    "CampaignResult": "fe:campaign_page",
    "CheckResult": "formulas:check_page",
    "ValidateResult": "formulas:validate_page",
    "SensitivityResult": "decisions:sensitivity_page",
    "CompareResult": "decisions:compare_page",
    "CalibrateResult": "decisions:calibrate_page",
    "OptimiseResult": "decisions:optimise_page",
}


def folder_for(out: Path, source: str | Path, command: str) -> Path:
    """Where a command's result for an input file goes, under a name that any system takes."""
    stem = re.sub(r"[^\w .-]", "_", Path(source).stem)[:_LONGEST_NAME].strip(". ")
    return out / f"{stem}-{command}"


def as_json(data: Any) -> str:
    return json.dumps(strict(data), indent=1, allow_nan=False)


def page_of(result: Result, units: str) -> Page:
    """The result in words, tables and figures still to be drawn, in "si" or "imperial" units."""
    module, _, name = _PAGES[type(result).__name__].partition(":")
    build: Callable[[Result, Units], Page] = getattr(
        import_module(f"hullrel.report.pages.{module}"), name
    )
    return build(result, Units(imperial=units == "imperial"))


def _write_tables(page: Page, folder: Path) -> None:
    for name, rows in page.tables.items():
        columns = dict.fromkeys(column for row in rows for column in row)
        write_csv(folder / name, list(columns), map(strict, rows))


def _write_figures(page: Page, folder: Path) -> dict[str, str]:
    """Gives each figure's SVG in base 64, by name."""
    drawn = {plot.name: as_svg(plot) for section in page.sections for plot in section.plots}
    for stale in folder.glob("*.svg"):
        stale.unlink(missing_ok=True)
    for name, svg in drawn.items():
        write_text(folder / f"{name}.svg", svg)
    return {name: base64.b64encode(svg.encode()).decode() for name, svg in drawn.items()}


def publish(result: AnyResult, folder: Path, units: str) -> AnyResult:
    """Write the result's files in the folder, and give it back with its `report`.

    The numbers are written first, so that nothing in the drawing can cost them.
    """
    result = replace(result, report=folder / "report.html")
    record = result.to_dict()
    write_text(folder / "result.json", as_json(record))
    text = result.study.text if result.study else None
    if text:
        write_text(folder / "input.toml", text)
    page = page_of(result, units)
    _write_tables(page, folder)
    template = environment("report").get_template("page.html")
    html = template.render(
        page=page,
        images=_write_figures(page, folder / "figures"),
        failures=result.failures,
        warnings=[line for line in record["warnings"] if line not in result.failures],
        record=record,
        text=text,
        imperial=units == "imperial",
    )
    write_text(folder / "report.html", html)
    return result
