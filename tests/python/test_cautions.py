"""Input that is valid but misleads keeps its meaning, gets a warning, and has a right way."""
import warnings

import littoral
import numpy as np
import pytest
from conftest import error, values

PLANE = {"type": "plane", "angle": -1}
DISC = {"shape": "circle", "center": [0, 2]}


def solve(**keys):
    """The run, and its warnings as one text."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run = littoral.solve({"wavenumber": 2, "tolerance": 1e-7, "incident": PLANE, "obstacle": DISC,
                              "output": {"far_field": 8}}, **keys).runs[0]
    return run, " ".join(run["warnings"])


def far_field(run):
    return np.nan_to_num(values(run["far_field"]))


@pytest.mark.parametrize(
    "polarization, metal, magnetic", [("E", "dirichlet", "neumann"), ("H", "neumann", "dirichlet")]
)
def test_a_conductor_follows_the_polarisation(polarization, metal, magnetic):
    def scene(wall, **keys):
        method = {"kernel": {"name": "half-plane", "ground": wall}}
        return solve(obstacle=DISC | {"boundary": wall}, method=method, **keys)

    run, said = scene("conductor", polarization=polarization)
    assert not said and error(far_field(run), far_field(scene(metal)[0])) < 1e-12
    run, said = scene(magnetic, polarization=polarization)
    assert 'boundary = "conductor"' in said and 'ground = "conductor"' in said
    assert error(far_field(run), far_field(scene(magnetic)[0])) < 1e-12
    with pytest.raises(littoral.InputError, match="polarization"):
        scene("conductor")


def test_a_search_for_poles_notes_a_magnetic_wall(caplog):
    littoral.resonances(resonances={"re": [1, 1.1], "im": [-0.1, 0]}, polarization="H", obstacle=DISC)
    assert "conductor" in caplog.text


@pytest.mark.parametrize("material, text", [
    ({"permittivity": "table('n.csv', 'um')"}, "n + ik"),
    ({"permittivity": "table('n.csv', 'um')^2"}, ""),
    ({"index": "table('n.csv', 'um')"}, ""),
    ({"index": "drude(9, 0.1, 0.01)"}, "gives a permittivity"),
    ({"index": "sqrt(drude(9, 0.1, 0.01))"}, ""),
])
def test_an_index_that_is_taken_for_a_permittivity(material, text):
    with open("n.csv", "w") as table:
        table.write("1,1.5,0.1\n9,1.6,0.1\n")
    terms = {"length_unit": "um", "polarization": "E"}
    for _, said in (solve(obstacle=DISC | {"boundary": {"name": "penetrable", **material}}, **terms),
                    solve(method={"kernel": {"name": "substrate", **material}}, **terms)):
        assert text in said and bool(said) == bool(text)


@pytest.mark.parametrize("kernel, source", [
    ("helmholtz", {"type": "point", "position": [0.2, 2.1]}),
    ("helmholtz", {"type": "multipole", "order": 5, "axis": 0.3, "position": [2, 1], "amplitude": 2j}),
    ("half-plane", {"type": "multipole", "order": 2, "axis": 0.7, "position": [2, 0.5]}),
    ({"name": "half-plane", "ground": "impedance", "admittance": 0.3},
     {"type": "dipole", "axis": 1, "position": [2, 1]}),
    ({"name": "substrate", "index": 1.5, "flux_ratio": 0.6}, {"type": "dipole", "axis": 1, "position": [1, -0.5]}),
])
def test_the_far_field_with_the_sources_is_that_of_the_total_field(kernel, source):
    scene = {"incident": source, "method": {"kernel": kernel},
             "obstacle": DISC | {"boundary": {"name": "penetrable", "index": 1.3}}}
    radius, angles = 1e6, np.arange(1, 4) * np.pi / 4
    points = radius * np.exp(1j * angles)
    run, said = solve(**scene, output={"far_field": 8, "far_field_sources": True, "points": points})
    assert not said
    assert error(far_field(run)[1:4], values(run["points"]["total"]) * radius**0.5 * np.exp(-2j * radius)) < 1e-4
    plain, said = solve(**scene)
    assert "far_field_sources" in said
    assert error(far_field(plain)[1:4], values(run["points"]["scattered"]) * radius**0.5 * np.exp(-2j * radius)) < 1e-4
    assert not solve(**scene, output={"far_field": 8, "far_field_sources": False})[1]


def test_a_far_field_that_is_asked_for_later_warns_too():
    solution = littoral.solve(wavenumber=1, incident={"type": "point", "position": [3, 0]}, obstacle=DISC)
    with pytest.warns(UserWarning, match="far_field_sources"):
        solution.far_field(0)


def test_beams_that_are_not_what_they_seem():
    ground = {"method": {"kernel": "half-plane"}}
    assert "left out" in solve(incident={"type": "beam", "angle": -0.2, "waist": 3}, **ground)[1]
    assert not solve(incident={"type": "beam", "angle": -1.5, "waist": 5}, **ground)[1]
    assert "real part of k" in solve(wavenumber=2 + 0.1j, incident={"type": "beam", "waist": 3})[1]


def test_a_grating_uses_the_solver_that_is_named():
    run, said = solve(period=3, output={}, method={"solver": "gmres", "quadrature": "mk"})
    assert run["method"]["solver"] == "gmres" and not said


@pytest.mark.parametrize("boundary, text", [({"name": "penetrable", "mu": 2}, "permeability"),
                                            ({"name": "impedance", "z": 2}, "impedance")])
def test_a_symbol_is_answered_with_its_own_quantity(boundary, text):
    with pytest.raises(littoral.InputError) as refusal:
        solve(obstacle=DISC | {"boundary": boundary})
    assert f'did you mean "{text}"' in str(refusal.value)
