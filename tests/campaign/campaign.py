"""Solves random problems whose truth is known, and counts how often the estimate or the exit status misleads."""
import argparse
import json
import logging
import multiprocessing
import sys
import time
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import littoral
import numpy as np
from measured import array_of
from problems import make_trial

MOST_MISSED = 0.005


class Outcome(NamedTuple):
    number: int
    kind: str
    tolerance: float
    estimate: float
    error: float  # the greatest relative one, of the outputs that the estimate covers
    output: str  # that has it
    understated: bool  # that error, or an absolute one, is over ten times what the run says
    shortfall: str
    seconds: float

    @property
    def wrong(self) -> bool:
        return not self.shortfall and self.error > self.tolerance


def values_of(run: Any, name: str) -> Any:
    for key in name.split("."):
        run = run[key]
    return array_of(run).ravel()


def attempt(task: tuple[int, int]) -> Outcome:
    kind, (problem, truth) = make_trial(*task)
    logging.disable(logging.WARNING)  # notes
    start = time.perf_counter()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            solution = littoral.solve(problem, threads=1)
    except littoral.ToleranceError as missed:
        solution = missed.solution
    except littoral.InputError as refusal:
        return Outcome(task[1], kind, problem["tolerance"], np.inf, 0, "", False, f"refused: {refusal}", 0)
    if isinstance(problem["wavenumber"], list):  # the truth is that of the middle one
        solution = solution[len(solution) // 2]
    seconds, run = time.perf_counter() - start, solution.runs[0]
    estimate, errors, understated = solution.error_estimate or np.inf, [(0.0, "")], False
    for name, want in truth(solution).items():
        if name.endswith("gradient") and not problem["output"].get("gradient"):
            continue
        got = values_of(run, name)[: len(want)]
        gap = float(np.abs(got - want).max()) if len(got) else 0
        if name in run["absolute_errors"]:
            understated |= not gap <= 10 * run["absolute_errors"][name]
        elif gap != 0:
            errors.append((float(np.nan_to_num(gap / np.abs(want).max(), nan=np.inf)), name))
    error, name = max(errors)
    shortfall = next((one["shortfall"] for one in solution.runs if one["shortfall"]), "")
    return Outcome(
        task[1],
        kind,
        problem["tolerance"],
        estimate,
        error,
        name,
        understated or error > 10 * estimate,
        shortfall,
        seconds,
    )


def draw(outcomes: list[Outcome], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.6, 4.6), layout="constrained")
    plots = figure.subplots(1, 2, sharey=True)
    for plot, (field, label) in zip(plots, [("tolerance", "tolerance"), ("estimate", "error estimate")]):
        for missed, colour, name in (False, "tab:blue", "exit status 0"), (True, "tab:red", "exit status 3"):
            chosen = [one for one in outcomes if bool(one.shortfall) == missed and np.isfinite(one.estimate)]
            along, errors = [getattr(one, field) for one in chosen], [max(one.error, 1e-16) for one in chosen]
            plot.loglog(along, errors, ".", markersize=5 if missed else 1.5, color=colour, label=name)
        low = 1e-11 if field == "tolerance" else 1e-15
        plot.loglog([low, 1e-3], [low, 1e-3], "k", linewidth=1, label=f"error = {label}")
        plot.set(xlabel=label)
        plot.legend(loc="upper left", markerscale=2)
    plots[0].set(ylabel="true error")
    figure.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run campaign", description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("--only", type=int, action="append", metavar="NUMBER", help="print and solve this problem")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="draw the errors against tolerances and estimates")
    arguments = parser.parse_args()
    for number in arguments.only or []:
        print(json.dumps(make_trial(arguments.seed, number)[1].problem, default=lambda z: f"{z.real!r}{z.imag:+}i"))
    outcomes = []
    with multiprocessing.get_context("spawn").Pool() as pool:
        tasks = [(arguments.seed, number) for number in arguments.only or range(arguments.count)]
        for one in pool.imap_unordered(attempt, tasks):
            outcomes.append(one)
            if one.understated or one.wrong or one.shortfall or arguments.only:
                verdict = (
                    "WRONG" if one.wrong else "UNDERSTATED" if one.understated else "missed" if one.shortfall else "ok"
                )
                figures = (
                    f"tolerance {one.tolerance:.1e}, estimate {one.estimate:.1e}, error {one.error:.1e} in {one.output}"
                )
                print(f"{verdict} {one.number} {one.kind}: {figures}, {one.seconds:.1f} s. {one.shortfall}", flush=True)
    if arguments.plot:
        draw(outcomes, arguments.plot)
    understated, wrong, missed = (
        sum(bool(getattr(one, name)) for one in outcomes) for name in ("understated", "wrong", "shortfall")
    )
    print(
        f"{len(outcomes)} problems: {understated} with over ten times the error estimated, "
        f"{wrong} above the tolerance with status 0, {missed} missed or refused"
    )
    print(
        "the slowest:",
        ", ".join(
            f"{one.number} {one.kind} {one.seconds:.1f} s" for one in sorted(outcomes, key=lambda one: -one.seconds)[:3]
        ),
    )
    return int(understated > 0 or wrong > 0 or missed > np.ceil(MOST_MISSED * len(outcomes)))


if __name__ == "__main__":
    sys.exit(main())
