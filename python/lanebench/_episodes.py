"""What the single and the vectorised environment share: keywords, spaces and the extension."""

from __future__ import annotations

import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._commands import Location
from .policy import _as_numbers

if TYPE_CHECKING:
    from . import _native

Row = dict[str, Any]


@dataclass(kw_only=True)
class Keywords:
    """`docs/gym.md` says what each means."""

    suite: Location = "highway"
    scenarios: Location | Sequence[Location] | None = None
    split: str | None = None
    count: int | None = None
    suite_seed: int | None = None
    vehicle: Location | None = None
    traffic: str | None = None
    ego: str | None = None
    latency_ms: int = 0
    action: str = "controls"
    vehicles: int | None = None
    period_s: float | None = None
    avoidable: bool
    threads: int = 1
    render_mode: str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.scenarios, str | os.PathLike):
            self.scenarios = [self.scenarios]
        if self.render_mode not in (None, "rgb_array"):
            raise ValueError(f"`render_mode` must be None or 'rgb_array', not {self.render_mode!r}")


def _open(size: int, keywords: Keywords) -> _native.Episodes:
    # A planner's process gets the program's own copy of this package, which has no extension.
    package = sys.modules[__package__]
    package.__path__ = pkgutil.extend_path(package.__path__, __package__)
    try:
        from . import _native
    except ImportError as error:
        raise ImportError(
            f"the environment needs the extension in lanebench's wheel, and {sys.executable} "
            f"cannot load it ({error}); in a checkout, run `pip install './python[gym]'`"
        ) from error
    return _native.open(size, keywords, _read_corpus)


def _read_corpus(path: Path) -> list[str]:
    import polars as pl

    return pl.read_parquet(path, columns=["scenario_id"], glob=False).to_series().to_list()


class Episodes:
    """Some episodes under way, each in a slot."""

    def __init__(self, size: int, keywords: Keywords) -> None:
        self.size, self.keywords = size, keywords
        # The last starts and, for a single environment, the actions since. They make a copy.
        self.starts: list[tuple[int, int]] = []
        self.actions: list[bytes] = []
        self.native = native = _open(size, keywords)
        for text in native.warnings():
            warnings.warn(text, stacklevel=3)
        self.count, self.shape = native.scenario_count, (size, *native.shape)
        self.observation_space = spaces.Box(-native.bound, native.bound, native.shape, np.float32)
        self.action_space: spaces.Space[Any] = (
            spaces.Discrete(native.manoeuvres)
            if native.manoeuvres
            else spaces.Box(-1.0, 1.0, (2,), np.float32)
        )
        self.numbers_per_action = 1 if native.manoeuvres else 2

    def __getstate__(self) -> tuple[Any, ...]:
        if self.size > 1 and self.starts:
            raise TypeError("a vectorised environment can be copied only before its first reset")
        return self.size, self.keywords, self.starts, self.actions

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        """Episodes are repeatable, so the copy drives to where the original is."""
        size, keywords, starts, actions = state
        Episodes.__init__(self, size, keywords)
        self.reset(starts)
        self.actions = list(actions)
        for action in actions:
            self.native.step(action)

    @cached_property
    def indices(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.native.scenario_ids())}

    def choose(self, scenario: object, random: np.random.Generator) -> int:
        """The index of the scenario that `reset` was asked for, or else of a random one."""
        if scenario is None:
            # Quicker than `integers`, and as even for any count that a suite allows.
            return int(random.bit_generator.random_raw()) % self.count
        if isinstance(scenario, str) and scenario in self.indices:
            return self.indices[scenario]
        if isinstance(scenario, int | np.integer) and 0 <= scenario < self.count:
            return int(scenario)
        raise ValueError(
            f"`scenario` must be an index below {self.count} or the id of one of this "
            f"environment's scenarios, not {scenario!r}"
        )

    def reset(self, starts: list[tuple[int, int]]) -> list[str]:
        """Takes slots, each with a scenario's index, and returns those scenarios' ids."""
        scenario_ids = self.native.reset(starts)
        if starts:
            self.starts, self.actions = starts, []
        return scenario_ids

    def step(self, actions: object) -> tuple[NDArray[np.float64], list[tuple[int, bool, Row]]]:
        """The rewards; and for each episode that ended, its slot, truncation and row."""
        numbers = _as_numbers(actions, self.size, self.numbers_per_action).tobytes()
        rewards, ended = self.native.step(numbers)
        if self.size == 1:
            self.actions.append(numbers)
        return np.frombuffer(rewards), ended

    def observations(self) -> NDArray[np.float32]:
        return np.ndarray(self.shape, np.float32, self.native.observations())

    def picture(self, slot: int) -> NDArray[np.uint8]:
        pixels, shape = self.native.picture(slot)
        return np.ndarray(shape, np.uint8, pixels)
