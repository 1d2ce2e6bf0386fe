"""A pool of Dask workers, on a running scheduler or on a batch queue."""

import logging
import math
import time
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from hullrel.errors import InputError
from hullrel.orchestrator.runs.batch import NO_DASK, BatchQueue
from hullrel.orchestrator.runs.pools import TEND_SECONDS
from hullrel.orchestrator.runs.requests import Request, mesher_version
from hullrel.orchestrator.runs.worker import execute
from hullrel.solvers import Outcome

_CONNECT_SECONDS = 10
# Workers come and go, so the scheduler is asked for them again after this many seconds.
_COUNT_SECONDS = 5
# Cases are sent for at least so many workers, so that the first to connect find work.
_LEAST_WORKERS = 4
_checked_versions: dict[str, str] = {}


class _Packed:
    """Dask takes dataclasses apart to look for futures in them. It leaves a plain object alone."""

    def __init__(self, request: Request) -> None:
        self.solver = request.solver
        self.case = request.case
        self.version = request.version
        self.mesher = mesher_version(request.solver)


def _execute_packed(packed: _Packed) -> Outcome:
    """A run is stored under the coordinator's versions, so a worker must have the same."""
    solver = packed.solver
    if _checked_versions.get(solver.name) != packed.version:
        _checked_versions[solver.name] = str(solver.version())
    for program, here, there in (
        (solver.name, _checked_versions[solver.name], packed.version),
        ("gmsh", mesher_version(solver), packed.mesher),
    ):
        if here != there:
            raise InputError(
                f'--scheduler: a worker has {program} "{here}", and this machine "{there}"; '
                "install the same on both"
            )
    return execute(solver, packed.case)


def _worker_names(dask_scheduler: Any) -> list[str]:
    return [str(worker.name) for worker in dask_scheduler.workers.values()]


class DaskPool:
    """Cases and outcomes travel over the network, so workers need no shared disk."""

    def __init__(self, scheduler: str) -> None:
        """`scheduler` is an address, or the path of a .toml file that describes a queue."""
        try:
            from distributed import Client
        except ImportError:
            raise InputError(NO_DASK) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._queue = BatchQueue(Path(scheduler)) if scheduler.endswith(".toml") else None
        target = self._queue.cluster if self._queue else scheduler
        try:
            self._client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler: no Dask scheduler answers at {scheduler} ({error}); "
                "check the address"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._threads = 0
        self._counted_at = -math.inf
        self._tended_at = -math.inf

    def _connected(self) -> int:
        if time.monotonic() > self._counted_at + _COUNT_SECONDS:
            self._threads = sum(self._client.nthreads().values())
            self._counted_at = time.monotonic()
        return self._threads

    @property
    def workers(self) -> int:
        return max(self._connected(), _LEAST_WORKERS)

    def submit(self, request: Request) -> Future[Outcome]:
        future = self._executor.submit(_execute_packed, _Packed(request))
        future.add_done_callback(self._note)
        return future

    def _note(self, future: Future[Outcome]) -> None:
        if self._queue and not future.cancelled() and not future.exception():
            self._queue.note_finished_run()

    def tend(self) -> bool:
        if self._queue and time.monotonic() > self._tended_at + TEND_SECONDS:
            self._queue.tend(self._client.run_on_scheduler(_worker_names))
            self._tended_at = time.monotonic()
        return self._connected() > 0

    def is_crash(self, error: BaseException) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def close(self, *, idle: bool) -> None:
        try:
            self._executor.shutdown(wait=False)
            self._client.close()
        finally:
            if self._queue:
                self._queue.close()
