"""For a scene, other problems whose results must agree with its own. A twin that does not suit the scene is None."""
import re
from copy import deepcopy
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np
from files import GRID, Files, drawn, tabulated
from measured import DECIBELS_PER_NEPER, Measured, Outputs, outputs_of
from scenes import ENCLOSURES, FAR_ANGLES, SOLVERS, Dice, Scene, Table, is_driven, is_penetrable, lines, mapped

Checks = Iterator[tuple[str, Measured, Measured]]


class Trial(NamedTuple):
    problems: list[Table]
    checks: Callable[[list[Any]], Checks]  # from their results


def paired(first: Table, second: Table, adapt: Callable[[str, Measured, Any], Measured | None]) -> Trial:
    """`adapt` turns an output of the second, given its run, into that of the first, if it can."""

    def checks(results: list[Any]) -> Checks:
        for one, other in zip(results[0]["runs"], results[1]["runs"], strict=True):
            own, others = outputs_of(one, first["tolerance"]), outputs_of(other, second["tolerance"])
            for name in own:
                if (adapted := adapt(name, others[name], other) if name in others else None) is not None:
                    yield name, own[name], adapted

    return Trial([first, second], checks)


def unchanged(*but: str) -> Callable[[str, Measured, Any], Measured | None]:
    return lambda name, measured, run: None if name.startswith(but) else measured


def index_below(problem: Table) -> complex:
    kernel = problem["method"].get("kernel", {})
    return complex(kernel.get("index", np.sqrt(kernel.get("permittivity", 1))))


def mapped_source(source: Table, factor: complex, shift: complex, mirror: bool) -> Table:
    """As `mapped`. A plane wave keeps its phase at the origin."""
    source, sign = dict(source), -1 if mirror else 1
    for key in source.keys() & {"position", "focus"}:
        source[key] = complex(factor * (np.conj(source[key]) if mirror else source[key]) + shift)
    for key in source.keys() & {"angle", "axis"}:
        source[key] = np.angle(factor * np.exp(1j * sign * np.array(source[key]))).tolist()
    return source | ({"waist": source["waist"] * abs(factor)} if "waist" in source else {})


def similar(scene: Scene, factor: complex, shift: complex = 0, mirror: bool = False) -> Trial:
    first, second, size = scene.problem, deepcopy(scene.problem), abs(factor)
    second["wavenumber"] = (np.array(first["wavenumber"]) / size).tolist()
    second["obstacle"] = [mapped(one, factor, shift, mirror) for one in first["obstacle"]]
    second["incident"] = [mapped_source(one, factor, shift, mirror) for one in first["incident"]]
    second["output"].pop("grid", None)
    if "period" in first:
        second["period"] *= size
    if "points" in first["output"]:
        points = first["output"]["points"]
        second["output"]["points"] = factor * (np.conj(points) if mirror else points) + shift

    def phase(k: complex, angles: Any) -> Any:
        along = (shift * np.exp(-1j * angles)).real
        return np.exp(1j * k * along * np.where(np.sin(angles) < -1e-9, index_below(first), 1))

    for wave in second["incident"] if shift else []:
        if wave["type"] == "plane":  # it comes from the side that is opposite to its direction
            wave["amplitude"] = complex(wave["amplitude"] * phase(second["wavenumber"], wave["angle"] + np.pi))

    def adapt(name: str, measured: Measured, run: Any) -> Measured | None:
        if name == "far_field":
            steps = round(np.angle(factor) / (2 * np.pi) * FAR_ANGLES) + np.arange(FAR_ANGLES) * (-1 if mirror else 1)
            k = complex(run["wavenumber"]["re"], run["wavenumber"]["im"])
            factors = np.where(np.isnan(measured.values), 1, phase(k, np.array(run["far_field"]["angle"])))
            return measured.times(factors / np.sqrt(size)).at(steps % FAR_ANGLES)
        if name.endswith(("gradient", "forces")):
            turn = np.array([[factor.real, factor.imag], [-factor.imag, factor.real]]) * [[1], [-1 if mirror else 1]]
            turned = Measured(turn @ measured.values, 2 * size * measured.slack)
            return turned.times(size**-2 if name == "forces" else 1)
        if name == "ports.outgoing":
            return measured.times(size**-0.5)
        if name.startswith("diffraction") and name != "diffraction.absorption":
            orders = np.array(run["diffraction"][name.split(".")[1]]["order"])
            turns = orders * shift.real / second["period"] * name.endswith("amplitude")
            return measured.times(np.exp(2j * np.pi * turns)).at(slice(None, None, -1 if mirror else 1))
        if name.startswith("boundary"):
            return None if mirror or "period" in first else measured.times(size if name.endswith("derivative") else 1)
        is_length = name.startswith(("cross_section", "power")) or (name == "absorbed" and "period" not in first)
        return measured.times(1 / size if is_length else 1)

    return paired(first, second, adapt)


def is_swept(problem: Table) -> bool:
    return any(isinstance(item, list) for item in [problem["wavenumber"], problem["incident"][0].get("angle")])


def corner_count(scene: Scene) -> int:
    return sum(len(one["shape"].get("vertices", [])) for one in scene.problem["obstacle"])


def moved(dice: Dice, scene: Scene) -> Trial | None:
    shift = dice.decades(-1, 2 if np.isrealobj(scene.problem["wavenumber"]) else 0) * dice.turn()
    if is_swept(scene.problem):
        return None
    return similar(scene, 1, shift if scene.surroundings in ("free", *ENCLOSURES) else shift.real)


def turned(dice: Dice, scene: Scene) -> Trial | None:
    turn = complex(np.exp(2j * np.pi * dice.count(1, FAR_ANGLES - 1) / FAR_ANGLES))
    return similar(scene, turn) if scene.surroundings in ("free", *ENCLOSURES) else None


def scaled(dice: Dice, scene: Scene) -> Trial:
    return similar(scene, dice.decades(-7, 7))


def mirrored(dice: Dice, scene: Scene) -> Trial:
    return similar(scene, -1, mirror=True)


def reversed_obstacle(obstacle: Table) -> Table:
    shape, boundary = obstacle["shape"], obstacle["boundary"]
    if "vertices" in shape:
        edges = boundary[-2::-1] + boundary[-1:] if isinstance(boundary, list) else boundary
        return obstacle | {"shape": shape | {"vertices": shape["vertices"][::-1]}, "boundary": edges}
    radius = f"(1 + {shape.get('depth', 0)} * cos({shape.get('arms', 0)} * t))"
    x, y = {
        "kite": ("cos(t) + 0.65 * (cos(2 * t) - 1)", "-1.5 * sin(t)"),
        "drop": ("2 * sin(t / 2)", "sin(t)"),
    }.get(shape["name"], (f"{radius} * cos(t)", f"-{shape.get('b', 1)!r} * {radius} * sin(t)"))
    return obstacle | {"shape": {"name": "formula", "x": x, "y": y}}


def backwards(dice: Dice, scene: Scene) -> Trial:
    second = scene.problem | {"obstacle": [reversed_obstacle(one) for one in scene.problem["obstacle"]]}
    return paired(scene.problem, second, unchanged("boundary", "ports"))


def from_files(dice: Dice, scene: Scene) -> Trial | None:
    first = deepcopy(scene.problem)
    shape = first["obstacle"][0]["shape"]
    on_grid = len(first["obstacle"]) == 1 and scene.surroundings == "free" and "vertices" in shape
    if on_grid:
        shape["vertices"] = np.round(shape["vertices"] / GRID) * GRID
    files: Files = {}
    second: Table = deepcopy(first) | {"obstacle": [drawn(dice, one, files, on_grid) for one in first["obstacle"]]}
    if np.isrealobj(first["wavenumber"]):
        second["length_unit"] = "um"
        second["obstacle"] = [one | {"boundary": tabulated(dice, one["boundary"], files)} for one in second["obstacle"]]
        if scene.surroundings == "substrate":
            second["method"]["kernel"] = tabulated(dice, first["method"]["kernel"], files)
    return paired(first, second | {"files": files}, unchanged("boundary")) if files else None


def cut(dice: Dice, scene: Scene) -> Trial | None:
    """The last obstacle, which nothing covers, into two of the same material."""
    *others, whole = scene.problem["obstacle"]
    shape, boundary = whole["shape"], whole["boundary"]
    if "vertices" not in shape or isinstance(boundary, list) or "coating" in whole or "coherent" in scene.problem:
        return None
    z = list(shape["vertices"])
    ends = [z[i] + dice.between(0.2, 0.8) * (z[(i + 1) % len(z)] - z[i]) for i in (0, min(2, len(z) - 1))]
    parts = [[z[0], ends[0]], [ends[0], *z[1:]]]
    if shape["name"] == "polygon":
        parts = [[ends[0], *z[1:3], ends[1]], [ends[1], *z[3:], z[0], ends[0]]]

    def adapt(name: str, measured: Measured, run: Any) -> Measured | None:
        if name in ("absorbed", "forces"):
            return Measured(np.add.reduceat(measured.values, range(len(others) + 1), -1), 2 * measured.slack)
        return None if name.startswith("boundary") else measured

    marked = {"reference": whole.get("reference")}
    second = scene.problem | {"obstacle": others + [lines(shape["name"], part, boundary) | marked for part in parts]}
    return paired(scene.problem, second, adapt)


def joined_to_image(dice: Dice, scene: Scene) -> Trial | None:
    first = scene.problem
    if scene.surroundings != "mirror" or scene.sunk or any(one["type"] == "beam" for one in first["incident"]):
        return None
    sign = 1 if first["method"]["kernel"]["ground"] == "neumann" else -1
    if scene.patched or "coherent" in first or (sign < 0 and any(map(is_driven, first["obstacle"]))):
        return None
    images = [mapped_source(one, 1, 0, True) | {"amplitude": sign * one["amplitude"]} for one in first["incident"]]
    second = first | {
        "method": first["method"] | {"kernel": "helmholtz"},
        "obstacle": first["obstacle"] + [mapped(one, 1, 0, True) for one in first["obstacle"]],
        "incident": first["incident"] + images,
    }

    def adapt(name: str, measured: Measured, run: Any) -> Measured | None:
        if name == "far_field":
            return Measured(np.where(np.arange(FAR_ANGLES) <= FAR_ANGLES / 2, measured.values, np.nan), measured.slack)
        if name in ("absorbed", "forces"):
            return measured.at((..., slice(len(first["obstacle"]))))
        if name.startswith("power"):
            return measured.times(0.5)
        return None if name.startswith("boundary") else measured

    return paired(first, second, adapt)


def supercell(dice: Dice, scene: Scene) -> Trial | None:
    if scene.surroundings != "grating":
        return None
    period, obstacles = scene.problem["period"], []
    for one in scene.problem["obstacle"]:
        z = one["shape"].get("vertices", [0])
        is_surface = abs(z[-1] - z[0] - period) < 1e-12
        obstacles += [one | lines("polyline", [*z, *(z[1:] + period)], one["boundary"])] if is_surface else [one]
        obstacles += [] if is_surface else [mapped(one, 1, period)]

    def adapt(name: str, measured: Measured, run: Any) -> Measured | None:
        if name.endswith(("amplitude", "efficiency")):
            return measured.at(np.array(run["diffraction"][name.split(".")[1]]["order"]) % 2 == 0)
        return None if name.startswith(("boundary", "absorbed")) else measured

    return paired(scene.problem, scene.problem | {"period": 2 * period, "obstacle": obstacles}, adapt)


def is_passive(scene: Scene) -> bool:
    """Whether point sources may be put in it, and are then all that drives it."""
    driven = re.search("'(value|velocity|amplitude)'", repr(scene.problem["obstacle"]))
    return scene.surroundings != "grating" and not driven


def swapped(dice: Dice, scene: Scene) -> Trial | None:
    problems = [
        scene.problem | {"incident": [{"type": "point", "position": one}], "output": {"points": np.array([other])}}
        for one, other in (scene.open_points, scene.open_points[::-1])
    ]
    return paired(problems[0], problems[1], unchanged("ports.outgoing")) if is_passive(scene) else None


def other_solver(dice: Dice, scene: Scene) -> Trial:
    method = scene.problem["method"]
    solver = dice.one_of([name for name in SOLVERS if name != method["solver"]])
    return paired(scene.problem, scene.problem | {"method": method | {"solver": solver}}, unchanged())


def tighter(dice: Dice, scene: Scene) -> Trial:
    tolerance = max(scene.problem["tolerance"] / 300, 1e-9)
    return paired(scene.problem, scene.problem | {"tolerance": tolerance}, unchanged())


def on_panels(dice: Dice, scene: Scene) -> Trial | None:
    """Some have so many waves and angles that the first is solved in Fourier modes."""
    first = scene.problem
    if "quadrature" in first["method"] or not any("scale" in one for one in first["obstacle"]):
        return None
    if len(first["obstacle"]) == 1 and scene.surroundings in ("free", "mirror") and dice.chance(0.4):
        wave = {"type": "plane", "angle": np.linspace(-2.9, -0.25, 150).tolist()}
        k = dice.between(60, 110) / first["obstacle"][0]["scale"] / (2.8 if is_penetrable(first["obstacle"][0]) else 1)
        first = first | {"wavenumber": k, "incident": [wave], "coherent": None, "output": {"far_field": FAR_ANGLES}}
    return paired(first, first | {"method": first["method"] | {"quadrature": "panel"}}, unchanged())


def varying(dice: Dice, material: Any, k: float, span: float) -> Any:
    """Its index rises along a sweep, and may have a line that is narrower than the sweep's steps."""
    if not isinstance(material, dict) or "index" not in material or dice.chance(0.4):
        return material
    index, place, width = complex(material["index"]), k * (1 + span * dice.between(0, 1)), k * dice.decades(-3.5, -1)
    line = f" + {dice.decades(-4, -1) * width!r} / ({place!r} - wavenumber - {width!r}i)" if dice.chance(0.5) else ""
    rise = f"(wavenumber / {k!r})^{dice.between(0, 1)!r}"
    return material | {"index": f"({index.real!r} + {index.imag!r}i) * ({rise}{line})"}


def within_sweep(dice: Dice, scene: Scene) -> Trial | None:
    """Most of a sweep borrows its errors and interpolates its corrections. Some wavenumbers are solved alone too."""
    k, span = scene.problem["wavenumber"], dice.decades(-1.7, -0.3)
    if not isinstance(k, float) or k < 0.01 or corner_count(scene) > 10 or len(scene.problem["obstacle"]) > 4:
        return None
    sweep = deepcopy(scene.problem) | {"wavenumber": (k * (1 + span * np.linspace(0, 1, dice.count(15, 30)))).tolist()}
    if "coherent" in sweep:
        sweep["output"]["levels"] = False
    for one in sweep["obstacle"]:
        one["boundary"] = varying(dice, one["boundary"], k, span)
    if scene.surroundings == "substrate" and all(np.max(one.get("angle", 0)) <= 0 for one in sweep["incident"]):
        sweep["method"]["kernel"] = varying(dice, sweep["method"]["kernel"], k, span)
    places = [dice.count(1, len(sweep["wavenumber"]) - 2) for _ in range(3)]
    some = {"wavenumber": [sweep["wavenumber"][i] for i in places], "tolerance": max(sweep["tolerance"] / 30, 1e-9)}
    alone = paired(sweep, sweep | some, unchanged())

    def checks(results: list[Any]) -> Checks:
        angles = len(results[1]["runs"]) // len(places)
        runs = [run for i in places for run in results[0]["runs"][i * angles : (i + 1) * angles]]
        return alone.checks([{"runs": runs}, results[1]])

    return Trial(alone.problems, checks)


def is_small(scene: Scene) -> bool:
    """Enough so to be solved some hundred times."""
    problem = scene.problem
    k = problem["wavenumber"]
    simple = corner_count(scene) <= 6 and len(problem["obstacle"]) < 3
    return simple and isinstance(k, float) and k < 4 and problem["tolerance"] > 1e-5


def band_in_parts(dice: Dice, scene: Scene) -> Trial | None:
    if not is_small(scene) or "points" not in scene.problem["output"] or scene.surroundings == "duct":
        return None
    whole: Table = deepcopy(scene.problem) | {"bands": "octave"}
    whole["frequency"] = whole.pop("wavenumber")
    whole["output"] = {"points": whole["output"]["points"], "levels": True}
    if scene.surroundings == "room":  # or it may have no mean
        whole["obstacle"][0]["boundary"] = {"name": "impedance", "admittance": dice.decades(-4, -1)}
    centres = whole["frequency"] * 10 ** np.array([-0.1, 0, 0.1])

    def checks(results: list[Any]) -> Checks:
        runs = len(results[0]["runs"])
        for r, run in enumerate(results[0]["runs"]):
            parts = [outputs_of(part, whole["tolerance"])["points.level"] for part in results[1]["runs"][r::runs]]
            power = np.average([10 ** (part.values / 10) for part in parts], 0, centres)
            level = Measured(DECIBELS_PER_NEPER / 2 * np.log(power), max(part.slack for part in parts))
            yield "points.level", outputs_of(run, whole["tolerance"])["points.level"], level

    return Trial([whole, whole | {"bands": "third-octave", "frequency": centres}], checks)


def poles_alike(whole: Table, parts: list[Table]) -> Trial:
    def poles(results: list[Any]) -> Measured:
        found = [pole for result in results for pole in result["resonances"] for _ in range(pole["multiplicity"])]
        values = np.array([complex(pole["wavenumber"]["re"], pole["wavenumber"]["im"]) for pole in found])
        return Measured(np.sort(values), 1e-8 * whole["resonances"]["re"][1])

    def checks(results: list[Any]) -> Checks:
        yield "resonances", poles(results[:1]), poles(results[1:])

    return Trial([whole, *parts], checks)


def in_halves(keys: Table, edges: Any, heights: list[float]) -> Trial:
    """The halves are drawn backwards as well."""
    halves = keys | {"obstacle": [reversed_obstacle(one) for one in keys["obstacle"]]}
    boxes = [(keys, edges[::2]), (halves, edges[:2]), (halves, edges[1:])]
    whole, *parts = (problem | {"resonances": {"re": re, "im": heights}} for problem, re in boxes)
    return poles_alike(whole, parts)


def box_in_halves(dice: Dice, scene: Scene) -> Trial | None:
    if not (is_small(scene) and is_passive(scene)) or scene.surroundings not in ("free", "mirror", "room"):
        return None
    keys = {key: scene.problem[key] for key in ("tolerance", "polarization", "obstacle")}
    keys["method"] = {"kernel": scene.problem["method"].get("kernel", "helmholtz")}
    edges = dice.between(0.5, 6) + np.cumsum([0, dice.between(0.1, 0.5), dice.between(0.1, 0.5)])
    return in_halves(keys, edges, [-dice.between(0.05, 0.8), dice.one_of([0.05, 0.05, 100])])


def absorbed_as_cross_section(dice: Dice, scene: Scene) -> Trial | None:
    problem: Table = scene.problem | {"output": {"absorbed": True}}
    problem["incident"] = [{"type": "plane", "angle": dice.between(-2.9, -0.25)}]
    lossy = index_below(problem).imag != 0 or np.iscomplexobj(problem["wavenumber"])
    if lossy or scene.surroundings not in ("free", "mirror", "substrate") or not is_passive(scene):
        return None

    def checks(results: list[Any]) -> Checks:
        for run in results[0]["runs"]:
            outputs: Outputs = outputs_of(run, problem["tolerance"])
            parts = outputs["absorbed"]
            total = Measured(parts.values.sum(keepdims=True), parts.slack * len(parts.values))
            yield "absorbed", total, outputs["cross_section.absorption"]

    return Trial([problem], checks)


def work_as_power(dice: Dice, scene: Scene) -> Trial | None:
    """What is supplied is radiated, absorbed or sent out of the ports."""
    problem: Table = scene.problem | {"output": {"absorbed": True, "power": True}}
    problem["incident"] = [{"type": "point", "position": scene.open_points[0]}]
    ground = scene.surroundings in ("absorbing ground", "substrate", "grating")
    if ground or np.iscomplexobj(problem["wavenumber"]) or "'amplitude'" in repr(problem["obstacle"]):
        return None

    def checks(results: list[Any]) -> Checks:
        for run in results[0]["runs"]:
            outputs = outputs_of(run, problem["tolerance"])
            parts = [outputs[name] for name in ("absorbed", "power.radiated") if name in outputs]
            if (waves := outputs.get("ports.outgoing")) is not None:
                parts.append(Measured(np.abs(waves.values) ** 2, 2 * waves.slack * np.abs(waves.values).max()))
            total = sum(part.values.sum(keepdims=True) for part in parts)
            slack = sum(part.slack * len(part.values) for part in parts)
            yield "power.supplied", outputs["power.supplied"], Measured(total, slack)

    return Trial([problem], checks)


def matrix_as_transpose(dice: Dice, scene: Scene) -> Trial | None:
    def checks(results: list[Any]) -> Checks:
        for run in results[0]["runs"]:
            matrix = outputs_of(run, scene.problem["tolerance"]).get("ports.matrix", Measured(np.zeros(1), 0))
            yield "ports.matrix", matrix, Measured(matrix.values.T, matrix.slack)

    return Trial([scene.problem], checks) if scene.surroundings == "duct" else None


def driven_as_lit(dice: Dice, scene: Scene) -> Trial | None:
    """Walls that cancel a plane wave send out its scattered field."""
    angle = dice.between(-np.pi, np.pi)
    wave, slope = (f"({np.cos(angle)!r} * {n}x + ({np.sin(angle)!r}) * {n}y)" for n in ("", "n"))

    def cancelling(boundary: Any) -> Any:
        if isinstance(boundary, list):
            return [cancelling(one) for one in boundary]
        given = boundary if isinstance(boundary, dict) else {"name": boundary}
        beta = given.get("admittance", 1 / given.get("impedance", np.inf))
        beta = beta if isinstance(beta, str) else f"{beta.real!r} + ({beta.imag!r}) * i"
        factor = "1" if given["name"] == "sound-soft" else f"i * wavenumber * ({slope} + {beta})"
        return given | {"value": f"-{factor} * exp(i * wavenumber * {wave})"}

    obstacles = scene.problem["obstacle"]
    if scene.surroundings != "free" or re.search("penetrable|sheet|conductor|coating|value|velocity", repr(obstacles)):
        return None
    lit = scene.problem | {"incident": [{"type": "plane", "angle": angle}], "coherent": None}
    lit["output"] = {"far_field": FAR_ANGLES, "points": np.array(scene.open_points)}
    driven = [one | {"boundary": cancelling(one["boundary"])} for one in obstacles]
    return paired(lit, lit | {"incident": None, "obstacle": driven}, unchanged("points.total"))


def within_variable(dice: Dice, scene: Scene) -> Trial | None:
    """It is the second of a sweep that scales every length, where the obstacles have expressions for theirs."""
    first = scene.problem
    if is_swept(first) or scene.surroundings == "grating" or corner_count(scene) > 20:
        return None

    def following(z: Any) -> list[str]:
        return [f"{part!r} * size" for part in (float(z.real), float(z.imag))]

    obstacles = deepcopy(first["obstacle"])
    for one in obstacles:
        if "vertices" in one["shape"]:
            one["shape"]["vertices"] = [following(z) for z in one["shape"]["vertices"]]
        else:
            one |= {"center": following(one["center"]), "scale": f"{one['scale']!r} * size"}
    second = first | {"obstacle": obstacles, "variables": {"size": [1.001, 1]}}
    alone = paired(first, second, unchanged())
    return Trial(
        alone.problems, lambda found: alone.checks([found[0], {"runs": found[1]["runs"][len(found[0]["runs"]) :]}])
    )


def longer_pulse(dice: Dice, scene: Scene) -> Trial | None:
    """A longer duration has other frequencies and another damping."""
    first = deepcopy(scene.problem)
    materials = repr([first["method"], *((one["boundary"], one.get("coating")) for one in first["obstacle"])])
    if not is_small(scene) or scene.surroundings == "grating" or re.search(r"\dj|\* i\b|\di\b|wavenumber", materials):
        return None
    pulse = {"shape": dice.one_of(["ricker", "burst"]), "frequency": dice.between(1, 2), "duration": 1.5}
    first |= {"wavenumber": None, "pulse": pulse, "output": {"points": np.array(scene.open_points[1:])}}
    first |= {"incident": [{"type": "point", "position": scene.open_points[0]}], "tolerance": dice.decades(-3, -1.5)}

    def checks(results: list[Any]) -> Checks:
        for pair in zip(results[0]["signals"], results[1]["signals"], strict=True):
            one, other = (np.array(signal["value"][0]) for signal in pair)
            slack = first["tolerance"] * np.abs(other).max()
            yield "signal", Measured(one, slack), Measured(other[: len(one)], slack)

    return Trial([first, first | {"pulse": pulse | {"duration": 2.2}}], checks)


TWINS: dict[Callable[[Dice, Scene], Trial | None], int] = {
    moved: 9,
    turned: 6,
    scaled: 9,
    mirrored: 9,
    backwards: 9,
    from_files: 8,
    cut: 8,
    joined_to_image: 6,
    supercell: 4,
    swapped: 8,
    other_solver: 10,
    tighter: 11,
    on_panels: 6,
    within_sweep: 5,
    band_in_parts: 2,
    box_in_halves: 2,
    absorbed_as_cross_section: 7,
    work_as_power: 7,
    matrix_as_transpose: 2,
    driven_as_lit: 4,
    within_variable: 4,
    longer_pulse: 1,
}
