"""What a planner weighed in one cycle, for the replay to draw."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any

# The replay draws no more points than this, and a message must stay under its limit of size.
_MOST_POINTS = 12
_MOST_CANDIDATES = 10_000

_noted: set[tuple[str, str]] = set()


def _note_once(subject: str, error: Exception, text: str) -> None:
    """A mistake recurs in every cycle, though the values that `text` quotes may change."""
    key = (subject, type(error).__name__)
    if key not in _noted:
        _noted.add(key)
        print(f"not shown: {subject} {text}", file=sys.stderr)


class Thinking:
    """What a planner shows of one cycle's work. No result depends on it.

    What cannot be drawn is left out with one note on standard error, so that an episode ends alike
    whether it is recorded or not.
    """

    def __init__(self) -> None:
        self._candidates: list[dict[str, Any]] = []
        self._values: dict[str, float] = {}

    def candidate(self, points: Iterable[Sequence[float]], cost: float = 0.0) -> None:
        """A path that was considered, as pairs of s and d or as trajectory points.

        The lower its cost, the stronger it is drawn; `math.inf` marks it as rejected.
        """
        self._add(points, cost, "road")

    def candidate_world(self, points: Iterable[Sequence[float]], cost: float = 0.0) -> None:
        """`candidate` for a path in x and y."""
        self._add(points, cost, "world")

    def value(self, name: str, value: float) -> None:
        """A number to plot over time. It replaces any of the same name in this cycle."""
        try:
            self._values[str(name).encode(errors="replace").decode()] = float(value)
        except (TypeError, ValueError, OverflowError) as error:
            _note_once(f"`{name}`", error, f"is {value!r}; expected a number")

    def _add(self, points: Iterable[Sequence[float]], cost: float, frame: str) -> None:
        try:
            given, cost = list(points), float(cost)
            count = min(len(given), _MOST_POINTS)
            kept = (given[i * (len(given) - 1) // max(count - 1, 1)] for i in range(count))
            places = (point[1:3] if len(point) == 4 else point for point in kept)
            pairs = [(float(first), float(second)) for first, second in places]
        except (TypeError, ValueError, OverflowError) as error:
            expected = "points of two or four numbers, and a cost"
            _note_once("a candidate", error, f"({error}); expected {expected}")
            return
        pairs = [pair for pair in pairs if all(map(math.isfinite, pair))]
        weight = {"cost": cost} if math.isfinite(cost) else {"rejected": True}
        self._candidates.append({"points": pairs, "frame": frame, **weight})

    def _message(self) -> dict[str, Any]:
        ranked = sorted(self._candidates, key=lambda it: it.get("cost", math.inf))
        values = {name: value for name, value in self._values.items() if math.isfinite(value)}
        return {"candidates": ranked[:_MOST_CANDIDATES], "values": values}
