"""`cargo xtask bench-tuners`. docs/tuning.md has the method."""

import argparse
import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from pathlib import Path
from statistics import fmean, stdev

from tables import pages

from .harness import Harness, Result
from .others import OTHERS

OWN = "`lanebench tune`"
# How many times each other tuner's mean gain lanebench's must be.
FACTORS = {"random search": 1.5, "Optuna's TPE": 1.0, "pycma": 1.0}

Results = dict[str, Result]


def measure(flags: argparse.Namespace, planner: str, seed: int) -> Results:
    """Every tuner on one seed. The results are kept, so that an interrupted job goes on."""
    folder = flags.out / f"{planner}-{seed}"
    code = [flags.lanebench, *sorted(Path(__file__).parent.glob("*.py"))]
    stamp = [flags.episodes, flags.tests, *(file.stat().st_mtime_ns for file in code)]
    file = folder / "results.json"
    if file.exists() and (kept := json.loads(file.read_text()))["stamp"] == stamp:
        return {name: Result(**result) for name, result in kept["results"].items()}

    harness = Harness(flags.lanebench, folder, planner, seed, flags.tests)
    results = {OWN: harness.tune(flags.episodes)}
    for name, tuner in OTHERS.items():
        results[name] = harness.test(tuner(harness, flags.episodes))
    for name, result in results.items():
        if result.episodes > flags.episodes:
            raise RuntimeError(f"{name} drove {result.episodes} episodes, beyond its budget")
        print(f"{planner}, seed {seed}, {name}: {result}", file=sys.stderr)
    plain = {name: asdict(result) for name, result in results.items()}
    file.write_text(json.dumps({"stamp": stamp, "results": plain}))
    return results


def table(found: dict[str, list[Results]]) -> str:
    heading = ["planner", "tuner", "mean gain", "standard deviation", "least to most"]
    heading += ["seeds on which `tune` is ahead", "pass the gate", "parameters changed"]
    rows = []
    for planner, seeds in found.items():
        for name in seeds[0]:
            own = [results[name] for results in seeds]
            gains = [result.gain for result in own]
            ahead = sum(results[OWN].gain > results[name].gain for results in seeds)
            cells = [
                f"`{planner}`" if name == OWN else "",
                name,
                f"{fmean(gains):+.4f}",
                f"{stdev(gains):.4f}" if len(gains) > 1 else "",
                f"{min(gains):+.4f} to {max(gains):+.4f}",
                "" if name == OWN else f"{ahead} of {len(own)}",
                f"{sum(result.passes_gate for result in own)} of {len(own)}",
                f"{fmean(result.changed for result in own):.0f}",
            ]
            rows.append(cells)
    return pages.markdown(heading, rows)


def shortfalls(found: dict[str, list[Results]]) -> list[str]:
    return [
        f"For {planner}, the mean gain is less than {factor} times that of {name}."
        for planner, seeds in found.items()
        for name, factor in FACTORS.items()
        if fmean(results[OWN].gain - factor * results[name].gain for results in seeds) < 0
    ]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="cargo xtask bench-tuners",
        description="Compares `lanebench tune` with other tuners, and exits 1 if it falls short.",
    )
    add = parser.add_argument
    add("--lanebench", type=Path, required=True, help=argparse.SUPPRESS)
    add("--out", type=Path, required=True, help="the folder for the runs")
    add("--planners", nargs="+", default=["srn", "apf", "bezier-risk"], metavar="P")
    add("--seeds", nargs="+", type=int, default=list(range(1, 11)), metavar="N")
    add("--episodes", type=int, default=12_000, help="each tuner's, on train and validation")
    add("--tests", type=int, default=2000, help="the number of test scenarios")
    add("--jobs", type=int, default=os.cpu_count(), help="how many tuners run at once")
    add("--accept", action="store_true", help="write the table into docs/tuning.md")
    flags = parser.parse_args()
    if flags.episodes < 2000:
        parser.error("--episodes must be at least 2000, or the other tuners have no room to race")
    if flags.accept:
        pages.page_of("bench-tuners")
    flags.out = flags.out.resolve()

    with ProcessPoolExecutor(flags.jobs) as pool:
        runs = {
            (planner, seed): pool.submit(measure, flags, planner, seed)
            for seed in flags.seeds
            for planner in flags.planners
        }
    found = {one: [runs[one, seed].result() for seed in flags.seeds] for one in flags.planners}
    print(table(found), *shortfalls(found), sep="\n")
    if flags.accept:
        pages.write("bench-tuners", table(found))
    return int(bool(shortfalls(found)))


if __name__ == "__main__":
    sys.exit(main())
