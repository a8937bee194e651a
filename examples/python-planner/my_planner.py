"""Follows what is ahead, and changes lanes when told to or when another lane is more open."""

from collections.abc import Iterator

from lanebench import Observation, Param, Planner, TrajectoryPoint


class MyPlanner(Planner):
    headway_s = Param(1.2, 0.5, 3.0, unit="s", meaning="Time gap to the car ahead")
    change_s = Param(4.0, 2.5, 8.0, unit="s", meaning="Duration of an unhurried lane change")
    end_m = -1e9  # Of the lane change. Each episode gets a new planner, which may keep state.

    def follow(self, seen: Observation, lane: int, keep_m: float) -> float:
        """The intelligent driver model, behind the next vehicle and before the lane's end."""
        speed, ahead, end_m = seen.ego.speed_mps, seen.ahead(lane), seen.road.lanes[lane].end_m
        limits = [(seen.gap_m(ahead), ahead.s_dot_mps if ahead else 0.0)]
        limits += [(end_m - seen.ego.s_m - 3, 0.0)] if end_m < seen.road.end_m - 10 else []
        accel = max(0.5 * (seen.cruise_speed_mps() - speed), -2.0)
        for gap_m, its_speed in limits:
            wanted_m = keep_m + max(speed * (self.headway_s + (speed - its_speed) / 4), 0.0)
            accel = min(accel, 1.5 - 1.5 * (wanted_m / max(gap_m, 0.1)) ** 2)
        return max(accel, -9.0)

    def appeal_m(self, seen: Observation, lane: int) -> float:
        """How far a lane lets the ego drive, with a bonus for staying and one for the task."""
        ego, target, ahead = seen.ego, seen.task.target_lane, seen.ahead(lane)
        free_m = min(10 * seen.cruise_speed_mps(), seen.road.lanes[lane].end_m - ego.s_m)
        free_m = min(free_m, seen.gap_m(ahead) + 8 * ahead.s_dot_mps) if ahead else free_m
        return (
            free_m + 30 * (lane == ego.lane) - 150 * (0 if target is None else abs(lane - target))
        )

    def has_gap(self, seen: Observation, lane: int) -> bool:
        speed, behind = seen.ego.speed_mps, seen.behind(lane)
        closing = max(behind.s_dot_mps - speed, 0.0) if behind else 0.0
        wanted_m = 3 + 0.4 * speed + closing * (1 + closing / 3)
        return seen.gap_m(behind) > wanted_m and self.follow(seen, lane, keep_m=1) > -3

    def plan(self, seen: Observation) -> Iterator[TrajectoryPoint]:
        ego, lanes, accel = seen.ego, seen.road.lanes, 9.0
        s_m, speed, gap_m = ego.s_m, max(ego.speed_mps, 0.0), seen.gap_m(seen.ahead(ego.lane))
        if s_m >= self.end_m:
            near = [it for it in range(len(lanes)) if seen.road.may_cross(ego.lane, it, s_m)]
            best = max([ego.lane, *near], key=lambda lane: self.appeal_m(seen, lane))
            self.lane = best if self.has_gap(seen, best) else ego.lane
            if self.lane != best and speed > 0.7 * seen.cruise_speed_mps():
                accel = -1.0  # Drops back to a gap.
            self.shift_m = lanes[ego.lane].centre_m(s_m) - lanes[self.lane].centre_m(s_m)
            self.length_m = max(min(self.change_s * speed, gap_m + speed), 2.5 * speed, 10.0)
            self.end_m = s_m + (self.length_m if self.lane != ego.lane else 0.0)
        keep_m = 1.0 if self.lane != ego.lane else 8.0  # Room to pull out later.
        accel = min(accel, *(self.follow(seen, lane, keep_m) for lane in (ego.lane, self.lane)))
        if seen.thinking:  # Only while a replay is recorded.
            seen.thinking.value("gap_m", gap_m)
        for time_s in (0.2 * step for step in range(16)):
            rest = max((self.end_m - s_m) / self.length_m, 0.0)
            d_m = lanes[self.lane].centre_m(s_m) + self.shift_m * rest**2 * (3 - 2 * rest)
            yield time_s, s_m, d_m, speed
            speed = max(speed + 0.2 * accel, 0.0)
            s_m += 0.2 * speed


if __name__ == "__main__":
    MyPlanner.serve()
