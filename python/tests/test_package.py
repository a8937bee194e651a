"""The Python package, and the example planner that `init` writes."""

import math
import os
import runpy
import shutil
from pathlib import Path

import polars as pl
import pytest
from conftest import planner_file, run, scenarios

import lanebench
from lanebench import Ego, Observation, OtherVehicle, Road, Task


def test_prints_are_harmless_and_exceptions_become_rows():
    planner = planner_file("python3", "layered.py", rest="[params]\nrounds = 3")
    rows = lanebench.bench(planner, scenarios=scenarios(10, 13, 11), out="out")
    assert rows["outcome"].to_list() == ["completed", "planner_error", "completed"]
    assert rows["fallbacks"][0] == 1
    assert "failed: ValueError: unlucky" in rows["error"][1]
    assert 'File "layered.py"' in rows["error"][1]


def test_run_shows_prints_and_needs_no_installed_package():
    bare = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    said = run(f"run {scenarios(10)}/000.toml --planner planners/layered.py --out out", env=bare)
    assert said.count("thinking") == said.count("a C library's print") == 10


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("[(0, 0, 0, 1), (1, 1, float('nan'), 1)]", "point 1 holds NaN"),
        ("None", "returned None"),
        ("[(0, 0, 0)]", "four numbers"),
        ("[(0, 0, 1j, 0)]", "point 0 is (0, 0, 1j, 0)"),
        ("input()", "EOFError"),
    ],
)
def test_a_faulty_answer_is_explained(answer, cause):
    head = "import lanebench\nclass P(lanebench.Planner):\n"
    Path("faulty.py").write_text(f"{head}  def plan(self, _): return {answer}\nP.serve()")
    assert cause in lanebench.bench("faulty.py", scenarios=scenarios(10), out="out")["error"][0]


def test_the_road_frame_agrees_with_the_simulator():
    rows = lanebench.bench("planners/witness.py", count=24, out="out")
    assert rows["error"].drop_nulls().to_list() == []
    assert rows["fallbacks"].sum() > 0, "no road was curved"


def test_helpers_on_a_scene_made_by_hand():
    others = [
        OtherVehicle(s_m=s_m, lane=lane) for s_m, lane in [(-30, 1), (-9, 1), (20, 0), (50, 0)]
    ]
    seen = Observation(road=Road.straight(3), task=Task(desired_speed_mps=30), others=others)
    assert (seen.leader(0), seen.follower(1), seen.leader(1)) == (others[2], others[1], None)
    assert seen.gap_m(others[2]) == pytest.approx(20 - (4.6 + 4.7) / 2)
    assert seen.gap_m(None) == math.inf
    assert [seen.road.lane_at(0, d_m) for d_m in (-9, 1.7, 1.8, 99)] == [0, 0, 1, 2]
    assert [seen.road.can_cross(0, lane, 0) for lane in (-1, 0, 1, 2)] == [
        False,
        False,
        True,
        False,
    ]
    seen.road.speed_limit_mps = 22
    assert seen.cruise_speed_mps() == 22


def test_failures_say_why():
    with pytest.raises(lanebench.LanebenchError, match="did you mean `srn`") as caught:
        lanebench.bench(["snr"], out="out")
    assert caught.value.exit_code == 2
    with pytest.raises(FileNotFoundError, match="tables there: none"):
        lanebench.load("out")


def test_the_example_can_be_unit_tested():
    run("init")
    assert len(Path("my_planner.py").read_text().splitlines()) < 65
    planner = runpy.run_path("my_planner.py")["MyPlanner"]()
    planner.change_s = 2.5
    blocked = Observation(ego=Ego(speed_mps=20), others=[OtherVehicle(s_m=110)])
    *_, (_, _, d_m, speed_mps) = planner.plan(blocked)
    assert d_m == 3.5 and speed_mps < 20


def test_the_starter_survives_lanes_that_end_and_cut_ins():
    run("init")
    ids = [f"{family}-v1-0-{index}" for family in ("lane-drop", "cut-in") for index in range(8)]
    run(f"bench --planners my_planner.py --scenarios {' '.join(ids)} --out out")
    assert lanebench.load("out")["outcome"].to_list() == ["completed"] * 16


def test_the_starter_files_work_and_are_never_overwritten():
    run("init starter")
    rows = lanebench.bench(config="starter/bench.toml", count=6, out="out")
    assert rows["planner"].unique().sort().to_list() == ["my-planner", "quintic-polynomial", "srn"]
    assert rows["error"].null_count() == 18
    run("run starter/scenario.toml --planner starter/my_planner.toml --out replay")
    assert lanebench.load("replay").select("outcome", "lane_changes").row(0) == ("completed", 1)

    Path("starter/my_planner.py").write_text("my work")
    assert "my_planner.py exists" in run("init starter", exit_code=2)
    assert Path("starter/my_planner.py").read_text() == "my work"


def test_the_example_is_tuned_and_its_best_file_works_anywhere(monkeypatch):
    run("init starter")
    best = lanebench.tune("starter/my_planner.toml", count=20, generations=1, out="deep/study")
    assert len(lanebench.load("deep/study", "trials")) > 2
    shutil.copy(best, "planners")
    monkeypatch.chdir("planners")
    rows = lanebench.bench("best.toml", count=2, out="out")
    assert rows.filter(pl.col("error").is_null())["planner"].to_list() == ["my-planner-tuned"] * 2


WORLD = """duration = 3
[road]
lanes = 2
oncoming_lanes = 1
speed_limit = 30
zones = [{ start = 19, end = 39, speed_limit = 15, friction = 0.5 }]
solid_lines = [{ between = [1, 2], start = 0, end = 100 }]
[ego]
lane = 0
speed = 20
commands = [{ time = 2.5, target_lane = 1 }]
[[vehicles]]
kind = "cyclist"
lane = 2
s = 80
speed = 5
"""


def test_a_planner_is_told_the_world_as_it_changes():
    Path("world.toml").write_text(WORLD)
    run("run world.toml --planner planners/reporter.py --out out")
    assert lanebench.load("out")["error"].to_list() == [None]
    assert Path("planners/told").read_text().splitlines()[:4] == [
        "0.0 30.0 0.9 None 0.0",
        "1.0 15.0 0.5 None 0.0",
        "2.0 30.0 0.9 None 0.0",
        "2.5 30.0 0.9 1 2.5",
    ]
