"""Follows the car ahead, and changes lanes when told to or when another lane is more open."""

from collections.abc import Iterator

from lanebench import Observation, Param, Planner, TrajectoryPoint


class MyPlanner(Planner):
    headway_s = Param(1.5, 0.5, 3.0, unit="s", meaning="Time gap to the car ahead")
    change_s = Param(4.0, 2.0, 8.0, unit="s", meaning="Duration of a lane change")
    began_s = -99.0  # Each episode gets a new planner, which may keep what it likes.

    def plan(self, seen: Observation) -> Iterator[TrajectoryPoint]:
        ego, road, speed = seen.ego, seen.road, max(seen.ego.speed_mps, 0.0)
        if seen.time_s > self.began_s + self.change_s:
            self.old = self.new = ego.lane
            room = [min(seen.gap_m(seen.leader(i)), 5 * speed) for i in range(len(road.lanes))]
            for lane in (ego.lane + 1, ego.lane - 1):
                if road.can_cross(ego.lane, lane, ego.s_m + 6 * speed):
                    wanted = lane == seen.task.target_lane or room[lane] > room[ego.lane] + 20
                    if wanted and min(room[lane], seen.gap_m(seen.follower(lane))) > speed + 5:
                        self.new, self.began_s = lane, seen.time_s
        accel = max(-2.0, min(0.5 * (seen.cruise_speed_mps() - speed), 1.5))
        for ahead in filter(None, (seen.leader(ego.lane), seen.leader(self.new))):
            spare_m = seen.gap_m(ahead) - 4 - self.headway_s * speed
            accel = max(-8.0, min(accel, 0.2 * spare_m + 0.9 * (ahead.s_dot_mps - speed)))
        s_m = ego.s_m
        for time_s in (0.2 * step for step in range(16)):
            done = min((seen.time_s + time_s - self.began_s) / self.change_s, 1.0)
            old_m, new_m = road.lanes[self.old].centre_m(s_m), road.lanes[self.new].centre_m(s_m)
            yield time_s, s_m, old_m + (new_m - old_m) * done**2 * (3 - 2 * done), speed
            speed = max(speed + 0.2 * accel, 0.0)
            s_m += 0.2 * speed


if __name__ == "__main__":
    MyPlanner.serve()
