"""Builds the wheel with CMake and the standard library alone, so that pip needs no network to do it.

CMAKE_ARGS in the environment adds options to the configuration.
"""
import base64
import hashlib
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(littoral VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
METADATA = f"""Metadata-Version: 2.1
Name: littoral
Version: {VERSION}
Summary: Boundary-element engine for wave scattering in two dimensions
Requires-Python: >=3.10
Requires-Dist: numpy
Provides-Extra: plot
Requires-Dist: matplotlib; extra == "plot"
"""


def compile_package(scratch: Path) -> dict[str, bytes]:
    build, package = scratch / "build", scratch / "littoral"
    options = [
        "-DLITTORAL_PYTHON=ON",
        "-DCMAKE_UNITY_BUILD=ON",
        f"-DPython_EXECUTABLE={sys.executable}",
        *shlex.split(os.environ.get("CMAKE_ARGS", "")),
    ]
    subprocess.run(["cmake", "-GNinja", "-S", ROOT, "-B", build, *options], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "littoral_python", f"-j{os.cpu_count()}"], check=True)
    for component in ("runtime", "python"):
        subprocess.run(
            ["cmake", "--install", build, "--prefix", package, "--component", component, "--strip"], check=True
        )
    return {str(file.relative_to(scratch)): file.read_bytes() for file in sorted(package.rglob("*")) if file.is_file()}


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        files = compile_package(Path(scratch))
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info = f"littoral-{VERSION}.dist-info"
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: littoral\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = [f"{path},sha256={digest(data)},{len(data)}" for path, data in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()
    name = f"littoral-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"littoral-{VERSION}"
    with tarfile.open(
        Path(sdist_directory) / f"{name}.tar.gz", "w:gz"
    ) as archive, tempfile.TemporaryDirectory() as scratch:
        for part in (
            "CMakeLists.txt",
            "README.md",
            "pyproject.toml",
            "cmake",
            "docs",
            "engine",
            "plugins",
            "samples",
            "sdk",
        ):
            archive.add(ROOT / part, f"{name}/{part}")
        (Path(scratch) / "PKG-INFO").write_text(METADATA)
        archive.add(Path(scratch) / "PKG-INFO", f"{name}/PKG-INFO")
    return f"{name}.tar.gz"
