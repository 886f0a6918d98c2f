"""The power that obstacles absorb at corners, beside other absorbers, and when it is faint."""
import littoral
import numpy as np
import pytest

WAVE = {"type": "plane", "angle": -1}


def block(left, right, top=1, **boundary):
    vertices = [(left, 0), (right, 0), (right, top), (left, top)]
    return {"shape": {"name": "polygon", "vertices": vertices}, "boundary": {"name": "penetrable", **boundary}}


def absorbing(obstacle, k, tolerance, incident=WAVE, **keys):
    output = {"absorbed": True}
    return littoral.solve(
        wavenumber=k, tolerance=tolerance, incident=incident, obstacle=obstacle, output=output, polarization="H", **keys
    ).runs[0]


def test_corners_of_a_metal_with_little_loss_absorb_the_cross_section():
    one = absorbing(block(0, 1, permittivity=-2 + 0.004j), 0.5, 1e-3)
    assert one["absorbed"] == pytest.approx([2.674512], rel=1e-3)
    assert one["absorbed"] == pytest.approx([one["cross_section"]["absorption"]], rel=2e-3)


def test_two_metals_share_what_their_common_corners_absorb():
    """Their shares are the same on any mesh, though much is absorbed below its smallest scale."""
    pair = [block(-1, 0, permittivity=-2 + 0.02j), block(0, 0.7, 0.6, permittivity=-2.5 + 0.1j)]
    rough, fine = (absorbing(pair, 0.5, tolerance) for tolerance in (1e-2, 1e-4))
    assert rough["absorbed"] == pytest.approx(fine["absorbed"], abs=1e-3 * max(fine["absorbed"]))
    assert sum(fine["absorbed"]) == pytest.approx(fine["cross_section"]["absorption"], rel=2e-4)


def test_a_reactive_wall_absorbs_from_a_lossy_medium():
    shell = {"shape": "circle", "boundary": {"name": "penetrable", "permittivity": 2.25 + 1j}}
    core = {"shape": "circle", "scale": 0.6, "boundary": {"name": "impedance", "admittance": 0.8j}}
    one = absorbing([shell, core], 2, 1e-10, {"type": "plane"})
    assert one["absorbed"] == pytest.approx([1.0345873279642157, 0.5228586392625542], rel=1e-9)
    assert sum(one["absorbed"]) == pytest.approx(one["cross_section"]["absorption"], rel=1e-9)


def test_a_wall_on_a_lossy_substrate_absorbs_what_its_traces_say():
    wall = block(0, 0.5, 0.15, name="impedance", admittance=0.6 - 0.7j)
    method = {"kernel": {"name": "substrate", "index": 2.4 + 0.3j}}
    keys = {"wavenumber": 1, "tolerance": 1e-4, "incident": WAVE, "obstacle": wall, "method": method}
    solution = littoral.solve(output={"absorbed": True}, **keys)
    nodes, weights = np.polynomial.legendre.leggauss(30)
    corners = np.array([0, 0.5, 0.5 + 0.15j, 0.15j])
    edges = np.roll(corners, -1) - corners
    traces = solution.field(corners[:, None] + edges[:, None] * (nodes + 1 - 1e-7j) / 2)
    want = 0.6 * np.abs(edges) @ np.abs(traces) ** 2 @ weights / 2
    assert solution.runs[0]["absorbed"] == pytest.approx([want], rel=2e-4)


def test_a_small_body_absorbs_in_proportion_to_its_area():
    for k in 1e-3, 1e-6:
        one = absorbing(block(0, 1, index=np.sqrt(2 + 0.5j), flux_ratio=1), k, 1e-4)
        assert one["absorbed"] == pytest.approx([0.5 * k], rel=1e-4)
