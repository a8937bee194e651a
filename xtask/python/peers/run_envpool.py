"""EnvPool's C++ `highway-v0`: 8 others at 20 Hz, all of them observed, in steps of 0.1 s."""

import envpool
import numpy as np

from . import work
from .stepping import ENVIRONMENTS, OTHERS, PERIOD_S, STEPS, steps_per_s

IDLE = 1


def main() -> None:
    environments = envpool.make_gymnasium(
        "highway-v0",
        num_envs=ENVIRONMENTS,
        num_threads=1,
        lanes_count=work.LANES,
        vehicles_count=OTHERS,
        observation_vehicles_count=OTHERS + 1,
        duration=round(work.EPISODE_S),
        max_episode_steps=round(work.EPISODE_S / PERIOD_S),
        simulation_frequency=round(1 / work.STEP_S),
        policy_frequency=round(1 / PERIOD_S),
    )
    random = np.random.default_rng(0).integers(5, size=(STEPS, ENVIRONMENTS), dtype=np.int32)
    work.answer(
        envpool=steps_per_s(environments, np.full_like(random, IDLE)),
        envpool_random=steps_per_s(environments, random),
    )


if __name__ == "__main__":
    main()
