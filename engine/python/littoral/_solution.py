"""A solved problem."""
import json
from typing import Any, Callable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Complexes = NDArray[np.complex128]


class Solution:
    """One run, or the runs of a sweep by wavenumber and then angle, which indexing picks from.

    For a sweep, the methods' results have an extra first axis with an entry for each run. `runs` holds each run
    as the runner's JSON does, and `outlines` each curve as an array of points.
    """

    def __init__(self, runs: Sequence[_core.Run], outlines: list[NDArray[np.float64]], threads: int) -> None:
        self._runs = list(runs)
        self._threads = threads
        self.runs: list[dict[str, Any]] = [json.loads(run.json())["runs"][0] for run in runs]
        self.outlines = outlines

    def __len__(self) -> int:
        return len(self._runs)

    def __getitem__(self, index: int) -> "Solution":
        return Solution([self._runs[index]], self.outlines, self._threads)

    def __iter__(self) -> Iterator["Solution"]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<littoral.Solution: {len(self)} run(s), error estimate {self.error_estimate}>"

    @property
    def error_estimate(self) -> float | None:
        """The worst of the runs' measured errors, in the problem's outputs or else the far field."""
        estimates = [run["error_estimate"] for run in self.runs]
        return None if None in estimates else float(max(estimates))

    def far_field(self, angles: ArrayLike) -> Complexes:
        """The pattern F in u ~ F exp(ikr) / sqrt(r), at angles in radians."""
        values = np.asarray(angles, dtype=float)
        return self._each(lambda run: run.far_field(values.ravel(), self._threads).reshape(values.shape))

    def field(self, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The total or the scattered field at points of shape (..., 2); NaN inside impenetrable obstacles."""
        return self._evaluate(points, scattered, gradient=False)

    def gradient(self, points: ArrayLike, *, scattered: bool = False) -> Complexes:
        """The field's derivatives in x and y, in an array of the same shape as the points."""
        return self._evaluate(points, scattered, gradient=True)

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
        everything = np.concatenate(self.outlines)
        low, high = everything.min(axis=0), everything.max(axis=0)
        margin = 0.75 * (high - low).max()
        x, y = x or (low[0] - margin, high[0] + margin), y or (low[1] - margin, high[1] + margin)
        grid = np.meshgrid(np.linspace(*x, size), np.linspace(*y, max(2, round(size * (y[1] - y[0]) / (x[1] - x[0])))))
        values = self.field(np.stack(grid, axis=-1), scattered=scattered).real
        limit = float(np.quantile(np.abs(np.nan_to_num(values)), 0.998)) or 1.0
        axes = axes or _new_axes()
        axes.set(
            facecolor="0.4",
            xlabel="x",
            ylabel="y",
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

    def _each(self, compute: Callable[[_core.Run], Complexes]) -> Complexes:
        return compute(self._runs[0]) if len(self) == 1 else np.stack([compute(run) for run in self._runs])

    def _evaluate(self, points: ArrayLike, scattered: bool, gradient: bool) -> Complexes:
        values = np.asarray(points, dtype=float)
        if values.shape[-1:] != (2,):
            raise _core.InputError(f"points must have the shape (..., 2), not {values.shape}")
        shape = values.shape if gradient else values.shape[:-1]
        return self._each(lambda run: run.field(values.ravel(), not scattered, gradient, self._threads).reshape(shape))


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots()[1]


class ToleranceError(RuntimeError):
    """The tolerance was missed, or GMRES did not converge. `solution` is the best that was found."""

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message)
        self.solution = solution
