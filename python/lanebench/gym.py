"""Importing this registers `lanebench/Highway-v0` for `gymnasium.make` and `make_vec`.

`docs/gym.md` describes the keywords, the observations, the actions and the reward.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

try:
    import gymnasium
    import numpy as np
    from gymnasium.error import ResetNeeded
    from gymnasium.utils import seeding
    from gymnasium.vector import AutoresetMode, VectorEnv
    from gymnasium.vector.utils import batch_space
    from numpy.typing import NDArray
except ImportError as error:
    raise ImportError(
        f"lanebench.gym needs Gymnasium 1.1 or newer: `pip install -U gymnasium` ({error})"
    ) from error

from ._episodes import Episodes, Keywords

__all__ = ["HighwayEnv", "HighwayVectorEnv"]

Table = NDArray[np.float32]
Flags = NDArray[np.bool_]
Info = dict[str, Any]


def _check_options(options: Info | None, *known: str) -> Info:
    if unknown := sorted(set(options or ()) - set(known)):
        raise ValueError(f"`reset` has no option {unknown[0]!r}; it takes {' and '.join(known)}")
    return options or {}


class HighwayEnv(gymnasium.Env[Table, Any]):
    """Drives one scenario after another. An episode's rewards sum to its score."""

    metadata: Info = {"render_modes": ["rgb_array"], "render_fps": 10}  # noqa: RUF012

    def __init__(self, **keywords: Any) -> None:
        settings = Keywords(**{"avoidable": True, **keywords})
        self._episodes = episodes = Episodes(1, settings)
        self.observation_space = episodes.observation_space
        self.action_space = episodes.action_space
        self.render_mode = settings.render_mode
        self.metadata = {**self.metadata, "render_fps": 1 / episodes.native.period_s}
        self._is_under_way = False

    @property
    def scenario_ids(self) -> list[str]:
        """What it draws from, in `bench`'s order."""
        return self._episodes.native.scenario_ids()

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Table, Info]:
        """`options={"scenario": ...}` names the scenario, by its id or its index."""
        super().reset(seed=seed)
        scenario = _check_options(options, "scenario").get("scenario")
        index = self._episodes.choose(scenario, self.np_random)
        (scenario_id,) = self._episodes.reset([(0, index)])
        self._is_under_way = True
        return self._episodes.observations()[0], {"scenario_id": scenario_id}

    def step(self, action: Any) -> tuple[Table, float, bool, bool, Info]:
        if not self._is_under_way:
            raise ResetNeeded("no episode is under way; call `reset` first")
        rewards, ended = self._episodes.step(action)
        observation, reward = self._episodes.observations()[0], float(rewards[0])
        if not ended:
            return observation, reward, False, False, {}
        self._is_under_way = False
        _, is_truncated, row = ended[0]
        return observation, reward, not is_truncated, is_truncated, {"row": row}

    def render(self) -> Any:
        return self._episodes.picture(0) if self.render_mode else None


class HighwayVectorEnv(VectorEnv[Table, Any, NDArray[Any]]):
    """Many of `HighwayEnv`, stepped in one call that releases the GIL."""

    metadata: Info = {**HighwayEnv.metadata, "autoreset_mode": AutoresetMode.NEXT_STEP}  # noqa: RUF012

    def __init__(
        self,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **keywords: Any,
    ) -> None:
        if num_envs < 1:
            raise ValueError(f"`num_envs` must be at least 1, not {num_envs}")
        settings = Keywords(**{"avoidable": False, **keywords})
        self._episodes = episodes = Episodes(num_envs, settings)
        self.num_envs, self.render_mode = num_envs, settings.render_mode
        self.single_observation_space = episodes.observation_space
        self.single_action_space = episodes.action_space
        self.observation_space = batch_space(episodes.observation_space, num_envs)
        self.action_space = batch_space(episodes.action_space, num_envs)
        self._mode = AutoresetMode(autoreset_mode)
        fps = 1 / episodes.native.period_s
        self.metadata = {**self.metadata, "render_fps": fps, "autoreset_mode": self._mode}
        self._randoms = [seeding.np_random()[0] for _ in range(num_envs)]
        self._never_reset = set(range(num_envs))
        self._ended: list[int] = []

    @property
    def scenario_ids(self) -> list[str]:
        """What it draws from, in `bench`'s order."""
        return self._episodes.native.scenario_ids()

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: Info | None = None
    ) -> tuple[Table, Info]:
        """One seed stands for `seed`, `seed + 1` and so on. `scenario` is one, or one for each."""
        options = _check_options(options, "scenario", "reset_mask")
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seed = range(seed, seed + self.num_envs)
        seeds = self._for_each("seed", seed)
        scenarios = self._for_each("scenario", options.get("scenario"))
        mask = self._for_each("reset_mask", options.get("reset_mask", True))
        slots = [slot for slot, is_reset in enumerate(mask) if is_reset]
        for slot in slots:
            if seeds[slot] is not None:
                self._randoms[slot] = seeding.np_random(int(seeds[slot]))[0]
        info = self._start(slots, scenarios)
        self._never_reset.difference_update(slots)
        self._ended = [slot for slot in self._ended if not mask[slot]]
        return self._episodes.observations(), info

    def step(self, actions: Any) -> tuple[Table, NDArray[np.float64], Flags, Flags, Info]:
        if self._never_reset or (self._ended and self._mode is AutoresetMode.DISABLED):
            slots = sorted([*self._never_reset, *self._ended])
            raise ResetNeeded(f"environments {slots} have no episode under way; call `reset` first")
        rewards, ended = self._episodes.step(actions)
        terminated, truncated = np.zeros(self.num_envs, bool), np.zeros(self.num_envs, bool)
        if not ended and not self._ended:
            return self._episodes.observations(), rewards, terminated, truncated, {}
        due, self._ended = self._ended, [slot for slot, _, _ in ended]
        for slot, is_truncated, _ in ended:
            (truncated if is_truncated else terminated)[slot] = True
        info = self._spread("row", self._ended, (row for _, _, row in ended))
        if ended and self._mode is AutoresetMode.SAME_STEP:
            last = self._spread(
                "final_obs", self._ended, self._episodes.observations()[self._ended]
            )
            info = {**last, "final_info": info, "_final_info": terminated | truncated}
            due, self._ended = self._ended, []
        if due:
            info |= self._start(due, [None] * self.num_envs)
        return self._episodes.observations(), rewards, terminated, truncated, info

    def render(self) -> Any:
        slots = range(self.num_envs)
        return tuple(map(self._episodes.picture, slots)) if self.render_mode else None

    def _for_each(self, name: str, given: Any) -> Sequence[Any]:
        if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray):
            return [given] * self.num_envs
        if len(given) != self.num_envs:
            raise ValueError(f"`{name}` has {len(given)} values for {self.num_envs} environments")
        return list(given)

    def _start(self, slots: list[int], scenarios: Sequence[object]) -> Info:
        choose = self._episodes.choose
        starts = [(slot, choose(scenarios[slot], self._randoms[slot])) for slot in slots]
        return self._spread("scenario_id", slots, self._episodes.reset(starts))

    def _spread(self, key: str, slots: list[int], values: Iterable[object]) -> Info:
        """An entry of `info` for these slots, with the mask that says which they are."""
        if not slots:
            return {}
        cells, mask = np.empty(self.num_envs, object), np.zeros(self.num_envs, bool)
        for slot, value in zip(slots, values, strict=True):
            cells[slot], mask[slot] = value, True
        return {key: cells, f"_{key}": mask}


gymnasium.register(
    "lanebench/Highway-v0",
    entry_point="lanebench.gym:HighwayEnv",
    vector_entry_point="lanebench.gym:HighwayVectorEnv",
)
