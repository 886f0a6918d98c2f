"""Errors that two meshes share, or that a value which does not exist could hide."""
import littoral
import mpmath as mp
import numpy as np
import pytest
from conftest import error, values


def missed(cause, **problem):
    with pytest.raises(littoral.ToleranceError, match=cause) as caught:
        littoral.solve(**problem)
    return caught.value.solution.runs[0]


def polygon(left, right, bottom, top, boundary, **more):
    vertices = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return {"shape": {"name": "polygon", "vertices": vertices}, "boundary": boundary, **more}


SPECK = {"shape": "circle", "scale": 1e-9, "center": (3, 1e-8), "boundary": "neumann"}


@pytest.mark.parametrize("obstacle", [[], SPECK])
def test_a_source_that_cancels_its_image_keeps_the_rounding_of_both(obstacle):
    keys = {"wavenumber": 1, "incident": {"type": "point", "position": (0, 0.1)}, "obstacle": obstacle}
    keys |= {"method": {"kernel": {"name": "half-plane", "ground": "dirichlet"}}, "output": {"points": [(1e5, 0.1)]}}
    one = missed("rounding of the incident waves", tolerance=1e-8, **keys)
    want = -8.596052673807112e-11 + 9.233786954793752e-11j
    assert error(values(one["points"]["total"]), want) < one["error_estimate"] < 1e-3


def test_a_run_with_no_obstacle_can_miss_its_tolerance():
    keys = {"wavenumber": 0.7, "incident": {"type": "plane", "angle": 0.3}, "output": {"points": [(1.1e11, 1)]}}
    one = missed("rounding", **keys)
    want = 0.4058654615169628 + 0.9139328351403196j
    assert error(values(one["points"]["total"]), want) < one["error_estimate"] < 1e-4
    assert littoral.solve(tolerance=1e-4, **keys).error_estimate < 1e-4


@pytest.mark.parametrize("steps", range(-6, 7))
@pytest.mark.parametrize("index", [1.5, 3.7])
def test_the_critical_angle_has_the_square_root_of_rounding(index, steps):
    angle = float(mp.acos(1 / mp.mpf(index))) + steps * 2.0**-53
    keys = {"wavenumber": 2, "incident": {"type": "plane", "angle": angle}, "output": {"points": [(0, 0.5)]}}
    keys["method"] = {"kernel": {"name": "substrate", "index": index}}
    with mp.workdps(40):
        below, above = 2 * index * mp.sin(angle), mp.sqrt(4 - (2 * index * mp.cos(angle)) ** 2)
        want = complex(2 * below / (below + above) * mp.exp(0.5j * above))
    one = missed("critical angle", **keys)
    assert error(values(one["points"]["total"]), want) < one["error_estimate"] < 1e-6
    keys["incident"]["angle"] += 1e-3
    assert littoral.solve(**keys).error_estimate < 1e-10


def test_a_distant_point_does_not_cost_the_far_field_its_digits():
    solution = littoral.solve(
        wavenumber=2,
        tolerance=1e-11,
        method={"kernel": {"name": "substrate", "index": 3}},
        incident={"type": "plane", "angle": -1},
        obstacle={"shape": "circle", "center": (0, 2)},
        output={"points": [(0, 1e3)], "far_field": 360},
    )
    assert solution.error_estimate < 1e-11


def test_a_silent_source_at_a_target_changes_nothing():
    solution = littoral.solve(
        wavenumber=0.1,
        incident=[{"type": "plane"}, {"type": "point", "position": (0.2, 0.1), "amplitude": 0}],
        obstacle={"shape": "circle", "boundary": {"name": "penetrable", "index": 2}},
        output={"points": [(0.2, 0.1)]},
    )
    assert error(values(solution.runs[0]["points"]["scattered"]), 0.04446442538779083 + 0.0257138384318433j) < 1e-10


@pytest.mark.parametrize("solver", ["auto", "fmm", "direct"])
def test_the_slow_mode_of_a_rigid_room_is_found_through_a_preconditioner(solver):
    """The values are those of the solver lu, at a tolerance of 1e-7."""
    solution = littoral.solve(
        wavenumber=8.835e-5,
        tolerance=1e-3,
        method={"solver": solver},
        incident=[
            {"type": "point", "position": (-0.8339, 0.7022)},
            {"type": "dipole", "position": (0.4071, 0.0352), "axis": 2.038},
        ],
        output={"points": [(-0.05, 1.22), (1.08, -0.04), (0.28, -0.73)]},
        obstacle=[
            polygon(-2.4, 2.3, -1.3, 1.4, "neumann", enclosure=True),
            polygon(-0.503, 0, 0, 0.483, {"name": "impedance", "admittance": 1.898 - 1.507j}),
            polygon(0, 0.4, 0.483, 0.783, {"name": "penetrable", "index": 2.306, "flux_ratio": 0.224}),
        ],
    )
    want = [-3015.180 + 1853.641j, -3435.864 + 1853.665j, -3817.423 + 1853.628j]
    assert error(values(solution.runs[0]["points"]["scattered"]), want) < 1e-3


@pytest.mark.parametrize("tolerance", [7e-5, 5.5454e-5, 4e-5])
def test_a_warm_start_does_not_keep_the_coarser_meshs_absorption(tolerance):
    """The value is that of the solver lu, at a tolerance of 1e-11."""
    index = 2.3421120109182163 + 0.0034282545589734486j
    glass = {"name": "penetrable", "index": index, "flux_ratio": index**-2}
    disc = {"shape": "circle", "scale": 0.11359193772982819, "center": (0.2984355818169208, 0.2271838754596564)}
    solution = littoral.solve(
        wavenumber=1.7204627215899988,
        tolerance=tolerance,
        method={"solver": "fmm", "kernel": {"name": "half-plane", "ground": "dirichlet"}},
        incident={"type": "plane", "angle": -1.937669237719159},
        obstacle=[
            polygon(0.12981935740551795, 0.5192774296220717, 0, 0.1947290361082769, glass),
            disc | {"boundary": "neumann", "overlap": True},
        ],
        output={"points": [(-0.19, 0.05), (0.48, 0.3)], "levels": True},
    )
    assert solution.runs[0]["cross_section"]["absorption"] == pytest.approx(4.532057979e-4, rel=tolerance)


def test_a_probe_that_did_not_converge_is_not_trusted():
    keys = {"wavenumber": 3.8317060, "tolerance": 1e-6, "incident": {"type": "point", "position": (1e-9, 0)}}
    keys |= {"obstacle": {"shape": "circle", "enclosure": True}, "output": {"points": [(0.3, 0.1)]}}
    missed("random data", method={"solver": {"name": "gmres", "max_iterations": 4}}, **keys)
    found = values(littoral.solve(**keys).runs[0]["points"]["scattered"])
    assert error(found, -0.03688542583007743 - 0.1663223608393194j) < 1e-6


@pytest.mark.parametrize("turn", [0, 1, 2.2])
def test_a_trace_at_a_corner_has_the_condition_of_the_edge_whose_normal_it_reports(turn):
    walls = ["dirichlet", "neumann", {"name": "impedance", "admittance": 2}, "dirichlet"]
    square = polygon(0, 1, 0, 1, walls, rotate=turn)
    keys = {"wavenumber": 2, "tolerance": 1e-5, "incident": {"type": "plane"}, "output": {"boundary": 1}}
    trace = littoral.solve(obstacle=square, **keys).runs[0]["boundary"]
    on_third = abs(complex(trace["nx"][0], trace["ny"][0]) - 1j * np.exp(1j * turn)) < 1e-12
    assert values(trace["normal_derivative"]) == pytest.approx(-4j * on_third * values(trace["total"]))


def test_the_field_very_close_to_a_corner_of_metal_needs_no_more_digits():
    metal = polygon(0, 1, 0, 1, {"name": "penetrable", "permittivity": -2 + 0.02j})
    keys = {"wavenumber": 0.5, "polarization": "H", "incident": {"type": "plane"}, "obstacle": metal}
    near, far = (
        littoral.solve(tolerance=1e-3, output={"points": [(-gap, -gap)]}, **keys).runs[0] for gap in (1e-12, 0.1)
    )
    assert near["unknowns"] < 1.5 * far["unknowns"]


@pytest.mark.parametrize("k, permittivity", [(5.9, 1.008 + 0.04j), (0.7, 0.8 + 0.13j), (4.8, 1.3 + 0.6j)])
def test_a_faint_block_meets_a_loose_tolerance(k, permittivity):
    """The error of the panels at its corners is relative to the incident field."""
    block = polygon(0, 0.5, 0, 0.6, {"name": "penetrable", "permittivity": permittivity})
    keys = {"wavenumber": k, "polarization": "E", "incident": {"type": "plane", "angle": 1}, "obstacle": block}
    rough, fine = (littoral.solve(tolerance=tolerance, **keys).runs[0]["cross_section"] for tolerance in (2e-3, 1e-6))
    assert rough == pytest.approx(fine, rel=2e-3)
