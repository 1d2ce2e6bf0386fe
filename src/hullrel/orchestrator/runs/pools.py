"""Where cases run: worker processes on this machine, or a Dask cluster. Both give futures."""

import logging
import math
import os
import shutil
import time
import tomllib
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Protocol

from hullrel.errors import InputError
from hullrel.inputs import limits
from hullrel.inputs.text import decode, read_bytes
from hullrel.orchestrator.runs.worker import ONE_THREAD, execute, follow
from hullrel.solvers import Case, Outcome, Solver

_QUEUES = {"slurm": "SLURMCluster", "pbs": "PBSCluster"}


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    def submit(self, solver: Solver, case: Case) -> Future[Outcome]: ...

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

    def submit(self, solver: Solver, case: Case) -> Future[Outcome]:
        from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

        if self._executor is not None:
            try:
                return self._executor.submit(execute, solver, case)
            except BrokenProcessPool:
                self.close(idle=False)
        self._executor = ProcessPoolExecutor(
            self.workers,
            initializer=follow,
            initargs=(os.getpid(),),
            env=ONE_THREAD | {"PYTHONFAULTHANDLER": ""},
        )
        return self._executor.submit(execute, solver, case)

    def is_crash(self, error: BaseException) -> bool:
        from joblib.externals.loky import BrokenProcessPool

        return isinstance(error, BrokenProcessPool)

    def close(self, *, idle: bool) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=not idle)
            self._executor = None


def _needs_dask() -> InputError:
    return InputError(
        '--scheduler: Dask is not installed; in the project\'s folder run: pip install ".[cluster]"'
    )


def queue_cluster(path: Path) -> tuple[Any, int]:
    """A dask-jobqueue cluster from a file of its arguments, and how many batch jobs to ask for."""
    try:
        import dask_jobqueue
    except ImportError:
        raise _needs_dask() from None
    try:
        settings = tomllib.loads(decode(read_bytes(path, limits.STUDY_BYTES), path))
        system, jobs = settings.pop("system", None), int(settings.pop("jobs", 1))
        if settings.pop("format", 1) != 1 or system not in _QUEUES:
            raise InputError(
                f"{path}: system: the queue is not known; give format = 1, "
                'and system = "slurm" or "pbs"'
            )
        # gmsh is not thread-safe, so each core gets a process of its own.
        settings["processes"] = settings.setdefault("cores", 1)
        settings["job_script_prologue"] = [
            *settings.get("job_script_prologue", []),
            *(f"export {name}=1" for name in ONE_THREAD),
        ]
        settings["scheduler_options"] = {
            "dashboard": False,
            "dashboard_address": None,
        } | settings.get("scheduler_options", {})
        return getattr(dask_jobqueue, _QUEUES[system])(**settings), jobs
    except InputError:
        raise
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"{path}: {error}; its keys are the arguments of dask-jobqueue's clusters"
        ) from None


class DaskPool:
    """Cases and outcomes travel over the network, so workers need no shared disk."""

    def __init__(self, scheduler: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise _needs_dask() from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._cluster = None
        if scheduler.endswith(".toml"):
            self._cluster, jobs = queue_cluster(Path(scheduler))
            if not shutil.which(submit := self._cluster.job_cls.submit_command):
                self._cluster.close()
                raise InputError(
                    f"{scheduler}: system: `{submit}` is not on the PATH; "
                    "run this on the cluster's login node"
                )
            self._cluster.scale(jobs=jobs)
        try:
            self._client = Client(self._cluster or scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler: no Dask scheduler answers at {scheduler} ({error}); "
                "check the address"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._workers, self._asked = 0, -math.inf

    @property
    def workers(self) -> int:
        """Workers come and go, so the scheduler is asked again every few seconds."""
        if time.monotonic() > self._asked + 5:
            self._workers, self._asked = sum(self._client.nthreads().values()), time.monotonic()
        return max(self._workers, 4)

    def submit(self, solver: Solver, case: Case) -> Future[Outcome]:
        return self._executor.submit(_execute_packed, _Packed(solver, case))

    def is_crash(self, error: BaseException) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def close(self, *, idle: bool) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()
        if self._cluster:
            self._cluster.close()


class _Packed:
    """Dask takes dataclasses apart to look for futures in them. It leaves a plain object alone."""

    def __init__(self, solver: Solver, case: Case) -> None:
        self.solver, self.case = solver, case


def _execute_packed(packed: _Packed) -> Outcome:
    return execute(packed.solver, packed.case)
