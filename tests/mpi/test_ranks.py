import fcntl
import json
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, KITE, MPIRUN, ROOT, RUNNER, error, failing_at, run, settings, values, wait_for

NO_SHARED_MEMORY = "--mca btl self,tcp --mca btl_tcp_if_include lo --mca osc ^ucx,pt2pt,sm".split()


def check_like_one_process(ranks, *arguments, within, launch=()):
    parallel = json.loads(run(*MPIRUN, *launch, "-n", ranks, RUNNER, "solve", "--json", *arguments).stdout)["runs"]
    serial = json.loads(run(RUNNER, "solve", "--json", *arguments).stdout)["runs"]
    for got, want in zip(parallel, serial, strict=True):
        assert (got["wavenumber"], got["angle"]) == (want["wavenumber"], want["angle"])
        assert error(values(got["far_field"]), values(want["far_field"])) <= within
    return parallel


@pytest.mark.parametrize("ranks, launch", [(2, []), (4, NO_SHARED_MEMORY)])
def test_a_sweep_is_shared(ranks, launch):
    check_like_one_process(
        ranks,
        ROOT / "samples/sweep.toml",
        "--threads",
        1,
        *settings("wavenumber.count=9", "incident.angle=[0,1]"),
        within=0,
        launch=launch,
    )


@pytest.mark.parametrize("ranks", [2, 4])
@pytest.mark.parametrize(
    "choices",
    [
        ["obstacle.nodes=301", "obstacle.boundary=neumann", "incident.angle=[0,1,2]"],
        ["obstacle.nodes=40", "method.quadrature=alpert"],
        ["obstacle.shape=drop", "obstacle.boundary={name='penetrable',index=1.5}", "tolerance=1e-7"],
        ["obstacle={shape='drop',boundary='neumann',nodes=400}", "method.grading={name='kress',p=16}"],
    ],
    ids=["mk", "third-party", "tolerance", "graded"],
)
def test_a_dense_system_is_distributed(ranks, choices):
    runs = check_like_one_process(
        ranks,
        KITE,
        "--plugin-dir",
        BUILD / "test-plugins/samples",
        *settings("method.solver=lu", *choices),
        within=1e-11,
        launch=NO_SHARED_MEMORY if ranks == 4 else [],
    )
    assert runs[0]["method"]["solver"] == "scalapack"


def test_a_gratings_bordered_system_is_distributed():
    choices = settings("method.solver=lu", "period=4", "incident.angle=[-1,-2]", "output={}", "tolerance=1e-6")
    parallel = json.loads(run(*MPIRUN, "-n", 2, RUNNER, "solve", "--json", KITE, *choices).stdout)["runs"]
    serial = json.loads(run(RUNNER, "solve", "--json", KITE, *choices).stdout)["runs"]
    for got, want in zip(parallel, serial, strict=True):
        assert got["method"]["solver"] == "scalapack"
        assert error(*(values(one["diffraction"]["reflected"]["amplitude"]) for one in (got, want))) < 1e-11


def test_ranks_resume_what_one_process_left():
    arguments = [RUNNER, "solve", KITE, "--out", "out", "--set", "wavenumber=[1,2,3,4]"]
    run(*arguments, status=-9, env=failing_at("RENAME", 1))
    next(Path("out").glob(".unfinished-*/2.json")).unlink()
    assert "resumed" in run(*MPIRUN, "-n", 2, *arguments).stderr
    assert [one["wavenumber"]["re"] for one in json.loads(Path("out/result.json").read_text())["runs"]] == [1, 2, 3, 4]
    assert not list(Path("out").glob(".*"))


def test_ranks_share_and_resume_a_sweep_of_a_variable():
    choices = settings("wavenumber=[1,2]", "variables.size=[0.5,1,1.5]", "obstacle.scale=size")
    arguments = [RUNNER, "solve", KITE, "--out", "out", *choices]
    run(*arguments, status=-9, env=failing_at("RENAME", 1))
    for index in (1, 4):
        next(Path("out").glob(f".unfinished-*/{index}.json")).unlink()
    assert "resumed" in run(*MPIRUN, "-n", 2, *arguments).stderr
    resumed = json.loads(Path("out/result.json").read_text())["runs"]
    for got, want in zip(resumed, check_like_one_process(2, KITE, *choices, within=1e-10), strict=True):
        assert got["variables"] == want["variables"]
        assert error(values(got["far_field"]), values(want["far_field"])) < 1e-10


def test_ranks_share_and_resume_a_band_diagram():
    Path("rods.toml").write_text(
        """lattice = [[1, 0], [0, 1]]
        bloch = { path = ["G", "X", "M", "G"], count = 7 }
        tolerance = 1e-7
        resonances = { re = [0, 4] }
        obstacle = { shape = { name = "circle", radius = 0.2 }, boundary = { name = "penetrable", index = 3 } }"""
    )
    arguments = [RUNNER, "resonances", "rods.toml", "--json", "--threads", 1, "--out"]
    serial = json.loads(run(*arguments, "serial").stdout)
    run(*arguments, "out", status=-9, env=failing_at("RENAME", 1))
    for place in (0, 1, 3):
        next(Path("out").glob(f".unfinished-*/{place}.cbor")).write_text("damaged")
    resumed = run(*MPIRUN, "-n", 2, *arguments, "out")
    assert "resumed" in resumed.stderr and not list(Path("out").glob(".*"))
    assert serial["gaps"] and json.loads(resumed.stdout) == serial
    assert Path("out/resonances.json").read_text() == Path("serial/resonances.json").read_text()
    assert json.loads(run(*MPIRUN, "-n", 3, *arguments[:-1]).stdout) == serial


def test_a_ducts_bordered_system_is_distributed():
    duct = "obstacle={shape='rectangle',enclosure=true,boundary=['rigid','port','rigid',{name='port',mode=1}]}"
    choices = settings("method.solver=lu", duct, "wavenumber=5", "incident=[]", "output={}", "tolerance=1e-6")
    (found,) = json.loads(run(*MPIRUN, "-n", 2, RUNNER, "solve", "--json", KITE, *choices).stdout)["runs"]
    assert found["method"]["solver"] == "scalapack" and abs(found["ports"]["transmission_loss"]) < 1e-5


def test_bad_input_ends_the_job_with_its_message():
    assert (
        "unknown geometry"
        in run(*MPIRUN, "-n", 4, RUNNER, "solve", KITE, "--set", "obstacle.shape=no", status=2).stderr
    )


@pytest.mark.parametrize("solver", ["lu", "auto"])
def test_an_error_on_one_rank_ends_the_job(solver):
    good = [RUNNER, "solve", KITE, *settings(f"method.solver={solver}", "method.kernel=helmholtz")]
    stderr = run(*MPIRUN, "-n", 1, *good, ":", "-n", 1, *good, "--set", "method.kernel=absent", status=2).stderr
    assert "littoral: rank 1:" in stderr or "different problems" in stderr


@pytest.mark.parametrize("solver", ["lu", "auto"])
def test_ranks_with_different_problems_are_never_merged(solver):
    one, other = ([RUNNER, "solve", KITE, *settings(f"method.solver={solver}", f"incident.angle={a}")] for a in (0, 1))
    assert "different problems" in run(*MPIRUN, "-n", 1, *one, ":", "-n", 1, *other, status=2).stderr
    assert not Path("kite-results/result.json").exists()
    run(*MPIRUN, "-n", 1, *one, "--out", "0", ":", "-n", 1, *other, "--out", "1")
    assert [json.loads(Path(f"{a}/result.json").read_text())["runs"][0]["angle"] for a in (0, 1)] == [0, 1]


def test_a_ranks_script_may_hold_several_commands():
    solve = f"'{RUNNER}' solve '{KITE}'"
    script = f"""set -e; rank=$OMPI_COMM_WORLD_RANK
    if [ $rank = 1 ]; then '{RUNNER}' plugins kite; {solve} --alone --out own; fi
    {solve} --set wavenumber=[1,2,3] --out shared
    {solve} --set wavenumber=1$rank --out second$rank"""
    assert "only once" in run(*MPIRUN, "-n", 2, "sh", "-c", script).stderr
    for folder, wavenumbers in ("own", [4]), ("shared", [1, 2, 3]), ("second0", [10]), ("second1", [11]):
        assert json.loads(Path(folder, "result.json").read_text())["problem"]["wavenumber"] == wavenumbers


def test_the_others_get_work_while_rank_0_is_busy():
    """Whichever ranks get the first two wavenumbers cannot save them until the third rank has done all the rest."""
    arguments = [RUNNER, "solve", KITE, "--out", "out", "--set", "wavenumber={from=1,to=2,count=8}"]
    run(*arguments, status=-9, env=failing_at("RENAME", 1))
    pending = next(Path("out").glob(".unfinished-*"))
    for saved in pending.glob("*.sums"):
        saved.unlink()
    locks = [(pending / f"{index}.lock").open("w") for index in (0, 1)]
    for lock in locks:
        fcntl.flock(lock, fcntl.LOCK_EX)
    with subprocess.Popen([*MPIRUN, *NO_SHARED_MEMORY, "-n", "3", *arguments], stdout=subprocess.DEVNULL) as job:
        try:
            wait_for(lambda: len(list(pending.glob("*.sums"))) == 6)
        finally:
            for lock in locks:
                lock.close()
    assert job.returncode == 0
