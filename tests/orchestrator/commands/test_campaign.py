import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from samples import SMALL, document, toy_study, write

from hullrel.orchestrator.runs.pools import queue_cluster


def toy(**campaign):
    return write(toy_study(campaign={"solver": "toy", **campaign}))


def test_a_grid_gives_one_table_with_the_formulas_beside_fe(cli):
    vary = {"hull.thickness": [6, "0.8 cm"], "ends": ["simple", "clamped"]}
    name = write(
        document(
            {"radius": 600, "thickness": 7, "length": 1200},
            campaign={"analysis": "buckling", "vary": vary},
        )
    )
    planned = cli("campaign", name, "--dry-run", "--json").json
    assert (planned["runs"], planned["new_runs"], planned["estimate"]["to_solve"]) == (4, 0, 4)
    found = cli("campaign", name, "--jobs", 1, "--json").json
    assert [(row["hull.thickness"], row["hull.ends"]) for row in found["rows"]] == [
        (6, "simple"),
        (6, "clamped"),
        (8, "simple"),
        (8, "clamped"),
    ]
    assert found["rows"][2]["pressure"] == pytest.approx(found["rows"][2]["von-mises"], rel=0.03)
    with Path(found["table"]).open() as stream:
        assert [float(row["pressure"]) for row in csv.DictReader(stream)] == [
            row["pressure"] for row in found["rows"]
        ]
    assert cli("campaign", name, "--dry-run", "--json").json["estimate"]["to_solve"] == 0
    assert (
        cli("store", "--export", "all.csv", "--json").json["runs"]
        == len(Path("all.csv").read_text().splitlines()) - 1
        == 4
    )


@pytest.mark.parametrize("design", ["sobol", "latin-hypercube"])
def test_a_space_filling_design_has_one_case_in_each_stratum(cli, design):
    rows = cli(
        "campaign",
        toy(design=design, runs=16, vary={"hull.thickness": {"lower": 8, "upper": 24}}),
        "--jobs",
        1,
        "--json",
    ).json["rows"]
    assert sorted(int(row["hull.thickness"]) for row in rows) == list(range(8, 24))


def test_sampled_runs_serve_a_later_study(cli):
    rows = cli("campaign", toy(design="sobol", runs=32), "--jobs", 1, "--json").json["rows"]
    assert np.std([row["material.yield_stress"] for row in rows]) == pytest.approx(32, rel=0.2)
    facts = cli("run", "study.toml", "--jobs", 1, "--json").json["limit_states"]["fe"]["surrogate"]
    assert facts["fe_runs"] - facts["new_fe_runs"] == 32
    assert facts["new_fe_runs"] < 8


def test_users_text_stays_text(cli, folder):
    Path("cas é.csv").write_text('Thickness [in],=HYPERLINK("x"),note\n0.5,@SUM(A1),"two\nlines"\n')
    name = write(toy_study(title="=1+1; rm -rf *", campaign={"solver": "toy"}), "ma coque é.toml")
    found = cli(
        "campaign", name, "--cases", "cas é.csv", "--out", "mes résultats", "--jobs", 1, "--json"
    ).json
    with Path(found["table"]).open(encoding="utf-8") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["hull.thickness"], row['\'=HYPERLINK("x")'], row["note"]) == (
        "12.7",
        "'@SUM(A1)",
        "two\nlines",
    )
    assert sum("carried along" in text for text in found["warnings"]) == 1


def test_a_last_name_that_two_keys_share_is_refused(cli):
    Path("cases.csv").write_text("thickness\n8\n")
    name = write(document({"segment": [SMALL, SMALL]}))
    assert "hull.segment.1.thickness" in cli("campaign", name, "--cases", "cases.csv", status=2).err


def test_a_dask_cluster_gives_the_same_table_though_a_worker_is_killed(cli, spawn, folder):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    name, log = toy(design="sobol", runs=40), folder / "solved.txt"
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
    cluster, jobs = queue_cluster(Path(write(settings, "queue.toml")))
    with cluster:
        script = cluster.job_script()
    assert jobs == 3
    assert all(
        line in script
        for line in [*lines, "--nthreads 1", "--nworkers 8", "export OMP_NUM_THREADS=1"]
    )
