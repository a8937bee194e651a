"""Holds the lane and the speed of the start, as esmini's ego does with its controller off."""

from lanebench import Observation, Planner, TrajectoryPoint


class HoldOn(Planner):
    start: tuple[int, float] | None = None

    def plan(self, seen: Observation) -> list[TrajectoryPoint]:
        lane, speed_mps = self.start = self.start or (seen.ego.lane, seen.ego.speed_mps)
        places = ((0.2 * step, seen.ego.s_m + 0.2 * step * speed_mps) for step in range(16))
        centre_m = seen.road.lanes[lane].centre_m
        return [(time_s, s_m, centre_m(s_m), speed_mps) for time_s, s_m in places]


if __name__ == "__main__":
    HoldOn.serve()
