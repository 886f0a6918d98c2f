"""Gradients for optimisation, and T-matrices."""
import json
import operator
from typing import Any, Callable, Iterable, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._problem import Folders, Problem, as_pairs, folder_list, make_request, thread_count
from ._solution import Complexes, Reals, ToleranceError

Loss = Callable[[NDArray[Any], int], tuple[float, ArrayLike]]
# In the order of the engine's.
QUANTITIES = ("far_field", "points", "scattering", "extinction", "absorption", "reflected", "transmitted", "resonance")


class Forces(NamedTuple):
    """If the points move by a small v of shape (n, 2), the objective changes by (forces * v).sum().

    A vertex has no normal and no weight of arc length. Obstacles are counted from 1.
    """

    obstacle: NDArray[np.int64]
    points: Reals
    normals: Reals
    weights: Reals
    forces: NDArray[Any]


class Gradient(NamedTuple):
    """The objective, its derivatives with their absolute errors, and the quantity's values run after run."""

    value: Any
    derivatives: NDArray[Any]
    errors: Reals
    values: NDArray[Any]
    boundary: Forces


class Objective:
    """One quantity of a problem as a function of its parameters, with derivatives by an adjoint solve.

    `parameters` are variables, or keys such as "obstacle[2].center", and `start` holds their numbers.
    Give one of: `far_field`, angles; `points`, for the total field; `cross_section`, "scattering", "extinction" or
    "absorption"; `reflected` or `transmitted`, an order whose efficiency is meant; `resonance`, a k near a pole in the
    problem's box. The objective is the sum of the values over all runs, or else of loss(values, run), which returns a
    real number and each value's slope d/dRe + i d/dIm. The other arguments are those of solve.

    A call returns the value and derivatives, as scipy.optimize.minimize(objective, objective.start, jac=True) needs.
    """

    def __init__(
        self,
        problem: Problem | None = None,
        /,
        *,
        parameters: str | Iterable[str] = (),
        far_field: ArrayLike | None = None,
        points: ArrayLike | None = None,
        cross_section: str | None = None,
        reflected: int | None = None,
        transmitted: int | None = None,
        resonance: complex | None = None,
        loss: Loss | None = None,
        threads: int | None = None,
        plugin_dirs: Folders = None,
        **keys: Any,
    ) -> None:
        given = {"far_field": far_field, "points": points, "cross_section": cross_section, "reflected": reflected,
                 "transmitted": transmitted, "resonance": resonance}
        names = [name for name, value in given.items() if value is not None]
        if len(names) != 1:
            raise _core.InputError(f"an objective needs exactly one of {', '.join(given)}")
        self._quantity, self._where = _quantity(names[0], given[names[0]])
        self._curves: dict[str, Any] = {}
        self._request = make_request(problem, keys, folder_list(plugin_dirs), self._curves)
        self._parameters = [parameters] if isinstance(parameters, str) else list(parameters)
        self._loss, self._threads = loss, thread_count(threads)
        self.start: Reals = _core.parameter_values(self._request, self._parameters)

    def __call__(self, x: ArrayLike | None = None) -> tuple[Any, NDArray[Any]]:
        found = self.gradient(x)
        return found.value, found.derivatives

    def gradient(self, x: ArrayLike | None = None) -> Gradient:
        """At x, or else at the start. A ToleranceError holds the Gradient as its `solution`."""
        real_values = self._quantity not in ("far_field", "points", "resonance")

        def loss(values: Complexes, run: int) -> tuple[float, list[complex]]:
            assert self._loss
            value, slopes = self._loss(values.real if real_values else values, run)
            return float(np.asarray(value).item()), list(np.asarray(slopes, complex).ravel())

        value, derivatives, errors, values, table, shortfall = _core.gradient(
            self._request, self._parameters, None if x is None else _numbers(x), QUANTITIES.index(self._quantity),
            self._where, loss if self._loss else None, self._threads)
        obstacle, at, normals, weights, *forces = table.reshape(-1, 6).T
        kept: Any = np.real if self._loss or real_values else np.positive
        boundary = Forces(obstacle.real.astype(np.int64), as_pairs(at), as_pairs(normals), weights.real,
                          kept(np.stack(forces, axis=-1)))
        found = Gradient(kept(value), kept(derivatives).copy(), errors, values.real if real_values else values,
                         boundary)
        if shortfall:
            raise ToleranceError(shortfall, found)
        return found

    def problem(self, x: ArrayLike) -> dict[str, Any]:
        """The problem at x, for solve. Paths and Python functions are only named in it."""
        return dict(json.loads(_core.problem_at(self._request, self._parameters, _numbers(x)))["problem"])


def _numbers(x: ArrayLike) -> list[float]:
    if np.iscomplexobj(x):
        raise _core.InputError("the numbers of the parameters must be real")
    return list(np.asarray(x, float).ravel())


def _quantity(name: str, value: Any) -> tuple[str, list[complex]]:
    if name == "cross_section":
        if value not in QUANTITIES[2:5]:
            raise _core.InputError(f"cross_section: expected one of {', '.join(QUANTITIES[2:5])}")
        return value, []
    if name == "points":
        pairs = np.asarray(as_pairs(value), float)
        if pairs.shape[-1:] != (2,):
            raise _core.InputError(f"points must be complex or have the shape (..., 2), not {pairs.shape}")
        return name, [complex(x, y) for x, y in pairs.reshape(-1, 2)]
    if name == "far_field" and np.iscomplexobj(value):
        raise _core.InputError("angles must be real")
    if name in ("reflected", "transmitted"):
        value = np.clip(operator.index(value), -10**9, 10**9)
    return name, list(np.asarray(value, complex).ravel())


class TMatrix(NamedTuple):
    """J_n(kr) exp(i n theta) is scattered into the sum of matrix[m, n] H_m(kr) exp(i m theta), where both indices run
    through `orders`. The error is relative to the largest entry."""

    matrix: Complexes
    orders: NDArray[np.int64]
    error_estimate: float


def t_matrix(
    problem: Problem | None = None,
    /,
    *,
    order: int | None = None,
    threads: int | None = None,
    plugin_dirs: Folders = None,
    **keys: Any,
) -> TMatrix:
    """The T-matrix of the obstacles about the origin, up to `order` or else all that matter at the tolerance.

    The other arguments are those of solve, but no incident field is needed.
    """
    if problem is None or isinstance(problem, Mapping):
        keys = {**keys, "incident": {"type": "plane"}}
    request = make_request(problem, keys, folder_list(plugin_dirs), {})
    entries, highest, error, shortfall = _core.t_matrix(request, order, thread_count(threads))
    found = TMatrix(entries.reshape(2 * highest + 1, -1), np.arange(-highest, highest + 1), error)
    if shortfall:
        raise ToleranceError(shortfall, found)
    return found
