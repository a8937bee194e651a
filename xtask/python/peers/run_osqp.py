"""OSQP: the lateral QP of `mpc` through the lane change of `peer_work`, warm-started.

The speed changes, so every step brings new matrices. Building them is not timed.
"""

import statistics
from dataclasses import dataclass
from typing import Any

import numpy as np
import osqp
from scipy import linalg, sparse

from . import work

STEPS, REPEATS = 140, 50
MOVES = 6
DURATIONS_S = [0.05, 0.05, 0.1, 0.1, 0.1, 0.1, 0.15, 0.15, 0.15, 0.15, 0.2, 0.2]
BLOCKS = [0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 5]
# Of the steering rate, the steering angle, and each axle's force over its mass.
LIMITS = np.tile([0.4, 1.0, 8.0, 8.0], MOVES)
UPPER_BY_COLUMNS = np.tril_indices(MOVES)[::-1]

# A saloon, as a linear single-track model behind a steering lag.
FRONT_M, REAR_M, MASS_KG, INERTIA_KGM2, LAG_S = 1.156, 1.423, 1093.3, 1791.6, 0.1
OFFSET, HEADING, DRIFT, YAW, STEER, COMMAND = np.eye(6)
FRONT_N = 129_697 * (STEER - DRIFT - FRONT_M * YAW)
REAR_N = 105_400 * (REAR_M * YAW - DRIFT)
AXLES_MPS2 = np.array([FRONT_N / REAR_M, REAR_N / FRONT_M]) * (FRONT_M + REAR_M) / MASS_KG


@dataclass(frozen=True)
class Problem:
    hessian: Any
    gradient: Any
    rows: Any
    lower: Any
    upper: Any

    def as_update(self) -> dict[str, Any]:
        matrices = {"Px": self.hessian[UPPER_BY_COLUMNS], "Ax": self.rows.ravel(order="F")}
        return {"q": self.gradient, "l": self.lower, "u": self.upper, **matrices}


def planned_d_m(s_m: float) -> float:
    share = min(max((s_m - 50) / 90, 0), 1)
    return work.LANE_M * share**3 * (10 - 15 * share + 6 * share**2)


def transition(speed_mps: float, duration_s: float) -> Any:
    rates = [
        speed_mps * (HEADING + DRIFT),
        speed_mps * YAW,
        (FRONT_N + REAR_N) / (MASS_KG * speed_mps) - speed_mps * YAW,
        (FRONT_M * FRONT_N - REAR_M * REAR_N) / (INERTIA_KGM2 * speed_mps),
        (COMMAND - STEER) / LAG_S,
        0 * COMMAND,
    ]
    return linalg.expm(np.array(rates) * duration_s)


def condense(now: Any, s_m: float, speed_mps: float) -> Problem:
    """Each predicted quantity is a row of coefficients on the moves, and then a constant."""
    *moves, one = np.eye(MOVES + 1)
    state, cost, bounded = np.outer(now, one), np.zeros((MOVES + 1, MOVES + 1)), {}
    error = OFFSET @ state - planned_d_m(s_m) * one
    steps = {duration_s: transition(speed_mps, duration_s) for duration_s in set(DURATIONS_S)}
    for duration_s, block in zip(DURATIONS_S, BLOCKS, strict=True):
        state = steps[duration_s] @ (state + np.outer(COMMAND, moves[block]) * duration_s)
        s_m += speed_mps * duration_s
        before, error = error, OFFSET @ state - planned_d_m(s_m) * one
        for quantity, weight in (
            (error, 30),
            ((error - before) / (speed_mps * duration_s), 280 + 2 * speed_mps**2),
            (moves[block], 1 + 0.0005 * (speed_mps**2 / (FRONT_M + REAR_M)) ** 2),
        ):
            cost += weight * duration_s * np.outer(quantity, quantity)
        bounded[block] = [moves[block], COMMAND @ state, *(AXLES_MPS2 @ state)]
    rows = np.concatenate(list(bounded.values()))
    at_rest = rows[:, -1]
    return Problem(cost[:-1, :-1], cost[-1, :-1], rows[:, :-1], -LIMITS - at_rest, LIMITS - at_rest)


def set_up(problem: Problem) -> Any:
    """Every entry is stored, zero or not, so that updates keep the pattern."""
    update = problem.as_update()
    hessian = sparse.csc_matrix(np.triu(np.ones_like(problem.hessian)))
    rows = sparse.csc_matrix(np.ones_like(problem.rows))
    hessian.data, rows.data = update["Px"].copy(), update["Ax"].copy()
    solver = osqp.OSQP()
    # Its defaults rescale at every update and check every 25 iterations, which is slower here.
    settings = {"verbose": False, "scaling": 0, "check_termination": 5}
    solver.setup(hessian, problem.gradient, rows, problem.lower, problem.upper, **settings)
    return solver


def drive() -> list[Problem]:
    """The problems of the lane change, with OSQP steering in closed loop."""
    state, s_m, speed_mps = np.zeros(6), 0.0, 25.0
    solver, problems = set_up(condense(state, s_m, speed_mps)), []
    for _ in range(STEPS):
        problems.append(condense(state, s_m, speed_mps))
        solver.update(**problems[-1].as_update())
        rate = solver.solve(raise_error=True).x[0]
        state = transition(speed_mps, work.STEP_S) @ (state + COMMAND * rate * work.STEP_S)
        s_m, speed_mps = s_m + speed_mps * work.STEP_S, speed_mps - work.STEP_S
    work.require(bool(abs(OFFSET @ state - work.LANE_M) < 0.05), "OSQP did not change lanes")
    return problems


def main() -> None:
    problems = drive()
    solver, stopwatch = set_up(problems[0]), work.Stopwatch()
    updates = [problem.as_update() for problem in problems] * REPEATS
    with stopwatch:
        for update in updates:
            solver.update(**update)
            solver.solve(raise_error=True)
    inside_s = []
    for update in updates:
        solver.update(**update)
        info = solver.solve(raise_error=True).info
        inside_s.append(info.update_time + info.solve_time)
    # OSQP's own clock is a wall clock, so each step's median leaves out any wait for a core.
    step_s = statistics.mean(statistics.median(inside_s[step::STEPS]) for step in range(STEPS))
    work.answer(osqp=len(updates) / stopwatch.cpu_s, osqp_inside=1 / step_s)


if __name__ == "__main__":
    main()
