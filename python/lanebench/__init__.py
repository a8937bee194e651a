"""Write a planner for lanebench, run benchmarks and studies, and load their results.

The names here are the package's whole public interface.
"""

from ._commands import LanebenchError, bench, load, tune
from ._observation import Ego, Goal, Observation, OtherVehicle, Task, Vehicle
from ._planner import Param, Planner, TrajectoryPoint
from ._road import Lane, Road

__all__ = [
    "Ego",
    "Goal",
    "Lane",
    "LanebenchError",
    "Observation",
    "OtherVehicle",
    "Param",
    "Planner",
    "Road",
    "Task",
    "TrajectoryPoint",
    "Vehicle",
    "bench",
    "load",
    "tune",
]
