"""lanebench's environment on `throughput`, with controls."""

import gymnasium
import numpy as np

import lanebench.gym  # noqa: F401

from . import work
from .stepping import ENVIRONMENTS, STEPS, steps_per_s


def main() -> None:
    environments = gymnasium.make_vec(
        "lanebench/Highway-v0", ENVIRONMENTS, suite="throughput", action="controls", threads=1
    )
    environments.reset(seed=0)
    random = np.random.default_rng(0).uniform(-1, 1, (STEPS, ENVIRONMENTS, 2)).astype(np.float32)
    work.answer(
        gym=steps_per_s(environments, np.zeros_like(random)),
        gym_random=steps_per_s(environments, random),
    )


if __name__ == "__main__":
    main()
