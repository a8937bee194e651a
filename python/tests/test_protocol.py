"""Planners in other processes, well and badly behaved."""

import os
import signal
from pathlib import Path

import psutil
import pytest
from conftest import finish, has_ended, planner_file, run, scenarios, start, wait_until

import lanebench


def bench_raw(fault, speeds, rest="", threads=1, out="out"):
    planner = planner_file("python3", "raw.py", fault, rest=rest)
    folder = "scenarios" if Path("scenarios").exists() else scenarios(*speeds)
    return f"bench --planners {planner} --scenarios {folder} --threads {threads} --out {out}"


def processes_in(name):
    return [int(word) for word in Path("planners", name).read_text().split()]


def is_gone(pid):
    return not psutil.pid_exists(pid) or has_ended(psutil.Process(pid))


@pytest.mark.parametrize(
    ("fault", "cause", "starts"),
    [
        ("crash", "ended with exit status: 7", 2),
        ("signal", "ended with signal: 9", 2),
        ("hang", "no answer within the time limit of 2 s", 2),
        ("print", "wrote `debugging` to standard output", 2),
        ("bytes", "wrote `\ufffd\ufffd[2J`", 2),
        ("flood", "a line of more than 16 MB", 2),
        ("noise", "ended with exit status: 1", 2),
        ("stale", "answered cycle 0 in cycle 3", 2),
        ("typo", "unknown field `pionts`", 2),
        ("error", "failed: no way", 1),
        ("empty", "the trajectory is empty", 1),
    ],
)
def test_a_fault_costs_one_row(fault, cause, starts):
    run(bench_raw(fault, [10, 13, 11], rest="time_limit = 2" if fault == "hang" else ""))
    rows = lanebench.load("out")
    assert rows["outcome"].to_list() == ["completed", "planner_error", "completed"]
    error = rows["error"][1]
    assert cause in error
    assert error.endswith("last words") and len(error) < 2500
    assert "driving at 10" not in error
    # Later episodes are the report's replays.
    assert len(set(processes_in("resets")[:3])) == starts
    started = processes_in("resets") + (processes_in("hanging") if fault == "hang" else [])
    wait_until(lambda: all(map(is_gone, started)))


def test_a_process_that_ends_between_episodes_spoils_none():
    run(bench_raw("leave", [10, 11, 12]))
    assert lanebench.load("out")["outcome"].to_list() == ["completed"] * 3
    assert len(set(processes_in("resets")[:3])) == 3


def test_each_thread_keeps_one_process_and_rows_do_not_depend_on_them():
    speeds = [13 if index % 9 == 0 else 14 + index / 10 for index in range(80)]
    run(bench_raw("error", speeds, threads=2, out="two"))
    assert len(set(processes_in("resets"))) <= 2
    run(bench_raw("error", speeds, threads=1, out="one"))
    assert lanebench.load("one").equals(lanebench.load("two"))


@pytest.mark.parametrize(("sent", "exit_code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_leaves_no_process_and_no_spoiled_row(sent, exit_code, folder):
    command = bench_raw("hang-once", [10] * 40 + [13], rest="time_limit = 500")
    (folder / "tmp").mkdir()
    process = start(
        command, start_new_session=True, env={**os.environ, "TMPDIR": str(folder / "tmp")}
    )
    wait_until(lambda: Path("planners/hanging").exists() and processes_in("hanging"))
    family = psutil.Process(process.pid).children(recursive=True)
    assert len(family) >= 3
    # As a terminal does it: to the whole group that this test started.
    os.killpg(process.pid, sent)
    finish(process, exit_code)
    wait_until(lambda: all(map(has_ended, family)))
    assert not list((folder / "tmp").iterdir())
    assert "going on" in run(command)
    assert lanebench.load("out")["outcome"].to_list() == ["completed"] * 41


def hello(text):
    return ["python3", "-c", f'print(\'{{"type": "hello", {text}}}\')']


@pytest.mark.parametrize(
    ("command", "rest", "cause"),
    [
        (["no-such-program"], "", "cannot start"),
        (["./share.txt"], "", "Permission denied"),
        (["python3", "missing.py"], "", "No such file"),
        (["echo", "$HOME;", "*"], "", "its last line was `$HOME; *`"),
        (["yes"], "", "no `hello`"),
        ([], "", "must list a program"),
        (hello('"protocol": 2'), "", "speaks version 2"),
        (hello('"protocol": 1, "params": [{"name": "a"}]'), "", "missing field `default`"),
        (hello('"protocol": 1, "files": ["lost.bin"]'), "", "lost.bin"),
        (
            hello('"protocol": 1, "params": [{"name": "a", "default": 5, "min": 0, "max": 1}]'),
            "",
            "`a` must be from 0 to 1",
        ),
        (["python3", "layered.py"], "[params]\nround = 2", "did you mean `rounds`"),
        (["python3", "layered.py"], "planner = 'srn'", "cannot go with `planner`"),
        (["python3", "layered.py"], "folder = 'gone'", "a folder that exists"),
    ],
)
def test_a_command_that_cannot_serve_is_refused_before_any_work(command, rest, cause):
    said = run(f"bench --planners {planner_file(*command, rest=rest)} --out out", exit_code=2)
    assert cause in said and "own.toml" in said
    assert not Path("out").exists()


@pytest.mark.parametrize("part", ["layered.py", "helper.py", "share.txt"])
def test_a_changed_planner_makes_another_run(part):
    command = f"bench --planners planners/layered.py --scenarios {scenarios(10)} --out out"
    run(command)
    run(command)
    with Path("planners", part).open("a") as file:
        file.write("\n")
    assert "other settings" in run(command, exit_code=2)
