"""The pages of `solve`, `mesh` and `campaign`."""

from hullrel.inputs.units import LENGTH, PRESSURE, RATIO
from hullrel.orchestrator.commands.campaign.command import CampaignResult
from hullrel.orchestrator.commands.mesh import MeshResult
from hullrel.orchestrator.commands.solve import SolveResult
from hullrel.report.figures import line_plot, short, values
from hullrel.report.formats import MASS, Units, dimension_of, number
from hullrel.report.page import Page, Plot, Section, sheet
from hullrel.report.pages.common import (
    describe,
    hull_section,
    inputs_section,
    outcome_plots,
    waves_plot,
)


def solve_page(result: SolveResult, units: Units) -> Page:
    outcome, job = result.outcome, result.job
    answer = (
        [f"{len(decks)} decks were written to {decks[0].parent}."]
        if isinstance(decks := result.files.get("decks"), list)
        else ["There is no result."]
    )
    if outcome.ok:
        verb = {
            "static": "The load is",
            "buckling": "The perfect hull buckles at",
            "collapse": "The hull collapses at",
        }[job.analysis]
        answer = [f"{verb} {units.text(outcome.pressure, PRESSURE)}: {describe(outcome)}."]
    facts = {
        "solver": f"{job.solver.name} {job.version}",
        "ended by": outcome.ended_by or "",
        "top of the path": units.text(outcome.peak_pressure, PRESSURE)
        if outcome.ended_by != "peak"
        else "",
        "largest deflection": units.text(outcome.max_radial_displacement, LENGTH),
        "largest von Mises stress": units.text(outcome.max_stress, PRESSURE),
        "estimated discretisation error": number(result.discretisation_error, ".2%"),
        **{
            f"lowest {name} mode": f"{units.text(mode['pressure'], PRESSURE)}, {mode['waves']:.0f} waves"
            for name, mode in outcome.by_mode.items()
        },
        "fields": str(result.files.get("fields", "")),
    }
    plots = outcome_plots(
        outcome,
        units,
        job.analysis,
        scaled=job.analysis != "buckling" and outcome.ended_by != "bifurcation",
    )
    plots += waves_plot(outcome.by_waves, units) + waves_plot(result.searched, units, "Collapse")
    main = Section(
        "The analysis",
        sheets=[sheet(["", "result"], [[name, text] for name, text in facts.items() if text])],
        plots=plots,
        brief=True,
    )
    path = [
        dict(zip(("pressure", "deflection", "plastic_strain"), row, strict=False))
        for row in outcome.path
    ]
    sections = [main, *hull_section(result.study, units), inputs_section(result.study, units)]
    return Page(
        result.study.title,
        f"FE {job.analysis}",
        answer,
        sections,
        {"path.csv": path} if path else {},
    )


def mesh_page(result: MeshResult, units: Units) -> Page:
    facts = result.facts
    answer = (
        f"{facts['file']} has {facts['elements']:,} {facts['cell_type']} elements and {facts['nodes']:,} nodes, "
        f"in mm. Its node sets: {', '.join(facts['sets'])}."
    )
    return Page(result.study.title, "Mesh", [answer], hull_section(result.study, units))


def _against(result: CampaignResult, path: str, place: int, units: Units) -> Plot:
    rows, dimension = (
        [
            row
            for row in result.rows
            if row["status"] == "ok" and isinstance(row.get(path), int | float)
        ],
        dimension_of(path),
    )
    x = values([row[path] for row in rows], units.scale(dimension))
    names, unit = (
        (["max_radial_displacement"], LENGTH)
        if result.job.analysis == "static"
        else (["pressure", *result.formulas], PRESSURE)
    )
    series = {
        "FE" if name == "pressure" else name: (
            x,
            values([row.get(name) for row in rows], units.scale(unit)),
        )
        for name in names
    }
    y = units.head("pressure" if unit is PRESSURE else "largest deflection", unit)
    return line_plot(
        f"against-{place}",
        f"Every case against {path}.",
        series,
        units.head(short(path), dimension),
        y,
        joined=False,
    )


def campaign_page(result: CampaignResult, units: Units) -> Page:
    answer = (
        f"{len(result.rows):,} {result.job.analysis} cases by {result.job.solver.name}: "
        f"{result.new_runs:,} new runs, and {result.failed:,} with no result."
    )
    if estimate := result.estimate:
        answer = (
            f"Nothing was solved. Of {len(result.rows):,} cases, {estimate['to_solve']:,} are left to solve: about "
            f"{estimate['cpu_seconds']:,.0f} CPU seconds, "
            f"or {estimate['wall_seconds']:,.0f} seconds on these workers, from {estimate['basis']}."
        )
    columns = (
        {"case": RATIO}
        | {path: dimension_of(path) for path in result.varied}
        | {"status": RATIO, "pressure": PRESSURE, "waves": RATIO, "mode": RATIO}
    )
    columns |= (
        {"max_radial_displacement": LENGTH}
        if result.job.analysis == "static"
        else dict.fromkeys(result.formulas, PRESSURE)
    )
    columns |= {"mass": MASS, "reason": RATIO}
    rows = (
        [units.cell(row.get(name), dimension) for name, dimension in columns.items()]
        for row in result.rows
    )
    table = sheet(
        [units.head(short(name), dimension) for name, dimension in columns.items()], rows, most=40
    )
    plots = (
        []
        if estimate
        else [
            _against(result, path, place, units)
            for place, path in enumerate(result.varied[:12], start=1)
        ]
    )
    sections = [
        Section("Cases", sheets=[table], plots=plots, brief=True),
        *hull_section(result.study, units),
        inputs_section(result.study, units),
    ]
    return Page(
        result.study.title,
        "Campaign",
        [answer],
        sections,
        {} if estimate else {"campaign.csv": result.rows},
    )
