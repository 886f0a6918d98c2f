"""Solves random combinations of features, each beside a twin that must agree with it, under caps on time and memory."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from axial_twins import AXIAL_TWINS
from layered_twins import LAYERED_TWINS
from littoral._problem import problem_text
from measured import excess
from scenes import Dice, Table, draw_scene
from twins import TWINS, Trial

MOST_SHORT = 0.01
MOST_SECONDS = 120  # of processor time, for each wavenumber, band or box of a problem
MOST_BYTES = 3 << 30
MOST_DRAWS = 1000
# What may be drawn, though the documents rule it out.
KNOWN_REFUSALS = (
    "its real part must not be negative",
    "must travel downwards",
    "would grow far faster than it",
    "a source in a material that absorbs",
    "too thick for the hollow",
    "not built",
    "or all from below",
    "infinitely loud",
    "so the integral along z would need waves",
    "the box holds",
    "beyond a dipole",
)
FAULTS = ("WRONG", "RAN AWAY", "CRASHED", "REFUSED")


class Outcome(NamedTuple):
    number: int
    kind: str
    verdict: str
    detail: str
    seconds: float


class Unfinished(Exception):
    """Its arguments are the verdict and the detail."""


def make_trial(seed: int, number: int) -> tuple[str, Trial]:
    dice = Dice(seed, number)
    twin = dice.weighted(TWINS | AXIAL_TWINS | LAYERED_TWINS)
    for _ in range(MOST_DRAWS):
        scene = draw_scene(dice)
        if (trial := twin(dice, scene)) is not None:
            return f"{twin.__name__}, {scene.surroundings}", trial
    raise RuntimeError(f"no scene suits {twin.__name__}")


def save(problem: Table, path: Path) -> None:
    """With any files that it names beside it."""
    path.write_text(problem_text(problem | {"files": None}, {}))
    for name, contents in problem.get("files", {}).items():
        path.with_name(name).write_bytes(contents)


def run_capped(runner: Path, problem: Table) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.toml")
        save(problem, path)
        command = next((study for study in ("resonances", "modes") if study in problem), "solve")
        seconds = MOST_SECONDS * np.size(problem.get("wavenumber", problem.get("frequency")))
        caps = ["prlimit", f"--cpu={seconds}", f"--as={MOST_BYTES}", "--core=0"]
        words = [*caps, str(runner), command, str(path), "--json", "--threads", "1"]
        words += ["--plugin-dir", str(runner.parents[1] / "test-plugins/samples")]
        done = subprocess.run(words, capture_output=True, text=True)
    lines = [line for line in done.stderr.splitlines() if not line.startswith(("littoral: note", "littoral: warning"))]
    message = " ".join(lines[:1]).replace(str(path), "")
    if done.returncode == 0:
        return json.loads(done.stdout)
    if done.returncode in (-9, -24) or "memory" in message:
        raise Unfinished("RAN AWAY", message)
    if done.returncode == 2 and any(words in message for words in KNOWN_REFUSALS):
        raise Unfinished("ruled out", message)
    raise Unfinished({2: "REFUSED", 3: "short"}.get(done.returncode, "CRASHED"), f"{done.returncode} {message}")


def attempt(runner: Path, seed: int, number: int) -> Outcome:
    kind, trial = make_trial(seed, number)
    start = time.perf_counter()
    try:
        results = [run_capped(runner, problem) for problem in trial.problems]
        worst, name = max((excess(*check), check[0]) for check in trial.checks(results))
        verdict, detail = "WRONG" if worst > 1 else "ok", f"{name} differs by {worst:.2g} of what is allowed"
    except Unfinished as unfinished:
        verdict, detail = unfinished.args
    return Outcome(number, kind, verdict, detail, time.perf_counter() - start)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run combinations", description=__doc__)
    parser.add_argument("runner", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("count", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("--only", type=int, action="append", metavar="NUMBER", help="try just this one")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the problem files of those that it prints")
    arguments = parser.parse_args()
    outcomes = []
    with ThreadPool(os.cpu_count()) as pool:
        numbers = arguments.only or range(arguments.count)
        for one in pool.imap_unordered(lambda number: attempt(arguments.runner, arguments.seed, number), numbers):
            outcomes.append(one)
            if one.verdict == "ok" and not arguments.only and one.seconds < MOST_SECONDS / 8:
                continue
            print(f"{one.verdict} {one.number} ({one.kind}), {one.seconds:.1f} s: {one.detail}", flush=True)
            for i, problem in enumerate(make_trial(arguments.seed, one.number)[1].problems if arguments.keep else []):
                folder = arguments.keep / f"{arguments.seed}-{one.number}"
                folder.mkdir(parents=True, exist_ok=True)
                save(problem, folder / f"{i}.toml")
    counts = Counter(one.verdict for one in outcomes)
    faults = ", ".join(f"{counts[fault]} {fault.lower()}" for fault in FAULTS)
    seconds = sum(one.seconds for one in outcomes)
    print(f"{len(outcomes)} combinations in {seconds:.0f} s: {faults}, {counts['short']} with exit status 3")
    print(f"{counts['ruled out']} were ruled out by name")
    return int(any(counts[fault] for fault in FAULTS) or counts["short"] > max(MOST_SHORT * len(outcomes), 1))


if __name__ == "__main__":
    sys.exit(main())
