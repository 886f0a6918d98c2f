"""Wave scattering in two dimensions, to a stated tolerance.

>>> solution = solve(wavenumber=4, incident={"type": "plane", "angle": 0.4}, obstacle={"shape": "kite"})
>>> solution.far_field([0.0, 3.14]).shape
(2,)
"""
import json
import logging
import os
import warnings
from typing import Any, Iterable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import InputError
from ._problem import Folder, Problem, make_request
from ._solution import Solution, ToleranceError

__all__ = ["InputError", "Solution", "System", "ToleranceError", "assemble", "plugins", "solve"]
__version__ = _core.version()


def solve(
    problem: Problem | None = None, /, *, threads: int = 0, plugin_dirs: Iterable[Folder] = (), **keys: Any
) -> Solution:
    """Solves a problem file, or a mapping with the same keys. Keyword arguments add to or replace its keys.

    A shape may be a function of an array t in [0, 2 pi] that returns (x, y), or, for a curve with a corner
    where its ends meet, (x, y, x', y', x'', y''). `threads` is 0 for all. Raises InputError for bad input, and
    ToleranceError, which holds the best solution, if the tolerance is missed.
    """
    runs, outlines, notes = _core.solve(make_request(problem, keys, plugin_dirs), threads)
    solution = Solution(runs, [outline.reshape(-1, 2) for outline in outlines], threads)
    for note in notes:
        logging.getLogger(__name__).warning(note)
    for message in dict.fromkeys(message for run in solution.runs for message in run["warnings"]):
        warnings.warn(message, stacklevel=2)
    for run in solution.runs:
        if run["shortfall"]:
            raise ToleranceError(run["shortfall"], solution)
    return solution


class System(NamedTuple):
    """The discretised equation, matrix @ density = right_hand_sides, with the node (x, y) of each unknown."""

    matrix: NDArray[np.complex128]
    right_hand_sides: NDArray[np.complex128]
    nodes: NDArray[np.float64]


def assemble(
    problem: Problem | None = None, /, *, threads: int = 0, plugin_dirs: Iterable[Folder] = (), **keys: Any
) -> System:
    """Assembles the operator of the problem's first wavenumber, for SciPy. The arguments are those of solve."""
    matrix, sides, nodes = _core.assemble(make_request(problem, keys, plugin_dirs), threads)
    return System(matrix, sides, nodes.reshape(-1, 2))


def plugins(plugin_dirs: Iterable[Folder] = ()) -> list[dict[str, Any]]:
    """Lists the plugins with their parameters, and warns of libraries that could not be loaded."""
    listing = json.loads(_core.plugins([os.fspath(folder) for folder in plugin_dirs]))
    for failure in listing["failures"]:
        warnings.warn(failure, stacklevel=2)
    return list(listing["plugins"])
