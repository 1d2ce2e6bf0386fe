"""Is the surrogate's beta for RS-3 right? Several seeds, and other loads from the stored runs.

python benchmarks/rs3_study.py                  # as built
python benchmarks/rs3_study.py PATH/rs3.toml --direct

Each seed has a store of its own. `--direct` adds FORM on FE itself, with no surrogate.
"""

import argparse
import tempfile
import tomllib
from pathlib import Path

import tomlkit
from common import STUDIES, hullrel


def show(label, folder, study, out):
    Path(folder, "study.toml").write_text(tomlkit.dumps(study))
    result = hullrel(folder, "run", "study.toml", "--out", out).json
    state = result["limit_states"]["fe"]
    facts = state["surrogate"]
    betas = ", ".join(f"{name} {found['beta']}" for name, found in state["methods"].items())
    line = f"{label}: {betas}; {facts['fe_runs']} runs, {facts['new_fe_runs']} new"
    if check := facts["check"]:
        line += f"; check {check['predicted'] / check['solved'] - 1:+.2%}"
    print(line if result["trusted"] else f"{line}; not trusted", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", type=Path, default=STUDIES / "rs3.toml")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--direct", action="store_true")
    args = parser.parse_args()
    study = tomllib.loads(args.study.read_text())
    fe = next(state for state in study["limit_state"] if state.get("name") == "fe")
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, args.seeds + 1):
            seeded = study | {"analysis": study["analysis"] | {"seed": seed}}
            show(f"seed {seed}", folder, seeded, f"seed{seed}")
        for pressure in (3.3, 2.9):
            show(f"{pressure} MPa", folder, study | {"load": {"pressure": pressure}}, "seed1")
        if args.direct:
            direct = {"limit_state": [fe | {"surrogate": False}], "analysis": {"methods": ["form"]}}
            show("FORM on FE", folder, study | direct, "direct")


if __name__ == "__main__":
    main()
