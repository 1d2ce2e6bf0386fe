"""The built-in solver beside CalculiX, one thread each. Run it on an idle machine.

python benchmarks/speed.py PATH/rs3_calculix.inp
"""

import shutil
import sys
import tempfile
from pathlib import Path

from common import STUDIES, hullrel, measure

# The least CPU time of three runs, after one that loads the compiled code; and the memory that the solve itself adds.
ONE_RUN = """
import resource, sys, time, hullrel
from hullrel.orchestrator.analysis.fe import Job
study = hullrel.load(sys.argv[1]).changed({"hull.length": float(sys.argv[2])})
job, hull = Job.of(study, "collapse"), study.builder.hull({})
job.solver.solve(job.request(hullrel.load(sys.argv[1]).changed({"hull.length": 900}).builder.hull({})).case)
start, times = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, []
for _ in range(int(sys.argv[3])):
    began = time.process_time()
    outcome = job.solver.solve(job.request(hull).case)
    times.append(time.process_time() - began)
print([min(times), (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - start) / 1e3, outcome.pressure])
"""

with tempfile.TemporaryDirectory() as folder:
    shutil.copyfile(sys.argv[1], Path(folder, "deck.inp"))
    study, deck = STUDIES / "rs3.toml", measure(["ccx", "deck"], folder).cpu
    print(f"CalculiX deck: {deck:.1f} CPU s")
    one, ten = (
        measure([sys.executable, "-c", ONE_RUN, study, *size], folder)
        for size in ((9000, 3), (9000 + 189 * 425, 1))
    )
    seconds, added, pressure = one.json
    print(
        f"RS-3 collapse: {pressure:.3f} MPa in {seconds:.2f} CPU s, 1/{deck / seconds:.1f} of the deck; "
        f"{one.megabytes:.0f} MB"
    )
    print(
        f"210 frames over 21: time x{ten.json[0] / seconds:.1f}, process memory x{ten.megabytes / one.megabytes:.1f}"
    )
    solved = hullrel(folder, "solve", study, "--jobs", 1, "--out", "solve")
    print(
        f"hullrel solve, with start-up, error estimate and report: {solved.cpu:.1f} CPU s, "
        f"1/{deck / solved.cpu:.1f} of the deck"
    )
    whole = hullrel(folder, "run", study, "--jobs", 2)
    runs = whole.json["limit_states"]["fe"]["surrogate"]["fe_runs"]
    print(
        f"hullrel run on two cores: {whole.wall:.0f} s for {runs} FE runs, "
        f"{whole.wall / deck:.2f} times the deck; {whole.megabytes:.0f} MB"
    )
