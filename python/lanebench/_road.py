"""The road and its frame: s along the reference line, d to its left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

FAR_M = 1e9
# Mapped lanes rarely share an edge exactly; lanes nearer than this count as side by side.
TOUCHING_M = 0.5

Value = TypeVar("Value")


@dataclass(frozen=True)
class Edge:
    """An offset that is linear between samples, and level beyond the first and the last."""

    d_m: Sequence[float]
    start_m: float = 0.0
    spacing_m: float = 1.0

    def at(self, s_m: float) -> float:
        samples = self.d_m
        if len(samples) == 1:
            return samples[0]
        place = max((s_m - self.start_m) / self.spacing_m, 0.0)
        index = int(place)
        if index >= len(samples) - 1:
            return samples[-1]
        return samples[index] + (samples[index + 1] - samples[index]) * (place - index)


@dataclass(frozen=True)
class Line:
    """A chain of equally long clothoids, which runs on straight beyond both ends."""

    # Each is x, y, heading and curvature.
    stations: Sequence[Sequence[float]] = ((0.0, 0.0, 0.0, 0.0),)
    start_m: float = 0.0
    spacing_m: float = 1.0

    def at(self, s_m: float) -> tuple[float, float, float, float]:
        last = len(self.stations) - 1
        index = min(max(int((s_m - self.start_m) / self.spacing_m), 0), last)
        step_m = s_m - self.start_m - index * self.spacing_m
        x_m, y_m, heading_rad, curvature = self.stations[index]
        if index == last or s_m < self.start_m:
            curvature = rate = 0.0
        else:
            rate = (self.stations[index + 1][3] - curvature) / self.spacing_m
        # The clothoid's series, exact to a micrometre while a step turns by less than 0.1 rad.
        arc, spiral = curvature * step_m, rate * step_m * step_m
        along_m = step_m * (1 - arc * (arc / 6 + spiral / 8))
        across_m = step_m * (arc * (0.5 - arc * arc / 24) + spiral / 6)
        cos, sin = math.cos(heading_rad), math.sin(heading_rad)
        return (
            x_m + along_m * cos - across_m * sin,
            y_m + along_m * sin + across_m * cos,
            heading_rad + arc + spiral / 2,
            curvature + rate * step_m,
        )


@dataclass(frozen=True)
class Lane:
    """One lane. Its edges are offsets from the reference line, and may vary along it."""

    _right: Edge
    _left: Edge
    start_m: float = -FAR_M
    """The least s at which it exists; -1e9 if it was always there."""
    end_m: float = FAR_M
    """The greatest s at which it exists, so that the ego must have left it; 1e9 if it goes on."""
    solid_right: Sequence[Sequence[float]] = ()
    """The stretches (from s, to s) in which a solid line forbids leaving it to the right."""
    solid_left: Sequence[Sequence[float]] = ()
    """The same for leaving it to the left."""

    def edges_m(self, s_m: float) -> tuple[float, float]:
        """The offsets of its right and left edges."""
        return self._right.at(s_m), self._left.at(s_m)

    def centre_m(self, s_m: float) -> float:
        """The offset of its centre line."""
        return 0.5 * (self._right.at(s_m) + self._left.at(s_m))

    def width_m(self, s_m: float) -> float:
        """Its width."""
        return self._left.at(s_m) - self._right.at(s_m)

    def exists_at(self, s_m: float) -> bool:
        """Whether it has begun and not yet ended."""
        return self.start_m <= s_m <= self.end_m

    def is_solid_right(self, s_m: float) -> bool:
        """Whether a solid line forbids leaving it to the right at `s_m`."""
        return any(start_m <= s_m <= end_m for start_m, end_m in self.solid_right)

    def is_solid_left(self, s_m: float) -> bool:
        """Whether a solid line forbids leaving it to the left at `s_m`."""
        return any(start_m <= s_m <= end_m for start_m, end_m in self.solid_left)


def _nearest(lanes: Sequence[Lane], s_m: float, d_m: float) -> int:
    def outside_by_m(index: int) -> float:
        lane = lanes[index]
        right_m, left_m = lane.edges_m(s_m)
        return max(right_m - d_m, d_m - left_m, lane.start_m - s_m, s_m - lane.end_m, 0.0)

    return min(range(len(lanes)), key=outside_by_m)


def _touch(right: Lane, left: Lane, s_m: float) -> bool:
    between_m = left.edges_m(s_m)[0] - right.edges_m(s_m)[1]
    return right.exists_at(s_m) and left.exists_at(s_m) and between_m < TOUCHING_M


def _value_at(changes: Sequence[tuple[float, Value]], s_m: float, before_first: Value) -> Value:
    return next((value for start_m, value in reversed(changes) if start_m <= s_m), before_first)


@dataclass
class Road:
    """One road, on which the ego drives towards growing s. Make one with `Road.straight`.

    Lanes are numbered from 0 through `lanes`, and then on through `oncoming_lanes`.
    """

    _line: Line
    lanes: Sequence[Lane]
    """Those that run the ego's way. Lane 0 is the rightmost."""
    friction: float = 0.9
    """At the ego."""
    speed_limit_mps: float | None = None
    """At the ego."""
    end_m: float = FAR_M
    """Where the map ends, and the episode with it; 1e9 on a road that goes on."""
    oncoming_lanes: Sequence[Lane] = ()
    """Those that run towards falling s, from the nearest outwards. The ego may pass in them."""
    frictions: Sequence[tuple[float, float]] = ()
    """Each s at which the friction changes, in order, with the new value."""
    speed_limits: Sequence[tuple[float, float | None]] = ()
    """Each s at which the speed limit changes, in order, with the new value."""

    @staticmethod
    def straight(lanes: int = 2, lane_width_m: float = 3.5, oncoming_lanes: int = 0) -> Road:
        """A dry road along the x axis, with d = 0 down the middle of lane 0."""
        count = lanes + oncoming_lanes
        edges = [Edge([(index - 0.5) * lane_width_m]) for index in range(count + 1)]
        strips = [Lane(edges[index], edges[index + 1]) for index in range(count)]
        return Road(Line(), strips[:lanes], oncoming_lanes=tuple(strips[lanes:]))

    def friction_at(self, s_m: float) -> float:
        """The friction coefficient at a place."""
        return _value_at(self.frictions, s_m, self.friction)

    def speed_limit_at_mps(self, s_m: float) -> float | None:
        """The speed limit at a place, if there is one."""
        return _value_at(self.speed_limits, s_m, self.speed_limit_mps)

    def approach_speed_mps(self, s_m: float, brake_mps2: float) -> float | None:
        """The highest speed within the limit at `s_m` from which braking meets those ahead."""
        limits = [(s_m, self.speed_limit_at_mps(s_m)), *self.speed_limits]
        speeds_mps = [
            math.sqrt(limit_mps**2 + 2 * brake_mps2 * (start_m - s_m))
            for start_m, limit_mps in limits
            if start_m >= s_m and limit_mps is not None
        ]
        return min(speeds_mps, default=None)

    def curvature_per_m(self, s_m: float) -> float:
        """The reference line's curvature, positive in a left bend."""
        return self._line.at(s_m)[3]

    def to_world(self, s_m: float, d_m: float) -> tuple[float, float, float]:
        """The x and y of a place in the road frame, and the road's heading there."""
        x_m, y_m, heading_rad, _ = self._line.at(s_m)
        return x_m - d_m * math.sin(heading_rad), y_m + d_m * math.cos(heading_rad), heading_rad

    def to_frame(
        self, x_m: float, y_m: float, near_s_m: float | None = None
    ) -> tuple[float, float]:
        """The s and d of a place in the world. `near_s_m` saves a search of the whole road."""
        line, s_m = self._line, near_s_m
        if s_m is None:
            distances = [math.hypot(at[0] - x_m, at[1] - y_m) for at in line.stations]
            s_m = line.start_m + distances.index(min(distances)) * line.spacing_m
        for _ in range(24):
            foot_x_m, foot_y_m, heading_rad, curvature = line.at(s_m)
            cos, sin = math.cos(heading_rad), math.sin(heading_rad)
            along_m = (x_m - foot_x_m) * cos + (y_m - foot_y_m) * sin
            d_m = (y_m - foot_y_m) * cos - (x_m - foot_x_m) * sin
            # Newton's step; the floor keeps it bounded near the centre of curvature.
            s_m += along_m / max(1 - curvature * d_m, 0.25)
            if abs(along_m) < 1e-6:
                break
        return s_m, d_m

    def lane_at(self, s_m: float, d_m: float) -> int:
        """The one of `lanes` that holds a place, or else the nearest one."""
        return _nearest(self.lanes, s_m, d_m)

    def all_lanes(self) -> list[Lane]:
        """The lanes of both directions, by number."""
        return [*self.lanes, *self.oncoming_lanes]

    def any_lane_at(self, s_m: float, d_m: float) -> int:
        """The lane of either direction that holds a place, or else the nearest one."""
        return _nearest(self.all_lanes(), s_m, d_m)

    def is_oncoming(self, lane: int) -> bool:
        """Whether this number is an oncoming lane's."""
        return 0 <= lane - len(self.lanes) < len(self.oncoming_lanes)

    def can_cross(self, from_lane: int, to_lane: int, s_m: float) -> bool:
        """Whether two of `lanes` lie side by side at `s_m`. False if either is not among them."""
        low, high = sorted((from_lane, to_lane))
        if high - low != 1 or low < 0 or high >= len(self.lanes):
            return False
        return _touch(self.lanes[low], self.lanes[high], s_m)

    def may_cross(self, from_lane: int, to_lane: int, s_m: float) -> bool:
        """Whether lanes of either direction lie side by side, with no solid line in the way."""
        lanes = self.all_lanes()
        if from_lane == to_lane or not (0 <= from_lane < len(lanes) and 0 <= to_lane < len(lanes)):
            return False
        own, other = lanes[from_lane], lanes[to_lane]
        is_leftwards = other.centre_m(s_m) > own.centre_m(s_m)
        if own.is_solid_left(s_m) if is_leftwards else own.is_solid_right(s_m):
            return False
        return _touch(own, other, s_m) if is_leftwards else _touch(other, own, s_m)
