"""Boundary operators, against Green's and Calderon's identities and against closed forms."""
import sys

import littoral
import numpy as np
import pytest
from conftest import BUILD, ROOT, error
from scipy.sparse.linalg import aslinearoperator, gmres
from scipy.special import gamma, h1vp, hankel1, jv, jvp

pytestmark = pytest.mark.filterwarnings("error")
SAMPLES = BUILD / "test-plugins/samples"
KITE = {"shape": "kite"}
SQUARE = {"shape": {"name": "polygon", "vertices": [0j, 1, 1 + 1j, 1j]}}
ELL = {"shape": {"name": "polygon", "vertices": [0j, 1.3, 1.3 + 0.5j, 0.6 + 0.6j, 0.5 + 1.2j, 1j]}}
ALONG = np.array([0.6, 0.8])


def exponential(rate):
    def traces(x, n):
        value = np.exp(rate * x @ ALONG)
        return value, rate * n @ ALONG * value

    return traces


def harmonic(x, n):
    value = np.exp(x @ [1, 1j])
    return value, n @ [1, 1j] * value


def with_traction(value, slope, pressure, mu, n):
    """slope[:, i, j] is the derivative of component i along j."""
    return value, mu * np.einsum("pij,pj->pi", slope + slope.transpose(0, 2, 1), n) - pressure[:, None] * n


def poiseuille(x, n):
    across = np.array([-0.8, 0.6])
    y = x @ across
    return with_traction(np.outer(y**2, ALONG), 2 * y[:, None, None] * np.outer(ALONG, across), 1.4 * x @ ALONG, 0.7, n)


def elastic(x, n):
    """A pressure wave, with k = 1, and a shear wave, with k = 2."""
    waves = [(ALONG, ALONG), (np.array([2, 0]), np.array([0, 1]))]
    value = sum(np.outer(np.exp(1j * x @ k), motion) for k, motion in waves)
    slope = sum(1j * np.exp(1j * x @ k)[:, None, None] * np.outer(motion, k) for k, motion in waves)
    return with_traction(value, slope, -2 * np.einsum("pii->p", slope), 1, n)


# With its parameters, and the traces of a regular solution.
EQUATIONS = {
    "helmholtz": ({"wavenumber": 2}, exponential(2j)),
    "laplace": ({}, harmonic),
    "stokes": ({"viscosity": 0.7}, poiseuille),
    "elasticity": ({"omega": 2}, elastic),
    "@NAME@": ({"length": 0.8}, exponential(1.25)),
}
PANELS = {
    "panel": {},
    "product": {"quadrature": {"name": "@NAME@", "points": 16}},
    "qbx": {"potential": "qbx"},
    "dyadic": {"potential": "@NAME@"},
}
EQUISPACED = {
    "mk": {"quadrature": "mk"},
    "zeta": {"quadrature": "zeta"},
    "band-limited": {"quadrature": "band-limited"},
    "kr": {"quadrature": "kr"},
    "alpert": {"quadrature": {"name": "alpert", "order": 10}},
    "tr": {"quadrature": "tr", "smoother": {"name": "planewave", "order": 3}},
}
CASES = [(rule, "kite") for rule in PANELS | EQUISPACED] + [(rule, "polygon") for rule in PANELS]


def meshed(obstacle, tolerance=1e-11, wavenumber=2, **keys):
    return littoral.mesh(obstacle=obstacle, wavenumber=wavenumber, tolerance=tolerance, plugin_dirs=SAMPLES, **keys)


@pytest.mark.parametrize("rule, shape", CASES)
def test_greens_identity_holds_for_every_equation_and_rule(rule, shape):
    mesh = meshed(KITE if shape == "kite" else ELL, method=(PANELS | EQUISPACED)[rule])
    some = slice(0, None, len(mesh) // 9)
    inside, outside = (mesh.points[some] + side * 1e-8 * mesh.normals[some] for side in (-1, 1))
    for name, (parameters, traces) in EQUATIONS.items():
        u, t = traces(mesh.points, mesh.normals)
        on = littoral.operators(mesh, name, **parameters)
        near = littoral.operators(mesh, name, targets=[inside, outside], **parameters)
        wanted = traces(inside, inside)[0]
        assert abs(on.S @ t - on.K @ u - u / 2).max() < 1e-11 * abs(u).max(), name
        assert abs(near.S @ t - near.K @ u - np.concatenate([wanted, 0 * wanted])).max() < 1e-11 * abs(u).max(), name


@pytest.mark.parametrize("name", EQUATIONS)
def test_calderons_identities_hold(name):
    """Without its logarithms, elasticity's N has rounding errors of 3e-9 at the ends of panels."""
    mesh = meshed(KITE, wavenumber=8, method={"quadrature": "zeta" if name == "elasticity" else "panel"})
    parameters, traces = EQUATIONS[name]
    on = littoral.operators(mesh, name, **parameters)
    u, t = traces(mesh.points, mesh.normals)
    f = u * np.cos(u.real)  # which solves nothing
    assert error(on.Kp @ t - on.N @ u, t / 2) < 1e-9
    assert error((on.K @ on.K - on.S @ on.N) @ f, f / 4) < 1e-9
    assert error((on.Kp @ on.Kp - on.N @ on.S) @ f, f / 4) < 1e-9
    assert error(on.K @ on.S @ f, on.S @ on.Kp @ f) < 1e-9


def test_the_mesh_of_a_circle():
    mesh = meshed({"shape": {"name": "circle", "radius": 2}, "center": [1, 0]})
    z = mesh.points @ [1, 1j] - 1
    assert error(mesh.normals @ [1, 1j], z / 2) < 1e-14
    assert mesh.weights.sum() == pytest.approx(4 * np.pi, rel=1e-14)
    assert mesh.curvature == pytest.approx(0.5, rel=1e-12)
    assert error(mesh.differentiation() @ z**3, 1.5j * z**3) < 1e-10


def test_the_logarithmic_capacity_of_the_unit_square():
    mesh = meshed(SQUARE, wavenumber=None)
    charge = littoral.operators(mesh, "laplace").S.solve(np.ones(len(mesh)))
    assert np.exp(-2 * np.pi / (mesh.weights @ charge)) == pytest.approx(gamma(0.25) ** 2 / (4 * np.pi**1.5), rel=1e-11)


def test_the_drag_on_a_cylinder_inside_another():
    """For radii in the ratio a, it is 4 pi mu / (log a - (a^2 - 1) / (a^2 + 1))."""
    outer = {"shape": {"name": "circle", "radius": 3}, "enclosure": True}
    mesh = meshed([{"shape": "circle"}, outer], wavenumber=None)
    moving = mesh.obstacles == 1
    on = littoral.operators(mesh, "stokes", viscosity=0.7)
    pressures = sum(mesh.outer(*[mesh.normals * (mesh.obstacles == i)[:, None]] * 2) for i in (1, 2))
    force = (mesh.weights * moving) @ (on.S + pressures).solve(np.outer(moving, [1, 0]))
    assert force == pytest.approx([4 * np.pi * 0.7 / (np.log(3) - 0.8), 0], abs=1e-9)


@pytest.mark.parametrize("solver", ["lu", "direct"])
def test_a_stokes_flow_in_a_polygon_is_found_from_its_walls(solver):
    mesh = meshed(ELL, 1e-8, None)
    targets = np.array([[0.3, 0.4], [1e-5, 2e-5], [0.599, 0.599]])
    on, inside = (littoral.operators(mesh, "stokes", viscosity=0.7, targets=at) for at in (None, targets))
    walls = poiseuille(mesh.points, mesh.normals)[0]
    density = (on.K - on.I / 2 + mesh.outer(mesh.normals, mesh.normals)).solve(walls, solver=solver)
    assert error(inside.K @ density, poiseuille(targets, targets)[0]) < 1e-8


def test_corners_that_differ_only_in_a_function_are_told_apart():
    mesh = meshed(SQUARE, 1e-8, None)
    on, inside = (littoral.operators(mesh, "laplace", targets=at) for at in (None, [[0.3, 0.4]]))
    x, y = mesh.points.T
    for f in 1.1 + 0.2 * abs(mesh.normals[:, 0]), 2 + x:
        assert error(inside.K @ (f * (on.K - on.I / 2)).solve(f * x * y), 0.12) < 1e-8
        assert error(inside.K * f @ ((on.K - on.I / 2) * f).solve(x * y), 0.12) < 1e-8


def test_an_elastic_cavity_agrees_with_its_series():
    sys.path.insert(0, str(ROOT / "samples/plugins/elasticity"))
    from cavity import scattered

    kp, ks, z = 2, 4, np.array([3, 1.00001j, -1.5 - 1j])
    r, want = abs(z), 0
    for m in range(-25, 26):
        def of_pressure(f, slope):  # the radial and shear stresses at r = 1, over 2 mu
            return [(m**2 - ks**2 / 2) * f(m, kp) - kp * slope(m, kp), 1j * m * (kp * slope(m, kp) - f(m, kp))]

        h, dh = hankel1(m, ks), ks * h1vp(m, ks)
        of_shear = [1j * m * (dh - h), dh - (m**2 - ks**2 / 2) * h]
        matrix = np.transpose([of_pressure(hankel1, h1vp), of_shear])
        a, b = np.linalg.solve(matrix, of_pressure(jv, jvp)) * -(1j**m) / (1j * kp)
        radial = a * kp * h1vp(m, kp * r) + b * 1j * m / r * hankel1(m, ks * r)
        angular = a * 1j * m / r * hankel1(m, kp * r) - b * ks * h1vp(m, ks * r)
        c, s = z.real / r, z.imag / r
        want = want + (z / r) ** m * np.array([radial * c - angular * s, radial * s + angular * c])
    assert error(scattered("circle", z, SAMPLES), want.T) < 1e-10


@pytest.mark.parametrize("solver", ["lu", "gmres", "fmm", "direct"])
@pytest.mark.parametrize("obstacle", [KITE, ELL])
def test_a_combined_field_equation_gives_the_engines_own_field(obstacle, solver):
    mesh = meshed(obstacle, 1e-9, 5)
    targets = [[2, 2], [-0.001, -1.7] if obstacle is KITE else [-1e-6, -1e-6]]
    on, near = (littoral.operators(mesh, "helmholtz", wavenumber=5, targets=at) for at in (None, targets))
    density = (on.I / 2 + on.K - 5j * on.S).solve(-np.exp(5j * mesh.points[:, 0]), solver=solver)
    want = littoral.solve(obstacle=obstacle, wavenumber=5, incident={"type": "plane"}).field(targets, scattered=True)
    assert density.solver == solver
    assert error((near.K - 5j * near.S) @ density, want) < 1e-9


def test_a_stack_solves_a_transmission_problem_on_a_polygon():
    mesh = meshed(SQUARE, 1e-9, 3)
    out, inner = (littoral.operators(mesh, "helmholtz", wavenumber=k) for k in (2, 3))
    mueller = [[out.I + inner.K - out.K, out.S - inner.S], [inner.N - out.N, out.I + out.Kp - inner.Kp]]
    traces = littoral.stack(mueller).solve(np.concatenate(exponential(2j)(mesh.points, mesh.normals)))
    far = littoral.operators(mesh, "helmholtz", wavenumber=2, targets=[[3, 1], [1.001, 1.001]])
    body = SQUARE | {"boundary": {"name": "penetrable", "index": 1.5, "flux_ratio": 1}}
    want = littoral.solve(obstacle=body, wavenumber=2, incident={"type": "plane", "angle": np.arctan2(0.8, 0.6)})
    assert error(littoral.stack([far.K, -far.S]) @ traces, want.field([[3, 1], [1.001, 1.001]], scattered=True)) < 1e-9


def test_a_generalised_impedance_scales_each_mode():
    mesh = meshed({"shape": "circle"}, method={"quadrature": "mk"})
    on, d = littoral.operators(mesh, "helmholtz", wavenumber=2), mesh.differentiation()
    mode = (mesh.points @ [1, 1j]) ** 3
    impedance = 0.3 * d @ d + 2j * on.I
    total = (on.I / 2 - on.K - on.S @ impedance).solve(jv(3, 2) * mode)
    h, dh = hankel1(3, 2), 2 * h1vp(3, 2)
    assert error(total, 2j / np.pi / (dh + (2j - 2.7) * h) * mode) < 1e-12


def test_operators_combine_as_their_matrices_do_and_serve_scipy():
    mesh = meshed(KITE, 1e-6)
    on = littoral.operators(mesh, "helmholtz", wavenumber=2)
    s, k, (x, y) = np.asarray(on.S), np.asarray(on.K), mesh.points.T
    whole = on.I + x * on.S * (lambda x, y: y) - on.K @ on.S / 2
    matrix = np.eye(len(mesh)) + x[:, None] * s * y - k @ s / 2
    assert error(np.asarray(whole), matrix) < 1e-12
    assert error(np.asarray(littoral.stack([[on.S, None], [on.K, on.I]]))[len(mesh):, : len(mesh)], k) < 1e-14
    assert error(aslinearoperator(whole).rmatvec(x), matrix.conj().T @ x) < 1e-12
    solution, status = gmres(aslinearoperator(whole), x, atol=0, restart=100)
    assert status == 0 and error(matrix @ solution, x) < 1e-4
    assert whole.solve(x, solver="gmres", preconditioner=np.linalg.inv(matrix)).iterations <= 2


@pytest.mark.parametrize("name", ["helmholtz", "laplace"])
def test_fast_sums_obey_greens_identities(name):
    mesh = meshed([KITE | {"nodes": 9000}, {"shape": "circle", "center": [2.01, 0], "nodes": 3000}], 1e-10)
    parameters, traces = EQUATIONS[name]
    on, (u, t) = littoral.operators(mesh, name, **parameters), traces(mesh.points, mesh.normals)
    assert error(on.S @ t - on.K @ u, u / 2) < 1e-10
    assert error(on.Kp @ t - on.N @ u, t / 2) < 1e-6


@pytest.mark.parametrize("method", [{}, {"quadrature": "zeta"}])
def test_a_kernel_may_be_a_function_with_a_logarithm_or_a_pole(method):
    mesh = meshed(KITE, method=method)
    z = mesh.points @ [1, 1j]
    logarithm = littoral.kernel(mesh, lambda pairs: -np.log(np.hypot(*pairs.difference.T)) / (2 * np.pi))
    assert error(logarithm @ np.sin(z), littoral.operators(mesh, "laplace").S @ np.sin(z)) < 1e-11

    def cauchy(pairs):
        return -(pairs.source_normal @ [1, 1j]) / (pairs.difference @ [1, 1j]) / (2 * np.pi)

    assert error(littoral.kernel(mesh, cauchy) @ np.sin(z), np.sin(z) / 2) < 1e-10
    assert error(littoral.kernel(mesh, cauchy, targets=[[1 - 1e-8, 0]]) @ np.sin(z), np.sin(1 - 1e-8)) < 1e-10


@pytest.mark.parametrize("keys", [{"obstacle": ELL}, {"obstacle": KITE, "period": 3.0}])
def test_a_system_is_applied_and_solved(keys):
    system = littoral.assemble(wavenumber=2, tolerance=1e-8, incident={"type": "plane", "angle": -1}, **keys)
    want = np.linalg.solve(system.matrix, system.right_hand_sides)
    assert error(system.apply(want), system.right_hand_sides) < 1e-8
    assert error(system.solve(), want) < 1e-8
    guided = system.solve(solver="gmres", preconditioner=np.linalg.inv(system.matrix))
    assert error(guided, want) < 1e-8 and guided.iterations <= 2


def test_mistakes_are_named():
    mesh, other = meshed(KITE, 1e-4), meshed(KITE, 1e-4)
    on, flow = littoral.operators(mesh, "laplace"), littoral.operators(mesh, "stokes")
    ones = np.ones(len(mesh))

    def beyond(result):
        return lambda pairs: result() if len(pairs.source) > 3 else np.ones(3)

    mistakes = [
        ("different meshes", lambda: on.S + littoral.operators(other, "laplace").S),
        ("components", lambda: on.S + flow.S),
        ("rows", lambda: on.S @ ones[1:]),
        ("values", lambda: ones[1:] * on.S),
        ("target", lambda: littoral.operators(mesh, "laplace", targets=[[0, 3]]).N),
        ("laplace", lambda: littoral.operators(mesh, "laplase")),
        ("NaN", lambda: on.S.solve(ones * np.nan)),
        ("singular", lambda: (on.S - on.S).solve(ones)),
        ("singular", lambda: (on.K @ on.K - on.I / 4).solve(ones)),
        ("ZeroDivisionError", lambda: littoral.kernel(mesh, beyond(lambda: 1 / 0)) @ ones),
        ("NaN", lambda: littoral.kernel(mesh, lambda pairs: np.sqrt(pairs.source[:, 0])) @ ones),
        ("shape", lambda: littoral.kernel(mesh, lambda pairs: 1.0)),
        ("singular", lambda: littoral.kernel(mesh, lambda pairs: 1 / (pairs.difference**2).sum(1)) @ ones),
        ("singular", lambda: littoral.kernel(mesh, lambda pairs: (pairs.difference**2).sum(1) ** -0.25) @ ones),
        ("ZeroDivisionError", lambda: (on.K - on.I / 2).solve(ones, solver="gmres", preconditioner=lambda v: 1 / 0)),
        ("NaN", lambda: (on.K - on.I / 2).solve(ones, solver="gmres", preconditioner=lambda v: v * np.nan)),
    ]
    for words, mistake in mistakes:
        with pytest.raises(littoral.InputError, match=words):
            mistake()
    with pytest.warns(UserWarning, match="singular"):
        (on.K + on.I / 2).solve(ones)
