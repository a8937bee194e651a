"""The Gymnasium environment."""

import copy
import pickle
import sys
import threading
import time
import warnings
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from conftest import run
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AutoresetMode

import lanebench
import lanebench.gym

ID = "lanebench/Highway-v0"
LEFT, IDLE, RIGHT, FASTER, SLOWER = range(5)
MOTION, TASK, GOAL, LEFT_LANE, OWN_LANE, RIGHT_LANE = range(-11, -5)


def start(ego="", rest="", road="", **keywords):
    """At 20 m/s in the right of two lanes, for 10 s."""
    text = f"duration = 10\n[road]\nlanes = 2\n{road}\n[ego]\nlane = 0\nspeed = 20\n{ego}\n{rest}"
    Path("scene.toml").write_text(text)
    environment = gymnasium.make(ID, scenarios="scene.toml", **keywords)
    return environment, environment.reset()[0]


def car(lane, s, speed):
    return f"[[vehicles]]\nlane = {lane}\ns = {s}\nspeed = {speed}\nlength = 5.3\nwidth = 2\n"


def drive(environment, *actions):
    """The last action is held. Returns the rewards, whether it was truncated, and the row."""
    rewards = []
    while True:
        action = actions[min(len(rewards), len(actions) - 1)]
        _, reward, terminated, truncated, info = environment.step(action)
        rewards.append(reward)
        if terminated or truncated:
            assert terminated != truncated
            return rewards, truncated, info["row"]


@pytest.mark.parametrize("action", ["controls", "manoeuvre"])
def test_gymnasium_finds_no_fault(action):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make(ID, action=action, render_mode="rgb_array").unwrapped)


def test_the_table_holds_what_the_manual_says():
    road = """lane_width = 4
        friction = 0.8
        zones = [{ start = 50, end = 100, speed_limit = 10, friction = 0.4 }]
        partial_lanes = [{ lane = 0, end = 120 }]
        solid_lines = [{ between = [0, 1], start = -10, end = 10 }]"""
    goal = "[[goals]]\ns = [150, 180]\ntime = [4, 8]\n"
    others = car(1, -25, 24) + car(0, 45, 10) + car(1, 15, 20)
    ego = "offset = 0.5\ndesired_speed = 25\ntarget_lane = 1"
    _, table = start(ego, goal + others, road, vehicles=4)
    expected = [
        [1, 0, 0.1, 1, 0, 0, 0, 0.47, 0.37, 0],
        [1, 0.15, 0.7, 0, 0, 0, 0, 0.53, 0.4, 0],
        [1, -0.25, 0.7, 0.2, 0, 0, 0, 0.53, 0.4, 0],
        [1, 0.45, -0.1, -0.5, 0, 0, 0, 0.53, 0.4, 0],
        [0] * 10,
        [0] * 10,
        [1.25, 0.25, 1, 0.7, 0, 0, 0, 0, 0, 0],
        [1, 1.5, 1.8, -3, 3, 0.2, 0.4, -3, 3, 0],
        [1, 2, 0.7, 0.8, 0, 0.1, 0, 0, 0.2, 0.2],
        # Losing 10 m/s in 40 m takes 1.25 m/s².
        [1, 1.2, -0.1, 0.8, 1, 0.4, -0.5, 0.25, 2, 0],
        [0] * 10,
        [0] * 10,
        [-0.1] * 10,
        [0.8] * 8 + [0, 0],
        [0.8] * 5 + [0.4, 0.4] + [0.8] * 3,
        [1.25] * 5 + [0.5, 0.5] + [1.25] * 3,
    ]
    np.testing.assert_allclose(table, expected, atol=1e-6)


def test_the_table_shows_bends_and_oncoming_lanes():
    road = "oncoming_lanes = 1\nsegments = [{ length = 25 }, { length = 400, radius = 200 }]"
    Path("two-way.toml").write_text(
        f"duration = 1\n[road]\nlanes = 1\n{road}\n[ego]\nlane = 0\nspeed = 20"
    )
    table, _ = gymnasium.make(ID, scenarios="two-way.toml").reset()
    np.testing.assert_allclose(table[-5], [0] * 3 + [0.25] * 7, atol=1e-6)
    np.testing.assert_allclose(table[LEFT_LANE, :5], [-1, 2, 0.7, 0.7, 1], atol=1e-6)


def test_controls_are_shares_of_the_brakes_and_of_one_g():
    def after_a_second(action):
        environment, _ = start(period_s=1.0)
        return environment.step(action)[0]

    assert 5 * after_a_second([-0.5, 0])[0, 5] == pytest.approx(-0.5 * 9.5, rel=0.02)
    assert 5 * after_a_second([0, 0.2])[MOTION, 3] == pytest.approx(0.2 * 9.81, rel=0.1)
    assert np.array_equal(after_a_second([7, 0]), after_a_second([1, 0]))


def test_idling_is_lane_keep():
    rows = lanebench.bench("lane-keep", suite="highway", count=30, out="out").to_dicts()
    environment = gymnasium.make(ID, count=30, action="manoeuvre")
    for row in rows:
        environment.reset(options={"scenario": row["scenario_id"]})
        rewards, _, own = drive(environment, IDLE)
        assert own == {**row, "planner": "policy"}
        assert sum(rewards) == pytest.approx(row["score"])


def test_manoeuvres_change_lanes_and_speed():
    def end(*actions, rest=""):
        return drive(start("target_lane = 1", rest, action="manoeuvre")[0], *actions)[2]

    assert end(LEFT, IDLE)["goal_reached"]
    assert end(LEFT)["lane_changes"] == 1
    for stays in end(RIGHT), end(LEFT, RIGHT, IDLE), end(LEFT, rest=car(1, 0, 20)):
        assert (stays["outcome"], stays["lane_changes"]) == ("completed", 0)
    assert end(FASTER)["distance_m"] == pytest.approx(200, abs=0.5)
    assert 160 < end(SLOWER, IDLE)["distance_m"] < 170


def test_each_step_is_rewarded_as_the_score_would_have_it():
    steady, truncated, row = drive(start()[0], [0, 0])
    assert truncated and row["score"] == pytest.approx(1)
    # Each 2 m of the 200, with the score's extra metre.
    assert steady[1:] == pytest.approx([2 / 201] * 99)
    off_task, _, _ = drive(start("target_lane = 1")[0], [0, 0])
    assert off_task == pytest.approx(0.4 * np.array(steady))
    for habit in [0.3, 0], [-0.05, 0], [-1, 0]:
        assert drive(start()[0], habit)[0][50] < steady[50]

    # A leader that cannot be passed lowers what is attainable from the start, not at the end.
    following, _, row = drive(
        start("desired_speed = 30", car(0, 30, 20) + car(1, 30, 20))[0], [0, 0]
    )
    assert row["score"] > 0.9 and following[-1] == pytest.approx(following[50])

    crash, truncated, row = drive(start(rest=car(0, 150, 0))[0], [0, 0])
    assert not truncated and (row["outcome"], row["avoidable"]) == ("collision", True)
    # The loss begins with the loss of margin, 3 s before the contact.
    assert crash[35] > 0 > max(crash[-10:]) and sum(crash) == pytest.approx(0)


def test_the_last_observation_is_of_the_last_moment():
    environment, _ = start(rest=car(1, 30, 25), period_s=10.0)
    assert environment.step([0, 0])[0][1, 1] == pytest.approx(0.8)
    with pytest.raises(ResetNeeded):
        environment.step([0, 0])


def test_a_copy_goes_its_own_way_from_the_same_place():
    environment = pickle.loads(pickle.dumps(gymnasium.make(ID, action="manoeuvre")))
    environment.reset(seed=3, options={"scenario": "lane-change-v2-0-1"})
    environment.step(SLOWER)
    twins = [copy.deepcopy(environment) for _ in range(2)]
    assert drive(twins[0], SLOWER) != drive(twins[1], IDLE) == drive(environment, IDLE)
    assert twins[0].reset()[1] == environment.reset()[1]


@pytest.mark.parametrize("mode", list(AutoresetMode))
def test_the_vector_is_single_environments_side_by_side(mode):
    ours = gymnasium.make_vec(ID, 4, split="validation", threads=2, autoreset_mode=mode)
    theirs = gymnasium.make_vec(
        ID, 4, "sync", {"autoreset_mode": mode}, split="validation", avoidable=False
    )
    assert np.array_equal(ours.reset(seed=5)[0], theirs.reset(seed=5)[0])
    ours.action_space.seed(0)
    rows = []
    for _ in range(100):
        actions = ours.action_space.sample()
        (*arrays, info), (*expected, their_info) = ours.step(actions), theirs.step(actions)
        assert all(map(np.array_equal, arrays, expected)) and info.keys() == their_info.keys()
        ended = arrays[2] | arrays[3]
        if ended.any():
            last, their_last = (it.get("final_info", it) for it in (info, their_info))
            assert np.array_equal(last["_row"], ended)
            rows += list(last["row"][ended])
            assert rows[-1]["distance_m"] == their_last["row"]["distance_m"][ended][-1]
            if mode is AutoresetMode.SAME_STEP:
                assert all(map(np.array_equal, info["final_obs"], their_info["final_obs"]))
            if mode is AutoresetMode.DISABLED:
                with pytest.raises(ResetNeeded):
                    ours.step(actions)
                tables = [it.reset(options={"reset_mask": ended})[0] for it in (ours, theirs)]
                assert np.array_equal(*tables)
    assert len({row["scenario_id"] for row in rows}) > 4
    assert {row["split"] for row in rows} == {"validation"}


def test_other_threads_run_during_a_step():
    environments = gymnasium.make_vec(ID, 32, suite="throughput", period_s=10.0)
    environments.reset(seed=0)
    native, actions = environments._episodes.native, np.zeros(64, np.float32).tobytes()
    is_stepping, overlapped = False, threading.Event()

    def watch():
        while not is_stepping and watcher:
            time.sleep(0.0001)
        if is_stepping:
            overlapped.set()

    watcher, interval_s = threading.Thread(target=watch), sys.getswitchinterval()
    # The watcher then runs only when this thread gives up the GIL.
    sys.setswitchinterval(1000)
    try:
        watcher.start()
        for _ in range(200):
            is_stepping = True
            native.step(actions)
            is_stepping = False
            if overlapped.is_set():
                break
            environments.reset()
    finally:
        watcher = None
        sys.setswitchinterval(interval_s)
    assert overlapped.is_set()


def test_the_picture_is_drawn_to_scale():
    environment, _ = start(rest=car(1, 30, 20), render_mode="rgb_array")
    picture = environment.render()
    assert (picture.shape, picture.dtype) == ((240, 800, 3), np.uint8)
    ego, other = (np.argwhere((picture == it).all(2)) for it in [(64, 170, 255), (255, 190, 70)])
    # At 6 pixels a metre, and with left up.
    assert other.mean(0) - ego.mean(0) == pytest.approx([-3.5 * 6, 30 * 6], abs=1)
    assert len(other) == pytest.approx(5.3 * 2 * 36, rel=0.1)


def test_it_drives_corpora_and_imported_recordings():
    run("generate --suite highway --count 3 --seed 7 --out corpus.parquet")
    ids = gymnasium.make(ID, scenarios="corpus.parquet").unwrapped.scenario_ids
    assert ids == gymnasium.make(ID, count=3, suite_seed=7).unwrapped.scenario_ids

    lines = ["Vehicle_ID,Frame_ID,Global_Time,Local_X,Local_Y,v_Length,v_Width"]
    lines += [f"{n},{t},{100 * t},6,{4 * t + 90 * n},15,6" for n in (1, 2) for t in range(81)]
    Path("cars.csv").write_text("\n".join(lines))
    run("import cars.csv --out cars")
    environment = gymnasium.make(ID, scenarios="cars", traffic="replay")
    environment.reset(seed=0)
    assert drive(environment, [0, 0])[2]["human_distance_m"] < 0.1


@pytest.mark.parametrize(
    "keyword",
    [
        {"suite": "default"},
        {"split": "test"},
        {"count": 4},
        {"suite_seed": 1},
        {"vehicle": "bae"},
        {"latency_ms": 200},
        {"vehicles": 2},
        {"period_s": 0.2},
        {"avoidable": False},
    ],
    ids=str,
)
def test_a_keyword_takes_effect(keyword):
    def result(**keywords):
        environment = gymnasium.make(ID, **{"count": 3, **keywords})
        shape = environment.reset(options={"scenario": 0})[0].shape
        return environment.unwrapped.scenario_ids, shape, drive(environment, [1, 0])

    # Only a collision is judged avoidable or not.
    start(rest=car(0, 30, 0))
    scene = {"scenarios": "scene.toml", "count": 1} if "avoidable" in keyword else {}
    assert result(**scene, **keyword) != result(**scene)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"suite": "higway"}, "did you mean `highway`"),
        ({"split": "tests"}, "did you mean `test`"),
        ({"action": "maneuver"}, "did you mean `manoeuvre`"),
        ({"threads": 0}, "`threads` must be a whole number from 1"),
        ({"count": "many"}, "`count` must be .*, not 'many'"),
        ({"period_s": 0.25}, "`period_s` must be a multiple of 0.1"),
        ({"scenarios": "absent.toml"}, "absent.toml"),
    ],
)
def test_wrong_keywords_are_named(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        gymnasium.make(ID, **keywords)


@pytest.mark.parametrize(
    ("kind", "action", "cause"),
    [
        ("controls", [0, np.nan], "finite"),
        ("controls", [0, 0, 0], r"shape \(3,\)"),
        ("manoeuvre", 5, "not 5"),
        ("manoeuvre", 0.5, "not 0.5"),
        ("manoeuvre", "left", "a str"),
    ],
)
def test_a_wrong_action_is_refused_and_steps_nothing(kind, action, cause):
    environment = start(action=kind, period_s=1.0)[0].unwrapped
    with pytest.raises(ValueError, match=cause):
        environment.step(action)
    assert environment.step(environment.action_space.sample() * 0)[0][MOTION, 0] == np.float32(0.05)
