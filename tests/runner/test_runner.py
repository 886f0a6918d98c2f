import csv
import json
import os
import pty
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import BUILD, KITE, ROOT, RUNNER, error, run, settings, values

GRID = "output.grid={x=[-3,3],y=[-2,2],size=[31,21]}"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_json_goes_to_standard_output_and_writes_nothing():
    done = run(RUNNER, "solve", KITE, "--json")
    assert len(json.loads(done.stdout)["runs"][0]["far_field"]["re"]) == 360
    assert done.stderr == "" and os.listdir() == []


def test_the_output_files_agree_with_each_other():
    run(RUNNER, "solve", KITE, *settings(GRID, "output.points=[[3,2],[0,0]]", "output.boundary=5"))
    folder = Path("kite-results")
    result = json.loads((folder / "result.json").read_text())["runs"][0]
    rows = list(csv.DictReader((folder / "far_field.csv").open()))
    assert [float(row["re"]) for row in rows] == result["far_field"]["re"]
    assert np.mean([float(row["bistatic_width_length"]) for row in rows]) == pytest.approx(
        result["cross_section"]["scattering"]
    )
    assert list(csv.DictReader((folder / "points.csv").open()))[1]["total_re"] == ""
    grid = np.load(folder / "grid_total.npy")
    assert grid.shape == (21, 31) and np.isnan(grid[10, 15]) and np.load(folder / "grid_x.npy")[-1] == 3
    assert grid[-1, -1] == pytest.approx(values(result["points"]["total"])[0], abs=1e-10)
    assert all(ElementTree.parse(plot).getroot().tag.endswith("svg") for plot in folder.glob("*.svg"))


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["solve", "absent.toml"], 2, "absent.toml: cannot be opened"),
        (["solve", KITE, "--set", "obstacle.shape=kyte"], 2, 'did you mean "kite"'),
        (["solve", KITE, "--threads", "0"], 2, "--threads"),
        (["solve", KITE, "--plugin-dir", "absent"], 2, "no such folder"),
        (["solve", KITE, "--out", KITE / "below"], 1, "cannot be written"),
        (["solve", KITE, "--set", "obstacle.nodes=20"], 0, "points per wavelength"),
        (["plugins", "absent"], 2, "available"),
        (["check-plugin", KITE], 2, "not a shared library"),
        (["check-plugin", BUILD / "test-plugins/faulty/faulty.so"], 2, ""),
        (["new-plugin", "kernel", 'a");'], 2, "name"),
        ([], 2, "subcommand"),
    ],
)
def test_exit_status_and_message(arguments, status, message):
    assert message in run(RUNNER, *arguments, status=status).stderr


def test_a_missed_tolerance_is_status_3_with_marked_results():
    done = run(RUNNER, "solve", KITE, "--set", "method.solver={name='gmres',max_iterations=2}", status=3)
    assert "GMRES did not converge" in done.stderr
    assert "GMRES" in json.loads(Path("kite-results/result.json").read_text())["runs"][0]["shortfall"]


def test_plugins_come_from_the_stated_places_in_the_stated_order():
    samples, stripped = BUILD / "test-plugins/samples", BUILD / "test-plugins/stripped"
    shutil.copy(samples / "pebble.so", ".")
    run(RUNNER, "plugins", "pebble", status=2, env={**os.environ, "LITTORAL_PLUGIN_PATH": ":"})
    listing = run(
        RUNNER, "plugins", "pebble", "--plugin-dir", stripped, env={**os.environ, "LITTORAL_PLUGIN_PATH": str(samples)}
    )
    assert f"from {samples}/pebble.so, shadowed by {stripped}/pebble.so" in listing.stdout


def test_a_full_disk_leaves_earlier_results_intact():
    run(RUNNER, "solve", KITE, "--out", "out")
    before = contents("out")
    for limit in (1000, 28000):
        done = run(
            RUNNER,
            "solve",
            KITE,
            "--out",
            "out",
            "--set",
            "wavenumber=5",
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        )
        assert "cannot be written" in done.stderr
        assert contents("out") == before


def test_a_terminal_shows_progress_and_ctrl_c_leaves_earlier_results_intact():
    run(RUNNER, "solve", KITE, "--out", "out")
    before = contents("out")
    terminal, other_end = pty.openpty()
    with subprocess.Popen(
        [RUNNER, "solve", KITE, "--out", "out", "--set", "wavenumber=20000"], stderr=other_end
    ) as job:
        os.close(other_end)
        shown = b""
        while b"%" not in shown:
            shown += os.read(terminal, 1000)
        job.send_signal(signal.SIGINT)
        assert job.wait(30) == 130
    assert contents("out") == before


def test_a_killed_sweep_resumes():
    command = [RUNNER, "solve", ROOT / "samples/sweep.toml", "--set", "wavenumber.count=60", "--json"]
    with subprocess.Popen([*command, "--out", "out"], stdout=subprocess.DEVNULL) as job:
        wait_for(lambda: list(Path("out").glob(".unfinished-*/3.json")))
        job.kill()
    assert not Path("out/result.json").exists()
    resumed = run(*command, "--out", "out")
    assert "resumed" in resumed.stderr and not list(Path("out").glob(".*"))
    for got, want in zip(json.loads(resumed.stdout)["runs"], json.loads(run(*command).stdout)["runs"], strict=True):
        assert error(values(got["far_field"]), values(want["far_field"])) < 1e-13


@pytest.mark.parametrize(
    "sample",
    sorted([*ROOT.glob("samples/gallery/*.toml"), ROOT / "samples/shapes/shapes.toml"]),
    ids=lambda path: path.stem,
)
def test_each_sample_solves_and_draws(sample):
    smaller = settings("output.grid.size=[60,40]") if "grid" in sample.read_text() else []
    run(RUNNER, "solve", sample, "--out", "out", *smaller)
    assert list(Path("out").glob("field.png" if smaller else "monostatic.svg"))
