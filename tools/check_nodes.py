"""Checks the constants of engine/src/mesh/periodic_survey.cpp, which count the nodes of the spectral rule.

Run it with the Python package on the path. Each entry is the nodes of the final mesh, and the digits by which the
estimate lies below the tolerance; a dash is for panels. From 1 to 4 digits, the first mesh was right.
"""
import itertools
from typing import Any

import littoral
import numpy as np

SHAPES: dict[str, Any] = {
    "kite": "kite",
    "circle": "circle",
    "ellipse": {"name": "ellipse", "a": 1, "b": 0.5},
    "needle": {"name": "ellipse", "a": 1, "b": 0.1},
    "star": {"name": "star", "arms": 5, "depth": 0.3},
}
BOUNDARIES: dict[str, Any] = {
    "soft": "dirichlet",
    "hard": "neumann",
    "glass": {"name": "penetrable", "index": 1.5, "flux_ratio": 0.44},
}
CASES = list(itertools.product([1e-3, 1e-6, 1e-10], [0.3, 3, 12, 60]))


def entry(obstacle: dict[str, Any], tolerance: float, k: float) -> str:
    wave = {"type": "plane", "angle": 0.4}
    run = littoral.solve(wavenumber=k, tolerance=tolerance, incident=wave, obstacle=obstacle).runs[0]
    curve = run["method"]["curves"][0]
    spare = np.log10(tolerance / run["error_estimate"])
    return f"{curve['nodes']:5} {spare:4.1f}" if curve["quadrature"] == "mk" else f"{'-':>10}"


if __name__ == "__main__":
    print(f"{'tolerance, k':14}", *(f"{tolerance:5.0e} {k:4g}" for tolerance, k in CASES))
    for (shape, form), (wall, boundary) in itertools.product(SHAPES.items(), BOUNDARIES.items()):
        print(f"{shape:8}{wall:6}", *(entry({"shape": form, "boundary": boundary}, *case) for case in CASES))
