"""Operators on the random scenes of the campaign, where curves are open, nested, joined or cut by a ground."""
import os

import littoral
import numpy as np
import pytest
from conftest import error
from scenes import Dice, draw_scene

pytestmark = pytest.mark.filterwarnings("error:the operator is singular", "ignore:obstacle", "ignore:method")
COUNT = int(os.environ.get("LITTORAL_SCENES", 8))


@pytest.mark.parametrize("number", range(COUNT))
def test_limits_products_and_solvers_agree(number):
    dice = Dice(24, number)
    while (scene := draw_scene(dice)).surroundings == "grating":
        pass
    k = np.min(np.real(scene.problem["wavenumber"]))
    method = {"kernel": scene.problem["method"].get("kernel", "helmholtz")}
    mesh = littoral.mesh(obstacle=scene.problem["obstacle"], polarization="H", wavenumber=max(k, 2), tolerance=1e-5,
                         method=method)
    name, parameters = dice.one_of([("helmholtz", {"wavenumber": k}), ("laplace", {}), ("stokes", {})])
    on = littoral.operators(mesh, name, **parameters)
    u = np.exp(1j * mesh.points @ [[0.6, -1], [0.8, 0.3]])[:, : 2 if name == "stokes" else 1]

    some = slice(3, None, len(mesh) // 7)
    step = 1e-7 * mesh.weights[some, None] * mesh.normals[some]
    front, back = (littoral.operators(mesh, name, targets=mesh.points[some] + side * step, **parameters)
                   for side in (1, -1))
    whole = on.I / 2 + on.K - 2j * on.S
    product = (whole @ u.ravel()).reshape(u.shape)
    assert error((front.K - 2j * front.S) @ u.ravel(), product[some].ravel()) < 1e-5
    assert error(front.K @ u.ravel() - back.K @ u.ravel(), u[some].ravel()) < 1e-5
    assert error(np.asarray(whole) @ u.ravel(), product.ravel()) < 1e-5

    regular = 2 * on.I + on.K - 1j * on.S
    first, second = (regular.solve(u.ravel(), solver=solver) for solver in ("lu", dice.one_of(["gmres", "direct"])))
    assert error(front.S @ first, front.S @ second) < 1e-5
    assert error(regular @ first, u.ravel()) < 1e-4

    # With functions on both sides and a term of rank one, by Sherman and Morrison's formula.
    f, g = 2 + np.sin(mesh.normals[:, :1]), 1.5j + mesh.normals[:, 1:]
    weights = (mesh.weights[:, None] * u.conj()).ravel()
    dressed = f * (regular + mesh.outer(u, u.conj())) * g
    third = dressed.solve((f * u).ravel(), solver=dice.one_of(["lu", "gmres", "direct"]))
    assert error(front.S * g @ third, front.S @ first / (1 + weights @ first)) < 1e-4
