"""Whatever is asked of a scene in a background is what its scaled twin in vacuum gives."""
import littoral
import numpy as np
import pytest
from conftest import error, values

HOST = 1.7
NEAR, FAR = [[0.52, 0.7], [0.1, 0.8]], [[3, 1], [-2, 4]]


def scene(host, boundary=None, **keys):
    """In the background, its index varies, but has that value at the wavelength."""
    glass = {"name": "penetrable", "index": 1.5 * host}
    body = {"shape": {"name": "ellipse", "a": 0.5, "b": 0.3}, "center": (0, 0.7), "boundary": boundary or glass}
    return {
        "wavelength": 2 * host,
        "polarization": "H",
        "tolerance": 1e-8,
        "incident": {"type": "plane", "angle": -1},
        "obstacle": body,
        **({"index": f"{host} + 0.1 * (wavelength - {2 * host})"} if host != 1 else {}),
        **keys,
    }


def restored(host):
    littoral.solve(scene(host)).save("saved")
    return littoral.load("saved").field(NEAR)


def operator(host):
    mesh = littoral.mesh(scene(host, "conductor"))
    return littoral.operators(mesh, "helmholtz", targets=FAR).S @ mesh.points[:, 0]


def system(host):
    return np.asarray(littoral.assemble(scene(host, "conductor")).solve())


def slope(host):
    objective = littoral.Objective(
        **scene(host),
        parameters=["obstacle.shape.b"],
        far_field=[1],
        loss=lambda got, run: (abs(got[0]) ** 2, 2 * got),
    )
    return objective(objective.start)[1]


def guided(host):
    found = littoral.modes(scene(host, incident=None, polarization=None, wavelength=host, **constant(host)))
    return np.array([[mode.effective_index / host, mode.group_index / host] for mode in found])


def pole(host):
    keys = scene(host, wavelength=None, incident=None, **constant(host))
    mode = littoral.resonances(keys, resonances={"wavelength": [0.6 * host, host], "quality": 2})[0].modes[0]
    return mode.field(NEAR + FAR) / mode.field(NEAR)[0]


def constant(host):
    return {"index": host}


def written(key, host, **keys):
    def numbers(item):
        if isinstance(item, (dict, list)):
            return [number for part in (item.values() if isinstance(item, dict) else item) for number in numbers(part)]
        return [] if item is None else [item]

    return np.array(numbers(littoral.solve(scene(host, **keys)).runs[0][key]))


def on_glass(host):
    return {"kernel": {"name": "substrate", "index": 1.4 * host}}


QUESTIONS = {
    "far field": lambda host: littoral.solve(scene(host)).far_field([0, 2]),
    "near field": lambda host: littoral.solve(scene(host)).field(NEAR + FAR),
    "gradient": lambda host: littoral.solve(scene(host)).gradient(NEAR),
    "wall": lambda host: littoral.solve(scene(host, {"name": "impedance", "admittance": 0.3})).field(NEAR[:1]),
    "grating": lambda host: littoral.solve(scene(host, period=1.3)).field(NEAR),
    "substrate": lambda host: littoral.solve(scene(host, method=on_glass(host))).field(NEAR),
    "tilt": lambda host: littoral.solve(scene(host, incident={"type": "plane", "tilt": 0.4})).field(NEAR),
    "cross sections": lambda host: written("cross_section", host, length_unit="m", output={"span": 30}),
    "power": lambda host: written(
        "power", host, incident={"type": "point", "position": [1, 0]}, output={"power": True}
    ),
    "sweep": lambda host: values(
        littoral.solve(
            scene(host, wavelength=np.linspace(2, 2.1, 12) * host, output={"points": FAR}, **constant(host))
        ).runs[5]["points"]["total"]
    ),
    "t matrix": lambda host: littoral.t_matrix(scene(host, incident=None)).matrix,
    **{question.__name__: question for question in (restored, operator, system, slope, guided, pole)},
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_it_is_its_twin_in_vacuum(question):
    assert error(QUESTIONS[question](HOST), QUESTIONS[question](1)) < 1e-6
