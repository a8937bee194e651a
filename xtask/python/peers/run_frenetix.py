"""frenetix: generate, transform, check, cost and sort the grid of `peer_work`, on one thread."""

import itertools
from typing import Any

import frenetix
import numpy as np
from frenetix.trajectory_functions import FillCoordinates
from frenetix.trajectory_functions import cost_functions as costs
from frenetix.trajectory_functions import feasability_functions as checks

from . import work

SPEED_MPS, START_M = 25.0, 100.0
POINTS, POINT_S = 31, 0.2
WHEELBASE_M, LOCK_RAD = 2.58, 1.066
# Lane, distance ahead of the ego, and speed.
OTHERS = [
    (0, -25, 24),
    (2, -20, 27),
    (1, -18, 25),
    (0, 15, 21),
    (2, 30, 26),
    (1, 40, 20),
    (0, 60, 21),
    (1, 80, 22),
]


def grid() -> Any:
    """Each row: the times, then s with its rates at both ends, then d with its."""
    ends = itertools.product(
        np.linspace(2.5, 6.0, 8), np.linspace(20.0, 29.0, 10), np.linspace(-3.6, 3.6, 10)
    )
    return np.array(
        [[0, time, START_M, SPEED_MPS, 0, speed, 0, 0, 0, 0, d, 0, 0] for time, speed, d in ends]
    )


def predictions() -> dict[int, Any]:
    def pose(lane: int, s_m: float) -> Any:
        place = np.array([START_M + s_m, (lane - 1) * work.LANE_M, 0.0])
        facing_ahead = np.array([0.0, 0.0, 0.0, 1.0])
        return frenetix.PoseWithCovariance(place, facing_ahead, np.asfortranarray(0.1 * np.eye(6)))

    return {
        index: frenetix.PredictedObject(
            index,
            [pose(lane, s_m + speed_mps * POINT_S * point) for point in range(POINTS)],
            work.CAR_LENGTH_M,
            work.CAR_WIDTH_M,
        )
        for index, (lane, s_m, speed_mps) in enumerate(OTHERS)
    }


def handler_without_traffic() -> Any:
    road = frenetix.CoordinateSystemWrapper(np.array([[x, 0.0] for x in range(0, 500, 2)]))
    handler = frenetix.TrajectoryHandler(dt=POINT_S)
    handler.add_function(FillCoordinates(False, 0.0, road, (POINTS - 1) * POINT_S))
    for check in (
        checks.CheckYawRateConstraint(LOCK_RAD, WHEELBASE_M, False),
        checks.CheckAccelerationConstraint(7.319, 11.5, False),
        checks.CheckCurvatureConstraint(LOCK_RAD, WHEELBASE_M, False),
        checks.CheckCurvatureRateConstraint(WHEELBASE_M, 0.4, False),
    ):
        handler.add_feasability_function(check)
    for cost in (
        costs.CalculateAccelerationCost("acceleration", 1.0),
        costs.CalculateLateralJerkCost("lateral_jerk", 1.0),
        costs.CalculateLongitudinalJerkCost("longitudinal_jerk", 1.0),
        costs.CalculateDistanceToReferencePathCost("offset", 1.0),
        costs.CalculateVelocityOffsetCost("speed", 1.0, SPEED_MPS, POINT_S, 1.0, False, 2),
    ):
        handler.add_cost_function(cost)
    return handler


def trajectories_per_s(handler: Any, cycles: int) -> float:
    samples, stopwatch = grid(), work.Stopwatch()
    with stopwatch:
        for _ in range(cycles):
            handler.reset_Trajectories()
            handler.generate_trajectories(samples, False)
            handler.evaluate_all_current_functions(True)
            handler.sort()
    ranked = list(handler.get_sorted_trajectories())
    is_whole = len(ranked) == len(samples) and len(ranked[0].cartesian.x) == POINTS
    work.require(is_whole and ranked[0].feasible, "frenetix did not rank the whole grid")
    return cycles * len(samples) / stopwatch.cpu_s


def main() -> None:
    handler = handler_without_traffic()
    without_traffic = trajectories_per_s(handler, 40)
    handler.add_cost_function(
        costs.CalculateCollisionProbabilityFast(
            "collision", 1.0, predictions(), work.CAR_LENGTH_M, work.CAR_WIDTH_M
        )
    )
    work.answer(frenetix=trajectories_per_s(handler, 5), frenetix_no_traffic=without_traffic)


if __name__ == "__main__":
    main()
