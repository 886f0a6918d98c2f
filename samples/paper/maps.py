"""Figures 5, 7 and 8, which map the error of the near field, and 10 and 11, which show total fields."""
from pathlib import Path

import littoral
import numpy as np
from common import WALLS, Keys, as_published, kite_pair, one_obstacle, panels, save, sources
from scipy.special import hankel1

POTENTIALS = ("plain", "smoothed")


def error_maps(
    folder: Path,
    name: str,
    problem: Keys,
    solutions: dict[str, littoral.Solution],
    extent: tuple[float, float, float, float],
) -> None:
    x, y = np.meshgrid(np.linspace(*extent[:2], 500), np.linspace(*extent[2:], 400))
    exact = sum(hankel1(0, 4 * np.hypot(x - source["position"][0], y)) for source in problem["incident"])
    errors = {
        title: np.abs(solution.field(np.stack([x, y], axis=-1), scattered=True) - exact)
        for title, solution in solutions.items()
    }
    figure, axes = panels(2, 2, 5.4, 5 * (extent[3] - extent[2]) / (extent[1] - extent[0]) + 0.4)
    for plot, (title, values) in zip(axes, errors.items()):
        image = plot.imshow(np.log10(values + 1e-17), origin="lower", extent=extent, vmin=-10, vmax=0, cmap="magma")
        plot.set(title=f"{title}\nlargest error {np.nanmax(values):.1e}", facecolor="0.8")
    figure.colorbar(image, ax=axes, label="log10 of the error", shrink=0.8)
    np.savez_compressed(folder / name, x=x[0], y=y[:, 0], **errors)
    save(figure, folder, name)


def near_field(folder: Path) -> None:
    problem = {**one_obstacle("kite", "dirichlet"), "incident": sources(0)}
    error_maps(
        folder,
        "figure5-near-field",
        problem,
        {
            f"{rule}, {potential} potential": as_published(problem, 64, rule, potential=potential)
            for rule in ("MK", "TR")
            for potential in POTENTIALS
        },
        (-2.6, 2.2, -2.2, 2.2),
    )


def two_kites(folder: Path) -> None:
    for number, wall in zip((7, 8), WALLS):
        problem = kite_pair(wall, 1e-5)
        error_maps(
            folder,
            f"figure{number}-two-kites-{wall}",
            problem,
            {
                f"{equation} equation, {potential} potential": as_published(
                    problem, 64, "MK", equation == "smoothed", potential=potential
                )
                for equation in ("classical", "smoothed")
                for potential in POTENTIALS
            },
            (-3.2, 3.2, -2.2, 2.2),
        )


def corners(folder: Path) -> None:
    for number, shape, left in ((10, "drop", -1.5), (11, "boomerang", -2.5)):
        name = f"figure{number}-{shape}"
        figure, axes = panels(2, 2, 5.6, 4.4)
        fields = {}
        for row, wall in enumerate(WALLS):
            solution = as_published(one_obstacle(shape, wall, 64), 1200, "MK")
            for column, (x, y) in enumerate([((-0.3, 0.3), (-0.25, 0.25)), ((left, left + 5), (-2.1, 2.1))]):
                plot = solution.plot(axes[2 * row + column], x=x, y=y, size=600)
                plot.set_title(f"{wall.title()}, k = 64" + ("" if column else ", at the corner"))
                fields[f"{wall}_{'whole' if column else 'corner'}"] = plot.images[0].get_array().filled(np.nan)
                fields[f"extent_{'whole' if column else 'corner'}"] = np.array([*x, *y])
        np.savez_compressed(folder / name, **fields)
        save(figure, folder, name)
