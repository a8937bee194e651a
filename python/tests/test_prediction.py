"""The shared prediction. The program's facade tests hold its numbers to those in Rust."""

from pathlib import Path

import pytest
from conftest import run

import lanebench
from lanebench import Observation, Track

# The car ahead holds 10 m/s, so 2.5 s after the time t its centre is at 40 + 10 (t + 2.5).
SCENARIO = """duration = 2
road = { lanes = 2 }
ego = { lane = 0, speed = 10 }
vehicles = [{ lane = 1, s = 40, speed = 10 }, { lane = 0, s = 90, speed = 0 }]
"""
CHECKS = """car, parked = seen.tracks
    assert [at.time_s for at in car.states] == [0, 2.5]
    assert abs(car.states[1].s_m - 65 - 10 * seen.time_s) < 1e-6
    assert abs(car.states[1].right_m - 2.6) < 1e-6
    assert (car.is_standing, parked.is_standing, parked.stood_s) == (False, True, float("inf"))
    assert vars(self).keys() <= {"_fallbacks"}"""


def planner(times, body="pass"):
    Path("case.toml").write_text(SCENARIO)
    Path("mine.py").write_text(f"""import lanebench
class P(lanebench.Planner):
  prediction_times_s = {times}
  def plan(self, seen):
    {body}
    return lanebench.Controls(0, 0)
P.serve()
""")
    return "mine.py"


def error(times, body):
    return lanebench.bench(planner(times, body), scenarios="case.toml", out="out")["error"][0]


def test_a_planner_that_asks_gets_the_states_at_its_times():
    assert error("(0, 2.5)", CHECKS) is None


def test_with_no_times_it_gets_the_estimates_alone():
    assert error("()", "assert [it.states for it in seen.tracks] == [[], []]") is None


def test_one_that_has_not_asked_is_told_how():
    assert "set `prediction_times_s`" in error("None", "seen.tracks")


def test_only_one_that_asks_has_the_predictions_parameters():
    assert "prediction.memory_s" in run(f"list params {planner('range(3)')}")
    assert "prediction." not in run(f"list params {planner('None')}")


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ("[1, -0.5]", "from 0 to 60 s, not -0.5"),
        ("[0.5] * 101", "at most 100 times, not 101"),
        ("3.0", "`prediction_times_s` must be a sequence of times"),
        ("[float('nan')]", "`prediction_times_s` must be a sequence of times"),
    ],
)
def test_bad_times_stop_the_command(times, cause):
    assert cause in run(f"bench --planners {planner(times)} --count 1 --out out", exit_code=2)


def test_a_unit_test_can_give_tracks():
    seen = Observation()
    seen.tracks = [Track(unseen_s=1.5)]
    assert seen.tracks[0].unseen_s == 1.5
