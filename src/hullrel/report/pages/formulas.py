"""The pages of `check` and `validate`."""

from typing import Any

from hullrel.inputs.units import PRESSURE
from hullrel.orchestrator.commands.check import CheckResult
from hullrel.orchestrator.commands.validate import ValidateResult
from hullrel.report.figures import GREY, bar_plot, line_plot, lines, short, values
from hullrel.report.formats import Units, dimension_of, number, span
from hullrel.report.page import Page, Plot, Section, sheet
from hullrel.report.pages.common import (
    describe,
    hull_section,
    inputs_section,
    outcome_plots,
    waves_plot,
)

_VERDICTS = {True: "pass", False: "fail", None: ""}


def _sweep(result: CheckResult, units: Units) -> list[Section]:
    if (path := result.swept) is None:
        return []
    dimension, plots = dimension_of(path), []
    x = values([row[path] for row in result.sweep], units.scale(dimension))
    for place, mode in enumerate(
        dict.fromkeys(entry.mode for entry in result.formulas.values()), start=1
    ):
        # The FE tripping mode is elastic, and the formula's capacity is not.
        names = ([] if mode == "tripping" else [f"fe {mode}"]) + [
            name for name, entry in result.formulas.items() if entry.mode == mode
        ]
        series = {
            name: (x, values([row.get(name) for row in result.sweep], units.scale(PRESSURE)))
            for name in names
            if any(name in row for row in result.sweep)
        }
        plots.append(
            line_plot(
                f"sweep-{place}",
                f"{mode.capitalize()}: {', '.join(series)}.",
                series,
                units.head(short(path), dimension),
                units.head("pressure", PRESSURE),
            )
        )
    return [Section(f"Against {path}", ["The values are in sweep.csv."], plots=plots, brief=True)]


def check_page(result: CheckResult, units: Units) -> Page:
    governing, rows = result.governing, result.table()
    answer = [
        f"By the tested formulas the governing mode is {governing.mode}: "
        f"{governing.model} gives {units.text(governing.pressure, PRESSURE)}."
    ]
    if (collapse := result.fe.get("collapse")) and collapse.ok:
        answer.append(
            f"By FE the hull collapses at {units.text(collapse.pressure, PRESSURE)}: "
            f"{describe(collapse)}."
        )
    pressures = [units.head(name, PRESSURE) for name in ("formula", "elastic", "FE")]
    main = [
        [
            row["mode"],
            row["model"],
            *(units.cell(row[key], PRESSURE) for key in ("pressure", "elastic", "fe")),
            number(row["ratio"], ".2f"),
            "yes" if row["in_range"] else "NO",
        ]
        for row in rows
    ]
    caption = (
        "A ratio above 1 means that the formula gives more than FE. "
        "For tripping it compares the elastic pressures."
    )
    bars = {
        row["model"]: row["pressure"] * units.scale(PRESSURE)
        for row in rows
        if "buckling" not in row["mode"]
    }
    bars |= {
        f"FE {mode}": found.pressure * units.scale(PRESSURE)
        for mode, found in result.counterparts.items()
        if "collapse" in mode
    }
    bars = dict(sorted(bars.items(), key=lambda item: item[1]))
    plots = [
        bar_plot(
            "formulas",
            "Collapse pressures, with FE in orange.",
            bars,
            units.head("pressure", PRESSURE),
            [name.startswith("FE ") for name in bars],
        )
    ]
    sections = [
        Section(
            "Formulas and FE",
            sheets=[
                sheet(
                    ["mode", "model", *pressures, "ratio", "in range"],
                    main,
                    caption if result.fe else "",
                )
            ],
            plots=plots,
            brief=True,
        )
    ]
    rules = [
        [
            name,
            units.cell(entry.pressure, PRESSURE),
            units.cell(min(rule.allowable.values()), PRESSURE),
            min(rule.allowable, key=lambda key: rule.allowable[key]),
            _VERDICTS[result.described(entry)["passes"]],
            "; ".join(rule.broken),
        ]
        for name, entry in result.formulas.items()
        if (rule := entry.rule)
    ]
    if rules:
        head = [
            "rule",
            units.head("characteristic", PRESSURE),
            units.head("allowable", PRESSURE),
            "set by",
            f"at {units.text(result.load, PRESSURE)}",
            "limits broken",
        ]
        sections.append(
            Section(
                "Design rules",
                ["As Morandi (1994) reviews them. This is not class approval."],
                [sheet(head, rules)],
                brief=True,
            )
        )
    sections += _sweep(result, units) + hull_section(result.study, units)
    if collapse:
        runs = [
            [mode, units.cell(found.pressure, PRESSURE), number(found.waves), found.what]
            for mode, found in result.counterparts.items()
        ]
        plots = outcome_plots(
            collapse, units, "collapse", scaled=collapse.ended_by != "bifurcation"
        ) + waves_plot(result.fe["buckling"].by_waves, units)
        sections.append(
            Section(
                "The FE runs",
                sheets=[sheet(["mode", pressures[2], "waves", "what was solved"], runs)],
                plots=plots,
            )
        )
    sections += [
        Section(
            "Sources",
            sheets=[
                sheet(
                    ["model", "source"],
                    [[name, entry.source] for name, entry in result.formulas.items()],
                )
            ],
        ),
        inputs_section(result.study, units),
    ]
    return Page(
        result.study.title,
        "Formulas against FE",
        answer,
        sections,
        {"sweep.csv": result.sweep} if result.sweep else {},
    )


def validate_page(result: ValidateResult, units: Units) -> Page:
    models, scale = result.models, units.scale(PRESSURE)

    def measured(axes: Any) -> None:
        tests = values([specimen.pressure for specimen in result.specimens], scale)
        series = {name: (values(model.predicted, scale), tests) for name, model in models.items()}
        axes.plot([tests.min(), tests.max()], [tests.min(), tests.max()], color=GREY, linewidth=0.8)
        lines(
            axes,
            series,
            units.head("predicted", PRESSURE),
            units.head("measured", PRESSURE),
            joined=False,
        )
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("{x:g}" if tests.max() < 6 * tests.min() else "")

    ratios = {name: (result.slenderness, values(model.ratios)) for name, model in models.items()}
    plots = [
        Plot(
            "measured", "Measured against predicted. Below the line, the model is unsafe.", measured
        ),
        line_plot(
            "trend",
            "Slenderness is the root of yield pressure over elastic buckling pressure.",
            ratios,
            "slenderness",
            "test over prediction",
            joined=False,
        ),
    ]
    rows = [
        [
            name,
            str(model.count),
            number(model.mean, ".3f"),
            span(model.mean_interval, lambda x: number(x, ".2f")),
            number(model.cov, ".1%"),
            span(model.cov_interval, lambda x: number(x, ".0%")),
            span(model.trend.interval if model.trend else None, lambda x: number(x, ".2f")),
        ]
        for name, model in models.items()
    ]
    series = [
        [name, label, str(part.count), number(part.mean, ".3f"), number(part.cov, ".1%")]
        for name, model in models.items()
        for label, part in model.series.items()
    ]
    sheets = [
        sheet(
            ["model", "tests", "mean", "95 %", "CoV", "95 %", "slope against slenderness, 95 %"],
            rows,
            "Test pressure over prediction.",
        )
    ]
    if series:
        sheets.append(sheet(["model", "series", "tests", "mean", "CoV"], series))
    assumed = (
        f"Ends are {result.assumptions.ends} where the table does not say, "
        f"with{'' if result.assumptions.residual_stress else ' no'} residual stress."
    )
    answer = [
        f"For {name}, paste into its [[limit_state]]: {model.model_factor}"
        for name, model in models.items()
        if model.model_factor
    ]
    return Page(
        result.source.name,
        "Validation",
        answer,
        [Section("Bias and scatter", [assumed], sheets, plots, brief=True)],
        {"tests.csv": result.by_test()},
    )
