"""Table 1: GMRES iterations and far-field errors on the kite with 30 k nodes."""
import csv
from pathlib import Path

from common import WALLS, as_published, error, one_obstacle, true_far_field

METHODS = [("TR", True), ("MK", False), ("MK", True), ("KR-10", False), ("KR-10", True)]


def write(folder: Path) -> None:
    with (folder / "table1-gmres.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["condition", "k", "nodes", "rule", "equation", "iterations", "error"])
        for wall in WALLS:
            for k in (1, 4, 16, 64):
                problem = one_obstacle("kite", wall, k)
                truth = true_far_field(problem)
                for rule, smoothed in METHODS:
                    solution = as_published(
                        problem, 30 * k, rule, smoothed, solver={"name": "gmres", "tolerance": 1e-4}
                    )
                    rows.writerow(
                        [
                            wall,
                            k,
                            30 * k,
                            rule,
                            "smoothed" if smoothed else "classical",
                            solution.runs[0]["iterations"],
                            f"{error(solution, truth):.2e}",
                        ]
                    )
