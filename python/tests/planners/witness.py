"""Holds the package's road frame and fields to what the simulator reports."""

import dataclasses
import math

import helper
import numpy as np

from lanebench import Planner


class Witness(Planner):
    def plan(self, seen):
        road, ego = seen.road, seen.ego
        for record in (ego, seen.task, seen.vehicle, *seen.others, *seen.task.goals):
            assert set(vars(record)) == {field.name for field in dataclasses.fields(record)}
        for body in (ego, *seen.others):
            x_m, y_m, _ = road.to_world(body.s_m, body.d_m)
            assert math.dist((x_m, y_m), (body.x_m, body.y_m)) < 1e-3
        assert math.dist(road.to_frame(ego.x_m, ego.y_m), (ego.s_m, ego.d_m)) < 1e-3
        road_heading_rad = road.to_world(ego.s_m, 0)[2]
        assert abs(ego.heading_rad - ego.relative_heading_rad - road_heading_rad) < 1e-4
        assert road.lane_at(ego.s_m, ego.d_m) == ego.lane
        if road.curvature_per_m(ego.s_m) != 0:
            self.mark("path")
        return np.array(helper.points(seen, max(ego.speed_mps, 0)), dtype=np.float32)


Witness.serve()
