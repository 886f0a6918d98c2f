"""Figures 4, 6 and 9: far-field errors against the mesh size or the gap."""
import csv
from pathlib import Path
from typing import Sequence

import numpy as np
from common import RULES, WALLS, Keys, as_published, error, kite_pair, one_obstacle, panels, save, true_far_field

Curves = dict[str, list[tuple[float, float]]]
CLOSE_METHODS = {"MK classical": ("MK", False), "MK smoothed": ("MK", True), "TR smoothed": ("TR", True)}


def against_nodes(problem: Keys, counts: Sequence[int], methods: dict[str, tuple[str, bool]]) -> Curves:
    truth = true_far_field(problem)
    return {
        label: [(2 * np.pi / n, error(as_published(problem, n, *method), truth)) for n in counts]
        for label, method in methods.items()
    }


def publish(
    folder: Path, name: str, plots: dict[tuple[str, str], Curves], slopes: dict[str, int] | None = None
) -> None:
    """Each plot is keyed by its title and the label of its x axis."""
    figure, axes = panels(len(plots) // 2, 2)
    with (folder / f"{name}.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["plot", "variable", "method", "value", "error"])
        for plot, ((title, variable), curves) in zip(axes, plots.items()):
            for label, points in curves.items():
                rows.writerows([title, variable, label, *point] for point in points)
                x, y = np.array(points).T
                plot.loglog(x, y, "o-", markersize=4, label=label)
                if slopes and label in slopes:
                    plot.loglog(x[-4:], y[-1] / 4 * (x[-4:] / x[-1]) ** slopes[label], "k:", linewidth=1)
            plot.set(title=title, xlabel=variable, ylabel="far-field error")
            plot.grid(alpha=0.3)
            plot.legend()
    save(figure, folder, name)


def kite(folder: Path) -> None:
    counts = [30, 40, 60, 80, 120, 160, 240, 320, 480, 640]
    methods = {rule: (rule, True) for rule in RULES}
    publish(
        folder,
        "figure4-kite-convergence",
        {
            (f"Kite, {wall.title()} (dotted: slopes 3, 6, 10)", "h"): against_nodes(
                one_obstacle("kite", wall), counts, methods
            )
            for wall in WALLS
        },
        {"TR": 3, "KR-6": 6, "KR-10": 10},
    )


def two_kites(folder: Path) -> None:
    plots: dict[tuple[str, str], Curves] = {}
    for wall in WALLS:
        pairs = {gap: kite_pair(wall, gap) for gap in np.logspace(0, -5, 11)}
        plots[f"Two kites, {wall.title()}, h = π/32", "gap"] = {
            label: [(gap, error(as_published(pair, 64, *method), true_far_field(pair))) for gap, pair in pairs.items()]
            for label, method in CLOSE_METHODS.items()
        }
    for wall in WALLS:
        plots[f"Two kites, {wall.title()}, gap 1e-5", "h"] = against_nodes(
            kite_pair(wall, 1e-5), [32, 48, 64, 96, 128, 192, 256, 384], CLOSE_METHODS
        )
    publish(folder, "figure6-two-kites-convergence", plots)


def corners(folder: Path) -> None:
    methods = {rule: (rule, True) for rule in ("TR", "MK", "KR-10")}
    publish(
        folder,
        "figure9-corner-convergence",
        {
            (f"{shape.title()}, {wall.title()}, p = 4", "h"): against_nodes(
                one_obstacle(shape, wall), [32, 48, 64, 96, 128, 192, 256, 384, 512], methods
            )
            for shape in ("drop", "boomerang")
            for wall in WALLS
        },
    )
