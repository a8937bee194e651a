"""A policy that was trained in `lanebench.gym`, as a planner. It needs NumPy and nothing else."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _protocol
from ._commands import Location

__all__ = ["serve"]


def serve(
    policy: Callable[[NDArray[np.float32]], Any],
    *,
    action: str = "controls",
    vehicles: int | None = None,
    period_s: float | None = None,
    batch: int = 32,
    files: Location | Sequence[Location] = (),
) -> None:
    """Drives for the lanebench that started this process, until it has no more episodes.

    `policy` takes `batch` observations, stacked as a vectorised environment gives them, and returns
    an action for each. It must keep nothing between calls. `action`, `vehicles` and `period_s` must
    be those of the environment that it was trained in. `files` are those that it was loaded from.
    """
    incoming, send = _protocol.connect()
    interface = {"action": action, "vehicles": vehicles, "period_s": period_s, "batch": batch}
    send(_protocol._encode({**_protocol.hello([], files), "policy": interface}))
    for line in incoming:
        request = json.loads(line)
        count, *shape = request["shape"]
        tables = np.frombuffer(incoming.read(4 * count * math.prod(shape)), "<f4")
        # Repeats fill the batch, as a network's rounding may depend on the batch's size.
        observations = np.resize(tables, (batch, *shape))
        try:
            actions = _as_numbers(policy(observations), batch, request["numbers_per_action"])
            # As bytes, since JSON has no NaN.
            answer = _protocol._encode(
                {"type": "actions", "bytes": list(actions[:count].tobytes())}
            )
        except Exception as error:
            answer = _protocol.report(error)
        send(answer)


def _as_numbers(actions: Any, count: int, numbers_per_action: int) -> NDArray[np.float32]:
    """A row for each action."""
    shape = (count, numbers_per_action)
    try:
        numbers = np.asarray(actions, "<f4")
    except (TypeError, ValueError) as error:
        found = f"a {type(actions).__name__} that is no array of numbers ({error})"
    else:
        if numbers.shape == shape or numbers.squeeze().shape == tuple(n for n in shape if n > 1):
            return numbers.reshape(shape)
        found = "None" if actions is None else f"an array of shape {numbers.shape}"
    each = "a manoeuvre's number" if numbers_per_action == 1 else "an acceleration and a steering"
    raise ValueError(f"expected {each} for each of {count} observations, and got {found}")
