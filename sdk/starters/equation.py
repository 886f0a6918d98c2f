"""Solves a Dirichlet problem in a square, whose solution is exp(x). Its argument is the folder of the built plugin."""
import sys

import littoral
import numpy as np

square = {"shape": {"name": "polygon", "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]]}}
mesh = littoral.mesh(obstacle=square, tolerance=1e-8, plugin_dirs=sys.argv[1])
on = littoral.operators(mesh, "@NAME@", length=1)
density = (on.K - on.I / 2).solve(np.exp(mesh.points[:, 0]))
inside = littoral.operators(mesh, "@NAME@", length=1, targets=[[0.3, 0.6]])
print("error:", abs(inside.K @ density - np.exp(0.3))[0])
