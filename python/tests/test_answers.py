"""Paths in the world frame, controls, thinking, latency, and what a wrong answer is told."""

import json
import math
import re
from pathlib import Path

import pytest
from conftest import planner_file, run, scenarios

import lanebench
from lanebench import Observation, OtherVehicle, Road

# Each is the body of `plan`, and has `road`, `ego`, `TIMES`, and `centre`: a lane's s and d.
IN_FRAME = "return [(t, *centre(t), 20) for t in TIMES]"
IN_WORLD = "[(t, *road.to_world(*centre(t))[:2], 20) for t in TIMES]"
STRAIGHT_ON = """cos, sin = math.cos(ego.heading_rad), math.sin(ego.heading_rad)
    return [(t, ego.x_m + 20 * t * cos, ego.y_m + 20 * t * sin, 20) for t in TIMES[:3]]"""
FROM_EGO = """places = (road.to_world(ego.s_m + 20 * t, ego.d_m) for t in TIMES)
    return [(t, x, y, 20) for t, (x, y, _) in zip(TIMES, places)]"""


def planner(body, name="mine"):
    Path(f"{name}.py").write_text(f"""import math, time
from lanebench import *
TIMES = [0.2 * step for step in range(16)]
class P(Planner):
  def plan(self, seen):
    road, ego = seen.road, seen.ego
    centre = lambda t: (ego.s_m + 20 * t, road.lanes[1].centre_m(0))
    {body}
P.serve()
""")
    return f"{name}.py"


def bend(radius_m):
    road = f"lanes = 3\nsegments = [{{ length = 400, radius = {radius_m} }}]"
    Path("bend.toml").write_text(f"duration = 8\n[road]\n{road}\n[ego]\nlane = 1\nspeed = 20\n")
    return "bend.toml"


def row(body, scenario, flags=""):
    said = run(f"run {scenario} --planner {planner(body)} --out out --force {flags}")
    return {**lanebench.load("out").row(0, named=True), "said": said}


def shown():
    page = Path("out/replay.html").read_text()
    data = json.loads(re.search(r'id="replay-data">(.*?)</script>', page)[1])
    return data[1][0]["drives"][0]["thinking"]


def test_a_world_path_drives_as_the_same_path_in_the_road_frame():
    answers = [planner(IN_FRAME, "frame"), planner(f"return WorldPath({IN_WORLD})", "world")]
    rows = lanebench.bench(answers, scenarios=bend(300), out="out")
    assert rows["outcome"].to_list() == ["completed"] * 2
    for column in ("distance_m", "max_lat_accel_mps2", "max_tracking_error_m", "score"):
        assert rows[column][0] == pytest.approx(rows[column][1], abs=1e-3)


@pytest.mark.parametrize("radius_m", [300, -1500])
@pytest.mark.parametrize("body", [f"return {IN_WORLD}", STRAIGHT_ON, FROM_EGO])
def test_x_and_y_given_as_s_and_d_are_caught(body, radius_m):
    error = row(body, bend(radius_m))["error"]
    assert "looks like x and y" in error and "WorldPath" in error


@pytest.mark.parametrize("radius_m", [300, -1500])
def test_s_and_d_given_as_x_and_y_are_caught(radius_m):
    error = row("return WorldPath([(t, *centre(t), 20) for t in TIMES])", bend(radius_m))["error"]
    assert "looks like s and d" in error and "WorldPath" in error


def test_a_world_path_that_ignores_the_bend_is_driven():
    # It differs from the mistake above only by starting at the ego's x, and not at its s.
    body = "return WorldPath([(t, ego.x_m + 20 * t, centre(t)[1], 20) for t in TIMES])"
    assert row(body, bend(300))["outcome"] == "off_road"


@pytest.mark.parametrize(
    ("points", "outcome"),
    [
        ("[(t, ego.s_m + 20 * t, 7, 20) for t in TIMES]", "completed"),
        ("[(t, 20 * t, 3.5, 20) for t in TIMES]", "completed"),
        ("[(t, ego.s_m + 20 * t, ego.d_m + 1.5 * t, 20) for t in TIMES]", "off_road"),
    ],
)
def test_odd_paths_in_s_and_d_are_driven(points, outcome):
    assert row(f"return {points}", bend(300))["outcome"] == outcome


def test_a_path_that_starts_at_the_egos_s_and_d_is_driven_though_it_veers_as_the_road_bends():
    body = """rise = lambda t: road.to_world(*centre(t))[1] - road.to_world(*centre(0))[1]
    return [(t, centre(t)[0], ego.d_m + rise(t) * (3 < seen.time_s < 3.7), 20) for t in TIMES]"""
    assert row(body, bend(1500))["outcome"] != "planner_error"


def test_controls_pass_by_the_tracker():
    # Braking at 2 m/s² from 10 m/s covers 9 m in a second, and a little more for the brakes' lag.
    result = row("return Controls(0, -2)", f"{scenarios(10)}/000.toml", "--tracker ideal")
    assert 9 < result["distance_m"] < 9.4 and result["max_tracking_error_m"] == 0


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return 0.1, -2", "returned [0.1, -2]; expected points of (time, s, d, speed)"),
        ("return {'steer': 0.1}", "or `Controls(steer_rad, accel_mps2)`"),
        ("return [(0, 0), (4, 0)]", "but point 0 is (0, 0); for x and y, return `WorldPath"),
        ("return WorldPath([(0, 0)])", "four numbers: time, x, y and speed"),
        ("return [TIMES] * 4", "a row for each point"),
        ("yield Controls(0, 0)", "returned alone"),
        ("return Controls(math.nan, 0)", "expected two finite numbers"),
        ("return Controls(10, 0)", "angle in radians"),
        ("return WorldPath([(0, 5, 0, 1), (1, 2, 0, 1)])", "from its x and y); expected a path"),
    ],
)
def test_a_wrong_answer_is_told_what_was_expected(body, cause):
    assert cause in row(body, f"{scenarios(10)}/000.toml")["error"]


def test_thinking_reaches_the_replay_and_never_the_row():
    thinks = f"""if seen.thinking:
      seen.thinking.candidate([(0, 0, 1, 9), (1, 10, 2, 9)], 0.25)
      seen.thinking.candidate_world([(3, 4), (math.nan, 0)], math.inf)
      seen.thinking.candidate([(1, 2, 3)])
      seen.thinking.value("</script>", 2 * seen.time_s)
      seen.thinking.value("words", "at " + str(seen.time_s))
    {IN_FRAME}"""
    folder = scenarios(20)
    benched = lanebench.bench(planner(thinks), scenarios=folder, out="bench")
    said = row(thinks, f"{folder}/000.toml")["said"]
    assert lanebench.load("out").equals(benched)
    assert said.count("not shown: a candidate") == said.count("not shown: `words`") == 1
    ((_, picture),) = shown()["pictures"]
    # Lines are stored as steps in centimetres.
    assert picture["candidates"] == [[[[0, 1000], [100, 100]], 0.25], [[[300], [400]], None]]
    assert shown()["values"] == [["</script>", [0, 0.4, 0.8, 1.2, 1.6, 1.8]]]


RAW = """import json, sys
print('{"type":"hello","protocol":1}', flush=True)
for line in sys.stdin:
    asked = json.loads(line)
    answer = {**json.loads(sys.argv[1]), "cycle": asked["cycle"]} if "cycle" in asked else None
    print(json.dumps(answer or {"type": "ready"}), flush=True)
"""


def test_the_protocol_takes_the_same_answers_without_the_package():
    Path("planners/plain.py").write_text(RAW)

    def answering(scenario, **answer):
        own = planner_file("python3", "plain.py", json.dumps(answer))
        said = run(f"run {scenario} --planner {own} --out out --force")
        return {**lanebench.load("out").row(0, named=True), "said": said}

    short, brake = f"{scenarios(10)}/000.toml", {"steer_rad": 0, "accel_mps2": -2}
    braked = answering(short, type="controls", **brake, thinking={"values": {"a": 1, "b": None}})
    assert 9 < braked["distance_m"] < 9.4 and [name for name, _ in shown()["values"]] == ["a"]
    garbled = answering(short, type="controls", **brake, thinking={"candidates": 3})
    assert garbled["score"] == braked["score"] and garbled["said"].count("cannot be shown") == 1
    assert (
        '"points":[[time,s,d,speed]' in answering(short, type="trajectory", points=[[0]])["error"]
    )

    # Lane 1 of a left bend about (0, 300).
    turns = [step / 75 for step in range(60)]
    arc = [[15 * it, 296.5 * math.sin(it), 300 - 296.5 * math.cos(it), 20] for it in turns]
    driven = answering(bend(300), type="trajectory", frame="world", points=arc)
    assert (driven["outcome"], driven["lane_changes"]) == ("completed", 0)


def test_packed_messages_tell_a_planner_exactly_what_json_does():
    body = f"""print(repr(sorted(vars(ego).items())), seen.time_s, file=open(NAME, "a"))
    print([sorted(vars(it).items()) for it in seen.others], file=open(NAME, "a"))
    {IN_FRAME}"""
    Path("world.toml").write_text(
        "duration = 1\nroad = { lanes = 2, oncoming_lanes = 1 }\nego = { lane = 0, speed = 20 }\n"
        'vehicles = [{ kind = "motorcycle", lane = 2, s = 80, speed = 5 },'
        ' { kind = "truck", lane = 1, s = 40, speed = 21 }]'
    )
    # A package of another version declines the short cut.
    declines = "import lanebench._packed; lanebench._packed.VERSION = 0\n"
    for name, head in [("packed", ""), ("text", declines)]:
        path = Path(planner(body, f"by_{name}"))
        path.write_text(f"{head}NAME = '{name}.log'\n{path.read_text()}")
    rows = lanebench.bench(["by_packed.py", "by_text.py"], scenarios="world.toml", out="out")
    assert rows.drop("planner").n_unique() == 1
    packed, text = (
        Path(f"{name}.log").read_text().splitlines()[:20] for name in ("packed", "text")
    )
    assert packed == text and "('lane', None)" in packed[-1]


def test_a_slow_planner_is_flagged_and_latency_makes_it_pay():
    slow = planner("time.sleep(0.11 * (seen.time_s == 0)); return Controls(0, -2)")
    command = f"bench --planners {slow} --scenarios {scenarios(10)}"
    said = run(f"{command} --out free")
    assert "over its cycle of 100 ms" in said and "would with --latency" in said
    assert ">over its cycle<" in Path("free/index.html").read_text()
    # Only the last half second is braked: 10 m less 0.25 m, and a little more for the lag.
    run(f"{command} --latency 495ms --out late")
    assert 9.74 < lanebench.load("late")["distance_m"][0] < 9.95
    assert "--latency 495ms" in Path("late/index.html").read_text()
    Path("late.toml").write_text('latency = "0.495 s"')
    run(f"{command} --config late.toml --out by-file")
    assert lanebench.load("by-file").equals(lanebench.load("late"))
    assert "write the unit" in run(f"{command} --latency 495 --out no", exit_code=2)
    assert "different latencies" in run("report free late", exit_code=2)


def test_ahead_sees_a_cut_in_that_leader_misses():
    # Its right side is 3.2 - 0.9 m from d = 0, which is 0.55 m outside lane 0.
    cutting = OtherVehicle(s_m=20, d_m=3.2, d_dot_mps=-0.6, lane=1)
    astride, far = OtherVehicle(s_m=-9, d_m=2.6, lane=1), OtherVehicle(s_m=60)
    seen = Observation(road=Road.straight(3), others=[astride, cutting, far])
    assert (seen.leader(0), seen.ahead(0), seen.ahead(0, within_s=0.9)) == (far, cutting, far)
    assert (seen.follower(0), seen.behind(0), seen.behind(1)) == (None, astride, astride)
    assert [seen.ahead(lane) for lane in (-1, 1, 2, 3)] == [None, cutting, None, None]
