"""The policy that `train.py` saved, as a planner: `lanebench bench --planners ppo.py ...`."""

import torch
from stable_baselines3 import PPO

from lanebench.policy import serve

torch.set_num_threads(1)
model = PPO.load("policy.zip", device="cpu")
serve(
    lambda observations: model.predict(observations, deterministic=True)[0],
    action="manoeuvre",
    files="policy.zip",
)
