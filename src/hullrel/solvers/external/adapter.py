"""The part of an adapter that every deck-driven solver shares."""

import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from hullrel.errors import AnalysisError, InputError
from hullrel.files import write_text
from hullrel.solvers.external.decks import Deck, decks
from hullrel.solvers.external.process import run_program
from hullrel.solvers.external.reading import (
    Increment,
    buckling_outcome,
    collapse_outcome,
    static_outcome,
)
from hullrel.solvers.protocol import Case, Outcome

# Of a failed run: the files that are kept, and the most characters from the end of each.
_KEPT = (".inp", ".log", ".sta", ".msg")
_MOST_KEPT = 20_000_000


class StallError(AnalysisError):
    pass


class DeckSolver(ABC):
    """A solver of this kind is a template, a command, and a reader of its output."""

    name: ClassVar[str]
    template: ClassVar[str]
    # The template's settings for the first try at a collapse, and for each try after a stall.
    attempts: ClassVar[Sequence[dict[str, Any]]] = ({},)

    @abstractmethod
    def command(self, job: str) -> list[str]: ...

    @abstractmethod
    def increments(self, deck: Deck, folder: Path) -> list[Increment]: ...

    @abstractmethod
    def peak(self, deck: Deck, increments: list[Increment]) -> int | None:
        """The increment at collapse, or None if the run stopped short of it."""

    @abstractmethod
    def caveats(self, case: Case, outcome: Outcome) -> list[str]: ...

    def write_decks(self, case: Case, folder: Path) -> list[Path]:
        return [
            write_text(folder / f"{deck.name}.inp", deck.text(self.template, **self.attempts[0]))
            for deck in decks(case)
        ]

    def read_results(self, case: Case, folder: Path) -> Outcome:
        """Of decks that were written earlier and run by hand. They must be this very case's."""
        jobs = decks(case)
        for deck in jobs:
            written = folder / f"{deck.name}.inp"
            if not written.is_file() or not written.with_suffix(".dat").is_file():
                raise InputError(
                    f"{written}: the deck or its .dat file is missing; "
                    "run every deck, and keep its output beside it"
                )
            if (
                written.read_text(errors="replace").split("*STEP")[0].split()
                != deck.text(self.template, **self.attempts[0]).split("*STEP")[0].split()
            ):
                raise InputError(
                    f"{written}: its model is not that of this study and analysis; "
                    "write the decks again"
                )
        return self._outcome(jobs, folder)

    def _outcome(self, jobs: list[Deck], folder: Path) -> Outcome:
        deck, results = jobs[0], [(job, self.increments(job, folder)) for job in jobs]
        increments = results[0][1]
        if deck.case.analysis != "collapse":
            outcome: Outcome | None = (
                buckling_outcome(results)
                if deck.case.analysis == "buckling"
                else static_outcome(deck, increments)
            )
        elif not increments:
            raise AnalysisError("the solver completed no increment")
        else:
            outcome = collapse_outcome(deck, increments, self.peak(deck, increments))
        if outcome is None:
            raise StallError(
                f"the load path stopped at {increments[-1].factor * deck.load:.4g} MPa "
                "without reaching a peak; that is no capacity"
            )
        outcome.warnings.extend(self.caveats(deck.case, outcome))
        return outcome

    def _run(
        self, jobs: list[Deck], folder: Path, settings: dict[str, Any], deadline: float
    ) -> Outcome:
        for stale in folder.iterdir():
            if stale.is_file():
                stale.unlink()
        for deck in jobs:
            (folder / f"{deck.name}.inp").write_text(deck.text(self.template, **settings))
            status = run_program(
                self.command(deck.name),
                folder,
                folder / f"{deck.name}.log",
                deadline - time.monotonic(),
            )
            if status < 0:
                raise AnalysisError(f"the solver was killed by signal {-status}")
        return self._outcome(jobs, folder)

    def solve(self, case: Case) -> Outcome:
        jobs, deadline = decks(case), time.monotonic() + case.time_limit
        with tempfile.TemporaryDirectory(prefix="hullrel-") as scratch:
            folder, reason = Path(scratch), ""
            for settings in self.attempts:
                try:
                    return self._run(jobs, folder, settings, deadline)
                except AnalysisError as error:
                    reason = str(error)
                    if not isinstance(error, StallError):
                        break
            kept = {
                file.name: file.read_text(errors="replace")[-_MOST_KEPT:]
                for file in folder.iterdir()
                if file.suffix in _KEPT
            }
            return Outcome(reason=reason, files=kept)


def output_of(deck: Deck, folder: Path, suffix: str) -> str:
    file = folder / (deck.name + suffix)
    return file.read_text(errors="replace") if file.is_file() else ""
