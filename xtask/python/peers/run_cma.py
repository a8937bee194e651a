"""pycma: evaluations to bring the 10-D Rosenbrock function to 1e-8, as in `peer_work`."""

import math
import statistics

import cma

from . import work

SEEDS = range(1, 12)
GOAL = 1e-8


def evaluations(seed: int) -> float:
    """Infinite for a search that ends in the local minimum."""
    search = cma.CMAEvolutionStrategy(
        [0.0] * 10, 0.5, {"seed": seed, "ftarget": GOAL, "verbose": -9}
    )
    search.optimize(cma.ff.rosen)
    return float(search.result.evaluations) if search.result.fbest <= GOAL else math.inf


if __name__ == "__main__":
    work.answer(cma=statistics.median(map(evaluations, SEEDS)))
