"""A solved problem."""
import operator
import warnings
from typing import Any, Callable, Iterator, NamedTuple, Sequence, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._problem import Folder, as_pairs
from ._source import Source

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


class Grid(NamedTuple):
    """The fields of output.grid, indexed [y, x], and its axes. Gradients, if asked for, have a last axis of two."""

    x: Reals
    y: Reals
    total: Complexes
    scattered: Complexes
    total_gradient: Complexes | None = None
    scattered_gradient: Complexes | None = None


class Density(NamedTuple):
    """For each unknown: its value, node, normal and weight of arc length, its curve's place in the run's
    method["curves"], and which component it is."""

    values: Complexes
    nodes: Reals
    normals: Reals
    weights: Reals
    curve: NDArray[np.int64]
    component: NDArray[np.int64]


class Run(NamedTuple):
    number: int  # in the whole solve
    record: dict[str, Any]
    grids: Complexes | None  # the values of a Grid's fields, one after another


class Solution:
    """One run, or the runs of a sweep by variables, wavenumber and angle, which indices and slices pick from.

    For a sweep or a slice, the methods' results have an extra first axis with an entry for each run. `runs` holds each
    run as the runner's JSON does.
    """

    def __init__(self, source: Source, runs: Sequence[Run], sliced: bool = False) -> None:
        self._source, self._runs, self._stacked = source, list(runs), sliced or len(runs) != 1
        self.runs: list[dict[str, Any]] = [run.record for run in runs]

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self._source.stored(run.number for run in self._runs), self._runs, self._stacked)

    def __len__(self) -> int:
        return len(self._runs)

    def __getitem__(self, index: SupportsIndex | slice) -> "Solution":
        if isinstance(index, slice):
            return Solution(self._source, self._runs[index], sliced=True)
        return Solution(self._source, [self._runs[operator.index(index)]])

    def __iter__(self) -> Iterator["Solution"]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<littoral.Solution: {len(self)} run(s), error estimate {self.error_estimate}>"

    @property
    def error_estimate(self) -> float | None:
        """The worst of the runs' measured errors, in the problem's outputs or else the far field."""
        estimates = [run["error_estimate"] for run in self.runs]
        return None if None in estimates or not estimates else float(max(estimates))

    @property
    def totals(self) -> list[dict[str, Any]]:
        """Levels that are added over sources and frequencies, as the runner's JSON has them; of the whole solve."""
        return self._source.derived.get("totals", [])

    @property
    def signals(self) -> list[dict[str, Any]]:
        """The same for the field at the points as a pulse passes."""
        return self._source.derived.get("signals", [])

    @property
    def scattering_matrix(self) -> Complexes:
        """Between the modes of the ports, which each run's "ports" lists."""
        if any("ports" not in run for run in self.runs):
            raise ValueError("the problem has no ports")
        if len({(*run["ports"]["port"],) for run in self.runs}) > 1:
            raise ValueError("other modes propagate along the sweep; pick a run, as in solution[0].scattering_matrix")
        size = len(self.runs[0]["ports"]["port"]) if self.runs else 0
        parts = [np.array([run["ports"]["matrix"][part] for run in self.runs], float) for part in ("re", "im")]
        return np.reshape(parts[0] + 1j * parts[1], (len(self), size, size) if self._stacked else (size, size))

    @property
    def outlines(self) -> list[Reals]:
        """Each curve as an array of points."""
        if self._source.outlines is None:
            self._source.outlines = [line.reshape(-1, 2) for line in _core.outlines(self._source.request())]
        return self._source.outlines

    @property
    def grid(self) -> Grid | None:
        """Of the runs that have one; None if none has."""
        grids = [run.grids for run in self._runs if run.grids is not None]
        if not grids or self._source.problem is None:
            return None
        given = self._source.problem["output"]["grid"]
        x, y = (np.linspace(given[axis][0], given[axis][1], count) for axis, count in zip("xy", given["size"]))
        values = np.stack(grids) if self._stacked else grids[0]
        shape, size = (*values.shape[:-1], len(y), len(x)), len(x) * len(y)
        total, scattered, *slopes = np.split(values, [size, 2 * size, 4 * size], axis=-1)
        gradients = [part.reshape(*shape, 2) for part in slopes if part.size]
        return Grid(x, y, total.reshape(shape), scattered.reshape(shape), *gradients)

    @property
    def density(self) -> Density:
        """The solution of the integral equation, for one run."""
        if len(self) != 1:
            raise ValueError("this is a sweep, whose runs have different nodes; pick one, as in solution[0].density")
        values, nodes, normals, weights, curve, component = self._source.solution(self._runs[0].number).density()
        return Density(values, nodes.reshape(-1, 2), normals.reshape(-1, 2), weights, curve, component)

    def save(self, path: Folder) -> None:
        """Writes one file, which littoral.load reads."""
        from ._storage import save

        save(path, *self.__reduce__()[1])

    def far_field(self, angles: ArrayLike) -> Complexes:
        """The pattern F in u ~ F exp(ikr) / sqrt(r), at angles in radians.

        It is that of the scattered field, and with output.far_field_sources that of the point sources too.
        """
        problem = self._source.problem
        if problem and "far_field_sources" not in problem["output"] and not problem["output"]["far_field"]:
            if any("position" in incident for incident in problem["incident"]):
                warnings.warn("the far field leaves out the sources' own; for the whole pattern set "
                              "output.far_field_sources to True, or to False to keep it so", stacklevel=2)
        if np.iscomplexobj(angles) and np.asarray(angles).imag.any():
            raise _core.InputError("angles must be real")
        values = np.asarray(angles).real.astype(float)
        return self._each(lambda one: one.far_field(values.ravel(), self._source.threads), values.shape)

    def field(self, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The total or the scattered field at points of shape (..., 2) or x + iy; NaN inside solids."""
        return self._evaluate(points, scattered, gradient=False)

    def gradient(self, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The field's derivatives in x and y, along a last axis of length 2."""
        return self._evaluate(points, scattered, gradient=True)

    def electromagnetic(self, points: ArrayLike) -> tuple[Complexes, Complexes]:
        """E, and H times the background's impedance, each with a last axis for x, y and z."""
        values = _pairs(points)
        both = self._each(lambda one: one.electromagnetic(values.ravel(), self._source.threads),
                          (2, *values.shape[:-1], 3))
        return (both[:, 0], both[:, 1]) if self._stacked else (both[0], both[1])

    def plot(
        self,
        axes: Any = None,
        *,
        x: tuple[float, float] | None = None,
        y: tuple[float, float] | None = None,
        size: int = 400,
        scattered: bool = False,
    ) -> Any:
        """Draws the real part of the field with matplotlib, on a grid `size` points wide. Returns the axes."""
        if len(self) > 1:
            raise ValueError("this is a sweep; pick a run to plot, as in solution[0].plot()")
        if not self.outlines and not (x and y):
            raise ValueError("there are no obstacles, so give the ranges x and y")
        everything = np.concatenate(self.outlines or [np.zeros((1, 2))])
        low, high = everything.min(axis=0), everything.max(axis=0)
        margin = 0.75 * (high - low).max()
        x, y = x or (low[0] - margin, high[0] + margin), y or (low[1] - margin, high[1] + margin)
        grid = np.meshgrid(np.linspace(*x, size), np.linspace(*y, max(2, round(size * (y[1] - y[0]) / (x[1] - x[0])))))
        values = self[0].field(np.stack(grid, axis=-1), scattered=scattered).real
        limit = float(np.quantile(np.abs(np.nan_to_num(values)), 0.998)) or 1.0
        unit = (self._source.problem or {}).get("length_unit")
        axes = axes or _new_axes()
        axes.set(
            facecolor="0.4",
            xlabel=f"x ({unit})" if unit else "x",
            ylabel=f"y ({unit})" if unit else "y",
            xlim=x,
            ylim=y,
            title=f"{'Scattered' if scattered else 'Total'} field, real part",
        )
        image = axes.imshow(values, origin="lower", extent=(*x, *y), cmap="RdBu_r", vmin=-limit, vmax=limit)
        for outline in self.outlines:
            axes.fill(*outline.T, fill=False, color="0.1", linewidth=1.2)
        axes.figure.colorbar(image, ax=axes)
        return axes

    def plot_far_field(self, axes: Any = None, *, count: int = 720) -> Any:
        """Draws the size of each run's far field against direction with matplotlib. Returns the axes."""
        degrees = np.linspace(0, 360, count + 1)
        axes = axes or _new_axes()
        axes.plot(degrees, np.abs(self.far_field(np.radians(degrees))).T)
        axes.set(
            xlabel="direction of observation (degrees)",
            ylabel="|far field|",
            xlim=(0, 360),
            ylim=(0, None),
            xticks=range(0, 361, 45),
        )
        return axes

    def _each(self, compute: Callable[[_core.Solution], Complexes], shape: tuple[int, ...]) -> Complexes:
        found = np.array([compute(self._source.solution(run.number)) for run in self._runs], complex)
        return found.reshape((len(self), *shape) if self._stacked else shape)

    def _evaluate(self, points: ArrayLike, scattered: bool, gradient: bool) -> Complexes:
        values = _pairs(points)
        shape = values.shape if gradient else values.shape[:-1]
        return self._each(lambda one: one.field(values.ravel(), not scattered, gradient, self._source.threads), shape)


def _pairs(points: ArrayLike) -> Reals:
    values = np.asarray(as_pairs(points), dtype=float)
    if values.shape[-1:] != (2,):
        raise _core.InputError(f"points must be complex or have the shape (..., 2), not {values.shape}")
    return values


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots()[1]


class ToleranceError(RuntimeError):
    """The tolerance was missed, or GMRES did not converge. `solution` is the best that was found."""

    def __init__(self, message: str, solution: Any) -> None:
        super().__init__(message)
        self.solution = solution

    def __reduce__(self) -> tuple[Any, ...]:
        return ToleranceError, (str(self), self.solution)
