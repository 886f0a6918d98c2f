"""The discretised equation of a problem."""
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._linear import Complexes, Density, Solver, columns_of, solved
from ._problem import Folders, Problem, folder_list, make_request, thread_count


class _Arrays(NamedTuple):
    matrix: Complexes
    right_hand_sides: Complexes
    nodes: NDArray[np.float64]


class System(_Arrays):
    """The discretised equation, matrix @ density = right_hand_sides, with the node (x, y) of each unknown."""

    _held: tuple[_core.System, int] | None = None

    def __getstate__(self) -> None:
        """A copy has only the arrays."""

    def _engine(self) -> tuple[_core.System, int]:
        if self._held is None:
            raise _core.InputError("only the system that assemble returned can be applied and solved, and not a copy")
        return self._held

    def apply(self, vectors: ArrayLike) -> Complexes:
        """The matrix times a vector or each column, by fast sums where there are any."""
        system, threads = self._engine()
        columns, single = columns_of(vectors, len(self.nodes), "the vector")
        products = system.apply(columns, threads)
        return products[:, 0] if single else products

    def solve(self, sides: ArrayLike | None = None, *, solver: Solver = None, preconditioner: Any = None) -> Density:
        """Solves for these right-hand sides, or else its own. The options are those of Operator.solve."""
        system, threads = self._engine()
        given = self.right_hand_sides if sides is None else sides
        return solved(system, len(self.nodes), given, solver, preconditioner, threads)


def assemble(
    problem: Problem | None = None,
    /,
    *,
    threads: int | None = None,
    plugin_dirs: Folders = None,
    dense: bool = True,
    **keys: Any,
) -> System:
    """Assembles the operator of the problem's first wavenumber, for SciPy. The arguments are those of solve.

    Without `dense` the matrix is left empty, so that a large system can still be applied and solved.
    """
    count = thread_count(threads)
    held = _core.System(make_request(problem, keys, folder_list(plugin_dirs), {}), count)
    matrix = held.matrix(count) if dense else np.zeros((0, 0), complex)
    system = System(matrix, held.right_hand_sides(), held.nodes().reshape(-1, 2))
    system._held = held, count
    return system
