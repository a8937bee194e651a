"""Write a planner for lanebench, run benchmarks and studies, and load their results.

The names here are the package's whole public interface.
"""

from ._answers import Controls, WorldPath
from ._commands import LanebenchError, bench, load, tune
from ._observation import Ego, Goal, Observation, OtherVehicle, Task, Vehicle
from ._planner import Param, Planner, TrajectoryPoint
from ._prediction import PredictedState, Track
from ._road import Lane, Road
from ._thinking import Thinking

__all__ = [
    "Controls",
    "Ego",
    "Goal",
    "Lane",
    "LanebenchError",
    "Observation",
    "OtherVehicle",
    "Param",
    "Planner",
    "PredictedState",
    "Road",
    "Task",
    "Thinking",
    "Track",
    "TrajectoryPoint",
    "Vehicle",
    "WorldPath",
    "bench",
    "load",
    "tune",
]
