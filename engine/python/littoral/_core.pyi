from typing import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_Reals = NDArray[np.float64]
_Complexes = NDArray[np.complex128]


class InputError(ValueError):
    ...


class Request:
    def __init__(self, source: str, is_path: bool, settings: Sequence[str], plugin_folders: Sequence[str],
                 curves: Mapping[str, Callable[[_Reals], _Reals]]) -> None:
        ...


class Run:
    def json(self) -> str:
        ...

    def far_field(self, angles: _Reals, threads: int) -> _Complexes:
        ...

    def field(self, coordinates: _Reals, total: bool, gradient: bool, threads: int) -> _Complexes:
        ...


def solve(request: Request, threads: int) -> tuple[list[Run], list[_Reals], list[str]]:
    ...


def assemble(request: Request, threads: int) -> tuple[_Complexes, _Complexes, _Reals]:
    ...


def plugins(plugin_folders: Sequence[str]) -> str:
    ...


def version() -> str:
    ...
