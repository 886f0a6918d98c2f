"""Random problems that aim at trouble, each with its truth: a function from outputs' names to their values."""
from typing import Any, Callable, NamedTuple

import numpy as np
from cylinders import PI, bessels, hankels
from layered import over_impedance, over_substrate
from series import Body, Layer, Scene, waves, wide
from stacks import Film, fresnel

Random = np.random.Generator
Truth = dict[str, Any]
DIRECTIONS = 12
ANGLES = 2 * PI * np.arange(DIRECTIONS) / DIRECTIONS


class Trial(NamedTuple):
    problem: dict[str, Any]
    truth: Callable[[Any], Truth]  # of the solution, which only reciprocity needs


def spread(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def around(random: Random, radius: float) -> complex:
    return complex(radius * np.exp(1j * random.uniform(0, 2 * np.pi)))


def pair(z: complex) -> list[float]:
    return [z.real, z.imag]


def wall(random: Random, radius: float) -> Layer:
    reactive = spread(random, 1e-3, 1) * random.integers(2) + 1j * random.choice([-1, 1]) * spread(random, 0.1, 10)
    return Layer(radius, admittance=[np.inf, 0, spread(random, 0.1, 10), complex(reactive)][random.integers(4)])


def medium(random: Random, radius: float, greatest_index: float) -> Layer:
    """Glass, a hole, a lossy medium or a metal; in either polarisation, or with any acoustic contrast."""
    size = spread(random, 0.3, greatest_index)
    index = complex([size, size, size * (1 + 1j * spread(random, 1e-6, 0.5)), size * (0.03 + 1j)][random.integers(4)])
    return Layer(radius, index, [1, index**-2, index**-2, spread(random, 1e-3, 1e3)][random.integers(4)])


def condition(layer: Layer) -> Any:
    if layer.admittance is None:
        return {"name": "penetrable", "index": layer.index, "flux_ratio": layer.flux_ratio}
    return "dirichlet" if np.isinf(layer.admittance) else {"name": "impedance", "admittance": layer.admittance}


def circles(layers: list[Layer], center: complex) -> list[dict[str, Any]]:
    shapes = [{"name": "circle", "radius": layer.radius} for layer in layers]
    return [{"shape": s, "boundary": condition(layer), "center": pair(center)} for s, layer in zip(shapes, layers)]


def absorbs(layer: Layer) -> bool:
    return bool(
        (layer.index**2).imag or complex(layer.flux_ratio).imag or 0 < complex(layer.admittance or 0).real < np.inf
    )


def of_circles(random: Random, k: complex, bodies: list[Any], points: list[complex], ground: int = 0) -> Trial:
    """Bodies are lists of layers with their centres. A ground of reflection 1 or -1 lies below them all."""
    angle = random.uniform(-3, -0.1)
    reach = max(abs(center) + layers[0].radius for layers, center in bodies)
    source = around(random, reach * spread(random, 1.4, 30)) if random.random() < 0.3 else None
    if ground:
        points = [point for point in points if point.imag > 0]
        source = source and complex(source.real, abs(source.imag))
    output: dict[str, Any] = {"far_field": DIRECTIONS * int(random.random() < 0.8 or not points)}
    if points and (random.random() < 0.6 or not output["far_field"]):
        output |= {"points": [pair(point) for point in points], "gradient": bool(random.random() < 0.3)}
    plane: dict[str, Any] = {"type": "plane", "angle": angle}
    problem = {
        "wavenumber": k,
        "incident": {"type": "point", "position": pair(source)} if source else plane,
        "obstacle": [obstacle for body in bodies for obstacle in circles(*body)],
        "output": output,
        "method": {"kernel": {"name": "half-plane", "ground": ["", "neumann", "dirichlet"][ground]}} if ground else {},
    }

    def truth(_: Any) -> Truth:
        size = max(abs(k) * layers[0].radius * max(1, min(abs(layers[0].index), 3)) for layers, _ in bodies)
        spare = 14 if len(bodies) > 4 else 130 if source else 45 if ground or len(bodies) > 1 else 14
        top = int(size + 10 * size ** (1 / 3)) + spare
        placed = bodies + [(layers, center.conjugate()) for layers, center in bodies if ground]
        lights = [(source or angle, 1)] + [(source.conjugate() if source else -angle, ground)] * abs(ground)
        made = [Body(layers, center, wide(k), top) for layers, center in placed]
        scene = Scene(made, wide(k), [] if source else lights, lights if source else [])
        values = {"far_field": scene.far_field(ANGLES)[: DIRECTIONS // 2 + 1 if ground else None]}
        if "points" in output:
            scattered = np.array([scene.scattered(point) for point in points])
            for name, jets in ("scattered", scattered), ("total", scattered + [scene.incident(z) for z in points]):
                values |= {f"points.{name}": jets[:, 0], f"points.{name}_gradient": jets[:, 1:].T.ravel()}
        if source or complex(k).imag:
            return values
        count = 2 * int(abs(k) * reach + 10 * (abs(k) * reach) ** (1 / 3) + 15)
        power = 2 * PI * np.mean(abs(scene.far_field(2 * PI * np.arange(count) / count)) ** 2) / (2 if ground else 1)
        forward, backward = scene.far_field([-angle if ground else angle, np.longdouble(angle) + PI])
        removed = -np.sqrt(4 * PI / k.real) * ((1 + 1j) * forward).real * (ground or 1)
        removed = removed if any(absorbs(layer) for layers, _ in bodies for layer in layers) else power
        sections = {"scattering": power, "extinction": removed, "absorption": removed - power}
        sections["monostatic"] = 2 * PI * abs(backward) ** 2
        return values | {f"cross_section.{name}": np.array([value]) for name, value in sections.items()}

    return Trial(problem, truth)


def size_in_waves(random: Random, greatest: float) -> float:
    return spread(random, 1e-7, 0.1) if random.random() < 0.25 else spread(random, 0.1, greatest)


def one_circle(random: Random) -> Trial:
    """Any material, with points in the shadow and close to the rim, in any unit of length."""
    radius, size = spread(random, 1e-6, 1e6), size_in_waves(random, 60)
    layer = wall(random, radius) if random.random() < 0.5 else medium(random, radius, min(40 / size, 30) + 1)
    points = [around(random, radius * (1 + spread(random, 1e-6, 1e3))) for _ in range(random.integers(1, 4))]
    if layer.admittance is None and size > 1e-2 and random.random() < 0.5:
        points.append(around(random, radius * random.uniform(0.1, 0.999)))
    lossy = random.random() < 0.15 and layer.index.imag == 0 and not complex(layer.admittance or 0).imag
    turn = np.exp(1j * min(random.uniform(0, 1.5), 3 / size)) if lossy else 1
    return of_circles(
        random, complex(size / radius * turn), [([layer], 0j)], [z for z in points if abs(z * turn.imag) < 9 * radius]
    )


def conductor(random: Random) -> Trial:
    size = spread(random, 1e-3, 10)
    index = min(spread(random, 10, 1e7) / min(size, 1), 1e9) * complex(random.choice([1, 1, 0.1, 0]), 1)
    flux_ratio = index**-2 if random.random() < 0.4 and abs(index) < 1e5 else 1
    return of_circles(random, complex(size), [([Layer(1, index, flux_ratio)], 0j)], [around(random, 1.5)])


def layers_and_films(random: Random) -> Trial:
    size, radius, layers = size_in_waves(random, 12), 1.0, []
    for _ in range(random.integers(1, 3)):
        layers.append(medium(random, radius, 5))
        radius *= 1 - (spread(random, 1e-6, 0.1) if random.random() < 0.5 else random.uniform(0.1, 0.6))
    layers.append(wall(random, radius) if random.random() < 0.4 else medium(random, radius, 5))
    inside = [around(random, (1 + layers[1].radius) / 2)] if size > 1e-2 else []
    return of_circles(random, complex(size), [(layers, 0j)], [around(random, random.uniform(1.01, 4)), *inside])


def several_circles(random: Random) -> Trial:
    ground = int(random.choice([0, 0, 1, -1]))
    bodies, x = [], 0.0
    for _ in range(random.integers(1 if ground else 2, 3 if ground else 4)):
        radius = random.uniform(0.4, 1)
        layer = wall(random, radius) if random.random() < 0.5 else medium(random, radius, 4)
        bodies.append(([layer], complex(x, random.uniform(1.5, 2.5))))
        x += random.uniform(2.8, 5)
    size = spread(random, 1e-2, 8) if ground else size_in_waves(random, 8)
    return of_circles(random, complex(size), bodies, [complex(random.uniform(-2, x), 4), -1.5 + 0.2j], ground)


def many_waves(random: Random) -> Trial:
    """A circle that is long enough for the band-limited rule or a matched coupling; or a star, by reciprocity."""
    solid = random.random() < 0.6
    layer = wall(random, 1) if solid else medium(random, 1, 2)
    k = spread(random, 20, 500 if solid else 80)
    if random.random() < 0.5:
        return of_circles(random, complex(k), [([layer], 0j)], [around(random, 1 + spread(random, 0.02, 3))])
    star = {"name": "star", "arms": int(random.integers(2, 6)), "depth": random.uniform(0.02, 0.2)}
    problem = {
        "wavenumber": k,
        "tolerance": spread(random, 1e-8, 1e-3),
        "incident": {"type": "plane", "angle": [0, float(ANGLES[1] + PI), float(ANGLES[2] + PI)]},
        "obstacle": {"shape": star, "boundary": condition(layer), "rotate": random.uniform(0, 6)},
        "output": {"far_field": DIRECTIONS},
        "method": {},
    }

    def truth(solution: Any) -> Truth:
        return {"far_field": np.array([solution[0].far_field([0.0])[0], *solution.far_field([np.pi])[1:, 0]])}

    return Trial(problem, truth)


def array_of_rods(random: Random) -> Trial:
    """Copies of two kinds, near the points of a lattice."""
    radii = random.uniform(0.1, 0.25, 2)
    kinds = [wall(random, radius) if random.random() < 0.4 else medium(random, radius, 4) for radius in radii]
    bodies = [([kinds[random.integers(2)]], complex(j % 3, j // 3) + around(random, 0.03)) for j in range(8)]
    return of_circles(random, complex(spread(random, 1e-2, 6)), bodies, [complex(random.uniform(-2, 4), 3.5)])


def root_of(function: Callable[[Any], Any], low: float, high: float) -> float | None:
    """The first change of sign, by a scan and bisection."""
    grid = np.linspace(low, high, 16).astype(np.longdouble)
    first = function(grid[0]) > 0
    for a, b in zip(grid, grid[1:]):
        if (function(b) > 0) != first:
            for _ in range(50):
                a, b = ((a + b) / 2, b) if (function((a + b) / 2) > 0) == first else (a, (a + b) / 2)
            return float(a)
    return None


def resonance(random: Random) -> Trial:
    """On a whispering-gallery mode of a disc, or of the disc with its media exchanged, or on a bound surface wave."""
    while True:
        order, index = int(random.integers(4, 45)), random.uniform(1.3, 3)
        flux_ratio, binding = [1, index**-2][random.integers(2)], random.uniform(1.1, 3)
        kind = random.choice(["disc", "disc", "hole", "wall"])

        def mismatch(k: Any) -> Any:
            (u, slope), (h, h_slope) = bessels(wide(index * k), order + 1)[:, -1], hankels(wide(k), order + 1)[:, -1]
            return (
                binding + (h_slope / h).real if kind == "wall" else (flux_ratio * index * slope - u * h_slope / h).real
            )

        root = root_of(
            mismatch,
            order / (4 if kind == "wall" else index),
            min(order, (order + 4 * order**0.34) / index + (order if kind == "wall" else 0)),
        )
        quality = float(abs(hankels(wide(root), order + 1)[0, -1]) ** 2 * order) if root else np.inf
        if root and quality < 1e10:
            break
    layer = {
        "disc": Layer(1, index, flux_ratio),
        "hole": Layer(1, 1 / index, 1),
        "wall": Layer(1, admittance=-1j * binding),
    }[kind]
    k = root * np.exp(random.normal() / quality) * (index if kind == "hole" else 1)
    trial = of_circles(random, complex(k), [([layer], 0j)], [around(random, 1.2)])
    trial.problem["tolerance"] = spread(random, min(max(1e-10, 1e-14 * quality), 1e-4), 1e-3)
    return trial


def room(random: Random) -> Trial:
    """A round enclosure, often close to an eigenvalue."""
    layer, order = wall(random, 1), int(random.integers(8))

    def imposed(table: Any, k: Any) -> Any:
        beta = layer.admittance or 0
        return table[0] if np.isinf(beta) else table[1] - 1j * beta * table[0]

    k, detuning = spread(random, 0.3, 20), spread(random, 1e-7, 1e-1)
    eigenvalue = root_of(lambda x: imposed(bessels(wide(x), order + 1), x)[-1].real, order + 0.5, order + 8)
    k = eigenvalue * (1 + detuning) if eigenvalue and random.random() < 0.5 else k
    source, points = around(random, random.uniform(0.1, 0.7)), [
        around(random, random.uniform(0.1, 1)) for _ in range(3)
    ]
    problem = {
        "wavenumber": k,
        "tolerance": spread(random, max(1e-10, 1e-13 / detuning), 1e-3),
        "incident": {"type": "point", "position": pair(source)},
        "obstacle": circles([layer], 0j)[0] | {"enclosure": True},
        "output": {"points": [pair(point) for point in points]},
        "method": {},
    }

    def truth(_: Any) -> Truth:
        top, z = 140, wide(k)
        ratio = (imposed(hankels(z, top + 1), z) / imposed(bessels(z, top + 1), z))[abs(np.arange(-top, top + 1))]
        returned = -0.25j * ratio * waves(bessels, z, wide(source), top)[0].conjugate()
        return {"points.scattered": np.array([waves(bessels, z, wide(point), top)[0] @ returned for point in points])}

    return Trial(problem, truth)


def outline(random: Random) -> dict[str, Any]:
    """A star or a polygon that holds the origin."""
    if random.random() < 0.4:
        return {"name": "star", "arms": int(random.integers(2, 7)), "depth": random.uniform(0.05, 0.45)}
    count = random.integers(3, 7)
    z = random.uniform(0.6, 1.3, count) * np.exp(
        2j * np.pi * (np.arange(count) + random.uniform(0, 0.3, count)) / count
    )
    return {"name": "polygon", "vertices": [pair(vertex) for vertex in z]}


def hidden_source(random: Random) -> Trial:
    """Inside a solid: any outline, or the wall of a slotted box, which is often close to a mode of the box."""
    k, shape, source, points = spread(random, 0.05, 15), outline(random), around(random, 0.08), [around(random, 2)]
    if random.random() < 0.25:
        slot = spread(random, 0.03, 0.3)
        half = [complex(1, slot), 1 + 1j, -1 + 1j]
        outer = half + [z.conjugate() for z in half[::-1]]
        inner = [complex(0.8 * z.real, z.imag * (0.8 if abs(z.imag) == 1 else 1)) for z in outer[::-1]]
        shape, source, points = (
            {"name": "polygon", "vertices": [pair(z) for z in outer + inner]},
            -0.9 + 0.2j,
            [0.3 + 0.2j],
        )
        k = np.pi / 1.6 * np.hypot(*random.integers(1, 3, 2)) * (1 - spread(random, 1e-4, 1e-2))
    problem = {
        "wavenumber": k,
        "incident": {"type": "point", "position": pair(source)},
        "obstacle": {"shape": shape, "boundary": condition(wall(random, 1))},
        "output": {"far_field": DIRECTIONS, "points": [pair(point) for point in points]},
        "method": {},
    }
    pattern = -(1 + 1j) / np.sqrt(16 * PI * k) * np.exp(-1j * k * (source * np.exp(-1j * ANGLES)).real)
    field = [-0.25j * hankels(wide(k) * abs(wide(point) - source), 1)[0, 0] for point in points]
    return Trial(problem, lambda _: {"far_field": pattern, "points.scattered": np.array(field)})


def on_ground(random: Random) -> Trial:
    """A source inside a solid that floats over, stands on or is sunk into an absorbing ground or a substrate."""
    k, filling, admittance = spread(random, 0.05, 8), medium(random, 1, 4), wall(random, 1).admittance or 0.1
    admittance = 0.3 - 0.4j if np.isinf(admittance) else admittance
    substrate = random.random() < 0.6
    height = [1.3 + spread(random, 1e-3, 3), random.uniform(0.1, 0.25), -random.uniform(1.5, 2.5)]
    center = complex(0, height[random.integers(3 if substrate else 2)])
    source = center + around(random, 0.08)
    points = [complex(random.choice([-1, 1]) * spread(random, 2, 30), spread(random, 1e-2, 3)) for _ in range(2)]
    points[1] = points[1].conjugate() if substrate else points[1]
    kernel: dict[str, Any] = {"name": "half-plane", "ground": "impedance", "admittance": admittance}
    if substrate:
        kernel = {"name": "substrate", "index": filling.index, "flux_ratio": filling.flux_ratio}
    problem = {
        "wavenumber": k,
        "incident": {"type": "point", "position": pair(source)},
        "obstacle": {"shape": outline(random), "boundary": condition(wall(random, 1)), "center": pair(center)},
        "output": {"points": [pair(point) for point in points]},
        "method": {"kernel": kernel},
    }

    def green(z: complex) -> complex:
        ends = (z.real, z.imag), (source.real, source.imag)
        if substrate:
            return over_substrate(k, filling.index, filling.flux_ratio, *ends)
        return over_impedance(k, admittance, *ends)

    return Trial(problem, lambda _: {"points.scattered": np.array([-green(point) for point in points])})


def reciprocal(random: Random) -> Trial:
    """Corners of any material, flat films, junctions and screens, against the waves that come the other way."""
    k, depth = spread(random, 0.1, 5), spread(random, 3e-3, 0.5)
    film = {"name": "polygon", "vertices": [[-1, 0], [1, 0], [1, depth], [-1, depth]]}
    below = {"name": "polygon", "vertices": [[-0.5, 0], [0, -1], [0.6, 0]]}
    screen = {"name": "polyline", "vertices": [[-1, 0], pair(around(random, 0.6)), [1, 0]]}
    first, second, solid = (condition(layer) for layer in (medium(random, 1, 4), medium(random, 1, 3), wall(random, 1)))
    scenes = [
        [(outline(random), first)],
        [(film, first)],
        [(film | {"vertices": [[-1, 0], [1, 0], [0, 1]]}, first), (below, [second, solid][random.integers(2)])],
        [(screen, solid)],
    ]
    problem = {
        "wavenumber": k,
        "tolerance": spread(random, 1e-7, 1e-3),
        "incident": {"type": "plane", "angle": [0, *map(float, ANGLES + PI)]},
        "obstacle": [{"shape": shape, "boundary": material} for shape, material in scenes[random.integers(4)]],
        "output": {"far_field": DIRECTIONS},
        "method": {},
    }
    return Trial(problem, lambda solution: {"far_field": solution.far_field([np.pi])[1:, 0]})


def grating(random: Random) -> Trial:
    """A flat stack that hides a rod or a sawtooth of a layer's own material. An order often grazes in some layer."""
    k, angle, top = spread(random, 0.3, 12), -spread(random, 1e-3, np.pi / 2), 0.0
    films: list[Film] = []
    for _ in range(random.integers(1, 4)):
        layer = medium(random, 1, 3)
        films.append((top, layer.index, layer.flux_ratio))
        top -= random.uniform(0.3, 0.6)
    period = random.uniform(0.5, 2)
    grazed = k * random.choice([1, *(index.real for _, index, _ in films)]) + k * np.cos(angle)
    if random.random() < 0.5:
        period = 2 * np.pi * np.ceil(grazed * period / 2 / np.pi) / grazed * (1 + spread(random, 1e-9, 1e-2))

    def surface(vertices: list[list[float]], film: Film) -> dict[str, Any]:
        boundary = {"name": "penetrable", "index": film[1], "flux_ratio": film[2]}
        return {"shape": {"name": "polyline", "vertices": vertices}, "boundary": boundary}

    obstacles = [surface([[0, film[0]], [period, film[0]]], film) for film in films]
    low = films[-1][0] - 0.4
    obstacles.append(surface([[0, low], [period * random.uniform(0.1, 0.9), low + 0.2], [period, low]], films[-1]))
    if random.random() < 0.5:
        obstacles[-1] |= {"shape": {"name": "circle", "radius": 0.2}, "center": [random.uniform(-3, 3), low]}
    problem = {
        "wavenumber": k,
        "period": period,
        "incident": {"type": "plane", "angle": angle},
        "obstacle": obstacles,
        "output": {},
        "method": {},
    }

    def truth(solution: Any) -> Truth:
        found = solution.runs[0]["diffraction"]
        sides = zip(("reflected", "transmitted"), fresnel(k, angle, films))
        return {
            f"diffraction.{side}.amplitude": value * (np.array(found[side]["order"]) == 0)
            for side, value in sides
            if 0 in found[side]["order"]
        }

    return Trial(problem, truth)


KINDS: dict[Callable[[Random], Trial], float] = {
    one_circle: 0.23,
    many_waves: 0.015,
    grating: 0.015,
    array_of_rods: 0.02,
    conductor: 0.04,
    layers_and_films: 0.17,
    several_circles: 0.12,
    resonance: 0.12,
    room: 0.07,
    hidden_source: 0.1,
    reciprocal: 0.05,
    on_ground: 0.05,
}


def decay_across(problem: dict[str, Any]) -> float:
    """Im k times the diameter, in the lossier medium of a problem with one circle."""
    circle = problem["obstacle"][0] if isinstance(problem["obstacle"], list) else problem["obstacle"]
    index = circle["boundary"].get("index", 1) if isinstance(circle["boundary"], dict) else 1
    k = complex(problem["wavenumber"])
    return float(2 * circle["shape"]["radius"] * max(k.imag, (index * k).imag))


def make_trial(seed: int, number: int) -> tuple[str, Trial]:
    random = np.random.default_rng([seed, number])
    kind = list(KINDS)[random.choice(len(KINDS), p=list(KINDS.values()))]
    trial = kind(random)
    trial.problem.setdefault("tolerance", spread(random, 1e-11, 1e-3))
    solver = str(random.choice(["auto", "auto", "auto", "lu", "gmres", "fmm", "direct"]))
    if kind in (array_of_rods, many_waves) or (kind is grating and solver == "gmres"):  # which would take minutes
        solver = "auto"
    trial.problem["method"]["solver"] = solver
    if kind in (one_circle, resonance, room) and trial.problem["tolerance"] > 1e-9 and random.random() < 0.15:
        local = solver in ("fmm", "direct") or decay_across(trial.problem) > 3  # where mk is known not to serve
        trial.problem["method"]["quadrature"] = str(random.choice(["zeta", "band-limited"])) if local else "mk"
    elif kind in (one_circle, several_circles, resonance, room) and random.random() < 0.08:  # within a sweep
        step = spread(random, 1e-4, 0.03)
        trial.problem["wavenumber"] = [trial.problem["wavenumber"] * (1 + step * j) for j in range(-2, 3)]
    return kind.__name__, trial
