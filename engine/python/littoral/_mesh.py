"""Meshes, and the operators of equations and kernels on them."""
import warnings
from typing import Any, Callable, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._linear import Complexes, complex_array, parameters_of, points_of
from ._operator import Operator, Points
from ._problem import Folders, Problem, folder_list, make_request, thread_count


class Mesh:
    """The nodes on all curves of a scene: their `points`, `normals`, `weights`, `curvature` and `obstacles`."""

    def __init__(self, core: _core.Mesh, threads: int) -> None:
        self._core, self._threads = core, threads
        points, normals, self.weights, self.curvature, self.obstacles, self._warnings = core.describe()
        self.points, self.normals = points.reshape(-1, 2), normals.reshape(-1, 2)
        for array in (self.points, self.normals, self.weights, self.curvature, self.obstacles):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"<littoral.Mesh of {len(self)} nodes>"

    def _operator(self, core: _core.Operator, targets: Points | None = None) -> Operator:
        return Operator(core, self.points if targets is None else targets, self.points, self._threads)

    def differentiation(self, components: int = 1) -> Operator:
        """The derivative in arc length, which runs to the left of the normal."""
        return self._operator(self._core.differentiation(max(components, 0)))

    def outer(self, f: ArrayLike, g: ArrayLike) -> Operator:
        """The operator that takes u to f times the integral of g . u. Each is a number, or has a row for each node."""
        f, g = (complex_array(function, "outer") for function in (f, g))
        f, g = (np.full(len(self), function) if function.ndim == 0 else function for function in (f, g))
        if len(f) != len(self) or len(g) != len(self):
            raise _core.InputError(f"outer: the shapes are {f.shape} and {g.shape}, but there are {len(self)} nodes")
        return self._operator(self._core.outer(f.ravel(), g.ravel()))


class Layers:
    """The layer operators S, K, K' and N of an equation, which have no jump, and the identity."""

    def __init__(self, mesh: Mesh, core: _core.Layers, targets: Points | None) -> None:
        self._mesh, self._core, self._targets = mesh, core, targets
        self._made: dict[int, Operator] = {}

    def _layer(self, which: int) -> Operator:
        if which not in self._made:
            self._made[which] = self._mesh._operator(self._core.layer(which), self._targets)
        return self._made[which]

    S = property(lambda self: self._layer(0))
    K = property(lambda self: self._layer(1))
    Kp = property(lambda self: self._layer(2))
    N = property(lambda self: self._layer(3))
    I = property(lambda self: self._layer(4))  # noqa: E741


class Pairs(NamedTuple):
    """One target and many sources, as arrays of shape (sources, 2)."""

    target: Points
    source: Points
    difference: Points  # target - source, with all its digits however small it is
    target_normal: Points  # NaN at a target off the mesh
    source_normal: Points


def mesh(
    problem: Problem | None = None, /, *, threads: int | None = None, plugin_dirs: Folders = None, **keys: Any
) -> Mesh:
    """Meshes a problem's obstacles for its greatest wavenumber, if it has one. The arguments are those of solve."""
    if problem is None or isinstance(problem, Mapping):
        keys = {"incident": [], **(problem or {}), **keys}
        given = {name.lower() for name, value in keys.items() if value is not None}
        if given.isdisjoint({"wavenumber", "wavelength", "frequency"}):
            keys["wavenumber"] = []
        problem = None
    count = thread_count(threads)
    made = Mesh(_core.Mesh(make_request(problem, keys, folder_list(plugin_dirs), {}), count), count)
    for message in made._warnings:
        warnings.warn(message, stacklevel=2)
    return made


def _targets_on(mesh: Mesh, targets: ArrayLike | None) -> Points | None:
    if not isinstance(mesh, Mesh):
        raise _core.InputError("the first argument must be a mesh, as littoral.mesh makes")
    return None if targets is None else points_of(targets, "targets")


def operators(mesh: Mesh, equation: str, /, *, targets: ArrayLike | None = None, **parameters: Any) -> Layers:
    """The operators of an equation or kernel plugin, with its parameters. With targets, S and K are potentials."""
    points = _targets_on(mesh, targets)
    if not isinstance(equation, str):
        raise _core.InputError("equation: it must be the name of a plugin; for a function, use littoral.kernel")
    core = mesh._core.layers(equation, parameters_of(parameters), points)
    if core.warning:
        warnings.warn(core.warning, stacklevel=2)
    return Layers(mesh, core, points)


def kernel(mesh: Mesh, function: Callable[[Pairs], ArrayLike], /, *, targets: ArrayLike | None = None) -> Operator:
    """The integral operator of a function of pairs, which returns a number or a square matrix for each.

    The pairs have `target`, `source`, `difference`, `target_normal` and `source_normal`, each of shape (pairs, 2).
    The kernel may be singular like log r or, as a principal value, like 1 / r.
    """
    points = _targets_on(mesh, targets)

    def values(packed: NDArray[np.float64]) -> Complexes:
        lists = packed[4:].reshape(4, -1).T
        target = np.broadcast_to(packed[:2], (len(lists), 2))
        normal = np.broadcast_to(packed[2:4] if points is None else np.nan, target.shape)
        pairs = Pairs(target, target - lists[:, :2], lists[:, :2], normal, lists[:, 2:])
        with np.errstate(all="ignore"):  # pairs that coincide have no weight, and the engine checks the rest
            return np.asarray(function(pairs), complex)

    others = np.arange(1, 4) * len(mesh) // 4
    trial = [mesh.points[0], mesh.normals[0], (mesh.points[0] - mesh.points[others]).T, mesh.normals[others].T]
    try:
        shape = values(np.concatenate(trial, axis=None)).shape
    except Exception as error:
        raise _core.InputError(f"kernel: {type(error).__name__}: {error}") from error
    if shape != (3,) and not (len(shape) == 3 and shape[0] == 3 and shape[1] == shape[2]):
        raise _core.InputError(f"kernel: for 3 pairs it must return the shape (3,) or (3, d, d), and not {shape}")

    def entry(row: int, column: int, packed: NDArray[np.float64]) -> Complexes:
        return values(packed) if len(shape) == 1 else values(packed)[:, row, column]

    return mesh._operator(mesh._core.kernel(entry, shape[-1] if len(shape) == 3 else 1, points).layer(0), points)
