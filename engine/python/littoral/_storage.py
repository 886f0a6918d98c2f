"""Solutions in files: a NumPy archive that holds no pickle, or a folder of the runner's."""
import json
import os
import re
import secrets
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from ._core import InputError, version
from ._curves import Curve
from ._problem import Folder, Folders, folder_list, thread_count
from ._solution import Run, Solution
from ._source import Source


def source_of(document: dict[str, Any]) -> Source:
    """From whole results, in the runner's format."""
    problem = document.get("problem")
    angles = max([1, *(len(wave.get("angle", [0])) for wave in problem["incident"])]) if problem else 1
    angles = max([angles, *(run.get("source", 1) for run in document["runs"])])
    return Source(problem, document.get("problem_file") or os.path.abspath("problem"), angles,
                  derived=_derived(document))


def _derived(document: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    return {key: document[key] for key in ("totals", "signals") if key in document}


def _places(document: dict[str, Any], stored: Path) -> list[str]:
    """Where the problem's file may be, if the results have moved since they were stored."""
    was, folder = document.get("problem_file"), stored.resolve().parent
    if not was:
        return []
    if way := document.get("problem_file_from_here"):
        places = [os.path.normpath(folder / way), was]
    else:  # release 0.2 and --json leave it out
        places = [was, *(str(near) for above in (folder, folder.parent) if (near := above / Path(was).name).is_file())]
    return places if len(set(places)) > 1 else []


def save(path: Folder, source: Source, runs: Sequence[Run], stacked: bool) -> None:
    if source.places:
        source.request()  # finds the file
    real_file = Path(source.file).parent.resolve() / Path(source.file).name
    header = {
        "format": 1,
        "version": version(),
        "problem_file": source.file,
        "problem_file_from_here": os.path.relpath(real_file, Path(path).parent.resolve()),
        "problem": source.problem,
        "runs": [run.record for run in runs],
        "numbers": [run.number for run in runs],
        "angles": source.angles,
        "stacked": stacked,
        **source.derived,
    }
    arrays: dict[str, Any] = {"results": np.frombuffer(json.dumps(header).encode(), np.uint8)}
    arrays |= {f"grids-{run.number}": run.grids for run in runs if run.grids is not None}
    arrays |= {f"state-{index}": np.frombuffer(state, np.uint8) for index, state in source.states.items()}
    arrays |= {f"curve-{name}": curve.series for name, curve in source.curves.items()}
    arrays |= {f"outline-{number}": line for number, line in enumerate(source.outlines or [])}
    partial = Path(path).with_name(f".writing-{secrets.token_hex(8)}")
    try:
        with partial.open("xb") as file:
            np.savez(file, **arrays)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(Path(path))
    finally:
        partial.unlink(missing_ok=True)


def _read_document(text: bytes) -> Any:
    document = json.loads(text)
    if document["format"] != 1:
        raise ValueError("this version of Littoral reads format 1")
    return document


def _read_archive(path: Path) -> tuple[Source, list[Run], bool]:
    with np.load(path, allow_pickle=False) as archive:
        header = _read_document(archive["results"].tobytes())

        def group(prefix: str) -> dict[str, Any]:
            return {name.removeprefix(prefix): archive[name] for name in archive.files if name.startswith(prefix)}

        source = Source(header["problem"], header["problem_file"], header["angles"], places=_places(header, path))
        source.derived = _derived(header)
        source.curves = {name: Curve(series) for name, series in group("curve-").items()}
        source.states = {int(index): state.tobytes() for index, state in group("state-").items()}
        source.outlines = list(group("outline-").values()) or None
        grids = group("grids-")
    runs = [Run(n, record, grids.get(str(n))) for n, record in zip(header["numbers"], header["runs"], strict=True)]
    return source, runs, header["stacked"]


def _read_results(path: Path) -> tuple[Source, list[Run], bool]:
    document = _read_document(path.read_bytes())
    listed = [path.with_name(name) for name in document.get("files", [])]
    grids: dict[int, list[Any]] = {}
    for file in listed:
        if match := re.fullmatch(r"grid_(?:total|scattered)\w*(?:-(\d+))?\.npy", file.name):
            grids.setdefault(int(match[1] or 1) - 1, []).append(np.load(file).ravel())
    runs = [Run(n, run, np.concatenate(grids[n]) if n in grids else None) for n, run in enumerate(document["runs"])]
    return replace(source_of(document), places=_places(document, path)), runs, False


def load(path: Folder, *, threads: int | None = None, plugin_dirs: Folders = None) -> Solution:
    """Reads what Solution.save wrote, or the runner's output folder or result.json.

    Further fields need the problem's files and plugins. They come from the saved density if this build of Littoral
    saved it, and otherwise from solving that wavenumber again. The files may have moved, together with the results.
    """
    file = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    with file.open("rb") as start:
        read = _read_archive if start.read(2) == b"PK" else _read_results
    try:
        source, runs, stacked = read(file)
    except (ValueError, LookupError, TypeError, EOFError, RecursionError, zipfile.BadZipFile) as error:
        raise InputError(f"{file}: it is damaged, or holds no results of Littoral: {error}") from error
    source.threads, source.plugin_dirs = thread_count(threads), folder_list(plugin_dirs)
    return Solution(source, runs, stacked)
