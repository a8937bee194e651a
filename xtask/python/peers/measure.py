"""Runs each side's programs. A measurement gives figures by name."""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pyarrow.parquet

Figures = dict[str, float]

PAPERS = ["bezier-optimal", "bezier-comfort", "bezier-risk", "bezier-adaptive", "srn"]
# The size from which the scaling rows start.
FEW_SCENARIOS, FEW_VEHICLES = 2000, 8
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
    out: Path, planner: str, count: int, suite: object = "throughput", threads: int = 1
) -> Finished:
    flags = ["--suite", suite, "--planners", planner, "--count", count, "--threads", threads]
    return run(os.environ["LANEBENCH_BIN"], "bench", *flags, "--out", out, "--force")


def simulated_s(out: Path) -> float:
    return float(sum(pyarrow.parquet.read_table(out / "timing.parquet")["simulated_s"].to_pylist()))


def throughput(out: Path, planner: str, count: int) -> Figures:
    cpu_s = bench(out, planner, count).cpu_s
    return {f"bench {planner}": simulated_s(out) / cpu_s}


def scaling(scratch: Path) -> Figures:
    out, crowded = scratch / "run", scratch / "crowded.toml"
    crowded.write_text(f'[[families]]\nname = "throughput"\nvehicles = {10 * FEW_VEHICLES}\n')
    few_s, few_simulated_s = bench(out, "srn", FEW_SCENARIOS).cpu_s, simulated_s(out)
    crowded_s = bench(out, "srn", FEW_SCENARIOS, suite=crowded).cpu_s
    # An episode that a collision cuts short must not make the crowd look cheap.
    crowded_s *= few_simulated_s / simulated_s(out)
    one, two = (bench(out, "srn", 10 * FEW_SCENARIOS, threads=threads) for threads in (1, 2))
    started_s = time.perf_counter()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda half: bench(scratch / half, "srn", 5 * FEW_SCENARIOS), "ab"))
    return {
        "two processes": time.perf_counter() - started_s,
        "few": few_s,
        "many scenarios": one.cpu_s,
        "many vehicles": crowded_s,
        "one thread": one.wall_s,
        "two threads": two.wall_s,
    }


def timed(scratch: Path) -> list[Callable[[], Figures]]:
    """One round. What is compared stands close together, as a machine's speed drifts."""
    out = scratch / "run"
    papers = [partial(throughput, out, planner, 1000) for planner in PAPERS]
    return [
        *papers[:3],
        partial(peer, "sumo"),
        *papers[3:],
        partial(throughput, out, "rollout", 100),
        partial(peer, "highway_env"),
        partial(peer, "gym"),
        partial(peer, "envpool"),
        partial(throughput, out, "frenet", 100),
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
