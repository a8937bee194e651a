"""The road and its frame: s along the reference line, d to its left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

FAR_M = 1e9
# Mapped lanes rarely share an edge exactly; a gap narrower than this is paint, not a verge.
TOUCHING_M = 0.5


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
    """Where it begins; -1e9 if it was always there."""
    end_m: float = FAR_M
    """Where it ends, so that a vehicle must have left it; 1e9 if it goes on."""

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


@dataclass
class Road:
    """One carriageway. Every lane runs towards growing s. Make one with `Road.straight`."""

    _line: Line
    lanes: Sequence[Lane]
    """Lane 0 is the rightmost."""
    friction: float = 0.9
    speed_limit_mps: float | None = None
    end_m: float = FAR_M
    """Where the map ends, and the episode with it; 1e9 on a road that goes on."""

    @staticmethod
    def straight(lanes: int = 2, lane_width_m: float = 3.5) -> Road:
        """A dry road along the x axis, with d = 0 down the middle of lane 0."""
        edges = [Edge([(index - 0.5) * lane_width_m]) for index in range(lanes + 1)]
        return Road(Line(), [Lane(edges[index], edges[index + 1]) for index in range(lanes)])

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
        """The lane that holds a place, or else the nearest one."""

        def outside_by_m(index: int) -> float:
            lane = self.lanes[index]
            right_m, left_m = lane.edges_m(s_m)
            return max(right_m - d_m, d_m - left_m, lane.start_m - s_m, s_m - lane.end_m, 0.0)

        return min(range(len(self.lanes)), key=outside_by_m)

    def can_cross(self, from_lane: int, to_lane: int, s_m: float) -> bool:
        """Whether two lanes lie side by side at `s_m`. False if either is not a lane."""
        low, high = sorted((from_lane, to_lane))
        if high - low != 1 or low < 0 or high >= len(self.lanes):
            return False
        right, left = self.lanes[low], self.lanes[high]
        between_m = left.edges_m(s_m)[0] - right.edges_m(s_m)[1]
        return right.exists_at(s_m) and left.exists_at(s_m) and between_m < TOUCHING_M
