"""Turns Python values into a problem file's text, so that one reader checks both."""
import json
import numbers
import operator
import os
from typing import Any, Callable, Iterable, Mapping

import numpy as np

from . import _core
from ._curves import Curve, make_curve

Folder = str | os.PathLike[str]
Folders = Folder | Iterable[Folder] | None
Problem = Folder | Mapping[str, Any]
POINT_KEYS = ("bloch", "center", "focus", "lattice", "position", "points", "vertices")
WALL_KEYS = ("value", "velocity", "admittance", "impedance")
Walls = dict[str, Callable[[complex, Any, Any], Any]]


def as_pairs(points: Any) -> Any:
    """Complex numbers stand for x + iy."""
    values = np.asarray(points)
    return np.stack([values.real, values.imag], axis=-1) if np.iscomplexobj(values) else points


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _is_complex(value: Any) -> bool:
    """Whether it is a complex number, or a flat list that has one."""
    if isinstance(value, np.ndarray):
        return value.ndim <= 1 and bool(np.iscomplexobj(value))
    return any(isinstance(item, complex | np.complexfloating) for item in _listed(value))


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _wall_row(function: Any) -> Callable[[complex, Any, Any], Any]:
    def row(k: complex, points: Any, normals: Any) -> Any:
        return np.array(np.broadcast_to(function(k if k.imag else k.real, *points.T, *normals.T), len(points)), complex)

    return row


def _with_named_walls(value: Any, walls: Walls, key: str = "") -> Any:
    """With a name in place of each function of a wall, which is added to `walls`."""
    if callable(value) and key.split(".")[-1].lower() in WALL_KEYS:
        name = f"function_{len(walls) + 1}"
        walls[name] = _wall_row(value)
        return name
    if isinstance(value, Mapping):
        return {k: _with_named_walls(item, walls, str(k)) for k, item in value.items()}
    if isinstance(value, list | tuple) and key.split(".")[-1] not in POINT_KEYS:
        return [_with_named_walls(item, walls) for item in value]
    return value


def _toml(value: Any, curves: dict[str, Curve], key: str = "") -> str:
    if key.split(".")[-1] in POINT_KEYS and _is_complex(value):
        value = as_pairs(value)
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
        return "{" + ", ".join(_pairs(value, curves)) + "}"
    if callable(value):
        name = f"function-{len(curves) + 1}"
        curves[name] = make_curve(value)
        return _quoted(name)
    if isinstance(value, Iterable):
        return "[" + ", ".join(_toml(item, curves) for item in value) + "]"
    raise _core.InputError(f"{value!r} cannot be part of a problem")


def _pairs(table: Mapping[str, Any], curves: dict[str, Curve]) -> list[str]:
    return [f"{_quoted(str(k))} = {_toml(item, curves, str(k))}" for k, item in table.items() if item is not None]


def problem_text(problem: Mapping[str, Any], curves: dict[str, Curve]) -> str:
    return "\n".join(_pairs({"output": {}, **problem}, curves))


def folder_list(folders: Folders) -> list[str]:
    given = [folders] if isinstance(folders, str | bytes | os.PathLike) else folders or []
    found = [os.fsdecode(folder) for folder in given]
    return [os.path.abspath(folder) for folder in found if folder]


def thread_count(threads: int | None) -> int:
    count = 0 if threads is None else operator.index(threads)
    if not 0 <= count <= 1024:
        raise _core.InputError("threads: must be from 1 to 1024, or None for all")
    return count


def _field_rows(function: Any) -> Callable[[complex, Any], Any] | None:
    if function is None:
        return None
    if not callable(function):
        raise _core.InputError("field: it must be a function of (k, x, y), and stored results do not keep it")

    def rows(k: complex, points: Any) -> Any:
        value, along_x, along_y = function(k if k.imag else k.real, *points.T)
        return np.array([np.broadcast_to(row, len(points)) for row in (value, along_x, along_y)], complex)

    return rows


def make_request(
    problem: Problem | None, keys: Mapping[str, Any], folders: list[str], curves: dict[str, Curve], file: str = ""
) -> _core.Request:
    """Any functions among the values are added to `curves`."""
    table = {**problem, **keys} if isinstance(problem, Mapping) else dict(keys)
    field = _field_rows(table.pop("field", None))
    if "functions" in table:
        raise _core.InputError("functions: stored results do not keep those of walls; solve the problem again")
    walls: Walls = {}
    table = _with_named_walls(table, walls)
    if problem is not None and not isinstance(problem, Mapping):
        settings = [f"{key}={_toml(value, curves, key)}" for key, value in table.items() if value is not None]
        return _core.Request(None, os.fspath(problem), settings, folders, curves, field, walls)
    text = problem_text({"incident": [], **table} if field else table, curves)
    return _core.Request(text, file, [], folders, curves, field, walls)
