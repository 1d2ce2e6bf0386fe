"""Draws beta.png, for the example in docs/beta.md: python docs/pictures/beta.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy import stats

from hullrel.report.figures import BLUE, GREY, RED

CAPACITY = 5.0
LOAD = 3.2
# Of the logarithms of the capacity and of the model factor, whose mean is 1.
DEVIATIONS = np.sqrt(np.log(1 + np.array([0.06, 0.10]) ** 2))
SPREAD = np.linalg.norm(DEVIATIONS)
MEDIAN = CAPACITY * np.exp(-(SPREAD**2) / 2)
BETA = np.log(MEDIAN / LOAD) / SPREAD
ALPHA = DEVIATIONS / SPREAD


def strengths(axes):
    pressure = np.linspace(2.5, 7.3, 400)
    predicted = stats.lognorm(DEVIATIONS[0], scale=CAPACITY * np.exp(-(DEVIATIONS[0] ** 2) / 2))
    axes.plot(pressure, predicted.pdf(pressure), "--", color=GREY)
    axes.plot(pressure, stats.lognorm(SPREAD, scale=MEDIAN).pdf(pressure), color=BLUE)
    axes.axvspan(pressure[0], LOAD, color=RED, alpha=0.15, linewidth=0)
    axes.axvline(LOAD, color=RED)
    axes.text(2.85, 0.7, "collapse", color=RED, ha="center")
    axes.text(LOAD + 0.05, 1.3, "the load", color=RED)
    axes.text(5.3, 1.15, "capacity, as the\nmodel predicts it", color=GREY)
    axes.text(5.75, 0.38, "true strength: capacity\n× model factor", color=BLUE)
    axes.set(xlabel="pressure [MPa]", ylabel="how many hulls", yticks=[])
    axes.set(xlim=pressure[[0, -1]], ylim=(0, 1.45))


def deviations(axes):
    point = -BETA * ALPHA
    x = np.array([-5.0, 3.0])
    edge = (-BETA - ALPHA[0] * x) / ALPHA[1]
    axes.fill_between(x, edge, -7, color=RED, alpha=0.15, linewidth=0)
    axes.plot(x, edge, color=RED)
    axes.plot(*np.random.default_rng(0).standard_normal((2, 500)), ".", color=BLUE, alpha=0.2)
    for radius in (1, 2, 3):
        axes.add_patch(Circle((0, 0), radius, fill=False, color=GREY, linewidth=0.4))
    axes.annotate("", point, (0, 0), arrowprops={"arrowstyle": "-|>", "linewidth": 1.8})
    axes.plot([0, 0, point[0]], [0, point[1], point[1]], ":", color="black")
    axes.plot(*point, "o", color="black")
    axes.text(-1.3, -1.7, f"beta = {BETA:.2f}", ha="right", weight="bold")
    axes.text(0.15, -2.6, f"alpha {ALPHA[1]:.2f} × beta")
    axes.text(-1.0, -3.7, f"alpha {ALPHA[0]:.2f} × beta")
    axes.text(point[0] - 0.2, point[1] - 0.2, "design point", ha="right", va="top")
    axes.text(-4.7, -4.7, "collapse", color=RED)
    axes.set(xlim=x, ylim=(-5, 2), aspect="equal")
    axes.set(xlabel="capacity [standard deviations]", ylabel="model factor [standard deviations]")


figure = Figure(figsize=(10, 4), layout="constrained")
for draw, axes in zip((strengths, deviations), figure.subplots(1, 2), strict=True):
    axes.spines[["top", "right"]].set_visible(False)
    draw(axes)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
