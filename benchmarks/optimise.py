"""The FE runs that `optimise` takes, and its optimum in a fresh `run` with an empty store.

python benchmarks/optimise.py [SEED]

The study is the starter rs3-optimise, with FE collapse as its limit state.
"""

import sys
import tempfile
from pathlib import Path

import tomlkit
from common import STUDIES, hullrel

study = tomlkit.parse((STUDIES / "rs3-optimise.toml").read_text(encoding="utf-8")).unwrap()
fe = {"name": "fe", "model": "fe-collapse", "model_factor": {"mean": 1.0, "cov": 0.08}}
study["limit_state"] = [fe]
study["analysis"]["seed"] = int(sys.argv[1]) if sys.argv[1:] else 1

with tempfile.TemporaryDirectory() as folder:
    Path(folder, "study.toml").write_text(tomlkit.dumps(study), encoding="utf-8")
    search = hullrel(folder, "optimise", "study.toml")
    found, plan = search.json, search.json["estimate"]
    print(f"estimated {plan['fe_runs']} FE runs, with a cap of {plan['max_runs']}")
    print(f"used {found['fe_runs']} FE runs and {search.cpu:.0f} CPU s")
    print(f"{found['design']}: {found['mass']:.2f} t, from {found['initial_mass']:.2f} t")
    assert found["trusted"], found["warnings"]
    afresh = hullrel(folder, "run", found["study"], "--out", "afresh").json["limit_states"]["fe"]
    print(
        f"beta {found['beta']['fe']:.3f} for a target of {found['target_beta']['fe']}; "
        f"{afresh['beta']:.3f} afresh, in {afresh['surrogate']['fe_runs']} runs"
    )
