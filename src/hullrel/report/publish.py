"""Writing a result: its JSON, its tables, its figures, and one page that holds them all."""

import base64
import json
import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from hullrel.files import writable_folder, write_csv, write_text
from hullrel.orchestrator.commands.results import Result, strict
from hullrel.report.figures import as_svg
from hullrel.report.formats import Units
from hullrel.report.page import Page
from hullrel.templates import environment

AnyResult = TypeVar("AnyResult", bound=Result)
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
    """Made and tried at once, so that a folder which cannot be written is found before any work."""
    stem = re.sub(r"[^\w .-]", "_", Path(source).stem)[:80].strip(". ")
    return writable_folder(out / f"{stem}-{command}")


def as_json(data: Any) -> str:
    return json.dumps(strict(data), indent=1, allow_nan=False)


def _page_of(result: Result, units: Units) -> Page:
    module, _, name = _PAGES[type(result).__name__].partition(":")
    build: Callable[[Result, Units], Page] = getattr(
        import_module(f"hullrel.report.pages.{module}"), name
    )
    return build(result, units)


def publish(result: AnyResult, folder: Path, units: str) -> tuple[AnyResult, Page]:
    """The numbers are written first, so that nothing in the drawing can cost them."""
    result = replace(result, report=folder / "report.html")
    record = result.to_dict()
    write_text(folder / "result.json", as_json(record))
    text = result.study and result.study.text
    if text:
        write_text(folder / "input.toml", text)
    page = _page_of(result, Units(imperial=units == "imperial"))
    for name, rows in page.tables.items():
        write_csv(
            folder / name,
            list(dict.fromkeys(column for row in rows for column in row)),
            map(strict, rows),
        )
    drawn = {plot.name: as_svg(plot) for section in page.sections for plot in section.plots}
    for stale in (folder / "figures").glob("*.svg"):
        stale.unlink(missing_ok=True)
    for name, svg in drawn.items():
        write_text(folder / "figures" / f"{name}.svg", svg)
    images = {name: base64.b64encode(svg.encode()).decode() for name, svg in drawn.items()}
    warnings = [text for text in record["warnings"] if text not in result.failures]
    html = (
        environment("report")
        .get_template("page.html")
        .render(
            page=page,
            images=images,
            failures=result.failures,
            warnings=warnings,
            record=record,
            text=text,
            imperial=units == "imperial",
        )
    )
    write_text(folder / "report.html", html)
    return result, page
