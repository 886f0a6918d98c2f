"""Absorbing grounds and substrates, against Sommerfeld's integrals, Fresnel's coefficients and free space."""
import sys

import littoral
import numpy as np
import pytest
from conftest import ROOT, error, values

sys.path.append(str(ROOT / "tests/campaign"))
from layered import free, over_impedance, over_substrate  # noqa: E402

WALLS = ["dirichlet", "neumann"]
SILVER = 0.2 + 3.4j
BLOCK = {"name": "polygon", "vertices": [[-0.5, 0], [0.5, 0], [0.5, 0.8], [-0.5, 0.8]]}
POINTS = [(1.5, 0.7), (-2, 0.05), (0.2, 2.5), (1, -1.3), (-3, -0.01), (2, 0)]
PLACED = {  # each with a point inside it
    "half buried": ({"shape": "kite", "scale": 0.5, "rotate": 0.3, "center": (0, 0.1)}, (0, 0.2)),
    "its own image": ({"shape": "circle", "scale": 0.5}, (0.1, -0.1)),
    "on a face": ({"shape": BLOCK}, (0.1, 0.3)),
    "flush": ({"shape": BLOCK, "center": (0, -0.8)}, (0, -0.3)),
    "on a corner": ({"shape": {"name": "polygon", "vertices": [[0, 0], [0.5, 0.8], [-0.4, 0.7]]}}, (0, 0.5)),
    "on a tangent": ({"shape": "circle", "scale": 0.5, "center": (0, 0.5)}, (0.1, 0.4)),
    "buried": ({"shape": "kite", "scale": 0.4, "center": (0, -0.7)}, (0, -0.7)),
}


def substrate(index, flux_ratio=1):
    return {"kernel": {"name": "substrate", "index": index, "flux_ratio": flux_ratio}}


def impedance(admittance):
    return {"kernel": {"name": "half-plane", "ground": "impedance", "admittance": admittance}}


def material(index, flux_ratio=1):
    return {"name": "penetrable", "index": index, "flux_ratio": flux_ratio}


def source(position):
    return {"type": "point", "position": position}


def plane(angle):
    return {"type": "plane", "angle": angle}


def total(points=POINTS, output=None, **keys):
    solution = littoral.solve({"wavenumber": 3, "output": {"points": points, **(output or {})}, **keys})
    return values(solution.runs[0]["points"]["total"])


@pytest.mark.parametrize("index, flux_ratio", [(1.5, 1 / 2.25), (SILVER, SILVER**-2), (0.6, 3), (4j, -1 / 16)])
@pytest.mark.parametrize("position", [(0, 0.25), (0, -0.15)])
def test_a_substrates_green_function(index, flux_ratio, position):
    points = [*POINTS, (30, 0.4), (0.01, -0.02)]
    got = total(points, incident=source(position), method=substrate(index, flux_ratio))
    assert error(got, [over_substrate(3, index, flux_ratio, point, position) for point in points]) < 1e-12


@pytest.mark.parametrize("admittance", [0.1 - 0.2j, -1.5j, 0.7j, 1, 30, 1e-5])
def test_an_absorbing_grounds_green_function(admittance):
    points = [(1.5, 0.7), (0, 0), (-40, 0.01), (3, 25)]
    got = total(points, incident=source((0, 0.2)), method=impedance(admittance))
    assert error(got, [over_impedance(3, admittance, point, (0, 0.2)) for point in points]) < 1e-12


@pytest.mark.parametrize("polarization", ["E", "H"])
@pytest.mark.parametrize("angle", [-1.0, -np.arctan(1 / 1.5), 1.2, 0.4])  # Brewster's second, and total reflection last
def test_fresnels_coefficients(polarization, angle):
    first, second = (1, 1.5) if angle < 0 else (1.5, 1)
    incoming, along = abs(np.sin(angle)), first * np.cos(angle)
    outgoing = np.sqrt(1 - (along / second) ** 2 + 0j)
    a, b = (first * incoming, second * outgoing) if polarization == "E" else (second * incoming, first * outgoing)
    x, y = np.array(POINTS).T
    near = np.exp(-3j * first * incoming * abs(y)) + (a - b) / (a + b) * np.exp(3j * first * incoming * abs(y))
    beyond = 2 * a / (a + b) * np.exp(3j * second * outgoing * abs(y))
    want = np.exp(3j * along * x) * np.where(y * angle < 0, near, beyond)
    method = {"kernel": {"name": "substrate", "permittivity": 2.25}}
    assert error(total(incident=plane(angle), method=method, polarization=polarization), want) < 1e-14


@pytest.mark.parametrize("place", PLACED)
@pytest.mark.parametrize("wall, index", [("dirichlet", 1.5), ("neumann", SILVER)])
def test_no_field_escapes_from_a_solid_in_a_substrate(place, wall, index):
    obstacle, inside = PLACED[place]
    got = total(incident=source(inside), obstacle={**obstacle, "boundary": wall}, method=substrate(index, index**-2))
    assert abs(got).max() < 1e-11


@pytest.mark.parametrize("place", ["half buried", "on a face", "flush", "buried"])
def test_a_transparent_substrate_changes_nothing(place):
    obstacle, inside = PLACED[place]
    problem = {
        "wavenumber": 3,
        "tolerance": 1e-7,
        "incident": plane(-1),
        "obstacle": {**obstacle, "boundary": material(2 + 0.1j, 0.4)},
        "output": {"points": [*POINTS, inside], "far_field": 7},
    }
    got, want = (littoral.solve(problem, method=method).runs[0] for method in (substrate(1), {}))
    assert error(values(got["points"]["total"]), values(want["points"]["total"])) < 1e-7
    assert error(values(got["far_field"])[1:], values(want["far_field"])[1:]) < 1e-7
    assert got["cross_section"] == pytest.approx(want["cross_section"], rel=1e-7)


def test_a_buried_part_of_the_substrates_own_material_is_not_seen():
    keys = {"incident": plane(-0.8), "method": substrate(1.5, 0.5), "tolerance": 1e-7}
    deep = {"name": "polygon", "vertices": [[-0.5, -0.6], [0.5, -0.4], [0.5, 0.8], [-0.5, 0.8]]}
    got, want = (total(obstacle={"shape": shape, "boundary": material(1.5, 0.5)}, **keys) for shape in (deep, BLOCK))
    assert error(got, want) < 1e-7


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("ends", [[(-1, 0), (0.7, 0)], [(0, -0.5), (0.3, 0.6)], [(0, 0), (0.3, 0.6)]])
def test_screens_on_and_through_a_substrate_meet_their_condition_and_reciprocity(wall, ends):
    screen = {"shape": {"name": "polyline", "vertices": ends}, "boundary": wall}
    keys = {"obstacle": screen, "tolerance": 1e-8}
    above, below = (0.8, 0.9), (-0.4, -0.7)
    alone = total([below], incident=source(above), **keys)
    assert error(total([below], incident=source(above), method=substrate(1), **keys), alone) < 1e-8
    down = littoral.solve(
        wavenumber=3, incident=source(above), method=substrate(2, 0.3), output={"points": [below]}, **keys
    )
    up = total([above], incident=source(below), method=substrate(2, 0.3), **keys)
    assert error(0.3 * down.field([below]), up) < 1e-8
    middle, normal = np.mean(ends, axis=0) + 0.1 * np.diff(ends, axis=0)[0], np.diff(ends, axis=0)[0][::-1] * (1, -1)
    beside = [middle + 1e-5 * normal, middle - 1e-5 * normal]
    assert abs(down.field(beside) if wall == "dirichlet" else down.gradient(beside) @ normal).max() < 1e-4


@pytest.mark.parametrize("place", ["half buried", "on a face", "buried"])
@pytest.mark.parametrize("angle", [-1, 0.6])
def test_energy_is_balanced_with_a_substrate(place, angle):
    run = littoral.solve(
        wavenumber=2,
        tolerance=1e-6,
        incident=plane(angle),
        obstacle={**PLACED[place][0], "boundary": material(2 + 0.1j, (2 + 0.1j) ** -2)},
        method=substrate(1.5, 1 / 2.25),
        output={"absorbed": True},
    ).runs[0]
    sections, intensity = run["cross_section"], 1 if angle < 0 else 1 / 1.5
    assert sections["extinction"] == pytest.approx(sections["scattering"] + run["absorbed"][0] / intensity, rel=1e-6)


def test_an_admittance_that_tends_to_zero_gives_the_rigid_ground():
    keys = {"points": POINTS[:3], "incident": source((-1, 0.4)), "obstacle": {"shape": BLOCK, "boundary": "neumann"}}
    rigid = total(method={"kernel": "half-plane"}, **keys)
    first, second = (total(method=impedance(admittance), **keys) - rigid for admittance in (1e-5, 1e-7))
    assert abs(first).max() < 1e-4
    assert error(100 * second, first) < 1e-3


@pytest.mark.parametrize("solver", ["gmres", "fmm", "direct"])
@pytest.mark.parametrize("method", [impedance(0.2 - 0.5j), substrate(1.5, 0.5)], ids=["impedance", "substrate"])
def test_every_solver_serves_a_body_in_the_ground(solver, method):
    obstacle, inside = PLACED["half buried"]
    keys = {"incident": source(inside), "obstacle": obstacle, "method": {**method, "solver": solver}}
    assert abs(total(POINTS[:3], wavenumber=60, tolerance=1e-8, **keys)).max() < 1e-9


def test_a_grid_by_fast_sums_agrees_with_points_on_both_sides():
    solution = littoral.solve(
        wavenumber=8,
        tolerance=1e-8,
        incident=plane(-1),
        obstacle=PLACED["half buried"][0],
        method=substrate(1.5, 0.5),
        output={"grid": {"x": [-2, 2], "y": [-2, 2], "size": [150, 151], "gradient": True}},
    )
    points = np.stack(np.meshgrid(solution.grid.x, solution.grid.y), axis=-1)[::15, ::13]
    assert np.nanmax(abs(solution.grid.total[::15, ::13] - solution.field(points))) < 1e-9
    assert np.nanmax(abs(solution.grid.total_gradient[::15, ::13] - solution.gradient(points))) < 1e-8


def test_the_far_field_in_a_substrate_is_the_fields_limit():
    obstacles = [PLACED["half buried"][0], {"shape": "circle", "scale": 0.2, "center": (1.5, -1)}]
    solution = littoral.solve(wavenumber=2, incident=plane(-1), obstacle=obstacles, method=substrate(1.5, 0.5))
    angles, r = np.array([1.0, 2.5, -1.3, -0.5]), 1e7
    wave = np.exp(2j * r * np.where(angles < 0, 1.5, 1)) / r**0.5
    far = solution.field(r * np.exp(1j * angles), scattered=True) / wave
    assert error(far, solution.far_field(angles)) < 1e-5


def test_a_barrier_has_the_published_loss_of_a_knife_edge():
    """The usual fit to the Fresnel-Kirchhoff loss, as the library rfcalcs documents it. That theory knows no
    condition, and gives the mean of the fields behind a soft and a hard barrier.
    """
    keys = {"tolerance": 1e-4, "incident": source((0, 301)), "points": [(100, 301.5)]}
    barrier = {"name": "polyline", "vertices": [[50, 0], [50, 304]]}
    for wavelength in (2, 1, 0.5):
        k = 2 * np.pi / wavelength
        fields = [total(wavenumber=k, obstacle={"shape": barrier, "boundary": wall}, **keys) for wall in WALLS]
        loss = 20 * np.log10(abs(complex(free(k, (100, 301.5), (0, 301))) / np.mean(fields)))
        depth = 2.75 * np.sqrt(2 / wavelength * (1 / 50 + 1 / 50)) - 0.1
        assert loss == pytest.approx(6.9 + 20 * np.log10(np.hypot(depth, 1) + depth), abs=0.2)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"method": substrate(1.5 - 0.1j)}, "gain"),
        ({"method": impedance(-0.1 + 0.2j)}, "admittance"),
        ({"method": substrate(SILVER), "incident": plane(1)}, "downwards"),
        ({"method": substrate(1.5), "incident": plane(0)}, "along a substrate"),
        ({"method": impedance(0.1), "obstacle": {"shape": "circle", "center": (0, 1)}}, "tangent"),
    ],
)
def test_what_a_ground_cannot_do_is_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        total(**{"incident": plane(-1), "obstacle": {"shape": "circle", "center": (0, 2)}, **keys})


@pytest.mark.parametrize("height", [30, 400])
def test_the_cross_section_of_a_tall_scene_has_the_fringes_beside_the_critical_angles(height):
    rods = [{"shape": "circle", "scale": 0.3, "center": (0, y)} for y in (1, height)]
    solution = littoral.solve(wavenumber=3, tolerance=1e-9, incident={"type": "plane", "angle": -1}, obstacle=rods,
                              method={"kernel": {"name": "substrate", "index": 1.5, "flux_ratio": 0.44}},
                              output={"far_field": 4})
    nodes, weights = np.polynomial.legendre.leggauss(40)
    u, weights = ((np.arange(200)[:, None] + (nodes + 1) / 2) / 200).ravel(), np.tile(weights / 400, 200)
    critical = np.arccos(1 / 1.5)
    edges = np.array([-np.pi, critical - np.pi, -critical, 0, np.pi])
    powers = [  # in a variable that makes the square roots at both ends analytic
        abs(solution.far_field(first + span * np.sin(np.pi * u / 2) ** 2)) ** 2 * np.sin(np.pi * u) @ weights * span
        for first, span in zip(edges, np.diff(edges))
    ]
    power = np.pi / 2 * (0.44 * 1.5 * sum(powers[:3]) + powers[3])
    assert solution.runs[0]["cross_section"]["scattering"] == pytest.approx(power, rel=1e-9)
