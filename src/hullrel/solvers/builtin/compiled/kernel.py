"""The inner loops: total Lagrangian von Mises plasticity and follower pressure, at every station.

A nodal field is indexed [component, node, value or theta-derivative, station], in the basis
(r, theta, z). `jets` holds each shape function's d/dr, N/r and d/dz at each point, which give the
gradient's three columns. Data at the points are indexed [cell, block of stations, point, slot,
lane].
"""

import numpy as np

from hullrel.arrays import Array
from hullrel.solvers.builtin.compiled import tensors as t
from hullrel.solvers.builtin.compiled.lanes import (
    WIDTH,
    inlined,
    kernel,
    larger,
    load,
    root,
    scratch,
    smaller,
    spread,
    store,
    where_positive,
)

POINTS = 10
# Slots of the reference shape: the inverse of its deformation gradient, and the point's volume.
VOLUME, REFERENCE = 9, 10
# Slots of the history: the plastic strain tensor, and its equivalent value.
EQUIVALENT, HISTORY = 6, 7
# Slots of the tangent: F, the stress, the flow direction, the radial return's factor, and the
# loss of stiffness.
STRESS, FLOW, RETURN, LOSS, TANGENT = 9, 15, 21, 22, 23


@inlined
def _rates(field: Array, at: int, blocks: int) -> tuple[t.Vector, t.Vector]:
    """A node's vector, and its derivative around the hull, with the turning of the basis."""
    step = field.shape[1] * 2 * blocks
    value, rate = t.load_vector(field, at, step), t.load_vector(field, at + blocks, step)
    return value, (rate[0] - value[1], rate[1] + value[0], rate[2])


@inlined
def _fetch(field: Array, nodes: Array, cell: int, block: int, blocks: int, local: Array) -> None:
    """Copy one cell's nodal values side by side, where its points read them at fixed offsets."""
    for a in range(9):
        value, rate = _rates(field, nodes[cell, a] * 2 * blocks + block, blocks)
        t.store_vector(local, 6 * a, value)
        t.store_vector(local, 6 * a + 3, rate)


@inlined
def _gradient(local: Array, jets: Array, cell: int, point: int) -> t.Tensor:
    zero = spread(0.0)
    radial = hoop = axial = (zero, zero, zero)
    for a in range(9):
        value, rate = t.load_vector(local, 6 * a, 1), t.load_vector(local, 6 * a + 3, 1)
        radial = t.step_along(radial, jets[cell, point, a, 0], value)
        hoop = t.step_along(hoop, jets[cell, point, a, 1], rate)
        axial = t.step_along(axial, jets[cell, point, a, 2], value)
    return t.transposed((radial, hoop, axial))


@inlined
def _gather_forces(
    work: Array, nodes: Array, jets: Array, cell: int, block: int, blocks: int, forces: Array
) -> None:
    """The transpose of `_gradient`, on the stresses of one cell's points."""
    zero, step = spread(0.0), forces.shape[1] * 2 * blocks
    for a in range(9):
        direct = hoop = (zero, zero, zero)
        for point in range(POINTS):
            columns = t.transposed(t.load_tensor(work, 9 * point))
            direct = t.step_along(direct, jets[cell, point, a, 0], columns[0])
            direct = t.step_along(direct, jets[cell, point, a, 2], columns[2])
            hoop = t.step_along(hoop, jets[cell, point, a, 1], columns[1])
        at = nodes[cell, a] * 2 * blocks + block
        t.add_vector(forces, at, step, (direct[0] + hoop[1], direct[1] - hoop[0], direct[2]))
        t.add_vector(forces, at + blocks, step, hoop)


@inlined
def _pulled_back(stress: t.Tensor, reference: Array, index: int) -> t.Tensor:
    inverse = t.load_tensor(reference, index * REFERENCE)
    return t.scaled(
        load(reference, index * REFERENCE + VOLUME), t.times(stress, t.transposed(inverse))
    )


@kernel
def set_reference(
    offset: Array, nodes: Array, jets: Array, volumes: Array, reference: Array
) -> None:
    """Take the perfect shape plus `offset` as the stress-free one."""
    blocks, local = reference.shape[1], scratch(54)
    for cell in range(len(nodes)):
        for block in range(blocks):
            _fetch(offset, nodes, cell, block, blocks, local)
            for point in range(POINTS):
                f = t.plus_identity(_gradient(local, jets, cell, point), spread(1.0))
                cofactors = t.cross(f[1], f[2]), t.cross(f[2], f[0]), t.cross(f[0], f[1])
                determinant = t.dot(f[0], cofactors[0])
                at = ((cell * blocks + block) * POINTS + point) * REFERENCE
                t.store_tensor(reference, at, t.scaled(1.0 / determinant, t.transposed(cofactors)))
                store(reference, at + VOLUME, determinant * volumes[cell, point])


@inlined
def _radial_return(
    mises: t.Lanes, strain: t.Lanes, strength: float, shear: float, curve: Array
) -> tuple[t.Lanes, t.Lanes]:
    """The plastic increment, exact on a piecewise linear curve, and the slope where it ends."""
    excess = mises - strength
    for start, end, slope in curve:
        excess -= slope * smaller(larger(strain - start, 0.0), end - start)
    increment = modulus = spread(0.0)
    for start, end, slope in curve:
        stiffness = 3 * shear + slope
        part = larger(smaller(excess / stiffness, end - larger(strain, start)), 0.0)
        increment += part
        excess -= part * stiffness
        modulus += where_positive(part - 1e-14, slope - modulus)
    return increment, modulus


@kernel
def update_stress(
    field: Array,
    nodes: Array,
    jets: Array,
    reference: Array,
    moduli: Array,
    first_yield: Array,
    curves: Array,
    before: Array,
    after: Array,
    tangent: Array,
    forces: Array,
) -> None:
    """From the history `before` the step: the forces, the history `after` it, and the tangent."""
    blocks, local, work = reference.shape[1], scratch(54), scratch(9 * POINTS)
    for cell in range(len(nodes)):
        bulk, shear, curve = moduli[cell, 0], moduli[cell, 1], curves[cell]
        for block in range(blocks):
            _fetch(field, nodes, cell, block, blocks, local)
            for point in range(POINTS):
                index = (cell * blocks + block) * POINTS + point
                h = _gradient(local, jets, cell, point)
                h = t.times(h, t.load_tensor(reference, index * REFERENCE))
                plastic, equivalent = (
                    t.load_symmetric(before, index * HISTORY),
                    load(before, index * HISTORY + EQUIVALENT),
                )
                elastic = t.plus(
                    t.symmetric(t.plus(h, 0.5, t.times(t.transposed(h), h))), -1.0, plastic
                )
                deviator = t.plus_identity(elastic, t.trace(elastic) * (-1 / 3))
                size = root(t.inner(deviator, deviator)) + 1e-30
                mises, flow = 6**0.5 * shear * size, t.scaled(1.0 / size, deviator)
                increment, modulus = _radial_return(
                    mises, equivalent, first_yield[cell], shear, curve
                )
                kept = 1.0 - 3 * shear * increment / mises
                stress = t.plus_identity(
                    t.scaled(2 * shear * kept, deviator), bulk * t.trace(elastic)
                )
                f = t.plus_identity(h, spread(1.0))
                t.store_tensor(work, 9 * point, _pulled_back(t.times(f, stress), reference, index))

                t.store_symmetric(
                    after, index * HISTORY, t.plus(plastic, 1.5**0.5 * increment, flow)
                )
                store(after, index * HISTORY + EQUIVALENT, equivalent + increment)
                t.store_tensor(tangent, index * TANGENT, f)
                t.store_symmetric(tangent, index * TANGENT + STRESS, stress)
                t.store_symmetric(tangent, index * TANGENT + FLOW, flow)
                store(tangent, index * TANGENT + RETURN, kept)
                store(
                    tangent,
                    index * TANGENT + LOSS,
                    where_positive(increment, 3 * shear / (3 * shear + modulus)),
                )
            _gather_forces(work, nodes, jets, cell, block, blocks, forces)


@inlined
def _stress_change(
    h: t.Tensor,
    reference: Array,
    tangent: Array,
    index: int,
    moduli: tuple[float, float],
    step: float,
    plastic: float,
) -> t.Tensor:
    """With both weights 1, the tangent that is consistent with the step. Without `step` it is the
    material's own, which decides stability; without either it is elastic."""
    bulk, shear = moduli
    at = index * TANGENT
    h = t.times(h, t.load_tensor(reference, index * REFERENCE))
    f, flow = t.load_tensor(tangent, at), t.load_symmetric(tangent, at + FLOW)
    strain = t.symmetric(t.times(t.transposed(f), h))
    returned = step * (1.0 - load(tangent, at + RETURN))
    modulus = 2 * shear * (1.0 - returned)
    change = t.plus_identity(
        t.scaled(modulus, strain), (bulk - modulus * (1 / 3)) * t.trace(strain)
    )
    change = t.plus(
        change,
        2 * shear * (returned - plastic * load(tangent, at + LOSS)) * t.inner(flow, strain),
        flow,
    )
    geometric = t.times(h, t.load_symmetric(tangent, at + STRESS))
    return _pulled_back(t.plus(geometric, 1.0, t.times(f, change)), reference, index)


@kernel
def apply_tangent(
    field: Array,
    nodes: Array,
    jets: Array,
    reference: Array,
    tangent: Array,
    moduli: Array,
    plastic: float,
    forces: Array,
) -> None:
    blocks, local, work = reference.shape[1], scratch(54), scratch(9 * POINTS)
    for cell in range(len(nodes)):
        own = moduli[cell, 0], moduli[cell, 1]
        for block in range(blocks):
            _fetch(field, nodes, cell, block, blocks, local)
            for point in range(POINTS):
                index = (cell * blocks + block) * POINTS + point
                h = _gradient(local, jets, cell, point)
                t.store_tensor(
                    work,
                    9 * point,
                    _stress_change(h, reference, tangent, index, own, plastic, plastic),
                )
            _gather_forces(work, nodes, jets, cell, block, blocks, forces)


@kernel
def average_tangent(
    reference: Array, tangent: Array, moduli: Array, plastic: float, average: Array
) -> None:
    """The material's 9 x 9 tangent at each point, summed around the hull."""
    blocks, units, total = reference.shape[1], np.zeros((9, 9, WIDTH)), np.empty((9, 9, WIDTH))
    for entry in range(9):
        units[entry, entry] = 1.0
    for cell in range(len(reference)):
        own = moduli[cell, 0], moduli[cell, 1]
        for point in range(POINTS):
            total[:] = 0.0
            for block in range(blocks):
                index = (cell * blocks + block) * POINTS + point
                for entry in range(9):
                    change = _stress_change(
                        t.load_tensor(units, 9 * entry),
                        reference,
                        tangent,
                        index,
                        own,
                        0.0,
                        plastic,
                    )
                    t.store_tensor(
                        total, 9 * entry, t.plus(t.load_tensor(total, 9 * entry), 1.0, change)
                    )
            for row in range(9):
                for column in range(9):
                    added = 0.0
                    for lane in range(WIDTH):
                        added += total[row, column, lane]
                    average[cell, point, row, column] = added


@inlined
def _surface_tangents(
    field: Array, faces: Array, shapes: Array, face: int, point: int, block: int, blocks: int
) -> t.Tensor:
    zero = spread(0.0)
    around = along = (zero, zero, zero)
    for a in range(3):
        value, rate = _rates(field, faces[face, a] * 2 * blocks + block, blocks)
        around, along = (
            t.step_along(around, shapes[0, point, a], rate),
            t.step_along(along, shapes[1, point, a], value),
        )
    return around, along


@kernel
def add_pressure(
    first: Array, second: Array, faces: Array, shapes: Array, scale: float, forces: Array
) -> None:
    """Add the integral of N (a,theta x b,s + b,theta x a,s) over the wetted face.

    With the position for both fields a and b, that is twice the area vector; with a change of
    position for one, its change. `shapes` holds N, dN/ds and the weighted N at each Gauss point
    of an edge.
    """
    blocks = forces.shape[3] // WIDTH
    for face in range(len(faces)):
        for block in range(blocks):
            for point in range(shapes.shape[1]):
                a = _surface_tangents(first, faces, shapes, face, point, block, blocks)
                b = _surface_tangents(second, faces, shapes, face, point, block, blocks)
                area = t.step_along(t.cross(a[0], b[1]), 1.0, t.cross(b[0], a[1]))
                for node in range(3):
                    at, force = (
                        faces[face, node] * 2 * blocks + block,
                        t.stretch(scale * shapes[2, point, node], area),
                    )
                    t.add_vector(forces, at, forces.shape[1] * 2 * blocks, force)
