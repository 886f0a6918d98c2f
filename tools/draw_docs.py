"""Draws docs/images/time-against-size.png. Run it with build/python on PYTHONPATH."""
from pathlib import Path

import littoral
from matplotlib.figure import Figure

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"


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
        nodes = [run["method"]["curves"][0]["nodes"] for run in runs]
        plot.loglog(nodes, [run["seconds"]["total"] for run in runs], "o-", label=solver)
    plot.set(xlabel="nodes", ylabel="seconds, error estimate included", title="Dirichlet kite to 1e-6, two threads")
    plot.grid(alpha=0.3)
    plot.legend()
    figure.savefig(IMAGES / "time-against-size.png", dpi=110)


if __name__ == "__main__":
    time_against_size()
