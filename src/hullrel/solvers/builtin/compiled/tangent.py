"""The tangent that `kernel.update_stress` leaves: applied to a field, or averaged and assembled."""

import numpy as np

from hullrel.arrays import Array
from hullrel.solvers.builtin.compiled import cells as c
from hullrel.solvers.builtin.compiled import tensors as t
from hullrel.solvers.builtin.compiled.cells import NODAL, NODES, POINTS, REFERENCE, TENSOR
from hullrel.solvers.builtin.compiled.compiler import inlined, kernel
from hullrel.solvers.builtin.compiled.kernel import FLOW, LOSS, RETURN, STRESS, TANGENT
from hullrel.solvers.builtin.compiled.lanes import WIDTH, load, spread, total
from hullrel.solvers.builtin.compiled.memory import add_to, scratch


@inlined
def _stress_change(
    h: t.Tensor,
    reference: Array,
    tangent: Array,
    index: int,
    moduli: tuple[float, float],
    weights: tuple[float, float],
) -> t.Tensor:
    """The two weights are those of the step's radial return, and of the loss by yielding."""
    bulk, shear = moduli
    at = index * TANGENT
    h = c.on_reference(h, reference, index)
    f, flow = t.load_tensor(tangent, at), t.load_symmetric(tangent, at + FLOW)
    strain = t.symmetric(t.times(t.transposed(f), h))
    returned = weights[0] * (1.0 - load(tangent, at + RETURN))
    lost = weights[1] * load(tangent, at + LOSS)
    modulus = 2 * shear * (1.0 - returned)
    change = t.plus_identity(
        t.scaled(modulus, strain), (bulk - modulus * (1 / 3)) * t.trace(strain)
    )
    change = t.plus(change, 2 * shear * (returned - lost) * t.inner(flow, strain), flow)
    geometric = t.times(h, t.load_symmetric(tangent, at + STRESS))
    return c.pulled_back(t.plus_product(geometric, f, change), reference, index)


@kernel
def apply_tangent(
    field: Array,
    nodes: Array,
    jets: Array,
    reference: Array,
    tangent: Array,
    moduli: Array,
    weights: tuple[float, float],
    forces: Array,
) -> None:
    """Add the forces of a small change of displacement."""
    blocks = reference.shape[1]
    local, work = scratch(NODAL * NODES, field), scratch(TENSOR * POINTS, field)
    for cell in range(len(nodes)):
        own = moduli[cell, 0], moduli[cell, 1]
        for block in range(blocks):
            c.fetch(field, nodes, cell, block, blocks, local)
            for point in range(POINTS):
                index = (cell * blocks + block) * POINTS + point
                c.ask_ahead(reference, index, REFERENCE)
                c.ask_ahead(tangent, index, TANGENT)
                c.ask_for_node(field, nodes, cell, point, block, blocks)
                c.ask_for_node(forces, nodes, cell, point, block, blocks)
                h = c.gradient(local, jets, cell, point)
                change = _stress_change(h, reference, tangent, index, own, weights)
                t.store_tensor(work, TENSOR * point, change)
            c.gather_forces(work, nodes, jets, cell, block, blocks, forces)


@kernel
def sum_around(
    reference: Array, tangent: Array, moduli: Array, weights: tuple[float, float], sums: Array
) -> None:
    """The material's 9 x 9 tangent at each point, summed over the stations."""
    blocks = reference.shape[1]
    units = np.zeros((TENSOR, TENSOR, WIDTH))
    for entry in range(TENSOR):
        units[entry, entry] = 1.0
    running = scratch(POINTS * TENSOR * TENSOR, sums)
    for cell in range(len(reference)):
        own = moduli[cell, 0], moduli[cell, 1]
        running[:] = 0.0
        for block in range(blocks):
            for point in range(POINTS):
                index = (cell * blocks + block) * POINTS + point
                c.ask_ahead(reference, index, REFERENCE)
                c.ask_ahead(tangent, index, TANGENT)
                for entry in range(TENSOR):
                    unit = t.load_tensor(units, TENSOR * entry)
                    change = _stress_change(unit, reference, tangent, index, own, weights)
                    t.add_tensor(running, (point * TENSOR + entry) * TENSOR, change)
        for point in range(POINTS):
            for entry in range(TENSOR * TENSOR):
                sums[cell, point, entry] = total(load(running, point * TENSOR * TENSOR + entry))


@kernel
def assemble(
    moduli: Array,
    sources: Array,
    targets: Array,
    shares: Array,
    jets: Array,
    places: Array,
    matrices: Array,
) -> None:
    """Add up the cells' terms in many matrices at once. `matrices` is indexed [place, which].

    A point's coefficients, indexed [jet, jet, which], get at `targets` the `shares` of its
    `moduli` at `sources`. `places` has the place of each pair of a cell's nodes, or -1 for none.
    """
    groups = matrices.shape[1] // WIDTH
    coefficients = scratch(POINTS * TENSOR * groups, matrices)
    halfway = scratch(3 * POINTS, matrices)
    zero = spread(0.0)
    for cell in range(len(jets)):
        coefficients[:] = 0.0
        for point in range(POINTS):
            start = point * TENSOR * groups * WIDTH
            for link in range(len(shares)):
                part = shares[link] * moduli[cell, point, sources[link]]
                coefficients[start + targets[link]] += part
        for group in range(groups):
            for a in range(NODES):
                for point in range(POINTS):
                    row = (zero, zero, zero)
                    for jet in range(3):
                        at = (point * TENSOR + 3 * jet) * groups + group
                        own = t.load_vector(coefficients, at, groups)
                        row = t.step_along(row, jets[cell, point, a, jet], own)
                    t.store_vector(halfway, 3 * point, row)
                for b in range(NODES):
                    if places[cell, a, b] < 0:
                        continue
                    entry = zero
                    for point in range(POINTS):
                        for jet in range(3):
                            entry += jets[cell, point, b, jet] * load(halfway, 3 * point + jet)
                    add_to(matrices, places[cell, a, b] * groups + group, entry)
