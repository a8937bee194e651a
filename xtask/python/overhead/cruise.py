"""A planner that does nothing but answer, with 21 points of full-length numbers."""

from lanebench import Observation, Planner, TrajectoryPoint

TIMES_S = [0.15 * step for step in range(21)]


class Cruise(Planner):
    def plan(self, seen: Observation) -> list[TrajectoryPoint]:
        s_m, d_m, speed_mps = seen.ego.s_m, seen.ego.d_m, 0.999 * seen.ego.speed_mps
        return [(time_s, s_m + speed_mps * time_s, d_m, speed_mps) for time_s in TIMES_S]


if __name__ == "__main__":
    Cruise.serve()
