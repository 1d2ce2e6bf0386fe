"""Getting outcomes: from the store, or else from workers, storing each as it finishes."""

import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from hullrel.errors import AnalysisError, HullrelError, InputError
from hullrel.files import writable_folder, write_text
from hullrel.orchestrator.runs.cluster import DaskPool
from hullrel.orchestrator.runs.failures import DIED, had_less_time, is_circumstance
from hullrel.orchestrator.runs.pools import TEND_SECONDS, LocalPool, Pool, cores
from hullrel.orchestrator.runs.progress import Progress
from hullrel.orchestrator.runs.requests import Request, Run
from hullrel.orchestrator.runs.store import Store
from hullrel.orchestrator.runs.worker import GRACE
from hullrel.solvers import Outcome
from hullrel.solvers.protocol import out_of_time

# Each worker has one case in hand and one waiting, so that it is never idle.
_CASES_PER_WORKER = 2


class OutOfRunsError(HullrelError):
    """The next batch would pass the cap on new runs. It is no failure of an analysis."""


@dataclass
class Runner:
    """Store and workers are opened on first use, so that a study of formulas needs neither."""

    out: Path
    jobs: int | None = None
    scheduler: str | None = None
    retry_failed: bool = False
    progress: Progress = field(default_factory=Progress)
    # How many runs it has solved, and not found in the store.
    solved: int = 0
    # The keys of the runs that failed in this command, which is not to try them twice.
    _failed: set[str] = field(default_factory=set)
    _runs_left: int | None = None
    _counts: list[dict[str, bool]] = field(default_factory=list)
    _pending: dict[Future[Outcome], Request] = field(default_factory=dict)

    def __enter__(self) -> Self:
        writable_folder(self.out)
        return self

    def __exit__(self, *_: object) -> None:
        """Even after an interruption, keep what has finished."""
        try:
            for future, request in self._pending.items():
                if future.done() and not future.cancelled() and not future.exception():
                    self._keep(request, future.result())
        finally:
            if "pool" in vars(self):
                self.pool.close(idle=not self._pending)
            if "store" in vars(self):
                self.store.close()

    @cached_property
    def store(self) -> Store:
        return Store(self.out)

    @cached_property
    def pool(self) -> Pool:
        return DaskPool(self.scheduler) if self.scheduler else LocalPool(self.jobs)

    @property
    def workers(self) -> int:
        """Without starting any."""
        return self.jobs or cores()

    @contextmanager
    def counting(self) -> Iterator[dict[str, bool]]:
        """The key of each run that is used meanwhile, and whether it had to be solved then."""
        self._counts.append(used := dict[str, bool]())
        try:
            yield used
        finally:
            self._counts.pop()

    @contextmanager
    def capped(self, most: int) -> Iterator[None]:
        """Meanwhile `run` raises OutOfRunsError, rather than solve more than so many new runs."""
        self._runs_left = most
        try:
            yield
        finally:
            self._runs_left = None

    def stored(self, request: Request) -> Outcome | None:
        """None if the store has no such run, or only a failure that is worth another try."""
        outcome = None if request.again else self.store.get(request.key)
        if outcome is None or outcome.ok:
            return outcome
        if had_less_time(outcome, request.case.time_limit):
            return None
        if request.key not in self._failed and (self.retry_failed or is_circumstance(outcome)):
            return None
        return outcome

    def _keep(self, request: Request, outcome: Outcome) -> Outcome:
        if outcome.files:
            folder = Path("failed", request.key[:12])
            for name, text in outcome.files.items():
                write_text(self.out / folder / Path(name).name, text)
            outcome = replace(
                outcome,
                reason=f"{outcome.reason} (its deck and log are in {folder}, in the output folder)",
                files={},
            )
        self.store.put(request.key, request.family, request.inputs, request.definition, outcome)
        self.solved += 1
        if not outcome.ok:
            self._failed.add(request.key)
        return outcome

    def _outcome(self, future: Future[Outcome]) -> Outcome | None:
        """None if the worker died."""
        try:
            return future.result()
        except InputError as error:
            raise InputError(str(error)) from None
        except Exception as error:
            if self.pool.is_crash(error):
                return None
            raise AnalysisError(
                f"the workers were lost ({type(error).__name__}: {error}); "
                "run again to go on from the stored runs"
            ) from None

    def _wait(self, futures: Collection[Future[Outcome]], until: str) -> set[Future[Outcome]]:
        """The futures that are done. The pool is tended meanwhile, so that no wait is for ever."""
        while True:
            if not self.pool.tend():
                self.progress.waiting()
            done, left = wait(futures, TEND_SECONDS, until)
            if not left or (done and until == FIRST_COMPLETED):
                return done

    def _alone(self, request: Request) -> Outcome:
        """Solve again, with no neighbour, a case whose worker died."""
        began = time.monotonic()
        future = self.pool.submit(request)
        self._pending[future] = request
        self._wait([future], ALL_COMPLETED)
        outcome = self._outcome(future)
        del self._pending[future]
        if outcome:
            return outcome
        # A worker that hangs ends itself. On a cluster, the time may have gone on queueing.
        seconds, limit = time.monotonic() - began, request.case.time_limit
        hung = seconds > limit + GRACE and not self.scheduler
        return Outcome(reason=out_of_time(limit) if hung else DIED, seconds=seconds)

    def _harvest(self) -> Iterator[tuple[Request, Outcome]]:
        """Wait for at least one run.

        A dying worker takes its neighbours with it, so each of those is run again alone.
        """
        done = self._wait(self._pending, FIRST_COMPLETED)
        if any(self._outcome(future) is None for future in done):
            done = self._wait(self._pending, ALL_COMPLETED)
        finished = []
        suspects = []
        for future in done:
            request = self._pending[future]
            if (outcome := self._outcome(future)) is None:
                suspects.append(request)
            else:
                finished.append((request, self._keep(request, outcome)))
            del self._pending[future]
        for request in suspects:
            finished.append((request, self._keep(request, self._alone(request))))
        yield from finished

    def stream(
        self, requests: Iterable[tuple[int, Request]], label: str, total: int
    ) -> Iterator[tuple[int, Run]]:
        """Numbered runs as they finish. Only a few requests are held at a time."""
        waiting: dict[str, list[tuple[int, Request]]] = {}

        def runs() -> Iterator[tuple[int, Run]]:
            for index, request in requests:
                if request.key in waiting:
                    waiting[request.key].append((index, request))
                elif outcome := self.stored(request):
                    yield index, Run(request, outcome, False)
                else:
                    waiting[request.key] = [(index, request)]
                    self._pending[self.pool.submit(request)] = request
                # Finished runs are stored before any more time goes on making requests.
                while self._pending and (
                    len(self._pending) >= _CASES_PER_WORKER * self.pool.workers
                    or any(future.done() for future in self._pending)
                ):
                    yield from collected()
            while self._pending:
                yield from collected()

        def collected() -> Iterator[tuple[int, Run]]:
            for finished, outcome in self._harvest():
                yield from (
                    (index, Run(request, outcome, True))
                    for index, request in waiting.pop(finished.key)
                )

        self.progress.batch(label, total)
        for index, run in runs():
            for used in self._counts:
                used[run.request.key] = used.get(run.request.key) or run.new
            self.progress.finished(new=run.new)
            yield index, run

    def _spend(self, requests: Sequence[Request]) -> None:
        assert self._runs_left is not None
        unsolved = {request.key for request in requests if not self.stored(request)}
        if len(unsolved) > self._runs_left:
            raise OutOfRunsError("the cap on FE runs was reached")
        self._runs_left -= len(unsolved)

    def run(self, requests: Sequence[Request], label: str) -> list[Run]:
        """The runs in the order of the requests. `label` names them in the progress bar."""
        if self._runs_left is not None:
            self._spend(requests)
        found = dict(self.stream(enumerate(requests), label, len(requests)))
        return [found[index] for index in range(len(requests))]
