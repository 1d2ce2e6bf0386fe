"""Calls and error of active learning on the two problems of Echard, Gayton and Lemaire (2011).

python benchmarks/active_learning.py PATH/reliability_problems.json
"""

import argparse

from common import problems
from joblib import Parallel, delayed

from hullrel.orchestrator.analysis.functions import plain_problem
from hullrel.reliability.methods.auto import Auto
from hullrel.reliability.problem import Problem
from hullrel.surrogates.costly import Costly
from hullrel.surrogates.learning import Learning, learn

# The calls that AK-MCS needed.
BUDGETS = {"Four-branch k=6": 126, "Nonlinear oscillator": 60}


def trial(path, name, seed):
    """The calls, and the error in pf as a share of it. With no answer, that is 1."""
    record, study = next(pair for pair in problems(path) if pair[0]["name"] == name)
    exact = plain_problem(study, study.limit_states["expression"])
    vector = exact.vector
    costly = Costly(vector, vector, lambda batch: [float(exact.function(one)) for one in batch])
    learned = learn(costly, Learning(seed=seed))
    if learned.reason:
        return len(learned.samples), 1.0
    pf = Auto(seed=seed, target_cov=0.01)(Problem(vector, learned.response)).pf
    return len(learned.samples), abs(pf / record["pf"] - 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=-1)
    args = parser.parse_args()
    for name, budget in BUDGETS.items():
        trials = (delayed(trial)(args.problems, name, seed) for seed in range(args.seeds))
        calls, errors = zip(*Parallel(args.jobs)(trials), strict=True)
        print(
            f"{name}: {min(calls)} to {max(calls)} calls, against {budget}; "
            f"worst error {max(errors):.1%}"
        )


if __name__ == "__main__":
    main()
