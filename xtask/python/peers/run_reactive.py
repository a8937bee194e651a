"""CommonRoad's reactive planner among 8 steady cars. Only its planning cycles are timed."""

from typing import Any

import numpy as np
from commonroad.common.util import Interval
from commonroad.geometry.shape import Rectangle
from commonroad.planning.goal import GoalRegion
from commonroad.planning.planning_problem import PlanningProblem
from commonroad.prediction.prediction import TrajectoryPrediction
from commonroad.scenario.lanelet import Lanelet
from commonroad.scenario.obstacle import DynamicObstacle, ObstacleType
from commonroad.scenario.scenario import Scenario
from commonroad.scenario.state import CustomState, InitialState
from commonroad.scenario.trajectory import Trajectory
from commonroad_rp.reactive_planner import ReactivePlanner
from commonroad_rp.utility.config import ReactivePlannerConfiguration
from commonroad_rp.utility.utils_coordinate_system import create_coordinate_system

from . import work

STEP_S, STEPS_PER_CYCLE, HORIZON_STEPS = 0.1, 3, 20
STEPS = round(work.EPISODE_S / STEP_S)


def line(lane: float) -> Any:
    return np.array([[x_m, lane * work.LANE_M] for x_m in range(-200, 1200, 10)], dtype=float)


def lanelet(lane: int) -> Any:
    left, right = (lane + 2 if lane + 1 < work.LANES else None), lane or None
    return Lanelet(
        line(lane + 0.5),
        line(lane),
        line(lane - 0.5),
        lane + 1,
        adjacent_left=left,
        adjacent_left_same_direction=left and True,
        adjacent_right=right,
        adjacent_right_same_direction=right and True,
    )


def state(car: work.Car, step: int) -> dict[str, Any]:
    position = np.array([car.s_m + car.speed_mps * step * STEP_S, car.lane * work.LANE_M])
    return {"time_step": step, "position": position, "orientation": 0.0, "velocity": car.speed_mps}


def initial_state(car: work.Car) -> Any:
    return InitialState(**state(car, 0), acceleration=0.0, yaw_rate=0.0, slip_angle=0.0)


def obstacle(identity: int, car: work.Car) -> Any:
    shape = Rectangle(work.CAR_LENGTH_M, work.CAR_WIDTH_M)
    states = [CustomState(**state(car, step)) for step in range(1, STEPS + HORIZON_STEPS + 1)]
    future = TrajectoryPrediction(Trajectory(1, states), shape)
    return DynamicObstacle(identity, ObstacleType.CAR, shape, initial_state(car), future)


def planner_among(ego: work.Car, others: list[work.Car]) -> Any:
    scenario = Scenario(STEP_S)
    scenario.add_objects([lanelet(lane) for lane in range(work.LANES)])
    scenario.add_objects([obstacle(100 + index, car) for index, car in enumerate(others)])
    goal = GoalRegion([CustomState(time_step=Interval(STEPS, STEPS + 1))])
    config = ReactivePlannerConfiguration()
    # Its default horizon of 6 s, and its worker processes, cost several times as much.
    config.planning.time_steps_computation = HORIZON_STEPS
    config.debug.multiproc = False
    config.debug.logging_level = "ERROR"
    config.update(scenario, PlanningProblem(1000, initial_state(ego), goal))
    planner = ReactivePlanner(config)
    planner.set_reference_path(coordinate_system=create_coordinate_system(line(ego.lane)))
    return planner


def main() -> None:
    ego, *others = work.traffic(seed=0)
    planner, stopwatch = planner_among(ego, others), work.Stopwatch()
    cycles = STEPS // STEPS_PER_CYCLE
    for _ in range(cycles):
        with stopwatch:
            planner.set_desired_velocity(ego.desired_speed_mps, planner.x_0.velocity)
            plan = planner.plan()
        work.require(plan is not None, "the reactive planner found no trajectory")
        trajectory, along, across = plan[0], plan[-2], plan[-1]
        planner.reset(
            initial_state_cart=trajectory.state_list[STEPS_PER_CYCLE],
            initial_state_curv=(along[STEPS_PER_CYCLE], across[STEPS_PER_CYCLE]),
            collision_checker=planner.collision_checker,
            coordinate_system=planner.coordinate_system,
        )
    work.answer(reactive=cycles * STEPS_PER_CYCLE * STEP_S / stopwatch.cpu_s)


if __name__ == "__main__":
    main()
