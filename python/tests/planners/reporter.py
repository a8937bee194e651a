"""Checks the road of `test_package.WORLD`, and writes down each change in what is in force."""

import math

from lanebench import Planner


class Reporter(Planner):
    last = None

    def plan(self, seen):
        road, task, (cyclist,) = seen.road, seen.task, seen.others
        assert (cyclist.kind, cyclist.lane, cyclist.s_dot_mps) == ("cyclist", None, -5)
        assert road.any_lane_at(cyclist.s_m, cyclist.d_m) == 2
        assert [road.is_oncoming(lane) for lane in range(4)] == [False, False, True, False]
        assert [road.may_cross(1, 2, s_m) for s_m in (50, 150)] == [False, True]
        assert road.may_cross(1, 0, 50) and not road.can_cross(1, 2, 150)
        assert [road.friction_at(s_m) for s_m in (0, 30, 60)] == [0.9, 0.5, 0.9]
        assert road.approach_speed_mps(3, 2) == math.sqrt(15**2 + 2 * 2 * 16)
        now = (road.speed_limit_mps, road.friction, task.target_lane, task.commanded_at_s)
        if now != self.last:
            self.last = now
            with open("told", "a") as file:
                print(seen.time_s, *now, file=file)
        return [(time_s, seen.ego.s_m + 20 * time_s, 0, 20) for time_s in (0, 1, 2)]


Reporter.serve()
