"""The paper's problems and methods, in Littoral's terms."""
from pathlib import Path
from typing import Any

import littoral
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Keys = dict[str, Any]
WALLS = ("dirichlet", "neumann")
ANGLES = np.linspace(0, 2 * np.pi, 128, endpoint=False)
RULES: Keys = {"TR": "tr", "MK": "mk", "KR-6": {"name": "kr", "order": 6}, "KR-10": {"name": "kr", "order": 10}}


def one_obstacle(shape: str, wall: str, k: float = 4) -> Keys:
    return {
        "wavenumber": k,
        "incident": [{"type": "plane", "angle": "pi/8" if shape == "kite" else 0}],
        "obstacle": [{"shape": shape, "boundary": wall}],
    }


def sources(*positions: float) -> list[Keys]:
    """Sources on the x axis whose scattered field, if they lie inside obstacles, is a sum of H0(k r)."""
    return [{"type": "point", "position": [x, 0], "amplitude": 4j} for x in positions]


def kite_pair(wall: str, gap: float) -> Keys:
    x = 1 + gap / 2
    return {
        "wavenumber": 4,
        "incident": sources(-x, x),
        "obstacle": [
            {"shape": "kite", "boundary": wall, "center": [-x, 0]},
            {"shape": "kite", "boundary": wall, "center": [x, 0], "rotate": "pi"},
        ],
    }


def as_published(problem: Keys, nodes: int, rule: str, smoothed: bool = True, **method: Any) -> littoral.Solution:
    method = {
        "quadrature": RULES[rule],
        "smoother": "planewave" if smoothed else "none",
        "eta": problem["wavenumber"],
        "solver": "lu",
        "estimate": False,
        **method,
    }
    return littoral.solve(problem, obstacle=[{**one, "nodes": nodes} for one in problem["obstacle"]], method=method)


def true_far_field(problem: Keys) -> NDArray[np.complex128]:
    if problem["incident"][0]["type"] == "plane":
        return littoral.solve(problem, tolerance=1e-12).far_field(ANGLES)
    k = problem["wavenumber"]
    waves = np.array([np.exp(-1j * k * source["position"][0] * np.cos(ANGLES)) for source in problem["incident"]])
    return np.asarray(waves.sum(axis=0) * (1 - 1j) / np.sqrt(np.pi * k))


def error(solution: littoral.Solution, truth: NDArray[np.complex128]) -> float:
    return float(np.abs(solution.far_field(ANGLES) - truth).max() / np.abs(truth).max())


def panels(rows: int, columns: int, width: float = 5, height: float = 4) -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def save(figure: Any, folder: Path, name: str) -> None:
    figure.savefig(folder / f"{name}.png", dpi=110)
