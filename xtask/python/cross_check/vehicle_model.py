"""lanebench's vehicle against the official single-track model, in the tyres' linear range."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from scipy.integrate import odeint
from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
from vehiclemodels.vehicle_dynamics_st import vehicle_dynamics_st

from .harness import Lanebench

SPEEDS_MPS = (10, 20, 30, 40)
LINEAR_RANGE_MPS2 = (0.5, 3.0)
MAX_YAW_RATE_ERROR = 0.05
MAX_POSITION_ERROR_M = 0.1

LANE_CHANGE = """\
duration = 7.0
[road]
lanes = 2
[ego]
lane = 0
speed = {speed_mps}
target_lane = 1
"""


@dataclass(frozen=True)
class Comparison:
    speed_mps: float
    peak_lateral_accel_mps2: float
    yaw_rate_error: float
    """The largest, as a share of the peak yaw rate."""
    position_error_m: float

    @property
    def agrees(self) -> bool:
        least_mps2, most_mps2 = LINEAR_RANGE_MPS2
        return (
            least_mps2 <= self.peak_lateral_accel_mps2 <= most_mps2
            and self.yaw_rate_error <= MAX_YAW_RATE_ERROR
            and self.position_error_m <= MAX_POSITION_ERROR_M
        )


def compare(lanebench: Lanebench, speed_mps: float, folder: Path) -> Comparison:
    """Changes lanes in lanebench, and gives the official model the same steering and speed."""
    scenario = folder / f"lane-change-{speed_mps}.toml"
    folder.mkdir(parents=True, exist_ok=True)
    scenario.write_text(LANE_CHANGE.format(speed_mps=speed_mps))
    out = scenario.with_suffix("")
    run = lanebench.run(scenario, "quintic-polynomial", out, "--vehicle", "commonroad-2")
    trace = run.ego_trace()
    pairs = [(_state(row), theirs) for row, theirs in zip(trace, _follow(trace), strict=True)]
    peak_radps = max(abs(row["yaw_rate_radps"]) for row in trace)
    return Comparison(
        speed_mps=speed_mps,
        peak_lateral_accel_mps2=max(abs(row["lat_accel_mps2"]) for row in trace),
        yaw_rate_error=max(abs(ours[5] - theirs[5]) for ours, theirs in pairs) / peak_radps,
        position_error_m=max(math.dist(ours[:2], theirs[:2]) for ours, theirs in pairs),
    )


def _state(row: dict[str, Any]) -> list[float]:
    """In the official order: x, y, steering, speed, heading, yaw rate, slip angle."""
    forward_mps, sideways_mps = row["speed_mps"], row["lateral_speed_mps"]
    return [
        row["x_m"],
        row["y_m"],
        row["steer_rad"],
        math.hypot(forward_mps, sideways_mps),
        row["heading_rad"],
        row["yaw_rate_radps"],
        math.atan2(sideways_mps, forward_mps),
    ]


def _follow(trace: list[dict[str, Any]]) -> list[list[float]]:
    """Open loop from the first state, so that any difference between the models adds up."""
    vehicle = parameters_vehicle2()

    def rates(state: list[float], _: float, inputs: list[float]) -> Any:
        return vehicle_dynamics_st(state, inputs, vehicle)

    states = [_state(trace[0])]
    for before, after in pairwise(trace):
        step_s = after["time_s"] - before["time_s"]
        inputs = [(_state(after)[index] - _state(before)[index]) / step_s for index in (2, 3)]
        states.append(list(odeint(rates, states[-1], [0.0, step_s], args=(inputs,))[-1]))
    return states
