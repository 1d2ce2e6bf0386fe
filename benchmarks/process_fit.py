"""CPU time and error of the surrogate's Gaussian process, beside scikit-learn's.

python benchmarks/process_fit.py
"""

import time
import warnings

import numpy as np

from hullrel.surrogates.surface import Surface


def response(x):
    return np.exp(0.1 * x[:, 0] - 0.05 * x[:, 1]) + 0.02 * x.sum(axis=1) + 0.01 * x[:, 2] * x[:, 3]


def theirs(x, y):
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    kernel = (
        kernels.ConstantKernel(4.0, "fixed") * kernels.DotProduct(3.0, "fixed")
        + kernels.ConstantKernel(0.3) * kernels.Matern(3.0, nu=2.5)
        + kernels.WhiteKernel(1e-7, (1e-8, 1e-6))
    )
    with warnings.catch_warnings(action="ignore"):
        return GaussianProcessRegressor(kernel, normalize_y=True).fit(x, y)


def main():
    rng = np.random.default_rng(0)
    new = 1.5 * rng.standard_normal((2000, 12))
    start = time.process_time()
    theirs(new[:5], response(new[:5]))
    print(f"scikit-learn's import: {time.process_time() - start:.2f} s")
    for count in (30, 100):
        samples = 1.5 * rng.standard_normal((10, count, 12))
        for name, fit in (("hullrel", Surface.fit), ("scikit-learn", theirs)):
            start = time.process_time()
            fitted = [fit(x, response(x)) for x in samples]
            each = (time.process_time() - start) / len(samples)
            error = np.mean([np.std(one.predict(new) - response(new)) for one in fitted])
            print(f"{count} runs, {name}: {1000 * each:.0f} ms a fit, error {error:.4f}")


if __name__ == "__main__":
    main()
