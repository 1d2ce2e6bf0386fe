"""L D L^T of one sparse matrix per harmonic, eight at a time. They all share the section's pattern.

The section is a strip with frames for branches. Eliminating the branches first keeps the factor
narrower than any band.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hullrel.arrays import Array
from hullrel.solvers.builtin.compiled.lanes import (
    WIDTH,
    add_to,
    aligned,
    kernel,
    larger,
    load,
    root,
    scratch,
    spread,
    store,
)


@kernel
def _factorise(
    values: Array, starts: Array, rows: Array, row_starts: Array, row_entries: Array, columns: Array
) -> None:
    """In place, column by column. Each column holds its pivot first."""
    work = scratch(len(starts))
    for block in range(len(values)):
        own = values[block]
        for column in range(len(starts) - 1):
            for entry in range(starts[column], starts[column + 1]):
                store(work, rows[entry], load(own, entry))
            for place in range(row_starts[column], row_starts[column + 1] - 1):
                first = row_entries[place]
                earlier = columns[first]
                weight = 0.0 - load(own, first) * load(own, starts[earlier])
                for entry in range(first, starts[earlier + 1]):
                    add_to(work, rows[entry], weight * load(own, entry))
            pivot = load(work, rows[starts[column]])
            store(own, starts[column], pivot)
            inverse = 1.0 / pivot
            for entry in range(starts[column] + 1, starts[column + 1]):
                store(own, entry, load(work, rows[entry]) * inverse)


@kernel
def _forward(values: Array, starts: Array, rows: Array, x: Array) -> None:
    blocks = len(values)
    for block in range(blocks):
        own = values[block]
        for column in range(len(starts) - 1):
            at, pivot = rows[starts[column]] * blocks + block, load(own, starts[column])
            known = 0.0 - load(x, at)
            store(x, at, load(x, at) / root(larger(pivot, 0.0 - pivot)))
            for entry in range(starts[column] + 1, starts[column + 1]):
                add_to(x, rows[entry] * blocks + block, known * load(own, entry))


@kernel
def _backward(values: Array, starts: Array, rows: Array, x: Array) -> None:
    blocks = len(values)
    for block in range(blocks):
        own = values[block]
        for column in range(len(starts) - 2, -1, -1):
            at, pivot, total = (
                rows[starts[column]] * blocks + block,
                load(own, starts[column]),
                spread(0.0),
            )
            for entry in range(starts[column + 1] - 1, starts[column], -1):
                total += load(own, entry) * load(x, rows[entry] * blocks + block)
            store(x, at, load(x, at) / root(larger(pivot, 0.0 - pivot)) - total)


class Pattern:
    """Where the factor's entries lie. Every vector has the rows `component * nodes + node`."""

    def __init__(self, cells: Array) -> None:
        nodes = int(cells.max()) + 1
        incidence = sparse.csr_array(
            (np.ones(cells.size), cells.ravel(), 9 * np.arange(len(cells) + 1))
        )
        links = incidence.T @ incidence
        # Order and fill come from a stand-in matrix on the nodes, whose elimination can neither
        # cancel nor underflow.
        stand_in = splu(
            sparse.csc_array(sparse.diags_array(links.sum(axis=0) * (1 + 1e-6)) - links),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        self._rank = (3 * stand_in.perm_c + np.arange(3)[:, None]).ravel().astype(np.int64)
        lower = sparse.csc_array(
            sparse.tril(sparse.kron(stand_in.L != 0, np.ones((3, 3)), format="coo"))
        )
        lower.sort_indices()
        self.size, self.entries = 3 * nodes, lower.nnz
        self.starts = lower.indptr.astype(np.uint32)
        self.rows = np.argsort(self._rank)[lower.indices].astype(np.uint32)
        self.columns = np.repeat(np.arange(self.size), np.diff(lower.indptr))
        self._keys = self.columns * self.size + lower.indices
        self.row_entries = np.lexsort((self.columns, lower.indices))
        self.row_starts = np.concatenate([[0], np.cumsum(np.bincount(lower.indices))])

    def place(self, rows: Array, columns: Array) -> Array:
        """The entry that holds each matrix element; one past the last, above the diagonal."""
        rows, columns = self._rank[rows], self._rank[columns]
        return np.where(
            rows >= columns, np.searchsorted(self._keys, columns * self.size + rows), self.entries
        )

    def gather(self, places: Array, values: Array) -> Array:
        return np.bincount(places.ravel(), values.ravel(), self.entries + 1)[:-1]

    def pack(self, matrix: sparse.sparray) -> Array:
        entries = sparse.coo_array(matrix)
        entries.eliminate_zeros()
        return self.gather(self.place(entries.row, entries.col), entries.data)

    def factor(self, terms: Array, weights: Array) -> "Factor":
        """Lane j's matrix is the sum over i of packed `terms[i]` times `weights[i, j]`."""
        blocks = np.ascontiguousarray(weights.reshape(len(terms), -1, WIDTH).transpose(1, 0, 2))
        values = np.matmul(terms.T, blocks, out=aligned((len(blocks), self.entries, WIDTH)))
        _factorise(values, self.starts, self.rows, self.row_starts, self.row_entries, self.columns)
        return Factor(self, values)


@dataclass(frozen=True)
class Factor:
    """Solves with |D| in place of D, so as to stay a positive preconditioner past a limit point."""

    pattern: Pattern
    values: Array

    @property
    def positive(self) -> Array:
        """Whether each lane's matrix is positive definite."""
        return (self.values[:, self.pattern.starts[:-1]] > 0).all(axis=1).ravel()

    def single(self) -> "Factor":
        """In half the memory and time, which is accurate enough to precondition."""
        values = aligned(self.values.shape, np.float32)
        values[:] = self.values
        return Factor(self.pattern, values)

    def forward(self, vector: Array) -> Array:
        """Half a solve, which turns a force into a vector whose length is its energy norm."""
        result = aligned(vector.shape)
        result[:] = vector
        _forward(self.values, self.pattern.starts, self.pattern.rows, result)
        return result

    def backward(self, vector: Array) -> Array:
        result = aligned(vector.shape)
        result[:] = vector
        _backward(self.values, self.pattern.starts, self.pattern.rows, result)
        return result

    def solve(self, vector: Array) -> Array:
        return self.backward(self.forward(vector))
