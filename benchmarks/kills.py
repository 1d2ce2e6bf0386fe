"""Kill a campaign at random moments. No stored run may be lost, damaged or solved again.

python benchmarks/kills.py 100
"""

import os
import random
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from common import ENVIRONMENT, HULLREL, TUBE


def stored(path):
    """Each stored run's thickness, from a copy: the next command must recover the real store."""
    for file in path.parent.glob("store.sqlite*"):
        Path(path.parent.parent, file.name).write_bytes(file.read_bytes())
    with closing(sqlite3.connect(path.parent.parent / path.name)) as store:
        assert store.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        if not store.execute("SELECT 1 FROM sqlite_master").fetchone():
            return set()
        return {
            round(value, 9)
            for (value,) in store.execute("SELECT inputs ->> '$.\"hull.thickness\"' FROM runs")
        }


def solved(log):
    found = {round(float(line), 9) for line in log.read_text().split()} if log.exists() else set()
    log.unlink(missing_ok=True)
    return found


with tempfile.TemporaryDirectory() as folder:
    rng, log, kills = random.Random(0), Path(folder, "solved.txt"), int(sys.argv[1])
    campaign = '[campaign]\nsolver = "toy"\ndesign = "sobol"\nruns = 400\n'
    campaign += 'vary."hull.thickness" = { lower = 5, upper = 25 }'
    Path(folder, "study.toml").write_text(TUBE + campaign)
    environment, in_transit, total = (
        ENVIRONMENT | {"TOY_LOG": str(log), "TOY_SECONDS": "0.02"},
        0,
        0,
    )
    for kill in range(kills):
        # A new store every ten kills, so that some land while it is being made.
        out = Path(folder, f"group{kill // 10}", "runs")
        out.mkdir(parents=True, exist_ok=True)
        before = stored(out / "store.sqlite")
        command = [*HULLREL, "campaign", "study.toml", "--out", out]
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        while (
            not (log.exists() if kill % 10 else (out / "store.sqlite").exists())
            and process.poll() is None
        ):
            time.sleep(0.002)
        time.sleep(rng.uniform(0, 0.5 if kill % 10 else 0.02))
        rng.choice([os.kill, os.killpg])(process.pid, signal.SIGKILL)
        process.communicate(timeout=30)  # It returns only when the workers are gone too.
        after, now = stored(out / "store.sqlite"), solved(log)
        assert before <= after, "a stored run was lost"
        assert not before & now, "a stored run was solved again"
        in_transit, total = in_transit + len(now - after), total + len(after - before)
    print(f"{kills} kills: {total} runs stored, none lost or solved again, no store damaged")
    print(
        f"{in_transit} runs had not yet reached the store when the kill came, "
        "or ended in an orphaned worker"
    )
