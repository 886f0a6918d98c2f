"""Regenerates the table, and the data and picture of every figure, of C. Pérez-Arancibia, "Smoothed Combined
Field Integral Equations for Exterior Helmholtz Problems".

usage: reproduce.py [FOLDER]        (default: paper-results)
"""
import sys
import warnings
from pathlib import Path

import convergence
import integrands
import maps
import table


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "paper-results")
    folder.mkdir(parents=True, exist_ok=True)
    warnings.filterwarnings("ignore", ".*under-resolved")  # coarse meshes are the point
    for experiment in (
        integrands.draw,
        convergence.kite,
        table.write,
        maps.near_field,
        convergence.two_kites,
        maps.two_kites,
        convergence.corners,
        maps.corners,
    ):
        print(f"{experiment.__module__}.{experiment.__name__}", file=sys.stderr)
        experiment(folder)
    print(f"wrote {folder}")


if __name__ == "__main__":
    main()
