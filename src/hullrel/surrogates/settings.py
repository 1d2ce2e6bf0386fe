"""The settings of active learning."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Learning:
    """Settings. No batch depends on the number of workers, so neither does the result."""

    seed: int = 0
    # Half the width that beta's interval may have.
    tolerance: float = 0.012
    # By default 100, and 50 more for each input, up to 800.
    most_runs: int | None = None
    batch: int = 2
    # Of the first runs, in standard deviations; by default they reach a distance of 3.
    spread: float | None = None
    # The response's own scatter, and how far the check run may be from its prediction.
    noise: float = 0.0
    check_within: float = math.inf
    # How many inputs of little effect may share a run that takes them out to beta.
    together: int = 1
    # A run in a mixed direction is made if it rules out this share of the modes that might be.
    worth: float = 0.001
    # Such a run may take each input this many times as far as a mode could lie.
    stretch: float = 1.3

    def runs_allowed(self, inputs: int) -> int:
        return self.most_runs or min(100 + 50 * inputs, 800)
