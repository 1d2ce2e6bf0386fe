"""The imperfect, yielding hull: its out-of-balance forces, and its unassembled tangent."""

from collections.abc import Sequence

import numpy as np

from hullrel.arrays import Array
from hullrel.errors import AnalysisError
from hullrel.meshing.offsets import Wave
from hullrel.solvers.builtin.collapse.harmonics import Harmonics, Series
from hullrel.solvers.builtin.collapse.materials import CellMaterials
from hullrel.solvers.builtin.collapse.residual import residual_hoop_stress
from hullrel.solvers.builtin.compiled import kernel
from hullrel.solvers.builtin.compiled.lanes import WIDTH, aligned
from hullrel.solvers.builtin.forms import COSINE, Z, by_power
from hullrel.solvers.builtin.operators import Operators
from hullrel.solvers.shapes import deflection, frame_sway

MOST_POINTS = 6_000_000
_UNCOUPLED = COSINE.reshape(9, 1) == COSINE.reshape(1, 9)


def _edge_shapes() -> Array:
    x, weights = np.polynomial.legendre.leggauss(3)
    values = np.column_stack([x * (x - 1) / 2, 1 - x**2, x * (x + 1) / 2])
    return np.array(
        [values, np.column_stack([x - 0.5, -2 * x, x + 0.5]), weights[:, None] * values]
    )


def _zeros_like(field: Array) -> Array:
    zeros = aligned(field.shape)
    zeros.fill(0)
    return zeros


class NonlinearHull:
    """`balance` sets the state about which `stiffness` and `averaged_stiffness` then work."""

    def __init__(self, operators: Operators, harmonics: int, imperfections: Sequence[Wave]) -> None:
        self.operators, self.section = operators, operators.section
        self.harmonics = Harmonics(harmonics, imperfections)
        section, forms = self.section, operators.forms
        if len(section.cells) * kernel.POINTS * self.harmonics.stations > MOST_POINTS:
            raise AnalysisError(
                f"the model needs more than {MOST_POINTS:,} integration points; use a lower "
                "`refinement`, fewer frames, or imperfections whose wave numbers share a divisor"
            )
        self.materials = CellMaterials.of(section)
        self._edge = _edge_shapes()
        self._points = (len(section.cells), self.harmonics.stations // WIDTH, kernel.POINTS)
        # The products are bound by memory, so these two are stored in single precision.
        self._reference = aligned((*self._points, kernel.REFERENCE, WIDTH), np.float32)
        self._tangent = aligned((*self._points, kernel.TANGENT, WIDTH), np.float32)

        offset = self.harmonics.to_stations(
            sum(map(self.harmonics.project, imperfections), self.at_rest())
        )
        kernel.set_reference(offset, section.cells, forms.jets, forms.volumes, self._reference)
        if not (self._reference[..., kernel.VOLUME, :] > 0).all():
            raise AnalysisError("the imperfections are so large that they turn the wall inside out")
        offset[::Z, :, 0] += section.nodes.T[:, :, None]
        self._unloaded = self._position = offset
        self._pressure = 0.0

        self._held = np.unique(np.concatenate([springs.indices for springs in operators.springs]))
        self._springs = np.array(
            [springs[self._held][:, self._held].toarray() for springs in operators.springs]
        )
        self._packed_pressure = operators.pack(forms.pressure_stiffness)
        dofs = np.arange(3)[:, None] * len(section.nodes) + section.cells[:, None, :]
        self._places = operators.pattern.place(
            dofs[:, :, :, None, None], dofs[:, None, None]
        ).transpose(0, 2, 4, 1, 3)
        self._jet_products = np.einsum("cpai,cpbj->cabpij", forms.jets, forms.jets).reshape(
            -1, 81, 9 * kernel.POINTS
        )

    def at_rest(self) -> Array:
        return np.zeros((3 * len(self.section.nodes), len(self.harmonics.family.waves)))

    def initial_history(self) -> Array:
        """Residual stress enters as the plastic strain that would leave it."""
        history = np.zeros((*self._points, kernel.HISTORY, WIDTH))
        if self.section.hull.residual:
            materials = self.materials
            stress = residual_hoop_stress(self.operators.forms, materials.strengths)
            strain = stress / materials.youngs_modulus[:, None]
            lateral = materials.poisson_ratio[:, None] * strain
            normal = np.stack([lateral, -strain, lateral], axis=-1)
            history[..., :3, :] = normal[:, None, :, :, None]
        return history

    def _with_supports(self, series: Series, forces: Array, displacement: Array) -> Array:
        result, lanes = series.from_stations(forces), np.arange(displacement.shape[1])
        result[self._held] += (self._springs @ displacement[self._held])[
            series.family.supports, :, lanes
        ].T
        return result

    def balance(
        self, displacement: Array, pressure: float, before: Array, after: Array
    ) -> tuple[Array, Array]:
        """The out-of-balance force, and the load of unit pressure. `after` gets the history."""
        field, section = self.harmonics.to_stations(displacement), self.section
        self._position, self._pressure = self._unloaded + field, pressure
        forces, wetted = _zeros_like(field), _zeros_like(field)
        material = self.materials.moduli, self.materials.first_yield, self.materials.curves
        jets = self.operators.forms.jets
        kernel.update_stress(
            field,
            section.cells,
            jets,
            self._reference,
            *material,
            before,
            after,
            self._tangent,
            forces,
        )
        kernel.add_pressure(
            self._position, self._position, section.wetted_nodes, self._edge, -0.5, wetted
        )
        load = self.harmonics.from_stations(wetted)
        load[:, 0] += self.operators.thrust
        return self._with_supports(self.harmonics, forces, displacement) - pressure * load, load

    def stiffness(
        self, change: Array, series: Series | None = None, *, elastic: bool = False
    ) -> Array:
        series = series or self.harmonics
        field, section = series.to_stations(change), self.section
        forces, jets = _zeros_like(field), self.operators.forms.jets
        state = self._reference, self._tangent, self.materials.moduli, float(not elastic)
        kernel.apply_tangent(field, section.cells, jets, *state, forces)
        kernel.add_pressure(
            self._position, field, section.wetted_nodes, self._edge, self._pressure, forces
        )
        return self._with_supports(series, forces, change)

    def averaged_stiffness(self, *, elastic: bool = False) -> Array:
        """The tangent averaged around the hull, so that no harmonics couple: in 1, m and m^2."""
        cells = len(self.section.cells)
        moduli = np.empty((cells, kernel.POINTS, 9, 9))
        kernel.average_tangent(
            self._reference, self._tangent, self.materials.moduli, float(not elastic), moduli
        )
        powers = by_power(moduli * (_UNCOUPLED / self.harmonics.stations))
        matrices = self._jet_products @ powers.transpose(0, 1, 2, 4, 6, 3, 5).reshape(
            3, cells, -1, 9
        )
        packed = [self.operators.pattern.gather(self._places, matrix) for matrix in matrices]
        return packed + self._pressure * self._packed_pressure

    def gauges(self, displacement: Array) -> Array:
        """What measures progress along the path: the plating's deflection and the frames' sway."""
        shaped = displacement.reshape(3, len(self.section.nodes), -1)
        return np.vstack([deflection(self.section, shaped), frame_sway(self.section, shaped)])

    def gauge_forces(self, weights: Array) -> Array:
        """The transpose of `gauges`."""
        section, forces = self.section, self.at_rest().reshape(3, len(self.section.nodes), -1)
        plating, sway = np.split(weights, [len(section.lines)])
        forces[::Z, section.lines[:, 1]] = section.normals.T[:, :, None] * plating
        forces[Z, [frame.tip for frame in section.frames]] += sway
        forces[Z, section.lines[[frame.line for frame in section.frames], 1]] -= sway
        return forces.reshape(-1, forces.shape[2])

    def largest_deflection(self, displacement: Array) -> float:
        amplitudes = self.gauges(displacement)[: len(self.section.lines)]
        return float(np.abs(self.harmonics.around(amplitudes)).max())

    def stresses(self) -> Array:
        """Indexed by cell, point, station and component: rr, hoop, zz, r-hoop, rz, hoop-z."""
        return by_station(self._tangent[..., kernel.STRESS : kernel.FLOW, :])

    def stressed(self) -> float:
        """The greatest von Mises stress, over the stress at which flow starts."""
        greatest = von_mises(self.stresses()).max(axis=(1, 2))
        return float((greatest / self.materials.first_yield).max())


def von_mises(stress: Array) -> Array:
    normal, shear = stress[..., :3], stress[..., 3:6]
    return np.sqrt(
        1.5 * np.sum((normal - normal.mean(-1, keepdims=True)) ** 2, -1) + 3 * np.sum(shear**2, -1)
    )


def by_station(slots: Array) -> Array:
    """The kernel's layout of data at the points, as [cell, point, station, slot]."""
    return slots.transpose(0, 2, 1, 4, 3).reshape(len(slots), kernel.POINTS, -1, slots.shape[3])
