"""Keeping Dask workers going on a SLURM or PBS queue.

dask-jobqueue writes the job script. It would neither report a job that is refused nor replace one
that ends, so jobs are submitted and followed here.
"""

import contextlib
import re
import shlex
import shutil
import subprocess
import tempfile
import time
import tomllib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from hullrel.errors import InputError
from hullrel.inputs import limits
from hullrel.inputs.encodings import decode, read_bytes
from hullrel.orchestrator.runs.worker import ONE_THREAD

NO_DASK = (
    '--scheduler: Dask is not installed; in the project\'s folder run: pip install ".[cluster]"'
)
# What dask-jobqueue calls the workers in the script that it shows.
_PLACEHOLDER = "dummy-name"
# Each job may end this often while no run finishes.
_FRUITLESS_ENDS = 3
# Seconds: for a command of the queue, and between questions to it, which grow ever rarer.
_COMMAND_LIMIT = 120
_FIRST_PAUSE = 1.0
_LONGEST_PAUSE = 60.0
# Seconds after which a job counts as ended if the queue does not say: once it has lost its
# workers, and while it has never had any.
_SILENCE_AFTER_WORK = 15
_SILENCE_BEFORE_WORK = 900
# SLURM keeps such a job pending for ever.
_NEVER_STARTS = re.compile(
    r"Partition(Time|Node)Limit|PartitionConfig|BadConstraints|Invalid(Account|QOS)"
    r"|DependencyNeverSatisfied|(QOS|Assoc)Max\w*PerJob\w*"
)

State = Literal["listed", "ended", "unknown"]


def _call(*command: str) -> tuple[bool, str]:
    """Whether the command succeeded, and its output, or else its complaint."""
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_COMMAND_LIMIT,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    if done.returncode:
        return False, " ".join((done.stderr or done.stdout).split())
    return True, done.stdout.strip()


def _slurm_state(number: str) -> State:
    answered, text = _call("squeue", "-h", "-j", number, "-o", "%T %r")
    if not answered:
        return "ended" if "invalid job id" in text.lower() else "unknown"
    if obstacle := _NEVER_STARTS.search(text):
        raise InputError(f"SLURM will never start job {number} ({obstacle[0]})")
    over = ("COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY")
    return "ended" if not text or text.startswith(over) else "listed"


def _pbs_state(number: str) -> State:
    answered, text = _call("qstat", "-f", number)
    if not answered:
        return "ended" if re.search("unknown job|has finished", text.lower()) else "unknown"
    return "ended" if not text or re.search(r"job_state = [CF]", text) else "listed"


# Each system's class in dask-jobqueue, and how to ask it about a job.
_SYSTEMS: dict[str, tuple[str, Callable[[str], State]]] = {
    "slurm": ("SLURMCluster", _slurm_state),
    "pbs": ("PBSCluster", _pbs_state),
}


@dataclass
class _BatchJob:
    number: str
    # Its workers have this name, or this name and a dash and a number.
    name: str
    # When it was last known to be alive, and when the queue is next asked about it.
    alive_at: float
    ask_at: float
    pause: float = _FIRST_PAUSE
    has_worked: bool = False


class BatchQueue:
    """The queue that a file describes, with its scheduler. `tend` submits the jobs."""

    def __init__(self, path: Path) -> None:
        try:
            import dask_jobqueue
        except ImportError:
            raise InputError(NO_DASK) from None
        self._path = path
        try:
            settings = tomllib.loads(decode(read_bytes(path, limits.STUDY_BYTES), path))
            kind, self._state_of = self._system(settings)
            self.wanted = self._job_count(settings)
            self.cluster = getattr(dask_jobqueue, kind)(**_with_defaults(settings))
        except InputError:
            raise
        except (TypeError, ValueError, RuntimeError) as error:
            raise InputError(
                f"{path}: {error}; its keys are the arguments of dask-jobqueue's clusters"
            ) from None
        usual = self.cluster.job_cls
        self._submit_command = shlex.split(settings.get("submit_command") or usual.submit_command)
        self._cancel_command = shlex.split(settings.get("cancel_command") or usual.cancel_command)
        self._jobs: list[_BatchJob] = []
        self._submitted = 0
        self._submit_at = 0.0
        self._fruitless_ends = 0

    def _system(self, settings: dict[str, Any]) -> tuple[str, Callable[[str], State]]:
        system = settings.pop("system", None)
        if settings.pop("format", 1) != 1 or system not in _SYSTEMS:
            raise InputError(
                f"{self._path}: system: the queue is not known; "
                'give format = 1, and system = "slurm" or "pbs"'
            )
        return _SYSTEMS[system]

    def _job_count(self, settings: dict[str, Any]) -> int:
        if (count := int(settings.pop("jobs", 1))) < 1:
            raise InputError(f"{self._path}: jobs: no job would be submitted; give 1 or more")
        return count

    def _submit(self) -> str | None:
        """Submit one job. Returns the queue's complaint, if it refuses."""
        if not shutil.which(program := self._submit_command[0]):
            raise InputError(
                f"{self._path}: system: `{program}` is not on the PATH; "
                "run this on the cluster's login node"
            )
        self._submitted += 1
        name = f"hullrel{self._submitted}"
        with tempfile.TemporaryDirectory(prefix="hullrel-") as scratch:
            script = Path(scratch, "job.sh")
            text = self.cluster.job_script().replace(_PLACEHOLDER, name)
            script.write_text(text, encoding="utf-8", newline="\n")
            accepted, answer = _call(*self._submit_command, str(script))
        number = re.search(self.cluster.job_cls.job_id_regexp, answer)
        if not accepted or not number:
            return answer or f"`{program}` gave no job number"
        now = time.monotonic()
        self._jobs.append(_BatchJob(number["job_id"], name, now, now + _FIRST_PAUSE))
        return None

    def _fill(self) -> None:
        """A refusal stops the command only if no job is left, as queues limit a user's jobs."""
        if self._jobs and time.monotonic() < self._submit_at:
            return
        while len(self._jobs) < self.wanted:
            complaint = self._submit()
            if complaint and self._jobs:
                self._submit_at = time.monotonic() + _LONGEST_PAUSE
                return
            if complaint:
                raise self._refusal(f"the queue refused the job ({complaint})")

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self._path}: {cause}; check its queue, account, cores, memory and walltime. "
            "Finished runs are stored"
        )

    def _has_ended(self, job: _BatchJob, workers: Collection[str]) -> bool:
        now = time.monotonic()
        if any(name.partition("-")[0] == job.name for name in workers):
            job.has_worked = True
            job.alive_at = job.ask_at = now
            job.pause = _FIRST_PAUSE
            return False
        if now < job.ask_at:
            return False
        job.ask_at = now + job.pause
        job.pause = min(2 * job.pause, _LONGEST_PAUSE)
        try:
            state = self._state_of(job.number)
        except InputError as error:
            raise self._refusal(str(error)) from None
        if state == "listed":
            job.alive_at = now
        patience = _SILENCE_AFTER_WORK if job.has_worked else _SILENCE_BEFORE_WORK
        return state == "ended" or now > job.alive_at + patience

    def _give_up(self, last: _BatchJob) -> InputError:
        cause = (
            "before a run could finish; raise `walltime` or `memory`"
            if last.has_worked
            else "before a worker connected; check that the nodes have hullrel, "
            "and can reach this machine"
        )
        return InputError(
            f"{self._path}: {self._fruitless_ends} batch jobs ended {cause}. "
            f"The output of job {last.number} says more. Finished runs are stored"
        )

    def note_finished_run(self) -> None:
        self._fruitless_ends = 0

    def tend(self, workers: Collection[str]) -> None:
        """Given the names of the connected workers: replace ended jobs, or stop with the cause."""
        for job in [job for job in self._jobs if self._has_ended(job, workers)]:
            self._jobs.remove(job)
            _call(*self._cancel_command, job.number)  # It may only have fallen silent.
            self._fruitless_ends += 1
            if self._fruitless_ends >= _FRUITLESS_ENDS * self.wanted:
                raise self._give_up(job)
        self._fill()

    def close(self) -> None:
        for job in self._jobs:
            _call(*self._cancel_command, job.number)
        self._jobs.clear()
        with contextlib.suppress(OSError):
            self.cluster.close()


def _with_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    cores = settings.get("cores", 1)
    one_thread = [f"export {name}=1" for name in ONE_THREAD]
    no_dashboard = {"dashboard": False, "dashboard_address": None}
    return settings | {
        "cores": cores,
        # gmsh is not thread-safe, so each core gets a process of its own.
        "processes": cores,
        "job_script_prologue": [*settings.get("job_script_prologue", []), *one_thread],
        "scheduler_options": no_dashboard | settings.get("scheduler_options", {}),
    }
