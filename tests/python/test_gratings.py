"""Gratings against Fresnel's formulas, conservation laws, published values and other descriptions of one scene."""
import json
import pickle
import sys
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import ROOT, RUNNER, error, run, settings, values

sys.path.insert(0, str(ROOT / "tests/campaign"))
from stacks import fresnel  # noqa: E402


def glass(index, ratio=1):
    return {"name": "penetrable", "index": index, "flux_ratio": ratio}


def line(*vertices, boundary="dirichlet", name="polyline", **more):
    return {"shape": {"name": name, "vertices": [list(vertex) for vertex in vertices]}, "boundary": boundary, **more}


def block(left, right, bottom, top, boundary, **more):
    corners = (left, bottom), (right, bottom), (right, top), (left, top)
    return line(*corners, boundary=boundary, name="polygon", **more)


def flat(height, boundary, period=1):
    return line((0, height), (period, height), boundary=boundary)


def rod(radius, boundary="dirichlet", center=(0, 0), **more):
    return {"shape": {"name": "circle", "radius": radius}, "boundary": boundary, "center": list(center), **more}


def grating(obstacles, k=8, angle=-1.1, period=1, tolerance=1e-8, **more):
    incident = {"type": "plane", "angle": angle}
    problem = dict(wavenumber=k, period=period, tolerance=tolerance, incident=incident, obstacle=obstacles, **more)
    return littoral.solve(problem)


def amplitudes(solution, side="reflected", number=0):
    orders = solution.runs[number]["diffraction"][side]
    return dict(zip(orders["order"], values(orders["amplitude"])))


def gap(one, other, step=1):
    """Orders of the second are `step` times as close, and those between must vanish."""
    gaps = []
    for side in ("reflected", "transmitted"):
        first, second = amplitudes(one, side), amplitudes(other, side)
        assert all(step * order in second for order in first)
        gaps += [abs(value - first.get(order / step, 0)) for order, value in second.items()]
    return max(gaps)


def imbalance(solution):
    return max(abs(1 - d["reflectance"] - d["transmittance"]) for d in (run["diffraction"] for run in solution.runs))


def test_a_stack_has_fresnels_amplitudes_and_fields():
    films = [(0.4, 2.3, 0.19), (0.1, 1.4 + 0.1j, 0.5), (-0.3, 1.5, 0.44)]
    solution = grating([flat(top, glass(index, ratio)) for top, index, ratio in films], tolerance=1e-10)
    r, t = fresnel(8, -1.1, films)
    assert abs(amplitudes(solution)[0] - r) + abs(amplitudes(solution, "transmitted")[0] - t) < 1e-10
    x, along, down = np.array([-7.3, 0, 0.5, 41.2]), 8 * np.cos(1.1), np.sqrt(144 - 64 * np.cos(1.1) ** 2)
    for y in (0.4 + 1e-7, 0.7, 30):
        wave = r * np.exp(1j * (along * x + 8 * np.sin(1.1) * y))
        assert error(solution.field(x + 1j * y, scattered=True), wave) < 1e-9
    for y in (-0.3001, -20):
        below = t * np.exp(1j * (along * x - down * y))
        assert error(solution.gradient(x + 1j * y), 1j * below[:, None] * [along, -down]) < 1e-8
    assert 0.1 < solution.runs[0]["diffraction"]["absorption"] < 1


@pytest.mark.parametrize(
    "pieces",
    [
        [block(0.2, 1.2, 0, 0.3, glass(2))],
        [block(0, 1.4, 0, 0.3, glass(2), overlap=True)],
        [block(0, 0.4, 0, 0.3, glass(2)), block(3.4, 4, 0, 0.3, glass(2))],
        [line((1, 0.3), (0, 0.3), boundary=glass(2)), flat(0, glass(1)), rod(0.1, glass(2), (0, 0.15))],
    ],
    ids=["touching", "overlapping", "alternating", "inclusion"],
)
def test_a_slab_is_the_same_however_it_is_made(pieces):
    solution = grating(pieces, tolerance=1e-7)
    r, t = fresnel(8, -1.1, [(0.3, 2, 1), (0, 1, 1)])
    assert abs(amplitudes(solution)[0] - r) + abs(amplitudes(solution, "transmitted")[0] - t) < 1e-7


SCENES = {
    "strips": [line((0, 0), (0.6, 0.2), boundary="neumann")],
    "overhang": [line((0, 0), (0.7, 0.5), (1.3, 0.6), (0.9, 0.1), (1, 0), boundary=glass(1.5))],
    "ridges": [flat(0, glass(1.5)), block(0.8, 1.3, 0, 0.4, glass(2, 0.25))],
    "half-buried": [flat(0, glass(1.5)), rod(0.3, "neumann", (0.1, 0.1), overlap=True)],
    "fins": [flat(0, "dirichlet"), line((0.3, 0), (0.5, 0.7))],
    "tall": [rod(0.3, glass(2), (0.3 * j, -j)) for j in range(6)],
}


@pytest.mark.parametrize("name", SCENES)
def test_energy_is_kept_and_the_specular_order_is_reciprocal(name):
    solution = grating(SCENES[name], angle=[-1.1, 1.1 - np.pi], tolerance=1e-7)
    assert imbalance(solution) < 1e-7
    assert abs(amplitudes(solution)[0] - amplitudes(solution, number=1)[0]) < 1e-7


def test_it_does_not_matter_where_the_cell_begins_or_if_it_is_doubled():
    tooth = [(0, 0), (0.8, 0.4), (1, 0), (1.8, 0.4), (2, 0)]
    first = grating([line(*tooth[:3], boundary=glass(1.5)), rod(0.2, center=(0, 0.7))])
    later = grating([line((0.4, 0.2), *tooth[1:3], (1.4, 0.2), boundary=glass(1.5)), rod(0.2, center=(-5, 0.7))])
    both = grating([line(*tooth, boundary=glass(1.5)), *(rod(0.2, center=(x, 0.7)) for x in (0, 1))], period=2)
    assert gap(first, later) < 1e-8 and gap(first, both, 2) < 1e-8
    points = [0.8 + 0.4001j, 2.9 + 0.1j, -0.5 + 0.7j, 1e-4j, 0.3 + 1.6j, -0.6j]
    assert error(first.field(points), both.field(points)) < 1e-7


@pytest.mark.parametrize("k, angle", [(4 * np.pi * (1 + 1e-9), -np.pi / 2), (2 * np.pi, -np.pi / 2), (6, -1e-5)])
def test_accuracy_holds_at_an_anomaly_and_at_grazing_incidence(k, angle):
    one = grating([rod(0.3, "neumann")], k, angle, tolerance=1e-7)
    two = grating([rod(0.3, "neumann", (x, 0)) for x in (0, 1)], k, angle, period=2, tolerance=1e-7)
    assert imbalance(one) < 1e-7 and gap(one, two, 2) < 1e-7
    points = [0.5 + 0.1j, 0.2 + 0.9j, 3 - 9j]
    assert error(one.field(points, scattered=True), two.field(points, scattered=True)) < 1e-7


def test_digits_that_an_exact_anomaly_does_not_have_are_not_claimed():
    with pytest.raises(littoral.ToleranceError, match="Wood anomaly"):
        grating([rod(0.3)], 4 * np.pi, -np.pi / 2, tolerance=1e-11)


def test_an_order_that_is_zero_at_an_anomaly_has_an_absolute_error():
    slab = [flat(0, glass(2, 0.25)), flat(-0.25, glass(1))]
    one = grating(slab, k=2 * np.pi, angle=-np.pi / 2, tolerance=1e-6).runs[0]
    stated = one["absolute_errors"]["diffraction.reflected.efficiency"]
    assert one["diffraction"]["reflected"]["efficiency"][0] <= stated < 1e-12
    assert error(values(one["diffraction"]["transmitted"]["amplitude"]), 1j) < 1e-6


def test_a_plate_twenty_periods_thick_has_fresnels_amplitudes():
    plate = grating([flat(0, glass(1.5)), flat(-20, glass(1))], k=4, angle=-1, tolerance=1e-6)
    assert error(amplitudes(plate)[0], -0.4061839390910288 - 0.15953197777030637j) < 1e-6
    assert error(amplitudes(plate, "transmitted")[0], 0.7421899357999935 + 0.5086435440368741j) < 1e-6


def test_an_absorption_near_rounding_has_an_absolute_error():
    """It is that of a thin slab to long waves, k h Im ε / sin(angle)."""
    slab = [flat(0, glass(np.sqrt(1 + 1e-9j))), flat(-0.3, glass(1))]
    one = grating(slab, k=0.01, angle=-np.pi / 2, tolerance=1e-2).runs[0]
    assert abs(one["diffraction"]["absorption"] - 3e-12) < one["absolute_errors"]["diffraction.absorption"] < 2e-12


def test_a_grating_that_is_too_tall_is_refused_for_that():
    with pytest.raises(littoral.InputError, match="memory.*height of its tallest region"):
        grating([rod(0.3), rod(0.3, center=(0, -1e7))], k=4)


def test_eight_rows_of_rods_are_the_same_at_any_tolerance():
    rows = [rod(0.2, glass(2), (0, -row)) for row in range(8)]
    assert gap(*(grating(rows, k=2, tolerance=tolerance) for tolerance in (1e-3, 1e-7))) < 1e-3


@pytest.mark.parametrize("k", [1e-4, 1e-8])
def test_rows_of_soft_rods_are_a_soft_wall_to_long_waves(k):
    """One row of thin rods has it d log(d / 2 pi a) / 2 pi behind their centres, and a second acts in parallel."""
    reflected = amplitudes(grating([rod(1e-3), rod(1e-3, center=(0, -9))], k=k, angle=-np.pi / 2, tolerance=1e-10))[0]
    depth = np.log(1e3 / (2 * np.pi)) / (2 * np.pi)
    assert np.angle(-reflected) / (2 * k) == pytest.approx(1 / (1 / depth + 1 / (9 + depth)), rel=1e-3)


def test_a_guided_mode_is_reported():
    # Order 1 lies on the lowest mode of a slab, to which nothing couples it.
    k, inside = 2.0, 2.0
    for _ in range(80):
        inside = (inside + 2 * np.arctan(np.sqrt(8 * k**2 - inside**2) / inside)) / 2
    period = 2 * np.pi / (np.sqrt(9 * k**2 - inside**2) - k * np.cos(1.1))
    slab = [flat(1, glass(3), period), flat(0, glass(1), period)]
    with pytest.warns(UserWarning, match="guided mode"), pytest.raises(littoral.ToleranceError, match="guided mode"):
        grating(slab, k, period=period, output={"points": [[0, 0.5]]})


def test_the_middle_of_a_long_row_approaches_the_grating():
    points = [0.5 + 0.2j, 0.1 - 0.6j]
    want = grating([rod(0.2)], 4, tolerance=1e-5).field(points)
    rows = (
        littoral.solve(
            wavenumber=4,
            tolerance=1e-5,
            incident={"type": "plane", "angle": -1.1},
            obstacle=[rod(0.2, center=(x, 0)) for x in range(-half, half + 1)],
        )
        for half in (8, 128)
    )
    short, long = (error(row.field(points), want) for row in rows)
    assert long < 2e-3 and long < short / 8


def test_granets_metal_grating_has_its_published_efficiency():
    """G. Granet, J. Opt. Soc. Am. A 16, 2510 (1999)."""
    metal = line((0, 0), (0, 1), (0.5, 1), (0.5, 0), (1, 0), boundary=glass(0.22 + 6.71j))
    orders = grating([metal], 2 * np.pi, -np.pi / 3).runs[0]["diffraction"]
    assert orders["reflected"]["order"] == [-1, 0] and orders["transmitted"]["order"] == []
    assert orders["reflected"]["efficiency"][0] == pytest.approx(0.7342789, abs=1e-7)
    assert orders["reflected"]["angle"] == pytest.approx([2 * np.pi / 3, np.pi / 3])


@pytest.mark.parametrize(
    "method",
    [{"solver": name} for name in ("gmres", "fmm", "direct")] + [{"quadrature": name} for name in ("mk", "kr", "zeta")],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*as it is a surface")
def test_every_solver_and_rule_gives_the_same(method):
    scene, k = [rod(0.3, "neumann", (0, 0.6)), flat(0, "dirichlet")], 2 * np.pi / (1 - np.cos(1.1)) / 2.0001
    assert gap(grating(scene, k), grating(scene, k, tolerance=1e-6, method=method)) < 1e-6


@pytest.mark.parametrize(
    "obstacles, more, message",
    [
        ([rod(0.6)], {}, "its copy in another period"),
        ([line((0, 0), (0.9, 0), boundary=glass(2))], {}, "one period apart"),
        ([line((0, 0), (1, 1e-5))], {}, "one period apart"),
        ([flat(0, glass(2)), line((0, -0.1), (0.5, 0.2), (1, -0.1))], {}, "surfaces must not cross"),
        ([flat(0, glass(2)), flat(1, glass(3))], {}, "from the top down"),
        ([flat(1, "neumann"), rod(0.2)], {}, "which is solid"),
        ([flat(0, "neumann")], {"angle": 0.4}, "downwards"),
        ([rod(0.2)], {"output": {"far_field": 8}}, "no far field"),
        ([rod(0.2)], {"period": -1}, "period: must be positive"),
    ],
)
def test_bad_input_is_named(obstacles, more, message):
    with pytest.raises(littoral.InputError, match=message):
        grating(obstacles, **more)


def test_results_are_written_stored_and_read_again():
    problem = ROOT / "samples/gallery/sonic-crystal.toml"
    sweep = settings("frequency=[500, 900]", "incident.angle=[-1, -1.5]", "output={}")
    run(RUNNER, "solve", problem, *sweep, "--out", "out")
    assert {"orders.csv", "orders.svg", "spectrum.svg", "reflectance.png"} <= {f.name for f in Path("out").iterdir()}
    runs = json.loads(Path("out/result.json").read_text())["runs"]
    rows = Path("out/orders.csv").read_text().splitlines()
    assert rows[1].split(",")[-2] == repr(runs[0]["diffraction"]["reflected"]["efficiency"][0])
    solution = grating([rod(0.3)])
    assert pickle.loads(pickle.dumps(solution)).field([0.5j]) == pytest.approx(solution.field([0.5j]))
    point = settings("incident={type='point',position=[0,1]}")
    assert "point source" in run(RUNNER, "solve", problem, *point, status=2).stderr
