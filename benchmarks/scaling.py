"""How campaigns and tables grow. Run it on an idle machine.

python benchmarks/scaling.py buckling    # 1,000 cases: parallel efficiency and memory
python benchmarks/scaling.py store       # 10,000 and 100,000 cases of a trivial solver
python benchmarks/scaling.py tables      # tables of 1,000 and 10,000 tests
"""

import os
import sys
import tempfile
from pathlib import Path

from common import STUDIES, TUBE, hullrel


def campaign(folder, hull, runs, solver, jobs):
    settings = f'analysis = "buckling"\nsolver = "{solver}"\ndesign = "sobol"\nruns = {runs}'
    Path(folder, "study.toml").write_text(
        f'{hull}\n[campaign]\n{settings}\nvary."hull.thickness" = {{ lower = 18, upper = 28 }}'
    )
    out = Path(folder, f"{solver}-{runs}-{jobs}")
    run = hullrel(folder, "campaign", "study.toml", "--jobs", jobs, "--out", out)
    assert run.json["new_runs"] == runs and not run.json["failed"]
    size = (out / "store.sqlite").stat().st_size / 1e6
    print(
        f"{runs} cases, {jobs} jobs: {run.wall:.0f} s; "
        f"coordinator {run.coordinator_megabytes:.0f} MB, "
        f"largest process {run.megabytes:.0f} MB; store {size:.1f} MB",
        flush=True,
    )
    return run


def buckling(folder):
    """The time on one core is that of 100 cases, less start-up, times ten."""
    hull, cores = (
        (STUDIES / "rs3-campaign.toml").read_text().partition("[campaign]")[0],
        os.cpu_count(),
    )
    few, some = (campaign(folder, hull, runs, "builtin", 1).wall for runs in (4, 104))
    many = campaign(folder, hull, 1000, "builtin", cores).wall
    print(
        f"parallel efficiency on {cores} cores: {(few + (some - few) * 9.96) / (cores * many):.0%}"
    )


def store(folder):
    small, large = (campaign(folder, TUBE, runs, "toy", 1) for runs in (10_000, 100_000))
    print(
        f"ten times the cases: time x{large.wall / small.wall:.1f}, "
        f"CPU x{large.cpu / small.cpu:.1f}"
    )


def tables(folder):
    _, header, *rows = (STUDIES.parent / "tables/welded-tests.csv").read_text().splitlines()
    runs = []
    for count in (1000, 10_000):
        Path(folder, "tests.csv").write_text(
            "\n".join([header, *(rows[index % len(rows)] for index in range(count))])
        )
        runs.append(hullrel(folder, "validate", "tests.csv", "--model", "cho"))
        print(f"{count} tests: {runs[-1].cpu:.1f} CPU s, {runs[-1].megabytes:.0f} MB")
    print(
        f"ten times the rows: time x{runs[1].cpu / runs[0].cpu:.1f}, "
        f"memory x{runs[1].megabytes / runs[0].megabytes:.1f}"
    )


with tempfile.TemporaryDirectory() as scratch:
    {"buckling": buckling, "store": store, "tables": tables}[sys.argv[1]](scratch)
