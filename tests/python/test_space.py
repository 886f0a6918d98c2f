"""Point sources, walls of finite length and incoherent lines of sound in space."""
import littoral
import numpy as np
import pytest
from conftest import error, values
from scipy.integrate import quad_vec
from scipy.special import h1vp, hankel1, jv, jvp

K = 3.0
SOURCE = np.array([-2, 0.6, 0.4])
POINTS = np.array([[2.5, 0.3, 0], [-1.9, 1.7, 2], [0.2, 2.2, -7]])
ROD = {"name": "circle", "radius": 1}
SCREEN = {"shape": {"name": "polyline", "vertices": [[0, 0], [0, 1.2]]}, "boundary": "rigid"}
RIGID = {"name": "half-plane"}
GRASS = {"name": "half-plane", "ground": "impedance", "admittance": 0.1 - 0.3j}
SEA_BED = {"name": "substrate", "index": 0.8 + 0.01j, "flux_ratio": 0.5}


def point(position=SOURCE, **more):
    return {"type": "point", "position": list(position), **more}


def line(position=SOURCE[:2], **more):
    return {"type": "incoherent-line", "position": list(position), **more}


def solve(points=POINTS, kernel="helmholtz", output=None, **keys):
    keys = {"tolerance": 1e-6, "incident": point(), **keys}
    if "frequency" not in keys and "pulse" not in keys:
        keys.setdefault("wavenumber", K)
    return littoral.solve(**keys, method={"kernel": kernel}, output={"points": np.array(points), **(output or {})})


def total(solution, run=0):
    return values(solution.runs[run]["points"]["total"])


def squares(solution, run=0):
    return 10 ** (np.array(solution.runs[run]["points"]["level"]) / 10)


def spherical(points, source, k=K):
    r = np.linalg.norm(points - source, axis=-1)
    return np.exp(1j * k * r) / (4 * np.pi * r)


def along_z(transform, z, k=K):
    """The inverse Fourier transform of an even function of the wavenumber in the plane, along a dented path."""

    def integrand(t):
        h = t - 0.2j * np.tanh(t)
        return transform(np.sqrt(k * k - h * h)) * np.cos(h * z) * (1 - 0.2j / np.cosh(t) ** 2) / np.pi

    return quad_vec(integrand, 0, 45, epsabs=1e-13, epsrel=1e-10)[0]


@pytest.mark.parametrize(("kernel", "image"), [("helmholtz", 0), (RIGID, 1), ({**RIGID, "ground": "dirichlet"}, -1)])
def test_a_source_alone_is_a_spherical_wave_and_its_image(kernel, image):
    want = spherical(POINTS, SOURCE) + image * spherical(POINTS, SOURCE * [1, -1, 1])
    assert error(total(solve(kernel=kernel)), want) < 1e-13
    clear = {"shape": ROD, "center": [0, 1.5], "boundary": {"name": "penetrable", "index": 1, "flux_ratio": 1}}
    assert error(total(solve(kernel=kernel, obstacle=clear)), want) < 1e-6


@pytest.mark.parametrize("ground", [GRASS, {**GRASS, "admittance": -0.5j}, SEA_BED])
def test_a_source_over_ground_meets_sommerfelds_integral(ground):
    reach, height = np.hypot(*(POINTS - SOURCE)[:, [0, 2]].T), POINTS[:, 1] + SOURCE[1]

    def integrand(t):
        s = t - 0.2j * np.tanh(t)
        up = np.sqrt(K * K - s * s)
        wall = K * ground["admittance"] if "admittance" in ground else 0.5 * np.sqrt((K * ground["index"]) ** 2 - s * s)
        return (
            (up - wall)
            / (up + wall)
            * np.exp(1j * up * height)
            * jv(0, s * reach)
            * s
            / up
            * (1 - 0.2j / np.cosh(t) ** 2)
        )

    want = spherical(POINTS, SOURCE) + 0.25j / np.pi * quad_vec(integrand, 0, 50, epsrel=1e-11)[0]
    assert error(total(solve(kernel=ground)), want) < 1e-6


def rigid_rod(kappa, points=POINTS):
    n = np.arange(40)[:, None]
    z, source = points[:, :2] @ [1, 1j], SOURCE[:2] @ [1, 1j]
    terms = jvp(n, kappa) * hankel1(n, kappa * abs(source)) * (hankel1(n, kappa * abs(z)) / h1vp(n, kappa))
    return -0.25j * np.sum(np.where(n, 2, 1) * terms * np.cos(n * np.angle(z / source)), axis=0)


@pytest.mark.parametrize("wavenumbers", [[K], [K + 0.2j], [1, 1.4, 1.8, 2.2, 2.6, K]])
def test_a_rod_meets_its_series_alone_and_in_a_sweep_that_shares_solves(wavenumbers):
    solution = solve(wavenumber=wavenumbers, obstacle={"shape": ROD, "boundary": "rigid"})
    for run in {0, len(wavenumbers) - 1}:
        k = wavenumbers[run]
        want = spherical(POINTS, SOURCE, k) + along_z(rigid_rod, POINTS[:, 2] - SOURCE[2], k)
        assert error(total(solution, run), want) < 1e-6


@pytest.mark.parametrize("kernel", [RIGID, GRASS, SEA_BED])
def test_a_source_and_a_point_may_change_places(kernel):
    scene = [
        SCREEN,
        {
            "shape": {"name": "rectangle", "width": 1, "height": 0.6},
            "center": [1, 2],
            "boundary": {"name": "impedance", "admittance": 0.3 - 0.4j},
        },
    ]
    there = solve([POINTS[1]], kernel, obstacle=scene, incident=point(POINTS[0]), tolerance=1e-4)
    back = solve([POINTS[0]], kernel, obstacle=scene, incident=point(POINTS[1]), tolerance=1e-4)
    assert error(total(there), total(back)) < 2e-4


def test_a_source_in_a_rigid_duct_is_a_sum_of_its_modes():
    duct = {
        "shape": {"name": "rectangle", "width": 2, "height": 1},
        "center": [1, 0.5],
        "boundary": "rigid",
        "enclosure": True,
    }
    source, at = np.array([0.5, 0.4, 0]), np.array([[1.4, 0.7, 1.5], [0.8, 0.5, -4]])
    m, n = np.mgrid[:40, :40].reshape(2, -1, 1)
    h = np.sqrt(K * K - (m * np.pi / 2) ** 2 - (n * np.pi) ** 2 + 0j)
    shapes = [np.cos(m * np.pi * x / 2) * np.cos(n * np.pi * y) for x, y in (source[:2], at[:, :2].T)]
    want = np.sum(
        (1 + (m > 0)) * (1 + (n > 0)) * shapes[0] * shapes[1] * 0.25j * np.exp(1j * h * abs(at[:, 2])) / h, axis=0
    )
    assert error(total(solve(at, obstacle=duct, incident=point(source), tolerance=1e-4)), want) < 1e-4


def test_a_wall_that_is_driven_over_a_length_is_rayleighs_piston():
    piston = {
        "shape": {"name": "polyline", "vertices": [[-0.5, 0], [0.5, 0]]},
        "along": [-0.2, 0.6],
        "boundary": {"name": "neumann", "value": 1},
    }
    nodes, weights = np.polynomial.legendre.leggauss(30)
    want = sum(
        -2 * a * b * 0.5 * 0.4 * spherical(POINTS, [0.5 * x, 0, 0.2 + 0.4 * z])
        for x, a in zip(nodes, weights, strict=True)
        for z, b in zip(nodes, weights, strict=True)
    )
    assert error(total(solve(kernel=RIGID, obstacle=piston, incident=[])), want) < 1e-6


def test_an_incoherent_line_alone_falls_by_three_decibels_a_doubling():
    distances = np.array([0.01, 1, 2, 50])
    solution = solve(np.c_[distances, 0 * distances], incident=line([0, 0]), output={"levels": True})
    assert squares(solution) == pytest.approx(1 / (16 * np.pi * distances), rel=2e-6)


@pytest.mark.parametrize(
    ("kernel", "wall"),
    [(RIGID, "rigid"), pytest.param(GRASS, {"name": "impedance", "admittance": 0.3}, marks=pytest.mark.release)],
)
def test_an_incoherent_line_is_the_sum_of_its_points_in_power(kernel, wall):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    angles = np.pi / 4 * (nodes + 1)
    z, dz = 4 * np.tan(angles), np.pi * weights / np.cos(angles) ** 2
    near = z < 300
    screen = {**SCREEN, "boundary": wall}
    heard = total(
        solve(
            [[2.5, 0.3, one] for one in z[near]], kernel, obstacle=screen, incident=point([-2, 0.6, 0]), tolerance=1e-4
        )
    )
    parts = 2 * dz[near] * abs(heard) ** 2
    got = squares(
        solve([[2.5, 0.3]], kernel, obstacle=screen, incident=line(), output={"levels": True}, tolerance=1e-4)
    )[0]
    beyond = 2 * abs(heard[-1] * z[near][-1]) ** 2 / z[near][-1]  # at least what was left out, to within a factor of 3
    assert parts.sum() * (1 - 1e-3) < got < parts.sum() * (1 + 1e-3) + 3 * beyond
    assert beyond < 0.03 * got


@pytest.mark.parametrize("source", [point(), line()])
@pytest.mark.parametrize("kernel", [RIGID, {**GRASS, "admittance": "miki(200000)"}])
def test_a_band_is_the_mean_of_its_frequencies(source, kernel):
    keys = {
        "speed": 343,
        "length_unit": "m",
        "obstacle": SCREEN,
        "incident": source,
        "output": {"levels": True},
        "tolerance": 1e-3,
    }
    nodes, weights = np.polynomial.legendre.leggauss(6)
    low, high = 125 * 10**-0.05, 125 * 10**0.05
    tones = solve(POINTS[:1], kernel, frequency=list((low + high) / 2 + (high - low) / 2 * nodes), **keys)
    want = sum(weight / 2 * squares(tones, run) for run, weight in enumerate(weights))
    assert squares(solve(POINTS[:1], kernel, frequency=125, bands="third-octave", **keys)) == pytest.approx(
        want, rel=4e-3
    )


def test_a_spectrum_is_the_level_at_a_metre():
    solution = solve(
        [[1000, 0, 0]],
        frequency=500,
        speed=343,
        length_unit="mm",
        coherent=False,
        output={"levels": True},
        incident=[point([0, 0, 0], spectrum=80), line([0, 0], spectrum=70)],
    )
    assert [run["points"]["level"][0] for run in solution.runs] == pytest.approx([80, 70], abs=1e-4)


def test_a_pulse_arrives_as_it_left():
    solution = solve(
        [[1, 2, 2]],
        pulse={"frequency": 300, "duration": 0.02},
        speed=343,
        length_unit="m",
        tolerance=1e-4,
        incident=point([0, 0, 0]),
    )
    times, signal = (np.squeeze(solution.signals[0][name]) for name in ("time", "value"))
    phase = (np.pi * 300 * (times - 3 / 343)) ** 2
    assert error(signal, (1 - 2 * phase) * np.exp(-phase) / (12 * np.pi)) < 1e-4


def test_a_grid_is_the_cut_at_no_z():
    grid = {"x": [1.5, 2.5], "y": [0.3, 2], "size": [2, 2]}
    solution = solve(obstacle={"shape": ROD, "boundary": "rigid"}, output={"grid": grid})
    assert solution.grid.total[0, 1] == pytest.approx(total(solution)[0], rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"points": POINTS[:, :2]}, "two and three dimensions are mixed"),
        ({"incident": point(SOURCE[:2])}, "two and three dimensions are mixed"),
        ({"incident": [point(), point([3, 3])]}, "two and three dimensions are mixed"),
        ({"incident": [point(), {"type": "plane", "angle": 0}]}, "plane wave"),
        ({"incident": line()}, "no phase"),
        ({"output": {"far_field": 4}}, "far_field.*not built"),
        ({"polarization": "E"}, "light"),
        ({"obstacle": {"shape": ROD, "boundary": "rigid", "along": [0, 1]}}, "along"),
        (
            {
                "obstacle": {"shape": ROD, "boundary": {"name": "penetrable", "index": 2, "flux_ratio": 1}},
                "incident": line(),
                "output": {"levels": True},
            },
            "infinitely loud",
        ),
    ],
)
def test_what_has_no_meaning_in_space_is_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        solve(**keys)
