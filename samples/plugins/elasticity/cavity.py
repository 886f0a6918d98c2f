"""A pressure wave meets a cavity in a solid. The argument is the folder of the built plugin."""
import sys
from typing import Any

import littoral
import numpy as np
from numpy.typing import NDArray

SOLID = {"omega": 4.0, "lambda": 2.0, "mu": 1.0, "density": 1.0}


def scattered(shape: Any, targets: Any, plugins: str) -> NDArray[np.complex128]:
    """The displacement at each target, for an incident one of (exp(ikx), 0)."""
    omega, lame, mu, density = SOLID.values()
    shear, k = omega * np.sqrt(density / mu), omega * np.sqrt(density / (lame + 2 * mu))
    mesh = littoral.mesh(obstacle={"shape": shape}, wavenumber=shear, tolerance=1e-10, plugin_dirs=plugins)
    wave = np.exp(1j * k * mesh.points[:, :1])
    displacement, traction = wave * [1, 0], 1j * k * wave * mesh.normals * [lame + 2 * mu, lame]
    # Burton and Miller's equation for the total displacement on a wall that is free of traction.
    on = littoral.operators(mesh, "elasticity", **SOLID)
    coupling = 1j / (mu * shear)
    on_wall = (on.I / 2 - on.K - coupling * on.N).solve(displacement + coupling * traction)
    return np.asarray(littoral.operators(mesh, "elasticity", targets=targets, **SOLID).K @ on_wall)


if __name__ == "__main__":
    print(scattered("kite", [[3, 0], [0, 3], [-3, 0]], sys.argv[1]))
