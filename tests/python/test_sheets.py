"""Sheets, whose faces a Condition plugin couples, against series, Fresnel's formulas and conservation."""
import littoral
import numpy as np
import pytest
from conftest import BUILD, error
from scipy.special import h1vp, hankel1, jv, jvp

SAMPLES = BUILD / "test-plugins/samples"
ONE_SIDED = {"name": "@NAME@", "admittance": 0.5}  # the starter
SHEETS = [(0.7 - 0.4j, 0), (0, 0.3 + 1.2j), (0.2 + 2j, 1.1 - 0.5j)]
WAVE = {"type": "plane", "angle": -1.1}


def sheet(impedance=0, admittance=0):
    return {"name": "sheet", "impedance": impedance, "admittance": admittance}


def line(vertices, boundary, name="polyline"):
    return {"shape": {"name": name, "vertices": vertices}, "boundary": boundary}


def coupled(k, impedance, admittance, front, back):
    """What is left of the two equations, for a value and a flux on each face."""
    (u, q), (v, p) = front, back
    return np.array([u - v - 1j * impedance / k * (q + p) / 2, q - p + 1j * k * admittance * (u + v) / 2])


def ring_matrix(k, m, impedance, admittance, index=1, ratio=1):
    outside, inside = (hankel1(m, k), k * h1vp(m, k)), (jv(m, index * k), ratio * index * k * jvp(m, index * k))
    return np.array([coupled(k, impedance, admittance, *faces) for faces in [(outside, (0, 0)), ((0, 0), inside)]]).T


def ring_field(k, points, impedance, admittance, index=1, ratio=1):
    """For a wave along x, and a sheet on the unit circle."""
    r, total = abs(points), 0
    for m in range(-40, 41):
        given = coupled(k, impedance, admittance, (jv(m, k), k * jvp(m, k)), (0, 0))
        out, inner = np.linalg.solve(ring_matrix(k, m, impedance, admittance, index, ratio), -given)
        radial = np.where(r > 1, jv(m, k * r) + out * hankel1(m, k * np.maximum(r, 1)), inner * jv(m, index * k * r))
        total = total + radial * (1j * points / r) ** m
    return total


@pytest.mark.parametrize("numbers", SHEETS)
@pytest.mark.parametrize("index, ratio", [(1, 1), (1.6, 0.4)])
def test_a_ring_and_a_coated_rod_agree_with_their_series(numbers, index, ratio):
    points = np.array([0.3 + 0.2j, 1 - 1e-7, 1j + 1e-7j, -2.5 + 1j])
    rod = [{"shape": "circle", "boundary": {"name": "penetrable", "index": index, "flux_ratio": ratio}}] * (index != 1)
    obstacles = [*rod, {"shape": "circle", "boundary": sheet(*numbers)}]
    solution = littoral.solve(wavenumber=3, tolerance=1e-9, incident={"type": "plane"}, obstacle=obstacles)
    assert error(solution.field(points), ring_field(3, points, *numbers, index, ratio)) < 1e-9


@pytest.mark.parametrize("polarization", ["E", "H"])
def test_an_endless_conducting_sheet_follows_fresnel(polarization):
    sigma, sine = 0.4 + 0.9j, np.sin(1.1)
    surface = line([0j, 0.8], {"name": "sheet", "conductivity": sigma})
    run = littoral.solve(wavenumber=2, period=0.8, incident=WAVE, obstacle=surface, polarization=polarization).runs[0]
    load = sigma / sine if polarization == "E" else sigma * sine
    assert run["diffraction"]["transmitted"]["efficiency"] == pytest.approx([abs(2 / (2 + load)) ** 2], rel=1e-9)
    assert run["diffraction"]["reflected"]["efficiency"] == pytest.approx([abs(load / (2 + load)) ** 2], rel=1e-9)


BLOCK = line([-1 + 0j, 0, 1j, -1 + 1j], {"name": "penetrable", "index": 1.5}, "polygon")
SUBSTRATE = {"name": "substrate", "index": 2}
SCENES = {
    "bent": lambda one: {"obstacle": line([0j, 1, 1.3 + 0.6j], one)},
    "closed": lambda one: {"obstacle": line([0j, 1, 0.4 + 1j], one, "polygon")},
    "on a block": lambda one: {"obstacle": [BLOCK, line([-0.5 + 1j, 0.5 + 1j], one)]},
    "on a substrate": lambda one: {"obstacle": line([0j, 1], one), "method": {"kernel": SUBSTRATE}},
    "on a ground": lambda one: {"obstacle": line([0j, 0.3 + 1j], one), "method": {"kernel": "half-plane"}},
}


@pytest.mark.parametrize("numbers", SHEETS)
@pytest.mark.parametrize("scene", SCENES)
def test_a_sheet_absorbs_what_the_cross_sections_lack(scene, numbers):
    keys = SCENES[scene](sheet(*numbers))
    run = littoral.solve(wavenumber=2, tolerance=1e-6, incident=WAVE, output={"absorbed": True}, **keys).runs[0]
    assert sum(run["absorbed"]) == pytest.approx(run["cross_section"]["absorption"], rel=4e-6)
    assert sum(run["absorbed"]) > 0.01


def far(obstacle, **keys):
    keys |= {"wavenumber": 2, "tolerance": 1e-8, "incident": WAVE, "plugin_dirs": SAMPLES}
    return littoral.solve(obstacle=obstacle, **keys).far_field(np.arange(7))


@pytest.mark.parametrize("wall, limit", [("neumann", sheet(1e9)), ("dirichlet", sheet(0, 1e9))])
def test_an_opaque_sheet_is_a_screen(wall, limit):
    ring = {"shape": "circle"}
    assert error(far(ring | {"boundary": limit}), far(ring | {"boundary": wall})) < 3e-8


def test_the_front_is_outside_a_closed_curve_and_to_the_right_of_an_open_one():
    corners = [0j, 1, 0.4 + 1j]
    lined = far(line(corners, {"name": "impedance", "admittance": 0.5}, "polygon"))
    for vertices in corners, corners[::-1]:
        assert error(far(line(vertices, ONE_SIDED, "polygon")), lined) < 2e-8
    edges = [line([corners[i], corners[(i + 1) % 3]], ONE_SIDED) for i in range(3)]
    assert error(far(edges), lined) < 2e-8


def test_sheets_that_differ_in_late_digits_are_told_apart():
    pair = [line([0j, 1], sheet(1)), line([1j, 1 + 1j], sheet(1 + 2e-7))]
    assert error(far(pair), far(pair[::-1])) < 1e-9


def test_the_poles_of_a_ring_are_zeros_of_its_series():
    box = {"re": [2, 4], "im": [-0.3, 0.05]}
    poles = littoral.resonances(obstacle={"shape": "circle", "boundary": sheet(0, 4j)}, resonances=box)
    assert len(poles) > 1
    for k in (pole.wavenumber for pole in poles):
        assert min(abs(1 + 2 * np.pi * k * jv(m, k) * hankel1(m, k) * 1j) for m in range(9)) < 1e-8


def test_what_a_sheet_cannot_do_is_refused_by_name():
    ring = {"shape": "circle", "boundary": sheet(1)}
    with pytest.raises(littoral.InputError, match="polarization"):
        far(ring | {"boundary": {"name": "sheet", "conductivity": 1}})
    with pytest.raises(littoral.InputError, match="enclosure"):
        far(ring | {"enclosure": True})
    with pytest.raises(littoral.InputError, match="as it is a sheet"):
        far(ring, method={"quadrature": "zeta"})
    with pytest.raises(littoral.InputError, match="continuation"):
        box = {"re": [1, 2], "im": [-1, 0]}
        littoral.resonances(obstacle=ring | {"boundary": ONE_SIDED}, resonances=box, plugin_dirs=SAMPLES)
    with pytest.raises(littoral.InputError, match="sheet"):
        scene = {"wavenumber": 1, "incident": WAVE, "obstacle": ring}
        littoral.Objective(far_field=[1], parameters=["obstacle.scale"], **scene).gradient()
