"""Bands against the empty lattice, Kronig and Penney, long waves, and other cells of the same crystal."""
import json

import littoral
import numpy as np
import pytest
from conftest import RUNNER, run
from scipy.optimize import brentq, newton

SQUARE = [[1, 0], [0, 1]]
HEXAGONAL = [[1, 0], [0.5, 0.75**0.5]]
SKEW = [[1.1, 0.2], [1.5, 1.1]]


def material(index, flux_ratio=1):
    return {"name": "penetrable", "index": index, "flux_ratio": flux_ratio}


def rod(radius, boundary, center=(0, 0)):
    return {"shape": {"name": "circle", "radius": radius}, "boundary": boundary, "center": center}


def block(left, right, bottom, top, boundary):
    vertices = [[left, bottom], [right, bottom], [right, top], [left, top]]
    return {"shape": {"name": "polygon", "vertices": vertices}, "boundary": boundary}


def search(lattice, bloch, top, obstacle, **keys):
    return littoral.resonances(
        **{"lattice": lattice, "bloch": bloch, "resonances": {"re": [0, top]}, "obstacle": obstacle, **keys}
    )


def bands(*arguments, **keys):
    return np.array([pole.wavenumber for pole in search(*arguments, **keys) for _ in pole.modes])


def assert_same(got, want, within=1e-8):
    assert len(got) == len(want) > 0
    assert np.abs(np.sort_complex(got) / np.sort_complex(want) - 1).max() < within


def empty_lattice(lattice, bloch, top):
    cells = np.mgrid[-9:10, -9:10].reshape(2, -1).T
    sizes = np.linalg.norm(bloch + 2 * np.pi * cells @ np.linalg.inv(lattice).T, axis=1)
    return sizes[(0 < sizes) & (sizes < top)]


@pytest.mark.parametrize("index", [1, 1 + 1e-10])
@pytest.mark.parametrize(
    "lattice, bloch", [(SQUARE, [0, 0]), (SQUARE, [np.pi, np.pi]), (HEXAGONAL, [4 * np.pi / 3, 0]), (SKEW, [7.3, -0.4])]
)
def test_the_empty_lattice(lattice, bloch, index):
    assert_same(bands(lattice, bloch, 10, rod(0.3, material(index))), empty_lattice(lattice, bloch, 10))


def kronig_penney(k, along, across, index, ratio, width):
    a, b = np.sqrt(k**2 - along**2 + 0j), np.sqrt((index * k) ** 2 - along**2 + 0j)
    mean = (ratio * b / a + a / (ratio * b)) / 2
    first, second = a * (1 - width), b * width
    return np.cos(first) * np.cos(second) - mean * np.sin(first) * np.sin(second) - np.cos(across)


def stack_bands(bloch, top, *layer):
    ks = np.linspace(1e-3, top, 3000)
    roots = []
    for along in bloch[0] + 2 * np.pi * np.arange(-4, 5):
        signs = np.sign(kronig_penney(ks, along, bloch[1], *layer).real)
        for i in np.flatnonzero(signs[1:] != signs[:-1]):
            root = brentq(lambda k, *more: kronig_penney(k, *more).real, ks[i], ks[i + 1], (along, bloch[1], *layer))
            roots.append((root, along))
    return roots


@pytest.mark.parametrize("ratio, wide", [(1, 1), (0.25, 1.3)])
def test_blocks_that_touch_or_overlap_their_copies_are_a_stack(ratio, wide):
    got = bands(SQUARE, [0.9, 1.7], 4.2, {**block(0, wide, 0, 0.4, material(2, ratio)), "overlap": wide > 1})
    assert_same(got, [k for k, _ in stack_bands([0.9, 1.7], 4.2, 2, ratio, 0.4)])


@pytest.mark.release
def test_an_absorbing_stack():
    index = 2 + 0.05j
    roots = stack_bands([0.9, 1.7], 4.2, 2, 1, 0.4)
    want = [
        newton(kronig_penney, k * (1 - 0.01j), args=(along, 1.7, index, 1, 0.4), x1=k, tol=1e-13) for k, along in roots
    ]
    assert_same(bands(SQUARE, [0.9, 1.7], 4.2, block(0, 1, 0, 0.4, material(index))), want)


@pytest.mark.parametrize(
    "body",
    [
        rod(0.3, material(3, 1 / 9)),
        rod(0.2, "dirichlet"),
        rod(0.35, "neumann"),
        {"shape": "kite", "scale": 0.25, "rotate": 0.4, "boundary": material(2)},
        {"shape": {"name": "polyline", "vertices": [[0, 0], [0.5, 0.3]]}, "boundary": "neumann"},
        pytest.param(block(0, 0.5, 0, 0.3, material(2, 0.25)), marks=pytest.mark.release),
        pytest.param({**rod(0.56, material(1.5)), "overlap": True}, marks=pytest.mark.release),
    ],
)
def test_a_supercell_folds_the_bands(body):
    bloch = np.array([0.7, -1.2])
    folded = [bands(SQUARE, list(bloch + shift), 5.5, body) for shift in ([0, 0], [np.pi, 0])]
    pair = [body, {**body, "center": (1, 3)}]
    assert_same(bands([[2, 0], [0, 1]], list(bloch), 5.5, pair), np.concatenate(folded), 2e-8)


def test_a_supercell_has_the_dirac_points_at_its_centre():
    body, root = rod(0.25, material(3)), 3**0.5
    single = [bands(HEXAGONAL, [x * 4 * np.pi / 3, 0], 4.5, body) for x in (-1, 0, 1)]
    triple = [{**body, "center": (x, 0)} for x in range(3)]
    assert_same(bands([[1.5, root / 2], [0, root]], [0, 0], 4.5, triple), np.concatenate(single))


@pytest.mark.parametrize("size", [1e-3, 1e-5, 1e-11])
def test_long_waves_see_the_mean_permittivity(size):
    (pole,) = search(SKEW, [0.6 * size, 0.8 * size], 1, rod(0.3, material(3)))
    speed = (1 + 8 * np.pi * 0.09 / np.linalg.det(SKEW)) ** -0.5
    assert pole.wavenumber == pytest.approx(size * speed, rel=1e-8 + size**2)
    assert pole.record["group_velocity"] == pytest.approx([0.6 * speed, 0.8 * speed], rel=1e-5)


@pytest.mark.parametrize(
    "radius, boundary, long_waves", [(0.1, "dirichlet", 0), (1e-4, "dirichlet", 0), (0.3, "neumann", 1)]
)
def test_the_zones_centre_has_the_bands_that_lie_beside_it(radius, boundary, long_waves):
    poles = search(SKEW, [[0, 0], [1e-9, 0], [1e-2, 0]], 4, rod(radius, boundary), tolerance=1e-8)
    centre, near, beside = (
        {pole.record["band"]: pole.wavenumber for pole in poles if pole.record["step"] == step} for step in range(3)
    )
    assert 1 in near and near == pytest.approx(beside, abs=1e-2)
    assert centre == pytest.approx({band: k for band, k in near.items() if band > long_waves}, rel=1e-8)


def test_a_symmetric_lattice_of_thin_rods_meets_the_tolerance():
    bloch, body = [-0.08, 0.09], rod(0.171, material(3.157))
    usual, tight = (bands(HEXAGONAL, bloch, 1, body, tolerance=tolerance) for tolerance in (1e-10, 1e-12))
    assert usual == pytest.approx(tight, rel=1e-10)


def test_the_group_velocity_is_the_slope_of_the_band():
    step, body = 1e-4, rod(0.3, material(1))
    at = [[1.3, 0.7], [1.3 + step, 0.7], [1.3 - step, 0.7], [1.3, 0.7 + step], [1.3, 0.7 - step]]
    poles = search(HEXAGONAL, at, 9, body, index=3.4, polarization="H", tolerance=1e-11)
    k = np.reshape([pole.wavenumber.real for pole in poles], (5, -1)) / 3.4
    slopes = np.transpose([k[1] - k[2], k[3] - k[4]]) / (2 * step)
    assert np.abs([pole.record["group_velocity"] for pole in poles[: k.shape[1]]] - slopes).max() < 1e-7


def test_a_mode_has_its_bloch_phase_and_is_continuous():
    bloch, (a, b) = np.array([0.8, -0.5]), np.array(SKEW)
    mode = search(SKEW, list(bloch), 5, rod(0.3, material(2)))[-1].modes[0]
    points = np.array([[0.1, 0.05], [0.5, 0.45], [0.3 - 1e-9, 0], [0.3 + 1e-9, 0]])
    here, there = mode.field(points), mode.field(points + 3 * a - 2 * b)
    assert np.abs(there - here * np.exp(1j * bloch @ (3 * a - 2 * b))).max() < 1e-7
    assert abs(here[2] - here[3]) < 1e-6 < abs(here[2])


def test_a_drude_crystal_is_the_stack_that_its_dispersion_relation_gives():
    def relation(k):
        return kronig_penney(k, 0.9, 1.7, np.sqrt(1 - 36 / (k * (k + 0.1j))), 1, 0.2)

    metal = {"name": "penetrable", "permittivity": "1 - 36 / (wavenumber * (wavenumber + 0.1i))"}
    got = bands(SQUARE, [0.9, 1.7], 0, block(0, 1, 0, 0.2, metal), polarization="E", resonances={"re": [2, 4]})
    assert_same(got, [newton(relation, 3 - 0.01j, x1=3.1, tol=1e-13)])


# Joannopoulos, Johnson, Winn and Meade (2008), chapter 5: alumina rods have a gap of 31.4%.
def test_the_runner_draws_the_bands_and_lists_the_gap(tmp_path):
    (tmp_path / "rods.toml").write_text(
        'lattice = [[1, 0], [0, 1]]\nbloch = { path = ["G", "X", "M", "G"], count = 13 }\n'
        'resonances = { re = [0, 3.6] }\n[[obstacle]]\nshape = { name = "circle", radius = 0.2 }\n'
        'boundary = { name = "penetrable", index = "sqrt(8.9)" }\n'
    )
    assert "gap above band 1" in run(RUNNER, "resonances", tmp_path / "rods.toml", "--out", tmp_path / "out").stdout
    (gap,) = json.loads((tmp_path / "out/resonances.json").read_text())["gaps"]
    assert 2 * (gap["high"] - gap["low"]) / (gap["high"] + gap["low"]) == pytest.approx(0.314, abs=1e-3)
    assert (tmp_path / "out/bands.svg").exists()


@pytest.mark.parametrize(
    "keys, cause",
    [
        ({"lattice": [[1, 0], [2, 0]]}, "lattice: it is degenerate"),
        ({"lattice": [[1, 0], [0, 0]]}, "lattice: it is degenerate"),
        ({"lattice": [[1, 0], [0, 500]]}, "times as long as it is wide"),
        ({"bloch": None}, "bloch: it is missing"),
        ({"bloch": {"path": ["G", "K"], "count": 5}}, "available: G, M, X, Y"),
        ({"period": 1}, "period is given too"),
        ({"method": {"kernel": "half-plane"}}, "crystal"),
        ({"incident": {"type": "plane"}, "wavenumber": 1}, "no wave can come to it"),
        ({"obstacle": block(0, 1, 0, 1, material(2))}, "covers every place"),
        ({"bloch": [1e-7, 0], "obstacle": rod(0.2, material(2 + 0.1j))}, "lost in rounding"),
    ],
)
def test_refusals(keys, cause):
    problem = {
        "lattice": SQUARE,
        "bloch": [1, 0],
        "resonances": {"re": [0, 3]},
        "obstacle": rod(0.2, "neumann", (0, 1)),
    }
    with pytest.raises(littoral.InputError, match=cause):
        littoral.resonances(**{**problem, **keys})
