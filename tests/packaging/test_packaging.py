"""Littoral as a stranger gets it: installed, packaged, fetched and pip-installed, outside the checkout."""
import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from conftest import BUILD, KITE, ROOT, RUNNER, build_project, error, run, settings, values

UNOPTIMISED = ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_CXX_FLAGS=-O0"]  # it is the packaging that is on trial


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    """A repository of the working tree as it stands."""
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(ROOT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
    for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *command, cwd=folder)
    return f"file://{folder}"


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
@pytest.mark.parametrize(
    "kind", ["geometry", "grading", "kernel", "smoother", "quadrature", "panel", "equation", "close-rule", "condition"]
)
def test_a_new_plugin_works_unedited(prefix, kind, compiler):
    runner = prefix / "bin/littoral"
    run(runner, "new-plugin", kind, "my-own")
    build_project(
        "my-own", "my-own/build", f"-DCMAKE_CXX_COMPILER={compiler}", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    )
    assert "checks pass" in run(runner, "check-plugin", "my-own/build/my-own.so").stdout
    if kind == "equation":
        assert float(run(sys.executable, "my-own/example.py", "my-own/build").stdout.split()[-1]) < 1e-8
    else:
        done = run(runner, "solve", "my-own/problem.toml", "--plugin-dir", "my-own/build", "--json")
        assert json.loads(done.stdout)["runs"][0]["error_estimate"] < 1e-4
    assert "already exists" in run(runner, "new-plugin", kind, "my-own", status=2).stderr


def test_short_panels_are_honest_at_corners(prefix):
    run(prefix / "bin/littoral", "new-plugin", "panel", "short")
    build_project("short", "short/build")

    def solve(quadrature, boundary, tolerance, status=0):
        square = "obstacle.shape={name='polygon',vertices=[[0,0],[1,0],[1,1],[0,1]]}"
        keys = settings(square, f"method.quadrature={quadrature}", f"obstacle.boundary={boundary}",
                        f"tolerance={tolerance}")
        done = run(RUNNER, "solve", KITE, "--json", "--plugin-dir", "short/build", *keys, status=status)
        return json.loads(done.stdout)["runs"][0]

    mixed = "['neumann','neumann','dirichlet','dirichlet']"
    got, want = solve("short", mixed, 1e-8), solve("panel", mixed, 1e-11)
    assert error(values(got["far_field"]), values(want["far_field"])) < 1e-8
    assert got["unknowns"] < 5 * want["unknowns"]
    assert "too few nodes" in solve("{name='short',points=8}", "neumann", 3e-8, status=3)["shortfall"]


@pytest.mark.parametrize("name", ["alpert", "elasticity", "pebble", "qbx", "quarter", "reflector"])
def test_the_sample_plugins_build_against_the_installed_sdk(prefix, name):
    source = ROOT / "samples/plugins" / name
    build_project(source, "built", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "checks pass" in run(prefix / "bin/littoral", "check-plugin", f"built/{name}.so").stdout
    if name == "elasticity":
        run(sys.executable, "-B", source / "cavity.py", "built")
    else:
        run(prefix / "bin/littoral", "solve", source / "problem.toml", "--plugin-dir", "built")


def test_the_installed_engine_uses_its_own_plugins_and_can_be_embedded(prefix):
    listing = json.loads(run(prefix / "bin/littoral", "plugins", "--json").stdout)
    assert all(plugin["library"].startswith(str(prefix)) for plugin in listing["plugins"])
    build_project(ROOT / "samples/embed", "built", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "scattering cross section" in run("built/embed").stdout


def test_the_deb_has_its_dependencies_and_runs():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    package = next(Path().glob("littoral_*.deb"))
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    for name in ("libopenblas0-openmp", "libgsl27", "libhwy1", "libfmt9"):
        assert name in depends
    run("dpkg-deb", "--extract", package, "unpacked")
    run("unpacked/usr/bin/littoral", "solve", KITE)
    assert Path("unpacked/usr/share/man/man1/littoral.1").exists()


def test_fetch_content(git_url):
    Path("CMakeLists.txt").write_text(
        f"""cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(littoral GIT_REPOSITORY {git_url} GIT_TAG main)
FetchContent_MakeAvailable(littoral)
add_executable(embed {ROOT}/samples/embed/embed.cpp)
target_link_libraries(embed PRIVATE littoral::engine)
littoral_add_plugin(pebble {ROOT}/samples/plugins/pebble/pebble.cpp)
"""
    )
    run("cmake", "-GNinja", "-B", "built", "-DCMAKE_UNITY_BUILD=ON", *UNOPTIMISED)
    run("cmake", "--build", "built", "--target", "embed", "pebble", f"-j{os.cpu_count()}")
    assert "scattering cross section" in run("built/embed").stdout


def test_the_documented_pip_install_runs_the_kite(git_url):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    commands = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)[0]
    offline = {**clean, "CMAKE_ARGS": " ".join(UNOPTIMISED), "PIP_NO_INDEX": "1"}
    run("sh", "-ec", commands.replace("install .", f"install git+{git_url}"), env=offline)
    program = (
        f"import littoral; print(littoral.solve('{KITE}').error_estimate < 1e-10, littoral.plugins()[0]['library'])"
    )
    assert run("venv/bin/python", "-c", program, env=clean).stdout.startswith(f"True {Path.cwd()}/venv/")
