"""Twins for scenes on layers and in backgrounds, and for the poles of grounds, gratings and crystals."""
import re
from copy import deepcopy
from typing import Any, Callable

import numpy as np
import twins
from scenes import GROUNDS, Dice, Scene, Table, add_bodies, mapped, medium
from twins import Trial, corner_count, paired, poles_alike, unchanged

ON_LAYERS = (twins.mirrored, twins.backwards, twins.cut, twins.swapped, twins.other_solver, twins.tighter)


def add_layers(dice: Dice, scene: Scene) -> bool:
    """Bodies on a wall then stand on the layers. Returns whether the scene suits them."""
    problem = scene.problem
    from_below = any(np.max(np.sin(one.get("angle", 0))) > 0 for one in problem["incident"])
    if scene.surroundings not in GROUNDS or scene.patched or from_below or corner_count(scene) > 12:
        return False
    problem["layer"] = [{"thickness": dice.decades(-1.3, 0), **medium(dice)} for _ in range(dice.count(1, 3))]
    problem["polarization"] = problem["polarization"] or "E"
    problem["output"].pop("forces", None)
    return True


def on_layers(dice: Dice, scene: Scene) -> Trial | None:
    return dice.one_of(ON_LAYERS)(dice, scene) if add_layers(dice, scene) else None


def layer_in_two(dice: Dice, scene: Scene) -> Trial | None:
    if not add_layers(dice, scene):
        return None
    top, *others = scene.problem["layer"]
    share = dice.between(0.1, 0.9)
    halves = [top | {"thickness": top["thickness"] * part} for part in (share, 1 - share)]
    return paired(scene.problem, scene.problem | {"layer": halves + others}, unchanged())


def in_background(dice: Dice, scene: Scene) -> Trial | None:
    """Every index is multiplied by the background's, and the wavelength in vacuum is as much longer."""
    first = scene.problem
    relative = r"permittivity|conduct|flux_ratio|wavenumber \*|velocity|forces|levels': True|power|impedance|sheet"
    if re.search(relative, repr(first)) or not isinstance(first["wavenumber"], float):
        return None
    host, second = dice.between(1.1, 2.5), deepcopy(first)

    def scale_indices(item: Any) -> None:
        if isinstance(item, dict) and "index" in item:
            item["index"] *= host
        for part in item.values() if isinstance(item, dict) else item if isinstance(item, list) else []:
            scale_indices(part)

    scale_indices(second)
    second |= {"index": host, "wavelength": 2 * np.pi * host / first["wavenumber"], "wavenumber": None}
    return paired(first | {"density": None}, second | {"density": None}, unchanged())


def halved(dice: Dice, keys: Table) -> Trial:
    edges = dice.between(0.5, 4) + np.cumsum([0, dice.between(0.1, 0.4), dice.between(0.1, 0.4)])
    return twins.in_halves(keys, edges, [-dice.between(0.03, 0.3), 0.05])


def is_plain(scene: Scene) -> bool:
    few = corner_count(scene) <= 4 and len(scene.problem["obstacle"]) < 3
    return few and not re.search("'(value|velocity|coating)'", repr(scene.problem["obstacle"]))


def poles_over_ground(dice: Dice, scene: Scene) -> Trial | None:
    if scene.surroundings not in GROUNDS[1:] or not is_plain(scene) or scene.sunk or scene.patched:
        return None
    keys = {key: scene.problem[key] for key in ("polarization", "obstacle")}
    return halved(dice, keys | {"tolerance": 1e-8, "method": {"kernel": scene.problem["method"]["kernel"]}})


def poles_of_grating(dice: Dice, scene: Scene) -> Trial | None:
    if scene.surroundings != "grating" or not is_plain(scene):
        return None
    keys = {key: scene.problem[key] for key in ("polarization", "obstacle", "period")}
    return halved(dice, keys | {"tolerance": 1e-8, "bloch": dice.between(-4, 4)})


def crystal_in_other_cell(dice: Dice, scene: Scene) -> Trial | None:
    """It is turned and moved, has other lattice vectors, and its Bloch vector lies in another zone."""
    cell = Scene("free", {"obstacle": []})
    width, top = add_bodies(dice, cell, False)
    if not is_plain(cell) or re.search(r"sin\(", repr(cell.problem)):
        return None
    a, b = complex(width + 0.1), complex(dice.between(-0.5, 0.5), top + 0.1)
    bloch, turn, shift = dice.decades(-1.5, 0.5) * dice.turn(), dice.turn(), dice.decades(-1, 1) * dice.turn()
    box = {"re": [0.3, dice.between(2, 4) / np.sqrt(a.real * b.imag)], "im": [-0.2, 0.05]}
    keys = {"tolerance": 1e-8, "polarization": dice.one_of(["E", "H"]), "resonances": box}
    other = {
        "lattice": np.array([a + b, a + 2 * b]) * turn,
        "bloch": complex((bloch + 2j * np.pi / b.imag) * turn),
        "obstacle": [mapped(one, turn, shift) for one in cell.problem["obstacle"]],
    }
    return poles_alike(keys | cell.problem | {"lattice": np.array([a, b]), "bloch": bloch}, [keys | other])


LAYERED_TWINS: dict[Callable[[Dice, Scene], Trial | None], int] = {
    on_layers: 6,
    layer_in_two: 2,
    in_background: 4,
    poles_over_ground: 1,
    poles_of_grating: 1,
    crystal_in_other_cell: 2,
}
