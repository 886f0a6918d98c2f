"""Flat layers and backgrounds, against Fresnel, Sommerfeld, conservation and other descriptions of one scene."""
import sys

import littoral
import numpy as np
import pytest
from conftest import ROOT, error, values
from scipy.optimize import brentq

sys.path.append(str(ROOT / "tests/campaign"))
from layered import over_stack  # noqa: E402
from stacks import fresnel  # noqa: E402

SILVER = 0.2 + 3.4j
GUIDE = [(0.4, 2.5, 0.16), (0.7, 1.3, 0.6)]
STACKS = {  # the layers, and the substrate or the wall's admittance
    "guide": (GUIDE, (1.5, 0.45)),
    "leaky": (GUIDE, (2.8, 1)),
    "metal film": ([(0.1, SILVER, SILVER**-2), (1, 1.5, 1 / 2.25)], (1.8, 0.3)),
    "gap on a metal": ([(0.5, 1, 1), (0.6, 1.5, 1 / 2.25)], (SILVER, SILVER**-2)),
    "porous": ([(0.4, 1.4 + 0.5j, 0.6 - 0.2j), (0.7, 1.1 + 0.1j, 0.8)], 0),
    "reactive wall": (GUIDE, 0.05 - 0.8j),
}
POINTS = [(1.5, 0.7), (-2, -0.25), (0.9, -0.8), (6, -1.05), (-1.3, 0)]


def box(left, right, bottom, top):
    return {"name": "polygon", "vertices": [[left, bottom], [right, bottom], [right, top], [left, top]]}


PLACED = {  # each with a point inside it
    "across all": ({"shape": "kite", "scale": 0.5, "rotate": 0.3, "center": (0, -0.45)}, (0, -0.5)),
    "in a layer": ({"shape": "circle", "scale": 0.2, "center": (0, -0.75)}, (0.03, -0.7)),
    "etched": ({"shape": box(-0.3, 0.3, -0.4, 0)}, (0, -0.1)),
    "on an inner face": ({"shape": box(-0.3, 0.3, -0.4, 0.3)}, (0, 0.1)),
    "on a tangent": ({"shape": "circle", "scale": 0.15, "center": (0, -0.25)}, (0.02, -0.22)),
}


def material(index, flux_ratio=1):
    return {"name": "penetrable", "index": index, "flux_ratio": flux_ratio}


def ground(layers, below):
    kernel = {"name": "half-plane", "ground": "impedance", "admittance": below} if below else "half-plane"
    if isinstance(below, tuple):
        kernel = {"name": "substrate", "index": below[0], "flux_ratio": below[1]}
    return {
        "layer": [{"thickness": d, "index": n, "flux_ratio": r} for d, n, r in layers],
        "method": {"kernel": kernel},
    }


def source(position):
    return {"type": "point", "position": position}


def plane(angle):
    return {"type": "plane", "angle": angle}


def solved(**keys):
    return littoral.solve({"wavenumber": 3, "output": {"points": POINTS}, **keys}).runs[0]


def total(**keys):
    return values(solved(**keys)["points"]["total"])


@pytest.mark.parametrize("seed", range(12))
def test_random_stacks_have_fresnels_coefficients(seed):
    dice = np.random.default_rng(seed)
    count = dice.choice([1, 3, 30])
    indices = dice.uniform(0.6, 3, count) + 1j * dice.choice([0, 0, 0.1], count)
    layers = [(dice.uniform(0.01, 0.5), n, n**-2 if seed % 2 else 1) for n in indices]
    angle, depths = -dice.uniform(0.1, 3), np.cumsum([0] + [d for d, _, _ in layers])
    r, t = fresnel(3, angle, [(-y, n, rho) for y, (_, n, rho) in zip(depths, [*layers, (0, 1.7, 0.5)])])
    got = total(incident=plane(angle), output={"points": [(0, 0), (0, -depths[-1])]}, **ground(layers, (1.7, 0.5)))
    assert error(got, [1 + r, t * np.exp(3j * np.sqrt(1.7**2 - np.cos(angle) ** 2) * depths[-1])]) < 1e-12


@pytest.mark.parametrize("name", STACKS)
@pytest.mark.parametrize("position", [(0, 0.3), (0, -0.55)])
def test_the_green_function_is_sommerfelds_integral(name, position):
    layers, below = STACKS[name]
    media = [(0, 1, 1), *layers, *([(0, *below)] if isinstance(below, tuple) else [])]
    want = [over_stack(3, media, None if isinstance(below, tuple) else below, point, position) for point in POINTS]
    assert error(total(incident=source(position), **ground(layers, below)), want) < 1e-11


@pytest.mark.parametrize("phase", [0.3, 0.73, 0.8, 1.5])
def test_a_substrates_index_may_have_any_phase(phase):
    below = (1.5 * np.exp(1j * phase), 0.7)
    want = [over_stack(3, [(0, 1, 1), (0, *below)], None, point, (0, 0.3)) for point in POINTS]
    assert error(total(incident=source((0, 0.3)), **ground([], below)), want) < 1e-11


def test_a_wave_that_grazes_a_layer_keeps_its_digits():
    keys = ground([(0.5, 0.5, 1)], (1.5, 1))
    near = [total(incident=plane(-np.pi / 3 + step), **keys) for step in (-2e-3, -1e-3, 1e-3, 2e-3)]
    assert error(total(incident=plane(-np.pi / 3), **keys), np.array([-1, 4, 4, -1]) / 6 @ near) < 1e-7


@pytest.mark.parametrize(
    "stack, place, wall",
    [("guide", place, wall) for place, wall in zip(PLACED, ["dirichlet", "neumann"] * 3)]
    + [("porous", "across all", "neumann"), ("gap on a metal", "in a layer", "dirichlet")],
)
def test_a_hidden_source_is_silent(stack, place, wall):
    obstacle, inside = PLACED[place]
    run = solved(
        tolerance=1e-7, incident=source(inside), obstacle={**obstacle, "boundary": wall}, **ground(*STACKS[stack])
    )
    assert np.abs(values(run["points"]["total"])).max() < 1e-7 * np.abs(values(run["points"]["scattered"])).max()


@pytest.mark.parametrize("angle", [-1, 2])
def test_a_layer_of_the_substrates_own_material_is_not_there(angle):
    keys = {"tolerance": 1e-7, "incident": plane(angle), "output": {"points": POINTS, "far_field": 16}}
    keys["obstacle"] = {"shape": "circle", "scale": 0.3, "center": (0, -0.4), "boundary": material(2.5, 0.5)}
    plain, layered = (solved(**keys, **ground(layers, (1.5, 0.7))) for layers in ([], [(0.5, 1.5, 0.7)]))
    assert error(values(layered["points"]["total"]), values(plain["points"]["total"])) < 1e-7
    assert error(values(layered["far_field"]), values(plain["far_field"])) < 1e-7
    assert layered["cross_section"]["extinction"] == pytest.approx(plain["cross_section"]["extinction"], 1e-7)


@pytest.mark.parametrize("solver", [pytest.param("fmm", marks=pytest.mark.release), "direct"])
def test_fast_solvers_serve(solver):
    keys = ground(*STACKS["guide"])
    rods = [{"shape": "circle", "scale": 0.15, "center": (x, y)} for x in (-1, 0, 2) for y in (0.2, -0.2, -0.75, -1.4)]
    keys.update(tolerance=1e-7, incident=plane(-1), obstacle=rods)
    dense = total(**keys)
    keys["method"]["solver"] = solver
    assert error(total(**keys), dense) < 1e-7


def leaving(channels):
    return channels["up"] + channels["down"] + sum(channels["left_power"]) + sum(channels["right_power"])


@pytest.mark.parametrize(
    "layers, below, modes",
    [
        (GUIDE, (1.5, 0.45), 1),
        (GUIDE, (2.8, 1), 0),
        (GUIDE, 0, 2),
        ([(0.4, 3.5, 1), (4, 1.4, 1)], (3.6, 1), 1),
        ([(0.15, 3j, -1 / 9)], (1.2, 1 / 1.44), 1),
        ([], (3j, -1 / 9), 1),
        ([(0.04, 0.8j, -1 / 0.64)], (1, 1), None),
    ],
)
def test_what_a_source_supplies_goes_up_down_and_into_the_modes(layers, below, modes):
    rod = {"shape": "circle", "scale": 0.15, "center": (0.5, 0.25), "boundary": material(2)}
    incident = [source((0, 0.1)), {"type": "dipole", "position": (-0.4, 0.2), "axis": 0.7}]
    run = solved(tolerance=1e-8, incident=incident, obstacle=rod, output={"power": True}, **ground(layers, below))
    assert modes in (None, len(run["channels"]["left_power"]))
    assert leaving(run["channels"]) == pytest.approx(run["power"]["supplied"], 1e-8)


def test_a_slabs_mode_has_its_index_and_keeps_its_power_beside_a_disc():
    keys = {"layer": {"thickness": 0.3, "index": 2.5}, "tolerance": 1e-8}
    keys["obstacle"] = {
        "shape": "ellipse",
        "scale": 0.5,
        "rotate": 0.4,
        "center": (0.3, 0.6),
        "boundary": material(2.5),
    }
    right, left = (solved(incident={"type": "mode", "direction": way}, **keys)["channels"] for way in ("right", "left"))
    index = brentq(lambda n: np.tan(0.45 * np.sqrt(6.25 - n * n)) - np.sqrt((n * n - 1) / (6.25 - n * n)), 1.01, 2.49)
    assert right["index"]["re"] == pytest.approx([index], 1e-13)
    assert [leaving(right), leaving(left)] == pytest.approx([1, 1], 1e-8)
    assert 0.01 < right["right_power"][0] < 0.99
    assert error(values(right["right"]), values(left["left"])) < 1e-8


def flat(y, index, flux_ratio):
    return {"shape": {"name": "polyline", "vertices": [[-0.5, y], [0.7, y]]}, "boundary": material(index, flux_ratio)}


@pytest.mark.parametrize(
    "place, k, angle",
    [
        ({"center": (0, 0.3)}, 7, -1.1),
        ({"center": (0, -0.1)}, 4, 1.9),
        ({"center": (0, -0.7)}, 2 * np.pi / 1.56, -np.pi / 2),
        pytest.param({"shape": box(-0.2, 0.2, 0, 0.3), "scale": 1}, 0.01, -0.4, marks=pytest.mark.release),
        ({"center": (0, 0.3)}, 2 * np.pi / 1.2, -np.pi / 2),
    ],
)
def test_a_grating_on_layers_is_that_on_their_surfaces(place, k, angle):
    rod = {"shape": "circle", "scale": 0.2, "boundary": material(2 + 0.1j, 0.5), "overlap": True, **place}
    keys = {"wavenumber": k, "period": 1.2, "tolerance": 1e-6, "incident": plane(angle)}
    keys["output"] = {"points": [*POINTS, (0.3, 3), (0, -4)], "absorbed": True}
    own = solved(obstacle=rod, **keys, **ground(*STACKS["guide"]))
    drawn = solved(obstacle=[flat(0, 2.5, 0.16), flat(-0.4, 1.3, 0.6), flat(-1.1, 1.5, 0.45), rod], **keys)
    assert own["unknowns"] < drawn["unknowns"]
    assert error(values(own["points"]["total"]), values(drawn["points"]["total"])) < 1e-6
    for side in ("reflected", "transmitted"):
        assert error(*(values(run["diffraction"][side]["amplitude"]) for run in (own, drawn))) < 1e-6
    assert own["absorbed"][0] == pytest.approx(own["diffraction"]["absorption"], 1e-5)


def test_a_grating_that_stands_on_a_rigid_ground_is_half_of_its_mirrored_self():
    keys = {"wavenumber": 7, "period": 1, "tolerance": 1e-8, "output": {"points": [(0.5, 0.1), (2, 3)]}}
    keys["obstacle"] = {"shape": "circle", "scale": 0.3, "center": (0, 0), "boundary": material(2)}
    both = total(incident=plane(-1), **keys) + total(incident=plane(1), **keys)
    assert error(total(incident=plane(-1), method={"kernel": "half-plane"}, **keys), both) < 1e-8


def test_a_tilt_lowers_each_layers_wavenumber():
    tilt, rod = 0.5, {"shape": "circle", "scale": 0.2, "center": (0, -0.3)}
    layers, below = STACKS["guide"]

    def lowered(index):
        return np.sqrt(index**2 - np.sin(tilt) ** 2) / np.cos(tilt)

    upright = ground([(d, lowered(n), r) for d, n, r in layers], (lowered(below[0]), below[1]))
    want = total(wavenumber=3 * np.cos(tilt), tolerance=1e-7, incident=plane(-1), obstacle=rod, **upright)
    got = total(tolerance=1e-7, incident={**plane(-1), "tilt": tilt}, obstacle=rod, **ground(layers, below))
    assert error(got, want) < 1e-7


def test_a_point_in_space_hears_a_gap_of_air_on_a_rigid_ground_as_an_image():
    point = np.array([1, 0.4, 2])
    got = total(incident=source((0, 0.3, 0)), tolerance=1e-7, output={"points": [point]}, **ground([(0.5, 1, 1)], 0))
    distances = [np.linalg.norm(point - [0, y, 0]) for y in (0.3, -1.3)]
    assert error(got, sum(np.exp(3j * r) / (4 * np.pi * r) for r in distances)) < 1e-7


def test_a_porous_layer_reflects_a_normal_wave_as_mikis_admittance_does():
    keys = {"frequency": 500, "speed": 343, "incident": plane(-np.pi / 2), "output": {"points": [(0, 1)]}}
    layer = littoral.solve(layer={"thickness": 0.1, "flow_resistivity": 2e4}, method={"kernel": "half-plane"}, **keys)
    wall = littoral.solve(
        method={"kernel": {"name": "half-plane", "ground": "impedance", "admittance": "miki(2e4, 0.1)"}}, **keys
    )
    assert error(*(values(one.runs[0]["points"]["total"]) for one in (layer, wall))) < 1e-13


@pytest.mark.parametrize("polarization", ["E", "H"])
def test_a_background_makes_indices_relative_and_wavelengths_shorter(polarization):
    def scene(host, **keys):
        rod = {
            "shape": "circle",
            "scale": 60,
            "center": (0, 70),
            "boundary": {"name": "penetrable", "index": SILVER / host},
        }
        keys.update(
            layer={"thickness": 90, "index": 1.46 / host}, method={"kernel": {"name": "substrate", "index": 3.9 / host}}
        )
        return littoral.solve(
            polarization=polarization,
            length_unit="nm",
            tolerance=1e-8,
            incident=plane(-1),
            obstacle=rod,
            output={"far_field": 8},
            **keys
        ).runs

    for run in scene(1, index="1.2 + 60 / wavelength", wavelength=[500, 600]):
        host = 1.2 + 60 / run["wavelength"]
        want = scene(host, wavelength=run["wavelength"] / host)[0]
        assert run["wavenumber"]["re"] == pytest.approx(want["wavenumber"]["re"], 1e-13)
        assert error(values(run["far_field"]), values(want["far_field"])) < 1e-8


def test_a_material_in_a_background_that_absorbs_is_absolute():
    keys = {"incident": source((2, 0)), "output": {"points": POINTS}, "tolerance": 1e-9}
    host = 1.3 + 0.05j
    got = littoral.solve(wavelength=2, index=host, obstacle={"shape": "circle", "boundary": material(2)}, **keys).runs[
        0
    ]
    want = total(wavenumber=np.pi * host, obstacle={"shape": "circle", "boundary": material(2 / host)}, **keys)
    assert error(values(got["points"]["total"]), want) < 1e-9


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"layer": {"thickness": 0, "index": 2}}, r"layer\[1\].thickness"),
        ({"layer": {"thickness": -1, "index": 2}}, r"layer\[1\].thickness"),
        ({"layer": {"index": 2}}, "thickness"),
        ({"layer": {"thickness": 1, "index": 2 - 0.1j}}, r"layer\[1\].*gain"),
        ({"layer": {"thickness": 1, "index": 2, "flux_ratio": -1}}, "-1"),
        ({"layer": {"thickness": 1e6, "index": 2}}, "thick"),
        ({"layer": {"thickness": 0.1, "index": 2}, "incident": {"type": "mode", "mode": 1}}, "guides 1 mode"),
        ({**ground(*STACKS["leaky"]), "incident": {"type": "mode"}}, "leak"),
        ({"incident": {"type": "mode"}}, "needs layers"),
        (
            {"layer": {"thickness": 1, "index": 2}, "polarization": "E", "incident": {**plane(-1), "tilt": 0.3}},
            "not built",
        ),
        ({"index": "1.3 + 0.01 * wavelength"}, "wavelength or frequency"),
        ({"index": 1.3 - 0.1j}, "gain"),
        ({"index": 1.3, "speed": 343, "density": 1.2}, "for light"),
    ],
)
def test_what_cannot_be_is_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        total(**{"incident": plane(-1), "obstacle": {"shape": "circle", "center": (0, 2)}, **keys})
