"""What a search for a design point learns of the surface's curvature on its way."""

from dataclasses import dataclass

import numpy as np

from hullrel.arrays import Array

_STIFFEST = 1e8
# Powell's damping: an update keeps at least this share of the curvature along the move.
_KEPT = 0.2


@dataclass
class Curvature:
    """One search's model of the Lagrangian's Hessian, by BFGS updates with Powell's damping."""

    hessian: Array
    # The last point, its gradient and its Lagrange multiplier.
    last: tuple[Array, Array, float] | None = None

    def _update(self, move: Array, change: Array) -> None:
        expected = self.hessian @ move
        along = move @ expected
        if move @ change < _KEPT * along:
            share = (1 - _KEPT) * along / (along - move @ change)
            change = share * change + (1 - share) * expected
        learned = np.outer(change, change) / (move @ change) - np.outer(expected, expected) / along
        hessian = self.hessian + learned
        # A jump or a kink can ruin the model, which then starts afresh.
        usable = np.isfinite(hessian).all() and np.abs(hessian).max() < _STIFFEST
        self.hessian = hessian if usable else np.eye(len(move))

    def target(self, u: Array, g: float, gradient: Array) -> Array:
        """The design point, as the model has it once it has learned from this point."""
        if self.last:
            before, old_gradient, multiplier = self.last
            self._update(u - before, u - before + multiplier * (gradient - old_gradient))
        steadied = self.hessian + np.eye(len(u)) / _STIFFEST
        inward, across = np.linalg.solve(steadied, np.column_stack([u, gradient])).T
        multiplier = (g - gradient @ inward) / (gradient @ across)
        self.last = (u.copy(), gradient, multiplier)
        return u - inward - multiplier * across
