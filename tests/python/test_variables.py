"""The user's own variables: in expressions, in sweeps and in gradients."""
import csv
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import RUNNER, error, run, values

WAVE = {"type": "plane", "angle": -1.0}
SUBSTRATE = {"kernel": {"name": "substrate", "index": 1.5}}


def scene(a, b, index, k):
    """Each argument is a number or a name."""

    def times(factor, one):
        return f"{factor}*{one}" if isinstance(one, str) else factor * one

    return {
        "wavenumber": k,
        "tolerance": 1e-8,
        "incident": {"type": "point", "position": [-2, b], "amplitude": a},
        "obstacle": [
            {
                "shape": {"name": "formula", "x": f"{a}*cos(t)", "y": "sin(t)/2"},
                "rotate": b,
                "boundary": {"name": "penetrable", "index": index},
            },
            {
                "shape": {"name": "polygon", "vertices": [[2, 0], [3, 0], [times(5, a), 1]]},
                "center": [0, b],
                "boundary": {"name": "impedance", "admittance": f"{a}*(1 + y^2)"},
            },
        ],
        "output": {"points": [[0, times(4, a)], [-1, -3]]},
    }


def test_a_sweep_is_its_solves_in_order():
    variables = {
        "a": [0.5, 0.6],
        "B_2": {"from": 0, "to": "half", "count": 2},
        "half": 0.5,
        "n": "1 + a + 0.1i*wavenumber",
    }
    swept = littoral.solve(scene("a", "b_2", "n", ["1/a", 3]), variables=variables)
    places = [(a, b, k) for a in (0.5, 0.6) for b in (0, 0.5) for k in (1 / a, 3)]
    for found, (a, b, k) in zip(swept.runs, places, strict=True):
        assert found["variables"] == {"a": a, "B_2": b, "half": 0.5}
        alone = littoral.solve(scene(a, b, 1 + a + 0.1j * k, k)).runs[0]
        assert error(values(found["points"]["total"]), values(alone["points"]["total"])) < 1e-12
    swept.save("swept.npz")
    assert error(littoral.load("swept.npz").field([[0, 5]]), swept.field([[0, 5]])) < 1e-13


def test_the_runner_tabulates_and_plots_a_variable():
    Path("rod.toml").write_text(
        """frequency = { from = "c/8", to = "c/4", count = 2 }
        speed = "c"
        variables = { radius = [0.5, 1, 1.5], c = 340 }
        incident = [{ type = "plane" }]
        obstacle = [{ shape = { name = "circle", radius = "radius" } }]
        [output]
        grid = { x = [-2, 2], y = [-2, 2], size = [9, 9], at = 85 }"""
    )
    run(RUNNER, "solve", "rod.toml", "--out", "out", "--set", "variables.c=[340, 680]")
    rows = list(csv.DictReader(Path("out/spectrum.csv").open()))
    assert len(rows) == 12 and [float(row["frequency_hz"]) for row in rows[:2]] == [42.5, 85]
    assert {row["wavenumber_re"] for row in rows} == {row["wavenumber_re"] for row in rows[:2]}
    assert len(list(Path("out").glob("field-*.png"))) == 6 and "radius = 1.5" in Path("out/spectrum.svg").read_text()
    stored = littoral.load("out")
    assert (
        error(
            stored[-1].far_field([0.0]),
            littoral.solve(
                wavenumber=np.pi / 2, incident={"type": "plane"}, obstacle={"shape": "circle", "scale": 1.5}
            ).far_field([0.0]),
        )
        < 1e-9
    )


@pytest.mark.parametrize(
    "variables, keys, message",
    [
        ({"a": "b + 1", "b": "2*a"}, {}, r"variables.a: the variables are circular: a needs b needs a"),
        ({"a": "width"}, {}, r'variables.a: .*unknown name "width"'),
        ({"b": 1}, {}, r'radius: .*unknown name "a"'),
        ({"a": 1, "A": 2}, {}, "already have that name"),
        ({"a": 1, "frequency": 2}, {}, "already have that name"),
        ({"a": 1, "a,b": 2}, {}, "a name is a letter"),
        ({"a": []}, {}, "empty"),
        ({"a": "2 m", "m": 3}, {"length_unit": "mm"}, "both a unit and a variable"),
        ({"a": [1, 2], "b": ["a", 2]}, {}, "cannot follow a"),
        ({"a": [1, 2, -1]}, {}, r"radius: must be between.*\(with a = -1\)"),
        ({"a": [1, 2]}, {"output": {"far_field": "4*a"}}, "far_field: it is fixed when the problem is read"),
        ({"a": {"from": 1, "to": 2, "count": 999}, "b": {"from": 1, "to": 2, "count": 999}}, {}, "limit"),
    ],
)
def test_bad_variables_are_refused(variables, keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.solve(
            wavenumber=1,
            incident=WAVE,
            obstacle={"shape": {"name": "circle", "radius": "a"}},
            variables=variables,
            **keys,
        )


def by_differences(function, at, step=2e-3):
    return np.dot([function(at + j * step) for j in (-2, -1, 1, 2)], [1, -8, 8, -1]) / (12 * step)


@pytest.mark.parametrize(
    "obstacle, method",
    [
        (
            {
                "shape": {"name": "polygon", "vertices": [["-w/2", 0], ["w/2", 0], ["w/2", 0.4], ["-w/2", 0.4]]},
                "boundary": {"name": "penetrable", "index": 2},
            },
            SUBSTRATE,
        ),
        ({"shape": {"name": "rectangle", "width": 0.5, "height": "w"}, "center": [0, "w/2"]}, {"kernel": "half-plane"}),
        (
            [
                {
                    "shape": {"name": "formula", "x": "w^2*cos(t)", "y": "sin(t)"},
                    "rotate": "w",
                    "scale": "1/w",
                    "boundary": {"name": "penetrable", "index": "1 + w + 0.2i*w", "flux_ratio": "exp(w)"},
                },
                {"shape": "circle", "center": ["4*w", 0], "boundary": {"name": "impedance", "impedance": "w + i"}},
            ],
            {},
        ),
    ],
    ids=["bar on a substrate", "block on a ground", "shapes and materials"],
)
def test_a_gradient_in_a_variable(obstacle, method):
    keys = {"wavenumber": 3, "tolerance": 1e-8, "incident": WAVE, "obstacle": obstacle, "method": method}
    objective = littoral.Objective(keys, variables={"w": 0.7}, parameters="w", far_field=[1.2])
    exact = by_differences(lambda w: littoral.solve(keys, variables={"w": w}).far_field([1.2])[0], 0.8)
    assert list(objective.start) == [0.7] and objective([0.8])[1][0] == pytest.approx(exact, rel=2e-6)


def test_a_double_pole_has_a_gradient_only_if_it_does_not_split():
    ring = [
        {
            "shape": {"name": "ellipse", "a": "r + 0.2", "b": "r + 0.2 + squash"},
            "boundary": {"name": "penetrable", "index": 3},
        },
        {"shape": {"name": "circle", "radius": "r - 0.2"}, "boundary": {"name": "penetrable", "index": 1}},
    ]
    keys = {"obstacle": ring, "resonances": {"re": [0.4, 0.8], "im": [-0.15, 0]}, "tolerance": 1e-8}

    def pole(r):
        (found,) = littoral.resonances(keys, variables={"r": r, "squash": 0})
        assert found.multiplicity == 2
        return found.wavenumber

    def gradient(name):
        return littoral.Objective(keys, variables={"r": 1, "squash": 0}, parameters=name, resonance=0.7)()[1][0]

    keys["resonances"] = {"re": [0.7, 1.05], "im": [-0.3, 0]}
    assert gradient("r") == pytest.approx(by_differences(pole, 1), rel=1e-6)
    keys["obstacle"][1]["center"] = [0, 0]
    with pytest.raises(littoral.InputError, match="would split"):
        gradient("squash")


def test_a_gradient_is_only_in_obstacles():
    keys = {"wavenumber": 1, "variables": {"a": 1}, "obstacle": {"shape": "circle", "scale": "a"}, "far_field": [0]}
    with pytest.raises(littoral.InputError, match=r"also sets incident\[1\].angle"):
        littoral.Objective(incident={"type": "plane", "angle": "a"}, parameters="a", **keys)
    with pytest.raises(littoral.InputError, match="follows a"):
        littoral.Objective(incident=WAVE, parameters=["a", "obstacle.scale"], **keys)
    moved = littoral.Objective(incident=WAVE, parameters="obstacle.scale", **keys).problem([2])
    assert moved["obstacle"][0]["scale"] == 2
