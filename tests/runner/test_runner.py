import csv
import json
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import BUILD, GRID, KITE, ROOT, RUNNER, run, settings, values
LONG_SWEEP = "{type='plane',angle={from=0,to=1,count=1e5}},"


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
    assert {row["missed_tolerance"] for row in rows} == {"0"}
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
        (["check-plugin", BUILD / "test-plugins/samples/alpert.so", "--set", "order=7"], 2, ""),
        (["new-plugin", "kernel", 'a");'], 2, "name"),
        ([], 2, "subcommand"),
        (["slove", KITE], 2, 'did you mean "solve"'),
        ([KITE], 2, 'did you mean "littoral solve'),
        (["solve", KITE, "--thread=2"], 2, 'did you mean "--threads"'),
        (["solve", KITE, "--set", "output={" + '"=".' * 30000 + "a=1}"], 2, "output"),
        (["solve", KITE, "--set", "incident=[" + LONG_SWEEP * 99 + "]"], 2, "limit"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_exit_status_and_message(arguments, status, message):
    assert message in run(RUNNER, *arguments, status=status).stderr


def test_help_has_an_example_that_solves_and_the_man_page_has_every_option():
    text = run(RUNNER, "--help").stdout
    Path("kite.toml").write_text(text[text.index("  wavenumber ="):text.index("Exit status")])
    run(RUNNER, "solve", "kite.toml")
    page = (ROOT / "engine/cli/littoral.1").read_text().replace("\\-", "-")
    for command in ("solve", "converge", "plugins", "new-plugin", "check-plugin"):
        text = run(RUNNER, command, "--help").stdout
        assert f"Example: littoral {command}" in text
        assert all(word in page for word in [command, *re.findall(r"--[a-z-]+", text)])


def test_a_missed_tolerance_is_status_3_with_marked_results():
    done = run(RUNNER, "solve", KITE, "--set", "method.solver={name='gmres',max_iterations=2}", status=3)
    assert "GMRES did not converge" in done.stderr
    assert "GMRES" in json.loads(Path("kite-results/result.json").read_text())["runs"][0]["shortfall"]
    for table in ("spectrum", "far_field"):
        assert {row["missed_tolerance"] for row in csv.DictReader(open(f"kite-results/{table}.csv"))} == {"1"}


def test_an_absorbing_ground_passes_the_conformance_checks():
    library = json.loads(run(RUNNER, "plugins", "half-plane", "--json").stdout)["plugins"][0]["library"]
    checks = run(RUNNER, "check-plugin", library, *settings("ground=impedance", "admittance=0.2-0.3i")).stdout
    assert "meet the ground's condition" in checks and "checks pass" in checks


def test_plugins_come_from_the_stated_places_in_the_stated_order():
    samples, stripped = BUILD / "test-plugins/samples", BUILD / "test-plugins/stripped"
    shutil.copy(samples / "pebble.so", ".")
    run(RUNNER, "plugins", "pebble", status=2, env={**os.environ, "LITTORAL_PLUGIN_PATH": ":"})
    listing = run(
        RUNNER, "plugins", "pebble", "--plugin-dir", stripped, env={**os.environ, "LITTORAL_PLUGIN_PATH": str(samples)}
    )
    assert f"from {samples}/pebble.so, shadowed by {stripped}/pebble.so" in listing.stdout


@pytest.mark.parametrize(
    "sample",
    [
        ROOT / "samples/shapes/shapes.toml",
        *(pytest.param(path, marks=pytest.mark.release) for path in sorted(ROOT.glob("samples/gallery/*.toml"))),
    ],
    ids=lambda path: path.stem,
)
def test_each_sample_solves_and_draws(sample):
    smaller = settings("output.grid.size=[60,40]") if "grid" in sample.read_text() else []
    command = next((name for name in ("modes", "resonances") if f"\n{name} =" in sample.read_text()), "solve")
    run(RUNNER, command, sample, "--out", "out", *smaller)
    assert list(Path("out").glob("field*.png" if smaller else "*.svg"))


def test_show_draws_the_scene_or_the_place_of_a_refusal():
    run(RUNNER, "solve", KITE)
    run(RUNNER, "show", KITE)
    picture = Path("kite-results/scene.png")
    scene = picture.read_bytes()
    assert scene.startswith(b"\x89PNG") and Path("kite-results/result.json").exists()
    crossing = settings("obstacle=[{shape='kite'},{shape='circle',center=[1,0]}]")
    assert "littoral show" in run(RUNNER, "solve", KITE, *crossing, status=2).stderr
    assert str(picture) in run(RUNNER, "show", KITE, *crossing, status=2).stderr
    assert picture.read_bytes() != scene


def test_a_problem_file_may_be_typed_as_people_type():
    Path("shapes").mkdir()
    Path("shapes/a.csv").write_text("0,0\n2,0\n0,1\n")
    text = "{} = {}\nincident = [{{type = '{}', angle = '{}'}}]\nobstacle = [{{shape = {{name = '{}', path = '{}'}}}}]"

    def far_field(*words):
        Path("a.toml").write_text(text.format(*words))
        return values(json.loads(run(RUNNER, "solve", "a.toml", "--json").stdout)["runs"][0]["far_field"])

    plain = far_field("wavenumber", 2 * np.pi, "plane", np.pi / 6, "file", "shapes/a.csv")
    assert far_field("Wavenumber", "'2pi'", "Plane", "180/6 deg", "FILE", "shapes\\a.csv") == pytest.approx(plain)


@pytest.mark.parametrize(
    "line, advice",
    [("k = 2", '"wavenumber"'), ("wavenumber = 2*pi", 'as in "2*pi"'), ("wavenumber = \u201cpi\u201d", "curly quotes")],
)
def test_a_common_slip_is_told_what_to_type(line, advice):
    Path("a.toml").write_text(line, encoding="utf-8")
    assert advice in run(RUNNER, "solve", "a.toml", status=2).stderr
