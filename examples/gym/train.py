"""Trains a policy with Stable-Baselines3's PPO, and saves it as `policy.zip` in this folder."""

import argparse
from pathlib import Path

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import lanebench.gym


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=2_000_000, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    arguments = parser.parse_args()
    # The network is too small to gain from more.
    torch.set_num_threads(1)

    environments = make_vec_env(
        lanebench.gym.HighwayEnv,
        n_envs=64,
        seed=arguments.seed,
        env_kwargs={
            "suite": "highway",
            "split": "train",
            "count": 30_000,
            "action": "manoeuvre",
            "avoidable": False,
        },
    )
    model = PPO(
        "MlpPolicy",
        # A step earns about 0.02, which is too little for the value network's defaults.
        VecNormalize(environments, norm_obs=False, gamma=0.97),
        gamma=0.97,
        gae_lambda=0.9,
        n_steps=64,
        batch_size=512,
        n_epochs=4,
        learning_rate=lambda remaining: 1e-3 * remaining,
        ent_coef=0.005,
        policy_kwargs={"net_arch": [128, 128], "activation_fn": torch.nn.ReLU},
        seed=arguments.seed,
        device="cpu",
        verbose=1,
    )
    # In the log, `ep_rew_mean` is the mean score of the last 100 episodes.
    model.learn(arguments.steps, log_interval=20)
    model.save(Path(__file__).with_name("policy.zip"))


if __name__ == "__main__":
    main()
