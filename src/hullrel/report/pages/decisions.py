"""The pages of `sensitivity`, `compare`, `calibrate` and `optimise`."""

from pathlib import Path

from hullrel.inputs.units import LENGTH, PRESSURE
from hullrel.orchestrator.commands.calibrate.result import CalibrateResult
from hullrel.orchestrator.commands.compare import CompareResult
from hullrel.orchestrator.commands.optimise.command import OptimiseResult
from hullrel.orchestrator.commands.sensitivity import COV_FACTORS, MEAN_FACTORS, SensitivityResult
from hullrel.report.figures import bar_plot, line_plot, short, values
from hullrel.report.formats import MASS, Units, chance, dimension_of, index, number, span
from hullrel.report.page import Page, Section, sheet
from hullrel.report.pages.common import hull_section, inputs_section

_INFLUENCES = {
    "alpha": "alpha",
    "mean_elasticity": "elasticity, mean",
    "cov_elasticity": "elasticity, CoV",
    "omission_factor": "omission factor",
    "gain_if_cov_halved": "gain, CoV halved",
    "sobol_first": "Sobol, first",
    "sobol_total": "Sobol, total",
}


def sensitivity_page(result: SensitivityResult, units: Units) -> Page:
    answer, sections = [], []
    for place, (name, state) in enumerate(result.everything, start=1):
        variables = state.variables
        best = state.worth_tightening
        tighten = (
            f" Of the hull's own tolerances, halving that of {best} gains most: "
            f"{variables[best].gain_if_cov_halved:+.2f}."
            if best
            else ""
        )
        answer.append(
            f"{name}: beta is {index(state.beta) or 'unknown'}, "
            f"and {next(iter(variables))} matters most.{tighten}"
        )
        top = dict(list(variables.items())[:6])
        plots = [
            line_plot(
                f"state{place}-{key}",
                caption,
                {
                    short(path): (factors, values(getattr(row, f"beta_by_{key}")))
                    for path, row in top.items()
                },
                x,
                "beta",
            )
            for key, factors, x, caption in (
                (
                    "mean",
                    MEAN_FACTORS,
                    "mean, over the study's",
                    "Beta against each mean, at the same CoV.",
                ),
                (
                    "cov",
                    COV_FACTORS,
                    "CoV, over the study's",
                    "Beta against each CoV, at the same mean.",
                ),
            )
        ]
        if totals := {
            short(path): row.sobol_total
            for path, row in list(variables.items())[:14]
            if row.sobol_total is not None
        }:
            plots.append(
                bar_plot(
                    f"state{place}-sobol",
                    "Each variable's share of the variance, with its interactions.",
                    totals,
                    "total Sobol index",
                )
            )
        rows = [
            [path, *(number(getattr(row, key), ".3f") for key in _INFLUENCES)]
            for path, row in variables.items()
        ]
        caption = (
            "An elasticity is the percent by which beta moves for one percent. "
            "The omission factor is beta with the variable fixed, over beta."
        )
        sections.append(
            Section(
                name,
                sheets=[sheet(["variable", *_INFLUENCES.values()], rows, caption)],
                plots=plots,
                brief=True,
            )
        )
    return Page(
        result.study.title,
        "What matters",
        answer,
        [*sections, inputs_section(result.study, units)],
        {"sensitivity.csv": result.table()},
    )


def compare_page(result: CompareResult, units: Units) -> Page:
    first = result.ranking[0]
    tied = any(first.study in pair for pair in result.ties)
    answer = (
        f"{first.study} comes first{', though it cannot be told from the next' * tied}."
        if first.by
        else "No design has an answer."
    )
    rows = [
        [
            str(rank),
            entry.study,
            entry.by or "no answer",
            index(entry.beta),
            span(entry.beta_interval, index),
            chance(entry.pf),
            units.cell(entry.mass, MASS),
        ]
        for rank, entry in enumerate(result.ranking, start=1)
    ]
    labels = [
        f"{rank}. {Path(entry.study).stem}" for rank, entry in enumerate(result.ranking, start=1)
    ]
    plots = [
        bar_plot(
            "ranking",
            "Beta of each design.",
            {label: entry.beta or 0 for label, entry in zip(labels, result.ranking, strict=True)},
            "beta",
        )
    ]
    for key, x, dimension, caption in (
        (
            "capacity_curve",
            "pressure",
            PRESSURE,
            "The chance that the pressure exceeds the capacity.",
        ),
        (
            "deflection_curve",
            "deflection",
            LENGTH,
            "The chance that each design's own load deflects it further.",
        ),
    ):
        curves = {
            label: (values(getattr(curve, x), units.scale(dimension)), values(curve.pf))
            for label, entry in zip(labels, result.ranking, strict=True)
            if (curve := getattr(entry, key))
        }
        plots += [
            line_plot(
                key.replace("_", "-"),
                caption,
                curves,
                units.head(x, dimension),
                "probability",
                log=True,
            )
        ] * bool(curves)
    table = sheet(["rank", "study", "by", "beta", "interval", "pf", units.head("mass", MASS)], rows)
    return Page(
        f"{len(rows)} designs",
        "Comparison",
        [answer],
        [Section("Safest first", sheets=[table], plots=plots, brief=True)],
        {"ranking.csv": result.table()},
    )


def calibrate_page(result: CalibrateResult, units: Units) -> Page:
    answer = [
        f"{name}: divide the mean capacity by {state.factor:.2f} "
        f"for a beta of {state.target_beta:g}."
        for name, state in result.limit_states.items()
        if state.factor
    ]
    rows = result.table()
    first = [
        [
            row["limit_state"],
            row["group"],
            str(row["designs"]),
            number(row["target_beta"]),
            number(row["factor"], ".3f"),
            span((row["beta_low"], row["beta_high"]), index),
        ]
        for row in rows
    ]
    series = {
        f"{name} {place + 1}" if len(state.groups) > 1 else name: (
            range(1, group.designs + 1),
            sorted(group.betas),
        )
        for name, state in result.limit_states.items()
        for place, group in enumerate(state.groups.values())
    }
    plot = line_plot(
        "betas",
        "The spread of beta that is left, with each design at its limit.",
        series,
        "designs, weakest first",
        "beta",
    )
    sections = [
        Section(
            "Format I: one factor",
            sheets=[sheet(["limit state", "group", "designs", "target", "factor", "beta"], first)],
            plots=[plot],
            brief=True,
        )
    ]
    if result.overdive.most > 1:
        second = [
            [
                row["limit_state"],
                row["group"],
                *(
                    number(row[key], ".3f")
                    for key in (
                        "model_factor",
                        "load_factor",
                        "beta_at_design_pressure",
                        "beta_at_overdive",
                    )
                ),
            ]
            for row in rows
        ]
        text = (
            f"For an overdive of {result.overdive.factor:g}. "
            "The factors keep the risk that a Format I design runs at an overdive of "
            f"{result.overdive.most:g}, which is above the target's. "
            f"To meet the target at the overdive itself, "
            f"multiply Format I's factor by {result.overdive.factor:g}."
        )
        sections.append(
            Section(
                "Format II: model and load factors",
                [text],
                [
                    sheet(
                        [
                            "limit state",
                            "group",
                            "model",
                            "load",
                            "beta at design pressure",
                            "beta at overdive",
                        ],
                        second,
                    )
                ],
                brief=True,
            )
        )
    return Page(
        result.study.title,
        "Calibration",
        answer,
        [*sections, inputs_section(result.study, units)],
        {"factors.csv": rows} if rows else {},
    )


def optimise_page(result: OptimiseResult, units: Units) -> Page:
    found, body = result.found, result.to_dict()
    betas = ", ".join(f"{name} {index(beta)}" for name, beta in result.betas.items())
    answer = [
        f"The {'lightest' if result.trusted else 'safest'} hull found "
        f"weighs {units.text(found.mass, MASS)}, "
        f"against {units.text(body['initial_mass'], MASS)} at the start. Beta: {betas}."
    ]
    answer += [f"What binds: {'; '.join(result.active)}."] * bool(result.active) + [
        f"It is written as {result.written}."
    ] * bool(result.written)
    rows = [
        [
            units.head(path, dimension_of(path)),
            *(
                units.cell(value, dimension_of(path))
                for value in (result.study.means[path], optimum)
            ),
        ]
        for path, optimum in found.design.items()
    ]
    rows += [
        [f"{key}.frames.count", str(result.study.builder.plating.counts[key]), str(count)]
        for key, count in body["frames"].items()
    ]
    changes = {
        short(path): 100 * (value / result.study.means[path] - 1)
        for path, value in found.design.items()
    }
    plots = [bar_plot("changes", "How each variable moved.", changes, "change [%]")]
    if result.trace:
        series = {
            "mass": (
                [row.beta for row in result.trace],
                values([row.mass for row in result.trace], units.scale(MASS)),
            )
        }
        plots.append(
            line_plot(
                "trace",
                "The least mass against the target.",
                series,
                "beta",
                units.head("mass", MASS),
            )
        )
    sheets = [
        sheet(
            ["variable", "start", "found"],
            rows,
            f"{result.fe_runs} FE runs were used." * bool(result.fe_runs),
        )
    ]
    sheets += [
        sheet(
            ["beta", units.head("least mass", MASS)],
            [
                [number(row.beta), units.cell(row.mass, MASS) or "out of reach"]
                for row in result.trace
            ],
        )
    ] * bool(result.trace)
    hull = hull_section(result.study.varied(result.changes), units) if result.changes else []
    return Page(
        result.study.title,
        "Optimisation",
        answer,
        [
            Section("The design", sheets=sheets, plots=plots, brief=True),
            *hull,
            inputs_section(result.study, units),
        ],
    )
