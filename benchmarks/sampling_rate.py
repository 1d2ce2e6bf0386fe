"""Monte Carlo's rate and memory: on RP8 beside bare NumPy and OpenTURNS, and for `cho` on RS-3.

python benchmarks/sampling_rate.py PATH/reliability_problems.json
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import peer
import tomlkit
from common import STUDIES, hullrel, problems

from hullrel.orchestrator.analysis.functions import plain_problem
from hullrel.reliability.methods.monte_carlo import MonteCarlo

SAMPLES = 10_000_000
rp8, study = next(found for found in problems(sys.argv[1]) if found[0]["name"] == "RP8")
problem = plain_problem(study, study.limit_states["expression"])


def bare():
    rng, failed = np.random.default_rng(0), 0
    means, stds = np.array(
        [(value["mean"], value["std"]) for value in rp8["variables"].values()]
    ).T[:, :, None]
    sigma = np.sqrt(np.log1p((stds / means) ** 2))
    for _ in range(SAMPLES // 20_000):
        x = np.exp(np.log(means) - sigma**2 / 2 + sigma * rng.standard_normal((6, 20_000)))
        failed += np.count_nonzero(x[0] + 2 * x[1] + 2 * x[2] + x[3] - 5 * (x[4] + x[5]) <= 0)
    return failed / SAMPLES


def rate(work, samples=SAMPLES):
    start = time.process_time()
    work()
    return samples / (time.process_time() - start)


own, numpy = rate(lambda: MonteCarlo(samples=SAMPLES, target_cov=1e-9)(problem)), rate(bare)
peer.event(problem, 0)
other = rate(
    lambda: peer.monte_carlo(replace(problem, function=rp8["expression"]), 0, SAMPLES // 5, 0.0),
    SAMPLES // 5,
)
print(
    f"RP8: {own / 1e6:.1f} million a second: {own / numpy:.2f} of bare NumPy, "
    f"{own / other:.1f} times OpenTURNS"
)

with tempfile.TemporaryDirectory() as folder:
    sampled = {"methods": ["monte-carlo"], "target_cov": 1e-9}
    Path(folder, "rp8.toml").write_text(
        tomlkit.dumps({**study.document, "analysis": sampled | {"samples": 10**8}})
    )
    run = hullrel(folder, "run", "rp8.toml")
    print(f"1e8 samples of RP8: {run.cpu:.1f} CPU s, {run.megabytes:.0f} MB")
    rs3 = tomlkit.parse((STUDIES / "rs3.toml").read_text()).unwrap() | {
        "limit_state": [{"model": "cho"}]
    }
    for label, analysis in (
        ("`cho` by FORM and importance sampling", rs3["analysis"]),
        ("1e6 samples of `cho`", sampled),
    ):
        Path(folder, "cho.toml").write_text(tomlkit.dumps(rs3 | {"analysis": analysis}))
        run = hullrel(folder, "run", "cho.toml")
        print(f"{label}, the whole command: {run.cpu:.1f} CPU s, {run.megabytes:.0f} MB")
