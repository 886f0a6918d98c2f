"""Turns Python values into a problem file's text, so that one reader checks both."""
import json
import numbers
import os
from typing import Any, Callable, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from . import _core

Folder = str | os.PathLike[str]
Problem = Folder | Mapping[str, Any]
Reals = NDArray[np.float64]
Curve = Callable[[Reals], Reals]


def _sample(function: Callable[[Reals], Any], t: Reals) -> Reals:
    values = function(t)
    if np.iscomplexobj(values) and np.ndim(values) == 1:
        values = (values.real, values.imag)
    return np.array([np.broadcast_to(row, t.shape) for row in values], dtype=float)


def _with_derivatives(function: Callable[[Reals], Any]) -> Curve:
    """A function that gives only positions is differentiated through its Fourier series."""
    for count in 2 ** np.arange(6, 15):
        rows = _sample(function, 2 * np.pi * (np.arange(count) + 0.37) / count)
        if len(rows) == 6:
            return lambda t: _sample(function, t)
        if len(rows) != 2 or not np.isfinite(rows).all():
            raise _core.InputError("shape: the function must return two or six arrays of finite numbers")
        modes = np.fft.fftfreq(count, 1 / count)
        series = np.fft.fft(rows[0] + 1j * rows[1]) * np.exp(-2j * np.pi * 0.37 * modes / count) / count
        kept = np.abs(series) > 1e-15 * np.abs(rows).max()
        check = np.array([0.5, 1, 2, 4, 6])
        found = np.exp(1j * np.outer(check, modes)) @ series
        if np.abs(modes[kept]).max(initial=0) < count / 4 and np.allclose(
            [found.real, found.imag], _sample(function, check), rtol=0, atol=1e-12 * np.abs(rows).max()
        ):
            break
    else:
        raise _core.InputError(
            "shape: the function is not a smooth closed curve; if it has a corner where its "
            "ends meet, return its first and second derivatives too"
        )

    def curve(t: Reals) -> Reals:
        waves = np.exp(1j * np.outer(t, modes[kept]))
        jets = [waves @ (series * (1j * modes) ** order)[kept] for order in range(3)]
        return np.array([part for jet in jets for part in (jet.real, jet.imag)])

    return curve


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _toml(value: Any, curves: dict[str, Curve]) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fspath(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, complex):
        return f'"{value.real!r}{value.imag:+.17g}i"'
    if isinstance(value, Mapping):
        pairs = (f"{_quoted(str(key))} = {_toml(item, curves)}" for key, item in value.items() if item is not None)
        return "{" + ", ".join(pairs) + "}"
    if callable(value):
        name = f"function-{len(curves) + 1}"
        curves[name] = _with_derivatives(value)
        return _quoted(name)
    if isinstance(value, Iterable):
        return "[" + ", ".join(_toml(item, curves) for item in value) + "]"
    raise _core.InputError(f"{value!r} cannot be part of a problem")


def make_request(problem: Problem | None, keys: Mapping[str, Any], plugin_dirs: Iterable[Folder]) -> _core.Request:
    folders = [os.fspath(folder) for folder in ([plugin_dirs] if isinstance(plugin_dirs, str) else plugin_dirs)]
    curves: dict[str, Curve] = {}
    if problem is not None and not isinstance(problem, Mapping):
        settings = [f"{key}={_toml(value, curves)}" for key, value in keys.items() if value is not None]
        return _core.Request(os.fspath(problem), True, settings, folders, curves)
    values: dict[str, Any] = {"output": {}, **(problem or {}), **keys}
    lines = [f"{_quoted(key)} = {_toml(value, curves)}" for key, value in values.items() if value is not None]
    return _core.Request("\n".join(lines), False, [], folders, curves)
