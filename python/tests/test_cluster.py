"""Runs on a real Dask scheduler with worker processes."""

import contextlib
import os
import signal
import socket
import subprocess
from pathlib import Path

import psutil
import pytest
from conftest import finish, has_ended, planner_file, run, scenarios, start, wait_until
from relay import slow_relay

import lanebench
from overhead.loopback import LoopbackCluster


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with contextlib.closing(LoopbackCluster(tmp_path_factory.mktemp("dask"))) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    """With two workers, whatever an earlier test did to them."""
    living = [worker for worker in shared_cluster.workers if worker.poll() is None]
    wait_until(lambda: len(shared_cluster.client.nthreads()) == len(living))
    shared_cluster.add_workers(2 - len(living), ON_WORKER="yes")
    return shared_cluster


def at_work(cluster):
    """The first worker that is running a chunk, and the processes that run it."""
    for worker in cluster.workers:
        if worker.poll() is None and (family := psutil.Process(worker.pid).children(True)):
            return worker, family
    return None


def same_bytes(name):
    return Path("local", name).read_bytes() == Path("remote", name).read_bytes()


def test_rows_are_those_of_a_local_run_though_a_worker_is_killed(cluster):
    command = "bench --planners srn,lane-keep --count 800"
    process = start(f"{command} --cluster {cluster.address} --out remote")
    journal = Path("remote/bench.journal")
    wait_until(lambda: journal.exists() and journal.stat().st_size > 1000)
    worker, family = wait_until(lambda: at_work(cluster))
    worker.kill()
    worker.wait()
    assert process.poll() is None, "the run was over before the kill"
    finish(process)
    wait_until(lambda: all(map(has_ended, family)))
    run(f"{command} --out local")
    assert same_bytes("episodes.parquet")


@pytest.mark.parametrize("script", ["layered.py", "{folder}/planners/layered.py"])
def test_a_python_planner_travels_with_its_files(cluster, folder, script):
    planner = planner_file("python3", script.format(folder=folder))
    command = f"bench --planners {planner} --scenarios {scenarios(10, 13, 11)}"
    run(f"{command} --cluster {cluster.address} --out remote")
    run(f"{command} --out local")
    assert lanebench.load("remote")["outcome"].to_list().count("completed") == 2
    assert same_bytes("episodes.parquet")


@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("tune --planner bezier-comfort --count 20 --generations 2", "trials.parquet"),
        ("falsify --planner lane-keep --family cut-in --count 40", "trials.parquet"),
    ],
)
def test_studies_reach_the_same_result(cluster, command, table):
    run(f"{command} --cluster {cluster.address} --out remote")
    run(f"{command} --out local")
    assert same_bytes(table)


@pytest.mark.parametrize(("sent", "exit_code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_frees_the_workers(cluster, sent, exit_code):
    planner = planner_file("python3", "raw.py", "hang", rest="time_limit = 500")
    command = f"bench --planners {planner} --scenarios {scenarios(13)}"
    process = start(f"{command} --cluster {cluster.address} --out remote")
    # The program, two wardens, the planner and its helper.
    wait_until(lambda: (busy := at_work(cluster)) and len(busy[1]) == 5)
    family = at_work(cluster)[1] + psutil.Process(process.pid).children(True)
    process.send_signal(sent)
    finish(process, exit_code)
    wait_until(lambda: all(map(has_ended, family)))


def test_results_arrive_though_each_takes_seconds_to_fetch(cluster):
    command = "bench --planners lane-keep --count 100"
    with slow_relay(cluster.address, delay_s=1.5) as address:
        run(f"{command} --cluster {address} --out remote")
    run(f"{command} --out local")
    assert same_bytes("episodes.parquet")


def test_a_worker_without_the_package_is_named_and_lives_on(cluster):
    for worker in cluster.workers:
        worker.kill()
        worker.wait()
    wait_until(lambda: not cluster.client.nthreads())
    command = f"bench --planners lane-keep --count 4 --cluster {cluster.address} --out out"
    process = start(command)
    assert "waiting for workers" in process.stderr.readline()
    Path("bare").mkdir()
    Path("bare/lanebench.py").write_text("raise ImportError('it was never installed')")
    (worker,) = cluster.add_workers(1, PYTHONPATH=str(Path("bare").absolute()))
    try:
        joined_late, there_at_the_start = finish(process, 2), run(command, 2)
        (address,) = cluster.client.nthreads()
    finally:
        worker.kill()
        worker.wait()
    expected = f"worker {address} lacks the lanebench wheel: it was never installed"
    assert expected in joined_late and expected in there_at_the_start


def killer(generations):
    """A command whose one episode kills the program (1) or the Dask worker (2) that runs it."""
    Path("planners/killer.py").write_text(
        "import sys, psutil\n"
        """print('{"type": "hello", "protocol": 1}', flush=True)\n"""
        f"if sys.stdin.readline(): psutil.Process().parents()[{generations - 1}].kill()\n"
    )
    return f"bench --planners planners/killer.py --scenarios {scenarios(10)} --out out"


def test_a_chunk_that_keeps_killing_its_program_is_named(cluster):
    said = run(f"{killer(1)} --cluster {cluster.address}", exit_code=2)
    assert "the chunk of `killer` on 000 failed 4 times" in said
    assert "on worker tcp://127.0.0.1:" in said and "killed by signal 9" in said


def test_a_chunk_that_keeps_killing_workers_is_named(cluster):
    addresses = cluster.client.nthreads()
    process = start(f"{killer(2)} --cluster {cluster.address}")
    added = cluster.start_workers(2)
    lost = finish(process, exit_code=2)
    assert all(worker.wait() == -signal.SIGKILL for worker in added)
    assert lost.count("was lost with the chunk of `killer`") >= 3
    assert all(address in lost for address in addresses)
    assert "4 workers died while they ran the chunk of `killer` on 000" in lost


def test_a_worker_on_another_version_is_refused(cluster, folder):
    other = folder / "other-lanebench"
    other.write_text("#!/bin/sh\necho lanebench 0.0.1\n")
    other.chmod(0o755)
    (worker,) = cluster.add_workers(1, LANEBENCH_BIN=str(other))
    try:
        said = run(f"bench --cluster {cluster.address} --out out", exit_code=2)
    finally:
        worker.kill()
        worker.wait()
    assert "worker tcp://127.0.0.1:" in said and "has lanebench 0.0.1" in said


def test_a_worker_that_joins_later_checks_the_version_itself():
    program = [os.environ["LANEBENCH_BIN"], "worker"]
    done = subprocess.run(program, input="0.0.1\n", capture_output=True, text=True)
    assert done.returncode == 2 and "the run has 0.0.1" in done.stderr


def test_an_address_without_a_scheduler_is_refused():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler" in run(f"bench --cluster {address} --out out", exit_code=2)


def test_without_python_only_the_cluster_is_missing(cluster):
    bare = {"PATH": "/nowhere"}
    run("bench --planners srn --count 2 --out local", env=bare)
    said = run(f"bench --cluster {cluster.address} --out remote", exit_code=2, env=bare)
    assert "--cluster needs Python" in said
