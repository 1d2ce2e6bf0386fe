"""Abaqus/Standard, with Riks' arc length. Written from the manuals; it has met no real Abaqus."""

import re
from pathlib import Path

import numpy as np

from hullrel.solvers.external.adapter import DeckSolver, output_of
from hullrel.solvers.external.decks import Deck
from hullrel.solvers.external.process import find_program
from hullrel.solvers.external.reading import Increment, real
from hullrel.solvers.protocol import Case, Outcome

UNPROVEN = (
    "the Abaqus adapter has not met a real Abaqus: it is tested against a stand-in only, "
    "so confirm this result in the job's own output"
)
_TABLE = "THE FOLLOWING TABLE IS PRINTED FOR NODES"


def _tables(text: str) -> list[str]:
    """The rows of each printed table, without the summary below it."""
    return [
        re.split(r"MAXIMUM|INCREMENT|E I G E N|THE ANALYSIS", table)[0]
        for table in text.split(_TABLE)[1:]
    ]


class Abaqus(DeckSolver):
    name = "abaqus"
    template = "abaqus.inp"
    attempts = ({"largest": 0.05, "increments": 150}, {"largest": 0.01, "increments": 1000})

    def _program(self) -> str:
        return find_program(
            "HULLREL_ABAQUS",
            ["abaqus"],
            "install Abaqus/Standard (`hullrel solve --decks` needs none)",
        )

    def version(self) -> str:
        """Asking Abaqus takes seconds, so the launcher stands for the release."""
        return f"{Path(self._program()).resolve().name}, decks 1"

    def command(self, job: str) -> list[str]:
        return [self._program(), f"job={job}", f"input={job}.inp", "cpus=1", "interactive"]

    def increments(self, deck: Deck, folder: Path) -> list[Increment]:
        printed = output_of(deck, folder, ".dat")
        tables = _tables(printed)
        if deck.case.analysis == "static":
            factors = [1.0] * len(tables)
        elif deck.case.analysis == "buckling":
            listing = printed.partition("MODE NO")[2].partition(_TABLE)[0]
            factors = [
                real(value)
                for value in re.findall(r"^ +\d+ +([-+.\d][-+.\dE]*) *$", listing, re.MULTILINE)
            ]
            tables = tables or [""] * len(factors)
        else:
            pattern = r"CURRENT LOAD PROPORTIONALITY FACTOR +(\S+)"
            factors = [
                real(value)
                for value in re.findall(pattern, printed)
                or re.findall(pattern, output_of(deck, folder, ".msg"))
            ]
        return [Increment.parse(deck, *pair) for pair in zip(factors, tables, strict=False)]

    def peak(self, deck: Deck, increments: list[Increment]) -> int | None:
        """The first maximum, if the path went on from it. Riks' method may also turn back."""
        factors = np.array([step.factor for step in increments])
        falls = np.flatnonzero(factors < 0.999 * np.maximum.accumulate(factors))
        if not falls.size or not (top := int(factors[: falls[0]].argmax())):
            return None
        before, at, after = (increments[index].displacement for index in (top - 1, top, falls[0]))
        onward = np.vdot(after - at, at - before) > -0.5 * np.linalg.norm(
            after - at
        ) * np.linalg.norm(at - before)
        return top if onward else None

    def caveats(self, case: Case, outcome: Outcome) -> list[str]:
        return [UNPROVEN]
