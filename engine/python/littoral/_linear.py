"""What operators and systems share: vectors on their way to the engine, and its solutions."""
import numbers
import os
import warnings
from typing import Any, Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._problem import as_pairs

Complexes = NDArray[np.complex128]
Solver = str | Mapping[str, Any] | None


class Density(np.ndarray[Any, np.dtype[np.complex128]]):
    """A solution, with the `solver` that found it and its `iterations`.

    Beside a vertex its values are compressed. An operator that is applied to the whole of it expands them as needed.
    """

    solver = ""
    iterations = 0
    _solution: _core.LinearSolution | None = None
    _whole = False

    def __array_finalize__(self, source: Any) -> None:
        self._solution = getattr(source, "_solution", None)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if array.ndim == 0 else super().__array_wrap__(array, context)


def complex_array(values: ArrayLike, name: str) -> Complexes:
    try:
        return np.asarray(values, dtype=complex)
    except (TypeError, ValueError) as error:
        raise _core.InputError(f"{name}: expected an array of numbers ({error})") from None


def columns_of(values: ArrayLike, rows: int, name: str) -> tuple[Complexes, bool]:
    """The vectors as columns, and whether there was only one. One vector may have a row for each point."""
    array = complex_array(values, name)
    single = array.ndim == 1 or (array.ndim == 2 and len(array) != rows and array.size == rows)
    if not single and array.ndim != 2:
        raise _core.InputError(f"{name} has the shape {array.shape}, where ({rows},) or ({rows}, columns) is needed")
    return (array.reshape(-1, 1) if single else array), single


def parameters_of(given: Mapping[str, Any]) -> dict[str, Any]:
    def converted(name: str, value: Any) -> Any:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, str | os.PathLike):
            return os.fspath(value)
        if isinstance(value, numbers.Number) or np.ndim(value) == 0:
            return complex(complex_array(value, name))
        return points_of(value, name)

    return {name: converted(name, value) for name, value in given.items() if value is not None}


def points_of(points: ArrayLike, name: str) -> NDArray[np.float64]:
    """From an array of shape (..., 2), or of x + iy."""
    try:
        pairs = np.array(as_pairs(points), dtype=float)
    except (TypeError, ValueError):
        pairs = np.zeros(())
    if pairs.shape != (0,) and pairs.shape[-1:] != (2,):
        raise _core.InputError(f"{name}: expected an array of shape (..., 2), or of complex x + iy")
    return pairs.reshape(-1, 2)


def solved(
    linear: _core.Operator | _core.System,
    size: int,
    sides: ArrayLike,
    solver: Solver,
    preconditioner: Any,
    threads: int,
) -> Density:
    columns, single = columns_of(sides, size, "the right-hand side")
    choice = dict(solver) if isinstance(solver, Mapping) else {"name": solver or ""}
    inverse: Callable[[Complexes], Complexes] | None = preconditioner
    if hasattr(preconditioner, "__matmul__"):
        inverse = preconditioner.__matmul__
    elif preconditioner is not None and not callable(preconditioner):
        raise _core.InputError("preconditioner: it must be a function of a vector, a matrix or an operator")
    solution = linear.solve(columns, str(choice.pop("name", "")), parameters_of(choice), inverse, threads)
    if solution.warning:
        warnings.warn(solution.warning, stacklevel=3)
    density = solution.values().reshape(np.shape(sides) if single else columns.shape).view(Density)
    density.solver, density.iterations = solution.solver, solution.iterations
    density._solution, density._whole = solution, True
    return density
