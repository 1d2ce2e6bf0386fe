"""Where cases run: what every pool offers, and the pool of worker processes on this machine."""

import os
from concurrent.futures import Future
from typing import Any, Protocol

from hullrel.orchestrator.runs.requests import Request
from hullrel.orchestrator.runs.worker import ONE_THREAD, execute, follow
from hullrel.solvers import Outcome

# While it waits for runs, the coordinator tends its pool this often.
TEND_SECONDS = 0.5


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    def submit(self, request: Request) -> Future[Outcome]: ...

    def tend(self) -> bool:
        """Keep the workers going, and say whether there are any. Raises if none can be had."""
        ...

    def is_crash(self, error: BaseException) -> bool:
        """Whether a future's error means that its worker died, and not that the pool is lost."""
        ...

    def close(self, *, idle: bool) -> None: ...


def cores() -> int:
    from joblib import cpu_count

    return cpu_count(only_physical_cores=False)


class LocalPool:
    """joblib's process pool. Even one job has its own process, so a crash costs one case."""

    def __init__(self, jobs: int | None) -> None:
        self.workers = jobs or cores()
        self._executor: Any = None

    def submit(self, request: Request) -> Future[Outcome]:
        from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

        if self._executor is not None:
            try:
                return self._executor.submit(execute, request.solver, request.case)
            except BrokenProcessPool:
                self.close(idle=False)
        self._executor = ProcessPoolExecutor(
            self.workers,
            initializer=follow,
            initargs=(os.getpid(),),
            env=ONE_THREAD | {"PYTHONFAULTHANDLER": ""},
        )
        return self._executor.submit(execute, request.solver, request.case)

    def tend(self) -> bool:
        return True

    def is_crash(self, error: BaseException) -> bool:
        from joblib.externals.loky import BrokenProcessPool

        return isinstance(error, BrokenProcessPool)

    def close(self, *, idle: bool) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=not idle)
            self._executor = None
