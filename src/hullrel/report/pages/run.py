"""The page of `hullrel run`."""

import math

from hullrel.inputs.units import DEPTH, PRESSURE
from hullrel.orchestrator.analysis.catalogue import catalogue
from hullrel.orchestrator.analysis.rating import Rating
from hullrel.orchestrator.commands.run.result import LimitStateResult, RunResult
from hullrel.reliability.estimate import Estimate, indices_of
from hullrel.report.figures import bar_plot, short
from hullrel.report.formats import Units, chance, dimension_of, index, number, span
from hullrel.report.page import Page, Section, sheet
from hullrel.report.pages.common import (
    describe,
    hull_section,
    inputs_section,
    outcome_plots,
    waves_plot,
)
from hullrel.report.reliability_plots import capacity_plot, depth_plot, surrogate_plots


def _in_words(estimate: Estimate, betas: tuple[float, float] | None = None) -> str:
    if not estimate.converged:
        return "no answer that can be trusted"
    if estimate.pf is None:
        assert estimate.interval is not None
        return f"no failure was seen, and pf is below {chance(estimate.interval[1])}"
    if estimate.beta is None:
        return "every sample failed: pf = 1"
    betas = betas or (estimate.interval and indices_of(estimate.interval))
    sampled = f" (sampling: {span(estimate.interval, chance)})" if estimate.interval else ""
    odds = (
        f", about 1 in {float(f'{1 / estimate.pf:.2g}'):,.0f}" if 1e-12 < estimate.pf < 0.1 else ""
    )
    return (
        f"beta = {index(estimate.beta)}{f' ({span(betas, index)})' if betas else ''}; "
        f"pf = {chance(estimate.pf)}{sampled}{odds}"
    )


def _answer(result: RunResult, units: Units) -> list[str]:
    study, lines = result.study, []
    if any(state.capacity for state in result.limit_states.values()):
        load = study.pressure({})
        lines.append(
            f"The load is {units.text(load, PRESSURE)}, "
            f"a depth of {units.text(study.depth_at(load), DEPTH)}. Intervals are 95 %."
        )
    lines += [
        f"{name}: {_in_words(state.best, state.beta_interval)}."
        for name, state in result.limit_states.items()
    ]
    if result.system:
        lines.append(
            f"The system of {', '.join(study.spec.analysis.system)}: "
            f"{_in_words(result.system.estimate, result.system.beta_interval)}."
        )
    if len(result.limit_states) > 1 and result.governing:
        lines.append(f"The likeliest failure is that of {result.governing.name}.")
    for name, state in result.limit_states.items():
        if state.prepared and state.prepared.fe:
            lines.append(
                f"By {name}, the mean hull bears {units.text(state.capacity, PRESSURE)}: "
                f"{describe(state.prepared.fe.mean.outcome)}."
            )
    return lines


def _methods(result: RunResult, units: Units) -> Section:
    rows = [
        [
            row["limit_state"],
            units.cell(row["capacity"], PRESSURE),
            row["method"],
            index(row["beta"]),
            chance(row["pf"]) if row["converged"] else "failed",
            span((row["pf_low"], row["pf_high"]), chance) if row["pf_high"] else "",
            f"{row['calls']:,}",
        ]
        for row in result.table()
    ]
    whys = [
        f"{name}: auto used {found.details['used']}. {found.details['why']}."
        for name, state in result.limit_states.items()
        if (found := state.methods.get("auto")) and found.converged
    ]
    modes = {
        name: state.prepared
        for name, state in result.limit_states.items()
        if state.prepared and state.curve
    }
    curves = {name: vars(state.curve) for name, state in result.limit_states.items() if state.curve}
    study = result.study
    plots = (
        [
            capacity_plot(modes, units),
            depth_plot(curves, study.depth_at(study.pressure({})), result.target_beta, units),
        ]
        if modes
        else []
    )
    head = [
        "limit state",
        units.head("capacity", PRESSURE),
        "method",
        "beta",
        "pf",
        "95 % interval",
        "calls",
    ]
    return Section("Reliability", whys, [sheet(head, rows)], plots, brief=True)


def _ratings(result: RunResult, units: Units) -> list[Section]:
    ratings: dict[str, Rating | None] = {
        name: state.rating for name, state in result.limit_states.items()
    } | {"system": result.system.rating if result.system else None}
    rows = [
        [
            name,
            units.cell(rating.pressure, PRESSURE),
            units.cell(rating.depth, DEPTH),
            index(rating.beta),
        ]
        for name, rating in ratings.items()
        if rating
    ]
    head = [
        "limit state",
        units.head("rated pressure", PRESSURE),
        units.head("rated depth", DEPTH),
        "beta there",
    ]
    return (
        [
            Section(
                f"Rating for a beta of {result.target_beta:g}",
                sheets=[sheet(head, rows)],
                brief=True,
            )
        ]
        if rows
        else []
    )


def _system(result: RunResult) -> list[Section]:
    if not (
        result.system
        and (shares := result.system.shares)
        and (correlation := result.system.correlation)
    ):
        return []
    rows = [
        [name, number(share, ".1%"), *(number(rho, ".2f") for rho in correlation[name].values())]
        for name, share in shares.items()
    ]
    text = f"Ditlevsen's bounds, by FORM's planes: {span(result.system.bounds, chance)}."
    return [
        Section(
            "The series system",
            [text],
            [
                sheet(
                    ["mode", "share", *shares],
                    rows,
                    "Each mode's share of pf, and the correlation between modes.",
                )
            ],
            brief=True,
        )
    ]


def _beside_formulas(result: RunResult, units: Units) -> list[Section]:
    fe = {
        name: state.capacity
        for name, state in result.limit_states.items()
        if state.prepared and state.prepared.fe and state.capacity
    }
    if not fe:
        return []
    entries = catalogue(result.study)
    bars = fe | {
        name: entry.pressure
        for name, entry in entries.items()
        if "buckling" not in entry.mode and name not in fe
    }
    rows = [
        [
            name,
            entry.mode,
            units.cell(entry.pressure, PRESSURE),
            "no" if entry.out_of_range else "yes",
            entry.source,
        ]
        for name, entry in entries.items()
    ]
    scaled = {
        name: pressure * units.scale(PRESSURE)
        for name, pressure in sorted(bars.items(), key=lambda item: item[1])
    }
    plots = [
        bar_plot(
            "formulas",
            "Collapse pressures at the mean values, with FE in orange.",
            scaled,
            units.head("pressure", PRESSURE),
            [name in fe for name in scaled],
        )
    ]
    plots += waves_plot(result.buckling.by_waves, units) if result.buckling else []
    text = (
        "At the mean values, with no model factor. "
        "`hullrel check` sets each formula beside an FE run of its own mode."
    )
    return [
        Section(
            "FE beside the formulas",
            [text],
            [
                sheet(
                    ["model", "mode", units.head("pressure", PRESSURE), "in range", "source"], rows
                )
            ],
            plots,
        )
    ]


def _design_point(state: LimitStateResult, place: int, units: Units) -> list[Section]:
    found = next(
        (
            estimate
            for estimate in (state.methods.get("form"), *state.methods.values())
            if estimate and estimate.alpha
        ),
        None,
    )
    if found is None:
        return []
    assert found.alpha and found.design_point and found.partial_factors
    alphas = dict(sorted(found.alpha.items(), key=lambda item: -abs(item[1])))
    rows = [
        [
            units.head(name, dimension_of(name)),
            number(alpha, ".3f"),
            units.cell(found.design_point[name], dimension_of(name)),
            number(found.partial_factors[name], ".3f"),
        ]
        for name, alpha in alphas.items()
    ]
    plot = bar_plot(
        f"state{place}-alphas",
        "A positive alpha adds safety. Its square is the variable's share of the risk.",
        {short(name): alphas[name] for name in list(alphas)[:14]},
        "alpha",
    )
    source = (
        [f"Source: {state.prepared.capacity.source}."]
        if state.prepared and state.prepared.capacity
        else []
    )
    table = sheet(
        ["variable", "alpha", "design point", "partial factor"],
        rows,
        "The likeliest failure. A partial factor is its value over the mean.",
    )
    return [Section(f"{state.name}: what matters", source, [table], [plot])]


def _surrogate(state: LimitStateResult, place: int, units: Units) -> list[Section]:
    if not (state.prepared and (facts := state.to_dict()["surrogate"])):
        return []
    fe, text = state.prepared.fe, f"{facts['fe_runs']} runs, {facts['new_fe_runs']} of them new."
    if check := facts["check"]:
        predicted, solved = (
            units.text(value, PRESSURE) if fe else number(value) for value in check.values()
        )
        text += f" The surrogate predicted {predicted}, and a check run gave {solved}."
    if fe and fe.error is not None and math.isfinite(fe.error):
        text += f" The discretisation error is about {fe.error:.1%}."
    failed = [
        [
            ", ".join(f"{short(name)} = {number(value)}" for name, value in run["inputs"].items()),
            str(run.get("reason", "")),
        ]
        for run in facts["failed_runs"]
    ]
    plots = (
        surrogate_plots(f"state{place}", state.learned, units, logarithmic=bool(fe))
        if state.learned
        else []
    )
    plots += (
        outcome_plots(
            fe.mean.outcome,
            units,
            f"state{place}",
            scaled=fe.mean.outcome.ended_by not in (None, "bifurcation"),
        )
        if fe
        else []
    )
    sheets = [sheet(["failed run, in mm and MPa", "why"], failed)] * bool(failed)
    return [
        Section(
            f"{state.name}: the runs behind it",
            [text + " None failed." * (not failed)],
            sheets,
            plots,
            brief=True,
        )
    ]


def run_page(result: RunResult, units: Units) -> Page:
    states = list(enumerate(result.limit_states.values(), start=1))
    own = {
        f"{state.name}: {name}": value
        for _, state in states
        if state.prepared and state.prepared.capacity
        for name, value in state.prepared.capacity.own.items()
    }
    sections = [
        _methods(result, units),
        *_ratings(result, units),
        *_system(result),
        *hull_section(result.study, units, result.largest_stress),
        *_beside_formulas(result, units),
        *(
            section
            for place, state in states
            for section in _surrogate(state, place, units) + _design_point(state, place, units)
        ),
        inputs_section(result.study, units, own),
    ]
    curves = [
        {"limit_state": state.name} | dict(zip(vars(state.curve), row, strict=True))
        for _, state in states
        if state.curve
        for row in zip(*vars(state.curve).values(), strict=True)
    ]
    return Page(
        result.study.title,
        "Reliability",
        _answer(result, units),
        sections,
        {"beta-by-depth.csv": curves} if curves else {},
    )
