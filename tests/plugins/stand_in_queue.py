"""Stands in for the commands of SLURM and PBS, with the jobs' states in the working folder.

STAND_IN_QUEUE says what it does with a job: it "refuses" it, "holds" it for ever, "drops" it at
once, or runs it here but "ends the first" when that has solved two toy cases.
"""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

command, *arguments = sys.argv[1:]
conduct = os.environ["STAND_IN_QUEUE"]


def submit():
    if conduct == "refuses":
        sys.exit("error: Invalid account")
    number = len(list(Path().glob("job-*"))) + 1
    job = Path(f"job-{number}")
    job.mkdir()
    if conduct != "drops":
        (job / "listed").touch()
    if conduct == "ends the first":
        (job / "script").write_text(Path(arguments[0]).read_text())
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.Popen([sys.executable, __file__, "node", job], **silent)
    print(f"Submitted batch job {number}" if command == "sbatch" else f"{number}.server")


def node():
    job, log = Path(arguments[0]), Path(os.environ["TOY_LOG"])
    worker = subprocess.Popen(["bash", job / "script"], start_new_session=True)
    while (job / "listed").exists() and worker.poll() is None:
        if job.name == "job-1" and log.exists() and len(log.read_text().split()) >= 2:
            break
        time.sleep(0.05)
    with contextlib.suppress(ProcessLookupError):
        os.killpg(worker.pid, signal.SIGKILL)
    (job / "listed").unlink(missing_ok=True)


def show():
    number = next(word for word in arguments if word.isdigit())
    if not Path(f"job-{number}/listed").exists():
        sys.exit("Invalid job id specified" if command == "squeue" else "qstat: Unknown Job Id")
    print("PENDING PartitionTimeLimit" if conduct == "holds" else "RUNNING None")


def cancel():
    Path(f"job-{arguments[0]}/listed").unlink(missing_ok=True)
    with Path("cancelled").open("a") as stream:
        stream.write(f"{arguments[0]}\n")


actions = {"sbatch": submit, "qsub": submit, "squeue": show, "qstat": show, "node": node}
actions.get(command, cancel)()
