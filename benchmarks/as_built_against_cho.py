"""FE of welded hulls as built, beside `cho`, which stands for the tests that it is fitted to.

python benchmarks/as_built_against_cho.py [--cylinders 30] [--domes 10] [--out FOLDER]

The hulls fill the formula's range by a Sobol sequence. Every variable is at its mean. The ratio is
`cho` times its published bias over FE, which is what a test over FE would be on average.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from scipy import stats
from scipy.optimize import brentq

import hullrel
from hullrel.formulas.mechanics.bryant import overall_buckling
from hullrel.formulas.mechanics.cylinder import Cylinder
from hullrel.formulas.mechanics.von_mises import interframe_buckling
from hullrel.orchestrator.analysis.catalogue import spec_for
from hullrel.orchestrator.analysis.closed_form import governing
from hullrel.orchestrator.analysis.fe.model import FeModel, Job
from hullrel.orchestrator.runs.runner import Runner

RADIUS, MODULUS = 1000.0, 207_000.0
BIAS = {"cylinders": 1.01, "domes": 1.003}


def between(share, low, high):
    return float(low * (high / low) ** share)


def welded(hull, modulus_over_yield):
    material = {"youngs_modulus": MODULUS, "yield_stress": MODULUS / modulus_over_yield}
    return hullrel.load({"hull": hull, "material": material, "fabrication": {"process": "welded"}})


def cylinder(point):
    """The tests' frames are not published. These tees hold 2 to 4 times what the plating does."""
    wall = RADIUS / between(point[0], 15, 123)
    spacing = wall * between(point[1], 21, 244)
    length = spacing * round(between(point[2], 3, 16))
    if not 1.74 <= length / RADIUS <= 24.87:
        return None

    def with_web(height):
        frames = {
            "side": "inside" if point[5] < 0.5 else "outside",
            "spacing": spacing,
            "web_height": height,
            "web_thickness": height / 10,
            "flange_width": height / 2,
            "flange_thickness": height / 8,
        }
        hull = {"radius": RADIUS, "thickness": wall, "length": length, "ends": "held"}
        return welded(hull | {"frames": frames}, between(point[3], 537, 866))

    def excess(height):
        shell = Cylinder.of(with_web(height).builder.hull({}), 0)
        plating = min(interframe_buckling(shell).pressure, shell.mises_yield)
        return overall_buckling(shell).pressure / plating - between(point[4], 2, 4)

    smallest, largest = 2 * wall, min(RADIUS / 2, spacing)
    if excess(largest) < 0:
        return None
    return with_web(smallest if excess(smallest) > 0 else brentq(excess, smallest, largest, xtol=1))


def dome(point):
    hull = {
        "shape": "hemisphere",
        "radius": RADIUS,
        "thickness": RADIUS / between(point[0], 32, 170),
    }
    return welded(hull, between(point[1], 260, 727))


def studies(make, count):
    sequence = stats.qmc.Sobol(6, seed=0)
    found = []
    while len(found) < count:
        found += filter(None, [make(sequence.random(1)[0])])
    return found


def compare(name, hulls, runner):
    models = [FeModel.of(study, Job.of(study, "collapse"), runner) for study in hulls]
    runs = runner.run([model.request({}) for model in models], name)
    ratios = []
    print("R/t    L/t  Lc/R  side       cho      FE  ratio  mode")
    for study, run in zip(hulls, runs, strict=True):
        [(model, part)], [formula] = governing(study, spec_for(study, "cho"))
        assert not model.out_of_range(part)
        segment, frames = part.segment, part.segment.frames
        bay = frames.spacing / segment.thickness if frames else 0
        pressure = run.outcome.pressure or np.nan
        ratios.append(BIAS[name] * formula / pressure)
        print(
            f"{RADIUS / segment.thickness:3.0f} {bay:6.0f} "
            f"{segment.length / RADIUS:5.1f}  {frames.side if frames else '':7} {formula:7.3f} "
            f"{pressure:7.3f} {ratios[-1]:6.3f}  {run.outcome.mode or run.outcome.reason}"
        )
    known = np.array(ratios)[np.isfinite(ratios)]
    print(
        f"{len(known)} of {len(hulls)} {name}: mean {known.mean():.3f}, "
        f"CoV {stats.variation(known, ddof=1):.1%}, from {known.min():.2f} to {known.max():.2f}\n"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cylinders", type=int, default=30)
    parser.add_argument("--domes", type=int, default=10)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", type=Path, help="keeps the runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.out or Path(scratch)
        folder.mkdir(exist_ok=True)
        with Runner(folder, jobs=options.jobs) as runner:
            compare("cylinders", studies(cylinder, options.cylinders), runner)
            compare("domes", studies(dome, options.domes), runner)
