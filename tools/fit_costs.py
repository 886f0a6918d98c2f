"""Fits the times in engine/src/systems/costs.hpp to this machine, and prints each beside the one that is there.

Run it with the Python package on the path. The terms below are those of Router::seconds.
"""
import logging
import re
from pathlib import Path

import littoral
import numpy as np
from scipy.optimize import nnls

HEADER = Path(__file__).resolve().parent.parent / "engine/src/systems/costs.hpp"
COSTS = {name: float(value) for name, value in re.findall(r"double (\w+) = ([\d.e-]+);", HEADER.read_text())}
KITE_PERIMETER = 9.32


def terms(solver: str, n: int, k: float, digits: int, sides: int, iterations: int) -> dict[str, float]:
    """What multiplies each constant in the time of one solve."""
    if solver == "direct":
        rank = min(n, COSTS["rank_per_radian"] * k * KITE_PERIMETER + COSTS["rank_per_digit"] * digits)
        flops = rank**2 * (COSTS["top_flops"] * rank + COSTS["top_side_flops"] * sides)
        return {"compressed_row": n, "compressed_row_digit": n * digits**2, "substituted_row": n * sides, "flop": flops}
    steps = n * sides * iterations
    if solver == "fmm":
        return {
            "planned_sum": 1,
            "corrected_row": 2 * n,
            "patched_row": n,
            "summed_row": steps,
            "summed_row_digit": steps * digits,
        }
    assembly = {"corrected_row": n, "dense_entry": n * n}
    if solver == "lu":
        return {**assembly, "flop": 8 * n * n * (n / 3 + sides)}
    return {**assembly, "applied_entry": steps * n}


def measure(solver: str, n: int, digits: int, sides: int) -> tuple[dict[str, float], float]:
    k = n / 12
    runs = [
        littoral.solve(
            wavenumber=k,
            tolerance=10.0**-digits,
            incident={"type": "plane", "angle": list(np.linspace(0.3, 6, sides))},
            obstacle={"shape": "kite", "nodes": n},
            method={"solver": solver, "quadrature": "panel", "estimate": False},
            output={"far_field": 1},
            threads=1,
        ).runs[0]
        for _ in range(2)
    ]
    return terms(solver, n, k, digits, sides, runs[0]["iterations"] or 0), min(run["seconds"]["solve"] for run in runs)


def main() -> None:
    logging.disable(logging.WARNING)
    samples = [
        measure(solver, n, digits, sides)
        for solver, sizes, many in (
            ("lu", (200, 500, 1200, 2000), 100),
            ("gmres", (200, 500, 1200, 2000), 3),
            ("fmm", (300, 1000, 4000), 3),
            ("direct", (500, 1500, 4000), 200),
        )
        for n in sizes
        for digits, sides in ((5, 1), (10, 1), (8, many))
    ]
    names = sorted({name for factors, _ in samples for name in factors})
    matrix = np.array([[factors.get(name, 0) / seconds for name in names] for factors, seconds in samples])
    scales = matrix.max(axis=0)
    fitted = nnls(matrix / scales, np.ones(len(samples)))[0] / scales
    for name, value in zip(names, fitted):
        print(f"{name:22} {value:8.2g}   now {COSTS[name]:g}")
    ratios = matrix @ fitted
    print(f"predicted times are from {ratios.min():.2f} to {ratios.max():.2f} of those measured")


if __name__ == "__main__":
    main()
