"""A planner's end of the JSON-lines protocol."""

from __future__ import annotations

import dataclasses
import json
import math
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, TypeVar

from . import _packed
from ._answers import Controls, WorldPath, checked, flattened
from ._commands import Location
from ._observation import Ego, Goal, Observation, OtherVehicle, Task, Vehicle
from ._planner import Param, Planner
from ._prediction import PredictedState, Track
from ._road import Edge, Lane, Line, Road
from ._thinking import Thinking

PROTOCOL_VERSION = 1

Message = dict[str, Any]
Record = TypeVar("Record")


def take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keeps standard input and output from all other code, whose output goes to standard error."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    # Ends any line that was left half printed.
    outgoing.write(b"\n")
    return incoming, outgoing


def connect() -> tuple[BinaryIO, Callable[[bytes], None]]:
    """The requests, and a function that sends a line."""
    if os.isatty(0):
        sys.exit(
            f"lanebench starts this planner: lanebench bench --planners {sys.argv[0]} --out DIR"
        )
    incoming, outgoing = take_streams()

    def send(message: bytes) -> None:
        # What was printed belongs to this cycle, so it must arrive before the answer.
        sys.stderr.flush()
        outgoing.write(message)
        outgoing.flush()

    return incoming, send


def serve(planner_class: type[Planner]) -> None:
    incoming, send = connect()
    greeting = hello(_params(planner_class), planner_class.files)
    if planner_class.prediction_times_s is not None:
        greeting["prediction"] = {"times_s": _times(planner_class.prediction_times_s)}
    send(_encode(greeting))
    for line in incoming:
        if line.startswith(_packed.MARK):
            request = _packed.read_plan(incoming.read(int(line.removeprefix(_packed.MARK))))
        else:
            request = _decode(line.decode())
        try:
            if request["type"] == "reset":
                episode = _Episode(planner_class, request)
                answer = episode.ready()
            else:
                answer = episode.plan(request)
        except Exception as error:
            answer = report(error)
        send(answer)


def report(error: Exception) -> bytes:
    """Logs an error, and returns the answer that tells of it."""
    _print_own_frames(error)
    return _encode({"type": "error", "message": _describe(error)})


class _Episode:
    def __init__(self, planner_class: type[Planner], reset: Message) -> None:
        self.road = _road(reset["road"])
        self.task = _record(Task, reset["task"])
        self.task.goals = [_record(Goal, goal) for goal in reset["task"]["goals"]]
        self.vehicle = _record(Vehicle, reset["vehicle"])
        self.in_force: Message | None = None
        self.is_packed = reset.get("packing") == _packed.VERSION
        self.is_recorded = reset.get("thinking", False)
        self.planner = planner_class.__new__(planner_class)
        vars(self.planner).update(reset["params"])
        planner_class.__init__(self.planner)

    def ready(self) -> bytes:
        return _encode(
            {"type": "ready", **({"packing": _packed.VERSION} if self.is_packed else {})}
        )

    def plan(self, request: Message) -> bytes:
        in_force = request.get("in_force")
        if in_force != self.in_force and in_force is not None:
            self.in_force = in_force
            vars(self.road).update(in_force["road"])
            vars(self.task).update(in_force["task"])
        observation = Observation(
            time_s=request["time_s"],
            road=self.road,
            task=self.task,
            vehicle=self.vehicle,
            ego=_record(Ego, request["ego"]),
            others=[_record(OtherVehicle, other) for other in request["others"]],
        )
        if "tracks" in request:
            observation.tracks = [_track(track) for track in request["tracks"]]
        thinking = observation.thinking = Thinking() if self.is_recorded else None
        self.planner._fallbacks = ()
        return self.answer(request["cycle"], self.planner.plan(observation), thinking)

    def answer(self, cycle: int, planned: object, thinking: Thinking | None) -> bytes:
        answer: Message = {"type": "trajectory", "cycle": cycle}
        if isinstance(planned, Controls):
            answer["type"] = "controls"
            answer["steer_rad"], answer["accel_mps2"] = checked(planned)
        else:
            is_world = isinstance(planned, WorldPath)
            # A generator marks and thinks only as it is read.
            points = planned.points if isinstance(planned, WorldPath) else planned
            numbers = flattened(points, is_world)
            if self.is_packed and not (thinking or self.planner._fallbacks):
                return _packed.write_trajectory(cycle, is_world, numbers)
            numbers = list(map(float, numbers))
            answer["points"] = [numbers[start : start + 4] for start in range(0, len(numbers), 4)]
            if is_world:
                answer["frame"] = "world"
        answer["fallbacks"] = self.planner._fallbacks
        if thinking:
            answer["thinking"] = thinking._message()
        return _encode(answer)


def _plain(value: Any) -> Any:
    """Makes lists and numbers of numpy's and torch's types."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} stands where a real number should")
    return value.tolist()


_decode = json.JSONDecoder().decode
_to_json = json.JSONEncoder(
    separators=(",", ":"), allow_nan=False, check_circular=False, default=_plain
).encode


def _encode(message: Message) -> bytes:
    return _to_json(message).encode() + b"\n"


def _record(record_class: type[Record], fields: Message) -> Record:
    """Quicker than the constructor, and at ease with the fields that later releases add."""
    record = object.__new__(record_class)
    record.__dict__ = fields
    return record


def _track(fields: Message) -> Track:
    fields["vehicle"] = _record(OtherVehicle, fields["vehicle"])
    fields["states"] = [_record(PredictedState, state) for state in fields["states"]]
    if fields["stood_s"] is None:
        fields["stood_s"] = math.inf
    return _record(Track, fields)


def _times(declared: Sequence[float]) -> list[float]:
    try:
        if all(map(math.isfinite, times_s := list(declared))):
            return list(map(float, times_s))
    except TypeError:
        pass
    sys.exit(f"`prediction_times_s` must be a sequence of times in seconds, not {declared!r}")


def _road(road: Message) -> Road:
    def edge(fields: Message) -> Edge:
        return Edge(fields["d_m"], fields["start_m"], fields["spacing_m"])

    def lane(fields: Message) -> Lane:
        solid = fields.get("solid_right", ()), fields.get("solid_left", ())
        ends_m = fields["start_m"], fields["end_m"]
        return Lane(edge(fields["right"]), edge(fields["left"]), *ends_m, *solid)

    line = Line(road["line"]["stations"], road["line"]["start_m"], road["line"]["spacing_m"])
    return Road(
        line,
        [lane(fields) for fields in road["lanes"]],
        road["friction"],
        road["speed_limit_mps"],
        road["end_m"],
        [lane(fields) for fields in road.get("oncoming_lanes", ())],
        [tuple(change) for change in road.get("frictions", ())],
        [tuple(change) for change in road.get("speed_limits", ())],
    )


def _params(planner_class: type[Planner]) -> list[Message]:
    attributes: dict[str, object] = {}
    for ancestor in reversed(planner_class.__mro__):
        attributes.update(vars(ancestor))
    return [
        {"name": name, **dataclasses.asdict(value)}
        for name, value in attributes.items()
        if isinstance(value, Param)
    ]


def hello(params: list[Message], declared: Location | Sequence[Location]) -> Message:
    paths = [declared] if isinstance(declared, str | os.PathLike) else declared
    files = sorted({os.path.relpath(path) for path in [*paths, *_own_modules()]})
    return {"type": "hello", "protocol": PROTOCOL_VERSION, "params": params, "files": files}


def _own_modules() -> list[str]:
    """The files of the imported modules that are neither Python's nor an installed package's."""
    others = tuple(os.path.dirname(path) + os.sep for path in (os.__file__, __file__))
    installed = {"site-packages", "dist-packages", "lib-dynload"}
    # `vars`, as asking a lazy module for an attribute would import it.
    modules = [module for module in list(sys.modules.values()) if hasattr(module, "__dict__")]
    return [
        path
        for path in (vars(module).get("__file__") for module in modules)
        if isinstance(path, str)
        and not path.startswith(others)
        and installed.isdisjoint(path.split(os.sep))
        and os.path.isfile(path)
        and os.path.basename(path) != "sitecustomize.py"
    ]


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".encode(errors="replace").decode()


def _print_own_frames(error: Exception) -> None:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    if frames:
        traceback.print_exception(type(error), error, frames)
