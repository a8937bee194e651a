"""All that a planner is told. Every field has a default, so tests need give only what matters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from ._road import Road
from ._thinking import Thinking

if TYPE_CHECKING:
    from ._prediction import Track


@dataclass(kw_only=True)
class _Body:
    s_m: float = 0.0
    """Of the footprint's centre, along the road."""
    d_m: float = 0.0
    """To the left of the road's reference line."""
    s_dot_mps: float = 0.0
    d_dot_mps: float = 0.0
    x_m: float = 0.0
    y_m: float = 0.0
    heading_rad: float = 0.0
    """In the world frame, anticlockwise from the x axis."""
    relative_heading_rad: float = 0.0
    """Its heading less the road's."""
    accel_mps2: float = 0.0
    """Forwards."""


@dataclass(kw_only=True)
class Ego(_Body):
    """The ego's own state, free of noise."""

    lane: int = 0
    """The one of the road's `lanes` that holds its centre, or else the nearest."""
    speed_mps: float = 0.0
    """Forwards along the body."""
    lateral_speed_mps: float = 0.0
    lateral_accel_mps2: float = 0.0
    yaw_rate_radps: float = 0.0
    steer_rad: float = 0.0
    """The angle of the road wheels."""
    path_slope: float = 0.0
    """The slope dd/ds of the path being driven; defined at standstill too."""
    path_bend_per_m: float = 0.0
    """The second derivative of that path."""


@dataclass(kw_only=True)
class OtherVehicle(_Body):
    """Another road user or an obstacle, as the sensors report it."""

    id: int = 0
    """The same throughout an episode."""
    kind: str = "car"
    """`car`, `truck`, `motorcycle`, `obstacle`, `pedestrian` or `cyclist`; more may be added."""
    lane: int | None = 0
    """The lane that holds its centre; `None` beside the road or in an oncoming lane."""
    length_m: float = 4.6
    width_m: float = 1.8


@dataclass(kw_only=True)
class Goal:
    """A state to reach: each range (least, greatest) that is given holds at one moment."""

    time_s: Sequence[float] = (0.0, math.inf)
    s_m: Sequence[float] | None = None
    d_m: Sequence[float] | None = None
    speed_mps: Sequence[float] | None = None
    heading_rad: Sequence[float] | None = None


@dataclass(kw_only=True)
class Task:
    """What the ego is asked to do."""

    desired_speed_mps: float = 25.0
    target_lane: int | None = None
    """The lane to move to when it is safe, and to be in at the end."""
    goals: Sequence[Goal] = ()
    """Alternatives: reaching any one fulfils the task."""
    commanded_at_s: float = 0.0
    """When `target_lane` was commanded; zero unless that was part way through the episode."""


@dataclass(kw_only=True)
class Vehicle:
    """The ego's nominal parameters."""

    length_m: float = 4.7
    width_m: float = 1.85
    mass_kg: float = 1600.0
    yaw_inertia_kgm2: float = 2900.0
    front_axle_m: float = 1.25
    """From the centre, as is `rear_axle_m`."""
    rear_axle_m: float = 1.5
    front_stiffness_n_per_rad: float = 120_000.0
    rear_stiffness_n_per_rad: float = 140_000.0
    max_steer_rad: float = 0.6
    max_steer_rate_radps: float = 0.5
    max_accel_mps2: float = 3.5
    max_power_w: float = 130_000.0
    max_brake_mps2: float = 9.5
    """A positive number; friction may allow less."""


class _OnRequest:
    """Apart from the fields, so that `dataclasses.asdict` of an observation stays plain data."""

    thinking: Thinking | None = None
    """Where to show this cycle's candidates and values; `None` unless a replay is recorded."""

    @cached_property
    def tracks(self) -> Sequence[Track]:
        """Everything in sight or remembered, in order along the road, and where it will be."""
        # An empty list would pass for an empty road.
        raise AttributeError("to get `tracks`, set `prediction_times_s` in the planner's class")


@dataclass(kw_only=True)
class Observation(_OnRequest):
    """The present, as the ego knows it.

    Road, task and vehicle stay the same through an episode, but for the road's `friction` and
    `speed_limit_mps`, which follow the ego, and a target lane that is commanded part way through.
    """

    time_s: float = 0.0
    road: Road = field(default_factory=Road.straight)
    task: Task = field(default_factory=Task)
    vehicle: Vehicle = field(default_factory=Vehicle)
    ego: Ego = field(default_factory=Ego)
    others: Sequence[OtherVehicle] = ()
    """Everything within sensor range, in order of `s_m`."""

    def cruise_speed_mps(self) -> float:
        """The task's desired speed, held to the speed limit."""
        limit_mps = self.road.speed_limit_mps
        return min(self.task.desired_speed_mps, math.inf if limit_mps is None else limit_mps)

    def ahead(self, lane: int, within_s: float = 1.0) -> OtherVehicle | None:
        """The nearest one ahead that has any part in a lane, or will within `within_s`.

        It goes by footprints and lateral speeds, so it sees a cut-in long before `leader` does.
        """
        return self._nearest_in(lane, within_s, is_ahead=True)

    def behind(self, lane: int, within_s: float = 1.0) -> OtherVehicle | None:
        """The same as `ahead` among those whose centre is not ahead of the ego's."""
        return self._nearest_in(lane, within_s, is_ahead=False)

    def _nearest_in(self, lane: int, within_s: float, is_ahead: bool) -> OtherVehicle | None:
        lanes = self.road.all_lanes()
        if not 0 <= lane < len(lanes):
            return None

        def reaches_lane(other: OtherVehicle) -> bool:
            right_m, left_m = lanes[lane].edges_m(other.s_m)
            turn_rad, later_m = other.relative_heading_rad, other.d_m + other.d_dot_mps * within_s
            span_m = other.length_m * abs(math.sin(turn_rad))
            span_m += other.width_m * abs(math.cos(turn_rad))
            least_m, most_m = (other.d_m, later_m) if other.d_m < later_m else (later_m, other.d_m)
            return most_m + 0.5 * span_m > right_m and least_m - 0.5 * span_m < left_m

        on_that_side = (it for it in self.others if (it.s_m > self.ego.s_m) == is_ahead)
        return min(filter(reaches_lane, on_that_side), key=self.gap_m, default=None)

    def leader(self, lane: int) -> OtherVehicle | None:
        """The nearest one whose centre is in a lane and ahead of the ego's. See also `ahead`."""
        s_m = self.ego.s_m
        return next((it for it in self.others if it.lane == lane and it.s_m > s_m), None)

    def follower(self, lane: int) -> OtherVehicle | None:
        """The nearest one whose centre is in a lane and not ahead of the ego's."""
        s_m = self.ego.s_m
        return next((it for it in reversed(self.others) if it.lane == lane and it.s_m <= s_m), None)

    def gap_m(self, other: OtherVehicle | None) -> float:
        """From bumper to bumper along the road: negative alongside, and infinite for `None`."""
        if other is None:
            return math.inf
        return abs(other.s_m - self.ego.s_m) - 0.5 * (other.length_m + self.vehicle.length_m)
