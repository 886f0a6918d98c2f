"""Random scenes whose surroundings, bodies, materials, sources, outputs and method are drawn independently.

Points are complex numbers. Every shape is a list of vertices, or is its own mirror image in the x axis.
"""
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Sequence, TypeVar

import numpy as np

Table = dict[str, Any]
Item = TypeVar("Item")
Group = Callable[["Dice"], list[Table]]

SURROUNDINGS = {"free": 33, "mirror": 18, "absorbing ground": 8, "substrate": 10, "room": 10, "grating": 13, "duct": 8}
ENCLOSURES = ("room", "duct")
GROUNDS = ("mirror", "absorbing ground", "substrate")
FAR_ANGLES = 14
STARTER = "@NAME@"  # the name of each, as the tests build them


class Dice:
    def __init__(self, *seed: int):
        self.generator = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(self.generator.uniform(low, high))

    def decades(self, low: float, high: float) -> float:
        return float(10 ** self.between(low, high))

    def chance(self, probability: float) -> bool:
        return self.between(0, 1) < probability

    def count(self, least: int, most: int) -> int:
        return int(self.generator.integers(least, most + 1))

    def one_of(self, items: Sequence[Item]) -> Item:
        return items[self.count(0, len(items) - 1)]

    def weighted(self, weights: dict[Item, int]) -> Item:
        return self.one_of([item for item, weight in weights.items() for _ in range(weight)])

    def turn(self) -> complex:
        return complex(np.exp(1j * self.between(0, 2 * np.pi)))


@dataclass
class Scene:
    surroundings: str
    problem: Table
    open_points: list[complex] = field(default_factory=list)  # in the background
    sunk: bool = False  # the ground cuts a body
    patched: bool = False


def wall(dice: Dice) -> Any:
    admittance = complex(dice.decades(-1.5, 0.7), dice.between(-1.5, 1.5))
    reactive = complex(0, dice.between(-2, 1.2))
    walls = ["sound-soft", "sound-hard", "conductor"] * 2
    linings = [{"name": "impedance", "admittance": beta} for beta in (admittance, reactive)]
    return dice.one_of([*walls, *linings, {"name": "impedance", "impedance": 1 / admittance}])


def thin(dice: Dice) -> Any:
    """For a curve that stands free."""
    keys = dice.one_of([["impedance"], ["admittance"], ["conductivity"], ["impedance", "admittance"]])
    numbers = {key: complex(dice.one_of([0, 1, 1]) * dice.decades(-1.5, 0.7), dice.between(-2, 2)) for key in keys}
    return {"name": "sheet", **numbers} if dice.chance(0.4) else wall(dice)


def medium(dice: Dice) -> Table:
    index = dice.between(0.6, 2.8)
    return dice.one_of(
        [
            {"index": index},
            {"index": index, "flux_ratio": dice.decades(-1.3, 1.3)},
            {"index": complex(index, dice.decades(-3, 0.3))},
            {"index": complex(index, dice.decades(-2, 0)), "flux_ratio": dice.decades(-1, 1)},
            {"permittivity": complex(1 + dice.decades(-2, -0.5) * np.exp(1j * dice.between(0.1, 3)))},
            {"permittivity": complex(index**2, dice.decades(-2, 0))},
            {"permittivity": complex(-dice.decades(0.3, 1.4), dice.decades(-1, 0.3))},
        ]
    )


def penetrable(dice: Dice) -> Table:
    return {"name": "penetrable", **medium(dice)}


def material(dice: Dice) -> Any:
    return penetrable(dice) if dice.chance(0.45) else wall(dice)


def is_penetrable(obstacle: Table) -> bool:
    return isinstance(obstacle["boundary"], dict) and obstacle["boundary"]["name"] == "penetrable"


def is_sheet(obstacle: Table) -> bool:
    return isinstance(obstacle["boundary"], dict) and obstacle["boundary"]["name"] == "sheet"


def lines(name: str, vertices: Any, boundary: Any) -> Table:
    return {"shape": {"name": name, "vertices": np.array(vertices, complex)}, "boundary": boundary}


def box(left: float, right: float, bottom: float, top: float) -> list[complex]:
    return [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]


def is_driven(obstacle: Table) -> bool:
    return any(word in repr(obstacle["boundary"]) for word in ("'value'", "'velocity'", "'port'"))


def mapped_wall(boundary: Any, factor: complex, shift: complex, mirror: bool) -> Any:
    """As `mapped`, for the places and normals in its expressions."""
    if isinstance(boundary, list):
        return [mapped_wall(one, factor, shift, mirror) for one in boundary]
    if not isinstance(boundary, dict):
        return boundary

    def before(match: re.Match[str]) -> str:
        prefix, axis = match.groups()
        back, origin = (abs(factor) / factor, 0j) if prefix else (1 / factor, complex(shift))
        row = complex(back * (1 if axis == "x" else 1j if mirror else -1j))
        return f"(({row.real!r}) * ({prefix}x - ({origin.real!r})) - ({row.imag!r}) * ({prefix}y - ({origin.imag!r})))"

    texts = {key: one for key, one in boundary.items() if isinstance(one, str)}
    return boundary | {key: re.sub(r"\b(n?)([xy])\b", before, text) for key, text in texts.items()}


def mapped(obstacle: Table, factor: complex, shift: complex, mirror: bool = False) -> Table:
    """By z -> factor z + shift, after any mirror z -> conj z."""

    def image(z: Any) -> Any:
        return factor * (np.conj(z) if mirror else z) + shift

    obstacle = obstacle | {"boundary": mapped_wall(obstacle["boundary"], factor, shift, mirror)}
    if "coating" in obstacle:
        obstacle["coating"] = [layer | {"thickness": layer["thickness"] * abs(factor)} for layer in obstacle["coating"]]

    if "vertices" in obstacle["shape"]:
        return obstacle | {"shape": obstacle["shape"] | {"vertices": image(obstacle["shape"]["vertices"])}}
    return obstacle | {
        "center": complex(image(obstacle["center"])),
        "scale": obstacle["scale"] * abs(factor),
        "rotate": float(np.angle(factor)) + obstacle["rotate"] * (-1 if mirror else 1),
    }


# Each of these makes obstacles that lie within the unit circle. Those that can stand do so on y = -0.5.


def smooth(dice: Dice, boundary: Any = None) -> list[Table]:
    shapes: list[tuple[Table, float]] = [
        ({"name": "circle"}, 1),
        ({"name": "ellipse", "a": 1, "b": dice.between(0.25, 0.9)}, 1),
        ({"name": "star", "arms": dice.count(3, 5), "depth": 0.2}, 0.83),
        ({"name": "kite"}, 0.47),
    ]
    shape, scale = dice.one_of(shapes)
    return [{"shape": shape, "scale": scale, "rotate": 0.0, "center": 0j, "boundary": boundary or material(dice)}]


def polygon(dice: Dice) -> list[Table]:
    """It is convex."""
    steps = np.cumsum([dice.between(1, 1.9) for _ in range(dice.count(3, 5))])
    vertices = np.exp(2j * np.pi * steps / steps[-1])
    return [lines("polygon", vertices, [wall(dice) for _ in steps] if dice.chance(0.2) else material(dice))]


def faceted(dice: Dice) -> list[Table]:
    """It is convex too, with corners enough to be interpolated."""
    steps = np.cumsum([dice.between(1, 1.9) for _ in range(dice.count(50, 70))])
    return [lines("polygon", np.exp(2j * np.pi * steps / steps[-1]), dice.one_of([wall] * 3 + [penetrable])(dice))]


def drop(dice: Dice) -> list[Table]:
    return [{"shape": {"name": "drop"}, "scale": 0.7, "rotate": 0.0, "center": -0.7 + 0j, "boundary": material(dice)}]


def block(dice: Dice) -> list[Table]:
    vertices = box(-dice.between(0.2, 0.7), dice.between(0.2, 0.7), -0.5, dice.between(-0.3, 0.7))
    return [lines("polygon", vertices, [wall(dice) for _ in vertices] if dice.chance(0.2) else material(dice))]


def screen(dice: Dice) -> list[Table]:
    heights = np.linspace(-0.5, 0.7, dice.count(2, 4))
    return [lines("polyline", [complex(dice.between(-0.5, 0.5), y) for y in heights], thin(dice))]


def cavity(dice: Dice) -> list[Table]:
    corners, slot = box(-0.7, 0.7, -0.5, 0.5), dice.decades(-2, -0.5)
    return [lines("polyline", [-0.7 - slot * 1j, *corners, -0.7 + slot * 1j], thin(dice))]


def nested(dice: Dice) -> list[Table]:
    rounded = smooth(dice, penetrable(dice))[0]
    shell = dice.one_of([rounded, lines("polygon", box(-0.7, 0.7, -0.6, 0.6), penetrable(dice))])
    cores: list[Group] = [smooth, polygon, screen]
    core = dice.one_of(cores)(dice)[0]
    return [shell, mapped(core, dice.between(0.1, 0.2) * dice.turn(), 0)]


def onion(dice: Dice) -> list[Table]:
    """It has shells enough for its matrix to be banded."""
    outer = smooth(dice)[0] | {"shape": {"name": "ellipse", "a": 1, "b": dice.between(0.6, 1)}, "scale": 1}
    scales = np.linspace(1, 0.2, dice.count(8, 11))
    return [outer | {"scale": float(scale), "boundary": penetrable(dice)} for scale in scales]


def wrapped(dice: Dice) -> list[Table]:
    """A sheet round a curve, with or without a body inside."""
    shell = smooth(dice, thin(dice))[0]
    if not is_sheet(shell) or dice.chance(0.4):
        return [shell]
    return [shell | {"boundary": penetrable(dice)}, shell]


def coated(dice: Dice) -> list[Table]:
    bodies: list[Group] = [smooth, polygon, block]
    layers = [{"thickness": dice.decades(-2, -1.2), **medium(dice)} for _ in range(dice.weighted({1: 4, 2: 1}))]
    return [mapped(dice.one_of(bodies)(dice)[0], 0.85, 0) | {"coating": layers}]


def pair(dice: Dice) -> list[Table]:
    tops = dice.between(0, 0.6), dice.one_of([0.3, dice.between(-0.3, 0.6)])
    boxes = box(-0.7, 0, -0.5, dice.one_of(tops)), box(0, 0.6, -0.5, tops[1])
    return [lines("polygon", vertices, material(dice)) for vertices in boxes]


def mast(dice: Dice) -> list[Table]:
    foot = complex(dice.one_of([0.6, dice.between(-0.4, 0.4)]), 0)
    top = complex(dice.between(-0.5, 0.5), 0.7)
    return [lines("polygon", box(-0.6, 0.6, -0.5, 0), material(dice)), lines("polyline", [foot, top], thin(dice))]


def overlapping(dice: Dice) -> list[Table]:
    disc = {"shape": {"name": "circle"}, "scale": 0.35, "rotate": 0.0, "center": complex(dice.between(-0.1, 0.5), 0.2)}
    base = lines("polygon", box(-0.6, 0.6, -0.5, 0.1), material(dice))
    return [base, disc | {"boundary": material(dice), "overlap": True}]


GROUPS: dict[Group, int] = {smooth: 30, polygon: 9, drop: 3, block: 12, screen: 12, cavity: 3}
GROUPS |= {nested: 9, wrapped: 9, pair: 6, mast: 3, overlapping: 3, faceted: 1, onion: 1, coated: 5}
STANDING = (block, screen, pair, mast, overlapping)


def add_bodies(dice: Dice, scene: Scene, floor: bool) -> tuple[float, float]:
    """In a row from x = 0, above or on any floor at y = 0. Returns its width and height."""
    right, top = 0.0, 0.0
    for _ in range(dice.weighted({1: 14, 2: 6, 3: 0 if scene.surroundings == "grating" else 1})):
        group, size = dice.weighted(GROUPS), dice.between(0.3, 0.7)
        turn, height = dice.turn(), size + dice.decades(-2, 0)
        if floor and group in STANDING and dice.chance(0.6):
            turn, height = 1, size / 2
        elif scene.surroundings in GROUNDS and group is smooth and dice.chance(0.2):
            height, scene.sunk = size * dice.between(-0.1, 0.1), True
        elif scene.surroundings == "substrate" and dice.chance(0.25):
            height = -height
        scene.problem["obstacle"] += [mapped(one, size * turn, complex(right + size, height)) for one in group(dice)]
        right, top = right + 2 * size + dice.decades(-2, 0), max(top, height + size)
    return right, top


def add_surroundings(dice: Dice, scene: Scene) -> tuple[float, float]:
    problem, kind = scene.problem, scene.surroundings
    floor = kind in GROUNDS or (kind != "free" and dice.chance(0.5))
    width, top = add_bodies(dice, scene, floor)
    if kind == "mirror":
        problem["method"]["kernel"] = {"name": "half-plane", "ground": dice.one_of(["neumann", "dirichlet"])}
    if kind == "absorbing ground":
        admittance = complex(dice.one_of([0, 1, 1, 1]) * dice.decades(-1.5, 0.5), dice.between(-1, 0.3))
        problem["method"]["kernel"] = {"name": "half-plane", "ground": "impedance", "admittance": admittance}
    if kind == "substrate":
        problem["method"]["kernel"] = {"name": "substrate", **medium(dice)}
    if kind == "room":
        outline = lines("polygon", box(-0.4, width + 0.3, 0, top + 1.2), wall(dice))
        if not floor:
            radius = abs(complex(width + 0.8, top + 1.2)) / 2 + 0.1
            outline |= {"shape": {"name": "circle"}, "scale": radius, "rotate": 0.0}
            outline["center"] = complex(width, top + 1.2) / 2
        problem["obstacle"].insert(0, outline | {"enclosure": True})
    if kind == "duct":
        floor_wall, roof = (dice.one_of(["rigid", "rigid", "sound-soft"]) for _ in range(2))
        inlet = {"name": "port", "amplitude": dice.turn()} if floor_wall == roof == "rigid" else "port"
        outline = lines("polygon", box(-0.7, width + 0.5, 0, top + 1.2), [floor_wall, "port", roof, inlet])
        problem["obstacle"].insert(0, outline | {"enclosure": True})
    if kind in GROUNDS[:2] and dice.chance(0.3):
        left = dice.between(-1, width - 0.3)
        patch = lines("polyline", [left, left + dice.between(0.3, 2)], wall(dice))
        problem["obstacle"] = [patch] + [one | ({"overlap": True} if scene.sunk else {}) for one in problem["obstacle"]]
        scene.patched = True
    if kind == "grating":
        problem["period"] = width
        surfaces = [lines("polyline", [0, width], material(dice))] if floor else []
        if all(is_penetrable(one) for one in surfaces) and dice.chance(0.4):
            teeth = np.array([0, complex(dice.between(0.2, 0.8), 0.2), 1]) * width
            surfaces.append(lines("polyline", teeth - 1j * (0.2 * width + dice.decades(-1, 1.2)), material(dice)))
        problem["obstacle"] = surfaces + problem["obstacle"]
    return width, top


def profile(dice: Dice, periodic: bool = False) -> str:
    """It lies between -1 and 1."""
    along = "ny" if periodic else dice.one_of(["x", "x", "nx"])
    return f"sin({dice.between(-6, 6)!r} * {along} + {dice.between(-6, 6)!r} * y + {dice.between(0, 6)!r})"


def varied_wall(dice: Dice, boundary: Any, periodic: bool, driven: bool) -> Any:
    """Its data are such that the field does not change with the unit of length."""
    given = boundary if isinstance(boundary, dict) else {"name": boundary}
    if given["name"] in ("penetrable", "sheet", "conductor"):
        return boundary
    if "admittance" in given and dice.chance(0.3):
        beta = given["admittance"]
        given = given | {"admittance": f"({beta.real!r} + ({beta.imag!r}) * i) * (1 + {profile(dice, periodic)} / 2)"}
    if not driven or dice.chance(0.2):
        return given
    data = dice.one_of(["0.7", profile(dice), f"exp(2i * {profile(dice)})"])
    if given["name"] == "sound-soft":
        return given | {"value": data.replace("nx", "x")}
    return given | dice.one_of([{"value": f"wavenumber * {data}"}, {"velocity": data}])


def vary_walls(dice: Dice, scene: Scene) -> None:
    periodic = scene.surroundings == "grating"
    driven = not periodic and dice.chance(0.3)
    for one in scene.problem["obstacle"][scene.surroundings == "duct" :]:
        edges = one["boundary"] if isinstance(one["boundary"], list) else [one["boundary"]]
        edges = [varied_wall(dice, edge, periodic, driven) for edge in edges]
        one["boundary"] = edges if isinstance(one["boundary"], list) else edges[0]


def source(dice: Dice, scene: Scene, anywhere: Callable[[], complex]) -> Table:
    kind, kernel = scene.surroundings, scene.problem["method"].get("kernel", {})
    angle = dice.between(-2.9, -0.25) if kind != "free" else dice.between(-np.pi, np.pi)
    if kind == "substrate" and isinstance(kernel.get("index"), float) and dice.chance(0.4):
        angle = -angle
    amplitude = dice.one_of([1, 1, dice.decades(-1, 1) * dice.turn()])
    if kind == "grating" or (kind not in ENCLOSURES and dice.chance(0.55)):
        return {"type": "plane", "angle": angle, "amplitude": amplitude}
    if kind not in ENCLOSURES and dice.chance(0.12):
        waist = dice.between(2, 12) / abs(scene.problem["wavenumber"])
        return {"type": "beam", "angle": angle, "amplitude": amplitude, "waist": waist, "focus": anywhere()}
    point: Table = {"position": dice.one_of([anywhere(), *scene.open_points[:1]]), "amplitude": amplitude}
    order = dice.weighted({0: 6, 1: 2, 2: 0 if kind in GROUNDS[1:] else 1})
    if order == 0:
        return point | {"type": "point"}
    point["axis"] = dice.between(0, 6)
    return point | {"type": "dipole"} if order == 1 else point | {"type": "multipole", "order": dice.count(2, 4)}


def add_sources(dice: Dice, scene: Scene, anywhere: Callable[[], complex]) -> None:
    sources = [source(dice, scene, anywhere)]
    if scene.surroundings != "grating" and dice.chance(0.25):
        sources.append(source(dice, scene, anywhere) | ({"amplitude": 0} if dice.chance(0.25) else {}))
    scene.problem["incident"] = sources
    if "angle" in sources[0] and dice.chance(0.08):
        sources[0]["angle"] = [sources[0]["angle"] + step for step in (-0.2, 0, 0.13)]
    elif dice.chance(0.03):
        scene.problem["wavenumber"] = [scene.problem["wavenumber"] * (1 + step / 200) for step in range(6)]
    elif scene.surroundings not in ("grating", "duct") and dice.chance(0.12):
        scene.problem["coherent"] = False


def add_outputs(dice: Dice, scene: Scene, anywhere: Callable[[], complex]) -> None:
    problem, kind = scene.problem, scene.surroundings
    output: Table = {}
    lossless = np.isrealobj(problem["wavenumber"])
    if kind not in (*ENCLOSURES, "grating") and dice.chance(0.6):
        output |= {"far_field": FAR_ANGLES, "far_field_sources": dice.chance(0.3)}
    if not output or dice.chance(0.6):
        points = [anywhere() for _ in range(dice.count(0, 3))] + scene.open_points[1:]
        if kind not in ENCLOSURES and lossless and dice.chance(0.2):
            points.append(complex(dice.between(-30, 30), dice.between(5, 30)))
        output |= {"points": np.array(points), "gradient": dice.chance(0.25), "levels": dice.chance(0.15)}
    if dice.chance(0.08):
        output["boundary"] = 7
    if dice.chance(0.05):
        corner = scene.open_points[0]
        output["grid"] = {"x": [corner.real - 0.9, corner.real + 0.6], "y": [0.07, corner.imag + 0.01], "size": [5, 4]}
    if lossless and all("angle" in one for one in problem["incident"]) and dice.chance(0.15):
        output["absorbed"] = True
    if lossless and all("position" in one for one in problem["incident"]) and dice.chance(0.3):
        output["power"] = True
    if not re.search("conduct|permittivity", repr(problem)) and kind != "grating" and dice.chance(0.3):
        problem["polarization"], output["forces"] = None, True
    if output.get("levels") and dice.chance(0.4):
        for one in problem["obstacle"]:
            one["reference"] = is_driven(one) or "enclosure" in one or one is problem["obstacle"][0]
    problem["output"] = output


SOLVERS = {"auto": 12, "lu": 2, "gmres": 1, "fmm": 3, "direct": 3}


def draw_scene(dice: Dice) -> Scene:
    k: complex = dice.one_of([dice.between(0.5, 6)] * 7 + [dice.decades(-5, -0.3)] * 2 + [dice.between(6, 14)])
    kind = dice.weighted(SURROUNDINGS)
    problem: Table = {
        "wavenumber": k * (1 + dice.decades(-3, -0.3) * 1j) if kind != "grating" and dice.chance(0.08) else k,
        "tolerance": dice.one_of([dice.decades(-4.5, -1.5)] * 3 + [dice.decades(-8, -4.5)]),
        "polarization": dice.one_of(["E", "H"]),
        "speed": 2 * np.pi,
        "density": 0.1,
        "method": {"solver": dice.weighted(SOLVERS)},
        "obstacle": [],
    }
    scene = Scene(kind, problem)
    width, top = add_surroundings(dice, scene)
    vary_walls(dice, scene)
    scene.open_points = [complex(dice.between(0, width), top + dice.between(0.05, 1)) for _ in range(2)]
    if kind == "free" and all("scale" in one and not is_sheet(one) for one in problem["obstacle"]) and dice.chance(0.1):
        problem["method"]["quadrature"] = dice.one_of(["zeta", "band-limited"])
    elif dice.chance(0.05):
        problem["method"]["quadrature"] = {"name": STARTER, "points": dice.count(14, 24)}
    if dice.chance(0.08):
        problem["method"]["potential"] = STARTER

    def anywhere() -> complex:
        return complex(dice.between(-0.3, width), dice.between(-0.8 if kind == "substrate" else 0.01, top + 0.3))

    add_sources(dice, scene, anywhere)
    add_outputs(dice, scene, anywhere)
    return scene
