"""highway-env: 8 others at 20 Hz, and a constant action once a second. Only `step` is timed."""

from highway_env.envs import HighwayEnv

from . import work

EPISODES = 2
POLICY_HZ = 1
IDLE = 1


def main() -> None:
    config = {
        "lanes_count": work.LANES,
        "vehicles_count": 8,
        "duration": work.EPISODE_S,
        "simulation_frequency": round(1 / work.STEP_S),
        "policy_frequency": POLICY_HZ,
    }
    environment = HighwayEnv(config)
    stopwatch, steps = work.Stopwatch(), 0
    for seed in range(EPISODES):
        environment.reset(seed=seed)
        is_over = False
        while not is_over:
            with stopwatch:
                _, _, crashed, timed_out, _ = environment.step(IDLE)
            steps, is_over = steps + 1, crashed or timed_out
    work.answer(highway_env=steps / POLICY_HZ / stopwatch.cpu_s)


if __name__ == "__main__":
    main()
