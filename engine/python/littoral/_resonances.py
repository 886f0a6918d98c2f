"""Scattering poles, and the eigenvalues of enclosures."""
import json
import logging
import warnings
from typing import Any, Callable, NamedTuple

from . import _core
from ._problem import Folders, Problem, folder_list, make_request, thread_count
from ._solution import Run, Solution, ToleranceError
from ._source import Source


class _Pole(NamedTuple):
    wavenumber: complex
    multiplicity: int
    error_estimate: float
    quality: float | None
    quality_error: float | None
    on_edge: bool
    modes: list[Solution]


class Resonance(_Pole):
    """A pole, with the relative errors of k and of Q. Q is None if Im k is zero or lost in rounding.

    `modes` has a Solution for each of the multiplicity, to evaluate or to plot. `record` is its entry in the results,
    with any wavelength, variables, Bloch vector, band and group velocity.
    """

    record: dict[str, Any]


class Resonances(list[Resonance]):
    """With the `gaps` between a crystal's bands, as in the results."""

    gaps: list[dict[str, Any]]


def resonances(
    problem: Problem | None = None,
    /,
    *,
    threads: int | None = None,
    plugin_dirs: Folders = None,
    progress: Callable[[str, float], object] | None = None,
    **keys: Any,
) -> Resonances:
    """Finds every pole in the box resonances={"re": [a, b], "im": [c, d]}, in order of real part for each step of
    any sweep.

    The arguments are those of solve. A ToleranceError holds the list as its `solution`.
    """
    count = thread_count(threads)
    text, modes, outlines, notes = _core.resonances(make_request(problem, keys, folder_list(plugin_dirs), {}), count,
                                                    progress)
    document = json.loads(text)
    lines = [outline.reshape(-1, 2) for outline in outlines]
    poles = Resonances()
    poles.gaps = document.get("gaps", [])
    for record, own in zip(document["resonances"], modes):
        source = Source(None, "", len(own), threads=count, outlines=lines, solutions={0: own})
        k = complex(record["wavenumber"]["re"], record["wavenumber"]["im"])
        solutions = [Solution(source, [Run(number, record, None)]) for number in range(len(own))]
        poles.append(Resonance(k, record["multiplicity"], record["error_estimate"], record["quality"],
                               record["quality_error"], record["on_edge"], solutions))
        poles[-1].record = record
        if record["on_edge"]:
            warnings.warn(f"the pole at {k:.10g} is on the edge of the box, to within its error", stacklevel=2)
    for note in dict.fromkeys(notes + document.get("notes", [])):
        logging.getLogger("littoral").warning(note)
    if document["shortfall"]:
        raise ToleranceError(document["shortfall"], poles)
    return poles
