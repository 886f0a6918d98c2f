import json
from pathlib import Path

import pytest
from conftest import BUILD, KITE, MPIRUN, ROOT, RUNNER, error, run, settings, values


def check_like_one_process(ranks, *arguments, within):
    parallel = json.loads(run(*MPIRUN, "-n", ranks, RUNNER, "solve", "--json", *arguments).stdout)["runs"]
    serial = json.loads(run(RUNNER, "solve", "--json", *arguments).stdout)["runs"]
    for got, want in zip(parallel, serial, strict=True):
        assert (got["wavenumber"], got["angle"]) == (want["wavenumber"], want["angle"])
        assert error(values(got["far_field"]), values(want["far_field"])) <= within
    return parallel


@pytest.mark.parametrize("ranks", [2, 4])
def test_a_sweep_is_shared(ranks):
    check_like_one_process(
        ranks,
        ROOT / "samples/sweep.toml",
        "--threads",
        1,
        *settings("wavenumber.count=9", "incident.angle=[0,1]"),
        within=0,
    )


@pytest.mark.parametrize("ranks", [2, 4])
@pytest.mark.parametrize(
    "choices",
    [
        ["obstacle.nodes=301", "obstacle.boundary=neumann", "incident.angle=[0,1,2]"],
        ["obstacle.nodes=40", "method.quadrature=alpert"],
        ["obstacle.shape=drop", "obstacle.boundary={name='penetrable',index=1.5}", "tolerance=1e-7"],
    ],
    ids=["mk", "third-party", "tolerance"],
)
def test_a_dense_system_is_distributed(ranks, choices):
    runs = check_like_one_process(
        ranks,
        KITE,
        "--plugin-dir",
        BUILD / "test-plugins/samples",
        *settings("method.solver=lu", *choices),
        within=1e-11,
    )
    assert runs[0]["method"]["solver"] == "scalapack"


def test_ranks_resume_what_one_process_left():
    arguments = [RUNNER, "solve", KITE, "--out", "out", "--set", "wavenumber=[1,2,3,4]"]
    Path("out/result.json").mkdir(parents=True)
    run(*arguments, status=1)
    Path("out/result.json").rmdir()
    next(Path("out").glob(".unfinished-*/2.json")).unlink()
    assert "resumed" in run(*MPIRUN, "-n", 2, *arguments).stderr
    assert [one["wavenumber"]["re"] for one in json.loads(Path("out/result.json").read_text())["runs"]] == [1, 2, 3, 4]


def test_bad_input_ends_the_job_with_its_message():
    assert (
        "unknown geometry"
        in run(*MPIRUN, "-n", 4, RUNNER, "solve", KITE, "--set", "obstacle.shape=no", status=2).stderr
    )


@pytest.mark.parametrize("solver", ["lu", "auto"])
def test_an_error_on_one_rank_ends_the_job(solver):
    good = [RUNNER, "solve", KITE, *settings(f"method.solver={solver}", "method.kernel=helmholtz")]
    bad = [
        *good,
        "--set",
        "method.kernel=" + ("throws" if solver == "lu" else "absent"),
        "--plugin-dir",
        BUILD / "test-plugins/faulty",
    ]
    assert "littoral: rank 1:" in run(*MPIRUN, "-n", 1, *good, ":", "-n", 1, *bad, status=2).stderr
