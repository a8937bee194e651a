"""The answers that a planner can give besides points in the road frame, and the check of points."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NoReturn


@dataclass(frozen=True)
class WorldPath:
    """A trajectory in the world frame."""

    points: Iterable[Sequence[float]]
    """Each is seconds after the observation, x and y in metres, and speed in m/s."""


@dataclass(frozen=True)
class Controls:
    """Steering and acceleration, which hold until the next plan. No tracker comes between."""

    steer_rad: float
    """The angle of the road wheels, positive to the left."""
    accel_mps2: float
    """Negative to brake."""


_EXPECTED = (
    "points of (time, s, d, speed), `WorldPath(points)` with points of (time, x, y, speed), "
    "or `Controls(steer_rad, accel_mps2)`"
)


def flattened(planned: Any, is_world: bool) -> list[float]:
    """All the points' numbers in a row. The error for anything else says what was expected."""
    if hasattr(planned, "tolist"):
        planned = planned.tolist()
    try:
        iterator = iter(planned)
    except TypeError:
        _refuse(planned)
    points = list(iterator)
    try:
        numbers = list(chain.from_iterable(points))
        if set(map(len, points)) <= {4} and all(map(math.isfinite, numbers)):
            return numbers
    except TypeError:
        pass
    if isinstance(planned, Mapping | str | bytes):
        _refuse(planned)
    _refuse_points(points, "time, x, y and speed" if is_world else "time, s, d and speed")


def checked(controls: Controls) -> tuple[float, float]:
    values = controls.steer_rad, controls.accel_mps2
    if not all(_is_number(value) and math.isfinite(value) for value in values):
        raise ValueError(f"`plan` returned {controls}; expected two finite numbers")
    return float(values[0]), float(values[1])


def _is_number(value: Any) -> bool:
    try:
        math.isfinite(value)
    except TypeError:
        return False
    return True


def _refuse(planned: object) -> NoReturn:
    raise TypeError(f"`plan` returned {reprlib.repr(planned)}; expected {_EXPECTED}")


def _refuse_points(points: list[Any], columns: str) -> NoReturn:
    if all(map(_is_number, points)):
        _refuse(points)
    for index, point in enumerate(points):
        if isinstance(point, Controls | WorldPath):
            raise TypeError(f"`{type(point).__name__}` must be returned alone, not yielded")
        if not (hasattr(point, "__len__") and len(point) == 4 and all(map(_is_number, point))):
            hint = ""
            if len(points) == 4 and hasattr(point, "__len__") and len(point) > 4:
                hint = "; give a row for each point, not a column"
            elif hasattr(point, "__len__") and len(point) < 4 and ", s," in columns:
                hint = "; for x and y, return `WorldPath(points)` with time, x, y and speed"
            raise ValueError(
                f"each trajectory point must be four numbers: {columns}, "
                f"but point {index} is {reprlib.repr(point)}{hint}"
            )
        if not all(map(math.isfinite, point)):
            raise ValueError(f"trajectory point {index} holds NaN or an infinity")
    _refuse(points)
