"""The prediction that the built-in planners use, for a planner that sets `prediction_times_s`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ._observation import OtherVehicle


@dataclass(kw_only=True)
class PredictedState:
    """Where a road user is expected to be at one moment, if the ego does not disturb it."""

    time_s: float = 0.0
    """After the observation."""
    s_m: float = 0.0
    d_m: float = 0.0
    speed_mps: float = 0.0
    """The rate of `s_m`."""
    accel_mps2: float = 0.0
    right_m: float = 0.0
    """The right edge of the strip that it may cover, which is wider if it may halt on its way."""
    left_m: float = 0.0


@dataclass(kw_only=True)
class Track:
    """A road user or an obstacle that the ego sees or remembers."""

    vehicle: OtherVehicle = field(default_factory=OtherVehicle)
    """Its last report, with its place and motion in the road frame as estimated for now."""
    unseen_s: float = 0.0
    """The time since its last report; zero while it is in sight."""
    stood_s: float = math.inf
    """The time since it last moved; infinite if it never has."""
    usual_mps: float = 0.0
    """Its speed along the road, averaged over the last few seconds."""
    is_standing: bool = False
    """Whether it is expected to stay where it is."""
    states: Sequence[PredictedState] = ()
    """One for each of the planner's `prediction_times_s`."""
