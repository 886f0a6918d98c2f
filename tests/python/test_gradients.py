"""Adjoint gradients against the circle's differentiated series, and against extrapolated differences of solves."""
import re
import sys

import mpmath as mp
import numpy as np
import pytest
from conftest import ROOT, error, run

import littoral

WAVE = {"type": "plane", "angle": 0.4}
DOWN = {"type": "plane", "angle": -1.1}
ANGLES = [0.3, 2.0, 2.9]
LINED = {"name": "impedance", "admittance": 0.6 - 0.3j}
GLASS = {"name": "penetrable", "index": 1.5 + 0.02j, "flux_ratio": 0.6}
CONDITIONS = {"dirichlet": "dirichlet", "neumann": "neumann", "impedance": LINED, "penetrable": GLASS}
CONSTANTS = {"impedance": ["admittance", "admittance.im"], "penetrable": ["index", "index.im", "flux_ratio"]}
ELL = {"name": "polygon", "vertices": [[0, 0], [0, 1], [0.5, 1.1], [0.45, 0.5], [1, 0.4], [1.1, 0]]}
PLACE = ["obstacle.center", "obstacle.rotate", "obstacle.scale"]


def constants(condition, obstacle=1):
    return [f"obstacle[{obstacle}].boundary.{name}" for name in CONSTANTS.get(condition, [])]


def polygon(*vertices, name="polygon"):
    return {"name": name, "vertices": list(vertices)}


def measured(problem, quantity):
    """The quantity, by an ordinary solve."""
    (name, where), = quantity.items()
    if name == "resonance":
        return min((pole.wavenumber for pole in littoral.resonances(problem)), key=lambda k: abs(k - where))
    solution = littoral.solve(problem)
    if name in ("far_field", "points"):
        return np.sum(solution.far_field(where) if name == "far_field" else solution.field(where))
    if name == "cross_section":
        return sum(one["cross_section"][where] for one in solution.runs)
    sides = [one["diffraction"][name] for one in solution.runs]
    return sum(side["efficiency"][side["order"].index(where)] for side in sides)


def check(quantity, parameters, step=1e-3, **problem):
    """Along a random direction in all the parameters at once, so that any wrong derivative shows."""
    objective = littoral.Objective(parameters=parameters, **quantity, **{"tolerance": 1e-8, **problem})
    found = objective.gradient()
    direction = np.random.default_rng(1).uniform(0.5, 1, len(objective.start)) * (-1) ** np.arange(len(objective.start))

    def at(h):
        return measured({**objective.problem(objective.start + h * step * direction), "tolerance": 1e-10}, quantity)

    slope = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step)
    assert abs(found.derivatives @ direction - slope) < 1e-6 * np.abs(found.derivatives).max()
    return found


def circle_far_field(k, radius, condition, index, ratio, admittance, angle):
    def coefficient(m):
        j, h = (lambda d, f=f: f(m, k * radius, derivative=d) for f in (mp.besselj, mp.bessely))
        inside = index * k * radius
        a, b = {"dirichlet": (1, 0), "neumann": (0, 1), "impedance": (1j * admittance, 1),
                "penetrable": (-ratio * index * mp.besselj(m, inside, derivative=1), mp.besselj(m, inside))}[condition]
        regular = a * j(0) + b * j(1)
        return -regular / (regular + 1j * (a * h(0) + b * h(1)))

    total = sum((2 if m else 1) * coefficient(m) * mp.cos(m * angle) for m in range(15))
    return total * mp.sqrt(2 / (mp.pi * k)) * mp.expjpi(-0.25)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_circle_has_the_derivatives_of_its_series(condition):
    found = littoral.Objective(
        wavenumber=3, incident=WAVE, far_field=[1.4], parameters=["obstacle.shape.radius", *constants(condition)],
        obstacle={"shape": {"name": "circle", "radius": 0.8}, "boundary": CONDITIONS[condition]}).gradient()
    start = {"radius": 0.8, "index": GLASS["index"], "ratio": 0.6, "admittance": LINED["admittance"]}

    def derivative(name, unit=1):
        with mp.workdps(30):
            ends = [circle_far_field(3, condition=condition, angle=1, **{**start, name: start[name] + mp.mpf(h) * unit})
                    for h in (1e-10, -1e-10)]
            return complex((ends[0] - ends[1]) / 2e-10)

    moves = {"impedance": [("admittance",), ("admittance", 1j)], "penetrable": [("index",), ("index", 1j), ("ratio",)]}
    want = np.array([derivative(*move) for move in [("radius",), *moves.get(condition, [])]])
    assert (np.abs(found.derivatives / want - 1) < 1e-9).all()
    assert (np.abs(found.derivatives - want) < 10 * found.errors + 1e-13).all()
    forces = found.boundary
    assert abs((forces.forces * forces.normals).sum() / want[0] - 1) < 1e-9
    assert abs(forces.weights.sum() - 1.6 * np.pi) < 1e-12


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("shape", ["kite", "polygon"])
def test_shapes_and_conditions(shape, condition):
    own = ["obstacle.shape.vertices"] if shape == "polygon" else []
    check({"far_field": ANGLES}, PLACE + own + constants(condition), wavenumber=3, incident=WAVE,
          obstacle={"shape": ELL if own else shape, "boundary": CONDITIONS[condition], "rotate": 0.3, "scale": 0.9})


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_coated_body_with_points_inside_and_out(condition):
    coat = {"shape": {"name": "ellipse", "a": 1.3, "b": 1}, "boundary": GLASS}
    core = {"shape": {"name": "star", "depth": 0.1}, "scale": 0.5, "boundary": CONDITIONS[condition]}
    keys = [*PLACE, "obstacle[1].shape.a", "obstacle[2].shape.depth", *constants("penetrable"),
            *constants(condition, 2)]
    check({"points": [[2, 1], [0.9, 0.1]]}, keys, wavenumber=2.5, obstacle=[coat, core],
          incident=[WAVE, {"type": "point", "position": [-0.8, 0.3]}])


@pytest.mark.parametrize("section", ["scattering", "extinction", "absorption"])
def test_cross_sections_over_a_sweep(section):
    check({"cross_section": section}, PLACE + ["obstacle.boundary.permittivity"], wavenumber=[2, 3], polarization="H",
          incident={"type": "plane", "angle": [0.1, 1], "amplitude": 2j},
          obstacle={"shape": "kite", "boundary": {"name": "penetrable", "permittivity": 2 + 0.5j}})


@pytest.mark.parametrize("condition", ["dirichlet", "neumann", "impedance"])
def test_the_tips_and_corner_of_a_screen(condition):
    check({"far_field": ANGLES}, ["obstacle.shape.vertices", *constants(condition)], wavenumber=3, incident=WAVE,
          obstacle={"shape": polygon([0, 0], [1, 0.2], [1.3, 1], name="polyline"), "boundary": CONDITIONS[condition]})


def test_a_condition_for_each_edge():
    check({"far_field": ANGLES}, ["obstacle.shape.vertices", "obstacle.boundary[3].admittance"], wavenumber=3,
          incident=WAVE, obstacle={"shape": polygon([0, 0], [0, 1], [1, 1], [1.2, 0]),
                                   "boundary": ["dirichlet", "neumann", LINED, LINED]})


def test_junctions_slide():
    check({"far_field": ANGLES}, ["obstacle.center", "obstacle.shape.radius", *constants("penetrable")], wavenumber=2,
          incident=WAVE, obstacle=[{"shape": "circle", "boundary": GLASS},
                                   {"shape": {"name": "circle", "radius": 0.6}, "center": [1, 0.2], "overlap": True,
                                    "boundary": LINED}])


@pytest.mark.parametrize("kernel, condition, angles", [
    ({"name": "half-plane"}, "penetrable", [0, 1]),
    ({"name": "half-plane", "ground": "dirichlet"}, "neumann", [1]),
    ({"name": "half-plane", "ground": "impedance", "admittance": 0.3}, "impedance", [1]),
    ({"name": "substrate", "index": 1.4, "flux_ratio": 0.7}, "neumann", [1, -1.2]),
])
def test_a_body_in_the_ground(kernel, condition, angles):
    check({"far_field": angles}, PLACE + constants(condition), wavenumber=2, incident=DOWN, method={"kernel": kernel},
          obstacle={"shape": {"name": "ellipse", "a": 0.6}, "center": [0, 0.15], "rotate": 0.4,
                    "boundary": CONDITIONS[condition]})


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_row_of_rods(condition):
    check({"transmitted": -1}, PLACE + ["obstacle.shape.a"] + constants(condition), wavenumber=6, period=1.2,
          incident=DOWN, obstacle={"shape": {"name": "ellipse", "a": 0.4, "b": 0.2}, "center": [0.5, 0.3],
                                   "rotate": 0.3, "boundary": CONDITIONS[condition]})


@pytest.mark.parametrize("side", ["reflected", "transmitted"])
def test_a_coated_ridge_on_a_substrate(side):
    ridge = polygon([0, 0], [0.2, 0], [0.3, 0.3], [0.7, 0.25], [0.8, 0], [1.2, 0], name="polyline")
    film = {"shape": {"name": "formula", "x": "0.6 * t / pi", "y": "0.6 + 0.1 * sin(t)", "open": True},
            "boundary": GLASS}
    keys = ["obstacle[2].shape.vertices[3]", "obstacle[2].shape.vertices[5]", "obstacle.center",
            *constants("penetrable"), "obstacle[2].boundary.index", "obstacle[2].boundary.flux_ratio"]
    check({side: -1}, keys, wavenumber=6, period=1.2, incident=DOWN, step=3e-4,
          obstacle=[film, {"shape": ridge, "center": [0, -0.2],
                           "boundary": {"name": "penetrable", "index": 1.3, "flux_ratio": 0.8}}])


def test_a_simple_resonance():
    check({"resonance": 3.55 - 0.09j}, ["obstacle.shape.a", "obstacle.scale", *constants("penetrable")], step=2e-4,
          resonances={"re": [3.52, 3.58], "im": [-0.13, -0.05]},
          obstacle={"shape": {"name": "ellipse", "a": 1.2, "b": 0.8},
                    "boundary": {"name": "penetrable", "index": 2 + 0.002j}})


def test_the_lowest_note_of_a_rectangular_drum():
    found = littoral.Objective(
        resonance=3.5, resonances={"re": [3, 4], "im": [-0.1, 0.1]}, parameters="obstacle.shape.vertices",
        obstacle={"shape": polygon([0, 0], [2, 0], [2, 1], [0, 1]), "enclosure": True}).gradient()
    k = np.pi * np.hypot(0.5, 1)
    assert abs(found.value - k) < 1e-10
    assert error(found.derivatives, np.pi**2 / (2 * k) * np.array([1, 8, -1, 8, -1, -8, 1, -8]) / 8) < 1e-9


def test_a_loss_and_the_forces_on_a_python_curve():
    data = np.array([[0.1, 0.5j, -0.3], [0.2j, 0, 1]])

    def misfit(values, number):
        return np.sum(np.abs(values - data[number]) ** 2), 2 * (values - data[number])

    def problem(bump):
        return {"wavenumber": 3, "incident": {"type": "plane", "angle": [0, 2]},
                "obstacle": {"shape": lambda t: (1 + bump * np.cos(3 * t)) * np.exp(1j * t), "boundary": "neumann"}}

    found = littoral.Objective(problem(0.1), far_field=ANGLES, loss=misfit).gradient()
    ends = [np.sum(np.abs(littoral.solve(problem(0.1 + h)).far_field(ANGLES) - data) ** 2) for h in (1e-5, -1e-5)]
    t = np.arctan2(*found.boundary.points.T[::-1])
    velocity = (np.cos(3 * t) * [np.cos(t), np.sin(t)]).T
    assert abs((found.boundary.forces * velocity).sum() * 2e-5 / (ends[0] - ends[1]) - 1) < 1e-7
    assert abs(found.value - np.mean(ends)) < 1e-7


def test_a_body_of_the_backgrounds_material_has_borns_gradient():
    from scipy.special import j1

    found = littoral.Objective(wavenumber=3, incident=WAVE, far_field=[1.4], parameters="obstacle.boundary.index",
                               obstacle={"shape": "circle", "boundary": {"name": "penetrable", "index": 1}}).gradient()
    q = 6 * np.sin(0.5)
    assert abs(found.derivatives[0] - 18 * np.sqrt(1j / (24 * np.pi)) * 2 * np.pi * j1(q) / q) < 1e-9


@pytest.mark.release
@pytest.mark.parametrize("sample, pattern, low, high", [
    ("recover_kite", r"kite is (\S+)", 0, 0.02),
    ("focus_beam", r"from 0.89 to (\S+)", 2.5, 10),
    ("raise_q", r"from 74 to (\S+)", 200, 1e4),
])
def test_the_samples_reach_their_goals(sample, pattern, low, high):
    printed = run(sys.executable, ROOT / f"samples/design/{sample}.py", "picture.png").stdout
    assert low < float(re.search(pattern, printed)[1]) < high


SQUARE = {"shape": polygon([0, 0], [1, 0], [1, 1], [0, 1]), "boundary": GLASS}


@pytest.mark.parametrize("keys, cause", [
    ({"parameters": "obstacle[2].center[1]", "obstacle": [SQUARE, {**SQUARE, "center": [1, 0.5]}]},
     "what obstacle 2 touches"),
    ({"parameters": "obstacle.center[2]", "method": {"kernel": "half-plane"}}, "what obstacle 1 touches"),
    ({"far_field": None, "resonance": 3.8, "resonances": {"re": [3.7, 3.9], "im": [-0.1, 0.1]},
      "obstacle": {"shape": "circle", "enclosure": True}, "incident": None, "wavenumber": None}, "multiplicity 2"),
    ({"parameters": "obstacle.centre"}, "center"),
    ({"parameters": "obstacle[2].scale"}, "from 1 to 1"),
    ({"parameters": ["obstacle.scale", "obstacle[1].scale"]}, "twice"),
    ({"parameters": "obstacle.boundary.admittance"}, "not given with it"),
    ({"parameters": "obstacle.shape.arms", "obstacle": {"shape": "star"}}, "depth"),
    ({"far_field": None, "points": [[1, 0.5]]}, "on a boundary"),
    ({"far_field": None, "reflected": 0}, "no period"),
    ({"loss": lambda values, number: (np.nan, values)}, "not finite"),
    ({"loss": lambda values, number: (1.0, [1])}, "a slope for each"),
    ({"points": [[3, 3]]}, "exactly one"),
])
def test_refusals(keys, cause):
    problem = {"wavenumber": 2, "tolerance": 1e-4, "incident": DOWN, "obstacle": SQUARE, "far_field": ANGLES, **keys}
    with pytest.raises(littoral.InputError, match=cause):
        littoral.Objective(**problem)()


def test_an_exception_in_the_loss_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        littoral.Objective(wavenumber=1, incident=WAVE, obstacle={"shape": "circle"}, far_field=[0],
                           loss=lambda values, number: 1 / number)()


def test_the_t_matrix_of_a_moved_disc_is_grafs():
    from scipy.special import hankel1, jv

    k, center = 3, 0.3 - 0.2j
    found = littoral.t_matrix(wavenumber=k, obstacle={"shape": "circle", "center": center})
    inner = np.arange(-30, 31)
    gap = inner[:, None] - found.orders
    shift = jv(-gap, k * abs(center)) * np.exp(-1j * gap * np.angle(center))
    want = shift.conj().T @ np.diag(-jv(inner, k) / hankel1(inner, k)) @ shift
    assert error(found.matrix, want) < 1e-10 and found.error_estimate < 1e-9
    assert np.abs(want[[0, -1]]).max() < 1e-10
    assert littoral.t_matrix(wavenumber=k, obstacle={"shape": "kite"}, order=2).matrix.shape == (5, 5)
