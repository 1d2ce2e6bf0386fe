"""Accuracy, calls, interval coverage and time on public problems, beside OpenTURNS.

python benchmarks/reliability.py PATH/reliability_problems.json --methods auto subset ot-subset
"""

import argparse
import time

import numpy as np
from common import problems
from joblib import Parallel, delayed
from peer import PEERS

from hullrel.orchestrator.analysis.functions import plain_problem
from hullrel.reliability.methods.library import METHODS


def trial(method, study, seed, target_cov):
    """pf, its interval, calls, whether it warned or refused, and seconds."""
    problem, start = plain_problem(study, study.limit_states["expression"]), time.process_time()
    if method in PEERS:
        found = (*PEERS[method](problem, seed), False)
    else:
        estimate = METHODS[method](seed=seed, target_cov=target_cov)(problem)
        found = (
            estimate.pf,
            estimate.interval,
            estimate.calls,
            bool(estimate.warnings or estimate.reason),
        )
    return *found, time.process_time() - start


def trials(method, path, index, seeds, target_cov):
    problem, study = list(problems(path))[index]
    return (
        problem["name"],
        problem["pf"],
        [trial(method, study, seed, target_cov) for seed in range(seeds)],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--target-cov", type=float, default=0.02)
    parser.add_argument(
        "--methods", nargs="+", default=[*METHODS, *PEERS], choices=[*METHODS, *PEERS]
    )
    parser.add_argument("--jobs", type=int, default=-1)
    args = parser.parse_args()
    count = len(list(problems(args.problems)))
    for method in args.methods:
        seeds = 1 if method.endswith(("form", "sorm", "fosm")) else args.seeds
        print(
            f"{method}, {seeds} seeds\n"
            f"  {'problem':28} within 10 %  worst ratio  held  flagged  calls  seconds"
        )
        held, silent, seconds = [], 0, 0.0
        jobs = (
            delayed(trials)(method, args.problems, index, seeds, args.target_cov)
            for index in range(count)
        )
        for name, truth, found in Parallel(args.jobs, return_as="generator")(jobs):
            pf, intervals, calls, flagged, times = zip(*found, strict=True)
            ratios = np.array(pf, dtype=float) / truth
            covered = [low <= truth <= high for low, high in filter(None, intervals)]
            worst = max(ratios[ratios > 0], key=lambda ratio: abs(np.log(ratio)), default=np.nan)
            held, seconds = held + covered, seconds + np.mean(times)
            silent += np.mean(((ratios > 2) | (ratios < 0.5)) & ~np.array(flagged))
            print(
                f"  {name:28} {np.mean(abs(ratios - 1) < 0.1):11.0%} {worst:12.3g}"
                f" {sum(covered):3}/{len(covered):<3}"
                f" {np.mean(flagged):5.0%} {max(calls):8} {np.mean(times):6.2f}",
                flush=True,
            )
        print(
            f"  intervals held {sum(held)} of {len(held)}; "
            f"off by 2 in silence on {silent:.1f} problems; "
            f"{seconds:.1f} s a seed"
        )


if __name__ == "__main__":
    main()
