"""Runs each side's programs. A measurement gives figures by name."""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars

Figures = dict[str, float]

PAPERS = ["bezier-optimal", "bezier-comfort", "bezier-risk", "bezier-adaptive", "srn"]
# The planners that are measured beside other builds, and on `highway`.
COMPARED = ["rollout", "frenet", "srn"]
ON_HIGHWAY = ["rollout", "srn"]
EPISODES = 1000
# The size from which the scaling rows start.
FEW_SCENARIOS = 2000
# A planner, a family with the parameter that counts its vehicles, and the smaller count.
CROWDS = {
    "plain": ("srn", 'name = "throughput"\nvehicles', 8),
    "occluded": ("rollout", 'name = "dense-traffic-v2"\nper_lane', 4),
}
# Idle threads of these libraries spin, and that would be charged to the peers.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Finished:
    output: str
    cpu_s: float
    wall_s: float


def run(*command: object) -> Finished:
    def children_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    words = [str(word) for word in command]
    cpu_s, wall_s = children_s(), time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    if done.returncode != 0:
        raise SystemExit(f"{done.stderr}error: `{' '.join(words)}` ended with {done.returncode}")
    return Finished(done.stdout, children_s() - cpu_s, time.perf_counter() - wall_s)


def peer(name: str, python: str = sys.executable) -> Figures:
    return dict(json.loads(run(python, "-m", f"peers.run_{name}").output.splitlines()[-1]))


def peer_work(name: str) -> Finished:
    return run(os.environ["LANEBENCH_PEER_WORK"], name)


def work_per_s(name: str) -> Figures:
    done = peer_work(name)
    return {name: float(done.output) / done.cpu_s}


def bench(
    out: Path,
    planner: str,
    count: int,
    suite: object = "throughput",
    threads: int = 1,
    program: Path | None = None,
) -> Finished:
    flags = ["--suite", suite, "--planners", planner, "--count", count, "--threads", threads]
    return run(program or os.environ["LANEBENCH_BIN"], "bench", *flags, "--out", out, "--force")


def simulated_s(out: Path) -> float:
    return float(polars.read_parquet(out / "timing.parquet")["simulated_s"].sum())


def pace(
    out: Path,
    planner: str,
    suite: object = "throughput",
    count: int = EPISODES,
    program: Path | None = None,
) -> float:
    """Simulated seconds per CPU second, so an episode that is cut short does not look cheap."""
    cpu_s = bench(out, planner, count, suite, program=program).cpu_s
    return simulated_s(out) / cpu_s


def throughput(out: Path, planner: str, builds: Mapping[str, Path]) -> Figures:
    """Beside each other build, if it is one of the planners that are compared."""
    figures = {f"bench {planner}": pace(out, planner)}
    for name, program in builds.items() if planner in COMPARED else ():
        folder = out.with_name(name)
        figures[f"{name} {planner}"] = pace(folder, planner, program=program)
    return figures


def highway(out: Path, planner: str) -> Figures:
    return {f"highway {planner}": pace(out, planner, "highway")}


def crowds(scratch: Path) -> Figures:
    """CPU seconds for a million simulated ones, in each of the crowds and in ten times as many."""
    figures, suite = {}, scratch / "crowd.toml"
    for name, (planner, lines, few) in CROWDS.items():
        for size, count in (("few", few), ("many", 10 * few)):
            suite.write_text(f"[[families]]\n{lines} = {count}\n")
            figures[f"{size} {name}"] = 1e6 / pace(scratch / "run", planner, suite)
    return figures


def scaling(scratch: Path) -> Figures:
    out = scratch / "run"
    few_s = bench(out, "srn", FEW_SCENARIOS).cpu_s
    one, two = (bench(out, "srn", 10 * FEW_SCENARIOS, threads=threads) for threads in (1, 2))
    started_s = time.perf_counter()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda half: bench(scratch / half, "srn", 5 * FEW_SCENARIOS), "ab"))
    return {
        "two processes": time.perf_counter() - started_s,
        "few": few_s,
        "many scenarios": one.cpu_s,
        "one thread": one.wall_s,
        "two threads": two.wall_s,
    }


def timed(
    scratch: Path, builds: Mapping[str, Path], with_peers: bool
) -> list[Callable[[], Figures]]:
    """One round. What is compared stands close together, as a machine's speed drifts."""
    out = scratch / "run"
    own = {planner: partial(throughput, out, planner, builds) for planner in PAPERS + COMPARED}
    rest = [*(partial(highway, out, it) for it in ON_HIGHWAY), partial(crowds, scratch)]
    if not with_peers:
        return [*(own[planner] for planner in COMPARED), *rest]
    papers = [own[planner] for planner in PAPERS]
    return [
        *papers[:3],
        partial(peer, "sumo"),
        *papers[3:],
        own["rollout"],
        *rest,
        partial(peer, "highway_env"),
        partial(peer, "gym"),
        partial(peer, "envpool"),
        own["frenet"],
        partial(peer, "reactive", os.environ["REACTIVE_PYTHON"]),
        partial(work_per_s, "frenet"),
        partial(peer, "frenetix"),
        partial(work_per_s, "frenet_no_traffic"),
        partial(work_per_s, "mpc"),
        partial(peer, "osqp"),
        partial(scaling, scratch),
    ]


def counted() -> Figures:
    """Figures that are the same in every round."""
    return {"cmaes": float(peer_work("cma").output), **peer("cma")}
