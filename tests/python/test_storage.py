"""Solutions outlive their process."""
import copy
import json
import multiprocessing
import os
import pickle
import shutil
from pathlib import Path

import littoral
import numpy as np
import pytest
from conftest import GRID, KITE, ROOT, RUNNER, error, run, values

POINTS = [[3, 1], [2.01, 0]]
SHAPES = {
    "kite": "kite",
    "smooth": lambda t: np.exp(1j * t) * (1 + 0.2 * np.cos(3 * t)),
    "drop": lambda t: (2 * np.sin(t / 2), -np.sin(t), np.cos(t / 2), -np.cos(t), -np.sin(t / 2) / 2, np.sin(t)),
}


def through_file(solution):
    solution.save("saved")
    assert os.listdir() == ["saved"]
    return littoral.load("saved")


def solve_kite(wavenumber):
    return littoral.solve(KITE, wavenumber=wavenumber)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("store", [through_file, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_stored_solution_has_everything(shape, store):
    sweep = littoral.solve(
        wavenumber=[2, 3],
        tolerance=1e-7,
        incident={"type": "plane", "angle": [0, 1]},
        obstacle={"shape": SHAPES[shape]},
        output={"grid": {"x": [2.5, 3], "y": [0, 1], "size": [3, 2]}},
    )[1:]
    again = store(sweep)
    assert again.runs == sweep.runs and len(again) == 3
    assert error(again.field(POINTS), sweep.field(POINTS)) <= (1e-7 if shape == "drop" else 0)
    np.testing.assert_array_equal(again.grid.total, sweep.grid.total)
    np.testing.assert_array_equal(again.outlines[0], sweep.outlines[0])


def test_solutions_and_errors_cross_between_processes():
    solve_kite(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert error(pool.apply(solve_kite, [4]).far_field([0, 1]), solve_kite(4).far_field([0, 1])) < 1e-13
        with pytest.raises(littoral.InputError, match="positive"):
            pool.apply(solve_kite, [-1])
        with pytest.raises(littoral.ToleranceError, match="GMRES") as missed:
            pool.apply(littoral.solve, [KITE], {"method": {"solver": {"name": "gmres", "max_iterations": 2}}})
    assert missed.value.solution.runs[0]["iterations"] == 2 and np.isfinite(missed.value.solution.far_field(0))


def test_a_changed_shape_file_or_a_damaged_archive_is_refused(monkeypatch):
    shutil.copy(ROOT / "samples/shapes/leaf.csv", ".")
    shape = {"name": "file", "path": "leaf.csv"}
    solution = littoral.solve(wavenumber=1, tolerance=1e-4, incident={"type": "plane"}, obstacle={"shape": shape})
    solution.save("saved")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert littoral.load("../saved").far_field(1) == solution.far_field(1)
    Path("../leaf.csv").write_text("0,0\n1,0\n0,1\n")
    with pytest.raises(littoral.InputError, match="has changed"):
        littoral.load("../saved").far_field(1)
    Path("half").write_bytes(Path("../saved").read_bytes()[:900])
    with pytest.raises(littoral.InputError, match="damaged"):
        littoral.load("half")


def test_the_runners_results_load_and_their_problem_solves_again():
    run(RUNNER, "solve", ROOT / "tests/compatibility/v1/problems/every-key.toml", "--out", "out", "--set", GRID)
    loaded = littoral.load("out")
    np.testing.assert_array_equal(loaded[2].grid.scattered, np.load("out/grid_scattered-3.npy"))
    stored = loaded.runs[3]["far_field"]
    assert error(loaded[3].far_field(stored["angle"][:4]), values(stored)[:4]) < 1e-7
    old = ROOT / "tests/compatibility/v1/problems/kernel.json"
    assert littoral.load(old).runs == json.loads(old.read_text())["runs"]
    with pytest.raises(littoral.InputError, match="do not record"):
        littoral.load(old).far_field(0)


@pytest.mark.parametrize("stored", ["square-results", "saved", "printed.json"])
def test_a_project_that_was_moved_still_evaluates(stored):
    os.mkdir("project")
    Path("project/corners.csv").write_text("x,y\n0,0\n1,0\n1,1\n0,1\n")
    Path("project/square.toml").write_text(
        'wavenumber = 1\ntolerance = 1e-4\nincident.type = "plane"\n'
        'obstacle.shape = { name = "file", path = "corners.csv" }\n')
    run(RUNNER, "solve", "square.toml", cwd="project")
    Path("project/printed.json").write_text(run(RUNNER, "solve", "project/square.toml", "--json").stdout)
    solution = littoral.solve("project/square.toml")
    solution.save("project/saved")
    os.renames("project", "elsewhere/renamed")
    assert error(littoral.load(f"elsewhere/renamed/{stored}").field(POINTS), solution.field(POINTS)) < 1e-4
