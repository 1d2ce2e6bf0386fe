"""Getting outcomes: from the store, or else from workers, storing each as it finishes."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from hullrel.errors import AnalysisError, InputError
from hullrel.files import writable_folder, write_text
from hullrel.orchestrator.runs.pools import DaskPool, LocalPool, Pool, cores
from hullrel.orchestrator.runs.progress import Progress
from hullrel.orchestrator.runs.requests import Request, Run, digest, plain  # noqa: F401
from hullrel.orchestrator.runs.store import Store
from hullrel.solvers import Outcome

# Each worker has one case in hand and one waiting, so that it is never idle.
_CASES_PER_WORKER = 2


@dataclass
class Runner:
    """Store and workers are opened on first use, so that a study of formulas needs neither."""

    out: Path
    jobs: int | None = None
    scheduler: str | None = None
    retry_failed: bool = False
    progress: Progress = field(default_factory=Progress)
    _retried: set[str] = field(default_factory=set)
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

    def stored(self, request: Request) -> Outcome | None:
        if request.again:
            return None
        outcome = self.store.get(request.key)
        retry = (
            outcome and not outcome.ok and self.retry_failed and request.key not in self._retried
        )
        return None if retry else outcome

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
        if not outcome.ok:
            self._retried.add(request.key)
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

    def _harvest(self) -> Iterator[tuple[Request, Outcome]]:
        """Wait for at least one run.

        A dying worker takes its neighbours with it, so each of those is run again alone.
        """
        done = wait(self._pending, return_when=FIRST_COMPLETED).done
        if any(self._outcome(future) is None for future in done):
            done = wait(self._pending).done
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
            self._pending[future := self.pool.submit(request.solver, request.case)] = request
            outcome = self._outcome(future) or Outcome(
                reason="the solver's process died, or hung past the time limit"
            )
            finished.append((request, self._keep(request, outcome)))
            del self._pending[future]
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
                    self._pending[self.pool.submit(request.solver, request.case)] = request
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

    def run(self, requests: Sequence[Request], label: str) -> list[Run]:
        """The runs in the order of the requests. `label` names them in the progress bar."""
        found = dict(self.stream(enumerate(requests), label, len(requests)))
        return [found[index] for index in range(len(requests))]
