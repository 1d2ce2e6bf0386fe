import numpy as np
import pytest
from scipy import optimize, stats

from hullrel.surrogates.fitting.kernel import PRIOR, Kernel
from hullrel.surrogates.fitting.process import Process

X = np.random.default_rng(0).normal(0, 2, (30, 3))
Y = np.sin(X[:, 0]) + 0.3 * X[:, 1] - 0.05 * X[:, 1] * X[:, 2]


def test_the_kernel_that_is_fitted_is_the_one_that_predicts():
    kernel = Kernel(0.01, 3.0, PRIOR + 1, np.array([1, 0.5, 0.3]))
    matrix, slopes_of = kernel.terms(X).at(kernel.parameters)
    assert matrix == pytest.approx(kernel.between(X, X) + np.diag(kernel.scatter(X)))
    assert kernel.variance(X) == pytest.approx(np.diag(kernel.between(X, X)))
    other = np.outer(Y, Y)
    by_differences = optimize.approx_fprime(
        kernel.parameters, lambda each: np.vdot(other, kernel.terms(X).at(each)[0]), 1e-5
    )
    assert slopes_of(other) == pytest.approx(by_differences, rel=1e-3, abs=1e-6)


def test_its_deviation_covers_its_error():
    process = Process.fit(X, Y, Kernel())
    x = np.random.default_rng(1).normal(0, 2, (500, 3))
    mean, deviation = process.moments(x)
    error = mean - (np.sin(x[:, 0]) + 0.3 * x[:, 1] - 0.05 * x[:, 1] * x[:, 2])
    assert np.mean(np.abs(error) < 2 * deviation) > 0.85
    assert np.median(np.abs(error)) < 0.2 * Y.std()


def test_a_lower_bound_gives_the_moments_of_a_truncated_normal():
    process, far = Process.fit(X, Y, Kernel()), np.array([[9.0, 0, 0]])
    (mean,), (deviation,) = process.moments(far)
    truncated = stats.truncnorm(0.5, np.inf, mean, deviation)
    bounded = process.above(far, np.array([mean + 0.5 * deviation]))
    assert np.ravel(bounded.moments(far)) == pytest.approx(
        [truncated.mean(), truncated.std()], rel=1e-2
    )
    assert bounded.evidence - process.evidence == pytest.approx(stats.norm.logsf(0.5), abs=0.01)
