"""Latin hypercube sampling, in independent batches."""

import numpy as np
from scipy.special import ndtri

from hullrel.arrays import Array
from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.problem import Margin
from hullrel.reliability.sampling import count_failures


def hypercube(rng: np.random.Generator, count: int, size: int) -> Array:
    """Standard normal rows, with each variable once in each of `count` equally likely intervals.

    SciPy's `qmc.LatinHypercube` is no faster, and its import would add 0.5 s to every FE study. It
    also draws other points, so a stored campaign would not find its runs again.
    """
    strata = rng.permuted(np.tile(np.arange(count), (size, 1)), axis=1)
    return ndtri(np.clip((strata + rng.random((size, count))) / count, 1e-300, 1 - 1e-16)).T


class LatinHypercube(Method):
    """It scatters no more than plain sampling, so the binomial interval errs on the wide side."""

    name = "latin-hypercube"

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        return count_failures(
            margin, lambda count: margin(hypercube(rng, count, margin.size)), self.target_cov
        )
