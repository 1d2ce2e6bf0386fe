"""OpenTURNS on a hullrel problem. Each returns pf, its 95 % interval and the calls made."""

import numpy as np


def marginal(distribution):
    import openturns as ot

    mean, std = distribution.mean, distribution.std
    return {
        "normal": lambda: ot.Normal(mean, std),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, std).getDistribution(),
        "uniform": lambda: ot.Uniform(distribution.lower, distribution.upper),
        "exponential": lambda: ot.Exponential(1 / mean),
    }[distribution.kind]()


def event(problem, seed):
    """Its own parser evaluates the expression where it can, as that is its fastest way."""
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    names = problem.vector.names
    if isinstance(problem.function, str):
        function = ot.SymbolicFunction(names, [problem.function])
    else:
        function = ot.PythonFunction(
            len(names),
            1,
            func_sample=lambda x: problem.function(dict(zip(names, np.array(x).T, strict=True)))[
                :, None
            ],
        )
    joint = ot.JointDistribution([marginal(value) for value in problem.vector.marginals.values()])
    return (
        ot.ThresholdEvent(
            ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0.0
        ),
        function,
        joint,
    )


def _sampled(algorithm, function):
    algorithm.run()
    result = algorithm.getResult()
    pf, half = result.getProbabilityEstimate(), result.getConfidenceLength(0.95) / 2
    return pf, (pf - half, pf + half), function.getEvaluationCallsNumber()


def form(problem, seed):
    import openturns as ot

    failure, function, joint = event(problem, seed)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.FORM(solver, failure)
    try:
        algorithm.run()
    except (RuntimeError, TypeError):
        return None, None, function.getEvaluationCallsNumber()
    return algorithm.getResult().getEventProbability(), None, function.getEvaluationCallsNumber()


def subset(problem, seed):
    import openturns as ot

    failure, function, _ = event(problem, seed)
    algorithm = ot.SubsetSampling(failure)
    algorithm.setBlockSize(100)
    algorithm.setMaximumOuterSampling(100)
    try:
        return _sampled(algorithm, function)
    except (RuntimeError, TypeError):
        return None, None, function.getEvaluationCallsNumber()


def monte_carlo(problem, seed, samples=1_000_000, target_cov=0.02):
    import openturns as ot

    failure, function, _ = event(problem, seed)
    algorithm = ot.ProbabilitySimulationAlgorithm(failure, ot.MonteCarloExperiment())
    algorithm.setBlockSize(10_000)
    algorithm.setMaximumOuterSampling(samples // 10_000)
    algorithm.setMaximumCoefficientOfVariation(target_cov)
    return _sampled(algorithm, function)


PEERS = {"ot-form": form, "ot-subset": subset, "ot-monte-carlo": monte_carlo}
