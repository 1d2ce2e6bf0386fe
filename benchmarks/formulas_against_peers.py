"""The formulas that hullrel shares with ANYstructure and pv-calc, on 20 hulls of each shape.

    python -m venv peers
    peers/bin/pip install pv-calc numpy scipy
    peers/bin/pip install --no-deps anystructure
    python benchmarks/formulas_against_peers.py peers/bin/python

It fails if a formula differs by more than 1 %.
"""

import json
import math
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import hullrel
from hullrel.formulas.handbooks import nasa, roark
from hullrel.orchestrator.analysis.catalogue import catalogue

COUNT = 20
MATERIAL = ("youngs_modulus", "poisson_ratio", "yield_stress", "ramberg_osgood")


def spread(rng, low, high):
    return float(low * (high / low) ** rng.random())


def wall(rng, shape, thickest, thinnest):
    radius = spread(rng, 100, 4000)
    return {
        "shape": shape,
        "radius": radius,
        "thickness": radius / spread(rng, thickest, thinnest),
        "youngs_modulus": 207_000,
        "poisson_ratio": 0.3,
        "yield_stress": spread(rng, 240, 700),
    }


def tube(rng):
    hull = wall(rng, "cylinder", 11, 150)
    return hull | {"length": hull["radius"] * spread(rng, 0.3, 60)}


def alloy_tube(rng):
    alloy = {"youngs_modulus": 70_000, "poisson_ratio": 0.33, "ramberg_osgood": spread(rng, 10, 30)}
    hull = wall(rng, "cylinder", 10.5, 40) | alloy | {"yield_stress": spread(rng, 150, 400)}
    return hull | {"length": hull["radius"] * spread(rng, 0.4, 60)}


def framed(rng, flanged):
    hull = wall(rng, "cylinder", 30, 150)
    pitch = spread(rng, 1.5, 4) * math.sqrt(hull["radius"] * hull["thickness"])
    web = math.sqrt(spread(rng, 0.15, 0.4) * pitch * hull["thickness"] / (16 if flanged else 6))
    frames = {"spacing": pitch, "web_thickness": web, "web_height": (10 if flanged else 6) * web}
    if flanged:
        frames |= {"flange_width": 6 * web, "flange_thickness": web}
    else:
        frames["side"] = str(rng.choice(["inside", "outside"]))
    return hull | {"length": pitch * int(rng.integers(8, 40)), "frames": frames}


def plate(rng):
    return wall(rng, "plate", 5, 12) | {"ends": str(rng.choice(["simple", "clamped"]))}


def ours(hull):
    """By the names that the peers' results have."""
    material = {key: value for key, value in hull.items() if key in MATERIAL}
    geometry = {key: value for key, value in hull.items() if key not in MATERIAL}
    entries = catalogue(hullrel.load({"hull": geometry, "material": material}))
    found = {name: entry.pressure for name, entry in entries.items()}
    _, part = next(iter(entries.values())).parts[0]
    if hull["shape"] == "plate":
        found["roark-plate, deflection"] = roark.plate_deflection(part.plate, 1.0)
    if hull["shape"] == "cylinder":
        allowable = entries["dnv-c202"].rule.allowable
        found["dnv-c202, allowable between frames"] = allowable["interframe"]
        found["dnv-c202, allowable for the frames"] = allowable.get("frames")
        found["nasa-sp-8007, elastic"] = entries["nasa-sp-8007"].elastic
        found["nasa-sp-8007, with plasticity"] = found["nasa-sp-8007"]
    if "frames" in hull:
        found["nasa-sp-8007, frames smeared"] = nasa.overall(part)
    return found


def differences(python, peer, hulls):
    """Ours over the peer's, less one, by formula. The peer gives no number for some hulls."""
    script = Path(__file__).with_name("peer_formulas.py")
    done = subprocess.run(
        [python, script, peer],
        input=json.dumps(hulls),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    found = defaultdict(list)
    for hull, theirs in zip(hulls, json.loads(done.stdout), strict=True):
        own = ours(hull)
        for name, pressure in theirs.items():
            if pressure is not None:
                found[name].append(own[name] / pressure - 1)
    return found


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    makers = {
        "anystructure": [tube, lambda rng: framed(rng, flanged=True)],
        "pv-calc": [
            alloy_tube,
            lambda rng: framed(rng, flanged=False),
            lambda rng: wall(rng, "hemisphere", 11, 200),
            plate,
        ],
    }
    apart = []
    print("| peer | formula | hulls | largest difference |\n" + "|---" * 4 + "|")
    for peer, own in makers.items():
        hulls = [make(rng) for make in own for _ in range(COUNT)]
        for name, found in differences(sys.argv[1], peer, hulls).items():
            largest = max(found, key=abs)
            print(f"| {peer} | {name} | {len(found)} | {largest:+.3%} |")
            if abs(largest) > 0.01:
                apart.append(name)
    sys.exit(f"over 1 % apart: {'; '.join(apart)}" if apart else 0)
