"""What the peers' programs share: the traffic of the `throughput` suite, a clock and an answer."""

import json
import random
import time
from dataclasses import dataclass

LANES = 3
LANE_M = 3.5
EPISODE_S = 20.0
STEP_S = 0.05
CAR_LENGTH_M, CAR_WIDTH_M = 4.5, 1.8


@dataclass(frozen=True)
class Car:
    lane: int
    s_m: float
    speed_mps: float
    desired_speed_mps: float


def traffic(seed: int) -> list[Car]:
    """The ego, at s = 0 in the middle lane, and 8 others about 2.2 s apart in their lanes."""
    rng = random.Random(seed)
    speed_mps = rng.uniform(20, 30)
    gap_m = 3 + CAR_LENGTH_M + 2.2 * speed_mps
    cars = [Car(1, 0.0, speed_mps, 1.1 * speed_mps)]
    for lane, places in enumerate([(0.5, 1.5), (-1, 1, 2), (-0.5, 0.5, 1.5)]):
        for place in places:
            s_m = (place + rng.uniform(-0.12, 0.12)) * gap_m
            cars.append(Car(lane, s_m, speed_mps, 1.05 * speed_mps * rng.uniform(0.8, 1.2)))
    return cars


class Stopwatch:
    """Adds up this process's CPU time inside `with` blocks."""

    def __init__(self) -> None:
        self.cpu_s = 0.0

    def __enter__(self) -> None:
        self.cpu_s -= time.process_time()

    def __exit__(self, *_: object) -> None:
        self.cpu_s += time.process_time()


def require(holds: bool, otherwise: str) -> None:
    """A peer that has not done the work must not be given a figure."""
    if not holds:
        raise SystemExit(f"error: {otherwise}")


def answer(**figures: float) -> None:
    print(json.dumps(figures))
