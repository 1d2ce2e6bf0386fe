"""Ends, bulkheads, poles and the mirror plane, as stiff springs on combinations of degrees of freedom."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from hullrel.arrays import Array
from hullrel.meshing.section import Section
from hullrel.solvers.builtin.forms import U, V, W

# Terms of (field, node, coefficient) whose sum is held at zero.
Constraint = list[tuple[int, int, float]]
_SIMPSON = np.array([1, 4, 1]) / 6


def _face_weights(section: Section, line: int) -> Array:
    weights = _SIMPSON * section.nodes[section.lines[line], 0]
    return weights / weights.sum()


def _mean(section: Section, line: int, field: int) -> Constraint:
    """Holding a face's mean leaves it free to rotate, and spreads the reaction over it."""
    return [
        (field, node, share)
        for node, share in zip(section.lines[line], _face_weights(section, line), strict=True)
    ]


def _each(nodes: Array, *fields: int) -> Iterator[Constraint]:
    return ([(field, node, 1.0)] for node in nodes for field in fields)


def _end(section: Section, line: int, waves: int) -> Iterator[Constraint]:
    ends, nodes = section.hull.ends, section.lines[line]
    if ends in ("simple", "held", "clamped"):
        yield _mean(section, line, U)
        yield from _each(nodes, V)
    if ends == "held" and waves:
        yield _mean(section, line, W)
    if ends == "symmetric" or (ends == "clamped" and waves):
        yield from _each(nodes, W)
    if ends == "clamped":
        # The face moves axially as a whole, so that it can carry the thrust.
        yield [(W, nodes[0], 1.0), (W, nodes[2], -1.0)]
        yield [(W, nodes[0], 1.0), (W, nodes[1], -1.0)]
        yield from _each(nodes, U)


def _pole(nodes: Array, waves: int) -> Iterator[Constraint]:
    if waves == 1:
        yield from _each(nodes, W)
        yield from ([(U, node, 1.0), (V, node, 1.0)] for node in nodes)
    else:
        yield from _each(nodes, U, V, *[W] * (waves > 1))


def _rigid_motions(section: Section, waves: int, antisymmetric: bool) -> Iterator[Constraint]:
    """Pin what nothing else holds. The pressure is in balance, so these carry no load."""
    anchor = section.open_ends[0] if section.open_ends else 0
    sliding = section.hull.ends in ("symmetric", "free") or not section.open_ends
    if waves == 0:
        yield _mean(section, len(section.lines) // 2, V)
        if section.hull.ends != "free" and (antisymmetric or not section.mirrored):
            yield from (
                [_mean(section, anchor, W)]
                if section.open_ends
                else _each(section.lines[0, 1:2], W)
            )
    elif waves == 1 and sliding:
        yield from _each(section.lines[section.poles or [anchor], 1], U)
    elif waves == 1 and section.poles:
        yield _mean(section, anchor, W)


def _constraints(section: Section, waves: int, antisymmetric: bool) -> Iterator[Constraint]:
    for line in section.open_ends:
        yield from _end(section, line, waves)
    for line in section.poles:
        yield from _pole(section.lines[line], waves)
    for line in section.bulkheads:
        if waves == 1:
            yield _mean(section, line, U) + _mean(section, line, V)
        else:
            yield _mean(section, line, U)
            yield from _each(section.lines[line], *[V] * (waves > 1))
    yield from _each(section.mirror_nodes, *((U, V) if antisymmetric else (W,)))
    if section.hull.ends == "free":
        # Pressure on a free edge is not conservative, so a ring is kept from twisting out of its plane.
        yield from _each(section.lines[-1 if section.mirrored else len(section.lines) // 2], W)
    yield from _rigid_motions(section, waves, antisymmetric)


def support_springs(section: Section) -> list[sparse.csr_array]:
    """Six matrices, in the order of `support_index`."""
    nodes, stiffness = (
        len(section.nodes),
        100 * section.hull.material.youngs_modulus * section.hull.radius,
    )
    matrices = []
    for antisymmetric in (False, True):
        for waves in range(3):
            held = list(_constraints(section, waves, antisymmetric))
            terms = [
                (row, field * nodes + node, share)
                for row, own in enumerate(held)
                for field, node, share in own
            ]
            rows, columns, shares = zip(*terms, strict=True)
            constraints = sparse.csr_array((shares, (rows, columns)), (len(held), 3 * nodes))
            matrices.append(sparse.csr_array(stiffness * constraints.T @ constraints))
    return matrices


def support_index(waves: Array, antisymmetric: Array) -> Array:
    """Supports differ for 0, 1 and more waves, and for modes that are antisymmetric about the mirror plane."""
    return np.minimum(waves, 2) + 3 * antisymmetric


def end_thrust(section: Section) -> Array:
    """The axial load of unit pressure on the closure of each open end."""
    load = np.zeros((3, len(section.nodes)))
    if section.hull.ends not in ("symmetric", "free"):
        for line in section.open_ends:
            thrust = section.nodes[section.lines[line, 0], 0] ** 2 / 2
            load[W, section.lines[line]] = (-thrust if line else thrust) * _face_weights(
                section, line
            )
    return load.ravel()
