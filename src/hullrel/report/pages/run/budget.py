"""The budget: what beta would be for each cause of doubt."""

from dataclasses import dataclass
from typing import Any

from hullrel.orchestrator.analysis.budget.cause import LARGE, Cause
from hullrel.orchestrator.commands.run.limit_states import LimitStateResult
from hullrel.report.figures import BLUE, GREY, RED
from hullrel.report.formats import number
from hullrel.report.page import Alert, Plot, Section, sheet
from hullrel.report.pages.run.reading import Reading
from hullrel.report.words import capitalised

_CAUSES = {
    "sampling": "the sampling",
    "surrogate": "the surrogate",
    "discretisation": "the mesh",
    "wave_number": "the wave number",
    "interframe_shape": "the shapes left out",
    "residual_stress": "residual stress",
    "ends": "how the ends are held",
    "model_factor": "the model factor",
}


@dataclass(frozen=True)
class Doubt:
    """One cause in one limit state's budget."""

    state: LimitStateResult
    key: str
    cause: Cause

    @property
    def name(self) -> str:
        return _CAUSES.get(self.key, self.key.replace("_", " "))

    @property
    def change(self) -> float | None:
        """In beta."""
        if self.cause.beta is None or self.state.beta is None:
            return None
        return self.cause.beta - self.state.beta

    @property
    def large(self) -> bool:
        return self.change is not None and self.change < -LARGE


def _of_state(state: LimitStateResult) -> list[Doubt]:
    return [Doubt(state, key, cause) for key, cause in state.budget.items()]


def known_doubts(reading: Reading) -> list[Doubt]:
    """Of every limit state that is shown; the one that leaves the lowest beta first."""
    doubts = [each for state in filter(reading.trusts, reading.states) for each in _of_state(state)]
    known = [doubt for doubt in doubts if doubt.cause.beta is not None]
    return sorted(known, key=lambda doubt: doubt.cause.beta or 0.0)


def _alert(reading: Reading, doubt: Doubt) -> Alert:
    cause = doubt.cause
    text = (
        f"By {reading.model(doubt.state)}, beta would be {cause.beta:.2f} and not "
        f"{doubt.state.beta:.2f}: {cause.note}."
    )
    if cause.line:
        table = "its [[limit_state]]" if doubt.key == "model_factor" else "the study"
        text += f" To take that in, put this in {table}:"
    return Alert(text, cause.line or "", tells=cause.note)


def alerts(reading: Reading) -> list[Alert]:
    return [_alert(reading, doubt) for doubt in known_doubts(reading) if doubt.large]


def _chart(name: str, beta: float, doubts: list[Doubt]) -> Plot:
    def draw(axes: Any) -> None:
        bars = axes.barh(
            range(len(doubts)),
            [doubt.change for doubt in doubts],
            left=beta,
            height=0.6,
            color=[RED if doubt.large else BLUE for doubt in doubts],
            tick_label=[doubt.name for doubt in doubts],
        )
        axes.bar_label(bars, [f"{doubt.cause.beta:.2f}" for doubt in doubts], padding=4)
        axes.axvline(beta, color="black", linewidth=1)
        axes.axvline(beta - LARGE, color=GREY, linestyle=":", linewidth=1)
        axes.use_sticky_edges = False
        axes.margins(x=0.1)
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        axes.set(xlabel="beta")

    caption = (
        f"Each bar runs from the answer, {beta:.2f}, to what beta would be. "
        f"The dotted line is {LARGE:g} lower."
    )
    return Plot(name, caption, draw, wide=True, margin=0.38)


def _section(reading: Reading, state: LimitStateResult, beta: float) -> Section:
    doubts = _of_state(state)
    rows = [
        [
            doubt.name,
            number(doubt.cause.beta, ".2f"),
            number(doubt.change, "+z.2f"),
            capitalised(doubt.cause.note) + ".",
        ]
        for doubt in doubts
    ]
    caption = "Each cause is taken alone, the largest first. Together they may do more."
    table = sheet(["doubt", "beta", "change", "why"], rows, caption)
    known = [doubt for doubt in doubts if doubt.change is not None]
    plots = [_chart(f"{reading.label(state)}-budget", beta, known)] if len(known) > 1 else []
    title = f"What beta could be, by {reading.model(state)}"
    return Section(title, sheets=[table], plots=plots, brief=True)


def budget_sections(reading: Reading) -> list[Section]:
    """Sampling alone makes no section, as the interval on beta has said it."""
    return [
        _section(reading, state, state.beta)
        for state in reading.states
        if reading.trusts(state) and state.beta is not None and set(state.budget) - {"sampling"}
    ]
