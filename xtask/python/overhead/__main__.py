"""`cargo xtask bench-overhead`.

Figures are CPU time. Each is the difference between a long and a short run, so start-up cancels.
"""

import argparse
import contextlib
import os
import resource
import subprocess
import tempfile
from pathlib import Path

import psutil

import lanebench
from tables import pages

from .loopback import LoopbackCluster

# Of a cluster with up to 64 threads.
EPISODES_PER_CHUNK = 128

# CPU milliseconds by part.
Costs = dict[str, float]


def bench_command(out: Path, planner: str, count: int, *flags: str) -> list[str]:
    command = [os.environ["LANEBENCH_BIN"], "bench", "--suite", "throughput", "--threads", "1"]
    command += ["--planners", planner, "--count", str(count), "--out", str(out), "--force"]
    return [*command, *flags]


def bench_cpu_s(out: Path, planner: str, count: int, *flags: str) -> float:
    """The CPU time of a run on the throughput suite, with all its children."""

    def children_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before_s = children_s()
    subprocess.run(
        bench_command(out, planner, count, *flags), check=True, stdout=subprocess.DEVNULL
    )
    return children_s() - before_s


def protocol(out: Path, episodes: int) -> Costs:
    def cycle_ms(planner: str) -> float:
        runs = []
        for count in (10, 10 + episodes):
            cpu_s = bench_cpu_s(out, planner, count)
            runs.append((cpu_s, int(lanebench.load(out, "timing")["plan_cycles"].sum())))
        (short_s, short_cycles), (long_s, long_cycles) = runs
        return 1e3 * (long_s - short_s) / (long_cycles - short_cycles)

    python_ms, built_in_ms = (
        cycle_ms(str(Path(__file__).with_name("cruise.py"))),
        cycle_ms("lane-keep"),
    )
    return {
        "a Python planner that only answers, both processes": python_ms,
        "`lane-keep`": built_in_ms,
        "the difference: the protocol": python_ms - built_in_ms,
    }


def cluster(out: Path, chunks: int) -> Costs:
    def measure(count: int) -> dict[str, float]:
        def spent_s() -> dict[str, float]:
            scheduler = psutil.Process(dask.scheduler.pid).cpu_times()
            workers = [psutil.Process(worker.pid).cpu_times() for worker in dask.workers]
            return {
                "Dask's scheduler": scheduler.user + scheduler.system,
                "Dask's workers": sum(it.user + it.system for it in workers),
                "lanebench on workers": sum(
                    it.children_user + it.children_system for it in workers
                ),
            }

        local_s = bench_cpu_s(out, "srn", count)
        before = spent_s()
        client_s = bench_cpu_s(out, "srn", count, "--cluster", dask.address)
        parts = {name: total_s - before[name] for name, total_s in spent_s().items()}
        return {**parts, "the client, with its files": client_s, "a local run": local_s}

    with contextlib.closing(LoopbackCluster(out.parent)) as dask:
        dask.add_workers(2)
        measure(4 * EPISODES_PER_CHUNK)
        short, long = (measure((4 + more) * EPISODES_PER_CHUNK) for more in (0, chunks))
    return {name: 1e3 * (long[name] - short[name]) / chunks for name in long}


def rows(out: Path, count: int) -> Costs:
    """The main thread takes in the rows and writes the files, wherever the episodes run."""

    def main_thread_s(count: int) -> float:
        command = bench_command(out, "lane-keep", count, "--tracker", "ideal")
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            # Its times can be read until it is reaped.
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
            thread = psutil.Process(process.pid).threads()[0]
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        return float(thread.user_time + thread.system_time)

    row_s = (main_thread_s(500 + count) - main_thread_s(500)) / count
    return {"the command's main thread": 1e3 * row_s}


def main() -> None:
    parser = argparse.ArgumentParser(prog="cargo xtask bench-overhead", description=__doc__)
    parser.add_argument("--episodes", type=int, default=200, help="for the protocol; 0 skips it")
    parser.add_argument("--chunks", type=int, default=100, help="for the cluster; 0 skips it")
    parser.add_argument("--rows", type=int, default=10_000, help="for the files; 0 skips it")
    parser.add_argument("--write-docs", action="store_true", help="put the table in the manual")
    arguments = parser.parse_args()
    if arguments.write_docs:
        pages.page_of("bench-overhead")
    works = [
        ("a cycle with 8 vehicles, simulator and tracker included", protocol, arguments.episodes),
        (f"a chunk of {EPISODES_PER_CHUNK} episodes of `srn`", cluster, arguments.chunks),
        ("a row", rows, arguments.rows),
    ]
    with tempfile.TemporaryDirectory() as folder:
        lines = [
            ["" if place else work, part, f"{cost_ms:.3f}" if cost_ms < 1 else f"{cost_ms:.0f}"]
            for work, measure, count in works
            if count > 0
            for place, (part, cost_ms) in enumerate(measure(Path(folder, "run"), count).items())
        ]
    report = (
        f"{pages.markdown(['for', 'in', 'CPU ms'], lines)}\n\n"
        f"From `cargo xtask bench-overhead` on {pages.machine()}, "
        f"with a load average of {os.getloadavg()[0]:.1f} at its end."
    )
    print(report)
    if arguments.write_docs:
        pages.write("bench-overhead", report)


if __name__ == "__main__":
    main()
