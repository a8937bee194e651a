"""A policy as a planner."""

import json
import os
import runpy
from pathlib import Path

import gymnasium
import pytest
from conftest import planner_file, run, scenarios

import lanebench
import lanebench.gym


def learned(name, **keywords):
    return planner_file("python3", "learned.py", name, json.dumps(keywords), rest='name = "policy"')


@pytest.mark.parametrize(
    ("interface", "latency_ms"),
    [
        ({"action": "controls"}, 0),
        ({"action": "controls", "period_s": 0.3}, 250),
        ({"action": "manoeuvre"}, 0),
        ({"action": "manoeuvre", "vehicles": 3, "period_s": 0.2}, 100),
    ],
)
def test_a_policy_gets_the_same_row_in_the_environment_and_in_bench(interface, latency_ms):
    chosen = {"suite": "highway", "split": "test", "count": 7, "vehicle": "commonroad-2"}
    planner = learned(interface["action"], batch=4, **interface)
    rows = lanebench.bench(planner, out="out", latency=f"{latency_ms}ms", **chosen).to_dicts()
    policy = runpy.run_path("planners/learned.py")[interface["action"]]
    environment = gymnasium.make(
        "lanebench/Highway-v0", latency_ms=latency_ms, **chosen, **interface
    )
    for index, row in enumerate(rows):
        observation, info = environment.reset(options={"scenario": index})
        while "row" not in info:
            observation, _, _, _, info = environment.step(policy(observation[None])[0])
        assert list(info["row"].items()) == list(row.items())
    assert max(row["duration_s"] for row in rows) > 5


def test_one_call_serves_many_episodes_and_needs_no_installed_package():
    bare = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    folder = scenarios(*range(10, 16))
    run(f"bench --planners {learned('counting', batch=8)} --scenarios {folder} --out out", env=bare)
    calls = Path("planners/calls.txt").read_text().splitlines()
    # Ten steps of six episodes. Any later calls make the replays, one episode at a time.
    assert calls[:10] == ["8 6"] * 10
    assert set(calls[10:]) <= {"8 1"}


def test_a_failure_spoils_only_its_own_episode():
    rows = lanebench.bench(learned("faulty"), scenarios=scenarios(12, 13, 14, 15, 16), out="out")
    assert rows["outcome"].to_list() == ["completed"] + 4 * ["planner_error"]
    causes = ["ValueError: unlucky", "exit status: 3", "shape (3,)", "finite numbers, not NaN"]
    for error, cause in zip(rows["error"][1:], causes, strict=True):
        assert cause in error


def test_wrong_keywords_are_refused_before_the_run():
    said = run(f"bench --planners {learned('controls', action='manoeuver')} --out out", 2)
    assert "did you mean `manoeuvre`" in said


def test_falsify_and_compare_take_a_policy():
    planner = learned("manoeuvre", action="manoeuvre")
    run(f"falsify --planner {planner} --family cut-in-v2 --count 24 --keep 1 --out found")
    endings = lanebench.load("found", "trials")["ending"]
    assert len(endings) >= 24 and "planner_error" not in endings
    for out, threads in [("first", 1), ("second", 2)]:
        lanebench.bench(planner, suite="highway", count=3, threads=threads, out=out)
    run("compare first second")
