"""The base class of planners."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal, overload

from ._answers import Controls, WorldPath
from ._observation import Observation

TrajectoryPoint = tuple[float, float, float, float]
"""Seconds after the observation, s in metres, d in metres, and speed in m/s."""


@dataclass(frozen=True)
class Param:
    """Declares a parameter, as an attribute of a planner's class. On a planner it is a number."""

    default: float
    min: float
    max: float
    _: KW_ONLY
    unit: str = ""
    meaning: str = ""
    scale: Literal["linear", "log", "integer"] = "linear"
    """How a tuner moves through the range. An `integer` parameter arrives as an `int`."""
    share_group: str | None = None
    """Parameters that name the same group are weights that a tuner keeps summing to one."""
    tuned: bool = True
    """Whether a study that names no parameters tunes it."""

    @overload
    def __get__(self, planner: None, owner: type) -> Param: ...
    @overload
    def __get__(self, planner: Planner, owner: type) -> float: ...
    def __get__(self, planner: Planner | None, owner: type) -> Param | float:
        return self if planner is None else self.default


class Planner(ABC):
    """A motion planner. Each episode gets a new one, so it may keep what it likes between cycles.

    Its parameters have their values by the time `__init__` runs, which must take no arguments.
    For repeatable results it must depend only on its parameters and its observations.
    """

    files: ClassVar[Sequence[str]] = ()
    """Data files that it reads, from its working folder. Its own modules need no mention."""

    prediction_times_s: ClassVar[Sequence[float] | None] = None
    """Set it to get `Observation.tracks`, each with its states at these times from now."""

    _fallbacks: tuple[str, ...] = ()

    @abstractmethod
    def plan(self, observation: Observation, /) -> Iterable[Sequence[float]] | WorldPath | Controls:
        """This cycle's trajectory points, as a list, a generator or an array with four columns.

        Points 0.1 to 0.2 s apart over 2 s or more track well. For points in x and y return a
        `WorldPath`, and for steering and acceleration `Controls`. An exception ends the episode
        with a `planner_error` row.
        """

    def mark(self, fallback: Literal["path", "braking"]) -> None:
        """Says that this cycle's plan rests on a stand-in path or on emergency braking."""
        self._fallbacks += (fallback,)

    @classmethod
    def serve(cls) -> None:
        """Plans for the lanebench that started this process, until it has no more episodes."""
        from ._protocol import serve  # That module needs this one.

        serve(cls)
