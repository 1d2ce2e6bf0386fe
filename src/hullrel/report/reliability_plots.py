"""Figures of a reliability analysis."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hullrel.inputs.units import DEPTH, PRESSURE
from hullrel.orchestrator.analysis.prepared import Prepared
from hullrel.orchestrator.commands.results import Record
from hullrel.report.figures import BLUE, COLOURS, GREY, RED, lines, values
from hullrel.report.formats import Units
from hullrel.report.page import Plot
from hullrel.surrogates.learning import Learned


def capacity_plot(modes: Mapping[str, Prepared], units: Units) -> Plot:
    def draw(axes: Any) -> None:
        scale = units.scale(PRESSURE)
        for place, (name, mode) in enumerate(modes.items()):
            assert mode.capacity is not None
            vector = mode.problem.vector
            sample = vector.values(np.random.default_rng(0).standard_normal((6000, len(vector))))
            with np.errstate(all="ignore"):
                borne = np.broadcast_to(mode.capacity.borne(sample), 6000)
            axes.stairs(
                *np.histogram(borne[np.isfinite(borne)] * scale, 30, density=True),
                color=COLOURS[place % len(COLOURS)],
                linewidth=1.5,
                label=f" {name}",
            )
        load = mode.study.pressure(sample) * scale
        if np.ndim(load):
            axes.stairs(
                *np.histogram(load, 30, density=True),
                color=GREY,
                fill=True,
                alpha=0.5,
                label=" load",
            )
        else:
            axes.axvline(load, color=GREY, linestyle="--", label=" load")
        axes.set(xlabel=units.head("pressure", PRESSURE), ylabel="probability density", yticks=[])
        axes.legend(loc="upper right")

    return Plot(
        "capacity",
        "Capacity, with its model factor, against the load. "
        "The tails that decide pf are too thin to see.",
        draw,
        margin=0.08,
    )


def depth_plot(
    curves: Mapping[str, Record], depth: float, target: float | None, units: Units
) -> Plot:
    def draw(axes: Any) -> None:
        series = {
            name: (values(curve["depth"], units.scale(DEPTH)), values(curve["beta"]))
            for name, curve in curves.items()
        }
        lines(axes, series, units.head("depth", DEPTH), "beta")
        axes.axvline(depth * units.scale(DEPTH), color=GREY, linestyle="--", linewidth=0.9)
        if target is not None:
            axes.axhline(target, color=RED, linestyle=":", linewidth=0.9)

    return Plot(
        "depth",
        "Beta against depth; the dashed line is the study's. "
        "A surrogate is drawn only where it knows the capacity to 2 %.",
        draw,
    )


def surrogate_plots(name: str, learned: Learned, units: Units, *, logarithmic: bool) -> list[Plot]:
    def convergence(axes: Any) -> None:
        runs, low, middle, high = np.where(np.isfinite(learned.history), learned.history, np.nan).T
        axes.fill_between(runs, low, high, color=BLUE, alpha=0.2, linewidth=0)
        lines(axes, {"beta": (runs, middle)}, "runs", "beta")

    def fit(axes: Any) -> None:
        def shown(response: Any) -> Any:
            return np.exp(response) * units.scale(PRESSURE) if logarithmic else np.asarray(response)

        solved = shown([response for _, response in learned.samples])
        series = {"left out": (solved, shown(learned.surface.left_out()))}
        series |= (
            {"check run": (shown(learned.check[1:]), shown(learned.check[:1]))}
            if learned.check
            else {}
        )
        axes.axline((solved.mean(), solved.mean()), slope=1, color=GREY, linewidth=0.8)
        lines(
            axes,
            series,
            *(
                units.head(label, PRESSURE) if logarithmic else label
                for label in ("solved", "predicted")
            ),
            joined=False,
        )

    return [
        Plot(
            f"{name}-convergence", "Beta as the surrogate learned, with its interval.", convergence
        ),
        Plot(
            f"{name}-fit",
            "Each run as the others predict it, and the check run at the design point.",
            fit,
        ),
    ]
