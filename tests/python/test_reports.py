"""Power, forces, E and H, and the everyday words."""
import littoral
import numpy as np
import pytest
from conftest import error, values
from scipy.optimize import brentq
from scipy.special import h1vp, hankel1, j0, jv, jvp

WAVE = {"type": "plane", "angle": 0}
BOX = {"name": "rectangle", "width": 1.2, "height": 0.8}
RIGID = {"kernel": "half-plane"}


def first_run(**keys):
    return littoral.solve(**{"wavenumber": 3, "tolerance": 1e-9, **keys}).runs[0]


@pytest.mark.parametrize(
    "edges",
    [
        ["rigid", {"name": "rigid", "value": "1 + y"}, "rigid", "dirichlet"],
        [{"name": "dirichlet", "value": "exp(i*x)"}, "rigid", {"name": "rigid", "value": 2}, "rigid"],
        [
            "rigid",
            {"name": "impedance", "admittance": "1 + y", "value": "2i"},
            "rigid",
            {"name": "impedance", "impedance": 3},
        ],
        {"name": "dirichlet", "value": "x + i*y^2"},
    ],
)
@pytest.mark.parametrize("method", [{}, RIGID], ids=["free", "ground"])
def test_the_work_of_walls_and_sources_is_radiated_or_absorbed(edges, method):
    sources = [
        {"type": "point", "position": [2, 1]},
        {"type": "dipole", "position": [2, 1], "axis": 0.4, "amplitude": 2j},
    ]
    for incident in (None, sources):
        found = first_run(
            obstacle={"shape": BOX, "center": [0, 0.7], "boundary": edges},
            incident=incident,
            method=method,
            output={"power": True, "absorbed": True},
            tolerance=1e-8,
        )
        power = found["power"]
        assert power["supplied"] == pytest.approx(power["radiated"] + found["absorbed"][0], rel=1e-7)
        assert power["purcell"] is None


@pytest.mark.parametrize("name", ["dirichlet", "rigid"])
def test_a_lossy_coating_on_a_driven_corner_takes_what_is_not_radiated(name):
    obstacle = {"shape": BOX, "boundary": {"name": name, "value": "1 + x"}}
    obstacle["coating"] = {"thickness": 0.2, "index": "1.5+0.4i"}
    found = first_run(obstacle=obstacle, output={"power": True, "absorbed": True}, tolerance=1e-9)
    assert found["absorbed"][0] == pytest.approx(found["power"]["supplied"] - found["power"]["radiated"], rel=3e-9)


def test_a_breathing_cylinder_radiates_its_exact_power():
    power = first_run(obstacle={"shape": "circle", "boundary": {"name": "rigid", "value": 1}}, output={"power": True})[
        "power"
    ]
    assert power["supplied"] == pytest.approx(4 / (3**3 * abs(hankel1(1, 3)) ** 2), rel=1e-9)


@pytest.mark.parametrize(
    "source, exact",
    [
        ({"type": "point", "position": [0, 0.4]}, 1 + j0(2.4)),
        ({"type": "point", "position": [0, 0]}, 2),
        ({"type": "dipole", "position": [0, 0.4]}, 1 + j0(2.4) + jv(2, 2.4)),
        ({"type": "multipole", "order": 2, "position": [0, 0.4]}, 1 + j0(2.4) + jv(4, 2.4)),
    ],
)
def test_the_purcell_factor_over_a_mirror(source, exact):
    power = first_run(incident=source, method=RIGID, output={"power": True, "points": [[1, 1]]})["power"]
    assert power["purcell"] == pytest.approx(exact, rel=1e-10) and power["radiated"] == pytest.approx(power["supplied"])


def test_the_purcell_factor_at_the_centre_of_a_rod():
    n, k, ratio = 2.5, 3, 1 / 6.25
    power = first_run(
        incident={"type": "point", "position": [0, 0]},
        polarization="H",
        output={"power": True},
        obstacle={"shape": "circle", "boundary": {"name": "penetrable", "index": n}},
    )["power"]
    outside = h1vp(0, k) / hankel1(0, k)
    back = -(ratio * n * h1vp(0, n * k) - outside * hankel1(0, n * k)) / (
        ratio * n * jvp(0, n * k) - outside * j0(n * k)
    )
    assert power["purcell"] == pytest.approx(1 + back.real, rel=1e-9)
    assert power["radiated"] == pytest.approx(power["supplied"], rel=1e-9)


def test_the_force_on_a_pile_is_maccamy_and_fuchss():
    solution = littoral.solve(
        wave_period=[4, "9 s"],
        depth=12,
        density=1025,
        incident=WAVE,
        output={"forces": True},
        obstacle={"shape": {"name": "circle", "radius": 3}, "boundary": "rigid"},
    )
    for found in solution.runs:
        k = brentq(lambda k: 9.80665 * k * np.tanh(12 * k) - (2 * np.pi / found["wave_period"]) ** 2, 0, 9, xtol=1e-16)
        exact = 4 * 1025 * 9.80665 * np.tanh(12 * k) / (k**2 * h1vp(1, 3 * k))
        assert found["wavenumber"]["re"] == pytest.approx(k, rel=1e-14)
        assert values(found["forces"]["x"])[0] == pytest.approx(exact, rel=1e-10)
        assert abs(values(found["forces"]["y"])[0]) < 1e-10 * abs(exact)


def test_forces_on_a_screen_and_on_a_fluid():
    plate = {"shape": {"name": "polyline", "vertices": [[0, -1], [0, 1]]}, "boundary": "rigid"}
    found = first_run(incident=WAVE, obstacle=plate, output={"forces": True, "far_field": 1})
    # The jump of u is the plate's density of dipoles, whose integral is also the far field straight ahead.
    assert values(found["far_field"])[0] == pytest.approx(
        3j * values(found["forces"]["x"])[0] * np.sqrt(1j / (24 * np.pi))
    )
    air = first_run(
        incident=WAVE, obstacle={"shape": BOX, "boundary": {"name": "penetrable", "index": 1}}, output={"forces": True}
    )
    assert values(air["forces"]["x"])[0] == pytest.approx(-0.8 * 2j * np.sin(1.8), rel=1e-9)


@pytest.mark.parametrize("polarization", "EH")
def test_e_and_h_meet_maxwells_conditions(polarization):
    keys = {"wavenumber": 3, "incident": WAVE, "polarization": polarization}
    e, h = littoral.solve(**keys, output={"points": [[0, 0]]}).electromagnetic([0.3, 0.2])
    assert np.cross(e, h.conj()) == pytest.approx([1, 0, 0])
    rod = {"shape": "circle", "boundary": {"name": "penetrable", "permittivity": 3 + 1j, "permeability": 2 + 0.5j}}
    at = [[0, 1 + 1e-9], [0, 1 - 1e-9]]
    solution = littoral.solve(**keys, obstacle=rod, output={"points": at, "electromagnetic": True})
    for field, name, constant in zip(solution.electromagnetic(at), ("electric", "magnetic"), (3 + 1j, 2 + 0.5j)):
        assert field[0] == pytest.approx(field[1] * [1, constant, 1], abs=1e-7)
        assert values(solution.runs[0]["points"][name]["x"]) == pytest.approx(field[:, 0], abs=1e-9)


def test_each_layer_of_a_grating_absorbs_its_share():
    def surface(y, index):
        return {
            "shape": {"name": "polyline", "vertices": [[0, y], [1, y]]},
            "boundary": {"name": "penetrable", "index": index},
        }

    keys = {
        "period": 1,
        "incident": {"type": "plane", "angle": "-90 deg", "amplitude": 2},
        "output": {"absorbed": True},
    }
    layers = [surface(0, 1.5 + 0.2j), surface(-0.4, 2 + 0.1j), surface(-0.7, 1.3)]
    state, fluxes = np.array([1, -3j * 1.3]), []
    for n, d in ((1.3, 0), (2 + 0.1j, 0.3), (1.5 + 0.2j, 0.4)):
        state = [
            [np.cos(3 * n * d), np.sin(3 * n * d) / (3 * n)],
            [-3 * n * np.sin(3 * n * d), np.cos(3 * n * d)],
        ] @ state
        fluxes.append(-(state[0].conjugate() * state[1]).imag / 3)
    exact = np.diff(fluxes)[::-1] / abs((state[0] + 1j * state[1] / 3) / 2) ** 2
    assert first_run(obstacle=layers, **keys)["absorbed"] == pytest.approx([*exact, 0], abs=1e-9)
    bar = {
        "shape": {"name": "rectangle", "width": 0.5, "height": 0.3},
        "center": [0.1, 0.15],
        "boundary": {"name": "penetrable", "index": 2 + 0.5j},
    }
    keys["incident"]["angle"] = [-1.0, -2.0]
    for found in littoral.solve(wavenumber=3, tolerance=1e-7, obstacle=[*layers, bar], **keys).runs:
        assert sum(found["absorbed"]) == pytest.approx(found["diffraction"]["absorption"], abs=2e-7)


def test_boundary_samples_have_weights():
    samples = first_run(incident=WAVE, obstacle={"shape": "ellipse"}, output={"boundary": 64})["boundary"]
    assert np.dot(samples["weight"], np.multiply(samples["x"], samples["nx"])) == pytest.approx(np.pi / 2, rel=1e-12)


def test_a_coating_is_the_offset_body():
    def pattern(obstacle):
        return values(first_run(incident=WAVE, obstacle=obstacle, output={"far_field": 8}, tolerance=1e-8)["far_field"])

    inner, outer = {"index": 2 + 0.3j}, {"index": 1.3}
    drawn = [
        {"shape": "circle", "scale": r, "boundary": {"name": "penetrable", **m}}
        for r, m in ((1.3, outer), (1.1, inner))
    ]
    coated = {"shape": "circle", "coating": [{"thickness": 0.1, **inner}, {"thickness": 0.2, **outer}]}
    assert error(pattern(coated), pattern([*drawn, {"shape": "circle"}])) < 2e-8
    ell = {"name": "polygon", "vertices": [[0, 0], [0, 1], [0.4, 1], [0.4, 0.4], [1, 0.4], [1, 0]]}
    line = littoral.solve(
        wavenumber=1, tolerance=1e-2, incident=WAVE, obstacle={"shape": ell, "coating": {"thickness": 0.1, **outer}}
    ).outlines[0]
    area = abs(np.cross(line, np.roll(line, 1, axis=0)).sum()) / 2
    assert area == pytest.approx(0.64 + 4 * 0.1 + 5 * np.pi / 4 * 0.01 - 0.01, rel=1e-4)
    with pytest.raises(littoral.InputError, match=r"coating: it is too thick"):
        pattern({"shape": "star", "coating": {"thickness": 0.5, **outer}})


def test_radar_cross_section_of_a_thick_rod():
    found = littoral.solve(
        frequency="3 GHz",
        length_unit="mm",
        polarization="E",
        incident=WAVE,
        tolerance=1e-6,
        obstacle={"shape": {"name": "circle", "radius": "1 m"}, "boundary": "conductor"},
        output={"span": "200 cm"},
    ).runs[0]
    # Geometrical optics gives k a L^2.
    assert found["cross_section"]["radar_dbsm"] == pytest.approx(10 * np.log10(2 * np.pi / 0.0999308 * 4), abs=0.01)


def test_a_porous_layer_by_its_thickness():
    def reflected(wall):
        line = {"name": "polyline", "vertices": [[0, 0], [0.1, 0]]}
        found = littoral.solve(
            frequency=500,
            speed=343,
            period=0.1,
            incident={"type": "plane", "angle": "-90 deg"},
            obstacle={"shape": line, "boundary": {"name": "impedance", **wall}},
        ).runs[0]
        return values(found["diffraction"]["reflected"]["amplitude"])[0]

    x = 1000 * 500 / 20000
    inside = 2 * np.pi * 500 / 343 * (1 + (7.81 + 11.41j) * x**-0.618)
    impedance = 1j * (1 + (5.50 + 8.43j) * x**-0.632) / np.tan(0.05 * inside)
    assert reflected({"admittance": "miki(20000, 0.05)"}) == pytest.approx((impedance - 1) / (impedance + 1), abs=1e-9)
    assert reflected({"impedance": complex(impedance)}) == pytest.approx((impedance - 1) / (impedance + 1), abs=1e-9)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"wavenumber": None, "period": 10, "depth": 5}, "period: it is the length.*wave_period"),
        ({"wavenumber": None, "wave_period": 10}, "depth"),
        ({"wavenumber": "3 GHz"}, "give it as frequency"),
        ({"wavenumber": None, "frequency": "3 mHz", "speed": 1}, "MHz"),
        ({"wavenumber": None, "wavelength": "3 mm"}, "length_unit"),
        ({"output": {"power": True}}, "point sources and driven walls"),
        ({"output": {"forces": True}, "polarization": "E"}, "pressure"),
        ({"output": {"span": 2}}, "length_unit"),
        ({"output": {"electromagnetic": True, "points": [[3, 3]]}}, "polarization"),
    ],
)
def test_words_that_do_not_fit_are_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        first_run(incident=WAVE, obstacle={"shape": "circle"}, **keys)
