"""Plain Monte Carlo sampling."""

import numpy as np

from hullrel.reliability.estimate import Estimate, Method
from hullrel.reliability.problem import Margin
from hullrel.reliability.sampling import count_failures, normal_rows


class MonteCarlo(Method):
    name = "monte-carlo"
    # Drawing takes most of the time, and this is faster than NumPy's default.
    bits = np.random.SFC64

    def run(self, margin: Margin, rng: np.random.Generator) -> Estimate:
        return count_failures(
            margin, lambda count: margin(normal_rows(rng, count, margin.size)), self.target_cov
        )
