"""Each elastic formula over the built-in FE result for the same mode, as a table for the docs.

python benchmarks/formulas_against_fe.py
"""

import tempfile
from pathlib import Path

from common import STUDIES

import hullrel
from hullrel.orchestrator.commands.check import check
from hullrel.orchestrator.runs.runner import Runner

NAMES = ("von-mises", "bryant", "kendrick", "bresse", "tripping", "zoelly")
STEEL = {"youngs_modulus": 207000, "yield_stress": 500}


def bars(side, length):
    frames = {"side": side, "spacing": 150, "web_height": 60, "web_thickness": 10}
    return {
        "hull": {"radius": 1000, "thickness": 10, "length": length, "frames": frames},
        "material": STEEL,
    }


HULLS = {
    **{name.upper(): STUDIES / f"{name}.toml" for name in ("rs1", "rs2", "rs3", "hs1")},
    "inside flat bars, Lc/R 6": bars("inside", 6000),
    "outside flat bars, Lc/R 6": bars("outside", 6000),
    "inside flat bars, Lc/R 24": bars("inside", 24000),
    **{
        f"plain, R/t 100, L/R {ratio}": {
            "hull": {"radius": 1000, "thickness": 10, "length": 1000 * ratio},
            "material": STEEL,
        }
        for ratio in (1, 4, 50)
    },
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Runner(Path(folder)) as runner:
        print(
            "| hull | "
            + " | ".join(f"`{name}`" for name in NAMES)
            + " |\n"
            + "|---" * (len(NAMES) + 1)
            + "|"
        )
        for label, source in HULLS.items():
            ratios = {
                row["model"]: row["ratio"] for row in check(hullrel.load(source), runner).table()
            }
            print(
                f"| {label} | "
                + " | ".join(f"{ratios[name]:.2f}" if ratios.get(name) else "" for name in NAMES)
                + " |"
            )
