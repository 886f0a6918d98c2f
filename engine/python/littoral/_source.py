"""What the runs of one solve share, and how their fields are found again after they have been stored."""
from dataclasses import dataclass, field, replace
from typing import Any, Iterable

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._curves import Curve
from ._problem import make_request


@dataclass
class Source:
    problem: dict[str, Any] | None  # as the results record it; those of release 0.1 do not
    file: str  # which its relative paths start from
    angles: int  # runs for each solve
    plugin_dirs: list[str] = field(default_factory=list)
    curves: dict[str, Curve] = field(default_factory=dict)
    threads: int = 0
    outlines: list[NDArray[np.float64]] | None = None
    places: list[str] = field(default_factory=list)  # where the file may be now, the likeliest first
    derived: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # the totals and signals
    # By the index of the solve:
    states: dict[int, bytes] = field(default_factory=dict)
    solutions: dict[int, list[_core.Solution]] = field(default_factory=dict)

    def request(self) -> _core.Request:
        if self.problem is None:
            raise _core.InputError("these results do not record their problem, so nothing more can be found from them")
        if self.places:
            self.file, self.places = next(filter(self._has_its_files, self.places), self.file), []
        return make_request(self.problem, {}, self.plugin_dirs, self.curves, self.file)

    def _has_its_files(self, file: str) -> bool:
        try:
            _core.outlines(make_request(self.problem, {}, self.plugin_dirs, self.curves, file))
        except _core.InputError:
            return False
        return True

    def solution(self, run: int) -> _core.Solution:
        index, angle = divmod(run, self.angles)
        if index not in self.solutions:
            self.solutions[index] = _core.restore(self.request(), index, self.states.get(index), self.threads)
        return self.solutions[index][angle]

    def stored(self, runs: Iterable[int]) -> "Source":
        """With plain data for those runs, and nothing of the others."""
        states = {}
        for index in {run // self.angles for run in runs}:
            if index in self.solutions or index in self.states:
                states[index] = self.solutions[index][0].state() if index in self.solutions else self.states[index]
        return replace(self, states=states, solutions={})
