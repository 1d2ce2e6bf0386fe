import json
import os
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from samples import SMALL, document, toy_study, write

import hullrel
from hullrel.orchestrator.analysis.fe.model import Job
from hullrel.orchestrator.runs import batch, cluster
from hullrel.orchestrator.runs.batch import BatchQueue

STAND_IN = Path(__file__).parents[2] / "plugins/stand_in_queue.py"
CASES = toy_study(campaign={"solver": "toy", "vary": {"hull.thickness": [15, 16, 17, 18]}})


def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_killed(cli, spawn, folder):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    name, log = (
        write(toy_study(campaign={"solver": "toy", "design": "sobol", "runs": 40})),
        folder / "solved.txt",
    )
    expected = cli("campaign", name, "--jobs", 1, "--out", "local", "--json").json["rows"]
    (folder / "elsewhere").mkdir()
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", processes=True, dashboard_address=None
    ) as cluster:
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--host=127.0.0.1",
        ]
        environment = os.environ | {"TOY_SECONDS": "0.1", "TOY_LOG": str(log)}
        workers = [
            subprocess.Popen(
                command, cwd=folder / "elsewhere", env=environment, stderr=subprocess.DEVNULL
            )
            for _ in range(2)
        ]
        try:
            cluster.wait_for_workers(2, timeout=60)
            process = spawn("campaign", name, "--scheduler", cluster.scheduler_address, "--json")
            while not log.exists() or len(log.read_text().split()) < 10:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.01)
            workers[0].kill()
            found = json.loads(process.communicate(timeout=120)[0])
            learned = cli("run", name, "--scheduler", cluster.scheduler_address, "--json").json
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert [row | {"seconds": 0} for row in found["rows"]] == [
        row | {"seconds": 0} for row in expected
    ]
    assert (
        learned["limit_states"]["fe"]["beta"]
        == cli("run", name, "--out", "local", "--jobs", 1, "--json").json["limit_states"]["fe"][
            "beta"
        ]
    )
    assert not list((folder / "elsewhere").rglob("*.sqlite"))


@pytest.mark.parametrize(
    ("system", "lines"),
    [
        ("slurm", ["#SBATCH -p batch", "#SBATCH --cpus-per-task=8", "#SBATCH -t 02:00:00"]),
        ("pbs", ["#PBS -q batch", "ncpus=8"]),
    ],
)
def test_the_job_script_asks_for_one_single_threaded_process_a_core(folder, system, lines):
    pytest.importorskip("dask_jobqueue", reason="the cluster extra is not installed")
    settings = {
        "system": system,
        "jobs": 3,
        "queue": "batch",
        "cores": 8,
        "memory": "16GB",
        "walltime": "02:00:00",
        "scheduler_options": {"host": "127.0.0.1"},
    }
    with closing(BatchQueue(Path(write(settings, "queue.toml")))) as queue:
        script = queue.cluster.job_script()
    assert queue.wanted == 3
    assert all(
        line in script
        for line in [*lines, "--nthreads 1", "--nworkers 8", "export OMP_NUM_THREADS=1"]
    )


@pytest.fixture
def queue(folder, monkeypatch):
    """Puts a stand-in for SLURM and PBS on the PATH. Gives a function that describes a queue."""
    pytest.importorskip("dask_jobqueue", reason="the cluster extra is not installed")
    (folder / "bin").mkdir()
    for name in ("sbatch", "squeue", "scancel", "qsub", "qstat", "qdel"):
        program = folder / "bin" / name
        program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "{STAND_IN}" {name} "$@"\n')
        program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(batch, "_FIRST_PAUSE", 0.1)

    def describe(system, conduct):
        monkeypatch.setenv("STAND_IN_QUEUE", conduct)
        here = ["--host 127.0.0.1", "--no-dashboard", "--dashboard-address 127.0.0.1:0"]
        settings = {"system": system, "memory": "2GB", "nanny": False, "worker_extra_args": here}
        return write(settings | {"scheduler_options": {"host": "127.0.0.1"}}, "queue.toml")

    return describe


@pytest.mark.parametrize(
    ("system", "conduct", "cause"),
    [
        ("slurm", "refuses", "refused the job (error: Invalid account)"),
        ("pbs", "refuses", "refused the job (error: Invalid account)"),
        ("slurm", "holds", "never start job 1 (PartitionTimeLimit)"),
        ("slurm", "drops", "3 batch jobs ended before a worker connected"),
        ("pbs", "drops", "3 batch jobs ended before a worker connected"),
    ],
)
def test_a_queue_that_gives_no_workers_stops_the_command(cli, queue, system, conduct, cause):
    scheduler = queue(system, conduct)
    assert cause in cli("campaign", write(CASES), "--scheduler", scheduler, status=2).err


def test_a_job_that_ends_is_submitted_again(queue, folder, monkeypatch):
    monkeypatch.setenv("TOY_LOG", str(folder / "solved.txt"))
    monkeypatch.setenv("TOY_SECONDS", "0.3")
    found = hullrel.campaign(CASES, scheduler=queue("slurm", "ends the first"), report=False)
    assert [row.pressure for row in found.rows] == pytest.approx([5.4, 5.76, 6.12, 6.48])
    assert sorted(file.name for file in folder.glob("job-*")) == ["job-1", "job-2"]
    assert "2" in (folder / "cancelled").read_text().split()


def test_a_worker_with_another_version_is_refused():
    study = hullrel.load(document(SMALL))
    packed = cluster._Packed(Job.of(study, "buckling").request(study.builder.hull({})))
    packed.mesher = "4.0.0"
    with pytest.raises(hullrel.InputError, match=r"a worker has gmsh .* this machine .4\.0\.0"):
        cluster._execute_packed(packed)
    packed.version = "0"
    with pytest.raises(hullrel.InputError, match="a worker has builtin"):
        cluster._execute_packed(packed)
