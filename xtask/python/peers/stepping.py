"""How both vectorised environments are timed: the loop around `step`, with the resets in it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import work

ENVIRONMENTS = 64
OTHERS = 8
PERIOD_S = 0.1
STEPS = 2000


def steps_per_s(environments: Any, actions: NDArray[Any]) -> float:
    """A step that only resets is paid for, and not counted."""
    stopwatch, resets = work.Stopwatch(), 0
    environments.reset()
    with stopwatch:
        for action in actions:
            _, _, terminated, truncated, _ = environments.step(action)
            resets += int(np.count_nonzero(terminated | truncated))
    steps = len(actions) * ENVIRONMENTS - resets
    longest_s = work.EPISODE_S + PERIOD_S
    work.require(steps * PERIOD_S <= (resets + ENVIRONMENTS) * longest_s, "episodes ran too long")
    return steps / stopwatch.cpu_s
