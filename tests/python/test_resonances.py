"""Poles against the zeros of exact determinants, published values and symmetry."""
import json

import mpmath as mp
import numpy as np
import pytest
from conftest import RUNNER, contents, error, run, settings
from scipy.special import h1vp, hankel1, jn_zeros, jv, jvp

import littoral

DRUM = {"shape": "circle", "enclosure": True}


def box(a, b, c, d):
    return {"re": [a, b], "im": [c, d]}


def disc(index, ratio=1, **keys):
    return {"shape": "circle", "boundary": {"name": "penetrable", "index": index, "flux_ratio": ratio}, **keys}


def listed(**problem):
    return np.array([pole.wavenumber for pole in littoral.resonances(**problem) for _ in pole.modes])


def determinant(boundary, m, k):
    if boundary in ("dirichlet", "neumann"):
        return hankel1(m, k) if boundary == "dirichlet" else h1vp(m, k)
    if boundary["name"] == "impedance":
        return h1vp(m, k) + 1j * boundary["admittance"] * hankel1(m, k)
    n = boundary["index"]
    return jv(m, n * k) * h1vp(m, k) - boundary["flux_ratio"] * n * jvp(m, n * k) * hankel1(m, k)


def exact_poles(function, a, b, c, d, orders=30, times=lambda m: 2 if m else 1):
    """By Newton's method from a fine grid of guesses."""
    poles = []
    for m in range(orders):
        k = (np.linspace(a, b, 12)[:, None] + 1j * np.linspace(c, d, 6)).ravel()
        with np.errstate(all="ignore"):
            for _ in range(25):
                step = function(m, k) * 2e-6 / (function(m, k + 1e-6) - function(m, k - 1e-6))
                k = k - step
        k = k[(abs(step) < 1e-11) & (a < k.real) & (k.real < b) & (c < k.imag) & (k.imag < d)]
        poles += [z for i, z in enumerate(k) if (abs(k[:i] - z) > 1e-7).all() for _ in range(times(m))]
    return np.array(poles)


def assert_same(got, want, within=1e-10):
    assert len(got) == len(want)
    assert not len(got) or np.abs(np.sort_complex(got) / np.sort_complex(want) - 1).max() < within


def random_disc(seed):
    random = np.random.default_rng(seed)
    index = random.uniform(0.5, 3)
    boundary = ["dirichlet", "neumann", {"name": "impedance", "admittance": complex(*random.uniform(0, 1, 2))},
                disc(index)["boundary"], disc(index + 0.05j, 1 / index**2)["boundary"]][seed % 5]
    left, top = random.uniform(0.2, 6), random.uniform(-0.6, 0.2)
    return boundary, (left, left + random.uniform(0.1, 2), top - random.uniform(0.1, 1.2 if seed % 5 > 2 else 3), top)


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.release) for seed in range(6, 20))])
def test_a_random_box_holds_exactly_the_poles_of_a_disc(seed):
    boundary, ranges = random_disc(seed)
    got = listed(resonances=box(*ranges), obstacle={"shape": "circle", "boundary": boundary, "center": [0.3, -2]})
    assert_same(got, exact_poles(lambda m, k: determinant(boundary, m, k), *ranges))


@pytest.mark.parametrize("order, guess", [(6, 2.93), (11, 4.79), (16, 6.64)])
def test_q_has_three_digits_up_to_ten_billion(order, guess):
    def exact(k):
        def slope(f, z):
            return (f(order - 1, z) - f(order + 1, z)) / 2

        return mp.besselj(order, 3 * k) * slope(mp.hankel1, k) - 3 * slope(mp.besselj, 3 * k) * mp.hankel1(order, k)

    with mp.workdps(30):
        k = complex(mp.findroot(lambda z: exact(z) / mp.hankel1(order, z), mp.mpc(guess)))
    pole, = littoral.resonances(resonances=box(k.real - 0.003, k.real + 0.002, -0.003, 0), obstacle=disc(3),
                                tolerance=1e-6)
    quality = k.real / (-2 * k.imag)
    assert order < 16 or quality > 1e9
    assert abs(pole.quality / quality - 1) < pole.quality_error < 5e-4
    assert pole.multiplicity == 2 and not pole.on_edge


def test_modes_are_the_cylindrical_waves():
    pole, = littoral.resonances(resonances=box(2.3, 2.45, -1.1, -0.8),
                                obstacle={"shape": "circle", "boundary": "neumann"})
    k, points = pole.wavenumber, np.array([1, 1.001j, -1.5 + 0.2j, 4 - 3j, 2 + 2j])
    waves = hankel1(3, k * abs(points))[:, None] * np.exp(3j * np.outer(np.angle(points), [1, -1]))
    fields = np.array([mode.field(points) for mode in pole.modes]).T
    parts = np.linalg.lstsq(waves, fields, rcond=None)[0]
    assert error(waves @ parts, fields) < 1e-9 and np.linalg.cond(parts) < 2
    far = np.sqrt(2 / (np.pi * k)) * np.exp(-1.75j * np.pi) * np.exp([0.9j, -0.9j]) @ parts[:, 0]
    assert abs(pole.modes[0].far_field(0.3) / far - 1) < 1e-9


@pytest.mark.parametrize("ground", ["neumann", "dirichlet"])
def test_a_half_disc_on_a_mirror_has_half_of_the_modes(ground):
    ranges, body = (2.5, 3.7, -0.5, 0.1), disc(2)
    got = listed(resonances=box(*ranges), obstacle=body, method={"kernel": {"name": "half-plane", "ground": ground}})
    assert_same(got, exact_poles(lambda m, k: determinant(body["boundary"], m, k), *ranges,
                                 times=lambda m: int(m > 0 or ground == "neumann")))


def test_a_coated_core():
    def coated(m, k):
        def inside(h, j):
            return j(m, 2 * k) * hankel1(m, k) - h(m, 2 * k) * jv(m, k)

        return inside(hankel1, jv) * h1vp(m, k) - 2 * inside(h1vp, jvp) * hankel1(m, k)

    ranges = (2.5, 4, -0.6, 0)
    got = listed(resonances=box(*ranges), obstacle=[disc(2), {"shape": "circle", "scale": 0.5}])
    assert_same(got, exact_poles(coated, *ranges, orders=14))


def test_a_screen_from_the_centre_of_a_drum_gives_half_orders():
    screen = {"shape": {"name": "polyline", "vertices": [[0, 0], [1, 0]]}}
    got = listed(resonances=box(3, 5.5, -0.1, 0.1), obstacle=[DRUM, screen])
    assert_same(got, np.array([float(mp.besseljzero(m / 2, 1)) for m in range(1, 5)]))


@pytest.mark.parametrize("way", [1, -1])
def test_a_cavity_of_screens_has_its_poles_whichever_way_it_is_drawn(way):
    vertices = [[0, 0.497], [0, 0], [1.2, 0], [1.2, 1], [0, 1], [0, 0.503]][::way]
    found = listed(resonances=box(6, 7.1, -0.1, 0.1), obstacle={"shape": {"name": "polyline", "vertices": vertices}})
    assert_same(found, np.array([6.106105628520515 - 3.5006653e-9j, np.pi * np.hypot(1 / 1.2, 2)]), 1e-9)


def test_a_box_may_reach_far_above_the_axis():
    low, high = (listed(resonances=box(3.2, 3.4, -0.01, top), obstacle=disc(3)) for top in (0, 100))
    assert len(low) > 0
    assert_same(high, low)
    core = {"shape": "circle", "scale": 0.5, "boundary": {"name": "impedance", "admittance": 1j}}
    with pytest.raises(littoral.InputError, match="resonances.im.*stay below"):
        listed(resonances=box(3.2, 3.4, -0.01, 100), obstacle=[disc(0.1 + 2j), core])


def test_the_l_shaped_membrane():
    # Trefethen and Betcke, Contemporary Mathematics 412 (2006).
    ell = {"name": "polygon", "vertices": [[-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]]}
    poles = littoral.resonances(resonances=box(2, 4.6, -1, 1), obstacle={"shape": ell, "enclosure": True})
    squares = np.array([pole.wavenumber**2 for pole in poles])
    assert error(squares, [9.6397238440219, 15.1972519265, 2 * np.pi**2]) < 1e-10
    assert all(pole.quality is None and pole.wavenumber.imag == 0 for pole in poles)


def test_a_large_box_is_divided_and_nothing_is_found_twice():
    want = [k for m in range(25) for k in jn_zeros(m, 9) for _ in range(2 if m else 1) if k < 25]
    assert_same(listed(resonances=box(0.01, 25, -3, 3), obstacle=DRUM), np.array(want))


def test_a_pole_on_the_edge_says_so():
    k = jn_zeros(0, 1)[0]
    with pytest.warns(UserWarning, match="on the edge"):
        first, second = littoral.resonances(resonances=box(k, 4, -1, 1), obstacle=DRUM)
    assert first.on_edge and not second.on_edge
    assert not littoral.resonances(resonances=box(k + 1e-8, 3, -1, 1), obstacle=DRUM)


@pytest.mark.parametrize("keys, cause", [
    ({"resonances": box(2, 2, -1, 0)}, "resonances.re: the box is empty"),
    ({"resonances": box(1, 2, 0, -1)}, "resonances.im: the box is reversed"),
    ({"resonances": box(0, 2, -1, 0)}, "branch cut"),
    ({"resonances": box(1, 200, -1, 0)}, "poles are expected .* the limit is 2000"),
    ({"resonances": box(1, 2, -50, 0)}, "stay above"),
    ({"resonances": {"re": [1, 2]}}, '"im" is missing'),
    ({"method": {"kernel": "substrate"}}, "method.kernel: the wavenumber is too far below the real axis"),
    ({"period": 3}, "grating"),
    ({"resonances": None, "wavenumber": 1, "incident": {"type": "plane"}}, '"resonances" is missing'),
])
def test_refusals(keys, cause):
    with pytest.raises(littoral.InputError, match=cause):
        littoral.resonances(**{"resonances": box(1, 2, -1, 0), "obstacle": disc(2, center=[0, 2]), **keys})


def test_the_runner_writes_a_table_a_map_and_modes(tmp_path):
    file, folder = tmp_path / "drum.toml", tmp_path / "drum-results"
    file.write_text('resonances = { re = [2, 4], im = [-1, 1] }\nobstacle = [{ shape = "circle", enclosure = true }]')
    assert "2.4048255577" in run(RUNNER, "resonances", file).stdout
    assert {path.name for path in folder.iterdir()} == {
        "resonances.json", "resonances.csv", "resonances.svg", "mode-1.png", "mode-2-1.png", "mode-2-2.png"}
    poles = json.loads((folder / "resonances.json").read_text())["resonances"]
    assert [pole["multiplicity"] for pole in poles] == [1, 2]

    (folder / "mode-7.png").write_text("mine")
    run(RUNNER, "resonances", file, *settings("resonances.re=[2,3]", "output.grid={x=[0,0.9],y=[0,0.1],size=[10,2]}"))
    assert not (folder / "mode-2-1.png").exists() and (folder / "mode-7.png").read_text() == "mine"
    mode = np.load(folder / "mode-1.npy")[0]
    assert error(mode / mode[0], jv(0, jn_zeros(0, 1)[0] * np.load(folder / "mode_x.npy"))) < 1e-9

    before = contents(folder)
    assert "littoral resonances" in run(RUNNER, "solve", file, status=2).stderr
    assert contents(folder) == before
    run(RUNNER, "show", file)
