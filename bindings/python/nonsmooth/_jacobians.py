"""From the matrices that users return to the values that the library is told."""

from typing import Any

import numpy as np

from ._arrays import Array, Indices, is_sparse, real


def matrix(name: str, value: Any, shape: tuple[int, int]) -> Any:
    """A dense array or a sparse matrix of this shape. A gradient may be any vector."""
    is_vector = 1 in shape and np.shape(value) != shape
    if is_vector or not is_sparse(value):
        value = real(name, value)
        if is_vector and value.size == shape[0] * shape[1]:
            value = value.reshape(shape)
    if value.shape != shape:
        raise ValueError(
            f"{name} has shape {value.shape}; give {shape}, with a column for each variable"
        )
    return value


def stacked(blocks: list[Any]) -> Any:
    """Sparse if any block is."""
    if not any(map(is_sparse, blocks)):
        return np.vstack(blocks)
    from scipy import sparse  # It made one of the blocks, so it is installed.

    return sparse.vstack([sparse.csr_matrix(block) for block in blocks], format="csr")


def _entries(jacobian: Any) -> tuple[Indices, Array]:
    """The position n i + j of each stored entry (i, j), and its value."""
    if not is_sparse(jacobian):
        positions = np.flatnonzero(jacobian)
        return positions.astype(np.int64), jacobian.reshape(-1)[positions]
    stored = jacobian.tocoo()
    positions = stored.row.astype(np.int64) * stored.shape[1] + stored.col
    return positions, real("the Jacobian", stored.data)


class Outgrown(Exception):
    """A Jacobian had nonzeros outside the pattern, which now holds them."""


class Pattern:
    """The entries of a sparse Jacobian that the library knows of, in order of position."""

    def __init__(self, first: Any) -> None:
        self._n = first.shape[1]
        self._positions = np.unique(_entries(first)[0])

    def triplets(self) -> tuple[Indices, Indices]:
        return np.divmod(self._positions, self._n)

    def scatter(self, values: Array, shape: tuple[int, int]) -> Any:
        """The matrix with these values: sparse, unless SciPy is not installed."""
        try:
            from scipy import sparse
        except ImportError:
            dense = np.zeros(shape)
            dense[self.triplets()] = values
            return dense
        return sparse.csr_array((values, self.triplets()), shape)

    def gather(self, jacobian: Any) -> Array:
        """Its values in the pattern's order. Duplicates are summed, as scipy.sparse does."""
        known, (positions, values) = self._positions, _entries(jacobian)
        if np.array_equal(positions, known):
            return values
        if not np.isfinite(values).all():
            return np.full(known.size, np.nan)
        places = np.searchsorted(known, positions)
        is_known = np.append(known, -1)[places] == positions
        if values[~is_known].any():
            self._positions = np.union1d(known, positions)
            raise Outgrown
        summed = np.bincount(places[is_known], values[is_known], minlength=known.size)
        return summed.astype(np.float64, copy=False)
