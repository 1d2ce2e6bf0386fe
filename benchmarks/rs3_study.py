"""Is the surrogate's beta for RS-3 right? Five seeds, FORM on FE itself, and a second load from the stored runs.

python benchmarks/rs3_study.py
"""

import tempfile
from pathlib import Path

from common import STUDIES, hullrel

TEXT = (STUDIES / "rs3.toml").read_text()


def show(label, folder, text, out):
    Path(folder, "study.toml").write_text(text)
    state = hullrel(folder, "run", "study.toml", "--out", out).json["limit_states"]["fe"]
    facts, check = state["surrogate"], state["surrogate"]["check"]
    betas = ", ".join(f"{name} {found['beta']:.3f}" for name, found in state["methods"].items())
    error = f"; check {check['predicted'] / check['solved'] - 1:+.2%}" if check else ""
    print(
        f"{label}: {betas}; {facts['fe_runs']} runs, {facts['new_fe_runs']} new{error}", flush=True
    )


with tempfile.TemporaryDirectory() as folder:
    for seed in range(1, 6):
        show(f"seed {seed}", folder, TEXT.replace("seed = 1", f"seed = {seed}"), f"seed{seed}")
    deeper = TEXT.replace("pressure = 3 ", "pressure = 4 ").replace(
        '"form", ', '"form", "monte-carlo", '
    )
    show("4 MPa", folder, deeper, "seed1")
    show("seed 1 again", folder, TEXT, "seed1")
    direct = TEXT.replace('name = "fe"', 'name = "fe"\nsurrogate = false').replace(
        ', "importance"', ""
    )
    show("FORM on FE", folder, direct, "direct")
