"""Each entry of an FE budget, beside a whole rerun of the study with that cause put in.

python benchmarks/budget.py [FOLDER]    # the folder keeps the runs, so that it can go on
"""

import sys
import tempfile
import tomllib
from pathlib import Path

import hullrel
from hullrel.orchestrator.analysis.assessment import assess
from hullrel.orchestrator.runs.runner import Runner


def lognormal(mean, cov):
    return {"distribution": "lognormal", "mean": mean, "cov": cov}


def study(hull, imperfections, yield_stress, pressure):
    return {
        "hull": hull,
        "material": {"youngs_modulus": 207_000, "yield_stress": lognormal(yield_stress, 0.05)},
        "imperfection": imperfections,
        "load": {"pressure": pressure},
        "limit_state": [{"name": "fe", "model": "fe-collapse", "model_factor": lognormal(1, 0.1)}],
    }


def overall(waves, amplitude):
    return [{"kind": "overall", "waves": waves, "amplitude": {"mean": amplitude, "cov": 0.2}}]


def wall(thickness):
    return {"thickness": {"mean": thickness, "cov": 0.03}}


TEES = {"web_height": 60, "web_thickness": 8, "flange_width": 40, "flange_thickness": 8}
BARS = {"spacing": 150, "web_height": 45, "web_thickness": 8, "side": "outside"}
HULLS = {
    "inside tees": study(
        {"radius": 600, **wall(7), "length": 760, "frames": TEES | {"spacing": 200}},
        overall(4, 2),
        450,
        3.0,
    ),
    "outside flat bars, held": study(
        {"radius": 400, **wall(8), "length": 750, "ends": "held", "frames": BARS},
        overall(4, 2),
        355,
        4.6,
    ),
    "plain tube, clamped": study(
        {"radius": 300, **wall(6), "length": 900, "ends": "clamped"}, overall(4, 1.5), 355, 2.2
    ),
    "hemisphere": study({"shape": "hemisphere", "radius": 800, **wall(8)}, [], 400, 4.5),
    "perfect dome on a tube": study(
        {
            "segment": [
                {"shape": "hemisphere", **wall(4)},
                {"radius": 500, **wall(10), "length": 400},
            ]
        },
        overall(8, 1.5),
        450,
        3.8,
    ),
}


def with_cause(source, name, line):
    added = tomllib.loads(line)
    if name == "model_factor":
        return source | {"limit_state": [source["limit_state"][0] | added]}
    if name == "wave_number":
        return source | {"imperfection": [source["imperfection"][0] | added]}
    changed = dict(source)
    for key, value in added.items():
        own = source.get(key, type(value)())
        changed[key] = own + value if isinstance(value, list) else own | value
    return changed


def main(folder):
    print("hull | cause | beta | budget | rerun | allowed | met")
    for hull, source in HULLS.items():
        state = hullrel.run(source, out=folder, report=False).limit_states["fe"]
        for name, cause in state.budget.items():
            if cause.line is None or cause.beta is None:
                continue
            with Runner(folder) as runner:
                changed = hullrel.load(with_cause(source, name, cause.line))
                rerun = assess(changed, runner).limit_states["fe"].answer
            if rerun.beta is None:
                print(f"{hull} | {name} | no rerun: {rerun.failures}", flush=True)
                continue
            allowed = max(0.25, abs(rerun.beta - state.beta) / 4)
            met = abs(cause.beta - rerun.beta) <= allowed
            figures = " | ".join(f"{x:.2f}" for x in (state.beta, cause.beta, rerun.beta, allowed))
            print(f"{hull} | {name} | {figures} | {'yes' if met else 'NO'}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else tempfile.mkdtemp()))
