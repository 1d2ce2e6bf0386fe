"""Calls and error of active learning on the two problems of Echard, Gayton and Lemaire (2011).

python benchmarks/active_learning.py PATH/reliability_problems.json
"""

import sys

from common import problems
from joblib import Parallel, delayed

from hullrel.orchestrator.analysis.functions import learned_problem, plain_problem
from hullrel.reliability.methods.auto import Auto
from hullrel.study.study import from_document

# The calls that AK-MCS needed.
BUDGETS = {"Four-branch k=6": 126, "Nonlinear oscillator": 60}


def trial(document, seed):
    study = from_document({**document, "analysis": {"seed": seed}}, "study", ".")
    problem, learned = learned_problem(
        study, plain_problem(study, study.limit_states["expression"])
    )
    return len(learned.samples), None if learned.reason else Auto(seed=seed, target_cov=0.01)(
        problem
    ).pf


for problem, study in problems(sys.argv[1]):
    if budget := BUDGETS.get(problem["name"]):
        found = Parallel(-1)(delayed(trial)(study.document, seed) for seed in range(20))
        calls, errors = (
            [count for count, _ in found],
            [abs((pf or 0) / problem["pf"] - 1) for _, pf in found],
        )
        met = sum(
            count <= budget and error < 0.05 for count, error in zip(calls, errors, strict=True)
        )
        print(
            f"{problem['name']}: {met} of 20 seeds within 5 % in {budget} calls; "
            f"{min(calls)} to {max(calls)} calls; worst error {max(errors):.1%}"
        )
