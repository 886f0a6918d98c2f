"""Driven walls, varying admittances and patches of ground."""
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import error, values
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.special import h1vp, hankel1

K = 4.0
POINTS = np.array([[2.5, 0.3], [-1.9, 1.7], [0.2, 2.2], [0.4, -2.4]])
ABOVE = POINTS[:3]
PENTAGON = {"name": "polygon", "vertices": [[-1, -1], [1, -0.8], [0.5, 0], [1.1, 0.9], [-0.8, 1]]}
STRIP = {"name": "polyline", "vertices": [[-1, 0], [1, 0]]}
RIGID = {"kernel": "half-plane"}
GRASS = {"kernel": {"name": "half-plane", "ground": "impedance", "admittance": 0.2 - 0.3j}}
SOFT = {"kernel": {"name": "half-plane", "ground": "dirichlet"}}


def solve(obstacle, points=POINTS, **keys):
    output = {"points": points, **keys.pop("output", {})}
    return littoral.solve(**{"wavenumber": K, "tolerance": 1e-9, **keys}, obstacle=obstacle, output=output)


def total(solution):
    return values(solution.runs[0]["points"]["total"])


def hidden_source(x, y, nx=0, ny=0):
    """A field that is regular outside the obstacles, and its normal derivative."""
    r = np.hypot(x + 0.2, y - 0.1)
    return hankel1(0, K * r), -K * hankel1(1, K * r) * ((x + 0.2) * nx + (y - 0.1) * ny) / r


def lining(k, x, y, nx, ny):
    return 0.6 + 0.4 * np.sin(2 * x + y) + 0.3j * nx


def manufactured(name):
    def data(k, *place):
        value, slope = hidden_source(*place)
        return value if name == "dirichlet" else slope + (name == "impedance") * 1j * k * lining(k, *place) * value

    return {"name": name, "value": data, **({"admittance": lining} if name == "impedance" else {})}


def on_circle(data, points, neumann):
    """The field outside the unit circle that has this function of the angle as its value or derivative."""
    count = 2**14
    orders = np.arange(-70, 71)
    series = np.fft.fft(data(2 * np.pi * np.arange(count) / count))[orders] / count
    z = points @ [1, 1j]
    waves = hankel1(orders, K * np.abs(z)[:, None]) * np.exp(1j * orders * np.angle(z)[:, None])
    return waves @ (series / (K * h1vp(orders, K) if neumann else hankel1(orders, K)))


def single_layer(density, points):
    def at(x, y):
        def part(pick):
            return quad(
                lambda s: pick(0.25j * hankel1(0, K * np.hypot(x - s, y)) * density(s)),
                -1,
                1,
                points=[0.3],
                epsabs=1e-13,
                epsrel=1e-13,
            )[0]

        return part(np.real) + 1j * part(np.imag)

    return np.array([at(*point) for point in points])


@pytest.mark.parametrize("name", ["dirichlet", "neumann", "impedance"])
@pytest.mark.parametrize("solver", ["lu", "gmres", "fmm", "direct"])
def test_a_manufactured_field_comes_back(name, solver):
    near = np.vstack([POINTS, [[0.5001, 0], [1.1001, 0.9001]]])
    solution = solve(
        {"shape": PENTAGON, "boundary": manufactured(name)}, near, method={"solver": solver}, output={"boundary": 10}
    )
    assert error(total(solution), hidden_source(*near.T)[0]) < 1e-9
    samples = solution.runs[0]["boundary"]
    exact = hidden_source(*(np.array(samples[key]) for key in ("x", "y", "nx", "ny")))
    assert error(values(samples["total"]), exact[0]) < 1e-9
    assert error(values(samples["normal_derivative"]), exact[1]) < 1e-8


@pytest.mark.parametrize("rule", [None, "mk", "zeta", "kr"])
def test_every_rule_takes_a_varying_admittance(rule):
    solution = solve(
        {"shape": "kite", "boundary": manufactured("impedance")}, method={"quadrature": rule}, tolerance=1e-7
    )
    assert error(total(solution), hidden_source(*POINTS.T)[0]) < 1e-7


@pytest.mark.parametrize(
    "text, data, tolerance",
    [
        ("cos(40*x + 3*y)", lambda t: np.cos(40 * np.cos(t) + 3 * np.sin(t)), 1e-9),
        ("1/(x - 1.002)", lambda t: 1 / (np.cos(t) - 1.002), 1e-9),
        ("exp(-((y - 0.37)/0.004)^2)", lambda t: np.exp(-(((np.sin(t) - 0.37) / 0.004) ** 2)), 1e-9),
        ("abs(y)^3", lambda t: np.abs(np.sin(t)) ** 3, 1e-9),
        ("sin(3*atan2(y, x))", lambda t: np.sin(3 * t), 1e-9),
    ],
)
@pytest.mark.parametrize("name", ["dirichlet", "neumann"])
def test_the_mesh_resolves_the_data(text, data, tolerance, name):
    solution = solve({"shape": "circle", "boundary": {"name": name, "value": text}}, tolerance=tolerance)
    assert error(total(solution), on_circle(data, POINTS, name == "neumann")) < tolerance


def test_a_table_is_a_cubic_spline():
    x = np.array([-1, -0.7, -0.2, 0.1, 0.5, 1])
    v = np.array([1, 2 + 1j, 0.5j, -1, 0.3, 2])
    Path("v.csv").write_text("x;re;im\n" + "".join(f"{a};{b.real};{b.imag}\n" for a, b in zip(x, v)).replace(".", ","))
    wall = {"name": "neumann", "value": "interpolate('v.csv', x)"}
    exact = on_circle(lambda t: CubicSpline(x, v)(np.cos(t)), POINTS, True)
    assert error(total(solve({"shape": "circle", "boundary": wall}, tolerance=1e-7)), exact) < 1e-7
    with pytest.raises(littoral.InputError, match="never extrapolated"):
        solve({"shape": "circle", "boundary": wall, "scale": 1.1})


@pytest.mark.parametrize(
    "text, density",
    [("1", lambda s: 1), ("abs(x - 0.3)", lambda s: abs(s - 0.3)), ("sqrt(1 - x^2)", lambda s: np.sqrt(1 - s * s))],
)
def test_a_plate_that_breathes_is_a_piston_in_a_baffle(text, density):
    obstacle = {"shape": STRIP, "boundary": {"name": "rigid", "value": text}}
    exact = -2 * single_layer(density, ABOVE)
    for method in ({}, RIGID):
        assert error(total(solve(obstacle, ABOVE, method=method, tolerance=1e-8)), exact) < 1e-8


@pytest.mark.parametrize(
    "name, text",
    [("dirichlet", "-exp(4i*y)"), ("neumann", "-4i*ny*exp(4i*y)"), ("impedance", "-4i*(ny + 1 + nx)*exp(4i*y)")],
)
def test_a_screen_scatters_as_if_it_were_driven(name, text):
    wall = {"name": name, **({"admittance": "1 + nx"} if name == "impedance" else {})}
    shape = {"name": "polyline", "vertices": [[-1, 0], [0, 0.5], [0.3, -0.6]]}
    lit = solve({"shape": shape, "boundary": wall}, incident={"type": "plane", "angle": np.pi / 2})
    driven = solve({"shape": shape, "boundary": {**wall, "value": text}})
    assert error(total(driven), values(lit.runs[0]["points"]["scattered"])) < 2e-9


def test_each_face_of_a_screen_meets_its_own_admittance():
    solution = solve(
        {"shape": STRIP, "boundary": {"name": "impedance", "admittance": "(1 + ny) * (2 + x)"}},
        incident={"type": "plane", "angle": -1},
    )
    at = [[0.3, 1e-9], [0.3, -1e-9]]
    assert np.abs(solution.gradient(at)[:, 1] * [1, -1] + 1j * K * np.array([4.6, 0]) * solution.field(at)).max() < 1e-6


def test_a_velocity_follows_eulers_equation():
    air = {"wavenumber": None, "frequency": 343 * K / (2 * np.pi), "speed": 343, "density": 1.2}
    solution = solve({"shape": "circle", "boundary": {"name": "rigid", "velocity": 0.01}}, **air)
    assert error(total(solution), on_circle(lambda t: 1j * K * 343 * 1.2 * 0.01 + 0 * t, POINTS, True)) < 1e-9


def test_a_driven_wall_lights_a_sealed_room():
    box = {"name": "polyline", "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]]}
    lid = {"name": "polyline", "vertices": [[0, 1], [0, 0]]}
    inside = solve(
        [{"shape": box, "boundary": "rigid"}, {"shape": lid, "boundary": {"name": "rigid", "value": "nx"}}],
        [[0.4, 0.3]],
    )
    assert total(inside)[0] == pytest.approx(np.cos(K * 0.6) / (K * np.sin(K)), rel=1e-9)


@pytest.mark.parametrize("wall", ["dirichlet", {"name": "impedance", "admittance": "0.5 - 0.4i + 0.3*x"}])
def test_a_patch_of_rigid_ground_is_half_of_a_screen(wall):
    sources = [{"type": "point", "position": [-0.4, y]} for y in (0.5, -0.5)]
    at = np.vstack([ABOVE, [[0.2, 1e-6], [1.001, 0.001]]])
    patched = solve({"shape": STRIP, "boundary": wall}, at, incident=sources[0], method=RIGID)
    assert error(total(patched), total(solve({"shape": STRIP, "boundary": wall}, at, incident=sources))) < 2e-9


@pytest.mark.parametrize("ground", [RIGID, GRASS, SOFT], ids=["rigid", "grass", "soft"])
@pytest.mark.parametrize("name", ["dirichlet", "neumann", "impedance"])
@pytest.mark.parametrize("solver", ["lu", "fmm"])
def test_a_patch_under_a_block_meets_its_condition(ground, name, solver):
    wall = {"name": name, "value": "cos(x)", **({"admittance": 0.7} if name == "impedance" else {})}
    block = {"shape": {"name": "rectangle", "width": 0.4, "height": 0.6}, "center": [0.4, 0.3], "boundary": "rigid"}
    solution = solve(
        [{"shape": STRIP, "boundary": wall}, block],
        ABOVE,
        method={**ground, "solver": solver},
        incident={"type": "point", "position": [-2, 1]},
        tolerance=1e-7,
    )
    at = np.array([[-0.5, 1e-8], [0.8, 1e-8]])
    u, slope = solution.field(at), solution.gradient(at)[:, 1]
    found = u if name == "dirichlet" else slope + (name == "impedance") * 0.7j * K * u
    assert error(found, np.cos(at[:, 0])) < 1e-5


def test_patches_of_the_grounds_own_kind_change_nothing():
    source = {"incident": {"type": "point", "position": [-2, 1]}}
    for ground, wall in ((GRASS, {"name": "impedance", "admittance": 0.2 - 0.3j}), (SOFT, "dirichlet")):
        patched = solve({"shape": STRIP, "boundary": wall}, ABOVE, method=ground, **source)
        assert error(total(patched), total(solve(None, ABOVE, method=ground, **source))) < 1e-12


def test_a_gratings_admittance_may_vary_with_its_period():
    def reflected(admittance, shift):
        line = {"name": "polyline", "vertices": [[shift, 0], [shift + 2, 0]]}
        run = littoral.solve(
            wavenumber=K,
            period=2,
            tolerance=1e-8,
            incident={"type": "plane", "angle": -1.2},
            obstacle={"shape": line, "boundary": {"name": "impedance", "admittance": admittance}},
        )
        return run.runs[0]["diffraction"]["reflected"]

    orders = np.arange(-40, 41)
    across = np.sqrt(K**2 - (K * np.cos(1.2) + np.pi * orders) ** 2 + 0j)
    coupling = K * (0.6 * np.eye(81) + 0.2 * (np.eye(81, k=1) + np.eye(81, k=-1)))
    exact = np.linalg.solve(np.diag(across) + coupling, (np.diag(across) - coupling)[:, 40])
    for shift in (0, 5.3):
        found = reflected("0.6 + 0.4*cos(pi*x)", shift)
        assert error(values(found["amplitude"]), exact[40 + np.array(found["order"])]) < 1e-8
    with pytest.raises(littoral.InputError, match="must repeat with the period"):
        reflected("1 + 0.1*x", 0)


@pytest.mark.parametrize(
    "shape, wall, message",
    [
        ("circle", {"name": "neumann", "value": "1/(x - 1)"}, "not finite"),
        ("circle", {"name": "neumann", "value": "1/(y - 0.3)"}, "cannot be resolved|not finite"),
        ("circle", {"name": "neumann", "value": "cos(1e9*x)"}, "cannot be resolved"),
        ("circle", {"name": "neumann", "value": "sin(2s)"}, 'unknown name "s"'),
        ("circle", {"name": "neumann", "value": lambda k, x, *_: np.nan * x}, "not finite"),
        ("circle", {"name": "neumann", "velocity": 1}, "speed and density"),
        ("circle", {"name": "dirichlet", "velocity": 1}, "unknown parameter"),
        ("circle", {"name": "impedance", "admittance": "x", "value": 1}, "gain"),
        ("circle", {"name": "impedance", "impedance": 0, "value": 1}, "dirichlet"),
        (STRIP, {"name": "dirichlet", "value": "ny"}, "same on both faces"),
    ],
)
def test_bad_data_are_refused(shape, wall, message):
    with pytest.raises(littoral.InputError, match=rf"obstacle\[1\].boundary.*({message})"):
        solve({"shape": shape, "boundary": wall})
