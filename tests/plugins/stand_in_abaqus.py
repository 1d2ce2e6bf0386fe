"""Stands in for Abaqus. It checks the command line, and prints a made-up .dat file."""

import os
import re
import sys
from pathlib import Path

options = dict(argument.partition("=")[::2] for argument in sys.argv[1:])
assert set(options) == {"job", "input", "cpus", "interactive"}
deck = Path(options["input"]).read_text()
nodes = re.findall(r"\d+", re.search(r"NSET=WATCHED\n([^*]*)", deck)[1])


def table(radial):
    head = "\n N O D E   O U T P U T\n\n"
    head += " THE FOLLOWING TABLE IS PRINTED FOR NODES BELONGING TO NODE SET WATCHED\n\n"
    head += "  NODE FOOT-  U1             U2             U3\n       NOTE\n\n"
    return head + "".join(
        f"{node:>10} L   {radial:14.7E}   0.000         -1.2345678E-03\n" for node in nodes
    )


if "*BUCKLE" in deck:
    first = 30 + (int(options["job"].removeprefix("waves")) - 5) ** 2
    text = (
        "   E I G E N V A L U E    O U T P U T\n"
        ' BUCKLING LOAD ESTIMATE = ("DEAD" LOADS) + EIGENVALUE * ("LIVE" '
        "LOADS).\n"
    )
    text += (
        f" MODE NO      EIGENVALUE\n\n       1      -12.500\n"
        f"       2       {first:.3f}\n       3       99.000\n" + 3 * table(1.0)
    )
elif "RIKS" in deck:
    path = {
        "peak": [(0.3, 1), (0.6, 2), (0.8, 4), (0.7, 7)],
        "stall": [(0.3, 1), (0.6, 2)],
        "back": [(0.3, 1), (0.6, 2), (0.4, 1.3)],
    }
    text = "".join(
        f"\n   INCREMENT {step:5} SUMMARY\n\n     CURRENT LOAD PROPORTIONALITY FACTOR         "
        f"{factor:.4E}\n{table(-moved)}"
        for step, (factor, moved) in enumerate(
            path[os.environ.get("STAND_IN_PATH", "peak")], start=1
        )
    )
else:
    text = table(-0.25)
Path(options["job"] + ".dat").write_text(text + "\n          THE ANALYSIS HAS BEEN COMPLETED\n")
