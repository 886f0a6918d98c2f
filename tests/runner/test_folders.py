"""An output folder holds one whole run, whatever happens."""
import itertools
import json
import os
import resource
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, GRID, KITE, ROOT, RUNNER, contents, error, failing_at, run, settings, values, wait_for

SMALL = [RUNNER, "solve", KITE, "--threads", "1", *settings("tolerance=1e-3", "output.far_field=4")]
EVERYTHING = settings(GRID, "output.points=[[3,2]]", "output.boundary=2")
SWEEP = [*SMALL, "--out", "out", *settings(GRID, "wavenumber={from=1,to=2,count=6}")]


def readable(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file() and path.name[0] != "."}


def check_whole(folder, others=()):
    files = readable(folder)
    result = json.loads(files["result.json"])
    assert files.keys() == {*result["files"], *others}
    wavenumbers = {one["wavenumber"]["re"] for one in result["runs"]}
    for name in files.keys() - others:
        if name.endswith(".csv"):
            assert {float(row.split(b",")[0]) for row in files[name].splitlines()[1:]} == wavenumbers
    return result


def stop_sweep(command=SWEEP):
    run(*command, status=-9, env=failing_at("RENAME", 1))
    return next(Path("out").glob(".unfinished-*"))


def test_a_rerun_removes_the_last_runs_files_and_no_others():
    run(*SMALL, "--out", "out", *EVERYTHING)
    own = {"notes.txt", "field-2.png", "field (copy).png"}
    for name in own:
        Path("out", name).write_text("mine")
    run(*SMALL, "--out", "out", "--set", "wavenumber=2")
    result = check_whole("out", own)
    assert len(os.listdir("out")) == len(result["files"]) + len(own) and "field.png" not in result["files"]
    assert result["version"] in run(RUNNER, "--version").stdout and result["problem_file"] == str(KITE)
    assert result["problem"]["wavenumber"] == [2] and result["problem"]["obstacle"][0]["shape"] == "kite"


def test_a_users_file_with_a_results_name_stays():
    Path("points.csv").write_text("x,y\n3,2\n")
    for _ in range(2):
        run(*SMALL, "--out", ".")
    assert "is no earlier result" in run(*SMALL, "--out", ".", *EVERYTHING, status=1).stderr
    assert Path("points.csv").read_text() == "x,y\n3,2\n"


def test_a_folder_from_release_0_1_is_known_by_its_names():
    run(*SWEEP)
    shutil.copy(ROOT / "tests/compatibility/v1/problems/kernel.json", "out/result.json")
    Path("out/points.csv").write_text("x,y\n")
    run(*SMALL, "--out", "out")
    check_whole("out", {"points.csv"})


@pytest.mark.parametrize("listing", ["missing", "saved from --json"])
def test_without_a_list_nothing_is_taken_for_a_result(listing):
    printed = run(*SMALL, "--out", "out", "--json").stdout
    Path("out/field.png").write_text("mine")
    Path("out/result.json").unlink() if listing == "missing" else Path("out/result.json").write_text(printed)
    before = contents("out")
    assert "is no earlier result" in run(*SMALL, "--out", "out", status=1).stderr
    assert contents("out") == before


def test_a_folder_from_release_0_1_keeps_a_picture_that_has_no_grid():
    run(*SMALL, "--out", "out")
    shutil.copy(ROOT / "tests/compatibility/v1/problems/kernel.json", "out/result.json")
    for name in ("field.png", "spectrum.svg"):
        Path("out", name).write_text("mine")
    run(*SMALL, "--out", "out")
    check_whole("out", {"field.png", "spectrum.svg"})


def test_a_result_that_the_user_changed_is_the_users():
    run(*SMALL, "--out", "out", "--set", GRID)
    Path("out/field.png").write_text("annotated")
    assert "has been changed" in run(*SMALL, "--out", "out", "--set", GRID, status=1).stderr
    run(*SMALL, "--out", "out")
    check_whole("out", {"field.png"})
    assert Path("out/field.png").read_text() == "annotated"


def test_a_listed_name_without_its_checksum_proves_nothing():
    run(*SMALL, "--out", "out")
    Path("out/notes.txt").write_text("mine")
    result = Path("out/result.json")
    result.write_text(result.read_text().replace('"files": [', '"files": ["notes.txt",', 1))
    run(*SMALL, "--out", "out")
    check_whole("out", {"notes.txt"})


@pytest.mark.parametrize("command, name", [("show", "scene.png"), ("converge", "convergence.csv"),
                                           ("converge", "convergence.svg")])
def test_other_commands_replace_only_their_own_files(command, name):
    for scale in (1, 2):
        run(RUNNER, command, KITE, "--out", "out", *settings("wavenumber=1", f"obstacle.scale={scale}"))
    changed = Path("out", name).read_bytes().replace(b"1", b"2", 3)
    Path("out", name).write_bytes(changed)
    assert name in run(RUNNER, command, KITE, "--out", "out", "--set", "wavenumber=1", status=1).stderr
    assert Path("out", name).read_bytes() == changed


def test_a_folder_that_cannot_be_locked_is_refused():
    run(*SMALL, "--out", "out")
    before = readable("out")
    assert "cannot be locked" in run(*SMALL, "--out", "out", status=1, env=failing_at("FLOCK", 0)).stderr
    assert readable("out") == before


def test_a_kill_without_links_leaves_a_folder_that_the_next_run_takes():
    run(*SMALL, "--out", "first", "--set", "output.points=[[3,2]]")
    for number in itertools.count(1):
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("first", "out")
        command = [*SMALL, "--out", "out", "--set", "wavenumber=2"]
        done = subprocess.run(command, env=failing_at("RENAME", number) | {"SYMLINK": "0"}, capture_output=True)
        if done.returncode == 0:
            break
        if Path("out/result.json").exists():
            check_whole("out")
        run(*command)
        assert sorted(os.listdir("out")) == sorted(check_whole("out")["files"])
    assert number > 8


def test_a_kill_at_any_rename_leaves_one_whole_run():
    run(*SMALL, "--out", "first", "--set", "output.points=[[3,2]]")
    seen = set()
    for number in itertools.count(1):
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("first", "out")
        command = [*SMALL, "--out", "out", *settings("wavenumber=2", "output.boundary=2")]
        done = subprocess.run(command, env=failing_at("RENAME", number), capture_output=True)
        seen.add(check_whole("out")["runs"][0]["wavenumber"]["re"])
        if done.returncode == 0:
            break
        run(*command)
        assert sorted(os.listdir("out")) == sorted(check_whole("out")["files"])
        assert not any(path.is_symlink() for path in Path("out").iterdir())
    assert seen == {2, 4} and number > 10


def test_a_file_system_without_links_serves_too():
    run(*SMALL, "--out", "out", *EVERYTHING, env=failing_at("SYMLINK", 0))
    run(*SMALL, "--out", "out", "--set", "wavenumber=2", env=failing_at("SYMLINK", 0))
    assert sorted(os.listdir("out")) == sorted(check_whole("out")["files"])


def test_runs_into_one_folder_at_once_all_succeed():
    commands = [SWEEP, SWEEP, [*SMALL, "--out", "out", *EVERYTHING], SWEEP]
    jobs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    assert [job.wait() for job in jobs] == [0] * 4
    result = check_whole("out")
    assert sum(name.endswith(".png") for name in result["files"]) == len(result["runs"])


def test_a_damaged_checkpoint_is_solved_again():
    pending = stop_sweep()
    whole = np.load(pending / "grid_total-2.npy")
    os.truncate(pending / "grid_total-2.npy", 500)
    (pending / "field-3.png").unlink()
    (pending / "4.json").write_text((pending / "4.json").read_text().replace("1", "2"))
    assert "resumed 3 of 6" in run(*SWEEP).stderr
    check_whole("out")
    np.testing.assert_array_equal(np.load("out/grid_total-2.npy"), whole)


def test_resuming_sees_a_change_in_any_plugins_data_file():
    Path("data.txt").write_text("1")
    kernel = f"method.kernel={{name='reads',path='{Path.cwd()}/data.txt'}}"
    command = [*SMALL, "--out", "out", "--plugin-dir", BUILD / "test-plugins/reading"]
    command += settings("wavenumber=[1,2]", kernel)
    stop_sweep(command)
    Path("data.txt").write_text("2")
    assert "resumed" not in run(*command).stderr
    Path("data.txt").write_text("1")
    assert "resumed 2 of 2" in run(*command).stderr


def test_pictures_need_no_font_file():
    assert b"DejaVu Sans" in (BUILD / "lib/liblittoral.so").read_bytes()
    assert b"DejaVuSans.ttf" not in (BUILD / "lib/liblittoral.so").read_bytes()


@pytest.mark.parametrize("count, status, message", [(100000, 1, "the disk has"), (2, 2, "results need about")])
def test_outputs_that_cannot_fit_are_refused_at_once(count, status, message):
    huge = settings("output.grid={x=[-3,3],y=[-2,2],size=[5000,5000]}", f"wavenumber={{from=1,to=2,count={count}}}")
    limit = (lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))) if status == 2 else None
    done = subprocess.run([*SMALL, *huge], capture_output=True, text=True, preexec_fn=limit, timeout=60)
    assert done.returncode != 0 and (message in done.stderr or "results need about" in done.stderr)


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


def test_a_killed_sweep_resumes():
    command = [RUNNER, "solve", ROOT / "samples/sweep.toml", "--set", "wavenumber.count=60", "--json"]
    with subprocess.Popen([*command, "--out", "out"], stdout=subprocess.DEVNULL) as job:
        wait_for(lambda: list(Path("out").glob(".unfinished-*/3.sums")))
        job.kill()
    assert not Path("out/result.json").exists()
    resumed = run(*command, "--out", "out")
    assert "resumed" in resumed.stderr and not list(Path("out").glob(".*"))
    for got, want in zip(json.loads(resumed.stdout)["runs"], json.loads(run(*command).stdout)["runs"], strict=True):
        assert error(values(got["far_field"]), values(want["far_field"])) < 1e-13
