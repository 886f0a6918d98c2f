"""The guided and leaky modes of light."""
import json
import sys
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import ROOT, RUNNER, error, run
from scipy.special import jn_zeros, jnp_zeros

sys.path.append(str(ROOT / "tests/campaign"))
from rods import fibre_modes  # noqa: E402

ROD = {"name": "circle", "radius": 1}


def core(permittivity, **more):
    return {"shape": ROD, "boundary": {"name": "penetrable", "permittivity": permittivity}, **more}


def listed(modes):
    return [(mode.effective_index.real, mode.multiplicity) for mode in modes]


def assert_same(got, want, tolerance):
    assert [count for _, count in got] == [count for _, count in want]
    assert [index for index, _ in got] == pytest.approx([index for index, _ in want], rel=tolerance)


@pytest.mark.parametrize("seed", range(8))
def test_a_box_holds_the_modes_of_a_step_index_fibre_and_no_other(seed):
    random = np.random.default_rng(seed)
    eps = 1 + 10 ** random.uniform(-2, 1)
    k = random.uniform(1.5, 6) / np.sqrt(eps - 1)
    low, high = 1 + (np.sqrt(eps) - 1) * np.sort(random.uniform([0.002, 0.5], [0.5, 1.1]))
    depth = (high - low) * 10 ** random.uniform(-3, -0.5, 2)
    modes = littoral.modes(
        wavenumber=k, tolerance=1e-10, obstacle=core(eps), modes={"re": [low, high], "im": [-depth[0], depth[1]]}
    )
    assert_same(listed(modes), [mode for mode in fibre_modes(k, eps) if low < mode[0] < high], 1e-10)
    assert all(mode.loss == 0 for mode in modes)


def test_with_no_box_every_guided_mode_is_found_close_to_its_cut_off_too():
    k = 1.003 * jn_zeros(0, 1)[0] / np.sqrt(1.1)
    assert_same(listed(littoral.modes(wavenumber=k, tolerance=1e-10, obstacle=core(2.1))), fibre_modes(k, 2.1), 1e-10)


def test_the_group_index_includes_the_dispersion_of_the_material():
    def exact(k):
        return k * fibre_modes(k, 2 + 0.05 * k)[0][0]

    mode = littoral.modes(wavenumber=2, tolerance=1e-9, obstacle=core("2 + 0.05 * wavenumber"))[0]
    assert mode.group_index == pytest.approx((exact(2.0001) - exact(1.9999)) / 2e-4, rel=1e-6)


def test_a_hollow_guide_has_the_modes_and_areas_of_its_formulas():
    box = {"shape": {"name": "rectangle", "width": 2, "height": 0.9}, "boundary": "conductor", "enclosure": True}
    modes = littoral.modes(wavenumber=4, tolerance=1e-8, obstacle=box)
    cutoffs = [(np.pi / 2, 1), (np.pi, 1), (np.pi / 0.9, 1), (np.hypot(np.pi / 2, np.pi / 0.9), 2)]
    assert_same(listed(modes), [(np.sqrt(1 - (cutoff / 4) ** 2), count) for cutoff, count in cutoffs], 1e-8)
    assert modes[0].effective_area == pytest.approx(2 / 3 * 1.8, rel=1e-4)
    assert modes[0].group_index == pytest.approx(1 / modes[0].effective_index.real, rel=1e-6)
    electric, _ = modes[0].fields[0].electromagnetic([[0, 0], [0.5, 0.2]])
    assert error(electric / electric[0, 1], np.array([[0, 1, 0], [0, np.cos(np.pi / 4), 0]])) < 1e-4


def test_the_loss_of_a_round_guide_is_that_of_perturbation_theory():
    wall = {"shape": ROD, "boundary": {"name": "impedance", "admittance": 1e5}, "enclosure": True}
    cutoff = jnp_zeros(1, 1)[0]
    index = np.sqrt(1 - (cutoff / 2.2) ** 2)
    (mode,) = littoral.modes(
        wavenumber=2.2, polarization="E", tolerance=1e-10, obstacle=wall, modes={"re": [0.4, 0.7], "im": [-0.01, 0.01]}
    )
    nepers = 1e-5 / index * ((cutoff / 2.2) ** 2 + 1 / (cutoff**2 - 1))  # Pozar, Microwave Engineering, section 3.4
    assert (mode.loss, mode.multiplicity) == (pytest.approx(20 / np.log(10) * nepers, rel=1e-3), 2)


def test_a_coaxial_line_has_its_transverse_mode():
    modes = littoral.modes(
        wavenumber=1,
        tolerance=1e-8,
        obstacle=[
            {"shape": ROD, "boundary": "conductor", "enclosure": True},
            {"shape": ROD, "scale": 0.4, "boundary": "conductor"},
        ],
    )
    assert_same(listed(modes), [(1, 1)], 1e-8)


@pytest.mark.parametrize(
    ("permittivity", "index"), [pytest.param(2.25, 1.27627404, marks=pytest.mark.release), (8, 2.65679692)]
)
def test_a_square_core_meets_hadleys_series(permittivity, index):
    """G. R. Hadley, J. Lightwave Technol. 20 (2002) 1219, as quoted to 1e-8 in the benchmarks of femwell."""
    magnetic = {"name": "impedance", "admittance": 0}
    walls = {
        "shape": {"name": "polygon", "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]]},
        "enclosure": True,
        "boundary": [magnetic, "conductor", magnetic, "conductor"],
    }
    square = core(permittivity, shape={"name": "rectangle", "width": 0.5, "height": 0.5}, center=[0.25, 0.25])
    modes = littoral.modes(
        wavelength=1.5,
        polarization="E",
        tolerance=1e-8,
        obstacle=[walls, square],
        modes={"re": [index - 0.02, index + 0.03], "im": [-0.01, 0.01]},
    )
    assert [mode.effective_index.real for mode in modes] == pytest.approx([index], abs=2e-8)


def test_coupled_cores_split_a_mode_in_four():
    alone = fibre_modes(2, 2.1)[0][0]
    modes = littoral.modes(
        wavenumber=2,
        tolerance=1e-9,
        obstacle=[core(2.1), core(2.1, center=[5, 0])],
        modes={"re": [1.1, 1.3], "im": [-0.01, 0.01]},
    )
    shifts = np.array([mode.effective_index.real for mode in modes]) - alone
    assert len(shifts) == 4
    assert shifts == pytest.approx(-shifts[::-1], rel=0.1)


def test_the_runner_follows_branches_along_a_sweep_and_draws_them():
    Path("fibre.toml").write_text(
        "wavenumber = [2, 2.5, 3]\ntolerance = 1e-8\nmodes = { re = [1.02, 1.44], im = [-0.01, 0.01] }\n"
        'obstacle = { shape = "circle", boundary = { name = "penetrable", permittivity = 2.1 } }\n'
    )
    run(RUNNER, "modes", "fibre.toml", "--out", "found")
    runs = json.loads(Path("found/modes.json").read_text())["runs"]
    for k, one in zip((2, 2.5, 3), runs, strict=True):
        assert_same(
            [(mode["index"]["re"], mode["multiplicity"]) for mode in one["modes"]],
            [mode for mode in fibre_modes(k, 2.1) if mode[0] > 1.02],
            1e-8,
        )
    assert len({one["modes"][0]["branch"] for one in runs}) == 1
    assert {"modes.csv", "dispersion.svg", "group_index.svg"} <= {path.name for path in Path("found").iterdir()}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"modes": {"re": [0.9, 1.2], "im": [-0.1, 0.1]}}, "branch point"),
        ({"obstacle": {"shape": ROD, "boundary": "rigid"}}, "light"),
        ({"obstacle": {"shape": ROD, "boundary": {"name": "penetrable", "index": 2, "flux_ratio": 3}}}, "flux_ratio"),
        ({"obstacle": core(-5 + 1j)}, "box"),
        ({"period": 3}, "grating"),
        ({"wavenumber": 2 + 0.1j}, "real"),
    ],
)
def test_a_bad_search_is_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.modes(**{"wavenumber": 2, "obstacle": core(2.1), **keys})
