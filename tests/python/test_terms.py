"""Problems in the user's own terms: variables, materials, bands, levels and absorbed power."""
import csv
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import RUNNER, error, run
from scipy import integrate, special

WAVE = {"type": "plane", "angle": 0}
ANGLES = [0.0, 1.0, 2.0]


def disc(**material):
    return {"shape": "circle", "boundary": {"name": "penetrable", **material}}


def pattern(obstacle, **keys):
    return littoral.solve(incident=WAVE, obstacle=obstacle, **keys).far_field(ANGLES)


def test_wavelengths_and_frequencies_stand_for_wavenumbers():
    want = pattern({"shape": "kite"}, wavenumber=[np.pi, 2 * np.pi, 4 * np.pi])
    assert error(pattern({"shape": "kite"}, frequency=[170, 340, 680], speed=340), want) < 1e-13
    halving = {"from": 2, "to": 0.5, "count": 3, "spacing": "log"}
    assert error(pattern({"shape": "kite"}, wavelength=halving), want) < 1e-13


def test_materials_give_the_index_and_flux_ratio():
    def same(given, index, flux_ratio, **keys):
        want = pattern(disc(index=index, flux_ratio=flux_ratio), wavelength=3)
        return error(pattern(disc(**given), wavelength=3, **keys), want) < 1e-12

    assert same({"permittivity": 4 + 1j}, np.sqrt(4 + 1j), 1, polarization="E")
    assert same({"permittivity": -4}, 2j, -0.25, polarization="H")
    assert same({"index": 1.5}, 1.5, 1 / 2.25, polarization="H")
    assert same({"speed": 1480, "density": 1000}, 343 / 1480, 1.2e-3, speed=343, density=1.2)
    energy = 1.23984198433 / 3
    drude = 5 - 0.81 / (energy * (energy + 0.07j))
    assert error(
        pattern(disc(permittivity="drude(5, 0.9, 0.07)"), wavelength=3, length_unit="um", polarization="E"),
        pattern(disc(index=np.sqrt(drude)), wavelength=3),
    ) < 1e-9


def test_a_material_follows_an_expression_or_a_table_along_a_sweep():
    Path("glass.csv").write_text("wl,n\n2,1.4\n4,1.8\n\nwl,k\n2,0\n4,0.2\n")
    Path("wide.csv").write_text("k;note;Wavelength (nm);n\n0;a;2000;1,4\n0,1;b;3000;1,6\n")
    want = [pattern(disc(index=index), wavelength=w) for w, index in ((2000, 1.4), (3000, 1.6 + 0.1j))]
    formula = "1 + wavelength / 5000 + i * (wavelength - 2000) / 10000"
    for index in (formula, "table('glass.csv', 'um')", "table('wide.csv')"):
        assert error(pattern(disc(index=index), wavelength=[2000, 3000], length_unit="nm"), np.array(want)) < 1e-9
    with pytest.raises(littoral.InputError, match="glass.csv"):
        pattern(disc(index="table('glass.csv', 'um')"), wavelength=[3000, 4001], length_unit="nm")


def test_a_table_of_permittivity_and_the_models_give_the_same_material_however_they_are_asked_for(caplog):
    def same(want, **material):
        keys = {"wavelength": 3, "length_unit": "um", "polarization": "H"}
        return error(pattern(disc(**material), **keys), pattern(disc(index=want), **keys)) < 1e-9

    Path("eps.txt").write_text("2 -3 1\n4 -5 3\n9 1 1\n9 1 1\n")
    table = "table('eps.txt', 'um', 'permittivity')"
    for material in ({"index": table}, {"permittivity": table}, {"permittivity": f"{table}^2"}):
        assert same(np.sqrt(-4 + 2j), **material)
    assert "eps.txt: line 4" in caplog.text
    for key in ("index", "permittivity"):
        assert same(np.sqrt(1 + 9 / 8.99 - 4.5 / 91), **{key: "sellmeier(1, 0.1^2, 0.5, 100)"})
    energy = 1.23984198433 / 3
    lorentz = 2 + 3 / (1 - energy**2 - 0.1j * energy) + 0.25 / (0.25 - energy**2)
    assert same(np.sqrt(lorentz), permittivity="lorentz(2, 3, 1, 0.1, 1, 0.5, 0)")
    for index, cause in (("lorentz(2, 3, 1, 0.1)", "a permittivity"), ("sellmeier(1, 2, 3)", "expected sellmeier")):
        with pytest.raises(littoral.InputError, match=cause):
            same(1, index=index)


def test_mikis_ground_reflects_as_his_formula_says_and_warns_outside_its_range():
    keys = {
        "speed": 343,
        "incident": {"type": "plane", "angle": "-90 deg"},
        "method": {"kernel": {"name": "half-plane", "ground": "impedance", "admittance": "miki(20000)"}},
        "output": {"points": [(0, 0)]},
    }
    impedance = 1 + (0.070 + 0.107j) * (500 / 20000) ** -0.632
    assert littoral.solve(frequency=500, **keys).field([0j])[0] == pytest.approx(2 * impedance / (impedance + 1), 2e-3)
    with pytest.warns(UserWarning, match="fitted from 200 to 20000 Hz"):
        littoral.solve(frequency=100, **keys)


def test_a_bands_level_is_the_mean_power_over_it():
    solution = littoral.solve(
        frequency={"from": 500, "to": 1000},
        speed=343,
        bands="third-octave",
        tolerance=1e-8,
        incident={"type": "point", "position": (0, 1)},
        method={"kernel": "half-plane"},
        output={"points": [(4, 2)], "levels": True},
    )
    assert [one["frequency"] for one in solution.runs] == pytest.approx(10 ** np.linspace(2.7, 3, 4))
    for one in solution.runs:
        low, high = one["wavenumber"]["re"] * 10 ** np.array([-0.05, 0.05])
        power = integrate.quad(lambda k: abs(special.hankel1(0, k * np.hypot(4, [1, 3])).sum() / 4) ** 2, low, high)[0]
        assert one["points"]["level"] == pytest.approx([10 * np.log10(power / (high - low))], abs=1e-7)
        assert one["points"]["insertion_loss"] == [0]


def test_insertion_loss_is_the_fall_from_a_run_with_no_obstacle():
    keys = {"wavenumber": 5, "incident": {"type": "point", "position": (-3, 0)}}
    keys["output"] = {"points": [(3, 0.2), (0, 2)], "levels": True}
    behind, free = (littoral.solve(obstacle=obstacle, **keys).runs[0]["points"] for obstacle in ({"shape": "kite"}, []))
    assert behind["insertion_loss"] == pytest.approx(np.subtract(free["level"], behind["level"]), abs=1e-10)


def test_each_layer_absorbs_what_the_integral_over_it_says():
    shell, core = disc(index=1.5 + 0.2j), {"shape": "circle", "scale": 0.5}
    core["boundary"] = {"name": "impedance", "admittance": 0.7}
    bystander = {"shape": "kite", "center": (4, 0)}
    solution = littoral.solve(wavenumber=2, incident=WAVE, obstacle=[shell, core, bystander], output={"absorbed": True})
    nodes, weights = np.polynomial.legendre.leggauss(20)
    radii, turns = 0.75 + nodes / 4, np.exp(2j * np.pi * np.arange(64) / 64)
    squares = (abs(solution.field(radii[:, None] * turns)) ** 2).mean(axis=1)
    in_shell = 2 * ((1.5 + 0.2j) ** 2).imag * 2 * np.pi * (squares * radii) @ weights / 4
    in_core = 0.7 * np.pi * (abs(solution.field(0.5 * turns)) ** 2).mean()
    assert solution.runs[0]["absorbed"] == pytest.approx([in_shell, in_core, 0], rel=1e-9)


def test_what_metal_corners_and_junctions_absorb_adds_up_to_the_optical_theorems():
    def part(vertices, **material):
        return {"shape": {"name": "polygon", "vertices": vertices}, "boundary": {"name": "penetrable", **material}}

    screen = {"shape": {"name": "polyline", "vertices": [[0, 1], [0.3, 2]]}}
    screen["boundary"] = {"name": "impedance", "admittance": 0.5}
    metal, glass = part([[-1, 0], [1, 0], [0, 1]], index=0.5 + 3j), part([[-1, 0], [0, -1], [1, 0]], index=1.5 + 0.1j)
    one = littoral.solve(
        wavenumber=1, tolerance=1e-5, polarization="H", incident=WAVE, obstacle=[metal, glass, screen],
        output={"absorbed": True},
    ).runs[0]
    assert min(one["absorbed"]) > 0
    assert sum(one["absorbed"]) == pytest.approx(one["cross_section"]["absorption"], rel=1e-5)


def test_the_runner_writes_tables_and_pictures_in_the_users_variable():
    Path("wire.toml").write_text(
        """wavelength = [400, 500]
        polarization = "H"
        tolerance = 1e-4
        incident = { type = "plane", angle = 90 }
        obstacle = { shape = "circle", scale = 50, boundary = { name = "penetrable", index = "2+0.1i" } }
        [output]
        far_field = 8
        absorbed = true
        grid = { x = [-99, 99], y = [-99, 99], size = [9, 9], at = 500 }
        pictures = ["magnitude", "db", "phase", "intensity", "polar"]"""
    )
    assert '"90 deg"' in run(RUNNER, "solve", "wire.toml", "--out", "out").stderr
    assert [row["wavelength"] for row in csv.DictReader(Path("out/absorbed.csv").open())] == ["400", "500"]
    names = ["db", "field", "intensity", "magnitude", "phase"]
    assert sorted(path.name for path in Path("out").glob("*.png")) == [f"{name}-2.png" for name in names]
    assert "wavelength (length)" in Path("out/absorbed.svg").read_text() and Path("out/polar.svg").exists()
    assert littoral.load("out").grid.total_gradient.shape == (1, 9, 9, 2)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"wavelength": 1, "wavenumber": 1}, "keep one"),
        ({"frequency": 100}, "speed"),
        ({"wavelength": 1, "obstacle": disc(permittivity=2)}, "polarization"),
        ({"wavelength": 1, "polarization": "E", "obstacle": disc(permittivity=2 - 0.1j)}, "gain"),
        ({"wavelength": [1, 2], "obstacle": disc(index="1.5 + i * (1.5 - wavelength)")}, "loss is positive"),
        ({"wavelength": 1, "obstacle": disc(index="drude(1, 2, 3)")}, "length_unit"),
        ({"wavelength": [1, 2], "output": {"grid": {"x": [0, 1], "y": [0, 1], "size": [2, 2], "at": 1.8}}}, "is 2"),
        ({"wavelength": 1, "obstacle": []}, "output.points"),
    ],
)
def test_bad_terms_are_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.solve({"incident": WAVE, "obstacle": {"shape": "kite"}, **keys})
