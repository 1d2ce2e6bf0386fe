"""Gauss points in the cells of a section, with what the residual stresses need to know of each."""

from functools import cached_property

import numpy as np

from hullrel.arrays import Array
from hullrel.meshing.section import Section

# Of each node of a cell: which of three places it has along the wall, and through it.
_ALONG = [0, 2, 2, 0, 1, 2, 1, 0, 1]
_THROUGH = [0, 0, 2, 2, 0, 1, 2, 1, 1]
_POINTS_ALONG = 2


def _parabolas(x: Array) -> tuple[Array, Array]:
    """The three shape functions on -1 to 1, and their slopes."""
    values = np.array([x * (x - 1) / 2, 1 - x**2, x * (x + 1) / 2])
    return values, np.array([x - 0.5, -2 * x, x + 0.5])


class Points:
    """Arrays are by cell and point. There are two points along a cell, and `through` across it.

    Those across it are counted first, from the cell's first edge, which in plating faces the sea.
    """

    def __init__(self, section: Section, through: int) -> None:
        self.section = section
        along, along_weights = np.polynomial.legendre.leggauss(_POINTS_ALONG)
        across, across_weights = np.polynomial.legendre.leggauss(through)
        # From -1 to 1.
        self.along = np.repeat(along, through)
        self.across = np.tile(across, _POINTS_ALONG)

        first, first_slope = _parabolas(self.along)
        second, second_slope = _parabolas(self.across)
        shapes = first[_ALONG] * second[_THROUGH]
        nodes = section.nodes[section.cells].transpose(2, 0, 1)
        self.r, self.z = nodes @ shapes
        lengthwise = nodes @ (first_slope[_ALONG] * second[_THROUGH])
        crosswise = nodes @ (first[_ALONG] * second_slope[_THROUGH])
        jacobian = lengthwise[0] * crosswise[1] - lengthwise[1] * crosswise[0]
        self.weights = np.outer(along_weights, across_weights).ravel()
        self.areas: Array = np.abs(jacobian) * self.weights

    def from_lines(self, values: Array) -> Array:
        """A quantity that is known at each line of the plating, at the plating's points."""
        middles = self.section.cell_line
        return (
            values[np.column_stack([middles - 1, middles, middles + 1])]
            @ (_parabolas(self.along)[0])
        )

    @cached_property
    def height(self) -> Array:
        """Of the plating's points, outward from the mid-surface."""
        section = self.section
        outer, inner = section.cell_depth.T[..., None]
        depth = outer + (inner - outer) * (self.across + 1) / 2
        return (0.5 - depth) * section.thickness[section.cell_line, None]

    def _of_material(self, name: str) -> Array:
        hull = self.section.hull
        values = [getattr(hull.material_of(index), name) for index in range(len(hull.segments))]
        return np.array(values, dtype=float)[self.section.cell_segment, None]

    @cached_property
    def youngs_modulus(self) -> Array:
        return self._of_material("youngs_modulus")

    @cached_property
    def poisson_ratio(self) -> Array:
        return self._of_material("poisson_ratio")

    @cached_property
    def strength(self) -> Array:
        strength = self._of_material("frame_yield_stress")
        plating = self.section.cells_of("plating")
        strength[plating] = self._of_material("yield_stress")[plating]
        return strength
