"""Operators as values."""
from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._linear import Complexes, Density, Solver, columns_of, complex_array, solved

Points = NDArray[np.float64]


class Operator:
    """A linear map from functions on a mesh to functions on it, or at targets.

    `A @ u` applies it, and `numpy.asarray(A)` is its matrix. `A + B`, `2 * A` and `A @ B` are operators. So are `f * A`
    and `A * f`, which multiply by a function after and before A. That is an array of values, or a function of x and y.
    """

    __array_ufunc__ = None  # so that an array on the left leaves the product to this
    dtype = np.dtype(complex)
    ndim = 2

    def __init__(self, core: _core.Operator, targets: Points, sources: Points, threads: int) -> None:
        self._core, self._targets, self._sources, self._threads = core, targets, sources, threads
        self._matrix: Complexes | None = None
        self.shape = core.rows, core.columns

    def __repr__(self) -> str:
        return f"<littoral.Operator {self.shape[0]} x {self.shape[1]}>"

    def _like(self, core: _core.Operator) -> Operator:
        return Operator(core, self._targets, self._sources, self._threads)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return self._core.matrix(self._threads).astype(dtype or complex, copy=False)

    def __add__(self, other: Operator) -> Operator:
        if isinstance(other, Operator):
            return self._like(self._core.plus(other._core))
        if np.ndim(other) == 0 and other == 0:  # with which sum() begins
            return self
        raise _core.InputError("only an operator can be added to one: multiply the identity I by a number or function, "
                               "or take numpy.asarray of the operator to add a matrix")

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self * -1

    def __pos__(self) -> Operator:
        return self

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def __rsub__(self, other: Operator) -> Operator:
        return -self + other

    def _times(self, factor: Any, on_left: bool) -> Operator:
        if isinstance(factor, Operator):
            raise _core.InputError("the product of two operators is written A @ B")
        points = self._targets if on_left else self._sources
        values = complex_array(factor(*points.T) if callable(factor) else factor, "the factor")
        if values.ndim == 0:
            return self._like(self._core.scaled(complex(values)))
        if values.ndim > 2 or (values.ndim == 2 and len(values) != len(points) and values.shape[1] != 1):
            raise _core.InputError(f"the function has the shape {values.shape}, but there are {len(points)} points")
        return self._like(self._core.multiplied(values.ravel(), on_left))

    def __mul__(self, factor: Any) -> Operator:
        return self._times(factor, False)

    def __rmul__(self, factor: Any) -> Operator:
        return self._times(factor, True)

    def __truediv__(self, divisor: ArrayLike) -> Operator:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self * (1 / complex_array(divisor, "the divisor"))

    def __matmul__(self, other: Any) -> Any:
        if isinstance(other, Operator):
            return self._like(self._core.times(other._core))
        columns, single = columns_of(other, self.shape[1], "the vector")
        solution = other._solution if isinstance(other, Density) else None
        if solution is not None and other._whole:
            values = self._core.apply_to(solution, columns, self._threads)
        elif solution is not None and self._core.expands(solution):
            raise _core.InputError(
                "this vector was made from a solution, whose values are compressed beside each vertex, and a target is "
                "close to one; apply the operator, stacked if need be, to the solution as it was returned")
        else:
            values = self._core.apply(columns, self._threads)
        if not single:
            return values
        return values.reshape(len(self._targets), -1) if np.ndim(other) == 2 and len(values) else values[:, 0]

    def matvec(self, vector: ArrayLike) -> Complexes:
        """For SciPy."""
        return np.asarray(self @ vector)

    def rmatvec(self, vector: ArrayLike) -> Complexes:
        """For SciPy: the product with the conjugate transpose, for which the matrix is formed and kept."""
        if self._matrix is None:
            self._matrix = np.asarray(self)
        return np.asarray(self._matrix.T @ np.conj(vector)).conj()

    def solve(self, sides: ArrayLike, *, solver: Solver = None, preconditioner: Any = None) -> Density:
        """Solves for a vector or each column, to the mesh's tolerance, with the vertices compressed.

        `solver` is as in a problem file. `preconditioner` is an approximate inverse: a function, matrix or operator.
        """
        return solved(self._core, self.shape[0], sides, solver, preconditioner, self._threads)


def stack(blocks: Sequence[Sequence[Operator | None]]) -> Operator:
    """The operator with these rows of blocks, as numpy.block has them. None or 0 is a block of zeros."""

    def checked(block: Any) -> Operator | None:
        if isinstance(block, Operator):
            return block
        if block is None or (np.ndim(block) == 0 and block == 0):
            return None
        raise _core.InputError("each block of a stack must be an operator, None or 0")

    given: Sequence[Any] = blocks
    if not all(isinstance(row, Sequence) for row in given):
        given = [given]
    rows = [[checked(block) for block in row] for row in given]
    core = _core.stack([[None if block is None else block._core for block in row] for row in rows])
    return next(block for row in rows for block in row if block is not None)._like(core)
