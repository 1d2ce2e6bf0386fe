"""A worker process: one case, on one thread, within its time limit, whatever the solver does."""

import faulthandler
import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import psutil
from threadpoolctl import ThreadpoolController

from hullrel.errors import AnalysisError, InputError
from hullrel.solvers import Case, Outcome, Solver
from hullrel.solvers.external.process import end_children

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)
_GRACE = 10.0
_threads: list[ThreadpoolController] = []


def follow(coordinator: int) -> None:
    """Leave Ctrl-C to the coordinator, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a solver prints must not get into the coordinator's JSON.
    os.dup2(2, 1)

    def watch() -> None:
        try:
            parent = psutil.Process(coordinator)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        finally:
            end_children(psutil.Process())
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _deadline(seconds: float) -> Iterator[None]:
    """An alarm interrupts Python code. If compiled code hangs, the worker ends a little later."""

    def expire(*_: object) -> NoReturn:
        raise AnalysisError(
            f"it ran past the time limit of {seconds:g} s; raise `time_limit` under [analysis]"
        )

    alarm = hasattr(signal, "SIGALRM") and threading.current_thread() is threading.main_thread()
    if alarm:
        signal.signal(signal.SIGALRM, expire)
        signal.setitimer(signal.ITIMER_REAL, seconds + 1)
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(seconds + _GRACE, exit=True, file=nowhere)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
            if alarm:
                signal.setitimer(signal.ITIMER_REAL, 0)


def execute(solver: Solver, case: Case) -> Outcome:
    """Only an InputError gets out, as it would stop every other case too."""
    start = time.perf_counter()
    if not _threads:
        _threads.append(ThreadpoolController())
    try:
        with _deadline(case.time_limit), _threads[0].limit(limits=1):
            outcome = solver.solve(case)
        if outcome.pressure is not None and not 0 < outcome.pressure < math.inf:
            outcome = Outcome(reason=f"the solver returned a pressure of {outcome.pressure}")
    except InputError:
        raise
    except AnalysisError as error:
        outcome = Outcome(reason=str(error))
    except (Exception, SystemExit) as error:
        outcome = Outcome(reason=f"the solver crashed: {type(error).__name__}: {error}")
    return replace(outcome, seconds=time.perf_counter() - start)
