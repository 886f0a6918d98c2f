"""Runs clang-tidy on the files named on standard input, with the flags of a configured build folder.

Most of its time goes on parsing library headers, so files of one folder and target are checked as one unit.
Files that the build does not compile are stand-alone programs and plugins.
"""
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Earlier versions run every check on every library header as well, and take over twice as long.
TIDY = "clang-tidy-22"
GCC_HEADERS = subprocess.check_output(["g++", "-print-file-name=include"], text=True).strip()  # for omp.h
STAND_ALONE = ("-std=c++20", "-Isdk/include", "-Iengine/include")
# Templates are then parsed only where they are used, which spares most of each library.
LAZY = "-fdelayed-template-parsing"
GCC_ONLY = ("-fcx-fortran-rules", "-mmove-max=512", "-c", "-o", "-Werror")


def units(build: Path, files: list[Path]) -> dict[tuple[str, tuple[str, ...]], list[Path]]:
    commands = {
        Path(entry["file"]): entry["command"] for entry in json.loads((build / "compile_commands.json").read_text())
    }
    groups: dict[tuple[str, tuple[str, ...]], list[Path]] = {}
    for file in files:
        words = shlex.split(commands.get(file, ""))[1:-4]
        flags = tuple(word for word in words if word not in GCC_ONLY and not word.startswith("-O")) or STAND_ALONE
        text = file.read_text()
        alone = any(mark in text for mark in ("HWY_TARGET_INCLUDE", "LITTORAL_PLUGIN(", "int main(", "WITH_MAIN"))
        groups.setdefault((str(file if alone else file.parent), flags), []).append(file)
    return groups


def check(unit: Path, flags: tuple[str, ...], files: list[Path]) -> bool:
    unit.write_text("".join(f'#include "{file}"  // NOLINT\n' for file in files))
    source = unit if len(files) > 1 else files[0]
    done = subprocess.run(
        [TIDY, "--quiet", "--config-file=.clang-tidy", source, "--", *flags, LAZY, "-idirafter", GCC_HEADERS],
        capture_output=True,
        text=True,
    )
    print(done.stdout + (done.stderr if done.returncode else ""), end="", flush=True)
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    groups = units(build, [Path(name).resolve() for name in sys.stdin.read().split()])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [
            pool.submit(check, build / f"tidy-{number}.cpp", flags, files)
            for number, ((_, flags), files) in enumerate(groups.items())
        ]
    return 0 if all(job.result() for job in jobs) else 1


if __name__ == "__main__":
    sys.exit(main())
