"""Ducts with ports."""
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import RUNNER, error, run, values
from scipy.special import hankel1

BEND = [[0, 0], [3, 0], [3, 2.5], [2.3, 2.5], [2.3, 1], [0, 1]]


def duct(vertices, ports, wall="neumann", **conditions):
    edges = [
        conditions.get(f"edge{e}", "port") if e in ports else conditions.get(f"edge{e}", wall)
        for e in range(len(vertices))
    ]
    return {"shape": {"name": "polygon", "vertices": vertices}, "boundary": edges, "enclosure": True}


def straight(length=2, **keys):
    return duct([[0, 0], [length, 0], [length, 1], [0, 1]], (1, 3), **keys)


def chamber(ratio, length, width):
    half, wide = width / 2, ratio * width / 2
    side = [[-3 * width, -half], [0, -half], [0, -wide], [length, -wide], [length, -half], [length + 3 * width, -half]]
    return duct(side + [[x, -y] for x, y in reversed(side)], (5, 11))


@pytest.mark.parametrize("wall", ["neumann", "dirichlet"])
@pytest.mark.parametrize("solver", ["auto", "lu", "gmres", "fmm", "direct"])
def test_the_matrix_is_symmetric_and_unitary(wall, solver):
    rod = {
        "shape": {"name": "circle", "radius": 0.2},
        "center": [1.1, 0.4],
        "boundary": {"name": "penetrable", "index": 1.7},
    }
    tolerance = 1e-3 if solver == "gmres" else 1e-8  # which has no preconditioner
    s = littoral.solve(
        wavenumber=7.3, tolerance=tolerance, obstacle=[duct(BEND, (2, 5), wall), rod], method={"solver": solver}
    ).scattering_matrix
    assert len(s) == (5 if wall == "neumann" else 3)
    assert np.abs(s - s.T).max() < 2 * tolerance and np.abs(s @ s.conj().T - np.eye(len(s))).max() < 4 * tolerance


@pytest.mark.parametrize("k, floor", [(60, "neumann"), (9 + 0.3j, "neumann"), (9, "dirichlet")])
def test_a_straight_duct_passes_every_mode(k, floor):
    solution = littoral.solve(wavenumber=k, tolerance=1e-8, obstacle=straight(0.3, edge0=floor))
    ports = solution.runs[0]["ports"]
    modes = np.array(ports["mode"][: len(ports["mode"]) // 2])
    soft = floor == "dirichlet"
    passed = np.diag((-1.0) ** (modes - soft) * np.exp(0.3j * np.sqrt(k * k - (np.pi * (modes - soft / 2)) ** 2)))
    assert np.abs(solution.scattering_matrix - np.block([[0 * passed, passed], [passed, 0 * passed]])).max() < 1e-8


def test_a_modes_shape_starts_from_the_first_vertex_as_listed():
    clockwise = duct([[0, 1], [2, 1], [2, 0], [0, 0]], (1, 3), edge3={"name": "port", "mode": 1, "amplitude": 2j})
    points = np.array([[0.4, 0.1], [1.99, 0.8], [0, 0.3]])
    solution = littoral.solve(wavenumber=4, obstacle=clockwise, output={"points": points})
    exact = 2j * np.cos(np.pi * points[:, 1]) * np.exp(1j * np.sqrt(16 - np.pi**2) * points[:, 0])
    assert error(values(solution.runs[0]["points"]["total"]), exact) < 1e-10


def test_a_filled_duct_has_the_waves_of_its_filling():
    filling = {
        "shape": {"name": "rectangle"},
        "center": [1.5, 0.5],
        "boundary": {"name": "penetrable", "index": 1.4, "flux_ratio": 2},
    }
    s = littoral.solve(wavenumber=2, obstacle=[straight(), filling]).scattering_matrix
    assert s[1, 1] == pytest.approx((1 - 2.8) / (1 + 2.8) * np.exp(4j), abs=1e-10)
    assert s[0, 1] == pytest.approx(2 * np.sqrt(2.8) / 3.8 * np.exp(2j + 2.8j), abs=1e-10)


def test_a_source_close_to_a_port_sees_a_duct_without_end():
    points = np.array([[0.01, 0.2], [1.5, 0.7]])
    solution = littoral.solve(
        wavenumber=4,
        tolerance=1e-8,
        obstacle=straight(),
        output={"points": points, "power": True},
        incident={"type": "point", "position": [0.15, 0.4]},
    )
    m = np.arange(200)[:, None]
    along = np.sqrt(16 - (np.pi * m) ** 2 + 0j)
    exact = (
        1j
        * np.where(m, 1, 0.5)
        / along
        * np.cos(np.pi * m * 0.4)
        * np.cos(np.pi * m * points[:, 1])
        * np.exp(1j * along * np.abs(points[:, 0] - 0.15))
    ).sum(axis=0)
    found = solution.runs[0]
    assert error(values(found["points"]["total"]), exact) < 1e-8
    assert (
        error(
            values(found["points"]["total"]) - values(found["points"]["scattered"]),
            0.25j * hankel1(0, 4 * np.hypot(*(points - [0.15, 0.4]).T)),
        )
        < 1e-12
    )
    assert np.sum(np.abs(values(found["ports"]["outgoing"])) ** 2) == pytest.approx(
        found["power"]["supplied"], rel=1e-7
    )


def test_a_lining_absorbs_what_does_not_leave():
    lined = duct([[0, 0], [1, 0], [2, 0], *BEND[1:]], (4, 7), edge1={"name": "impedance", "impedance": 2 + 1j})
    found = littoral.solve(wavenumber=2, obstacle=lined, output={"absorbed": True}, tolerance=1e-8).runs[0]
    leaving = np.sum(np.abs(values(found["ports"]["outgoing"])) ** 2)
    assert found["absorbed"][0] > 0.1 and leaving + found["absorbed"][0] == pytest.approx(0.7, rel=1e-7)


def test_a_long_chamber_tends_to_the_plane_wave_formula():
    k = np.array([0.4, 1.0, 1.5, 2.6])
    exact = 10 * np.log10(1 + ((4 - 1 / 4) / 2 * np.sin(k)) ** 2)
    gaps = [
        np.abs(
            [
                one["ports"]["transmission_loss"]
                for one in littoral.solve(wavenumber=k, tolerance=1e-5, obstacle=chamber(4, 1, width)).runs
            ]
            - exact
        ).max()
        for width in (0.02, 0.005)
    ]
    assert gaps[1] < 0.03 and gaps[1] < gaps[0] / 3


def test_a_duct_below_its_cut_off_has_no_modes():
    runs = littoral.solve(wavenumber=[2, 4], obstacle=straight(wall="dirichlet")).runs
    assert [one["ports"]["mode"] for one in runs] == [[], [1, 1]] and runs[0]["ports"]["transmission_loss"] is None


def test_touchstone_has_the_conjugates_by_rising_frequency():
    Path("bend.toml").write_text(
        f"""frequency = [230, 100]
        speed = 343
        [[obstacle]]
        shape = {{ name = "polygon", vertices = {BEND} }}
        boundary = ["rigid", "rigid", "port", "rigid", "rigid", "port"]
        enclosure = true"""
    )
    run(RUNNER, "solve", "bend.toml", "--out", "out")
    lines = Path("out/ports.s3p").read_text().splitlines()
    assert "# Hz S RI R 50" in lines
    rows = np.array(" ".join(line for line in lines if line[0] not in "!#").split(), float).reshape(2, 19)
    matrices = (rows[:, 1::2] - 1j * rows[:, 2::2]).reshape(2, 3, 3)
    stored = littoral.load("out")
    assert list(rows[:, 0]) == [100, 230] and (matrices[1] == stored[0].scattering_matrix).all()
    assert (matrices[0, :2, :2] == stored[1].scattering_matrix).all() and not matrices[0, 2].any()


@pytest.mark.parametrize(
    "obstacle, keys, message",
    [
        (duct([[0, 0], [2, 0], [2, 1.2], [0, 1]], (3,)), {}, "parallel"),
        (duct([[0, 0], [2, 0], [2, 1], [0.1, 1]], (3,)), {}, "right angles"),
        (straight(edge0={"name": "impedance", "admittance": 0.1}), {}, "lined"),
        (straight(edge0={"name": "neumann", "value": 1}), {}, "driven"),
        (straight(), {"wavenumber": [1, np.pi]}, "mode 1 of port 1 is at its cut-off"),
        (straight(edge1={"name": "port", "mode": 3}), {}, "does not propagate"),
        (straight(wall="dirichlet", edge1={"name": "port", "mode": 0}), {}, "count from 1"),
        (straight() | {"enclosure": False}, {}, "enclosure"),
        (straight(), {"incident": {"type": "point", "position": [0.001, 0.5]}}, "further along"),
        ([straight(), {"shape": {"name": "polyline", "vertices": [[0, 0.5], [1, 0.5]]}}], {}, "nothing may touch"),
    ],
)
def test_bad_ports_are_refused(obstacle, keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.solve(**{"wavenumber": 4, **keys}, obstacle=obstacle)
