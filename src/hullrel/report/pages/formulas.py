"""The page of `validate`."""

from typing import Any

from hullrel.inputs.units import PRESSURE
from hullrel.orchestrator.commands.validate import ValidateResult
from hullrel.report.figures import GREY, line_plot, lines, values
from hullrel.report.formats import Units, number, span
from hullrel.report.page import Page, Plot, Section, sheet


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
