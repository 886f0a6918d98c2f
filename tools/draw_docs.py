"""Draws the measured plots in docs/images. Run it with build/python on PYTHONPATH."""
from pathlib import Path
from typing import Any

import littoral
import numpy as np
from matplotlib.figure import Figure

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
ANGLES = np.linspace(0, 2 * np.pi, 64, endpoint=False)


def random_shape(random: np.random.Generator, cornered: bool) -> dict[str, Any]:
    if not cornered:
        return {"name": "star", "arms": random.integers(2, 8), "depth": random.uniform(0, 0.5)}
    count = random.integers(4, 8)
    z = random.uniform(0.5, 1.4, count) * np.exp(
        2j * np.pi * (np.arange(count) + random.uniform(0, 0.5, count)) / count
    )
    return {"name": "polygon", "vertices": np.stack([z.real, z.imag], axis=1)}


def accuracy() -> None:
    """The error is the worse of two: a source inside against its exact field, and a plane wave's energy balance."""
    random = np.random.default_rng(1)
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    plot = figure.subplots()
    for cornered in (False, True):
        for wall in ("dirichlet", "neumann"):
            tolerances, errors = 10 ** random.uniform(-12, -3, 50), []
            for tolerance in tolerances:
                k = np.exp(random.uniform(-1, 3.5))
                problem = {
                    "wavenumber": k,
                    "tolerance": tolerance,
                    "obstacle": {"shape": random_shape(random, cornered), "boundary": wall},
                }
                source = littoral.solve(problem, incident={"type": "point", "position": [0, 0], "amplitude": 4j})
                exact = np.abs(source.far_field(ANGLES) * np.sqrt(np.pi * k) / (1 - 1j) - 1).max()
                section = littoral.solve(problem, incident={"type": "plane"}).runs[0]["cross_section"]
                errors.append(max(exact, abs(section["absorption"]) / section["scattering"]))
            plot.loglog(
                tolerances,
                errors,
                "s" if cornered else "o",
                markersize=4,
                label=f"{'polygons' if cornered else 'stars'}, {wall.title()}",
            )
    plot.loglog([1e-12, 1e-3], [1e-12, 1e-3], "k", linewidth=1, label="error = tolerance")
    plot.set(xlabel="requested tolerance", ylabel="achieved error")
    plot.grid(alpha=0.3)
    plot.legend()
    figure.savefig(IMAGES / "accuracy.png", dpi=110)


def time_against_size() -> None:
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    plot = figure.subplots()
    for solver, doublings in (("lu", 6), ("direct", 8), ("fmm", 11)):
        runs = [
            littoral.solve(
                wavenumber=16 * 2**j,
                tolerance=1e-6,
                incident={"type": "plane", "angle": "pi/8"},
                obstacle={"shape": "kite"},
                method={"solver": solver},
                threads=2,
            ).runs[0]
            for j in range(doublings)
        ]
        plot.loglog([run["unknowns"] for run in runs], [run["seconds"]["total"] for run in runs], "o-", label=solver)
    plot.set(xlabel="unknowns", ylabel="seconds, error estimate included", title="Dirichlet kite to 1e-6, two threads")
    plot.grid(alpha=0.3)
    plot.legend()
    figure.savefig(IMAGES / "time-against-size.png", dpi=110)


if __name__ == "__main__":
    accuracy()
    time_against_size()
